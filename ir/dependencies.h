// What must come before what: the dependency graph of a node, and the call graph of a program.
#pragma once

#include "ir/ir.h"
#include "support/graph.h"

// Vertex n is the value whose id is n. After the values come a vertex for each clock, which needs
// its selector and its parent, and one for each domain, which needs its immediate restarts and its
// parent; they keep the graph linear in the size of the node.
Graph ir_dependency_graph(Arena *arena, const IrNode *node);
// The same vertices and trees, with edges of the caller's choice for each value.
typedef void IrEdgeAdder(Graph *graph, const IrNode *node, const IrValue *value);
Graph ir_graph_with(Arena *arena, const IrNode *node, IrEdgeAdder *add_edges);
// NULL for the vertex of a clock or a domain.
IrValue *ir_vertex_value(const IrNode *node, uint32_t vertex);
uint32_t ir_clock_vertex(const IrNode *node, const IrClock *clock);
uint32_t ir_domain_vertex(const IrNode *node, const IrDomain *domain);

// The restarts of each domain, by its id.
IrValues *ir_restarts_by_domain(Arena *arena, const IrNode *node);

// All the values of a node without cycles, in a topological order.
IrValues ir_order(Arena *arena, const IrNode *node);

// Brings `has_state` and `has_effects` up to date, in a node whose callees' are, or in every node.
void ir_summarise_node(IrNode *node);
void ir_summarise(IrProgram *program);

// Summarises a complete node, and adds it to the end of its program.
void ir_add_node(IrNode *node);

// The nodes that the main one reaches, itself included, in the program's order.
IrNodes ir_reachable_nodes(Arena *arena, const IrProgram *program);
// The stand-in of a recursion without bound, or NULL if the program has none.
const IrNode *ir_find_recursion(const IrProgram *program);

// Directed graphs over the vertices 0 to count - 1. Nothing here recurses, so a chain of any length
// is safe. An edge reads "needs": it goes from a vertex to one that must come before it.
#pragma once

#include "support/vector.h"

#include <stdbool.h>
#include <stdint.h>

typedef VECTOR(uint32_t) Vertices;

// Start with `(Graph){.arena = arena}`.
typedef struct {
    Arena *arena;
    VECTOR(Vertices) needs; // one list for each vertex
} Graph;

uint32_t graph_add_vertex(Graph *graph);
void graph_add_edge(Graph *graph, uint32_t vertex, uint32_t needed);

// For each vertex, whether it is one of the roots or is needed by one, directly or not.
bool *graph_reachable(const Graph *graph, Vertices roots);

typedef struct {
    Vertices vertices; // in increasing order
    bool is_cyclic;    // several vertices, or one that needs itself
} Component;

typedef struct {
    VECTOR(Component) in_order; // each comes after those that it needs
    uint32_t *component_of;     // for each vertex, its index in `in_order`
} Components;

// The strongly connected components.
Components graph_components(const Graph *graph);

// A shortest cycle through `start`, which lies in a cyclic component: `start` first, each vertex
// needing the next, and the last needing `start`. It costs the size of that component.
Vertices graph_shortest_cycle(const Graph *graph, const Components *components, uint32_t start);

// Refines `classes` in place, to the coarsest partition in which the i-th successors of two
// vertices of a class are in one class too, for every i. This is how an automaton is minimised.
// Classes are numbered from 0 without gaps, and the vertices of a class must have equally many
// edges. It takes O(m log n) time.
void partition_refine(const Graph *graph, uint32_t *classes);

// The `find` of union-find, with path halving: the representative of the member's set. `leaders`
// holds each member's parent, and a representative is its own.
uint32_t union_find_root(uint32_t *leaders, uint32_t member);

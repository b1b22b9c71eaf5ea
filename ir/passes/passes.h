// The passes, each described at the top of its file. One may leave dead values and samples behind,
// and may count on the summaries of dependencies.h.
#pragma once

#include "ir/passes/pipeline.h"

// Of the whole program.
void drop_unreachable_nodes(IrProgram *program, const IrPipelineOptions *options);
void reroll_cells(IrProgram *program, const IrPipelineOptions *options);
void guard_assertions(IrProgram *program, const IrPipelineOptions *options);
void inline_calls(IrProgram *program, const IrPipelineOptions *options);
void trim_ports(IrProgram *program, const IrPipelineOptions *options);
void synthesise_tables(IrProgram *program, const IrPipelineOptions *options);
void fuse_loops(IrProgram *program, const IrPipelineOptions *options);
void hoist_registers(IrProgram *program, const IrPipelineOptions *options);

// Of one node with a body.
void drop_assertions(IrNode *node, const IrPipelineOptions *options);
void simplify_node(IrNode *node, const IrPipelineOptions *options);
void reduce_registers(IrNode *node, const IrPipelineOptions *options);
void remove_arrows(IrNode *node, const IrPipelineOptions *options);
void merge_equal_state(IrNode *node, const IrPipelineOptions *options);
void retime_registers(IrNode *node, const IrPipelineOptions *options);
void use_ranges(IrNode *node, const IrPipelineOptions *options);
void narrow_to_ranges(IrNode *node, const IrPipelineOptions *options);
void select_for_restarts(IrNode *node, const IrPipelineOptions *options);
void split_aggregates(IrNode *node, const IrPipelineOptions *options);
void make_branches(IrNode *node, const IrPipelineOptions *options);
void remove_dead_code(IrNode *node, const IrPipelineOptions *options);

// The passes, each described at the top of its file. One may leave dead values and samples behind,
// and may count on the summaries of dependencies.h.
#pragma once

#include "ir/passes/pipeline.h"

// Of the whole program.
void drop_unreachable_nodes(IrProgram *program, const PipelineOptions *options);
void reroll_cells(IrProgram *program, const PipelineOptions *options);
void guard_assertions(IrProgram *program, const PipelineOptions *options);
void inline_calls(IrProgram *program, const PipelineOptions *options);
void trim_ports(IrProgram *program, const PipelineOptions *options);
void synthesise_tables(IrProgram *program, const PipelineOptions *options);
void fuse_loops(IrProgram *program, const PipelineOptions *options);
void hoist_registers(IrProgram *program, const PipelineOptions *options);

// Of one node with a body.
void drop_assertions(IrNode *node, const PipelineOptions *options);
void simplify_node(IrNode *node, const PipelineOptions *options);
void reduce_registers(IrNode *node, const PipelineOptions *options);
void remove_arrows(IrNode *node, const PipelineOptions *options);
void merge_equal_state(IrNode *node, const PipelineOptions *options);
void retime_registers(IrNode *node, const PipelineOptions *options);
void use_ranges(IrNode *node, const PipelineOptions *options);
void narrow_to_ranges(IrNode *node, const PipelineOptions *options);
void select_for_restarts(IrNode *node, const PipelineOptions *options);
void split_aggregates(IrNode *node, const PipelineOptions *options);
void make_branches(IrNode *node, const PipelineOptions *options);
void remove_dead_code(IrNode *node, const PipelineOptions *options);

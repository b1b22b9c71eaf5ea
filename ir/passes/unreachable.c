// Drops the nodes that the main one does not reach.
#include "ir/passes/passes.h"

#include "ir/dependencies.h"

void drop_unreachable_nodes(IrProgram *program, const PipelineOptions *options) {
    (void)options;
    program->nodes = ir_reachable_nodes(program->arena, program);
}

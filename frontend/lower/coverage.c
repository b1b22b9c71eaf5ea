// Marks where states and transitions are reached, for coverage. An assertion carries the mark,
// since it is kept and placed correctly through all that is done to a node while it is lowered.
#include "frontend/lower/lowerer.h"

void mark_coverage_point(Lowerer *lowerer, IrCoveragePoint point, IrClock *clock) {
    IrProgram *program = lowerer->program;
    if (!lowerer->checker->options->marks_coverage) {
        return;
    }
    IrPlace place =
        place_on(lowerer, clock != NULL ? clock : lowerer->bench->site.active, point.span);
    point.assertion = clock != NULL ? ir_assert(place, ir_bool(place, true))->index : UINT32_MAX;
    point.name = text_format(program->arena, "%s", point.name);
    PUSH(program->arena, program->coverage_points, point);
}

// Slices the program down to its assertions and its inputs' clocks, adds the distances that guide
// the search, and compiles that with the JIT, unoptimised.
#include "simulation/inputs/monitor.h"

#include "ir/constraints/constraints.h"
#include "llvm_backend/c_interface/names.h"
#include "support/numbers.h"

#include <math.h>
#include <stdalign.h>
#include <string.h>

static int compare_numbers(const void *left, const void *right) {
    Number first = *(const Number *)left;
    Number second = *(const Number *)right;
    return COMPARE(first, second);
}

// In order and each once, so that rearranging a program leaves its random inputs as they were.
static Numbers constants_of(const IrProgram *program) {
    Numbers all = VECTOR_OF(program->arena, Numbers, 0);
    FOR_EACH (node, program->nodes) {
        FOR_EACH (value, node->values) {
            IrTypeKind kind = value->kind == IR_CONSTANT ? value->type->kind : IR_TYPE_NONE;
            if (kind == IR_TYPE_INTEGER) {
                PUSH(program->arena, all, (Number)value->scalar.integer);
            } else if (kind == IR_TYPE_FLOAT && isfinite(value->scalar.real)) {
                PUSH(program->arena, all, value->scalar.real);
            }
        }
    }
    SORT_WITH(all, compare_numbers);
    Numbers distinct = {0};
    FOR_EACH (number, all) {
        if (distinct.count == 0 || LAST(distinct) != number) {
            PUSH(program->arena, distinct, number);
        }
    }
    return distinct;
}

static void mark_if_input(bool *is_judged, const IrType *inputs, const IrValue *value) {
    if (value && value->kind == IR_INPUT) {
        IrField field = inputs->fields.items[value->index];
        memset(is_judged + field.offset, true, field.type->size);
    }
}

// Marks the bytes of each input that some value or clock of the sliced node reads.
static bool *judged_bytes(const IrNode *node, const IrType *inputs) {
    bool *is_judged = NEW_ARRAY(node->program->arena, bool, inputs->size);
    FOR_EACH (value, node->values) {
        for (uint32_t i = 0; i < value->operand_count; i++) {
            mark_if_input(is_judged, inputs, value->operands[i]);
        }
    }
    FOR_EACH (clock, node->clocks) {
        mark_if_input(is_judged, inputs, clock->selector);
    }
    return is_judged;
}

static void report_obstacle(Diagnostics *diagnostics, const IrNode *obstacle) {
    Diagnostic *error = report_error(
        diagnostics, DIAGNOSTIC_LIMIT, obstacle->span,
        "inputs cannot be tried out, since an assertion or an input's clock depends on `%s`",
        obstacle->name);
    diagnostic_note(error, NO_SPAN,
                    "sheen cannot undo a step of %s, so it cannot search for inputs that fit",
                    obstacle->linkage == IR_RECURSION ? "a recursion without bound"
                                                      : "an external with state or effects");
}

// The monitor loads its own copy of the user's code, so that no try disturbs the real run. Of the
// files given for a board, only C sources can be made to run here. Errors of linking are held back,
// since a missing external matters only if the monitor calls it.
static bool link_on_host(const SimMonitorOptions *options, SimMonitor *monitor) {
    Arena *arena = options->program->arena;
    Diagnostics ignored = {.arena = arena};
    SimLinkOptions link = options->link;
    link.board = NULL;
    link.diagnostics = &ignored;
    link.files = (Strings){0};
    FOR_EACH (file, options->link.files) {
        if (!options->link.board || text_ends_with(file, ".c")) {
            PUSH(arena, link.files, file);
        }
    }
    sim_link_externals(options->whole, &link, &monitor->linked);
    const char *reason = "no C file given to --link defines it";
    if (ignored.error_count > 0 && LAST(ignored.reported)->kind == DIAGNOSTIC_FAILURE) {
        reason = LAST(ignored.reported)->message;
    }
    const JitExternals *host = &monitor->linked.host;
    FOR_EACH (external, options->program->externals) {
        const char *symbol = backend_c_symbols(external).function;
        external->is_replaced = text_map_get(&host->addresses, symbol);
        if (options->link.files.count > 0 && !jit_address(host, external, symbol)) {
            return report_failure(options->link.diagnostics,
                                  "to try inputs out, sheen must call `%s` on this machine, but %s",
                                  symbol, reason);
        }
    }
    return true;
}

static bool compile(IrProgram *program, Diagnostics *diagnostics, SimMonitor *monitor) {
    IrConditions conditions = ir_conditions(program->main);
    monitor->bounds = ir_take_bounds(program->main, &conditions);
    monitor->groups = ir_group_conditions(program->main, conditions);
    monitor->first_measure = ir_add_distances(program->main, monitor->groups);
    IrInterface interface = ir_interface(program->main);
    monitor->inputs = arena_allocate(program->arena, interface.inputs->size, 1);
    monitor->outputs = arena_allocate(program->arena, interface.outputs->size, 1);
    // ir_add_distances has added a last input for the weight, and a last output for the measures.
    monitor->weight_offset = LAST(interface.inputs->fields).offset;
    monitor->distance_offset = LAST(interface.outputs->fields).offset;
    JitOptions options = {.level = OPTIMISE_NONE, .externals = monitor->linked.host};
    monitor->jit = jit_create(program, &options, diagnostics);
    monitor->state_size = monitor->jit ? monitor->jit->state.size : 0;
    return monitor->jit != NULL;
}

bool sim_monitor_create(const SimMonitorOptions *options, SimMonitor *monitor) {
    IrProgram *program = options->program;
    Diagnostics *diagnostics = options->link.diagnostics;
    *monitor = (SimMonitor){.program = program, .constants = constants_of(program)};
    IrSlice slice = ir_slice_for_inputs(program, options->judges_assertions);
    if (!sim_row_layout(&slice.observation, diagnostics, &monitor->layout)) {
        return false;
    }
    monitor->is_judged = judged_bytes(program->main, slice.observation.interface.inputs);
    if (!monitor->layout.has_inputs ||
        (!program->main->has_effects && program->main->outputs.count == 0)) {
        return true;
    }
    if (slice.obstacle) {
        report_obstacle(diagnostics, slice.obstacle);
        return false;
    }
    return (program->externals.count == 0 || link_on_host(options, monitor)) &&
           compile(program, diagnostics, monitor);
}

void sim_monitor_dispose(SimMonitor *monitor) {
    if (monitor->jit) {
        jit_dispose(monitor->jit);
    }
    jit_unload_libraries(&monitor->linked.host);
}

size_t sim_monitor_row_size(const SimMonitor *monitor) {
    return align_up(sim_row_layout_size(&monitor->layout), alignof(max_align_t));
}

void monitor_reset(const SimMonitor *monitor, void *state) {
    if (monitor->jit) {
        monitor->jit->reset(state);
    }
}

Verdict monitor_step(const SimMonitor *monitor, void *state, SimRow row, bool weighs_gaps) {
    if (!monitor->jit) {
        return (Verdict){0};
    }
    monitor->jit->failed_assertion = 0;
    memcpy(monitor->inputs, row.bytes + monitor->layout.input_offset, monitor->layout.input_size);
    memcpy(monitor->inputs + monitor->weight_offset, &(double){weighs_gaps}, sizeof(double));
    monitor->jit->step(state, monitor->inputs, monitor->outputs);
    memcpy(row.bytes, monitor->outputs, monitor->layout.output_size);
    double *measures = (double *)(monitor->outputs + monitor->distance_offset);
    Verdict verdict = {monitor->jit->failed_assertion, measures};
    // An assertion inside a call has no distance. This one shrinks as the first failure moves to a
    // later assertion, so that the search can see progress.
    if (verdict.failed_assertion > 0 && monitor->groups.of_calls != IR_NO_GROUP) {
        measures[monitor->first_measure[monitor->groups.of_calls]] +=
            1.0 / verdict.failed_assertion;
    }
    return verdict;
}

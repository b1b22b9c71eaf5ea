// Slices the program down to its assertions and its inputs' clocks, adds the distances that guide
// the search, and compiles that with the JIT, unoptimised.
#include "simulation/inputs/trial.h"

#include "ir/constraints/constraints.h"
#include "llvm_backend/c_interface/names.h"
#include "support/numbers.h"

#include <math.h>
#include <stdalign.h>
#include <string.h>

static int compare_numbers(const void *left, const void *right) {
    Number first = *(const Number *)left;
    Number second = *(const Number *)right;
    return (first > second) - (first < second);
}

// In order and each once, so that rearranging a program leaves its random inputs as they were.
static Numbers constants_of(const IrProgram *program) {
    Numbers all = {0};
    PUSH(program->arena, all, 0);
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
    qsort(all.items, all.count, sizeof *all.items, compare_numbers);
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

// The trial loads a copy of its own, so that no try disturbs the real run. Of the files given for a
// board only C can run here, and an external that is then missing matters only if the trial calls
// it.
static bool link_on_host(const TrialOptions *options, Trial *trial) {
    Arena *arena = options->program->arena;
    Diagnostics ignored = {.arena = arena};
    LinkOptions link = options->link;
    link.board = NULL;
    link.diagnostics = &ignored;
    link.files = (IrNames){0};
    FOR_EACH (file, options->link.files) {
        if (!options->link.board || text_ends_with(file, ".c")) {
            PUSH(arena, link.files, file);
        }
    }
    link_externals(options->whole, &link, &trial->linked);
    const char *reason = "no C file given to --link defines it";
    if (ignored.error_count > 0 && LAST(ignored.reported)->kind == DIAGNOSTIC_FAILURE) {
        reason = LAST(ignored.reported)->message;
    }
    const JitExternals *host = &trial->linked.host;
    FOR_EACH (external, options->program->externals) {
        const char *symbol = c_symbols(external).function;
        external->is_replaced = bytes_map_get(&host->addresses, symbol, strlen(symbol));
        if (options->link.files.count > 0 && !jit_address(host, external, symbol)) {
            return report_failure(options->link.diagnostics,
                                  "to try inputs out, sheen must call `%s` on this machine, but %s",
                                  symbol, reason);
        }
    }
    return true;
}

static bool compile(IrProgram *program, Diagnostics *diagnostics, Trial *trial) {
    IrConditions conditions = ir_conditions(program->main);
    trial->bounds = ir_take_bounds(program->main, &conditions);
    trial->groups = ir_group_conditions(program->main, conditions);
    trial->first_measure = ir_add_distances(program->main, trial->groups);
    IrInterface interface = ir_interface(program->main);
    trial->inputs = arena_allocate(program->arena, interface.inputs->size, 1);
    trial->outputs = arena_allocate(program->arena, interface.outputs->size, 1);
    trial->weight_offset = LAST(interface.inputs->fields).offset;
    trial->distance_offset = LAST(interface.outputs->fields).offset;
    JitOptions options = {.level = OPTIMISE_NONE, .externals = trial->linked.host};
    trial->jit = jit_create(program, &options, diagnostics);
    trial->state_size = trial->jit ? trial->jit->state.size : 0;
    return trial->jit != NULL;
}

bool trial_create(const TrialOptions *options, Trial *trial) {
    IrProgram *program = options->program;
    Diagnostics *diagnostics = options->link.diagnostics;
    *trial = (Trial){.program = program, .constants = constants_of(program)};
    IrSlice slice = ir_slice_for_inputs(program, options->judges_assertions);
    if (!row_layout(&slice.observation, diagnostics, &trial->layout)) {
        return false;
    }
    trial->is_judged = judged_bytes(program->main, slice.observation.interface.inputs);
    if (!trial->layout.has_inputs ||
        (!program->main->has_effects && program->main->outputs.count == 0)) {
        return true;
    }
    if (slice.obstacle) {
        report_obstacle(diagnostics, slice.obstacle);
        return false;
    }
    return (program->externals.count == 0 || link_on_host(options, trial)) &&
           compile(program, diagnostics, trial);
}

void trial_dispose(Trial *trial) {
    if (trial->jit) {
        jit_dispose(trial->jit);
    }
    jit_unload_libraries(&trial->linked.host);
}

size_t trial_row_size(const Trial *trial) {
    return align_up(row_layout_size(&trial->layout), alignof(max_align_t));
}

void trial_reset(const Trial *trial, void *state) {
    if (trial->jit) {
        trial->jit->reset(state);
    }
}

Verdict trial_step(const Trial *trial, void *state, Row row, bool weighs_gaps) {
    if (!trial->jit) {
        return (Verdict){0};
    }
    trial->jit->failed_assertion = 0;
    memcpy(trial->inputs, row.bytes + trial->layout.input_offset, trial->layout.input_size);
    memcpy(trial->inputs + trial->weight_offset, &(double){weighs_gaps}, sizeof(double));
    trial->jit->step(state, trial->inputs, trial->outputs);
    memcpy(row.bytes, trial->outputs, trial->layout.output_size);
    double *measures = (double *)(trial->outputs + trial->distance_offset);
    Verdict verdict = {trial->jit->failed_assertion, measures};
    // An assertion inside a call has no distance, but getting past it counts for something.
    if (verdict.failed_assertion > 0 && trial->groups.of_calls != IR_NO_GROUP) {
        measures[trial->first_measure[trial->groups.of_calls]] += 1.0 / verdict.failed_assertion;
    }
    return verdict;
}

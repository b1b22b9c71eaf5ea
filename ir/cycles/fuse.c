// Loop fusion for a regular recurrence. The body of the new loop has one cell of each array of the
// SCC, a call for each of its loops, and accumulators that delay the cells of each shift (see
// recurrence.c) by its distance:
//
//     c = concat([0], s);  s = map<<+, n>>(c[0..n-1], a)
//
// becomes a loop over a, with an accumulator c that starts at 0. Its body is `s = c + a`, and s is
// the next c.
//
// The body is still cyclic if a cell depends on its own iteration, so its cycles are removed in
// turn.
#include "ir/cycles/scc.h"

// An argument of the new loop and its input, or an output and the value that it replaces.
typedef struct {
    IrValue *outer;
    IrValue *inner;
} Port;

typedef VECTOR(Port) Ports;

typedef struct {
    Port first;    // its value before the first iteration
    IrValue *next; // in the body
} Accumulator;

typedef struct {
    const Recurrence *recurrence;
    const Scc *scc;
    IrPlace outer;    // of the new loop
    IrPlace inner;    // the base clock of its body
    PointerMap cells; // what stands in the body for each value outside it
    VECTOR(Accumulator) accumulators;
    Ports inputs;
    Ports outputs;
    PointerMap carried; // for a loop that had accumulators, the number of its first
} Fusion;

// Reverses the array if the sweep goes downwards, and so converts in either direction.
static IrValue *in_sweep_order(const Fusion *fusion, IrValue *array) {
    uint32_t length = array->type->length;
    return fusion->recurrence->is_downward ? ir_slice(fusion->outer, array, length - 1, -1, length)
                                           : array;
}

// Inputs are numbered only at the end, because the accumulators must come first.
static Port new_input(const Fusion *fusion, IrValue *outer, const IrType *type) {
    return (Port){outer, ir_value(fusion->inner, IR_SAMPLE, type, 1)};
}

// What the body sees of a value. One from outside the SCC becomes an input: an array cell by cell,
// and a selector the same in every iteration.
static IrValue *cell_of(Fusion *fusion, IrValue *value) {
    IrValue *cell = pointer_map_get(&fusion->cells, value);
    if (cell) {
        return cell;
    }
    uint32_t iterations = fusion->recurrence->iterations;
    IrValue *array = ir_lift(fusion->outer, value, NULL);
    array = value->type->kind == IR_TYPE_ARRAY ? in_sweep_order(fusion, array)
                                               : ir_repeat(fusion->outer, array, iterations);
    const IrType *type = array->type->element;
    if (array->type->length < iterations) { // the last iterations compute nothing useful from it
        IrValue *padding = ir_repeat(fusion->outer, ir_undefined(fusion->outer, type),
                                     iterations - array->type->length);
        array = ir_concat(fusion->outer, (IrValue *[]){array, padding}, 2);
    }
    Port input = new_input(fusion, array, type);
    PUSH(fusion->scc->scratch, fusion->inputs, input);
    pointer_map_put(fusion->scc->scratch, &fusion->cells, value, input.inner);
    return input.inner;
}

static IrClock *clock_of(Fusion *fusion, IrClock *clock) {
    if (clock == fusion->outer.clock) {
        return fusion->inner.clock;
    }
    return ir_clock_on(fusion->inner.node, clock_of(fusion, clock->parent),
                       cell_of(fusion, clock->selector), clock->when);
}

// Adds an accumulator, and returns its input in the body. The caller sets its next value.
static IrValue *accumulate(Fusion *fusion, IrValue *first) {
    Port port = new_input(fusion, ir_lift(fusion->outer, first, NULL), first->type);
    PUSH(fusion->scc->scratch, fusion->accumulators, (Accumulator){.first = port});
    return port.inner;
}

// One accumulator for each seed, which hands its value to the one before.
static IrValue *delay_by_shift_register(Fusion *fusion, IrValue *seeds, IrValue *cell) {
    for (uint32_t i = seeds->type->length; i-- > 0;) {
        IrValue *earlier = accumulate(fusion, ir_extract(fusion->outer, seeds, i));
        LAST(fusion->accumulators).next = cell;
        cell = earlier;
    }
    return cell;
}

// For a long distance: one accumulator is a ring buffer, and another the position in it.
static IrValue *delay_by_ring_buffer(Fusion *fusion, IrValue *seeds, IrValue *cell) {
    IrPlace place = fusion->inner;
    const IrType *type = ir_type_integer(&place.node->program->types, 32, false);
    IrValue *one = ir_integer(place, type, 1);
    IrValue *zero = ir_integer(place, type, 0);
    IrValue *last = ir_integer(place, type, seeds->type->length - 1);
    IrValue *position = accumulate(fusion, ir_integer(fusion->outer, type, 0));
    LAST(fusion->accumulators).next = ir_select(place, ir_binary(place, OP_EQUAL, position, last),
                                                zero, ir_binary(place, OP_ADD, position, one));
    IrValue *ring = accumulate(fusion, seeds);
    LAST(fusion->accumulators).next = ir_update(place, ring, position, cell);
    return ir_index(place, ring, position);
}

static IrValue *shifted_cell(Fusion *fusion, const IrValue *shift) {
    IrValue *cell = cell_of(fusion, recurrence_shifted_array(fusion->recurrence, shift));
    if (shift->operand_count == 1) {
        return cell;
    }
    IrValue **others = &shift->operands[fusion->recurrence->is_downward ? 1 : 0];
    IrPlace place = ir_place_of(fusion->outer.node, shift);
    IrValue *seeds = ir_concat(place, others, shift->operand_count - 1);
    seeds = in_sweep_order(fusion, ir_lift(fusion->outer, seeds, NULL));
    cell = ir_lift(fusion->inner, cell, NULL);
    return seeds->type->length <= SCC_FEW_CELLS ? delay_by_shift_register(fusion, seeds, cell)
                                                : delay_by_ring_buffer(fusion, seeds, cell);
}

static void add_output(Fusion *fusion, IrValue *replaced, IrValue *cell) {
    PUSH(fusion->scc->scratch, fusion->outputs,
         (Port){replaced, ir_lift(fusion->inner, cell, NULL)});
}

static void define_call(Fusion *fusion, IrValue *call, const IrValue *loop) {
    IrPlace place = ir_place_of(fusion->inner.node, call);
    size_t *first = MAKE(fusion->scc->scratch, size_t, fusion->accumulators.count);
    pointer_map_put(fusion->scc->scratch, &fusion->carried, loop, first);
    for (uint32_t i = 0; i < loop->operand_count; i++) {
        if (i < loop->accumulators) {
            call->operands[i] = accumulate(fusion, loop->operands[i]);
            LAST(fusion->accumulators).next =
                ir_lift(fusion->inner, ir_result(place, call, i), NULL);
        } else {
            call->operands[i] = cell_of(fusion, loop->operands[i]);
        }
    }
    FOR_EACH (result, fusion->scc->results[loop->id]) {
        if (result->index >= loop->accumulators) {
            add_output(fusion, result, ir_result(place, call, result->index));
        }
    }
}

// The SCC is cyclic, so all its cells are declared before any is defined. They are named as in the
// first iteration, which is where a real cycle is reported.
static void declare(Fusion *fusion, IrValue *value) {
    IrPlace place = {fusion->inner.node, clock_of(fusion, value->clock), value->span};
    IrValue *cell = NULL;
    if (value->kind == IR_LOOP) {
        cell = ir_value(place, IR_CALL, value->type, value->operand_count);
        cell->callee = value->callee;
        cell->domain = ir_root_domain(place.node);
    } else {
        bool is_choice = ir_has_trait(value, IR_IS_CHOICE);
        cell = ir_value(place, is_choice ? value->kind : IR_SAMPLE, value->type->element,
                        is_choice ? value->operand_count : 1);
        cell->name = scc_part_name(fusion->scc, value,
                                   fusion->recurrence->is_downward ? value->type->length - 1 : 0);
    }
    pointer_map_put(fusion->scc->scratch, &fusion->cells, value, cell);
}

static void define(Fusion *fusion, IrValue *value) {
    IrValue *cell = cell_of(fusion, value);
    if (value->kind == IR_LOOP) {
        define_call(fusion, cell, value);
    } else if (value->kind == IR_RESULT) {
        cell->operands[0] = ir_result(ir_place_of(fusion->inner.node, cell),
                                      cell_of(fusion, value->operands[0]), value->index);
    } else if (value->kind == IR_CONCAT) {
        cell->operands[0] = shifted_cell(fusion, value);
        if (!fusion->recurrence->has_loops) { // then nothing else would break the cycle
            add_output(fusion, value, cell);
        }
    } else {
        for (uint32_t i = 0; i < value->operand_count; i++) {
            cell->operands[i] = cell_of(fusion, value->operands[i]);
        }
    }
}

static IrValue *bind_input(const Fusion *fusion, Port port, const char *name) {
    port.inner->operands[0] =
        ir_add_input(fusion->inner.node, name, port.inner->type, fusion->inner.span);
    port.inner->operands[0]->name = NULL;
    return port.outer;
}

// Returns the arguments of the loop.
static IrValues add_ports(const Fusion *fusion) {
    IrValues arguments = {0};
    FOR_EACH (accumulator, fusion->accumulators) {
        PUSH(fusion->scc->scratch, arguments, bind_input(fusion, accumulator.first, "carried"));
        ir_add_output(fusion->inner.node, "carried", accumulator.next, fusion->inner.span);
    }
    FOR_EACH (input, fusion->inputs) {
        PUSH(fusion->scc->scratch, arguments, bind_input(fusion, input, "cell"));
    }
    FOR_EACH (output, fusion->outputs) {
        ir_add_output(fusion->inner.node, "cell", output.inner, fusion->inner.span);
    }
    return arguments;
}

// Its arrays have been replaced already, so the results that are left are its accumulators.
static void retire_loop(const Fusion *fusion, IrValue *old, IrValue *loop) {
    const size_t *first = pointer_map_get(&fusion->carried, old);
    FOR_EACH (result, fusion->scc->results[old->id]) {
        if (result->kind == IR_RESULT) {
            IrValue *last = ir_result(fusion->outer, loop, (uint32_t)*first + result->index);
            ir_replace(fusion->outer.node, result, last);
        }
    }
    ir_discard(fusion->outer.node, old);
}

static void replace_scc(const Fusion *fusion, IrValues arguments) {
    const Recurrence *recurrence = fusion->recurrence;
    uint32_t carried = (uint32_t)fusion->accumulators.count;
    IrValue *loop = ir_loop(fusion->outer, recurrence->domain, fusion->inner.node, arguments.items,
                            recurrence->iterations, carried);
    FOR_EACH (output, fusion->outputs) {
        IrValue *array = ir_result(fusion->outer, loop, carried + (uint32_t)output_index);
        if (output.outer->type != array->type) {
            array = ir_slice(fusion->outer, array, 0, 1, output.outer->type->length);
        }
        array = in_sweep_order(fusion, array);
        ir_replace(fusion->outer.node, output.outer, array);
    }
    FOR_EACH (value, fusion->scc->values) {
        if (value->kind == IR_LOOP) {
            retire_loop(fusion, value, loop);
        }
    }
}

void recurrence_fuse(const Recurrence *recurrence) {
    const Scc *scc = recurrence->scc;
    Span span = AT(scc->values, 0)->span;
    IrNode *body = scc_new_body(scc, "recurrence", span);
    Fusion fusion = {.recurrence = recurrence,
                     .scc = scc,
                     .outer = {scc->node, recurrence->clock, span},
                     .inner = ir_base_place(body, span)};
    FOR_EACH (value, scc->values) {
        declare(&fusion, value);
    }
    FOR_EACH (value, scc->values) {
        define(&fusion, value);
    }
    IrValues arguments = add_ports(&fusion);
    IrCycleError error = scc_remove_all(body, scc->remover->root);
    if (error.cycle.count > 0 || error.too_large) {
        scc->remover->error = error;
        return;
    }
    FOR_EACH (value, body->values) {
        value->name = NULL;
    }
    scc_add_body(scc, body);
    replace_scc(&fusion, arguments);
}

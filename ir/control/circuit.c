// Builds an and-inverter graph, with structural hashing: equal gates are made once.
//
// The circuit computes every member at each tick of the group's clock, even one whose own clock is
// not active. That is harmless, since such a value is only read through a merge that does not
// choose it, or by a register that does not tick:
//
//     read = if restarted now then initial else latch
//     next = if restarted after this step then initial else if ticks then written else read
#include "ir/control/circuit.h"

#include "ir/fold.h"
#include "support/numbers.h"

// An operator takes a gate for each pair of cases of its operands.
enum {
    MOST_PAIRS = 4096
};

typedef struct {
    Arena *arena;
    const ControlInfo *info;
    const ControlGroup *group;
    Circuit circuit;
    BytesMap wires;        // by gate
    PointerMap buses;      // by value
    PointerMap activities; // by clock: the wire that says whether it is active
} Builder;

static uint64_t count_possible(const IrValue *value) {
    return ir_is_constant(value) ? 1 : ir_type_case_count(value->type);
}

bool circuit_can_compute(const IrValue *value) {
    if (!ir_type_is_finite(value->type)) {
        return false;
    }
    if (value->kind == IR_OPERATOR) {
        const IrValue *left = value->operands[0];
        const IrValue *right = ir_last_operand(value);
        return ir_type_is_finite(left->type) &&
               count_possible(left) * count_possible(right) <= MOST_PAIRS;
    }
    return value->kind == IR_REGISTER || value->kind == IR_SAMPLE ||
           ir_has_trait(value, IR_IS_CHOICE);
}

static Wire wire_not(Wire wire) {
    return wire ^ 1;
}

static Wire add_gate(Builder *builder, Gate gate) {
    PUSH(builder->arena, builder->circuit.gates, gate);
    return (Wire)(builder->circuit.gates.count - 1) * 2;
}

static Wire wire_and(Builder *builder, Wire left, Wire right) {
    Gate gate = left < right ? (Gate){left, right} : (Gate){right, left};
    if (gate.left == WIRE_FALSE || left == wire_not(right)) {
        return WIRE_FALSE;
    }
    if (gate.left == WIRE_TRUE || left == right) {
        return gate.right;
    }
    Wire *wire = bytes_map_get(&builder->wires, &gate, sizeof gate);
    if (!wire) {
        wire = MAKE(builder->arena, Wire, add_gate(builder, gate));
        bytes_map_put(builder->arena, &builder->wires, &gate, sizeof gate, wire);
    }
    return *wire;
}

static Wire wire_or(Builder *builder, Wire left, Wire right) {
    return wire_not(wire_and(builder, wire_not(left), wire_not(right)));
}

// Every wire starts false; the caller must make one case true.
static Bus empty_bus(const Builder *builder, const IrType *type) {
    uint32_t count = ir_type_case_count(type);
    return (Bus){NEW_ARRAY(builder->arena, Wire, count), count, count};
}

// A bus of two cases has gates only for the second. `completed` makes the first its negation.
static size_t first_own_case(Bus bus) {
    return bus.count == 2 ? 1 : 0;
}

static Bus completed(Bus bus) {
    if (bus.count == 2) {
        bus.items[0] = wire_not(bus.items[1]);
    }
    return bus;
}

// For an input or a latch, whose gates are set from outside.
static Bus input_bus(Builder *builder, const IrType *type) {
    Bus bus = empty_bus(builder, type);
    for (size_t i = first_own_case(bus); i < bus.count; i++) {
        bus.items[i] = add_gate(builder, (Gate){WIRE_FALSE, WIRE_FALSE});
    }
    return completed(bus);
}

// Nil and undefined are read as the first case.
static uint32_t constant_case(const IrValue *constant) {
    return constant->kind == IR_CONSTANT ? (uint32_t)constant->scalar.integer : 0;
}

static void remember(Builder *builder, const IrValue *value, Bus bus) {
    pointer_map_put(builder->arena, &builder->buses, value,
                    arena_copy(builder->arena, &bus, sizeof bus));
}

// A value that is neither a member nor a constant becomes an input when it is first read.
static Bus bus_of(Builder *builder, IrValue *value) {
    const Bus *known = pointer_map_get(&builder->buses, value);
    if (known) {
        return *known;
    }
    Bus bus;
    if (ir_is_constant(value)) {
        bus = empty_bus(builder, value->type);
        bus.items[constant_case(value)] = WIRE_TRUE;
    } else {
        bus = input_bus(builder, value->type);
        PUSH(builder->arena, builder->circuit.inputs, (CircuitInput){value, bus});
    }
    remember(builder, value, bus);
    return bus;
}

static Wire activity_of(Builder *builder, const IrClock *clock) {
    const Wire *known = pointer_map_get(&builder->activities, clock);
    if (known) {
        return *known;
    }
    Wire wire = WIRE_TRUE;
    for (const IrClock *step = clock; step != builder->group->clock; step = step->parent) {
        wire = wire_and(builder, wire, bus_of(builder, step->selector).items[step->when]);
    }
    pointer_map_put(builder->arena, &builder->activities, clock, MAKE(builder->arena, Wire, wire));
    return wire;
}

// One term of a multiplexer, which is a sum of products.
static void add_arm(Builder *builder, Bus result, Wire is_chosen, Bus arm) {
    for (size_t i = first_own_case(result); i < result.count; i++) {
        result.items[i] =
            wire_or(builder, result.items[i], wire_and(builder, is_chosen, arm.items[i]));
    }
}

static Bus choose(Builder *builder, const IrType *type, Wire condition, Bus if_true, Bus if_false) {
    Bus result = empty_bus(builder, type);
    add_arm(builder, result, condition, if_true);
    add_arm(builder, result, wire_not(condition), if_false);
    return completed(result);
}

static Bus build_choice(Builder *builder, const IrValue *choice) {
    Bus selector = bus_of(builder, choice->operands[0]);
    Bus result = empty_bus(builder, choice->type);
    for (uint32_t i = 1; i < choice->operand_count; i++) {
        Wire is_chosen = selector.items[ir_arm_case(choice, i)];
        add_arm(builder, result, is_chosen, bus_of(builder, choice->operands[i]));
    }
    return completed(result);
}

// From the operator's truth table: each case of the result is the sum of the pairs that give it.
static Bus build_operator(Builder *builder, const IrValue *value) {
    Bus left = bus_of(builder, value->operands[0]);
    Bus right = bus_of(builder, ir_last_operand(value));
    Bus result = empty_bus(builder, value->type);
    if (value->op == OP_OR) { // one gate, where three pairs would take five
        result.items[1] = wire_or(builder, left.items[1], right.items[1]);
        return completed(result);
    }
    for (size_t i = 0; i < left.count; i++) {
        for (size_t j = 0; j < right.count && left.items[i] != WIRE_FALSE; j++) {
            IrScalar x = {.integer = (int64_t)i};
            size_t given =
                (size_t)ir_fold_with(value, x, (IrScalar){.integer = (int64_t)j}).integer;
            if (given >= first_own_case(result) && (i == j || value->operand_count == 2)) {
                Wire both = wire_and(builder, left.items[i], right.items[j]);
                AT(result, given) = wire_or(builder, AT(result, given), both);
            }
        }
    }
    return completed(result);
}

// The register's `contents`, or its initial value if a restart of that kind reaches it.
static Bus after_restarts(Builder *builder, const IrValue *reg, Bus contents, bool are_deferred) {
    Wire is_restarted = WIRE_FALSE;
    for (const IrDomain *domain = reg->domain; domain != builder->group->domain;
         domain = domain->parent) {
        FOR_EACH (restart, builder->info->restarts[domain->id]) {
            if (restart->is_deferred == are_deferred) {
                is_restarted = wire_or(builder, is_restarted, activity_of(builder, restart->clock));
            }
        }
    }
    return choose(builder, reg->type, is_restarted, bus_of(builder, reg->operands[0]), contents);
}

static Bus build_register(Builder *builder, IrValue *reg) {
    Bus current = input_bus(builder, reg->type);
    PUSH(builder->arena, builder->circuit.latches,
         (CircuitLatch){
             .value = reg, .initial = constant_case(reg->operands[0]), .current = current});
    return after_restarts(builder, reg, current, false);
}

static Bus build_next(Builder *builder, IrValue *reg) {
    Wire is_active = activity_of(builder, reg->clock);
    Bus written = bus_of(builder, reg->operands[1]);
    Bus updated = choose(builder, reg->type, is_active, written, bus_of(builder, reg));
    return after_restarts(builder, reg, updated, true);
}

static Bus build_member(Builder *builder, IrValue *value) {
    if (value->kind == IR_REGISTER) {
        return build_register(builder, value);
    }
    if (value->kind == IR_SAMPLE) {
        return bus_of(builder, value->operands[0]);
    }
    return ir_has_trait(value, IR_IS_CHOICE) ? build_choice(builder, value)
                                             : build_operator(builder, value);
}

static void assume(Builder *builder, const IrValue *assertion) {
    Wire is_idle = wire_not(activity_of(builder, assertion->clock));
    Wire holds = wire_or(builder, is_idle, bus_of(builder, assertion->operands[0]).items[1]);
    builder->circuit.assumption = wire_and(builder, builder->circuit.assumption, holds);
}

Circuit circuit_build(Arena *arena, const ControlInfo *info, const ControlGroup *group) {
    Builder builder = {arena, info, group, .circuit.assumption = WIRE_TRUE};
    Circuit *circuit = &builder.circuit;
    add_gate(&builder, (Gate){WIRE_FALSE, WIRE_FALSE});
    FOR_EACH (member, group->members) {
        if (member->kind == IR_ASSERT) {
            assume(&builder, member);
        } else {
            remember(&builder, member, build_member(&builder, member));
        }
    }
    // Next values come last, since they may be members that come after their register.
    FOR_EACH (latch, circuit->latches) {
        circuit->latches.items[latch_index].next = build_next(&builder, latch.value);
    }
    FOR_EACH (output, group->outputs) {
        Bus bus = bus_of(&builder, output.value);
        PUSH(arena, circuit->outputs, (CircuitOutput){bus, circuit->output_width});
        circuit->output_width += bits_for(bus.count);
    }
    return *circuit;
}

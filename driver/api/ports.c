// Translates the IR's description of the main node's variables, and of their leaves, into
// sheen.h's.
#include "driver/api/api.h"

#include "ir/leaves.h"

ApiPorts api_ports(Arena *arena, const IrObservation *observation) {
    ApiPorts ports = {0};
    FOR_EACH (variable, observation->variables) {
        sheen_port port = {
            .name = variable.name,
            .type = ir_type_text(arena, variable.type),
            .is_input = variable.role == IR_ROLE_INPUT,
            .offset = variable.offset,
            .size = variable.type->size,
            .is_clocked = variable.has_presence,
            .presence_offset = variable.presence_offset,
        };
        PUSH(arena, ports, port);
    }
    return ports;
}

static sheen_leaf_kind kind_of(const IrType *type) {
    switch (type->kind) {
    case IR_TYPE_BOOL:
        return SHEEN_BOOL;
    case IR_TYPE_INTEGER:
        if (type->flavour == IR_FLAVOUR_CHAR) {
            return SHEEN_CHAR;
        }
        return type->is_signed ? SHEEN_SIGNED : SHEEN_UNSIGNED;
    case IR_TYPE_FLOAT:
        return SHEEN_REAL;
    case IR_TYPE_ENUM:
        return SHEEN_ENUM;
    case IR_TYPE_RECORD: // only `()` is a leaf
        return SHEEN_UNIT;
    case IR_TYPE_OPAQUE:
    case IR_TYPE_STRING:
    case IR_TYPE_ARRAY:
    case IR_TYPE_NONE:
        break;
    }
    return SHEEN_OPAQUE;
}

// A step computes the flag of a clock, so that is among the outputs even for an input.
static const sheen_guard *guard_of(Arena *arena, const IrGuard *guard, bool is_input) {
    if (!guard) {
        return NULL;
    }
    sheen_guard copy = {is_input && guard->kind != IR_GUARD_CLOCK, guard->offset, guard->size,
                        guard->value, guard_of(arena, guard->outer, is_input)};
    return arena_copy(arena, &copy, sizeof copy);
}

ApiLeaves api_leaves(Arena *arena, const IrObservation *observation, ApiPorts ports) {
    ApiLeaves all = {0};
    IrLeaves leaves = {0};
    FOR_EACH (variable, observation->variables) {
        const sheen_port *port = &ports.items[variable_index];
        leaves.count = 0;
        ir_add_visible_leaves(arena, &leaves, &variable, 0);
        FOR_EACH (leaf, leaves) {
            sheen_leaf described = {
                .name = leaf.name,
                .port = port,
                .kind = kind_of(leaf.type),
                .offset = leaf.offset,
                .size = leaf.type->size,
                .guard = guard_of(arena, leaf.guard, port->is_input),
                .constructors = leaf.type->constructors.items,
                .constructor_count = leaf.type->constructors.count,
                .has_range = leaf.has_range,
                .low = leaf.low,
                .high = leaf.high,
            };
            PUSH(arena, all, described);
        }
    }
    return all;
}

// Describes the main node's variables and their leaves in the types of sheen.h.
#include "driver/api/api.h"

#include "ir/leaves.h"

ApiPorts api_ports(Arena *arena, const IrObservation *observation) {
    ApiPorts ports = {0};
    FOR_EACH (variable, observation->variables) {
        sheen_port port = {
            .name = variable.name,
            .type = ir_type_text(arena, variable.type),
            .role = variable.role == IR_ROLE_INPUT ? SHEEN_INPUT : SHEEN_OUTPUT,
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
static const sheen_guard *guard_of(Arena *arena, const IrGuard *guard, sheen_role role) {
    if (!guard) {
        return NULL;
    }
    return MAKE(arena, sheen_guard, guard->kind == IR_GUARD_CLOCK ? SHEEN_OUTPUT : role,
                guard->offset, guard->size, guard->value, guard_of(arena, guard->outer, role));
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
                .guard = guard_of(arena, leaf.guard, port->role),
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

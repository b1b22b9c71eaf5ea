// The needs that carry no data: they keep a register intact while it is in use, and hold deferred
// restarts back.
#include "ir/schedule/builder.h"

// Past this many pairs of a use and a write, a register is copied rather than ordered.
enum {
    MOST_ORDERED_PAIRS = 4096
};

static void note_use(Builder *builder, Task *task, const IrValue *used) {
    const IrValue *location = builder->values[origin(builder, used)->id].location;
    if (location) {
        PUSH(builder->arena, builder->values[location->id].users, task);
    }
}

static void find_uses_of_register_memory(Builder *builder, Tasks ranked) {
    FOR_EACH (task, ranked) {
        const IrValue *value = task->statement.value;
        if (task->is_milestone) {
            continue;
        }
        if (task->statement.kind != IR_STATEMENT_COMPUTE) {
            note_use(builder, task, task->statement.source);
        } else if (value->kind == IR_REGISTER) {
            builder->values[value->id].location = ir_type_is_in_memory(value->type) ? value : NULL;
        } else if (viewed_operand(builder->facts, value)) {
            const IrValue *whole = origin(builder, viewed_operand(builder->facts, value));
            builder->values[value->id].location = builder->values[whole->id].location;
        } else {
            for (uint32_t i = 0; i < value->operand_count; i++) {
                note_use(builder, task, value->operands[i]);
            }
        }
    }
}

// Only updates wait for updates, so a cycle could only be among them, as when two registers swap.
// Letting them wait in one direction only rules that out.
static bool can_update_after_uses(const ValueWork *work, const IrValue *reg) {
    FOR_EACH (user, work->users) {
        if (user->statement.kind == IR_STATEMENT_UPDATE && user->statement.value->id <= reg->id) {
            return false;
        }
    }
    return work->users.count * work->updates.count <= MOST_ORDERED_PAIRS;
}

static void protect_register(Builder *builder, const IrValue *reg) {
    ValueWork *work = &builder->values[reg->id];
    Task *closed = domain_of(builder, reg)->closed;
    need(builder, closed, work->task);
    FOR_EACH (update, work->updates) {
        need(builder, closed, update);
        need(builder, update, domain_of(builder, reg)->opened);
        // Only now, so that the read could sink away from the updates.
        if (!regions_exclude(work->task->region, update->region)) {
            need(builder, update, work->task);
        }
    }
    if (!can_update_after_uses(work, reg)) {
        builder->facts[reg->id].needs_copy = true;
        return;
    }
    FOR_EACH (user, work->users) {
        need(builder, closed, user);
        FOR_EACH (update, work->updates) {
            if (!regions_exclude(user->region, update->region)) {
                need(builder, update, user);
            }
        }
    }
}

void protect_state(Builder *builder, Tasks ranked) {
    find_uses_of_register_memory(builder, ranked);
    FOR_EACH (value, builder->node->values) {
        if (value->kind == IR_REGISTER) {
            protect_register(builder, value);
        } else if (holds_state(value)) {
            need(builder, domain_of(builder, value)->closed, builder->values[value->id].task);
        }
    }
}

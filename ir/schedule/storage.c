// Working from the end of the step, each aggregate tries to move in where one of its uses would
// copy it: a register, an output, a merge, a part of a larger aggregate, or an updated version of
// itself. It may if nothing there is overwritten while it is still needed. Otherwise it gets a
// temporary, and the copy stays. An update in place is the case where the old value and the new end
// up in the same bytes.
#include "ir/schedule/storage.h"

#include "ir/dependencies.h"
#include "ir/schedule/planner.h"

enum {
    // LLVM turns a smaller temporary into scalars, which sharing it would hinder.
    SMALLEST_SHARED_SIZE = 65
};

typedef struct {
    IrLocation location;
    // A register or an output is written only in some steps, and must be left alone in the others.
    IrRegion *confined_to;
} Offer;

// The lowest index that a search from the end of a list reaches.
static size_t search_limit(size_t count) {
    return count > LONGEST_SEARCH ? count - LONGEST_SEARCH : 0;
}

static House *house_at(const Planner *planner, IrLocation location) {
    size_t first_output = planner->node->values.count;
    return &planner->houses[location.kind == IR_LOCATION_OUTPUT ? first_output + location.output
                                                                : location.root->id];
}

static bool suits_tenants(const Planner *planner, const IrValue *value, const House *house) {
    uint32_t end = life_end(life_of(planner, value));
    for (size_t i = house->tenants.count; i-- > 0;) {
        Tenant tenant = house->tenants.items[i];
        if (tenant.earliest_start > end) {
            break;
        }
        if (i < search_limit(house->tenants.count) || clash(planner, value, tenant.value)) {
            return false;
        }
    }
    return true;
}

static bool suits_register(const Planner *planner, const IrValue *value, const IrValue *reg) {
    const Life *life = life_of(planner, value);
    return life_start(life) > life_start(life_of(planner, reg)) &&
           life_end(life) < planner->lives.restarted_at[reg->domain->id] &&
           !harms(planner, &planner->lives.updates[reg->id], NULL, value) &&
           (planner->facts[reg->id].needs_copy || !harms(planner, life, value, reg));
}

static bool suits_output(const Planner *planner, const IrValue *value, uint32_t output) {
    // The C interface promises that outputs are never read, and a callee's may be the main node's.
    if (output >= planner->accumulators) {
        const Life *life = life_of(planner, value);
        bool accumulates = value->kind == IR_RESULT && value->operands[0]->kind == IR_LOOP &&
                           value->index < value->operands[0]->accumulators;
        IrStatement user = task_at(planner, AT(life->uses, 0).position)->statement;
        if (accumulates || life->uses.count > 1 ||
            (user.kind == IR_STATEMENT_COMPUTE && ir_is_call(user.value))) {
            return false;
        }
    }
    const IrValue *resident = planner->residents[output];
    return !harms(planner, &planner->lives.outputs[output], NULL, value) &&
           !(resident && harms(planner, life_of(planner, value), value, resident));
}

// Leaves the value with the location that was tried, whatever the answer.
static bool try_offer(Planner *planner, const IrValue *value, Offer offer) {
    planner->facts[value->id].location = offer.location;
    planner->confined_to[value->id] = offer.confined_to;
    FOR_EACH (position, life_of(planner, value)->writes) {
        IrRegion *region = task_at(planner, position)->region;
        if (offer.confined_to && region_common(region, offer.confined_to) != offer.confined_to) {
            return false;
        }
    }
    if (offer.location.kind == IR_LOCATION_REGISTER &&
        !suits_register(planner, value, offer.location.root)) {
        return false;
    }
    if (offer.location.kind == IR_LOCATION_OUTPUT &&
        !suits_output(planner, value, offer.location.output)) {
        return false;
    }
    return suits_tenants(planner, value, house_at(planner, offer.location));
}

static Offer offer_inside(const Planner *planner, const IrValue *host, uint64_t offset) {
    Offer offer = {location_of(planner, host), planner->confined_to[host->id]};
    offer.location.offset += offset;
    return offer;
}

// The location that would save this use a copy, or a temporary.
static Offer offer_of(const Planner *planner, Use use) {
    const Task *task = task_at(planner, use.position);
    const IrValue *user = task->statement.value;
    if (task->statement.kind == IR_STATEMENT_SHOW) {
        return (Offer){0};
    }
    if (task->statement.kind == IR_STATEMENT_ASSIGN) {
        return offer_inside(planner, user, 0);
    }
    if (task->statement.kind != IR_STATEMENT_COMPUTE) {
        return (Offer){destination_of(planner, task->statement), task->region};
    }
    if (is_assembled(user)) {
        return offer_inside(planner, user, operand_offset(user, use.operand));
    }
    if ((user->kind == IR_INSERT || user->kind == IR_UPDATE) && use.operand == 0) {
        return offer_inside(planner, user, 0);
    }
    for (size_t i = 0; user->kind == IR_LOOP && i < user->callee->outputs.count; i++) {
        const IrValue *result = planner->facts[user->id].results[i];
        if (result && can_loop_overwrite(user, use.operand, result)) {
            return offer_inside(planner, result, 0);
        }
    }
    return (Offer){0};
}

static bool find_location(Planner *planner, const IrValue *value, IrLocationKind kind) {
    const Life *life = life_of(planner, value);
    for (size_t i = life->uses.count; i-- > search_limit(life->uses.count);) {
        Use use = life->uses.items[i];
        Offer offer = use.through == value ? offer_of(planner, use) : (Offer){0};
        if (offer.location.kind == kind && try_offer(planner, value, offer)) {
            return true;
        }
    }
    return false;
}

// A register comes first, since it saves a copy in each direction.
static void settle(Planner *planner, const IrValue *value) {
    if (!value || value->kind == IR_INPUT || planner->facts[value->id].base != value ||
        planner->facts[value->id].location.kind != IR_LOCATION_NONE) {
        return;
    }
    if (!find_location(planner, value, IR_LOCATION_REGISTER) &&
        !find_location(planner, value, IR_LOCATION_OUTPUT) &&
        !find_location(planner, value, IR_LOCATION_TEMPORARY)) {
        planner->facts[value->id].location =
            (IrLocation){.kind = IR_LOCATION_TEMPORARY, .root = value};
        planner->confined_to[value->id] = NULL;
    }
    const Life *life = life_of(planner, value);
    House *house = house_at(planner, location_of(planner, value));
    Tenant tenant = {value, life_start(life)};
    if (house->tenants.count > 0 && LAST(house->tenants).earliest_start < tenant.earliest_start) {
        tenant.earliest_start = LAST(house->tenants).earliest_start;
    }
    PUSH(planner->arena, house->tenants, tenant);
    house->end = life_end(life) > house->end ? life_end(life) : house->end;
}

static void settle_statement(Planner *planner, IrStatement statement) {
    if (statement.kind != IR_STATEMENT_COMPUTE && statement.kind != IR_STATEMENT_ASSIGN) {
        return;
    }
    const IrValue *value = statement.value;
    settle(planner, value);
    for (size_t i = 0; ir_is_call(value) && i < value->callee->outputs.count; i++) {
        settle(planner, planner->facts[value->id].results[i]);
    }
}

typedef struct {
    const IrValue *owner;
    uint32_t end;
} SharedSlot;

// A large temporary takes over the slot of one that is no longer needed.
static void share_slots(Planner *planner) {
    IrValues *starting_at = NEW_ARRAY(planner->arena, IrValues, planner->lives.order.count);
    FOR_EACH (value, planner->node->values) {
        const House *house = &planner->houses[value->id];
        if (value->kind != IR_REGISTER && house->tenants.count > 0 &&
            value->type->size >= SMALLEST_SHARED_SIZE) {
            PUSH(planner->arena, starting_at[LAST(house->tenants).earliest_start], value);
        }
    }
    VECTOR(SharedSlot) slots = {0};
    for (size_t position = 0; position < planner->lives.order.count; position++) {
        FOR_EACH (value, starting_at[position]) {
            SharedSlot *best = NULL;
            for (size_t i = slots.count; i-- > search_limit(slots.count);) {
                const IrType *held = slots.items[i].owner->type;
                if (slots.items[i].end < position && held->size >= value->type->size &&
                    held->alignment >= value->type->alignment &&
                    (!best || held->size < best->owner->type->size)) {
                    best = &slots.items[i];
                }
            }
            if (!best) {
                PUSH(planner->arena, slots, (SharedSlot){.owner = value});
                best = &LAST(slots);
            }
            best->end = planner->houses[value->id].end;
            planner->facts[value->id].slot_leader = best->owner;
        }
    }
}

// An accumulator stays in its output from step to step of a loop, as a register does in the state.
static void house_accumulators(Planner *planner) {
    FOR_EACH (value, planner->node->values) {
        if (chooses_between_inputs(value)) {
            return; // the uses of an input are not all known
        }
    }
    for (uint32_t i = 0; i < planner->accumulators; i++) {
        const IrValue *input = AT(planner->node->inputs, i).value;
        if (!ir_type_is_in_memory(input->type)) {
            continue;
        }
        IrLocation *location = &planner->facts[input->id].location;
        *location = (IrLocation){.kind = IR_LOCATION_OUTPUT, .output = i};
        if (harms(planner, &planner->lives.outputs[i], NULL, input)) {
            *location = (IrLocation){0};
        } else {
            planner->residents[i] = input;
        }
    }
}

void plan_storage(Arena *arena, const IrNode *node, Tasks order, IrValueFacts *facts,
                  uint32_t accumulators) {
    Planner planner = {
        .arena = arena,
        .node = node,
        .facts = facts,
        .accumulators = accumulators,
        .lives = lives_of(arena, node, order, facts),
        .houses = NEW_ARRAY(arena, House, node->values.count + node->outputs.count),
        .residents = NEW_ARRAY(arena, const IrValue *, node->outputs.count),
        .confined_to = NEW_ARRAY(arena, IrRegion *, node->values.count),
    };
    FOR_EACH (value, node->values) {
        if (value->kind == IR_REGISTER && ir_type_is_in_memory(value->type)) {
            IrLocationKind kind =
                facts[value->id].needs_copy ? IR_LOCATION_TEMPORARY : IR_LOCATION_REGISTER;
            facts[value->id].location = (IrLocation){.kind = kind, .root = value};
        }
    }
    house_accumulators(&planner);
    for (size_t position = order.count; position-- > 0;) {
        settle_statement(&planner, order.items[position]->statement);
    }
    share_slots(&planner);
}

// What a table would save. Not every member disappears: a leaf may need some of them before the
// look-up, and those stay as they are unless the state alone gives them.
#include "ir/control/group.h"

#include "ir/build.h"

// In tenths of a cycle, as fitted to Cortex-M4 code.
enum {
    COST_NOT = 5,
    COST_GATE = 12,
    COST_COMPARISON = 20, // of turning the flags into a bit
    COST_SELECT = 28,
    COST_ARM = 12,
    COST_BRANCH = 35,
    COST_REGISTER = 32,

    COST_LOOK_UP = 45,
    COST_TABLE_STATE = 35,
    COST_LEAF = 22,
    COST_EXPORT = 18,
};

typedef struct {
    bool is_member;
    bool follows_state; // nothing else decides it
    bool is_wanted;     // outside, or by a member that stays
    bool stays;
} Fate;

typedef struct {
    const ControlInfo *info;
    ControlGroup *group;
    Fate *fates;            // by bit
    uint32_t *state_counts; // of the members, as in the info
    ControlSet early;
} Pricing;

static Fate *fate_of(const Pricing *pricing, const IrValue *value) {
    const ControlValue *facts = &pricing->info->values[value->id];
    return &pricing->fates[facts->is_eligible ? facts->bit : pricing->info->eligible.count];
}

static void find_early(const Pricing *pricing) {
    const ControlInfo *info = pricing->info;
    control_set_add_all(info, pricing->early, info->restart_needs[pricing->group->domain->id]);
    FOR_EACH (leaf, pricing->group->inputs) {
        control_set_add_all(info, pricing->early, info->values[leaf->id].needs);
    }
}

static bool follows_state(const Pricing *pricing, const IrValue *member) {
    if (member->kind != IR_REGISTER) {
        bool follows = true;
        for (uint32_t i = 0; i < member->operand_count; i++) {
            follows &= ir_is_constant(member->operands[i]) ||
                       fate_of(pricing, member->operands[i])->follows_state;
        }
        return follows;
    }
    for (const IrDomain *domain = member->domain; domain != pricing->group->domain;
         domain = domain->parent) {
        FOR_EACH (restart, pricing->info->restarts[domain->id]) {
            if (!restart->is_deferred) {
                return false;
            }
        }
    }
    return true;
}

static bool outlives_table(const Pricing *pricing, const IrValue *value) {
    if (value->kind == IR_RESTART) {
        return pricing->state_counts[value->domain->id] <
               pricing->info->state_counts[value->domain->id];
    }
    const Fate *fate = fate_of(pricing, value);
    return pricing->info->values[value->id].is_useful &&
           (!fate->is_member || fate->stays || value->kind == IR_ASSERT);
}

static bool is_wanted(const Pricing *pricing, const IrValue *member) {
    const ControlValue *facts = &pricing->info->values[member->id];
    FOR_EACH (user, facts->users) {
        if (outlives_table(pricing, user)) {
            return true;
        }
    }
    return facts->is_port;
}

// Such a flag stays beside the table, which keeps a copy of it: code generation makes its other
// uses free.
static bool is_first_step_flag(const IrValue *value) {
    return ir_is_first_step_flag(value) && !value->clock->parent && !value->domain->parent;
}

// False if a register would have to stay, and with it all that it remembers.
static bool decide_fates(const Pricing *pricing) {
    IrValues members = pricing->group->members;
    for (size_t i = members.count; i-- > 0;) {
        const IrValue *member = members.items[i];
        Fate *fate = fate_of(pricing, member);
        bool is_early = control_set_has(pricing->early, pricing->info->values[member->id].bit);
        fate->is_wanted = is_wanted(pricing, member);
        fate->stays = fate->is_wanted && is_early && !fate->follows_state;
        if (fate->stays && member->kind == IR_REGISTER) {
            return false;
        }
        fate->stays |= fate->is_wanted && is_first_step_flag(member);
    }
    return true;
}

// One gate on values that are there anyway is no dearer than a field of the word.
static bool is_cheaper_as_gate(const Pricing *pricing, const IrValue *member) {
    bool is_cheaper =
        member->kind == IR_OPERATOR && member->operands[0]->type->kind == IR_TYPE_BOOL;
    for (uint32_t i = 0; is_cheaper && i < member->operand_count; i++) {
        is_cheaper = fate_of(pricing, member->operands[i])->is_wanted;
    }
    // Its operands may come too late for it.
    return is_cheaper && !control_set_has(pricing->early, pricing->info->values[member->id].bit) &&
           member->clock == pricing->group->clock;
}

static int cost_of_member(const IrValue *member) {
    bool is_bool = member->type->kind == IR_TYPE_BOOL;
    switch (member->kind) {
    case IR_OPERATOR:
        if (member->operands[0]->type->kind != IR_TYPE_BOOL) {
            return COST_COMPARISON;
        }
        return member->op == OP_NOT ? COST_NOT : COST_GATE;
    case IR_SELECT:
        return is_bool &&
                       (ir_is_constant(member->operands[1]) || ir_is_constant(member->operands[2]))
                   ? COST_GATE
                   : COST_SELECT;
    case IR_MERGE:
        return COST_ARM;
    case IR_REGISTER:
        return COST_REGISTER;
    default:
        return 0;
    }
}

// A value on a slower clock costs time only in some steps, but always its space.
static int scaled(const Pricing *pricing, int cost, const IrClock *clock) {
    for (; clock != pricing->group->clock && pricing->info->options->level == OPTIMISE_SPEED;
         clock = clock->parent) {
        cost /= (int)ir_type_case_count(clock->selector->type);
    }
    return cost;
}

// The branches on it that only members need.
static int cost_of_branches(const Pricing *pricing, const IrValue *value) {
    const IrValue *merge = NULL;
    FOR_EACH (user, pricing->info->values[value->id].users) {
        bool branches = user->kind == IR_MERGE && user->operands[0] == value;
        if (branches && outlives_table(pricing, user)) {
            return 0;
        }
        merge = branches && fate_of(pricing, user)->is_member ? user : merge;
    }
    return merge ? scaled(pricing, COST_BRANCH + (merge->operand_count > 3 ? COST_SELECT : 0),
                          merge->clock)
                 : 0;
}

static int cost_of_leaf(const Pricing *pricing, const IrValue *leaf) {
    int cost =
        COST_LEAF + (leaf->kind == IR_OPERATOR && !is_control(leaf) ? COST_COMPARISON / 2 : 0);
    if (!ir_clock_covers(leaf->clock, pricing->group->clock)) {
        cost += COST_BRANCH;
    }
    return cost - cost_of_branches(pricing, leaf);
}

static void add_up(Arena *arena, const Pricing *pricing) {
    ControlGroup *group = pricing->group;
    int gain =
        -COST_LOOK_UP - (pricing->state_counts[group->domain->id] > 0 ? COST_TABLE_STATE : 0);
    FOR_EACH (leaf, group->inputs) {
        gain -= cost_of_leaf(pricing, leaf);
    }
    FOR_EACH (member, group->members) {
        const Fate *fate = fate_of(pricing, member);
        gain += cost_of_branches(pricing, member);
        if (fate->stays || !pricing->info->values[member->id].is_useful ||
            (fate->is_wanted && is_cheaper_as_gate(pricing, member))) {
            continue;
        }
        gain += scaled(pricing, cost_of_member(member), member->clock);
        if (fate->is_wanted) {
            gain -= scaled(pricing, COST_EXPORT, member->clock);
            PUSH(arena, group->exports, (Export){member, fate->follows_state});
        }
    }
    group->gain = gain;
}

void price_group(Arena *arena, const ControlInfo *info, ControlGroup *group) {
    Arena *scratch = arena_create();
    Pricing pricing = {
        .info = info,
        .group = group,
        .fates = NEW_ARRAY(scratch, Fate, info->eligible.count + 1),
        .state_counts = NEW_ARRAY(scratch, uint32_t, info->node->domains.count),
        .early.words = NEW_ARRAY(scratch, uint64_t, info->set_size),
    };
    FOR_EACH (member, group->members) {
        *fate_of(&pricing, member) =
            (Fate){.is_member = true, .follows_state = follows_state(&pricing, member)};
        count_state(member, pricing.state_counts);
    }
    find_early(&pricing);
    if (decide_fates(&pricing)) {
        add_up(arena, &pricing);
    }
    arena_destroy(scratch);
}

// The cost model: the cycles of the code that a table would remove, less those of its look-up.
//
// Not every member can go. The look-up comes after all the group's inputs, and an input may itself
// depend on a member:
//
//     go = on and not stop;                 go is a member
//     big = (if go then x else 0) > 9;      big is an input, so go is needed before the look-up
//
// Such a member is kept as it is, unless it is a Moore output, which the state alone gives.
#include "ir/control/circuit.h"

#include "ir/build.h"
#include "ir/dependencies.h"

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
    COST_INPUT = 22,
    COST_OUTPUT = 18,
};

typedef struct {
    bool is_member;
    bool is_moore;    // it depends on the group's state alone
    bool is_live_out; // it is read from outside, or by a member that is kept
    bool is_kept;     // its own code stays beside the table
} Status;

typedef struct {
    const ControlInfo *info;
    ControlGroup *group;
    Status *statuses;       // by bit, then one that is all false for the values that have no bit
    uint32_t *state_counts; // as in ControlInfo, but of the members alone
    uint64_t *before;       // the set that must be computed before the look-up
} CostModel;

static Status *status_of(const CostModel *model, const IrValue *value) {
    const ControlValue *facts = &model->info->values[value->id];
    return &model->statuses[facts->is_eligible ? facts->bit : model->info->eligible.count];
}

static bool precedes_look_up(const CostModel *model, const IrValue *member) {
    uint32_t bit = model->info->values[member->id].bit;
    return (model->before[bit / 64] >> (bit % 64)) & 1;
}

// Whether the member depends on the group's state alone. A register does not if an immediate
// restart inside the group reaches it.
static bool is_moore(const CostModel *model, const IrValue *member) {
    if (member->kind != IR_REGISTER) {
        FOR_EACH (operand, ir_operands(member)) {
            if (!ir_is_constant(operand) && !status_of(model, operand)->is_moore) {
                return false;
            }
        }
        return true;
    }
    for (const IrDomain *domain = member->domain; domain != model->group->domain;
         domain = domain->parent) {
        FOR_EACH (restart, model->info->restarts[domain->id]) {
            if (!restart->is_deferred) {
                return false;
            }
        }
    }
    return true;
}

// Whether the value will still be there once the table is installed. A restart will if its domain
// has state outside the group.
static bool survives(const CostModel *model, const IrValue *value) {
    if (value->kind == IR_RESTART) {
        uint32_t domain = value->domain->id;
        return model->state_counts[domain] < model->info->state_counts[domain];
    }
    const Status *status = status_of(model, value);
    return model->info->is_live[value->id] &&
           (!status->is_member || status->is_kept || value->kind == IR_ASSERT);
}

static bool is_live_out(const CostModel *model, const IrValue *member) {
    FOR_EACH (user, model->info->values[member->id].users) {
        if (survives(model, user)) {
            return true;
        }
    }
    return model->info->values[member->id].is_port;
}

// Goes backwards, since a member that is kept needs its operands. False if a register would have to
// be kept, and with it all the logic of its next value.
static bool choose_kept_members(const CostModel *model) {
    IrValues members = model->group->members;
    for (size_t i = members.count; i-- > 0;) {
        const IrValue *member = members.items[i];
        Status *status = status_of(model, member);
        status->is_live_out = is_live_out(model, member);
        bool is_too_early = precedes_look_up(model, member) && !status->is_moore;
        if (status->is_live_out && is_too_early && member->kind == IR_REGISTER) {
            return false;
        }
        // The node's own first-step flag is kept, though the table has a copy of it: code
        // generation makes its other uses free.
        bool is_free =
            ir_is_first_step_flag(member) && !member->clock->parent && !member->domain->parent;
        status->is_kept = status->is_live_out && (is_too_early || is_free);
    }
    return true;
}

static bool is_gate(const IrValue *value) {
    return value->kind == IR_OPERATOR && value->operands[0]->type->kind == IR_TYPE_BOOL;
}

// A single gate whose operands are live anyway costs no more than extracting a field of the word.
// Those operands may come from the look-up, so the gate must not be needed before it.
static bool is_cheaper_as_gate(const CostModel *model, const IrValue *member) {
    return is_gate(member) && status_of(model, member->operands[0])->is_live_out &&
           status_of(model, ir_last_operand(member))->is_live_out &&
           !precedes_look_up(model, member) && member->clock == model->group->clock;
}

static int cost_of_member(const IrValue *member) {
    static const int costs[IR_KIND_COUNT] = {
        [IR_OPERATOR] = COST_COMPARISON,
        [IR_SELECT] = COST_SELECT,
        [IR_MERGE] = COST_ARM,
        [IR_REGISTER] = COST_REGISTER,
    };
    if (is_gate(member)) {
        return member->op == OP_NOT ? COST_NOT : COST_GATE;
    }
    // `if c then true else x` is `c or x`.
    bool is_shortcut = member->kind == IR_SELECT && member->type->kind == IR_TYPE_BOOL &&
                       (ir_is_constant(member->operands[1]) || ir_is_constant(member->operands[2]));
    return is_shortcut ? COST_GATE : costs[member->kind];
}

// When optimising for speed, code on a slower clock is weighted by how often it runs, with every
// case taken as equally likely. For size, it counts in full.
static int weighted(const CostModel *model, int cost, const IrClock *clock) {
    bool counts_time = model->info->options->level == OPTIMISE_SPEED;
    for (; counts_time && clock != model->group->clock; clock = clock->parent) {
        cost /= (int)ir_type_case_count(clock->selector->type);
    }
    return cost;
}

// The cost of the switch on this selector, if the table removes every merge on it; otherwise 0.
static int cost_of_branch(const CostModel *model, const IrValue *selector) {
    const IrValue *merge = NULL;
    FOR_EACH (user, model->info->values[selector->id].users) {
        bool branches = user->kind == IR_MERGE && user->operands[0] == selector;
        if (branches && survives(model, user)) {
            return 0;
        }
        merge = branches && status_of(model, user)->is_member ? user : merge;
    }
    if (!merge) {
        return 0;
    }
    bool has_many_arms = merge->operand_count > 3;
    return weighted(model, COST_BRANCH + (has_many_arms ? COST_SELECT : 0), merge->clock);
}

// A comparison of numbers must become a bit, and an input on a slower clock needs a branch.
static int cost_of_input(const CostModel *model, const IrValue *input) {
    bool compares_numbers = input->kind == IR_OPERATOR && !circuit_can_compute(input);
    bool is_slower = !ir_clock_covers(input->clock, model->group->clock);
    return COST_INPUT + (compares_numbers ? COST_COMPARISON / 2 : 0) +
           (is_slower ? COST_BRANCH : 0);
}

static void add_up(Arena *arena, const CostModel *model) {
    ControlGroup *group = model->group;
    bool has_state = model->state_counts[group->domain->id] > 0;
    group->gain = -COST_LOOK_UP - (has_state ? COST_TABLE_STATE : 0);
    FOR_EACH (input, group->inputs) {
        group->gain += cost_of_branch(model, input) - cost_of_input(model, input);
    }
    FOR_EACH (member, group->members) {
        const Status *status = status_of(model, member);
        group->gain += cost_of_branch(model, member);
        if (status->is_kept || !model->info->is_live[member->id] ||
            (status->is_live_out && is_cheaper_as_gate(model, member))) {
            continue;
        }
        group->gain += weighted(model, cost_of_member(member), member->clock);
        if (status->is_live_out) {
            group->gain -= weighted(model, COST_OUTPUT, member->clock);
            PUSH(arena, group->outputs, (ControlOutput){member, status->is_moore});
        }
    }
}

void control_estimate_gain(Arena *arena, const ControlInfo *info, ControlGroup *group) {
    Arena *scratch = arena_create();
    CostModel model = {
        .info = info,
        .group = group,
        .statuses = NEW_ARRAY(scratch, Status, info->eligible.count + 1),
        .state_counts = NEW_ARRAY(scratch, uint32_t, info->node->domains.count),
        .before = NEW_ARRAY(scratch, uint64_t, info->set_size),
    };
    FOR_EACH (member, group->members) {
        *status_of(&model, member) = (Status){true, .is_moore = is_moore(&model, member)};
        control_count_state(member, model.state_counts);
    }
    // The look-up waits for the restarts of its register, and for its inputs.
    control_add_cone(info, model.before, ir_domain_vertex(info->node, group->domain));
    FOR_EACH (input, group->inputs) {
        control_add_cone(info, model.before, input->id);
    }
    if (choose_kept_members(&model)) {
        add_up(arena, &model);
    }
    arena_destroy(scratch);
}

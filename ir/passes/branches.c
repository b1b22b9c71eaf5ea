// Turns a select into a merge where a branch pays, and sinks the work that only one arm needs onto
// that arm's clock. It always pays for aggregates, which are then computed straight into the
// result. Simplifying would undo this, so it comes last.
//
// Sinking visits the values backwards, and puts each on the lowest common ancestor of its uses'
// clocks. A dry run branches at every select, to learn how much work each arm would get. Selects on
// one condition and one clock share a branch, and so are judged together.
#include "ir/passes/passes.h"

#include "ir/build.h"
#include "ir/dependencies.h"
#include "ir/schedule/schedule.h"

// Nothing sinks deeper than this, so that finding common ancestors stays cheap in a long chain of
// `else if`.
enum {
    DEEPEST_ARM = 64
};

typedef struct {
    IrNode *node;
    const IrPipelineOptions *options;
    Arena *scratch;
    IrValues order;
    IrClock **use_clocks; // by value: the deepest clock that covers the uses seen so far
    IrClock **clocks;     // by value: where it goes
    bool *branches;       // by value: a select that becomes a merge
} Sinker;

static bool is_movable(const IrValue *value) {
    return (value->kind == IR_OPERATOR || value->kind == IR_SELECT) &&
           !ir_type_is_in_memory(value->type);
}

static void note_use(const Sinker *sinker, const IrValue *value, IrClock *clock) {
    IrClock **common = &sinker->use_clocks[value->id];
    *common = *common ? ir_common_clock(*common, clock) : clock;
}

static IrClock *arm_clock(const Sinker *sinker, const IrValue *choice, uint32_t when) {
    return ir_clock_on(sinker->node, sinker->clocks[choice->id], choice->operands[0], when);
}

static void note_operand_uses(const Sinker *sinker, const IrValue *value) {
    for (uint32_t i = 0; i < value->operand_count; i++) {
        IrClock *clock = sinker->clocks[value->id];
        bool becomes_arm = i > 0 && sinker->branches[value->id] && clock->depth < DEEPEST_ARM;
        if (becomes_arm || ir_operand_role(value, i) == IR_OPERAND_ARM) {
            clock = arm_clock(sinker, value, ir_arm_case(value, i));
        }
        note_use(sinker, value->operands[i], clock);
    }
}

static void place_values(Sinker *sinker, size_t original_clock_count) {
    const IrNode *node = sinker->node;
    sinker->use_clocks = NEW_ARRAY(sinker->scratch, IrClock *, node->values.count);
    FOR_EACH (output, node->outputs) {
        note_use(sinker, output.value, output.value->clock);
    }
    for (size_t i = 1; i < original_clock_count; i++) {
        note_use(sinker, node->clocks.items[i]->selector, node->clocks.items[i]->parent);
    }
    FOR_EACH (value, node->values) {
        if (ir_is_delay(value)) {
            note_use(sinker, value->operands[1], value->clock);
        }
    }
    for (size_t i = sinker->order.count; i-- > 0;) {
        const IrValue *value = sinker->order.items[i];
        IrClock *common = sinker->use_clocks[value->id];
        sinker->clocks[value->id] = is_movable(value) && common ? common : value->clock;
        note_operand_uses(sinker, value);
    }
}

// Of an operator or a select, which are all that can sink.
static unsigned cost_of(const IrCosts *costs, const IrValue *value) {
    if (value->kind != IR_OPERATOR) {
        return costs->select;
    }
    const IrType *type = value->operands[0]->type;
    bool divides = ir_operator_divides(value->op);
    bool compares = ir_operator_info(value->op)->gives == GIVES_BOOL;
    if (type->kind == IR_TYPE_FLOAT || value->type->kind == IR_TYPE_FLOAT) {
        bool is_double = type->bits == 64 || value->type->bits == 64;
        return (is_double ? costs->double_operation : costs->single_operation) + compares +
               (divides ? costs->division : 0);
    }
    if (divides) {
        return value->operands[1]->kind == IR_CONSTANT ? 4 : costs->division;
    }
    return 1;
}

// For each clock, the work that the dry run moved to it or below it.
static unsigned *find_work(const Sinker *sinker) {
    unsigned *work = NEW_ARRAY(sinker->scratch, unsigned, sinker->node->clocks.count);
    FOR_EACH (value, sinker->order) {
        for (const IrClock *clock = sinker->clocks[value->id]; clock != value->clock;
             clock = clock->parent) {
            work[clock->id] += cost_of(&sinker->options->costs, value);
        }
        if (sinker->branches[value->id] && sinker->clocks[value->id]->depth < DEEPEST_ARM) {
            work[arm_clock(sinker, value, 0)->id] += sinker->options->costs.select;
        }
    }
    return work;
}

// A branch skips half the work of its arms, on average.
static bool pays(const Sinker *sinker, const unsigned *work, const IrValue *select) {
    if (ir_type_is_in_memory(select->type)) {
        return true;
    }
    if (sinker->options->level != OPTIMISE_SPEED ||
        sinker->clocks[select->id]->depth >= DEEPEST_ARM) {
        return false;
    }
    // Code generation peels the node's very first step, so a select on that flag needs no branch.
    // Any other first-step flag gives a branch that is seldom taken, which pays.
    if (ir_is_first_step_flag(select->operands[0])) {
        return select->operands[0]->clock->parent || select->operands[0]->domain->parent;
    }
    unsigned total =
        work[arm_clock(sinker, select, 0)->id] + work[arm_clock(sinker, select, 1)->id];
    return total > 2 * sinker->options->costs.branch;
}

static void choose_branches(Sinker *sinker, size_t original_clock_count) {
    FOR_EACH (value, sinker->order) {
        sinker->branches[value->id] = value->kind == IR_SELECT && !ir_chooses_between_inputs(value);
    }
    place_values(sinker, original_clock_count);
    const unsigned *work = find_work(sinker);
    FOR_EACH (value, sinker->order) {
        sinker->branches[value->id] = sinker->branches[value->id] && pays(sinker, work, value);
    }
}

void make_branches(IrNode *node, const IrPipelineOptions *options) {
    Arena *scratch = arena_create();
    Sinker sinker = {
        .node = node,
        .options = options,
        .scratch = scratch,
        .order = ir_order(scratch, node),
        .clocks = NEW_ARRAY(scratch, IrClock *, node->values.count),
        .branches = NEW_ARRAY(scratch, bool, node->values.count),
    };
    size_t original_clock_count = node->clocks.count;
    choose_branches(&sinker, original_clock_count);
    // Drop the clocks that the dry run made.
    node->clocks.count = original_clock_count;
    ir_reindex_clocks(node);
    place_values(&sinker, original_clock_count);
    FOR_EACH (value, node->values) {
        value->clock = sinker.clocks[value->id];
        if (sinker.branches[value->id]) {
            IrValue *operands[] = {value->operands[0], value->operands[2], value->operands[1]};
            ir_become(node, value, IR_MERGE, operands, COUNT_OF(operands));
        }
    }

    FOR_EACH (local, node->locals) {
        if (local.clock && !ir_clock_covers(local.value->clock, local.clock)) {
            node->locals.items[local_index].clock = local.value->clock;
        }
    }
    arena_destroy(scratch);
    remove_dead_code(node, options);
}

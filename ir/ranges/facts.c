// Makes the analysis path-sensitive. A condition is propagated backwards to the values that it
// compares, and a value is then computed again, forwards, from those narrower ranges. Both searches
// stop at a fixed depth, so a value costs constant time for each of its operands.
#include "ir/ranges/analysis.h"

enum {
    DEEPEST_CONDITION = 4,
    DEEPEST_ARM = 3,
};

static IrRange known_range(const PathFacts *facts, const IrValue *value) {
    IrRange range = facts->ranges[value->id];
    for (uint32_t i = 0; i < facts->count; i++) {
        if (facts->items[i].value == value) {
            range = range_meet(range, facts->items[i].range);
        }
    }
    return range;
}

static void learn(PathFacts *facts, const IrValue *value, IrRange range, int depth);

static void learn_comparison(PathFacts *facts, const IrValue *value, bool truth, int depth) {
    const IrValue *left = value->operands[0];
    const IrValue *right = value->operands[1];
    const IrType *type = left->type;
    if (!range_is_tracked(type) || type->kind == IR_TYPE_ARRAY) {
        return;
    }
    IrOperator op = truth ? value->op : comparison_negated(value->op);
    IrRange x = known_range(facts, left);
    IrRange y = known_range(facts, right);
    learn(facts, left, range_where(op, type, x, y), depth);
    learn(facts, right, range_where(comparison_mirrored(op), type, y, x), depth);
}

// What the range of an operator says of its operands. Undoing a sum or a difference is exact even
// if it wrapped, as long as the undoing does not.
static void learn_operands(PathFacts *facts, const IrValue *value, IrRange range, int depth) {
    const IrValue *left = value->operands[0];
    const IrValue *right = ir_last_operand(value);
    IrOperator op = value->op;
    if (op == OP_ADD || op == OP_SUBTRACT) {
        IrRange undone = range_apply(op == OP_ADD ? OP_SUBTRACT : OP_ADD, value->type, value->type,
                                     range, facts->ranges[right->id]);
        learn(facts, left, undone, depth);
    } else if (op == OP_NOT) {
        learn(facts, left, range_between(!range.high, !range.low), depth);
    } else if ((op == OP_AND && range.low == 1) || (op == OP_OR && range.high == 0)) {
        learn(facts, left, range, depth);
        learn(facts, right, range, depth);
    } else if (ir_operator_info(op)->gives == GIVES_BOOL) {
        learn_comparison(facts, value, range.low == 1, depth);
    }
}

// Adds that the value lies in the range.
static void learn(PathFacts *facts, const IrValue *value, IrRange range, int depth) {
    IrRange before = known_range(facts, value);
    IrRange after = range_meet(before, range);
    if (range_is_empty(after)) {
        facts->is_unreachable = true;
    }
    if (facts->is_unreachable || range_includes(after, before)) {
        return;
    }
    if (facts->count == MOST_PATH_FACTS) { // the newest are the nearest, so the oldest goes
        for (uint32_t i = 1; i < MOST_PATH_FACTS; i++) {
            facts->items[i - 1] = facts->items[i];
        }
        facts->count--;
    }
    facts->items[facts->count].value = value;
    facts->items[facts->count].range = after;
    facts->count++;
    if (value->kind == IR_OPERATOR && depth > 0) {
        learn_operands(facts, value, after, depth - 1);
    }
}

void facts_assume(PathFacts *facts, const IrValue *selector, uint32_t when) {
    learn(facts, selector, range_between(when, when), DEEPEST_CONDITION);
}

static IrRange narrowed(const PathFacts *facts, const IrValue *value, int depth);

static IrRange of_operator(const PathFacts *facts, const IrValue *value, int depth) {
    const IrValue *operand = value->operands[0];
    if (!range_is_tracked(operand->type)) {
        return range_of_type(value->type);
    }
    IrRange left = narrowed(facts, operand, depth);
    IrRange right = value->operand_count > 1 ? narrowed(facts, value->operands[1], depth) : left;
    return range_apply(value->op, operand->type, value->type, left, right);
}

// Only integers are worth computing again under the facts.
static IrRange narrowed(const PathFacts *facts, const IrValue *value, int depth) {
    IrRange range = known_range(facts, value);
    if (depth == 0 || facts->count == 0 || value->type->kind != IR_TYPE_INTEGER) {
        return range;
    }
    if (value->kind == IR_OPERATOR) {
        return range_meet(range, of_operator(facts, value, depth - 1));
    }
    if (value->kind != IR_SELECT) {
        return range;
    }
    IrRange condition = known_range(facts, value->operands[0]);
    IrRange arms = range_empty();
    for (uint32_t when = 0; when < 2; when++) {
        if (range_has(condition, when)) {
            IrRange arm = narrowed(facts, value->operands[2 - when], depth - 1);
            arms = range_join(value->type, arms, arm);
        }
    }
    return range_meet(range, arms);
}

IrRange range_given(const PathFacts *facts, const IrValue *value) {
    return facts->is_unreachable ? range_empty() : narrowed(facts, value, DEEPEST_ARM);
}

// The join of the arms that can be chosen, each under its condition.
static IrRange of_choice(const PathFacts *facts, const IrValue *value) {
    const IrValue *selector = value->operands[0];
    IrRange cases = known_range(facts, selector);
    IrRange range = range_empty();
    for (uint32_t i = 1; i < value->operand_count; i++) {
        uint32_t when = ir_arm_case(value, i);
        const IrValue *arm = value->operands[i];
        if (!range_has(cases, when) || range_includes(range, facts->ranges[arm->id])) {
            continue;
        }
        IrRange part = facts->ranges[arm->id];
        if (!range_is_single(part)) {
            PathFacts inside = *facts;
            facts_assume(&inside, selector, when);
            part = range_given(&inside, arm);
        }
        range = range_join(value->type, range, part);
    }
    return range;
}

// The cells of an array, or one of them, from those of the arrays and cells that it is made of.
static IrRange of_cells(const PathFacts *facts, const IrValue *value) {
    IrRange range = range_empty();
    for (uint32_t i = 0; i < value->operand_count; i++) {
        if (ir_operand_role(value, i) != IR_OPERAND_POSITION) {
            range = range_join(value->type, range, range_given(facts, value->operands[i]));
        }
    }
    return range_meet(range, range_of_type(value->type));
}

IrRange range_from_operands(const PathFacts *facts, const IrValue *value) {
    if (facts->is_unreachable) {
        return range_empty();
    }
    switch (value->kind) {
    case IR_CONSTANT:
        return range_of_case(value->type, value->scalar.integer);
    case IR_NIL:
        return range_of_case(value->type, 0);
    case IR_OPERATOR:
        return of_operator(facts, value, DEEPEST_ARM - 1);
    case IR_SELECT:
    case IR_MERGE:
        return of_choice(facts, value);
    case IR_SAMPLE:
    case IR_BUILD:
    case IR_REPEAT:
    case IR_EXTRACT:
    case IR_INSERT:
    case IR_INDEX:
    case IR_UPDATE:
    case IR_SLICE:
    case IR_CONCAT:
        return of_cells(facts, value);
    case IR_UNDEFINED: // work on it is still done, so an index made from it must be clamped
    case IR_SEQUENCE:  // it must stay, for the order of effects
    case IR_INPUT:
    case IR_REGISTER:
    case IR_CALL:
    case IR_LOOP:
    case IR_RESULT:
    case IR_RESTART:
    case IR_ASSERT:
        break;
    }
    return range_of_type(value->type);
}

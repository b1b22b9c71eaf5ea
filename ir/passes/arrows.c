// Removes `a -> b` where b can be made to equal a at the first step, by choosing the initial values
// that nothing else looks at. A first-step flag is dead once its last arrow has gone.
//
//     1 -> pre n + 1             n starts at 0
//     false -> x and not pre x   x starts true
//     x -> x + pre s             s starts at 0, or at -0.0
//     x -> min(x, pre m)         m starts at the largest integer
//
// The search is a backtracking one, with a small budget for each arrow. It leaves samples behind.
#include "ir/passes/passes.h"

#include "ir/fold.h"
#include "ir/passes/common/patterns.h"
#include "ir/ranges/range.h"

enum {
    BUDGET = 64
};

typedef struct {
    IrValue *reg;
    IrScalar initial;
} Choice;

typedef struct {
    bool *is_dont_care;
    const IrValue *flag;
    int budget;
    uint32_t choice_count;
    Choice choices[BUDGET];
} Search;

static IrScalar integer(int64_t number) {
    return (IrScalar){.integer = number};
}

static bool is_scalar(const IrType *type) {
    return is_discrete(type) || type->kind == IR_TYPE_FLOAT;
}

// Whether it is a register that holds its initial value whenever the flag is true.
static bool starts_with_flag(const Search *search, const IrValue *value) {
    return value->kind == IR_REGISTER && value->clock == search->flag->clock &&
           value->domain == search->flag->domain && value->operands[0]->kind == IR_CONSTANT;
}

// A register's initial value. If that is still to be chosen, it becomes `wanted`.
static IrScalar choose_initial(Search *search, IrValue *reg, IrScalar wanted) {
    for (uint32_t i = 0; i < search->choice_count; i++) {
        if (search->choices[i].reg == reg) {
            return search->choices[i].initial;
        }
    }
    if (!search->is_dont_care[reg->id]) {
        return reg->operands[0]->scalar;
    }
    search->choices[search->choice_count++] = (Choice){reg, wanted};
    return wanted;
}

// Its value at the first step, if that needs no input.
static bool evaluate(Search *search, IrValue *value, IrScalar *result) {
    if (search->budget-- <= 0 || !is_scalar(value->type)) {
        return false;
    }
    if (value->kind == IR_CONSTANT) {
        *result = value->scalar;
        return true;
    }
    if (starts_with_flag(search, value)) {
        *result = choose_initial(search, value, value->operands[0]->scalar);
        return true;
    }
    IrScalar left;
    if (value->kind == IR_SAMPLE) {
        return evaluate(search, value->operands[0], result);
    }
    if (value->kind == IR_SELECT) {
        return evaluate(search, value->operands[0], &left) &&
               evaluate(search, arm_for(value, (uint32_t)left.integer), result);
    }
    IrScalar right = {0};
    if (value->kind != IR_OPERATOR || !evaluate(search, value->operands[0], &left) ||
        (value->operand_count > 1 && !evaluate(search, value->operands[1], &right))) {
        return false;
    }
    *result = ir_fold_with(value, left, right);
    return true;
}

static bool make_constant(Search *search, IrValue *value, IrScalar goal);

static bool make_both(Search *search, IrValue *left, IrScalar left_goal, IrValue *right,
                      IrScalar right_goal) {
    uint32_t mark = search->choice_count;
    if (make_constant(search, left, left_goal) && make_constant(search, right, right_goal)) {
        return true;
    }
    search->choice_count = mark;
    return false;
}

// Evaluates one operand, and solves for the other, which is number `unknown`.
static bool solve_for(Search *search, const IrValue *value, uint32_t unknown, IrScalar goal) {
    const IrType *type = value->type;
    uint32_t mark = search->choice_count;
    IrScalar other;
    if (evaluate(search, value->operands[1 - unknown], &other)) {
        IrOperator op = value->op;
        IrScalar needed =
            ir_operator_apply(op == OP_ADD ? OP_SUBTRACT : op, type, type, goal, other);
        if (op == OP_SUBTRACT) {
            needed =
                ir_operator_apply(unknown == 0 ? OP_ADD : OP_SUBTRACT, type, type, other, goal);
        }
        IrScalar got =
            unknown == 0 ? ir_fold_with(value, needed, other) : ir_fold_with(value, other, needed);
        if (got.integer == goal.integer &&
            make_constant(search, value->operands[unknown], needed)) {
            return true;
        }
    }
    search->choice_count = mark;
    return false;
}

static bool make_operator(Search *search, const IrValue *value, IrScalar goal) {
    IrValue *left = value->operands[0];
    IrValue *right = ir_last_operand(value);
    switch (value->op) {
    case OP_NOT:
    case OP_NEGATE:
    case OP_BIT_NOT:
        return make_constant(search, left, ir_fold_with(value, goal, goal));
    case OP_AND:
    case OP_OR:
        if (goal.integer == (value->op == OP_OR)) {
            return make_constant(search, right, goal) || make_constant(search, left, goal);
        }
        return make_both(search, left, goal, right, goal);
    case OP_XOR:
    case OP_BIT_XOR:
    case OP_ADD:
    case OP_SUBTRACT:
        return solve_for(search, value, 0, goal) || solve_for(search, value, 1, goal);
    case OP_MODULO:
    case OP_EUCLID_MODULO:
        return right->kind == IR_CONSTANT &&
               ir_fold_with(value, goal, right->scalar).integer == goal.integer &&
               make_constant(search, left, goal);
    default:
        return false;
    }
}

static bool make_select(Search *search, IrValue *const *operands, IrScalar goal) {
    return make_both(search, operands[1], goal, operands[2], goal) ||
           make_both(search, operands[1], goal, operands[0], integer(true)) ||
           make_both(search, operands[2], goal, operands[0], integer(false));
}

// Makes the value `goal` at the first step. After a failure the choices are as they were.
static bool make_constant(Search *search, IrValue *value, IrScalar goal) {
    if (search->budget-- <= 0) {
        return false;
    }
    if (starts_with_flag(search, value)) {
        return choose_initial(search, value, goal).integer == goal.integer;
    }
    if ((value->kind == IR_SAMPLE && make_constant(search, value->operands[0], goal)) ||
        (value->kind == IR_OPERATOR && make_operator(search, value, goal)) ||
        (value->kind == IR_SELECT && make_select(search, value->operands, goal))) {
        return true;
    }
    uint32_t mark = search->choice_count;
    IrScalar got;
    if (evaluate(search, value, &got) && got.integer == goal.integer) {
        return true;
    }
    search->choice_count = mark;
    return false;
}

// For the minimum of `goal` and another integer, the other starts as the largest of its type; and
// conversely for the maximum.
static bool make_extreme(Search *search, const IrValue *select, const IrValue *goal) {
    const IrValue *test = select->operands[0];
    bool is_first = select->operands[1] == goal;
    IrValue *other = select->operands[is_first ? 2 : 1];
    if (!is_operator(test, OP_LESS) || goal->type->kind != IR_TYPE_INTEGER ||
        !range_is_tracked(goal->type) || select->operands[is_first ? 1 : 2] != goal) {
        return false;
    }
    bool is_left = test->operands[0] == goal;
    IrRange all = range_of_type(goal->type);
    return test->operands[is_left ? 0 : 1] == goal && test->operands[is_left ? 1 : 0] == other &&
           make_constant(search, other, integer(is_left == is_first ? all.high : all.low));
}

static bool make_equal(Search *search, IrValue *value, const IrValue *goal);

// Makes one value equal to `goal`, and another a constant.
static bool make_equal_with(Search *search, IrValue *value, const IrValue *goal, IrValue *other,
                            IrScalar constant) {
    uint32_t mark = search->choice_count;
    if (make_equal(search, value, goal) && make_constant(search, other, constant)) {
        return true;
    }
    search->choice_count = mark;
    return false;
}

// Makes the value equal to `goal` at the first step. `goal` need not be a constant.
static bool make_equal(Search *search, IrValue *value, const IrValue *goal) {
    if (value == goal) {
        return true;
    }
    if (goal->kind == IR_CONSTANT) {
        return is_scalar(goal->type) && make_constant(search, value, goal->scalar);
    }
    if (search->budget-- <= 0) {
        return false;
    }
    IrValue *const *operands = value->operands;
    IrScalar identity;
    if (value->kind == IR_OPERATOR &&
        (ir_operator_commutes(value->op) || value->op == OP_SUBTRACT) &&
        ir_find_identity(value->op, value->type, &identity)) {
        return make_equal_with(search, operands[0], goal, operands[1], identity) ||
               (value->op != OP_SUBTRACT &&
                make_equal_with(search, operands[1], goal, operands[0], identity));
    }
    return value->kind == IR_SELECT &&
           (make_extreme(search, value, goal) ||
            make_equal_with(search, operands[1], goal, operands[0], integer(true)) ||
            make_equal_with(search, operands[2], goal, operands[0], integer(false)));
}

static void remove_arrow(IrNode *node, Search *search, IrValue *arrow) {
    IrValue *later = arrow->operands[2];
    if (!make_equal(search, later, arrow->operands[1])) {
        return;
    }
    for (uint32_t i = 0; i < search->choice_count; i++) {
        IrValue *reg = search->choices[i].reg;
        reg->operands[0] =
            ir_constant(ir_place_of(node, reg), reg->type, search->choices[i].initial);
        search->is_dont_care[reg->id] = false;
    }
    ir_replace(node, arrow, later);
}

void remove_arrows(IrNode *node, const IrPipelineOptions *options) {
    (void)options;
    Arena *scratch = arena_create();
    Search search = {.is_dont_care = find_dont_care_initials(scratch, node)};
    FOR_EACH (value, node->values) {
        if (value->kind == IR_SELECT && is_arrow_flag(value->operands[0])) {
            search.flag = value->operands[0];
            search.budget = BUDGET;
            search.choice_count = 0;
            remove_arrow(node, &search, value);
        }
    }
    arena_destroy(scratch);
}

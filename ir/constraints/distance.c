// Branch distances, as in search-based testing. A bool's distance from a wanted truth is zero if it
// has it. Otherwise it is one, and for a comparison the square of the gap times a weight as well.
// What must all hold adds up, and of alternatives the nearest counts:
//
//     x < 3 and (p or q)      at x = 5, with p and q false:  (1 + 4 * weight) + min(1, 1)
#include "ir/constraints/constraints.h"

#include "ir/build.h"

enum {
    DEEPEST_FORMULA = 2000,  // below that, a bool is only right or wrong
    MOST_COMPARISONS = 2048, // whose sides one group shows
};

typedef struct {
    IrNode *node;
    Arena *arena;
    const IrType *real;
    IrValue *zero;
    IrValue *one;
    IrValue *weight;
    PointerMap distances[2]; // by the truth that is wanted
    PointerMap gaps;
    IrValues sides;
    unsigned depth;
} Measurer;

static IrValue *distance(Measurer *measurer, IrValue *value, bool wanted);

static IrValue *on_base_clock(const Measurer *measurer, IrValue *value) {
    IrPlace base = ir_base_place(measurer->node, value->span);
    return ir_lift(base, value, measurer->zero);
}

static IrValue *both(IrPlace place, IrValue *left, IrValue *right) {
    return ir_binary(place, OP_ADD, left, right);
}

static IrValue *either(IrPlace place, IrValue *left, IrValue *right) {
    return ir_select(place, ir_binary(place, OP_LESS, left, right), left, right);
}

// Zero if the value is as wanted, and else the cost.
static IrValue *unless_it_is(const Measurer *measurer, IrValue *value, bool wanted, IrValue *cost) {
    return ir_select(ir_place_of(measurer->node, value), value, wanted ? measurer->zero : cost,
                     wanted ? cost : measurer->zero);
}

// The distance of a comparison of numbers while it is wrong. It also records the two sides.
static IrValue *gap_of(Measurer *measurer, IrValue *comparison) {
    IrValue *gap = pointer_map_get(&measurer->gaps, comparison);
    if (gap) {
        return gap;
    }
    IrPlace place = ir_place_of(measurer->node, comparison);
    IrValue *sides[2];
    bool has_room = measurer->sides.count / 2 < MOST_COMPARISONS;
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        IrValue *side = comparison->operands[i];
        sides[i] = side->type == measurer->real
                       ? side
                       : ir_convert(place, OP_CONVERT, side, measurer->real);
        if (has_room) {
            PUSH(measurer->arena, measurer->sides, on_base_clock(measurer, sides[i]));
        }
    }
    IrValue *difference = ir_binary(place, OP_SUBTRACT, sides[0], sides[1]);
    IrValue *weighted = ir_binary(place, OP_MULTIPLY, measurer->weight, difference);
    gap = both(place, measurer->one, ir_binary(place, OP_MULTIPLY, weighted, difference));
    pointer_map_put(measurer->arena, &measurer->gaps, comparison, gap);
    return gap;
}

// The distance of two bools from both being as wanted.
static IrValue *of_pair(Measurer *measurer, IrPlace place, IrValue *first, bool first_wanted,
                        IrValue *second, bool second_wanted) {
    IrValue *of_first = distance(measurer, first, first_wanted);
    return both(place, of_first, distance(measurer, second, second_wanted));
}

// NULL if the operator gives no hint.
static IrValue *of_operator(Measurer *measurer, IrValue *value, bool wanted) {
    IrPlace place = ir_place_of(measurer->node, value);
    IrValue *left = value->operands[0];
    if (value->op == OP_NOT) {
        return distance(measurer, left, !wanted);
    }
    if (value->operand_count != 2) {
        return NULL;
    }
    IrValue *right = value->operands[1];
    if (left->type->kind == IR_TYPE_INTEGER || left->type->kind == IR_TYPE_FLOAT) {
        return unless_it_is(measurer, value, wanted, gap_of(measurer, value));
    }
    if (value->op == OP_AND || value->op == OP_OR) {
        IrValue *of_left = distance(measurer, left, wanted);
        IrValue *of_right = distance(measurer, right, wanted);
        bool needs_both = (value->op == OP_AND) == wanted;
        return needs_both ? both(place, of_left, of_right) : either(place, of_left, of_right);
    }
    if (left->type->kind == IR_TYPE_BOOL &&
        (value->op == OP_XOR || value->op == OP_EQUAL || value->op == OP_NOT_EQUAL)) {
        bool are_equal = (value->op == OP_EQUAL) == wanted;
        IrValue *if_true = of_pair(measurer, place, left, true, right, are_equal);
        return either(place, if_true, of_pair(measurer, place, left, false, right, !are_equal));
    }
    return NULL;
}

static IrValue *of_select(Measurer *measurer, IrValue *select, bool wanted) {
    IrPlace place = ir_place_of(measurer->node, select);
    IrValue *const *operands = select->operands;
    IrValue *if_true = of_pair(measurer, place, operands[0], true, operands[1], wanted);
    return either(place, if_true,
                  of_pair(measurer, place, operands[0], false, operands[2], wanted));
}

static IrValue *of_merge(Measurer *measurer, IrValue *merge, bool wanted) {
    IrValue **arms = NEW_ARRAY(measurer->arena, IrValue *, merge->operand_count);
    FOR_EACH (arm, ir_arms(merge)) {
        arms[arm_index] = distance(measurer, arm, wanted);
    }
    return ir_merge(ir_place_of(measurer->node, merge), merge->operands[0], arms);
}

// NULL if the value is not made of others that could be measured.
static IrValue *of_formula(Measurer *measurer, IrValue *value, bool wanted) {
    if (value->kind == IR_SAMPLE) {
        return distance(measurer, value->operands[0], wanted);
    }
    if (value->kind == IR_OPERATOR) {
        return of_operator(measurer, value, wanted);
    }
    if (value->kind == IR_SELECT) {
        return of_select(measurer, value, wanted);
    }
    return value->kind == IR_MERGE ? of_merge(measurer, value, wanted) : NULL;
}

static IrValue *distance(Measurer *measurer, IrValue *value, bool wanted) {
    IrValue *result = pointer_map_get(&measurer->distances[wanted], value);
    if (!result && measurer->depth < DEEPEST_FORMULA) {
        measurer->depth++;
        result = of_formula(measurer, value, wanted);
        measurer->depth--;
    }
    if (!result) {
        result = unless_it_is(measurer, value, wanted, measurer->one);
    }
    pointer_map_put(measurer->arena, &measurer->distances[wanted], value, result);
    return result;
}

static IrValue *of_group(Measurer *measurer, IrConditions conditions) {
    IrPlace base = ir_base_place(measurer->node, measurer->node->span);
    IrValue *total = measurer->zero;
    FOR_EACH (condition, conditions) {
        IrValue *own = distance(measurer, condition.value, condition.wanted);
        own = ir_sample(ir_place_of(measurer->node, condition.assertion), own);
        total = both(base, total, on_base_clock(measurer, own));
    }
    return total;
}

const size_t *ir_add_distances(IrNode *node, IrGroups groups) {
    IrProgram *program = node->program;
    IrPlace base = ir_base_place(node, node->span);
    Measurer measurer = {
        .node = node, .arena = program->arena, .real = ir_type_float(&program->types, 64)};
    measurer.zero = ir_constant(base, measurer.real, (IrScalar){.real = 0});
    measurer.one = ir_constant(base, measurer.real, (IrScalar){.real = 1});
    measurer.weight = ir_add_input(node, "weight?", measurer.real, node->span);

    size_t *starts = NEW_ARRAY(program->arena, size_t, groups.all.count + 1);
    IrValues cells = {0};
    FOR_EACH (conditions, groups.all) {
        measurer.sides.count = 0;
        IrValue *total = of_group(&measurer, conditions);
        PUSH(program->arena, cells, total);
        PUSH_ALL(program->arena, cells, measurer.sides);
        starts[conditions_index + 1] = cells.count;
    }
    PUSH(program->arena, cells, measurer.zero); // an array cannot be empty
    const IrType *type = ir_type_array(&program->types, measurer.real, (uint32_t)cells.count);
    ir_add_output(node, "distance?", ir_build(base, type, cells.items), node->span);
    return starts;
}

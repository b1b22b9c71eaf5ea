// Cuts each assertion into its conjuncts, with a worklist. `not (a or b)` gives a and b, each
// wanted false.
#include "ir/constraints/constraints.h"

#include "ir/passes/common/patterns.h"

// Operands may be shared, so each is visited only once for each truth that is wanted of it.
static void cut(Arena *arena, IrValue *assertion, IrConditions *conditions) {
    PointerMap visited[2] = {0};
    IrConditions pending =
        VECTOR_OF(arena, IrConditions, {assertion, assertion->operands[0], true});
    FOR_EACH (part, pending) {
        IrValue *value = part.value;
        if (pointer_map_get(&visited[part.wanted], value)) {
            continue;
        }
        pointer_map_put(arena, &visited[part.wanted], value, value);
        bool is_negation = is_operator(value, OP_NOT);
        if (!is_negation && value->kind != IR_SAMPLE &&
            !is_operator(value, part.wanted ? OP_AND : OP_OR)) {
            PUSH(arena, *conditions, part);
            continue;
        }
        FOR_EACH (operand, ir_operands(value)) {
            PUSH(arena, pending, (IrCondition){assertion, operand, part.wanted != is_negation});
        }
    }
}

IrConditions ir_conditions(const IrNode *node) {
    IrConditions conditions = {0};
    FOR_EACH (value, node->values) {
        if (value->kind == IR_ASSERT) {
            cut(node->program->arena, value, &conditions);
        }
    }
    return conditions;
}

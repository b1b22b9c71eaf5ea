// The table of kinds, and the questions about one value that it answers.
#include "ir/ir.h"

// clang-format off
const IrKindInfo ir_kinds[IR_KIND_COUNT] = {
    [IR_CONSTANT]  = {"constant",  0,           {0},
                      IR_IS_PURE | IR_IS_LITERAL | IR_USES_SCALAR},
    [IR_NIL]       = {"nil",       0,           {0},
                      IR_IS_PURE | IR_IS_LITERAL},
    [IR_UNDEFINED] = {"undefined", 0,           {0},
                      IR_IS_PURE | IR_IS_LITERAL},
    [IR_INPUT]     = {"input",     0,           {0},
                      IR_IS_PURE | IR_IS_STORED | IR_USES_INDEX},
    [IR_SAMPLE]    = {"sample",    1,           {IR_OPERAND_SAME},
                      IR_IS_PURE | IR_IS_POINTWISE | IR_MOVES_PARTS},
    [IR_OPERATOR]  = {"operator",  IR_VARIADIC, {IR_OPERAND_OTHER},
                      IR_IS_PURE | IR_IS_POINTWISE | IR_IS_INSTRUCTION | IR_USES_OP |
                      IR_USES_IN_RANGE},
    [IR_SELECT]    = {"select",    3,           {IR_OPERAND_CONDITION, IR_OPERAND_SAME,
                                                 IR_OPERAND_SAME},
                      IR_IS_PURE | IR_IS_POINTWISE | IR_IS_CHOICE | IR_IS_INSTRUCTION |
                      IR_MOVES_PARTS},
    [IR_MERGE]     = {"merge",     IR_VARIADIC, {IR_OPERAND_SELECTOR, IR_OPERAND_ARM},
                      IR_IS_PURE | IR_IS_POINTWISE | IR_IS_CHOICE | IR_MOVES_PARTS},
    [IR_SEQUENCE]  = {"sequence",  2,           {IR_OPERAND_AWAITED, IR_OPERAND_SAME},
                      IR_IS_PURE | IR_MOVES_PARTS},
    [IR_BUILD]     = {"build",     IR_VARIADIC, {IR_OPERAND_OTHER},
                      IR_IS_PURE | IR_IS_CONSTRUCTOR | IR_MOVES_PARTS | IR_USES_CELL_DIMENSIONS},
    [IR_REPEAT]    = {"repeat",    1,           {IR_OPERAND_OTHER},
                      IR_IS_PURE | IR_IS_CONSTRUCTOR | IR_MOVES_PARTS},
    [IR_EXTRACT]   = {"extract",   1,           {IR_OPERAND_OTHER},
                      IR_IS_PURE | IR_IS_VIEW | IR_READS_PART | IR_USES_INDEX},
    [IR_INSERT]    = {"insert",    2,           {IR_OPERAND_SAME, IR_OPERAND_OTHER},
                      IR_IS_PURE | IR_WRITES_PART | IR_MOVES_PARTS | IR_USES_INDEX},
    [IR_INDEX]     = {"index",     2,           {IR_OPERAND_OTHER, IR_OPERAND_POSITION},
                      IR_IS_PURE | IR_IS_VIEW | IR_READS_PART | IR_IS_DYNAMIC | IR_USES_IN_RANGE},
    [IR_UPDATE]    = {"update",    3,           {IR_OPERAND_SAME, IR_OPERAND_POSITION,
                                                 IR_OPERAND_OTHER},
                      IR_IS_PURE | IR_WRITES_PART | IR_IS_DYNAMIC | IR_MOVES_PARTS |
                      IR_USES_IN_RANGE},
    [IR_SLICE]     = {"slice",     1,           {IR_OPERAND_OTHER},
                      IR_IS_PURE | IR_IS_VIEW | IR_MOVES_PARTS | IR_USES_INDEX | IR_USES_STRIDE},
    [IR_CONCAT]    = {"concat",    IR_VARIADIC, {IR_OPERAND_OTHER},
                      IR_IS_PURE | IR_MOVES_PARTS},
    [IR_REGISTER]  = {"register",  2,           {IR_OPERAND_SAME, IR_OPERAND_NEXT},
                      IR_IS_STATEFUL | IR_IS_STORED | IR_HOLDS_STATE | IR_USES_DOMAIN},
    [IR_CALL]      = {"call",      IR_VARIADIC, {IR_OPERAND_OTHER},
                      IR_IS_CALL | IR_HOLDS_STATE | IR_USES_DOMAIN},
    [IR_LOOP]      = {"loop",      IR_VARIADIC, {IR_OPERAND_OTHER},
                      IR_IS_CALL | IR_HOLDS_STATE | IR_USES_DOMAIN | IR_USES_ITERATIONS},
    [IR_RESULT]    = {"result",    1,           {IR_OPERAND_CALL},
                      IR_IS_PURE | IR_USES_INDEX},
    [IR_RESTART]   = {"restart",   0,           {0},
                      IR_USES_DOMAIN | IR_USES_DEFERRED},
    [IR_ASSERT]    = {"assert",    1,           {IR_OPERAND_CONDITION},
                      IR_IS_EFFECT | IR_USES_INDEX},
};
// clang-format on

IrOperandRole ir_operand_role(const IrValue *value, uint32_t index) {
    const IrKindInfo *info = &ir_kinds[value->kind];
    return info->roles[info->operand_count == IR_VARIADIC && index > 0 ? 1 : index];
}

uint32_t ir_instant_operand_count(const IrValue *value) {
    return ir_kinds[value->kind].roles[1] == IR_OPERAND_NEXT ? 1 : value->operand_count;
}

bool ir_has_state(const IrValue *value) {
    return ir_is_call(value) ? value->callee->has_state : ir_has_trait(value, IR_IS_STATEFUL);
}

bool ir_has_effects(const IrValue *value) {
    return ir_is_call(value) ? value->callee->has_effects : ir_has_trait(value, IR_IS_EFFECT);
}

bool ir_is_pure(const IrValue *value) {
    if (ir_is_call(value)) {
        return !value->callee->has_state && !value->callee->has_effects;
    }
    return ir_has_trait(value, IR_IS_PURE);
}

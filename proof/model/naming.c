#include "proof/model/naming.h"

#include "support/text.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

const char *value_text(Arena *arena, const IrValue *value) {
    while (!value->name && value->kind == IR_SAMPLE) {
        value = value->operands[0];
    }
    if (value->name) {
        return value->name;
    }
    return value->span.source ? text_format(arena, "(%s)", span_excerpt(arena, value->span)) : "_";
}

bool spells_comparison(Span span) {
    for (uint32_t at = span.start; at < span.end; at++) {
        if (strchr("=<>", span.source->text[at])) {
            return true;
        }
    }
    return false;
}

static const char *operand_text(Arena *arena, const ProofTerm *operand, const char *otherwise) {
    const IrType *type = operand->type;
    int64_t integer = operand->scalar.integer;
    if (operand->kind != PROOF_CONSTANT) {
        return operand->kind == PROOF_INPUT ? operand->name : otherwise;
    }
    if (type->flavour == IR_FLAVOUR_CHAR && isprint((int)integer)) {
        return text_format(arena, "'%c'", (int)integer);
    }
    if (type->kind == IR_TYPE_INTEGER) {
        return type->is_signed ? text_format(arena, "%" PRId64, integer)
                               : text_format(arena, "%" PRIu64, (uint64_t)integer);
    }
    return type->kind == IR_TYPE_FLOAT ? text_format(arena, "%g", operand->scalar.real) : otherwise;
}

ProofTerm *name_comparison(Arena *arena, ProofTerm *comparison, const char *left,
                           const char *right) {
    if (comparison->kind == PROOF_OPERATOR && !comparison->name) {
        comparison->name =
            text_format(arena, "%s %s %s", operand_text(arena, comparison->operands[0], left),
                        comparison->op == OP_EQUAL ? "=" : ">=",
                        operand_text(arena, comparison->operands[1], right));
    }
    return comparison;
}

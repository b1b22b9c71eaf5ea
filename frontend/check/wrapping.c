// Warns of each constant expression that wraps. The walk evaluates constants bottom-up, so that it
// can skip what a constant condition rules out, as in `if n > 0 then n - 1 else 0`.
#include "frontend/check/checker.h"

#include <inttypes.h>

static void report_wrap(Checker *checker, const Term *term, StaticValue result) {
    Arena *arena = checker->arena;
    const char *value = result.type->is_signed
                            ? text_format(arena, "%" PRId64, result.scalar.integer)
                            : text_format(arena, "%" PRIu64, (uint64_t)result.scalar.integer);
    Diagnostic *doubt = report_doubt(checker->diagnostics, DIAGNOSTIC_TYPE, term->span,
                                     "`%s` does not fit in the type %s, and wraps to %s",
                                     span_excerpt(arena, term->span),
                                     checker_type_text(checker, term->type), value);
    diagnostic_note(doubt, NO_SPAN,
                    "work it out in a wider type; if the wrap is meant, convert the result back");
}

static StaticValue visit_operation(Checker *checker, const Term *term) {
    StaticValue left = check_wrapping(checker, term_operand(term, 0));
    if (evaluate_short_circuits(term, left)) {
        return left;
    }
    StaticValue right =
        term->operands.count == 2 ? check_wrapping(checker, term_operand(term, 1)) : left;
    StaticValue result = evaluate_operation(term, left, right);
    if (term->kind == TERM_OPERATOR && result.kind == STATIC_INTEGER &&
        ir_operator_wraps(term->op, result.type, left.scalar, right.scalar)) {
        report_wrap(checker, term, result);
        return (StaticValue){.kind = STATIC_UNKNOWN}; // so that no term around it is reported too
    }
    return result;
}

StaticValue check_wrapping(Checker *checker, const Term *term) {
    if (term->kind == TERM_OPERATOR || term->kind == TERM_CONVERT) {
        return visit_operation(checker, term);
    }
    if (term->kind == TERM_LET) {
        Contents contents = {0};
        contents_add_block(checker->arena, &contents, term->block);
        FOR_EACH (inner, contents.terms) {
            check_wrapping(checker, inner);
        }
    }
    // An `if` with a known condition returns from inside the loop; any other has no known value.
    bool is_constant = evaluate_knows(term->kind) && term->kind != TERM_IF;
    FOR_EACH (part, term->operands) {
        StaticValue value = check_wrapping(checker, part);
        if (term->kind == TERM_IF && part_index == 0 && value.kind == STATIC_BOOL) {
            return check_wrapping(checker, term_operand(term, value.scalar.integer != 0 ? 1 : 2));
        }
        is_constant &= value.kind != STATIC_UNKNOWN;
    }
    return is_constant ? evaluate_static(checker->arena, term)
                       : (StaticValue){.kind = STATIC_UNKNOWN};
}

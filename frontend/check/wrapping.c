// Warns of each constant expression that wraps. The walk works out constants on its way up, so that
// it can pass over what a constant condition rules out, as in `if n > 0 then n - 1 else 0`.
#include "frontend/check/checker.h"
#include "frontend/tree/evaluate.h"

#include <inttypes.h>

static void visit_block(Checker *checker, const Block *block);
static StaticValue visit(Checker *checker, const Term *term);

static void report_wrap(Checker *checker, const Term *term, StaticValue result) {
    Arena *arena = checker->arena;
    TypePrinter printer = {.arena = arena, .options = checker->options};
    const char *value = result.type->is_signed
                            ? text_format(arena, "%" PRId64, result.scalar.integer)
                            : text_format(arena, "%" PRIu64, (uint64_t)result.scalar.integer);
    Diagnostic *doubt =
        report_doubt(checker->diagnostics, DIAGNOSTIC_TYPE, term->span,
                     "`%s` does not fit in the type %s, and wraps to %s",
                     span_excerpt(arena, term->span), type_text(&printer, term->type), value);
    diagnostic_note(doubt, NO_SPAN,
                    "work it out in a wider type; if the wrap is meant, convert the result back");
}

static StaticValue visit_operation(Checker *checker, const Term *term) {
    StaticValue left = visit(checker, operand(term, 0));
    if (is_logical(term) && left.kind == STATIC_BOOL &&
        left.scalar.integer == (term->op == OP_OR)) {
        return left;
    }
    StaticValue right = term->operands.count == 2 ? visit(checker, operand(term, 1)) : left;
    StaticValue result = evaluate_operation(term, left, right);
    if (term->kind == TERM_OPERATOR && result.kind == STATIC_INTEGER &&
        operator_wraps(term->op, result.type, left.scalar, right.scalar)) {
        report_wrap(checker, term, result);
        return (StaticValue){.kind = STATIC_UNKNOWN}; // so that what holds it is not blamed too
    }
    return result;
}

static StaticValue visit(Checker *checker, const Term *term) {
    if (term->kind == TERM_OPERATOR || term->kind == TERM_CONVERT) {
        return visit_operation(checker, term);
    }
    if (term->kind == TERM_LET) {
        visit_block(checker, term->block);
    }
    bool is_constant = is_evaluable(term->kind) && term->kind != TERM_IF;
    FOR_EACH (part, term->operands) {
        StaticValue value = visit(checker, part);
        if (term->kind == TERM_IF && part_index == 0 && value.kind == STATIC_BOOL) {
            return visit(checker, operand(term, value.scalar.integer != 0 ? 1 : 2));
        }
        is_constant &= value.kind != STATIC_UNKNOWN;
    }
    return is_constant ? evaluate_static(checker->arena, term)
                       : (StaticValue){.kind = STATIC_UNKNOWN};
}

static void visit_guard(Checker *checker, Guard guard) {
    FOR_EACH (condition, guard) {
        visit(checker, condition.term);
    }
}

static void visit_transitions(Checker *checker, Transitions transitions) {
    FOR_EACH (transition, transitions) {
        visit_guard(checker, transition.guard);
        if (transition.argument != NULL) {
            visit(checker, transition.argument);
        }
    }
}

static void visit_block(Checker *checker, const Block *block) {
    if (block == NULL) {
        return;
    }
    FOR_EACH (equation, block->equations) {
        if (equation->is_faulty) {
            continue;
        }
        if (equation->term != NULL) {
            visit(checker, equation->term);
        }
        visit_block(checker, equation->body);
        visit_transitions(checker, equation->initially);
        FOR_EACH (branch, equation->branches) {
            visit_guard(checker, branch->guard);
            visit_block(checker, branch->body);
            visit_block(checker, branch->strong_body);
            visit_transitions(checker, branch->strong);
            visit_transitions(checker, branch->weak);
        }
    }
}

void check_wrapping(Checker *checker, const Term *term) {
    visit(checker, term);
}

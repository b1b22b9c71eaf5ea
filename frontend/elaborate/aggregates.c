// Arrays and records: building them, and taking them apart. Sizes and the bounds of slices are
// evaluated here, and a constant index becomes a fixed cell.
#include "frontend/elaborate/resolver.h"

#include <inttypes.h>

static bool is_position(Resolver *resolver, int64_t position, Span span) {
    if (position >= 0 && position < LIMIT_SCALARS_IN_TYPE) {
        return true;
    }
    report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, span,
                 "no array has a cell number %" PRId64 "; cells count from 0", position);
    return false;
}

static bool resolve_position(Resolver *resolver, const Expr *expr, int64_t *position) {
    return resolve_integer(resolver, expr, "the bound of a slice", 0, position) &&
           is_position(resolver, *position, expr->span);
}

// Without a `step`, t[3..1] runs backwards. The last bound need not be hit: t[0..5 step 2] is cells
// 0, 2 and 4.
bool resolve_slice(Resolver *resolver, const Expr *expr, Term *slice) {
    int64_t first = 0;
    int64_t last = 0;
    if (!resolve_position(resolver, expr_operand(expr, 1), &first) ||
        !resolve_position(resolver, expr_operand(expr, 2), &last)) {
        return false;
    }
    int64_t stride = first <= last ? 1 : -1;
    if (expr->operands.count == 4 && !resolve_integer(resolver, LAST(expr->operands),
                                                      "the step of a slice", INT64_MIN, &stride)) {
        return false;
    }
    if (stride == 0 || (first < last && stride < 0) || (first > last && stride > 0)) {
        report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, LAST(expr->operands)->span,
                     "steps of %" PRId64 " do not lead from %" PRId64 " to %" PRId64, stride, first,
                     last);
        return false;
    }
    slice->first = (uint32_t)first;
    slice->length = (uint32_t)((last - first) / stride + 1);
    slice->stride = slice->length == 1 ? 1 : (int32_t)stride;
    return true;
}

// A constant index gives a TERM_CELL, which is checked against the array's length, and which
// causality can tell from the other cells. Any other gives a TERM_INDEX.
static Term *resolve_index(Resolver *resolver, const Expr *expr, Term *array) {
    Term *index = resolve_expr(resolver, expr_operand(expr, 1));
    StaticResult result = constant_evaluate(resolver, index);
    StaticValue value = result.own;
    // A constant index that has wrapped stays dynamic, so that it is clamped as at run time.
    if (value.kind != STATIC_INTEGER || value.scalar.integer != result.wide.scalar.integer) {
        return term_binary(resolver->arena, TERM_INDEX, expr->span, array, index);
    }
    if (!is_position(resolver, value.scalar.integer, index->span)) {
        return resolve_failed(resolver, expr->span);
    }
    return term_of_cell(resolver->arena, array, (uint32_t)value.scalar.integer, expr->span);
}

// Where the name of a field tells its record, it is looked up here. Otherwise, and for a field of a
// module that is not open, type inference finds it from the record.
static Term *field_term(Resolver *resolver, TermKind kind, Term *record, Name name, Span span) {
    Term *term = term_unary(resolver->arena, kind, span, record);
    term->field.name = name;
    if (resolver->scope->language->finds_record_by_field &&
        (name.module != NULL || scope_find(resolver, SPACE_FIELD, name) != NULL)) {
        term->field.member =
            symbol_member(resolver, scope_require(resolver, SPACE_FIELD, name, "field"));
        term->kind = term->field.member == NULL ? TERM_ERROR : kind;
    }
    return term;
}

static Term *revise(Resolver *resolver, Term *record, Name field, const Expr *value, Span span) {
    Term *term = field_term(resolver, TERM_REVISE, record, field, span);
    PUSH(resolver->arena, term->operands, resolve_expr(resolver, value));
    return term;
}

static Term *resolve_update(Resolver *resolver, const Expr *expr, Term *array) {
    const Expr *index = expr_operand(expr, 1);
    // Kind 2 writes p[x := 1] for a field as well.
    if (index->kind == EXPR_NAME && scope_find(resolver, SPACE_VALUE, index->name) == NULL &&
        scope_find(resolver, SPACE_FIELD, index->name) != NULL) {
        return revise(resolver, array, index->name, LAST(expr->operands), expr->span);
    }
    Term *update =
        term_binary(resolver->arena, TERM_UPDATE, expr->span, array, resolve_expr(resolver, index));
    PUSH(resolver->arena, update->operands, resolve_expr(resolver, LAST(expr->operands)));
    return update;
}

// The record type that is named before the braces, or else the one that the first field belongs to.
// NULL after a mistake.
static TypeDeclaration *record_being_built(Resolver *resolver, const Expr *expr) {
    if (expr->name.text == NULL && expr->operands.count > 0) {
        Name first = expr_operand(expr, 0)->name;
        const Member *field =
            symbol_member(resolver, scope_require(resolver, SPACE_FIELD, first, "field"));
        return field == NULL ? NULL : field->owner;
    }
    Type *type = resolver->checker->bool_type;
    if (expr->name.text != NULL) {
        TypeSyntax name = {.kind = TYPE_SYNTAX_NAME, .name = expr->name};
        type = resolve_type(resolver, &name);
    }
    if (!type_is_record(type) && !type_is(type, TYPE_ERROR)) {
        report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, expr->span,
                     "these braces build a record, but do not name a record type");
    }
    return type_is_record(type) ? type_head(type)->declaration : NULL;
}

static Term *default_field(Resolver *resolver, const Member *field, Span span) {
    if (field->initial == NULL) {
        report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, span, "this `%s` lacks its field `%s`",
                     field->owner->name, field->name);
        return resolve_failed(resolver, span);
    }
    return term_of_global(resolver->arena, field->initial, span);
}

// Puts the fields in the order of their declaration, with defaults for those that are left out.
static Term *resolve_record(Resolver *resolver, const Expr *expr) {
    TypeDeclaration *record = record_being_built(resolver, expr);
    if (record == NULL) {
        return resolve_failed(resolver, expr->span);
    }
    Term **given = NEW_ARRAY(resolver->arena, Term *, record->members.count);
    FOR_EACH (labelled, expr->operands) {
        const Member *field = check_field(resolver->checker, record, labelled->name);
        if (field == NULL) {
            return resolve_failed(resolver, expr->span);
        }
        if (given[field->index] != NULL) {
            report_error(resolver->diagnostics, DIAGNOSTIC_NAME, labelled->name.span,
                         "the field `%s` is given twice", field->name);
        }
        given[field->index] = resolve_expr(resolver, expr_operand(labelled, 0));
    }
    Term *term = term_create(resolver->arena, TERM_RECORD, expr->span);
    term->record = record;
    FOR_EACH (field, record->members) {
        PUSH(resolver->arena, term->operands,
             given[field_index] != NULL ? given[field_index]
                                        : default_field(resolver, field, expr->span));
    }
    return term;
}

Term *resolve_aggregate(Resolver *resolver, const Expr *expr) {
    if (expr->kind == EXPR_RECORD) {
        return resolve_record(resolver, expr);
    }
    if (expr->kind == EXPR_ARRAY) {
        Terms cells = resolve_exprs(resolver, expr->operands);
        return term_spelt(resolver->arena, TERM_ARRAY, NULL, cells, expr->span);
    }
    Term *term = resolve_expr(resolver, expr_operand(expr, 0));
    switch (expr->kind) {
    case EXPR_INDEX:
        return resolve_index(resolver, expr, term);
    case EXPR_UPDATE:
        return resolve_update(resolver, expr, term);
    case EXPR_FIELD:
        return field_term(resolver, TERM_FIELD, term, expr->name, expr->span);
    case EXPR_REVISE:
        // {r with a = x; b = y} becomes {{r with a = x} with b = y}.
        for (size_t i = 1; i < expr->operands.count; i++) {
            const Expr *field = expr_operand(expr, i);
            term = revise(resolver, term, field->name, expr_operand(field, 0), expr->span);
        }
        return term;
    case EXPR_SLICE:
        term = term_unary(resolver->arena, TERM_SLICE, expr->span, term);
        return resolve_slice(resolver, expr, term) ? term : resolve_failed(resolver, expr->span);
    default:
        // x^n, which is parsed as an operator.
        term = term_unary(resolver->arena, TERM_REPEAT, expr->span, term);
        return resolve_length(resolver, LAST(expr->operands), &term->length)
                   ? term
                   : resolve_failed(resolver, expr->span);
    }
}

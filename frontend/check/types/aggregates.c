// The types of arrays, rows, records and variants. Lengths are static and part of the type, so they
// are computed, not inferred.
#include "frontend/check/types/typer.h"

// The type of cell number `index` of an array or a row. NULL for any other type, and for no hint.
static Type *hint_for_part(Type *hint, size_t index) {
    if (hint != NULL && type_is(hint, TYPE_ARRAY)) {
        return type_part(hint, 0);
    }
    bool is_row = hint != NULL && type_is(hint, TYPE_ROW) && index < type_head(hint)->parts.count;
    return is_row ? type_part(hint, index) : NULL;
}

static Type *infer_cell_value(Typer *typer, Term *cell, Type *hint) {
    Type *type = infer_term(typer, cell, hint);
    return type_is(type, TYPE_TUPLE) ? typer_reject(typer, cell, "a cell holds one value") : type;
}

Type *typer_array(Typer *typer, const Term *term, Type *element, uint64_t length) {
    if (length * type_scalar_count(element) <= LIMIT_SCALARS_IN_TYPE) {
        return type_array(typer->arena, element, (uint32_t)length);
    }
    report_error(typer->checker->diagnostics, DIAGNOSTIC_LIMIT, term->span,
                 "this array holds more than %d values", LIMIT_SCALARS_IN_TYPE);
    return typer->checker->error_type;
}

// [a, b] is what the hint says, and without one it is an array unless its cells' types differ.
static Type *infer_brackets(Typer *typer, Term *term, Type *hint) {
    Types parts = {0};
    bool is_uniform = true;
    FOR_EACH (cell, term->operands) {
        PUSH(typer->arena, parts, infer_cell_value(typer, cell, hint_for_part(hint, cell_index)));
        is_uniform &= check_can_unify(AT(parts, 0), LAST(parts));
    }
    bool is_row = hint != NULL && (type_is(hint, TYPE_ROW) || type_is(hint, TYPE_ARRAY))
                      ? type_is(hint, TYPE_ROW)
                      : !is_uniform;
    if (is_row) {
        return type_with_parts(typer->arena, TYPE_ROW, parts);
    }
    FOR_EACH (cell, term->operands) {
        EXPECT_TYPE(typer, cell, AT(parts, 0), "the first cell has type");
    }
    return typer_array(typer, term, AT(parts, 0), parts.count);
}

// Types the term and returns its type, or NULL after reporting that it is no array.
static Type *require_array(Typer *typer, Term *term, Type *hint, bool may_be_row) {
    Type *type = type_head(infer_term(typer, term, hint));
    if (type->kind == TYPE_ARRAY || (may_be_row && type->kind == TYPE_ROW)) {
        return type;
    }
    typer_reject(typer, term, "an array is needed here");
    return NULL;
}

// The hint serves only for its cells' type, so the whole's is passed to each part.
static Type *infer_concatenation(Typer *typer, Term *term, Type *hint) {
    Type *element = typer_fresh(typer, TAKES_STREAM);
    uint64_t length = 0;
    FOR_EACH (part, term->operands) {
        Type *array = require_array(typer, part, hint, false);
        if (array == NULL ||
            !EXPECT_TYPE(typer, part, type_array(typer->arena, element, array->length),
                         "to be joined to the cells before it, it needs type")) {
            return typer->checker->error_type;
        }
        length += array->length;
    }
    return typer_array(typer, term, element, length);
}

// t[2] or t[1..3], whose positions are known and so are checked here. A slice of a row is a row.
static Type *infer_static_part(Typer *typer, Term *term) {
    Type *whole = require_array(typer, term_operand(term, 0), NULL, true);
    if (whole == NULL) {
        return typer->checker->error_type;
    }
    uint32_t length = whole->kind == TYPE_ARRAY ? whole->length : (uint32_t)whole->parts.count;
    int64_t last = term->kind == TERM_CELL
                       ? term->first
                       : term->first + (int64_t)term->stride * (term->length - 1);
    if (term->first >= length || last >= length) {
        return typer_fail(typer, term->span, "this is outside `%s`, whose cells go from 0 to %u",
                          span_excerpt(typer->arena, term_operand(term, 0)->span), length - 1);
    }
    if (term->kind == TERM_CELL) {
        return hint_for_part(whole, term->first);
    }
    if (whole->kind == TYPE_ARRAY) {
        return type_array(typer->arena, type_part(whole, 0), term->length);
    }
    Types parts = {0};
    for (uint32_t i = 0; i < term->length; i++) {
        PUSH(typer->arena, parts,
             type_part(whole, (size_t)(term->first + (int64_t)term->stride * i)));
    }
    return type_with_parts(typer->arena, TYPE_ROW, parts);
}

// t[i] or t[i := x], where i is known only at run time. Rows are refused: their cells' types
// differ.
static Type *infer_indexed(Typer *typer, Term *term, Type *hint) {
    Type *array =
        require_array(typer, term_operand(term, 0), term->kind == TERM_UPDATE ? hint : NULL, false);
    if (array == NULL) {
        return typer->checker->error_type;
    }
    if (!typer_constrain(infer_term(typer, term_operand(term, 1), NULL), TAKES_INTEGER)) {
        typer_reject(typer, term_operand(term, 1), "an index must be an integer");
    }
    if (term->kind == TERM_INDEX) {
        return type_part(array, 0);
    }
    infer_term(typer, term_operand(term, 2), type_part(array, 0));
    EXPECT_TYPE(typer, term_operand(term, 2), type_part(array, 0),
                "the cells of the array have type");
    return array;
}

static void infer_member_value(Typer *typer, Term *value, const Member *member, Type *owner) {
    Type *wanted = member_type(typer->arena, member, owner);
    infer_term(typer, value, wanted);
    EXPECT_TYPE(typer, value, wanted, "`%s` holds a value of type", member->name);
}

// r.x, or r with a new x. If elaboration found the field by its name, the field gives the record
// its type. Otherwise the record's type must be known by now, and the field is looked up in it.
static Type *infer_field(Typer *typer, Term *term) {
    Term *record = term_operand(term, 0);
    Type *type = infer_term(typer, record, NULL);
    FieldUse *field = &term->field;
    if (field->member != NULL) {
        EXPECT_TYPE(typer, record, typer_fresh_named(typer, field->member->owner),
                    "`%s` is a field of", field->name.text);
    } else if (type_is_record(type)) {
        field->member = check_field(typer->checker, type_head(type)->declaration, field->name);
    } else if (type_is(type, TYPE_VARIABLE) && typer->language->finds_record_by_field) {
        report_error(typer->checker->diagnostics, DIAGNOSTIC_NAME, field->name.span,
                     "there is no field called `%s`", field->name.text);
    } else {
        typer_reject(typer, record, "only a record has fields");
    }
    if (field->member == NULL || !type_is_record(type) ||
        type_head(type)->declaration != field->member->owner) {
        return typer->checker->error_type;
    }
    if (term->kind == TERM_FIELD) {
        return member_type(typer->arena, field->member, type);
    }
    infer_member_value(typer, term_operand(term, 1), field->member, type);
    return type;
}

// A record from all its fields, or a constructor with its argument.
static Type *infer_construction(Typer *typer, Term *term) {
    bool is_record = term->kind == TERM_RECORD;
    Type *type = typer_fresh_named(typer, is_record ? term->record : term->constructor->owner);
    if (!is_record && (term->constructor->type == NULL) != (term->operands.count == 0)) {
        return typer_fail(typer, term->span, "`%s` %s", term->constructor->name,
                          term->operands.count == 0 ? "needs an argument" : "takes no argument");
    }
    FOR_EACH (value, term->operands) {
        infer_member_value(typer, value,
                           is_record ? term->record->members.items[value_index] : term->constructor,
                           type);
    }
    return type;
}

Type *infer_aggregate(Typer *typer, Term *term, Type *hint) {
    switch (term->kind) {
    case TERM_ARRAY:
        return infer_brackets(typer, term, hint);
    case TERM_REPEAT:
        return typer_array(typer, term,
                           infer_cell_value(typer, term_operand(term, 0), hint_for_part(hint, 0)),
                           term->length);
    case TERM_CONCAT:
        return infer_concatenation(typer, term, hint);
    case TERM_CELL:
    case TERM_SLICE:
        return infer_static_part(typer, term);
    case TERM_INDEX:
    case TERM_UPDATE:
        return infer_indexed(typer, term, hint);
    case TERM_FIELD:
    case TERM_REVISE:
        return infer_field(typer, term);
    default:
        return infer_construction(typer, term);
    }
}

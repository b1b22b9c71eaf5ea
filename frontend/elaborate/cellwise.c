// Kind 2's t[i] = e, where i is a new name. It is unrolled, with i a constant in each cell, so that
// the checks see each cell. ir/passes/reroll/ later makes a loop of it.
//
//     t[i] = 2 * u[i]   =>   t = [2 * u[0], 2 * u[1], 2 * u[2]]
#include "frontend/elaborate/resolver.h"

static bool is_new_index(Resolver *resolver, const Expr *index) {
    if (index->kind != EXPR_NAME || index->name.module != NULL) {
        return false;
    }
    const Symbol *symbol = scope_find(resolver, SPACE_VALUE, index->name);
    return symbol == NULL ||
           (symbol->kind == SYMBOL_VARIABLE && resolver->dialect->cell_indices_hide_variables);
}

bool cellwise_applies(Resolver *resolver, const Expr *left) {
    if (left->kind != EXPR_INDEX || !is_new_index(resolver, LAST(left->operands))) {
        return false;
    }
    const Expr *array = expr_operand(left, 0);
    return array->kind == EXPR_NAME || cellwise_applies(resolver, array);
}

// The constants that one index stands for, made once each.
typedef struct {
    Name name;
    Symbols positions;
} Index;

typedef VECTOR(Index) Indices;

// Makes the index stand for this position in the current scope. An inner index runs through its
// positions many times, and reuses their constants.
static void bind_index(Resolver *resolver, Index *index, uint32_t position) {
    if (position == index->positions.count) {
        Name name = index->name;
        Symbol *symbol = symbol_create(resolver, SYMBOL_CONSTANT, name);
        symbol->constant = constant_define(resolver, name, resolver->checker->int_type,
                                           builtin_integer(resolver, position, name.span));
        PUSH(resolver->arena, index->positions, symbol);
    }
    scope_put(resolver, resolver->scope, SPACE_VALUE, AT(index->positions, position));
}

// Unrolls one dimension of `type`, whose index is the last of `indices`. It stops at the first cell
// with an error, which the other cells would only repeat.
static Term *resolve_cells(Resolver *resolver, Indices indices, Type *type, const Expr *value) {
    if (indices.count == 0) {
        return resolve_expr(resolver, value);
    }
    Index *index = &indices.items[--indices.count];
    if (type->kind != TYPE_ARRAY) {
        if (type->kind != TYPE_ERROR) {
            report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, index->name.span,
                         "there is no array here for `%s` to run over", index->name.text);
        }
        return resolve_failed(resolver, value->span);
    }
    size_t errors = resolver->diagnostics->error_count;
    Term *array = term_create(resolver->arena, TERM_ARRAY, value->span);
    scope_enter(resolver)->is_in_cell = true;
    for (uint32_t i = 0; i < type->length && resolver->diagnostics->error_count <= errors; i++) {
        bind_index(resolver, index, i);
        PUSH(resolver->arena, array->operands,
             resolve_cells(resolver, indices, type_part(type, 0), value));
    }
    scope_leave(resolver);
    return resolver->diagnostics->error_count > errors ? resolve_failed(resolver, value->span)
                                                       : array;
}

void resolve_cellwise(Resolver *resolver, const Statement *statement, Equation *equation) {
    const Expr *left = statement->left;
    Indices indices = {0};
    for (; left->kind == EXPR_INDEX; left = expr_operand(left, 0)) {
        PUSH(resolver->arena, indices, (Index){.name = LAST(left->operands)->name});
    }
    // These two are what is left if there is a mistake.
    equation->pattern = pattern_create(resolver->arena, PATTERN_ANY, left->span);
    equation->term = resolve_failed(resolver, statement->expr->span);
    Variable *variable = variable_require(resolver, left->name);
    if (variable == NULL || !variable_claim(resolver, variable, equation, left->span)) {
        return;
    }
    equation->pattern = pattern_of_variable(resolver->arena, variable, left->span);
    Type *type = type_head(variable_original(variable)->type);
    if (type_scalar_count(type) > LIMIT_CELLWISE) {
        Diagnostic *error = report_error(
            resolver->diagnostics, DIAGNOSTIC_LIMIT, statement->left->span,
            "an array that is defined cell by cell can hold %d values", LIMIT_CELLWISE);
        diagnostic_note(error, NO_SPAN, "slices and iterators have no such limit");
        return;
    }
    equation->term = resolve_cells(resolver, indices, type, statement->expr);
    if (equation->term->kind == TERM_ARRAY) {
        equation->term->cell_dimensions = (uint32_t)indices.count;
    }
}

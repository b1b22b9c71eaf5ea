// Type expressions and type declarations. A declared type is resolved at its first use, and an
// alias is replaced by what it stands for.
#include "frontend/elaborate/resolver.h"

#include <inttypes.h>

static Symbol *type_symbol(Resolver *resolver, Name name, Type *type) {
    return MAKE(resolver->arena, Symbol, .kind = SYMBOL_TYPE, .name = name, .type = type);
}

static void predefine(Resolver *resolver, Scope *scope, const char *text, Type *type) {
    Name name = {.text = scope_intern(resolver, text)};
    scope_put(resolver, scope, SPACE_TYPE, type_symbol(resolver, name, type));
}

static Type *declare_type_variable(Resolver *resolver, Scope *scope, Name name, int level) {
    Type *variable = type_variable(resolver->arena, level, TAKES_ANYTHING);
    scope_declare(resolver, scope, SPACE_TYPE, type_symbol(resolver, name, variable));
    return variable;
}

void scope_add_basic_types(Resolver *resolver) {
    Arena *arena = resolver->arena;
    Scope *scope = resolver->predefined;
    predefine(resolver, scope, "bool", resolver->checker->bool_type);
    predefine(resolver, scope, "int", resolver->checker->int_type);
    predefine(resolver, scope, "real", resolver->checker->real_type);
    for (unsigned bits = 8; bits <= 64; bits *= 2) {
        predefine(resolver, scope, text_format(arena, "int%u", bits),
                  type_number(arena, TYPE_INTEGER, bits, true));
        predefine(resolver, scope, text_format(arena, "uint%u", bits),
                  type_number(arena, TYPE_INTEGER, bits, false));
    }
    predefine(resolver, scope, "float", type_number(arena, TYPE_FLOAT, 32, true));
    predefine(resolver, scope, "float32", type_number(arena, TYPE_FLOAT, 32, true));
    predefine(resolver, scope, "float64", type_number(arena, TYPE_FLOAT, 64, true));
    predefine(resolver, scope, "double", type_number(arena, TYPE_FLOAT, 64, true));
}

void scope_add_lucid_types(Resolver *resolver, Scope *scope) {
    predefine(resolver, scope, "float", resolver->checker->real_type);
    predefine(resolver, scope, "char", type_create(resolver->arena, TYPE_CHAR));
    predefine(resolver, scope, "string", type_create(resolver->arena, TYPE_STRING));
    predefine(resolver, scope, "unit", type_create(resolver->arena, TYPE_TUPLE));
}

static Type *within_limit(Resolver *resolver, Type *type, Span span) {
    if (type_scalar_count(type) <= LIMIT_SCALARS_IN_TYPE) {
        return type;
    }
    report_error(resolver->diagnostics, DIAGNOSTIC_LIMIT, span,
                 "this type holds more than %d values", LIMIT_SCALARS_IN_TYPE);
    return resolver->checker->error_type;
}

static Type *array_of(Resolver *resolver, Type *element, const Expr *size, Span span) {
    uint32_t length = 0;
    if (!resolve_length(resolver, size, &length) || type_is(element, TYPE_ERROR)) {
        return resolver->checker->error_type;
    }
    return within_limit(resolver, type_array(resolver->arena, element, length), span);
}

// A type's name, with its arguments put in for its parameters. An unknown 'a in an annotation
// declares itself.
static Type *named_type(Resolver *resolver, Name name, Types arguments) {
    Scope *scope = resolver->scope;
    if (scope_find(resolver, SPACE_TYPE, name) == NULL) {
        if (name.text[0] == '\'' && scope->type_variables != NULL) {
            return declare_type_variable(resolver, scope->type_variables, name, LEVEL_OUTERMOST);
        }
        // Lustre has no unit, so its signals that carry nothing are written `sig`.
        if (!scope->language->has_ocaml_types && text_equal(name.text, "sig")) {
            return type_signal(resolver->arena, type_create(resolver->arena, TYPE_TUPLE));
        }
    }
    Symbol *symbol = scope_require(resolver, SPACE_TYPE, name, "type");
    Type *type = symbol == NULL ? resolver->checker->error_type : symbol_type(resolver, symbol);
    if (symbol == NULL || type->kind == TYPE_ERROR) {
        return type;
    }
    if (arguments.count != symbol->parameters.count) {
        report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, name.span,
                     "the type `%s` takes %zu argument%s, but is given %zu", name.text,
                     symbol->parameters.count, text_plural(symbol->parameters.count),
                     arguments.count);
        return resolver->checker->error_type;
    }
    PointerMap replacements = {0};
    FOR_EACH (parameter, symbol->parameters) {
        pointer_map_put(resolver->arena, &replacements, parameter, AT(arguments, parameter_index));
    }
    return type_substitute(resolver->arena, type, &replacements);
}

static Types resolve_parts(Resolver *resolver, const TypeSyntax *syntax) {
    Types parts = {0};
    FOR_EACH (part, syntax->parts) {
        PUSH(resolver->arena, parts, resolve_type(resolver, part));
    }
    return parts;
}

static Type *product_of(Resolver *resolver, TypeKind kind, const TypeSyntax *syntax) {
    Type *type = type_with_parts(resolver->arena, kind, resolve_parts(resolver, syntax));
    return within_limit(resolver, type, syntax->span);
}

// Cuts a subrange to the range of int, which stores it. That must be exact, since the prover and
// the optimiser assume the bounds.
static Range within_int(Resolver *resolver, Range range, Range whole, Span span) {
    if (range.low >= whole.low && range.high <= whole.high) {
        return range;
    }
    Diagnostic *doubt =
        report_doubt(resolver->diagnostics, DIAGNOSTIC_TYPE, span,
                     "this subrange does not fit in int, which goes from %" PRId64 " to %" PRId64,
                     whole.low, whole.high);
    if (range.low > whole.high || range.high < whole.low) {
        diagnostic_note(doubt, NO_SPAN, "it is taken for a plain int; --int sets the width");
        return (Range){0};
    }
    range.low = range.low > whole.low ? range.low : whole.low;
    range.high = range.high < whole.high ? range.high : whole.high;
    diagnostic_note(doubt, NO_SPAN, "it is cut to [%" PRId64 ", %" PRId64 "]; --int sets the width",
                    range.low, range.high);
    return range;
}

static Type *subrange(Resolver *resolver, const TypeSyntax *syntax) {
    unsigned bits = resolver->options->int_bits;
    int64_t largest = INT64_MAX >> (64 - bits);
    Range whole = {.is_set = true, .low = -largest - 1, .high = largest};
    Range range = whole;
    if ((syntax->low != NULL && !resolve_subrange_bound(resolver, syntax->low, &range.low)) ||
        (syntax->high != NULL && !resolve_subrange_bound(resolver, syntax->high, &range.high))) {
        return resolver->checker->int_type;
    }
    if (range.low > range.high) {
        report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, syntax->span,
                     "this subrange is empty: its low bound is above its high bound");
        return resolver->checker->int_type;
    }
    Type *type = type_number(resolver->arena, TYPE_INTEGER, bits, true);
    type->range = within_int(resolver, range, whole, syntax->span);
    return type;
}

Type *resolve_type(Resolver *resolver, const TypeSyntax *syntax) {
    budget_visit(syntax->span);
    switch (syntax->kind) {
    case TYPE_SYNTAX_NAME:
        return named_type(resolver, syntax->name, resolve_parts(resolver, syntax));
    case TYPE_SYNTAX_ARRAY:
        return array_of(resolver, resolve_type(resolver, syntax->parts.items[0]), syntax->size,
                        syntax->span);
    case TYPE_SYNTAX_ROW:
        return product_of(resolver, TYPE_ROW, syntax);
    case TYPE_SYNTAX_TUPLE:
        return product_of(resolver, TYPE_TUPLE, syntax);
    case TYPE_SYNTAX_SIGNAL:
        return type_with_parts(resolver->arena, TYPE_SIGNAL, resolve_parts(resolver, syntax));
    case TYPE_SYNTAX_FUNCTION: {
        Types parts = resolve_parts(resolver, syntax);
        return type_function(resolver->arena, AT(parts, 0), AT(parts, 1), syntax->is_stateful);
    }
    case TYPE_SYNTAX_SUBRANGE:
        return subrange(resolver, syntax);
    case TYPE_SYNTAX_RECORD:
    case TYPE_SYNTAX_ENUM:
        break;
    }
    report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, syntax->span,
                 "a record or an enumeration needs a name: declare it with `type`");
    return resolver->checker->error_type;
}

Type *resolve_type_expression(Resolver *resolver, const Expr *expr) {
    if (expr->kind == EXPR_NAME) {
        return named_type(resolver, expr->name, (Types){0});
    }
    if (expr->kind == EXPR_BUILTIN && expr->builtin->kind == BUILTIN_REPEAT &&
        expr->operands.count == 2) {
        return array_of(resolver, resolve_type_expression(resolver, expr_operand(expr, 0)),
                        expr_operand(expr, 1), expr->span);
    }
    report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, expr->span, "a type is wanted here");
    return resolver->checker->error_type;
}

static void add_member(Resolver *resolver, TypeDeclaration *owner, const VariableSyntax *syntax) {
    if (owner->kind == DECLARED_RECORD && member_named(owner, syntax->name.text) != NULL) {
        report_error(resolver->diagnostics, DIAGNOSTIC_NAME, syntax->name.span,
                     "the field `%s` is declared twice", syntax->name.text);
        return;
    }
    Member *member = MAKE(resolver->arena, Member, .name = syntax->name.text, .owner = owner,
                          .index = (uint32_t)owner->members.count);
    if (syntax->type != NULL) {
        member->type = resolve_type(resolver, syntax->type);
        owner->has_arguments = true;
        if (type_mentions(member->type, TYPE_FUNCTION)) {
            report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, syntax->type->span,
                         "a record or a variant cannot hold a function, which would then be chosen "
                         "at run time");
            member->type = resolver->checker->error_type;
        }
    }
    if (syntax->initial != NULL) {
        member->initial = constant_define(resolver, syntax->name, member->type,
                                          resolve_expr(resolver, syntax->initial));
    }
    declaration_add_member(resolver->arena, owner, member);
}

// A record, a variant or a type without a definition is a new type. Anything else is an alias.
static Type *declared_type(Resolver *resolver, Symbol *symbol) {
    const TypeSyntax *syntax = symbol->declaration->type;
    FOR_EACH (parameter, symbol->declaration->parameters) {
        PUSH(resolver->arena, symbol->parameters,
             declare_type_variable(resolver, resolver->scope, parameter->name, LEVEL_GENERIC));
    }
    if (syntax != NULL && syntax->kind != TYPE_SYNTAX_RECORD && syntax->kind != TYPE_SYNTAX_ENUM) {
        return resolve_type(resolver, syntax);
    }
    TypeDeclaration *declaration =
        MAKE(resolver->arena, TypeDeclaration, .kind = DECLARED_EXTERNAL,
             .name = symbol_full_name(resolver, symbol), .parameters = symbol->parameters);
    if (syntax != NULL) {
        declaration->kind = syntax->kind == TYPE_SYNTAX_RECORD ? DECLARED_RECORD : DECLARED_VARIANT;
        FOR_EACH (member, syntax->members) {
            add_member(resolver, declaration, &member);
        }
    }
    return within_limit(resolver, type_named(resolver->arena, declaration, symbol->parameters),
                        symbol->name.span);
}

// Resolves the type at its first use, in the scope that declares it.
Type *symbol_type(Resolver *resolver, Symbol *symbol) {
    if (symbol->progress == PROGRESS_UNDER_WAY) {
        report_error(
            resolver->diagnostics, DIAGNOSTIC_TYPE, symbol->name.span,
            "the type `%s` is defined in terms of itself, so its values have no fixed size",
            symbol->name.text);
        return resolver->checker->error_type;
    }
    if (symbol->progress == PROGRESS_WAITING) {
        symbol->progress = PROGRESS_UNDER_WAY;
        Scope *outer = scope_enter_from(resolver, symbol->home);
        symbol->type = declared_type(resolver, symbol);
        resolver->scope = outer;
        symbol->progress = PROGRESS_DONE;
    }
    return symbol->type;
}

// Members exist only once their type is resolved, so the first use of one resolves its type.
Member *symbol_member(Resolver *resolver, Symbol *symbol) {
    if (!symbol_is(symbol, SYMBOL_MEMBER)) {
        return NULL;
    }
    if (symbol->progress == PROGRESS_WAITING) {
        Symbol *owner = scope_get(symbol->home, SPACE_TYPE, symbol->declaration->name.text);
        Type *type = symbol_type(resolver, owner);
        if (type->kind == TYPE_NAMED) {
            symbol->member = member_named(type->declaration, symbol->name.text);
        }
        symbol->progress = PROGRESS_DONE;
    }
    return symbol->member;
}

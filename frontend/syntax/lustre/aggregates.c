// Arrays and records: how they are written, and how their parts are selected.
#include "frontend/syntax/lustre/grammar.h"

// fields = {["."] name ("=" | ":=") expression [";" | ","]} "}"
static Expr *parse_fields(Parser *parser, Expr *record, const Token *opening) {
    while (at_kind(parser, TOKEN_WORD) || at(parser, ".")) {
        take(parser, ".");
        Expr *field = expr_create(parser, EXPR_LABELLED, here(parser));
        field->name = expect_name(parser, "the name of a field");
        if (!take(parser, ":=")) {
            expect(parser, "=");
        }
        expr_add(parser, field, lustre_expression(parser));
        expr_add(parser, record, field);
        if (!take(parser, ";") && !take(parser, ",")) {
            break;
        }
    }
    expect_closing(parser, "}", opening);
    record->span = since(parser, record->span);
    return record;
}

// record = [type] "{" [expression "with"] fields
Expr *lustre_record(Parser *parser, Name type, Span start) {
    const Token *opening = take_next(parser);
    Expr *record = expr_create(parser, EXPR_RECORD, start);
    record->name = type;
    if (!at(parser, "}") && !token_is(peek(parser, 1), "=")) {
        record->kind = EXPR_REVISE;
        expr_add(parser, record, lustre_expression(parser));
        expect(parser, "with");
    }
    return parse_fields(parser, record, opening);
}

// array = "[" expression {"," expression} "]" | "[" expression "with" "[" index "]" "=" value "]"
Expr *lustre_array(Parser *parser) {
    Expr *array = expr_create(parser, EXPR_ARRAY, here(parser));
    const Token *opening = take_next(parser);
    do {
        expr_add(parser, array, lustre_expression(parser));
    } while (take(parser, ","));
    if (array->operands.count == 1 && take(parser, "with")) {
        array->kind = EXPR_UPDATE;
        expect(parser, "[");
        expr_add(parser, array, lustre_expression(parser));
        expect(parser, "]");
        expect(parser, "=");
        expr_add(parser, array, lustre_expression(parser));
    }
    expect_closing(parser, "]", opening);
    array->span = since(parser, array->span);
    return array;
}

// subscript = "[" index "]" | "[" first ".." last ["step" step] "]" | "[" index ":=" value "]"
//           | "[" ">" index "<" "]"
static Expr *parse_subscript(Parser *parser, Expr *array) {
    const Token *opening = take_next(parser);
    Expr *expr = expr_around(parser, EXPR_INDEX, array);
    bool is_clamped = take(parser, ">");
    expr_add(parser, expr, lustre_expression(parser));
    if (is_clamped) {
        expect(parser, "<");
    } else if (take(parser, ":=")) {
        expr->kind = EXPR_UPDATE;
        expr_add(parser, expr, lustre_expression(parser));
    } else if (take(parser, "..")) {
        expr->kind = EXPR_SLICE;
        expr_add(parser, expr, lustre_expression(parser));
        if (take(parser, "step")) {
            expr_add(parser, expr, lustre_expression(parser));
        }
    }
    expect_closing(parser, "]", opening);
    expr->span = since(parser, expr->span);
    return expr;
}

// selections = {subscript | ".%" number | "." name | "{" name ":=" expression "}"}
Expr *lustre_selections(Parser *parser, Expr *operand) {
    for (;; parser_nest(parser)) {
        if (at(parser, "[")) {
            operand = parse_subscript(parser, operand);
        } else if (take(parser, ".%")) {
            operand = expr_around(parser, EXPR_INDEX, operand);
            expr_add(parser, operand, lustre_atom(parser));
        } else if (take(parser, ".")) {
            Name field = expect_name(parser, "the name of a field");
            operand = expr_around(parser, EXPR_FIELD, operand);
            operand->name = field;
        } else if (at(parser, "{")) {
            const Token *opening = take_next(parser);
            operand = parse_fields(parser, expr_around(parser, EXPR_REVISE, operand), opening);
        } else {
            return operand;
        }
    }
}

#include "frontend/syntax/builders.h"

Expr *expr_create(Parser *parser, ExprKind kind, Span span) {
    Expr *expr = NEW(parser->arena, Expr);
    expr->kind = kind;
    expr->span = span;
    return expr;
}

void expr_add(Parser *parser, Expr *expr, Expr *operand) {
    PUSH(parser->arena, expr->operands, operand);
    expr->span = since(parser, expr->span);
}

Expr *expr_around(Parser *parser, ExprKind kind, Expr *first) {
    Expr *expr = expr_create(parser, kind, first->span);
    expr_add(parser, expr, first);
    return expr;
}

Expr *expr_of_name(Parser *parser, Name name) {
    Expr *expr = expr_create(parser, EXPR_NAME, name.span);
    expr->name = name;
    return expr;
}

Expr *expr_of_builtin(Parser *parser, const Builtin *builtin, Span span) {
    Expr *expr = expr_create(parser, EXPR_BUILTIN, span);
    expr->builtin = builtin;
    return expr;
}

Expr *expr_of_literal(Parser *parser) {
    Expr *expr = expr_create(parser, EXPR_LITERAL, here(parser));
    expr->literal = *take_next(parser)->literal;
    return expr;
}

void warn_of_negated_delay(Parser *parser, const Expr *negation) {
    const Expr *operand = negation->operands.items[0];
    if (operand->kind != EXPR_BUILTIN || operand->is_parenthesised || parser->is_lost) {
        return;
    }
    if (operand->builtin->kind == BUILTIN_FBY || operand->builtin->kind == BUILTIN_ARROW) {
        Diagnostic *warning =
            report_warning(parser->context->diagnostics, DIAGNOSTIC_SYNTAX, negation->span,
                           "this `%s` applies to the whole `%s`, not to its first value",
                           negation->builtin->spelling, operand->builtin->spelling);
        diagnostic_note(warning, NO_SPAN, "add parentheses to say which is meant");
    }
}

Statement *statement_create(Parser *parser, StatementKind kind, Span span) {
    Statement *statement = NEW(parser->arena, Statement);
    statement->kind = kind;
    statement->span = span;
    return statement;
}

Declaration *declaration_create(Parser *parser, DeclarationKind kind, Name name) {
    Declaration *declaration = NEW(parser->arena, Declaration);
    declaration->kind = kind;
    declaration->name = name;
    return declaration;
}

TypeSyntax *type_syntax_create(Parser *parser, TypeSyntaxKind kind, Span span) {
    TypeSyntax *type = NEW(parser->arena, TypeSyntax);
    type->kind = kind;
    type->span = span;
    return type;
}

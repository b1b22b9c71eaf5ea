// Questions about the AST, and the constructors that the parsers share.
#include "frontend/syntax/parser.h"

bool name_is_capital(const char *name) {
    return name[0] >= 'A' && name[0] <= 'Z';
}

bool expr_is_conjunction(const Expr *guard) {
    if (guard->kind == EXPR_BUILTIN) {
        return guard->builtin->kind == BUILTIN_OPERATOR && guard->builtin->op == OP_AND;
    }
    const Expr *callee =
        guard->kind == EXPR_CALL && guard->operands.count == 3 ? expr_operand(guard, 0) : NULL;
    return callee != NULL && callee->kind == EXPR_NAME &&
           (text_equal(callee->name.text, "&") || text_equal(callee->name.text, "&&"));
}

// It looks at the source, since the AST is the same for `x(p)`, `x p` and the infix `p + q`.
bool expr_may_match_signal(const Expr *condition) {
    return condition->kind == EXPR_CALL && expr_operand(condition, 0)->kind == EXPR_NAME &&
           !condition->is_stateful &&
           condition->span.source->text[condition->span.end - 1] == ')' &&
           expr_operand(condition, 0)->span.start == condition->span.start;
}

Expr *expr_create(Parser *parser, ExprKind kind, Span span) {
    return MAKE(parser->arena, Expr, .kind = kind, .span = span);
}

void expr_add(Parser *parser, Expr *expr, Expr *operand) {
    PUSH(parser->arena, expr->operands, operand);
    expr->span = parser_since(parser, expr->span);
}

Expr *expr_around(Parser *parser, ExprKind kind, Expr *first) {
    Expr *expr = expr_create(parser, kind, first->span);
    expr_add(parser, expr, first);
    return expr;
}

Expr *expr_of_name(Parser *parser, Name name) {
    return MAKE(parser->arena, Expr, .kind = EXPR_NAME, .span = name.span, .name = name);
}

Expr *expr_of_builtin(Parser *parser, const char *spelling, unsigned operand_count, Span span) {
    Expr *expr = expr_create(parser, EXPR_BUILTIN, span);
    expr->builtin = parser->language->find_builtin(spelling, operand_count);
    return expr;
}

Expr *expr_of_unary(Parser *parser, const char *spelling, Span start, Expr *operand) {
    Expr *expr = expr_of_builtin(parser, spelling, 1, start);
    expr_add(parser, expr, operand);
    return expr;
}

Expr *expr_of_cast(Parser *parser, Expr *operand, TypeSyntax *type) {
    Expr *cast = expr_around(parser, EXPR_CAST, operand);
    cast->type = type;
    return cast;
}

Statement *statement_create(Parser *parser, StatementKind kind, Span span) {
    return MAKE(parser->arena, Statement, .kind = kind, .span = span);
}

Declaration *declaration_create(Parser *parser, DeclarationKind kind, Name name) {
    return MAKE(parser->arena, Declaration, .kind = kind, .name = name);
}

TypeSyntax *type_syntax_create(Parser *parser, TypeSyntaxKind kind, Span span) {
    return MAKE(parser->arena, TypeSyntax, .kind = kind, .span = span);
}

TypeSyntax *type_syntax_around(Parser *parser, TypeSyntaxKind kind, TypeSyntax *first) {
    TypeSyntax *type = type_syntax_create(parser, kind, first->span);
    PUSH(parser->arena, type->parts, first);
    return type;
}

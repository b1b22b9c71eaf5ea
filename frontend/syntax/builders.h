// Makes the nodes of the AST, with the spans that the parser has covered.
#pragma once

#include "frontend/syntax/parser.h"

Expr *expr_create(Parser *parser, ExprKind kind, Span span);
void expr_add(Parser *parser, Expr *expr, Expr *operand);
// An expression whose span runs from its first operand to the last token taken.
Expr *expr_around(Parser *parser, ExprKind kind, Expr *first);
Expr *expr_of_name(Parser *parser, Name name);
Expr *expr_of_builtin(Parser *parser, const Builtin *builtin, Span span);
// Takes the literal that is the next token.
Expr *expr_of_literal(Parser *parser);
// Warns if the operand of this `-` or `not` is a bare `fby` or `->`, since few expect that.
void warn_of_negated_delay(Parser *parser, const Expr *negation);
Statement *statement_create(Parser *parser, StatementKind kind, Span span);
Declaration *declaration_create(Parser *parser, DeclarationKind kind, Name name);
TypeSyntax *type_syntax_create(Parser *parser, TypeSyntaxKind kind, Span span);

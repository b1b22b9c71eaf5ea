// One recursive-descent parser for the union of Lustre V4, V6, Kind 2, JKind, Vélus and Heptagon.
// The dialect chooses only the precedences and the few rules of DialectRules.
#pragma once

#include "frontend/syntax/parser.h"

// comments.c
// Passes over one space, comment or annotation. Returns false if none starts here.
bool lustre_skip_blank(Scanner *scanner);

// lexer.c
void lustre_scan(Scanner *scanner);

// operators.c
Expr *lustre_expression(Parser *parser);
// The size in a type such as bool^n+1, where sums need no parentheses.
Expr *lustre_size(Parser *parser);
// What follows `when`, `whenot` or `on`; the keyword is the next token.
Expr *lustre_clock(Parser *parser);

// operands.c
Expr *lustre_operand(Parser *parser);
// Whether the token can begin an operand, as opposed to going on with what came before it.
bool lustre_starts_operand(const Token *token);
StaticArguments lustre_static_arguments(Parser *parser, const char *closing);

// The indices, slices and fields that follow an operand.
Expr *lustre_selections(Parser *parser, Expr *operand);

// types.c
TypeSyntax *lustre_type(Parser *parser);
// name {separator name}, as the constructors of `type`.
void lustre_constructors(Parser *parser, TypeSyntax *type, const char *separator);
// One group of variables, such as `x, y: int when c`.
void lustre_variable_group(Parser *parser, VariableSyntaxes *variables);

// statements.c
// The `var` and `const` sections, then `let`, the statements and `tel`.
BlockSyntax *lustre_body(Parser *parser);
// One equation or control structure. After a mistake the parser stays in panic mode.
Statement *lustre_statement(Parser *parser);
void lustre_block(Parser *parser, BlockSyntax *block);
void lustre_action(Parser *parser, BlockSyntax *block);
// Whether one of these words stands here as a keyword, and not as the start of a left side.
bool lustre_at_keyword(const Parser *parser, const char *words);

// control.c
// Returns NULL if no control structure starts here.
Statement *lustre_control(Parser *parser);

// declarations.c
Declarations lustre_file(Parser *parser);
// What follows `const`: every item, as long as another follows.
void lustre_constants(Parser *parser, Declarations *declarations);

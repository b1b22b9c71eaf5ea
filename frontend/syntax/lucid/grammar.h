// The parser of Lucid Synchrone version 3, whose expressions are OCaml's with some added. It is
// recursive descent, with a function for each rule.
#pragma once

#include "frontend/syntax/parser.h"

// lexer.c
void lucid_scan(Scanner *scanner);
bool lucid_starts_operator(char first);

// expressions.c
Expr *lucid_expression(Parser *parser);
// An expression that stops at `->`, `,` and `;`.
Expr *lucid_guard(Parser *parser);
bool lucid_at_simple(const Parser *parser);
Expr *lucid_simple(Parser *parser);
// A name, a literal or `_`, which expressions and patterns write alike. `what` is for the error.
Expr *lucid_leaf(Parser *parser, const char *what);
// What follows the name in `f x y = e`: a function if there are parameters, else just the value.
Expr *lucid_binding(Parser *parser, bool is_node);
// "{" name "=" part {";" name "=" part} "}"
Expr *lucid_record(Parser *parser, ExprParser *parse_part);

// patterns.c
Expr *lucid_pattern(Parser *parser);
bool lucid_at_simple_pattern(const Parser *parser);
Expr *lucid_simple_pattern(Parser *parser);
// A name, or an operator in parentheses.
Name lucid_value_name(Parser *parser);
// Whether it is an infix operator that has a name, as `fby` and `->` have not.
bool lucid_is_operator(const Token *token);
bool lucid_at_operator_name(const Parser *parser);

// definitions.c
// What follows `let` or `where`.
LetSyntax lucid_definitions(Parser *parser);
Expr *lucid_let(Parser *parser, LetSyntax let, Expr *body, Span span);
// A `match`, a `present`, an `automaton`, a `reset` or an `await` that gives a value.
Expr *lucid_control_expression(Parser *parser);
// What follows `function`: a function of one parameter, which it matches.
Expr *lucid_function_by_cases(Parser *parser);
// Adds the variables that the pattern binds to the operands of `names`.
void lucid_add_names(Parser *parser, Expr *names, Expr *pattern);
// An expression with one local definition.
Expr *lucid_let_one(Parser *parser, Expr *left, Expr *right, bool is_recursive, Expr *body);
// A name that no program can write, since it is in parentheses.
Name lucid_hidden_name(Parser *parser, const char *text, Span span);

// phrases.c
Declarations lucid_file(Parser *parser);

// types.c
TypeSyntax *lucid_type(Parser *parser);
// What follows `type` or `and`.
Declaration *lucid_type_declaration(Parser *parser);

// A cursor over tokens for recursive descent, with the pieces of grammar and the constructors that
// both parsers use.
//
// Errors are handled in panic mode. After one, the parser sees only the end of the file, so every
// loop stops and every function returns something harmless, until a caller that knows where to go
// on calls parser_recover. That gives one message for one mistake, without a check after every
// call.
#pragma once

#include "frontend/syntax/scanner.h"

typedef struct Parser {
    const SyntaxContext *context;
    const LanguageRules *language;
    Arena *arena;
    const Source *source;
    Tokens input;
    size_t position;
    bool is_panicking;       // an error has been reported, and the parser has not recovered
    unsigned nesting;        // see parser_nest
    unsigned branch_nesting; // inside a branch, `|` may start the next one, and `end` close them
} Parser;

typedef Expr *ExprParser(Parser *parser);

// The declarations of a whole file. They mean nothing if an error was reported.
Declarations parse_source(const SyntaxContext *context, const Source *source,
                          FrontendLanguage language);

// Scans the source. After a lexical error the parser starts in panic mode.
Parser parser_create(const SyntaxContext *context, const Source *source, FrontendLanguage language);
// Releases the tokens.
void parser_dispose(Parser *parser);

// `ahead` counts from 0, the next token.
const Token *parser_peek(const Parser *parser, size_t ahead);
// The position of the token after the one at `ahead`. An opening bracket is skipped with all that
// it encloses.
size_t parser_look_past(const Parser *parser, size_t ahead);
// The first of `texts` from `ahead` on, skipping what is in brackets. It stops early at a closing
// bracket or at the end of the file.
const Token *parser_look_for(const Parser *parser, size_t ahead, const char *texts);
const Token *parser_next(Parser *parser);
Span parser_span(const Parser *parser, const Token *token);
// Takes the next token, and gives its span.
Span parser_take_span(Parser *parser);
// The span of the next token.
Span parser_here(const Parser *parser);
// From the start of `first` to the end of the last token taken.
Span parser_since(const Parser *parser, Span first);

// `texts` are separated by spaces. The first four only look. parser_take takes the next token if
// it matches, and parser_expect also reports it if it does not.
bool parser_sees(const Parser *parser, size_t ahead, const char *texts);
bool parser_at(const Parser *parser, const char *texts);
bool parser_sees_kind(const Parser *parser, size_t ahead, TokenKind kind);
bool parser_at_kind(const Parser *parser, TokenKind kind);
bool parser_take(Parser *parser, const char *texts);
void parser_expect(Parser *parser, const char *text);
// The same, pointing out the token that opened what `text` closes.
void parser_close(Parser *parser, const char *text, const Token *opening);
Name parser_expect_name(Parser *parser, const char *what);
// A name that the parser makes up, or takes from an operator.
Name parser_name(Parser *parser, const char *text, Span span);

// Reports "expected WHAT, found ...", and enters panic mode. Returns NULL if it was there already.
Diagnostic *parser_fail(Parser *parser, const char *what);
// Skips to one of `texts`, and returns false if the file ends first.
bool parser_recover(Parser *parser, const char *texts);

// Counts one more level of nesting, and fails past the limit. The caller restores `nesting` when it
// leaves.
void parser_nest(Parser *parser);

// Pieces of grammar that both languages have.

// part {separator part}, added to the operands of `list`.
void parse_operands(Parser *parser, Expr *list, const char *separator, ExprParser *parse_part);
// The same as a new expression of this kind, or the part itself if there is only one.
Expr *parse_list(Parser *parser, ExprKind kind, const char *separator, ExprParser *parse_part);
// The closing bracket of `expr`, to which its span is extended.
Expr *parse_closing(Parser *parser, Expr *expr, const char *text, const Token *opening);
// The next token as a literal, or as a built-in operator that has no operands yet.
Expr *parse_literal(Parser *parser);
Expr *parse_builtin(Parser *parser, unsigned operand_count);
// "last" name
Expr *parse_last(Parser *parser);
// What follows the dot in record.name.
Expr *parse_field(Parser *parser, Expr *record);
// "then" | "continue". Returns true for the first, which restarts its target.
bool parse_entry_mode(Parser *parser);
// Warns if the operand of this `-` or `not` is a bare `fby` or `->`, since few expect that.
void parser_warn_of_negated_delay(Parser *parser, const Expr *negation);

// Constructors of the AST, in ast.c.

Expr *expr_create(Parser *parser, ExprKind kind, Span span);
// Also extends the span of `expr` to the last token taken.
void expr_add(Parser *parser, Expr *expr, Expr *operand);
// An expression whose span runs from its first operand to the last token taken.
Expr *expr_around(Parser *parser, ExprKind kind, Expr *first);
Expr *expr_of_name(Parser *parser, Name name);
Expr *expr_of_builtin(Parser *parser, const char *spelling, unsigned operand_count, Span span);
// A built-in operator on one operand, from `start` to the last token taken.
Expr *expr_of_unary(Parser *parser, const char *spelling, Span start, Expr *operand);
Expr *expr_of_cast(Parser *parser, Expr *operand, TypeSyntax *type);
Statement *statement_create(Parser *parser, StatementKind kind, Span span);
Declaration *declaration_create(Parser *parser, DeclarationKind kind, Name name);
TypeSyntax *type_syntax_create(Parser *parser, TypeSyntaxKind kind, Span span);
TypeSyntax *type_syntax_around(Parser *parser, TypeSyntaxKind kind, TypeSyntax *first);

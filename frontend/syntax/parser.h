// A cursor over tokens, for recursive descent.
//
// After a syntax error the parser is *lost*: it sees only the end of the file, so every loop stops
// and every function returns something harmless, until a caller that knows where to go on calls
// parser_recover. That gives one message for one mistake, without a check after every call.
#pragma once

#include "frontend/syntax/token.h"

typedef struct {
    const SyntaxContext *context;
    Arena *arena;
    const Source *source;
    Tokens input;
    size_t position;
    bool is_lost;
    unsigned nesting;
    unsigned branch_nesting; // inside a branch, `|` may start the next one, and `end` close them
} Parser;

Parser parser_create(const SyntaxContext *context, const Source *source, Tokens tokens);
// Releases the tokens.
void parser_dispose(Parser *parser);

const Token *peek(const Parser *parser, size_t ahead);
// How far ahead the token after this one is, or after the bracket that closes it.
size_t look_past(const Parser *parser, size_t ahead);
// The first of `texts` that is not between brackets, else what ends the brackets around, or the
// file.
const Token *look_for(const Parser *parser, size_t ahead, const char *texts);
const Token *take_next(Parser *parser);
Span token_span(const Parser *parser, const Token *token);
Span here(const Parser *parser);
// From the start of `first` to the end of the last token taken.
Span since(const Parser *parser, Span first);

bool at(const Parser *parser, const char *text);
bool at_any(const Parser *parser, const char *texts);
bool at_kind(const Parser *parser, TokenKind kind);
bool take(Parser *parser, const char *text);
void expect(Parser *parser, const char *text);
// The same, pointing out the token that opened what `text` closes.
void expect_closing(Parser *parser, const char *text, const Token *opening);
Name expect_name(Parser *parser, const char *what);

// Reports "expected WHAT, found ...". Returns NULL if the parser was lost already.
Diagnostic *parser_fail(Parser *parser, const char *what);
// Skips to one of `texts`, and returns false if the file ends first.
bool parser_recover(Parser *parser, const char *texts);

// Counts one more level of nesting, and loses the parser past the limit. The caller puts `nesting`
// back when it leaves.
void parser_nest(Parser *parser);

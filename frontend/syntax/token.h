// Tokens. A whole file is cut into them before parsing starts, which gives the parser the lookahead
// that unreserved keywords need.
#pragma once

#include "frontend/options.h"
#include "frontend/syntax/ast.h"
#include "support/diagnostic.h"

// What reading any file of one program needs.
typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    BytesMap *names; // where words are interned
    Dialect dialect;
    bool *is_cut_short;  // at a prompt: set if the text ends where more must follow; else NULL
    size_t *token_count; // of all the files so far, or NULL if no budget depends on it
} SyntaxContext;

typedef enum {
    TOKEN_END,
    TOKEN_WORD,
    TOKEN_RESERVED, // a word that is never a name
    TOKEN_SYMBOL,
    TOKEN_LITERAL,
} TokenKind;

typedef struct {
    TokenKind kind;
    uint32_t start;
    uint32_t end;
    uint32_t enclosed; // of an opening bracket: the tokens after it, up to the closing one
    const char *text;  // empty for a literal and for the end
    union {
        const char *module; // of a word
        const Literal *literal;
    };
} Token;

typedef struct {
    Arena *arena;                // theirs alone, since nothing needs them once the file is parsed
    VECTOR(Token) tokens;        // the last is TOKEN_END
    VECTOR(uint32_t) main_marks; // the offset of each --%MAIN
    bool has_annotations;        // of Kind 2 or JKind
    Dialect dialect;             // of this file, so never DIALECT_BY_FILE
} Tokens;

// Whether the token is this word or symbol.
bool token_is(const Token *token, const char *text);
// Whether it is one of `texts`, which are separated by spaces.
bool token_is_any(const Token *token, const char *texts);

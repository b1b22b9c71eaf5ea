// Tokens, and the cursor over text that the two lexers share. A whole file is cut into tokens
// before parsing starts, which gives the parser the lookahead that unreserved keywords need.
#pragma once

#include "frontend/syntax/language.h"
#include "support/diagnostic.h"

// What reading any file of one program needs.
typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    BytesMap *names; // where words are interned
    FrontendDialect dialect;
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
    uint32_t enclosed; // of an opening bracket: how many tokens later its closing one comes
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
    FrontendDialect dialect;     // of this file, so never DIALECT_BY_FILE
} Tokens;

// Whether the token is one of these words or symbols, which are separated by spaces.
bool token_is(const Token *token, const char *texts);
// 1 for an opening parenthesis, bracket or brace, -1 for a closing one, and else 0.
int token_bracket_change(const Token *token);

typedef struct Scanner {
    const SyntaxContext *context;
    const Source *source;
    uint32_t offset;
    const char *word_marks; // what a name may hold after its first character, besides _
    bool is_muted;          // inside an annotation, whose tokens and errors are dropped
    bool has_flat_comments; // OCaml's rule failed on a comment, so it is not tried again
    Tokens result;
    unsigned error_count;
} Scanner;

// The caller destroys the arena of the result.
Tokens scan_source(const SyntaxContext *context, const Source *source,
                   const LanguageRules *language);

const char *scanner_rest(const Scanner *scanner);
bool scanner_is_done(const Scanner *scanner);
bool scanner_at(const Scanner *scanner, const char *text);
bool scanner_skip(Scanner *scanner, const char *text);

bool scan_is_digit(char c);
bool scan_is_letter(char c); // or an underscore
bool scanner_in_word(const Scanner *scanner, char c);

// These read a token that the caller may still change, and then adds.
Token scan_word(Scanner *scanner, const char *reserved_words);
// Makes `token`, a word that has been followed by a separator, the module of the next word.
void scan_qualified(Scanner *scanner, Token *token);
Token scan_number(Scanner *scanner);
Token scanner_literal(Scanner *scanner, uint32_t start, Literal literal);
void scanner_add(Scanner *scanner, Token token);

// Skips to just past the `closing` of a comment that has been opened. `opening` nests, unless it is
// NULL. `skip_special` may pass over text that hides both, and returns whether it did. The result
// is false if the file ends first.
bool scan_comment(Scanner *scanner, const char *opening, const char *closing,
                  bool (*skip_special)(Scanner *));

// A syntax error from `start` to the cursor.
void scanner_fail(Scanner *scanner, uint32_t start, const char *message);
// Reports and skips a character that starts no token.
void scan_bad_character(Scanner *scanner);

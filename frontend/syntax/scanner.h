// What the two lexers share: a cursor over the text, and the tokens that are alike in both.
#pragma once

#include "frontend/syntax/token.h"

typedef struct {
    const SyntaxContext *context;
    const Source *source;
    uint32_t offset;
    const char *word_marks; // what a name may hold after its first character, besides _
    bool is_muted;          // the text is being passed over, so its mistakes do not matter
    bool has_flat_comments; // a comment could not be read as Heptagon does, so none after it is
    Tokens result;
    unsigned error_count;
} Scanner;

Scanner scanner_create(const SyntaxContext *context, const Source *source, const char *word_marks);

const char *scanner_rest(const Scanner *scanner);
bool scanner_is_done(const Scanner *scanner);
bool looking_at(const Scanner *scanner, const char *text);
bool skip_over(Scanner *scanner, const char *text);

bool is_digit(char c);
bool is_letter(char c); // or _
bool continues_word(const Scanner *scanner, char c);

// These give a token that the caller may still change, and then adds.
Token scan_word(Scanner *scanner, const char *reserved_words);
// Makes `token`, a word that has been followed by a separator, the module of the next word.
void scan_qualified(Scanner *scanner, Token *token);
Token scan_number(Scanner *scanner);
Token literal_token(Scanner *scanner, uint32_t start, Literal literal);
void scanner_add(Scanner *scanner, Token token);

// A syntax error from `start` to the cursor.
void scanner_fail(Scanner *scanner, uint32_t start, const char *format, ...) PRINTF_LIKE(3);
// Reports and skips a character that starts no token.
void refuse_character(Scanner *scanner);

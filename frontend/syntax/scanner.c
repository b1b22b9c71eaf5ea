// The tokens that are alike in both languages: words and numbers. Every token raises the program's
// budget.

#include "frontend/syntax/scanner.h"

#include "frontend/allowance.h"
#include "frontend/limits.h"
#include "support/budget.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

Tokens scan_source(const SyntaxContext *context, const Source *source,
                   const LanguageRules *language) {
    Scanner scanner = {.context = context, .source = source, .result.arena = arena_create()};
    // Room for as many tokens as there can be: only the pages that are touched take memory.
    size_t room = (source->length < LIMIT_TOKENS ? source->length : LIMIT_TOKENS) + 1;
    Budget *budget = budget_pause();
    scanner.result.tokens.items = NEW_ARRAY(scanner.result.arena, Token, room);
    budget_resume(budget);
    scanner.result.tokens.capacity = room;
    budget_visit((Span){.source = source});
    language->scan(&scanner);
    scanner_add(&scanner, (Token){.kind = TOKEN_END, .start = scanner.offset, .text = ""});
    return scanner.result;
}

const char *scanner_rest(const Scanner *scanner) {
    return scanner->source->text + scanner->offset;
}

bool scanner_is_done(const Scanner *scanner) {
    return scanner->offset >= scanner->source->length ||
           scanner->error_count >= LIMIT_LEXICAL_ERRORS;
}

bool scanner_at(const Scanner *scanner, const char *text) {
    return *scanner_rest(scanner) == *text &&
           strncmp(scanner_rest(scanner), text, strlen(text)) == 0;
}

bool scanner_skip(Scanner *scanner, const char *text) {
    if (!scanner_at(scanner, text)) {
        return false;
    }
    scanner->offset += (uint32_t)strlen(text);
    return true;
}

bool scan_is_digit(char c) {
    return c >= '0' && c <= '9';
}

bool scan_is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

bool scanner_in_word(const Scanner *scanner, char c) {
    return scan_is_letter(c) || scan_is_digit(c) ||
           (c != '\0' && strchr(scanner->word_marks, c) != NULL);
}

bool scan_comment(Scanner *scanner, const char *opening, const char *closing,
                  bool (*skip_special)(Scanner *)) {
    size_t depth = 1;
    while (depth > 0 && !scanner_is_done(scanner)) {
        if (scanner_skip(scanner, closing)) {
            depth--;
        } else if (opening != NULL && scanner_skip(scanner, opening)) {
            depth++;
        } else if (skip_special == NULL || !skip_special(scanner)) {
            scanner->offset++;
        }
    }
    return depth == 0;
}

void scanner_add(Scanner *scanner, Token token) {
    token.end = scanner->offset;
    if (scanner->result.tokens.count == LIMIT_TOKENS && token.kind != TOKEN_END) {
        report_error(scanner->context->diagnostics, DIAGNOSTIC_LIMIT,
                     (Span){scanner->source, token.start, token.end},
                     "this file has more than %d words, numbers and symbols", LIMIT_TOKENS);
        scanner->offset = scanner->source->length;
        return;
    }
    if (scanner->context->token_count != NULL) {
        allowance_raise(++*scanner->context->token_count);
    }
    PUSH(scanner->result.arena, scanner->result.tokens, token);
}

void scanner_fail(Scanner *scanner, uint32_t start, const char *message) {
    if (!scanner->is_muted) {
        report_error(scanner->context->diagnostics, DIAGNOSTIC_SYNTAX,
                     (Span){scanner->source, start, scanner->offset}, "%s", message);
        scanner->error_count++;
    }
}

Token scanner_literal(Scanner *scanner, uint32_t start, Literal literal) {
    const Literal *copy = arena_copy(scanner->result.arena, &literal, sizeof literal);
    return (Token){.kind = TOKEN_LITERAL, .start = start, .text = "", .literal = copy};
}

static const char *scan_name(Scanner *scanner) {
    const char *first = scanner_rest(scanner);
    do {
        scanner->offset++;
    } while (scanner_in_word(scanner, *scanner_rest(scanner)));
    return text_intern(scanner->context->arena, scanner->context->names, first,
                       (size_t)(scanner_rest(scanner) - first));
}

Token scan_word(Scanner *scanner, const char *reserved_words) {
    Token token = {.kind = TOKEN_WORD, .start = scanner->offset};
    token.text = scan_name(scanner);
    if (token_is(&token, "true false")) {
        return scanner_literal(scanner, token.start,
                               (Literal){.kind = LITERAL_BOOL, .magnitude = token.text[0] == 't'});
    }
    token.kind = token_is(&token, reserved_words) ? TOKEN_RESERVED : TOKEN_WORD;
    return token;
}

void scan_qualified(Scanner *scanner, Token *token) {
    token->module = token->text;
    token->text = scan_name(scanner);
}

static unsigned digit_value(char c) {
    if (scan_is_digit(c)) {
        return (unsigned)(c - '0');
    }
    return isxdigit((unsigned char)c) ? (unsigned)(tolower(c) - 'a' + 10) : UINT8_MAX;
}

// Takes a prefix such as 0x, if a digit of that base follows it.
static unsigned scan_base(Scanner *scanner) {
    const char *text = scanner_rest(scanner);
    if (text[0] != '0' || text[1] == '\0') {
        return 10;
    }
    int letter = tolower((unsigned char)text[1]);
    unsigned base = letter == 'x' ? 16 : letter == 'o' ? 8 : letter == 'b' ? 2 : 10;
    if (base == 10 || digit_value(text[2]) >= base) {
        return 10;
    }
    scanner->offset += 2;
    return base;
}

// Whether the digits just read go on as a real. `1..3` does not.
static bool continues_as_real(const char *text) {
    if (text[0] == '.') {
        return text[1] != '.';
    }
    if (text[0] != 'e' && text[0] != 'E') {
        return false;
    }
    return scan_is_digit(text[1]) || ((text[1] == '+' || text[1] == '-') && scan_is_digit(text[2]));
}

// Skips an underscore that stands before a digit. Returns whether a digit is next.
static bool skip_to_digit(Scanner *scanner, unsigned base) {
    const char *text = scanner_rest(scanner);
    if (text[0] == '_' && digit_value(text[1]) < base) {
        scanner->offset++;
    }
    return digit_value(*scanner_rest(scanner)) < base;
}

static void skip_digits(Scanner *scanner) {
    while (skip_to_digit(scanner, 10)) {
        scanner->offset++;
    }
}

// Its digits before the point have been read, from `start`.
static Literal scan_real(Scanner *scanner, uint32_t start) {
    if (scanner_skip(scanner, ".") && scan_is_digit(*scanner_rest(scanner))) {
        skip_digits(scanner);
    }
    if (*scanner_rest(scanner) != '.' && continues_as_real(scanner_rest(scanner))) {
        scanner->offset += 2;
        skip_digits(scanner);
    }
    char *digits = NEW_ARRAY(scanner->context->arena, char, scanner->offset - start + 1);
    size_t length = 0;
    for (uint32_t i = start; i < scanner->offset; i++) {
        if (scanner->source->text[i] != '_') {
            digits[length++] = scanner->source->text[i];
        }
    }
    return (Literal){
        .kind = LITERAL_REAL, .real = strtod(digits, NULL), .single = strtof(digits, NULL)};
}

// A suffix, `f` on a real or `u` on an integer, is accepted and ignored.
Token scan_number(Scanner *scanner) {
    uint32_t start = scanner->offset;
    unsigned base = scan_base(scanner);
    Literal literal = {.kind = LITERAL_INTEGER, .is_bit_pattern = base != 10};
    bool overflows = false;
    for (; skip_to_digit(scanner, base); scanner->offset++) {
        overflows |= __builtin_mul_overflow(literal.magnitude, base, &literal.magnitude);
        overflows |= __builtin_add_overflow(literal.magnitude, digit_value(*scanner_rest(scanner)),
                                            &literal.magnitude);
    }
    if (base == 10 && continues_as_real(scanner_rest(scanner))) {
        literal = scan_real(scanner, start);
        overflows = isinf(literal.real);
    }
    bool has_suffix = *scanner_rest(scanner) == (literal.kind == LITERAL_REAL ? 'f' : 'u');
    if (has_suffix && !scanner_in_word(scanner, scanner_rest(scanner)[1])) {
        scanner->offset++;
    }
    if (overflows) {
        scanner_fail(scanner, start, "this number does not fit in 64 bits");
    }
    return scanner_literal(scanner, start, literal);
}

void scan_bad_character(Scanner *scanner) {
    Arena *arena = scanner->context->arena;
    uint32_t start = scanner->offset;
    unsigned char first = (unsigned char)*scanner_rest(scanner);
    do {
        scanner->offset++;
    } while (first >= 0x80 && (unsigned char)*scanner_rest(scanner) >= 0x80);
    if (first >= 0x80) {
        scanner_fail(scanner, start,
                     "characters outside ASCII can only stand in comments and strings");
    } else if (isprint(first)) {
        scanner_fail(scanner, start, text_format(arena, "`%c` means nothing here", first));
    } else if (!scanner->is_muted) {
        scanner_fail(
            scanner, start,
            text_format(arena, "found the control character 0x%02X: is this a text file?", first));
        scanner->offset = scanner->source->length;
    }
}

// A qualified word, such as P::end, is never a keyword.
static bool is_spelt_out(const Token *token) {
    return token->kind == TOKEN_WORD ? token->module == NULL
                                     : token->kind == TOKEN_RESERVED || token->kind == TOKEN_SYMBOL;
}

// Finds each place in `texts` that has the token's first character, and checks that the whole token
// stands there between spaces.
// The parsers ask this of every token many times, so it looks for the first character with strchr,
// where word_is_in would visit each word.
bool token_is(const Token *token, const char *texts) {
    if (!is_spelt_out(token)) {
        return false;
    }
    const char *text = token->text;
    for (const char *at = strchr(texts, *text); at != NULL; at = strchr(at + 1, *text)) {
        size_t length = strlen(text);
        if ((at == texts || at[-1] == ' ') && strncmp(at, text, length) == 0 &&
            (at[length] == ' ' || at[length] == '\0')) {
            return true;
        }
    }
    return false;
}

int token_bracket_change(const Token *token) {
    return token_is(token, "( [ {") ? 1 : token_is(token, ") ] }") ? -1 : 0;
}

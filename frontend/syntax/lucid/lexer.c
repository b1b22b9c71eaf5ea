// Cuts Lucid Synchrone into tokens, which are OCaml's, by longest match.
#include "frontend/syntax/lucid/grammar.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char reserved_words[] =
    "and as automaton await begin clock continue do done else emit end every fby fun function if "
    "in last let match merge node not of open or pre present rec reset run static then type unless "
    "until val when "
    "whenot whennot where with mod land lor lxor lsl lsr asr _";

// Longer symbols come before their prefixes.
static const char *const symbols[] = {
    "->", "=>", "<>", "<=", ">=", "==", "!=", "&&", "||", "+.", "-.", "**",
    "*.", "/.", ";;", "::", "..", "(",  ")",  "{",  "}",  ",",  ";",  ":",
    ".",  "=",  "<",  ">",  "+",  "-",  "*",  "/",  "|",  "&",  "?",
};

// In a comment, a quoted word such as "*)" ends nothing. Unlike OCaml, a quotation mark that is not
// closed before the next blank is plain text.
static bool skip_quotation(Scanner *scanner) {
    const char *text = scanner_rest(scanner);
    uint32_t length = text[0] == '"' ? 1 + (uint32_t)strcspn(text + 1, "\" \n") : 0;
    if (length > 0 && text[length] == '"') {
        scanner->offset += length + 1;
        return true;
    }
    return scanner_skip(scanner, "'\"'");
}

static void skip_comment(Scanner *scanner) {
    uint32_t start = scanner->offset;
    scanner_skip(scanner, "(*");
    if (!scan_comment(scanner, "(*", "*)", skip_quotation)) {
        scanner->offset = start + 2;
        scanner_fail(scanner, start, "this comment is never closed by `*)`");
        scanner->offset = scanner->source->length;
    }
}

// One character of a char or of a string.
static char scan_character(Scanner *scanner) {
    static const char letters[] = "ntrb \\'\"";
    static const char meanings[] = "\n\t\r\b \\'\"";
    uint32_t start = scanner->offset++;
    const char *text = scanner_rest(scanner);
    if (text[-1] != '\\') {
        return text[-1];
    }
    const char *letter = text[0] == '\0' ? NULL : strchr(letters, text[0]);
    if (letter != NULL) {
        scanner->offset++;
        return meanings[letter - letters];
    }
    if (text[0] == 'x' && isxdigit((unsigned char)text[1]) && isxdigit((unsigned char)text[2])) {
        scanner->offset += 3;
        return (char)strtol((char[]){text[1], text[2], '\0'}, NULL, 16);
    }
    if (scan_is_digit(text[0]) && scan_is_digit(text[1]) && scan_is_digit(text[2])) {
        int code = (text[0] - '0') * 100 + (text[1] - '0') * 10 + (text[2] - '0');
        scanner->offset += 3;
        if (code <= UINT8_MAX) {
            return (char)code;
        }
    }
    scanner_fail(scanner, start, "this escape means nothing; `\\\\` is a backslash");
    return '?';
}

static Token lex_string(Scanner *scanner) {
    uint32_t start = scanner->offset++;
    TextBuilder text = {.arena = scanner->context->arena};
    while (!scanner_is_done(scanner) && !scanner_at(scanner, "\"")) {
        if (scanner_skip(scanner, "\\\n") || scanner_skip(scanner, "\\\r\n")) {
            scanner->offset += (uint32_t)strspn(scanner_rest(scanner), " \t");
            continue;
        }
        char character = scan_character(scanner);
        text_append_bytes(&text, &character, 1);
    }
    if (!scanner_skip(scanner, "\"")) {
        scanner_fail(scanner, start, "this string is never closed");
    } else if (strlen(text_finish(&text)) < text.length) {
        scanner_fail(scanner, start, "a string cannot hold the character 0, which ends it in C");
    }
    const char *interned =
        text_intern(text.arena, scanner->context->names, text_finish(&text), text.length);
    return scanner_literal(scanner, start, (Literal){.kind = LITERAL_STRING, .text = interned});
}

// 'a' is a char, and 'a a type variable.
static Token lex_quote(Scanner *scanner) {
    const char *text = scanner_rest(scanner);
    if (scan_is_letter(text[1]) && text[2] != '\'') {
        return scan_word(scanner, "");
    }
    uint32_t start = scanner->offset++;
    Literal literal = {.kind = LITERAL_CHAR};
    if (!scanner_is_done(scanner)) {
        literal.magnitude = (unsigned char)scan_character(scanner);
    }
    if (!scanner_skip(scanner, "'")) {
        scanner_fail(scanner, start, "a char is one byte between quotes");
    }
    return scanner_literal(scanner, start, literal);
}

static Token lex_word(Scanner *scanner) {
    Token token = scan_word(scanner, reserved_words);
    const char *text = scanner_rest(scanner);
    if (name_is_capital(token.text) && text[0] == '.' && scan_is_letter(text[1])) {
        scanner->offset++;
        scan_qualified(scanner, &token);
    }
    return token;
}

bool lucid_starts_operator(char first) {
    return first != '\0' && strchr("=<>|&$@^+-*/%", first) != NULL;
}

// A run of signs is an operator that the program may define, unless it is a known symbol followed
// by prefix operators, as in `x*-1`.
static bool lex_own_operator(Scanner *scanner, size_t known_length) {
    const char *text = scanner_rest(scanner);
    size_t length = lucid_starts_operator(text[0]) ? strspn(text, "=<>|&$@^+-*/%!.:?~") : 0;
    if (length <= known_length || (known_length > 0 && length <= known_length + 2 &&
                                   strspn(text + known_length, "-.?") >= length - known_length)) {
        return false;
    }
    Token token = {.kind = TOKEN_SYMBOL, .start = scanner->offset};
    token.text = text_intern(scanner->context->arena, scanner->context->names, text, length);
    scanner->offset += (uint32_t)length;
    scanner_add(scanner, token);
    return true;
}

static void lex_symbol(Scanner *scanner) {
    uint32_t start = scanner->offset;
    const char *known = "";
    for (size_t i = 0; i < COUNT_OF(symbols) && known[0] == '\0'; i++) {
        known = scanner_at(scanner, symbols[i]) ? symbols[i] : known;
    }
    if (lex_own_operator(scanner, strlen(known))) {
        return;
    }
    if (known[0] == '\0') {
        scan_bad_character(scanner);
        return;
    }
    scanner_skip(scanner, known);
    scanner_add(scanner, (Token){.kind = TOKEN_SYMBOL, .start = start, .text = known});
}

void lucid_scan(Scanner *scanner) {
    scanner->word_marks = "'";
    while (!scanner_is_done(scanner)) {
        char first = *scanner_rest(scanner);
        if (isspace((unsigned char)first)) {
            scanner->offset++;
        } else if (scanner_at(scanner, "(*")) {
            skip_comment(scanner);
        } else if (scan_is_letter(first)) {
            scanner_add(scanner, lex_word(scanner));
        } else if (scan_is_digit(first)) {
            scanner_add(scanner, scan_number(scanner));
        } else if (first == '"' || first == '\'') {
            scanner_add(scanner, first == '"' ? lex_string(scanner) : lex_quote(scanner));
        } else {
            lex_symbol(scanner);
        }
    }
}

// Cuts Lustre into tokens, by longest match. Most keywords are ordinary words here: real programs
// use `state`, `reset` and `on` as names, so the parser knows them by where they stand.
#include "frontend/syntax/lustre/grammar.h"
#include "support/files.h"

#include <string.h>

static const char reserved_words[] =
    "node function returns var let tel const type if then else pre "
    "not and or xor mod div when assert with";

// Longer symbols come before their prefixes.
static const char *const symbols[] = {
    "==>", "<=.", ">=.", ".%", "'",  "->", "=>", "<>", "<=", ">=", "<<", ">>",
    ":=",  "::",  "..",  "&&", "||", "+.", "-.", "*.", "/.", "<.", ">.", "(",
    ")",   "[",   "]",   "{",  "}",  ",",  ";",  ":",  ".",  "=",  "<",  ">",
    "+",   "-",   "*",   "/",  "%",  "^",  "|",  "&",  "#",  "@",  "!",  "?",
};

static bool starts_word(char c) {
    return scan_is_letter(c) || c == '~';
}

static Token lex_word(Scanner *scanner) {
    Token token = scan_word(scanner, reserved_words);
    if (token.kind == TOKEN_WORD && scanner_at(scanner, "::") &&
        starts_word(scanner_rest(scanner)[2])) {
        scanner_skip(scanner, "::");
        scan_qualified(scanner, &token);
    }
    return token;
}

static Token lex_string(Scanner *scanner) {
    uint32_t start = scanner->offset++;
    size_t length = strcspn(scanner_rest(scanner), "\"\r\n");
    const char *text = text_copy(scanner->context->arena, scanner_rest(scanner), length);
    scanner->offset += (uint32_t)length;
    if (!scanner_skip(scanner, "\"")) {
        scanner_fail(scanner, start, "this string is not closed on its line");
    }
    return scanner_literal(scanner, start, (Literal){.kind = LITERAL_STRING, .text = text});
}

// Whether the point that ends an operator such as `*.` starts a number instead. It does in `x*.5`,
// but not in `x*.0.5`, where the number has a point of its own.
static bool starts_fraction(const char *point) {
    const char *end = point + 1 + strspn(point + 1, "0123456789");
    return *point == '.' && end > point + 1 && (end[0] != '.' || end[1] == '.');
}

// Returns false if no token starts here.
static bool lex_token(Scanner *scanner, Token *token) {
    const char *text = scanner_rest(scanner);
    if (starts_word(text[0])) {
        *token = lex_word(scanner);
        return true;
    }
    if (text[0] == '"' || scan_is_digit(text[0]) || (text[0] == '.' && scan_is_digit(text[1]))) {
        *token = text[0] == '"' ? lex_string(scanner) : scan_number(scanner);
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(symbols); i++) {
        if (!scanner_at(scanner, symbols[i])) {
            continue;
        }
        size_t length = strlen(symbols[i]);
        if (text[0] == '.' || !starts_fraction(text + length - 1)) {
            *token = (Token){.kind = TOKEN_SYMBOL, .start = scanner->offset, .text = symbols[i]};
            return scanner_skip(scanner, symbols[i]);
        }
    }
    return false;
}

static FrontendDialect dialect_of(const SyntaxContext *context, const Source *source) {
    if (context->dialect != DIALECT_BY_FILE) {
        return context->dialect;
    }
    return path_has_extension(source->path, "ept") ? DIALECT_HEPTAGON : DIALECT_VERIMAG;
}

// An annotation such as --%PROPERTY is scanned as tokens, and dropped up to the first `;` outside
// brackets, or up to `tel`.
void lustre_scan(Scanner *scanner) {
    scanner->word_marks = "'!~";
    scanner->result.dialect = dialect_of(scanner->context, scanner->source);
    int brackets = 0; // that are open in an annotation
    while (!scanner_is_done(scanner)) {
        Token token = {0};
        if (lustre_skip_blank(scanner)) {
            continue;
        }
        if (!lex_token(scanner, &token)) {
            scan_bad_character(scanner);
        } else if (scanner->is_muted && !token_is(&token, "tel")) {
            brackets += token_bracket_change(&token);
            scanner->is_muted = brackets > 0 || !token_is(&token, ";");
        } else {
            scanner->is_muted = false;
            brackets = 0;
            scanner_add(scanner, token);
        }
    }
}

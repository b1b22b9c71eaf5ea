// What stands between Lustre's tokens. Annotations for model checkers are dropped with the
// comments, since they may stand anywhere that a comment may.
#include "frontend/syntax/lustre/grammar.h"

#include <ctype.h>
#include <string.h>

static const DialectRules *rules_of(const Scanner *scanner) {
    return dialect_rules(scanner->result.dialect);
}

static void skip_line(Scanner *scanner) {
    while (!scanner_is_done(scanner) && *scanner_rest(scanner) != '\n' &&
           *scanner_rest(scanner) != '\r') {
        scanner->offset++;
    }
}

// Takes a word such as %MAIN, which shows that the file is annotated for a model checker.
static bool skip_marker(Scanner *scanner, const char *marker) {
    if (!scanner_at(scanner, marker) ||
        scanner_in_word(scanner, scanner_rest(scanner)[strlen(marker)])) {
        return false;
    }
    scanner->result.has_annotations = true;
    return scanner_skip(scanner, marker);
}

static bool skip_main_mark(Scanner *scanner) {
    if (!skip_marker(scanner, "%MAIN") && !skip_marker(scanner, "!MAIN")) {
        return false;
    }
    PUSH(scanner->context->arena, scanner->result.main_marks, scanner->offset);
    return true;
}

// After `--`. A property runs to its semicolon, which may be on a later line. In Heptagon, every
// such comment ends with its line.
static void skip_line_comment(Scanner *scanner) {
    bool is_main = skip_main_mark(scanner);
    if (rules_of(scanner)->has_ocaml_comments) {
        skip_line(scanner);
        return;
    }
    if (is_main) {
        scanner->offset += (uint32_t)strspn(scanner_rest(scanner), " \t");
        if (scanner_at(scanner, ":")) {
            skip_line(scanner);
        }
    } else if (skip_marker(scanner, "%PROPERTY") || skip_marker(scanner, "!PROPERTY") ||
               skip_marker(scanner, "%IVC") || skip_marker(scanner, "%REALIZABLE")) {
        scanner->is_muted = true;
    } else {
        skip_line(scanner);
    }
}

// As in OCaml, a string or a character in a comment hides what it holds: "*)" ends nothing, and '"'
// starts no string.
static bool skip_quotation(Scanner *scanner) {
    if (scanner_skip(scanner, "\"")) {
        while (!scanner_is_done(scanner) && !scanner_skip(scanner, "\"")) {
            if (!scanner_skip(scanner, "\\\"") && !scanner_skip(scanner, "\\\\")) {
                scanner->offset++;
            }
        }
        return true;
    }
    const char *text = scanner_rest(scanner);
    if (text[0] != '\'' || text[1] == '\0') {
        return false;
    }
    bool is_escape = text[1] == '\\' && text[2] != '\0' && strchr("\\'ntbr", text[2]) != NULL;
    if (is_escape ? text[3] == '\'' : strchr("\\'", text[1]) == NULL && text[2] == '\'') {
        scanner->offset += is_escape ? 4 : 3;
        return true;
    }
    return scanner_skip(scanner, "''");
}

static bool skip_inner_line_comment(Scanner *scanner) {
    bool is_comment = scanner_at(scanner, "--");
    if (is_comment) {
        skip_line(scanner);
    }
    return is_comment;
}

// After `opening`. Returns whether the comment is closed. A contract holds comments of both sorts.
static bool skip_lustre_comment(Scanner *scanner, const char *opening, const char *closing) {
    if (skip_marker(scanner, "@contract")) {
        return scan_comment(scanner, opening, closing, skip_inner_line_comment);
    }
    return scan_comment(scanner, rules_of(scanner)->nests_comments ? opening : NULL, closing, NULL);
}

// In Heptagon's dialect, a comment that only Lustre's rule closes is accepted with a warning.
static void skip_block_comment(Scanner *scanner, const char *opening, const char *closing) {
    Diagnostics *diagnostics = scanner->context->diagnostics;
    Span start = {scanner->source, scanner->offset, scanner->offset + 2};
    scanner_skip(scanner, opening);
    skip_main_mark(scanner);
    uint32_t inside = scanner->offset;
    bool tries_heptagon =
        rules_of(scanner)->has_ocaml_comments && *opening == '(' && !scanner->has_flat_comments;
    if (tries_heptagon && scan_comment(scanner, opening, closing, skip_quotation)) {
        return;
    }
    scanner->offset = inside;
    if (!skip_lustre_comment(scanner, opening, closing)) {
        report_error(diagnostics, DIAGNOSTIC_SYNTAX, start, "this comment is never closed by `%s`",
                     closing);
    } else if (tries_heptagon) {
        Diagnostic *doubt =
            report_doubt(diagnostics, DIAGNOSTIC_SYNTAX, start,
                         "for Heptagon this comment never ends, since a `(*` or a `\"` in it is "
                         "left open");
        diagnostic_note(doubt, NO_SPAN, "from here on, each comment ends at its first `*)`");
        scanner->has_flat_comments = true;
    }
}

// V6's %key:value%. Anything else that starts with % is the remainder operator, as in
// `a % b -- at most: 5%`.
static bool skip_pragma(Scanner *scanner) {
    const char *text = scanner_rest(scanner);
    if (text[0] != '%') {
        return false;
    }
    size_t length = 1 + strcspn(text + 1, "%;()\r\n");
    const char *colon = memchr(text, ':', length);
    if (text[length] != '%' || colon == NULL) {
        return false;
    }
    static const char *const comment_marks[] = {"--", "//", "/*"};
    for (size_t i = 0; i < COUNT_OF(comment_marks); i++) {
        if (memmem(text, (size_t)(colon - text), comment_marks[i], 2) != NULL) {
            return false;
        }
    }
    scanner->offset += (uint32_t)length + 1;
    return true;
}

bool lustre_skip_blank(Scanner *scanner) {
    if (isspace((unsigned char)*scanner_rest(scanner))) {
        scanner->offset++;
    } else if (scanner_skip(scanner, "--")) {
        skip_line_comment(scanner);
    } else if (scanner_at(scanner, "//")) {
        skip_line(scanner);
    } else if (scanner_at(scanner, "(*")) {
        skip_block_comment(scanner, "(*", "*)");
    } else if (scanner_at(scanner, "/*")) {
        skip_block_comment(scanner, "/*", "*/");
    } else {
        return skip_pragma(scanner);
    }
    return true;
}

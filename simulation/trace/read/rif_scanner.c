// Scans the current line for the next value or pragma. Comments are skipped, and the declarations
// of the header are recorded on the way.
#include "simulation/trace/read/rif_scanner.h"

#include "simulation/trace/row/rif_cell.h"

#include <inttypes.h>

#define BLANKS " \t\f\v"

static const char *rest_of_line(const RifScanner *scanner) {
    return text_finish(&scanner->lines->line) + scanner->at;
}

// Returns what follows the word, if the text starts with it; otherwise NULL.
static const char *after_word(const char *text, const char *word) {
    size_t length = strlen(word);
    return strncmp(text, word, length) == 0 && strchr(BLANKS "\":#", text[length]) ? text + length
                                                                                   : NULL;
}

// The mark that closes a block which opens here, or NULL.
static const char *closing_mark(const char *text) {
    if (text_starts_with(text, "#@")) {
        return "@#";
    }
    return text_starts_with(text, "@#") ? "#@" : NULL;
}

bool rif_is_pragma(const char *line) {
    static const char *const declarations[] = {"#inputs", "#outputs", "#program"};
    line += strspn(line, BLANKS);
    for (size_t i = 0; i < COUNT_OF(declarations); i++) {
        if (after_word(line, declarations[i])) {
            return true;
        }
    }
    return closing_mark(line) || after_word(line, "#step") || strstr(line, "#outs ");
}

void rif_skip_line(RifScanner *scanner) {
    scanner->at = scanner->lines->line.length;
}

static SimLineStatus next_line(RifScanner *scanner) {
    scanner->at = 0;
    scanner->is_in_line = true;
    return sim_line_reader_next(scanner->lines);
}

// Reads pairs such as `"x":int` or `x : int`, from the current place up to `end`.
static void declare(RifScanner *scanner, RifDeclaration *declaration, size_t end) {
    Arena *arena = scanner->lines->line.arena;
    Span line = line_reader_whole_span(scanner->lines);
    declaration->line = declaration->line.source ? declaration->line : line;
    const char *text = text_copy(arena, line.source->text, end);
    const char *at = text + scanner->at;
    for (at += strspn(at, BLANKS "\":"); *at; at += strspn(at, BLANKS "\":")) {
        size_t length = strcspn(at, BLANKS "\":");
        Span span = {line.source, (uint32_t)(at - text), (uint32_t)(at + length - text)};
        PUSH(arena, declaration->headings,
             (Heading){.name = text_copy(arena, at, length), .span = span});
        at += length;
        at += strspn(at, BLANKS "\"");
        if (*at == ':') {
            at += strspn(at, BLANKS ":");
            at += strcspn(at, BLANKS "\"");
        }
    }
}

// Moves past `inputs` or `outputs`, and returns which; or NULL if the pragma is to be ignored.
static RifDeclaration *open_declaration(RifScanner *scanner) {
    const char *text = rest_of_line(scanner);
    bool is_inputs = after_word(text, "inputs") != NULL;
    if (scanner->is_past_header || (!is_inputs && !after_word(text, "outputs"))) {
        return NULL;
    }
    scanner->at += strlen(is_inputs ? "inputs" : "outputs");
    return is_inputs ? &scanner->inputs : &scanner->outputs;
}

// Skips a block up to its closing mark, and records it if it declares inputs or outputs.
static bool read_block(RifScanner *scanner, const char *closing) {
    uint64_t first_line = scanner->lines->number;
    scanner->at += strlen(closing);
    scanner->at += strspn(rest_of_line(scanner), BLANKS);
    RifDeclaration *declaration = open_declaration(scanner);
    for (;;) {
        const char *rest = rest_of_line(scanner);
        const char *mark = strstr(rest, closing);
        size_t end = mark ? scanner->at + (size_t)(mark - rest) : scanner->lines->line.length;
        if (declaration) {
            declare(scanner, declaration, end);
        }
        if (mark) {
            scanner->at = end + strlen(closing);
            return true;
        }
        SimLineStatus status = next_line(scanner);
        if (status == LINE_END_OF_STREAM) {
            line_reader_error(scanner->lines, 0, 0, "no `%s` closes the comment of line %" PRIu64,
                              closing, first_line);
        }
        if (status != LINE_READ) {
            return false;
        }
    }
}

// Returns false for a pragma or a comment that is no token.
static bool read_pragma(RifScanner *scanner, RifToken *token) {
    static const struct {
        const char *word;
        RifKind kind;
    } pragmas[] = {{"#outs", RIF_OUTS},
                   {"#step", RIF_STEP},
                   {"#reset", RIF_RESET},
                   {"#quit", RIF_END},
                   {"#end", RIF_END}};
    for (size_t i = 0; i < COUNT_OF(pragmas); i++) {
        if (after_word(rest_of_line(scanner), pragmas[i].word)) {
            scanner->at += strlen(pragmas[i].word);
            *token = (RifToken){pragmas[i].kind, token->start, scanner->at};
            // `#end of the warm-up` is only a comment.
            const char *rest = rest_of_line(scanner);
            bool is_token = token->kind != RIF_END || rest[strspn(rest, BLANKS)] == '\0';
            if (token->kind != RIF_OUTS) {
                rif_skip_line(scanner);
            }
            return is_token;
        }
    }
    scanner->at++;
    RifDeclaration *declaration = open_declaration(scanner);
    if (declaration) {
        declare(scanner, declaration, scanner->at + strcspn(rest_of_line(scanner), "#"));
    }
    rif_skip_line(scanner);
    return false;
}

static RifToken read_word(RifScanner *scanner) {
    const char *text = rest_of_line(scanner);
    size_t length = 1 + (*text ? strcspn(text + 1, BLANKS "#") : 0);
    RifToken token = {RIF_VALUE, scanner->at, scanner->at + length};
    scanner->at = token.end;
    if (after_word(text, "q") || after_word(text, "bye")) {
        token.kind = RIF_END;
    }
    return token;
}

static bool has_more_in_line(RifScanner *scanner) {
    scanner->at += strspn(rest_of_line(scanner), BLANKS);
    return scanner->at < scanner->lines->line.length;
}

bool rif_has_value_in_line(RifScanner *scanner) {
    return has_more_in_line(scanner) && *rest_of_line(scanner) != '#';
}

RifToken rif_next(RifScanner *scanner) {
    if (scanner->holds_first) {
        scanner->holds_first = false;
        return scanner->first;
    }
    for (;;) {
        if (!scanner->is_in_line || !has_more_in_line(scanner)) {
            SimLineStatus status = next_line(scanner);
            if (status != LINE_READ) {
                return (RifToken){.kind = status == LINE_FAILED ? RIF_FAILED : RIF_END};
            }
            continue;
        }
        const char *text = rest_of_line(scanner);
        RifToken token = {.start = scanner->at};
        if (closing_mark(text)) {
            if (!read_block(scanner, closing_mark(text))) {
                return (RifToken){.kind = RIF_FAILED};
            }
        } else if (*text != '#') {
            return read_word(scanner);
        } else if (read_pragma(scanner, &token)) {
            return token;
        }
    }
}

bool rif_read_header(RifScanner *scanner) {
    scanner->first = rif_next(scanner);
    scanner->holds_first = true;
    scanner->is_past_header = true;
    return scanner->first.kind != RIF_FAILED;
}

// Two columns may have one name in RIF, as `a[0]` and `a_0` do. So a list that is exactly what
// sheen would write is matched by position.
size_t rif_match(RifDeclaration *declaration, const ColumnNames *names) {
    Headings in_order = {0};
    for (size_t i = 0; i < names->columns.count; i++) {
        const SimColumn *column = &names->columns.items[i];
        if (column_names_want(names, column)) {
            PUSH(names->arena, in_order,
                 (Heading){.name = column->name, .column = column, .is_known = true});
        }
    }
    bool is_in_order = declaration->headings.count == in_order.count;
    FOR_EACH (heading, declaration->headings) {
        is_in_order =
            is_in_order &&
            text_equal(heading.name, rif_name(names->arena, AT(in_order, heading_index).column));
    }
    if (declaration->line.source && !is_in_order) {
        return headings_match(declaration->headings, names);
    }
    declaration->headings = in_order;
    return in_order.count;
}

// A cell is respelt in sheen's own way and handed to sim_cell_parse, which alone judges values.
#include "simulation/trace/row/notation.h"

#include "simulation/trace/row/cell.h"
#include "support/unicode.h"

#define DIGITS "0123456789"

enum {
    LONGEST_CELL = 1200,
    GROUP_LENGTH = 3,
    MINUS_SIGN = 0x2212,
};

typedef struct {
    char text[LONGEST_CELL];
} Cell;

// A sign, digits, a mark, more digits and an exponent.
typedef struct {
    bool is_valid;
    size_t sign_length;
    size_t mark_at; // where the first digits end
    char mark;      // 0 if there is none
    size_t fraction_length;
    long exponent;
    bool may_be_thousands; // as in `1,234` or `12.345`
} Numeral;

// Besides the space and the tab: the no-break, thin, zero-width and narrow spaces, and a byte-order
// mark.
static bool is_space(uint32_t code) {
    return code == ' ' || code == '\t' || code == 0xA0 || code == 0x2009 || code == 0x200B ||
           code == 0x202F || code == 0xFEFF;
}

// Trims the text, and turns typographic spaces and the minus sign into ASCII. A text that is too
// long to be a value, or holds a zero byte, comes out empty.
static void normalise(const char *text, size_t length, Cell *cell) {
    size_t used = 0;
    size_t kept = 0;
    // A byte of Latin-1 may take two in UTF-8.
    bool is_possible = length < LONGEST_CELL / 2 && !memchr(text, '\0', length);
    for (size_t at = 0; is_possible && at < length;) {
        Character character = unicode_decode(text + at, length - at);
        at += character.size;
        if (!is_space(character.code)) {
            used += unicode_encode(character.code == MINUS_SIGN ? '-' : character.code,
                                   cell->text + used);
            kept = used;
        } else if (used > 0) {
            cell->text[used++] = ' ';
        }
    }
    cell->text[kept] = '\0';
}

static Numeral scan_numeral(const char *text) {
    Numeral numeral = {.sign_length = *text == '-' || *text == '+'};
    size_t whole_length = strspn(text + numeral.sign_length, DIGITS);
    numeral.mark_at = numeral.sign_length + whole_length;
    const char *rest = text + numeral.mark_at;
    if (*rest == '.' || *rest == ',') {
        numeral.mark = *rest++;
        numeral.fraction_length = strspn(rest, DIGITS);
        rest += numeral.fraction_length;
    }
    numeral.may_be_thousands = *rest == '\0' && numeral.fraction_length == GROUP_LENGTH &&
                               whole_length >= 1 && whole_length <= GROUP_LENGTH &&
                               text[numeral.sign_length] != '0';
    if ((*rest == 'e' || *rest == 'E') && rest[1] != '\0' && rest[1] != ' ') {
        char *end = NULL;
        numeral.exponent = strtol(rest + 1, &end, 10);
        rest = end;
    }
    numeral.is_valid = *rest == '\0' && whole_length + numeral.fraction_length > 0;
    return numeral;
}

static void observe(Notation *notation, Numeral numeral) {
    if (numeral.is_valid && !numeral.may_be_thousands && numeral.fraction_length > 0) {
        notation->has_seen_point |= numeral.mark == '.';
        notation->has_seen_comma |= numeral.mark == ',';
    }
}

void notation_observe(Notation *notation, const char *text, size_t length) {
    Cell cell;
    normalise(text, length, &cell);
    observe(notation, scan_numeral(cell.text));
}

bool notation_is_plain(const Notation *notation) {
    if (notation->stated != DECIMAL_UNSTATED) {
        return notation->stated == DECIMAL_POINT;
    }
    return !notation->has_seen_comma && (notation->has_seen_point || !notation->suspects_comma);
}

// Whether the mark in a numeral such as `1,234` may stand between thousands. In an integer column
// that is the likelier reading, so a point counts as decimal there only once the trace has shown
// one.
static bool is_ambiguous(const Notation *notation, Numeral numeral, bool is_whole) {
    if (!numeral.may_be_thousands) {
        return false;
    }
    if (notation->stated != DECIMAL_UNSTATED) {
        return (notation->stated == DECIMAL_COMMA) != (numeral.mark == ',');
    }
    if (numeral.mark == ',') {
        return !notation->has_seen_comma || notation->has_seen_point;
    }
    return !notation_is_plain(notation) || (is_whole && !notation->has_seen_point);
}

// `1.50e1` becomes `15`. But `1.23457E+11` stays: a spreadsheet has rounded its last digits away.
static void respell_as_integer(Cell *cell, Numeral numeral) {
    if (numeral.exponent < 0 || (size_t)numeral.exponent > numeral.fraction_length) {
        return;
    }
    size_t shift = (size_t)numeral.exponent;
    char *mark = cell->text + numeral.mark_at;
    if (numeral.mark && strspn(mark + 1 + shift, "0") < numeral.fraction_length - shift) {
        return;
    }
    memmove(mark, mark + 1, shift);
    mark[shift] = '\0';
}

static void respell_hexadecimal(Cell *cell) {
    if (strncasecmp(cell->text, "0x", 2) != 0) {
        return;
    }
    size_t digits = strspn(cell->text + 2, DIGITS "abcdefABCDEF");
    if (digits >= 1 && digits <= 2 * sizeof(uint64_t) && cell->text[2 + digits] == '\0') {
        snprintf(cell->text, sizeof cell->text, "%llu", strtoull(cell->text, NULL, 16));
    }
}

// A spreadsheet saves TRUE and FALSE in the language of its menus.
static void respell_truth(Cell *cell) {
    static const char *const words[][2] = {
        {"no", "yes"},      {"n", "y"},
        {"off", "on"},      {"low", "high"},
        {"faux", "vrai"},   {"falsch", "wahr"},
        {"falso", "vero"},  {"falso", "verdadero"},
        {"onwaar", "waar"}, {"falso", "verdadeiro"},
    };
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        for (size_t truth = 0; truth < 2; truth++) {
            if (strcasecmp(cell->text, words[i][truth]) == 0) {
                snprintf(cell->text, sizeof cell->text, "%zu", truth);
            }
        }
    }
}

// Letter case is ignored, as long as only one constructor then matches.
static bool parse_constructor(const SimColumn *column, const Cell *cell, SimRow row) {
    size_t matches = 0;
    for (size_t i = 0; i < column->constructor_count; i++) {
        if (strcasecmp(column->constructors[i], cell->text) == 0) {
            sim_row_store(row, column->offset, column->size, i);
            matches++;
        }
    }
    return matches == 1;
}

// Returns false if the number is ambiguous.
static bool respell_number(Notation *notation, Cell *cell, bool is_whole) {
    Numeral numeral = scan_numeral(cell->text);
    if (!numeral.is_valid) {
        if (is_whole) {
            respell_hexadecimal(cell);
        }
        return true;
    }
    observe(notation, numeral);
    if (is_ambiguous(notation, numeral, is_whole)) {
        return false;
    }
    if (is_whole) {
        respell_as_integer(cell, numeral);
    } else if (numeral.mark) {
        cell->text[numeral.mark_at] = '.';
    }
    return true;
}

bool notation_parse(Notation *notation, const SimColumn *column, const char *text, size_t length,
                    SimRow row) {
    // A real never takes this short cut, since the point in `1.234` may stand between thousands.
    if (column->kind != COLUMN_REAL && sim_cell_parse(column, text, length, row)) {
        return true;
    }
    Cell cell;
    normalise(text, length, &cell);
    if (column->kind == COLUMN_BOOL) {
        respell_truth(&cell);
    } else if (!column_is_number(column)) {
        return parse_constructor(column, &cell, row);
    }
    return respell_number(notation, &cell, column->kind != COLUMN_REAL) &&
           sim_cell_parse(column, cell.text, strlen(cell.text), row);
}

// Such as `1.000,5`, `1 000` or `1'000`.
static bool has_thousands(const char *text) {
    text += *text == '-' || *text == '+';
    size_t first = strspn(text, DIGITS);
    return first >= 1 && first <= GROUP_LENGTH && text[first] != '\0' &&
           strchr(".,' _", text[first]) && strspn(text + first + 1, DIGITS) == GROUP_LENGTH;
}

static void explain_number(Diagnostic *error, const Notation *notation, const SimColumn *column,
                           const char *text) {
    Numeral numeral = scan_numeral(text);
    bool is_whole = column->kind != COLUMN_REAL;
    if (is_ambiguous(notation, numeral, is_whole)) {
        const char *mark = numeral.mark == ',' ? "comma" : "point";
        diagnostic_note(error, NO_SPAN,
                        "`%s` is ambiguous: its %s may mark the decimals or the thousands", text,
                        mark);
        diagnostic_note(error, NO_SPAN,
                        "for decimals, add `--decimal %s`; else save the trace with no mark "
                        "between thousands",
                        mark);
    } else if (!numeral.is_valid && has_thousands(text)) {
        diagnostic_note(error, NO_SPAN, "save the trace with no mark between thousands");
    } else if (is_whole && numeral.is_valid && numeral.exponent > (long)numeral.fraction_length) {
        diagnostic_note(error, NO_SPAN, "its last digits may have been rounded: write them all");
    }
}

void report_bad_cell(Diagnostics *diagnostics, const Notation *notation, const SimColumn *column,
                     Span span) {
    Arena *arena = diagnostics->arena;
    const char *text = span_excerpt(arena, span);
    const char *found = *text ? text_format(arena, "`%s`", text) : "an empty cell";
    Diagnostic *error =
        report_error(diagnostics, DIAGNOSTIC_TRACE, span, "column `%s` takes %s, not %s",
                     column->name, sim_cell_expectation(arena, column), found);
    Cell cell;
    normalise(span.source->text + span.start, span.end - span.start, &cell);
    if (text_equal(text, ".")) {
        diagnostic_note(error, NO_SPAN, "`.` means absent, but `%s` is present at this step",
                        column->name);
    } else if (!*text && column->guard) {
        diagnostic_note(error, NO_SPAN, "an absent value is written `.`");
    } else if (strcasecmp(text, column->name) == 0) {
        diagnostic_note(error, NO_SPAN, "a trace has one header: were two files joined?");
    } else if (column_is_number(column)) {
        explain_number(error, notation, column, cell.text);
    }
    Suggestion suggestion = {.written = text};
    for (size_t i = 0; i < column->constructor_count; i++) {
        suggestion_offer(&suggestion, column->constructors[i]);
    }
    diagnostic_suggest(error, &suggestion);
}

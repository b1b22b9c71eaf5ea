#include "simulation/trace/read/csv_records.h"

#include <string.h>

enum {
    MOST_LINES_IN_RECORD = 100 // beyond this, a quote was surely left open
};

static char detect_separator(const TextBuilder *line) {
    char separator = ',';
    bool is_quoted = false;
    for (size_t i = 0; i < line->length; i++) {
        char character = line->characters[i];
        is_quoted ^= character == '"';
        if (!is_quoted && (character == ',' || character == ';')) {
            return character;
        }
        // A tab may be mere padding beside one of the others.
        if (!is_quoted && (character == '|' || (character == '\t' && separator != '|'))) {
            separator = character;
        }
    }
    return separator;
}

static bool is_blank(const CsvRecords *records, size_t at) {
    char character = records->lines.line.characters[at];
    return character == ' ' || (character == '\t' && records->separator != '\t');
}

static CsvField trimmed(const CsvRecords *records, CsvField field) {
    while (field.start < field.end && is_blank(records, field.start)) {
        field.start++;
    }
    while (field.start < field.end && is_blank(records, field.end - 1)) {
        field.end--;
    }
    return field;
}

// Finds the quote that closes a field, on a later line if need be.
static bool close_quotes(CsvRecords *records, CsvField *field) {
    LineReader *lines = &records->lines;
    for (size_t at = field->start;; at++) {
        if (at == lines->line.length && (lines->count - lines->number >= MOST_LINES_IN_RECORD ||
                                         line_reader_extend(lines) != LINE_READ)) {
            report_error(records->diagnostics, DIAGNOSTIC_TRACE,
                         line_reader_span(lines, field->start - 1, field->start),
                         "this quote is never closed");
            return false;
        }
        if (lines->line.characters[at] != '"') {
            continue;
        }
        if (lines->line.characters[at + 1] != '"') {
            field->end = at;
            return true;
        }
        field->has_doubled_quotes = true;
        at++;
    }
}

// Moves `at` to the separator after the field, or to the end of the line.
static bool scan_field(CsvRecords *records, size_t *at, CsvField *field) {
    const TextBuilder *line = &records->lines.line;
    while (is_blank(records, *at)) {
        ++*at;
    }
    if (line->characters[*at] != '"') {
        field->start = *at;
        while (*at < line->length && line->characters[*at] != records->separator) {
            ++*at;
        }
        field->end = *at;
        return true;
    }
    field->start = *at + 1;
    if (!close_quotes(records, field)) {
        return false;
    }
    for (*at = field->end + 1; is_blank(records, *at);) {
        ++*at;
    }
    if (*at < line->length && line->characters[*at] != records->separator) {
        report_error(records->diagnostics, DIAGNOSTIC_TRACE,
                     line_reader_span(&records->lines, *at, *at + 1),
                     "this cell goes on after its closing quote");
        return false;
    }
    return true;
}

// Most lines have nothing to trim or to unquote. Returns false for any other, and for one that has
// more fields than there is room for.
static bool split_plain(CsvRecords *records) {
    const char *line = records->lines.line.characters;
    size_t length = records->lines.line.length;
    char separator = records->separator;
    CsvField *fields = records->fields.items;
    size_t count = 0;
    for (size_t at = 0; at <= length; at++) {
        size_t start = at;
        while ((unsigned char)line[at] > '"' && line[at] != separator) {
            at++;
        }
        if ((at < length && line[at] != separator) || count == records->fields.capacity) {
            return false;
        }
        fields[count++] = (CsvField){.start = start, .end = at};
    }
    records->fields.count = count;
    return true;
}

static bool split_from(CsvRecords *records, size_t start, bool *is_empty) {
    records->fields.count = 0;
    for (size_t at = start; at <= records->lines.line.length; at++) {
        CsvField field = {0};
        if (!scan_field(records, &at, &field)) {
            return false;
        }
        field = trimmed(records, field);
        *is_empty &= field.start == field.end;
        PUSH(records->lines.line.arena, records->fields, field);
    }
    // A lone "" is how a file of one column says that a value is missing, which must not pass.
    if (*is_empty && records->fields.count == 1) {
        *is_empty = !strchr(records->lines.line.characters, '"');
    }
    return true;
}

bool csv_split(CsvRecords *records, bool *is_empty) {
    if (!split_plain(records)) {
        return split_from(records, 0, is_empty);
    }
    *is_empty &= records->fields.count > records->lines.line.length; // nothing but separators
    return true;
}

// A header's cell may wrap, but not its first: that is a title with a quote in it.
static bool may_be_header(const char *line, bool is_comment) {
    size_t quotes = 0;
    for (const char *at = line; *at; at++) {
        quotes += *at == '"';
    }
    return quotes % 2 == 0 || (!is_comment && !(quotes == 1 && *line == '"' && strchr(line, ' ')));
}

bool csv_try_header(CsvRecords *records, bool is_comment, char separator) {
    records->separator = separator;
    if (!separator) {
        records->separator = detect_separator(&records->lines.line);
    }
    Diagnostics *diagnostics = records->diagnostics;
    Diagnostics ignored = {.arena = diagnostics->arena};
    records->diagnostics = &ignored;
    bool is_empty = true;
    bool is_cut = may_be_header(text_finish(&records->lines.line), is_comment) &&
                  split_from(records, is_comment, &is_empty);
    records->diagnostics = diagnostics;
    return is_cut;
}

const char *csv_field_unquoted(CsvRecords *records, CsvField field, size_t *length) {
    const char *line = records->lines.line.characters;
    records->unquoted.arena = records->lines.line.arena;
    records->unquoted.length = 0;
    for (size_t at = field.start; at < field.end; at += line[at] == '"' ? 2 : 1) {
        text_append_bytes(&records->unquoted, line + at, 1);
    }
    *length = records->unquoted.length;
    return records->unquoted.characters;
}

Span csv_field_span(const CsvRecords *records, CsvField field) {
    return line_reader_span(&records->lines, field.start, field.end);
}

// Follows RFC 4180, but trims blanks and takes other separators. A line without quotes or blanks
// goes through a fast loop, and any other through the general scanner.
#include "simulation/trace/read/csv_records.h"

#include <string.h>

enum {
    MOST_LINES_IN_RECORD = 100 // beyond this, a quote was surely left open
};

// The first comma or semicolon outside quotes wins. Failing that, a bar does, and then a tab.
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
    char character = records->lines->line.characters[at];
    return character == ' ' || (character == '\t' && records->separator != '\t');
}

static CsvField trimmed_field(const CsvRecords *records, size_t start, size_t end) {
    while (start < end && is_blank(records, start)) {
        start++;
    }
    while (start < end && is_blank(records, end - 1)) {
        end--;
    }
    return csv_field_at(records->lines, start, end);
}

// The texts of earlier fields stay valid, since a builder that grows leaves its old bytes in place.
static void undouble_quotes(CsvRecords *records, CsvField *field) {
    TextBuilder *unquoted = &records->unquoted;
    size_t start = unquoted->length;
    for (size_t at = 0; at < field->length; at += field->text[at] == '"' ? 2 : 1) {
        text_append_bytes(unquoted, field->text + at, 1);
    }
    field->text = text_finish(unquoted) + start;
    field->length = unquoted->length - start;
}

// Moves `at` from the quote that opens a field to the one that closes it, on a later line if need
// be.
static bool find_closing_quote(SimLineReader *lines, size_t *at) {
    size_t opening = *at;
    for (++*at;; ++*at) {
        if (*at == lines->line.length && (lines->count - lines->number >= MOST_LINES_IN_RECORD ||
                                          line_reader_extend(lines) != LINE_READ)) {
            line_reader_error(lines, opening, opening + 1, "this quote is never closed");
            return false;
        }
        if (lines->line.characters[*at] == '"') {
            if (lines->line.characters[*at + 1] != '"') {
                return true;
            }
            ++*at;
        }
    }
}

// Moves `at` to the separator after the field, or to the end of the line.
static bool scan_field(CsvRecords *records, size_t *at, CsvField *field) {
    const TextBuilder *line = &records->lines->line;
    while (is_blank(records, *at)) {
        ++*at;
    }
    size_t start = *at;
    if (line->characters[start] != '"') {
        while (*at < line->length && line->characters[*at] != records->separator) {
            ++*at;
        }
        *field = trimmed_field(records, start, *at);
        return true;
    }
    if (!find_closing_quote(records->lines, at)) {
        return false;
    }
    *field = trimmed_field(records, start + 1, *at);
    undouble_quotes(records, field);
    do {
        ++*at;
    } while (is_blank(records, *at));
    if (*at < line->length && line->characters[*at] != records->separator) {
        line_reader_error(records->lines, *at, *at + 1,
                          "this cell goes on after its closing quote");
        return false;
    }
    return true;
}

// The fast path, for a line with nothing to trim or to unquote. Returns false for any other, and
// for one that has more fields than the vector has room for.
static bool split_plain(CsvRecords *records) {
    const char *line = records->lines->line.characters;
    size_t length = records->lines->line.length;
    char separator = records->separator;
    CsvField *fields = records->fields.items;
    size_t count = 0;
    for (size_t at = 0; at <= length; at++) {
        size_t start = at;
        // In ASCII, the blanks and the line's final zero come before the quote.
        while ((unsigned char)line[at] > '"' && line[at] != separator) {
            at++;
        }
        if ((at < length && line[at] != separator) || count == records->fields.capacity) {
            return false;
        }
        fields[count++] = (CsvField){start, at, line + start, at - start};
    }
    records->fields.count = count;
    return true;
}

static bool split_from(CsvRecords *records, size_t start, bool *is_empty) {
    records->fields.count = 0;
    records->unquoted.arena = records->lines->line.arena;
    records->unquoted.length = 0;
    for (size_t at = start; at <= records->lines->line.length; at++) {
        CsvField field = {0};
        if (!scan_field(records, &at, &field)) {
            return false;
        }
        *is_empty &= field.start == field.end;
        PUSH(records->lines->line.arena, records->fields, field);
    }
    // A lone "" is a missing value in a file of one column: an error, not an empty line to skip.
    if (*is_empty && records->fields.count == 1) {
        *is_empty = !strchr(records->lines->line.characters, '"');
    }
    return true;
}

bool csv_split(CsvRecords *records, bool *is_empty) {
    if (!split_plain(records)) {
        return split_from(records, 0, is_empty);
    }
    *is_empty &= records->fields.count > records->lines->line.length; // nothing but separators
    return true;
}

// An odd number of quotes would make the scanner take in the lines below. A header's cell may span
// lines in that way, but not in a comment. Nor is it a header if the only quote starts the line and
// there is a space: that is a title.
static bool may_be_header(const char *line, bool is_comment) {
    size_t quotes = 0;
    for (const char *at = line; *at; at++) {
        quotes += *at == '"';
    }
    return quotes % 2 == 0 || (!is_comment && !(quotes == 1 && *line == '"' && strchr(line, ' ')));
}

bool csv_try_header(CsvRecords *records, bool is_comment, char separator) {
    SimLineReader *lines = records->lines;
    records->separator = (char)(separator ? separator : detect_separator(&lines->line));
    Diagnostics *diagnostics = lines->diagnostics;
    lines->diagnostics = NULL;
    bool is_empty = true;
    bool is_split = may_be_header(text_finish(&lines->line), is_comment) &&
                    split_from(records, is_comment ? 1 : 0, &is_empty);
    lines->diagnostics = diagnostics;
    return is_split;
}

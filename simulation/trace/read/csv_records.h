// The syntax of CSV: a stream cut into records, and each record into fields.
#pragma once

#include "simulation/trace/read/lines.h"
#include "support/diagnostic.h"

// A part of the record's line, without the blanks and the quotes around it.
typedef struct {
    size_t start;
    size_t end;
    bool has_doubled_quotes;
} CsvField;

// Start with `lines` and `diagnostics`.
typedef struct {
    LineReader lines;
    Diagnostics *diagnostics;
    char separator; // a comma, a semicolon, a tab or a bar: the header decides
    VECTOR(CsvField) fields;
    TextBuilder unquoted;
} CsvRecords;

// Cuts the current line into fields, and clears `is_empty` if one holds something. A failure has
// been reported.
bool csv_split(CsvRecords *records, bool *is_empty);
// The same for a line that may be the header, after its `#` if it is a comment. It reports nothing,
// and guesses the separator if that is 0.
bool csv_try_header(CsvRecords *records, bool is_comment, char separator);

const char *csv_field_unquoted(CsvRecords *records, CsvField field, size_t *length);

// The text lasts until the next call, and need not end with a zero byte.
static inline const char *csv_field_text(CsvRecords *records, CsvField field, size_t *length) {
    if (field.has_doubled_quotes) {
        return csv_field_unquoted(records, field, length);
    }
    *length = field.end - field.start;
    return records->lines.line.characters + field.start;
}

Span csv_field_span(const CsvRecords *records, CsvField field);

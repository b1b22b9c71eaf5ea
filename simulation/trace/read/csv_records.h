// The syntax of CSV: a stream cut into records, and each record into fields.
#pragma once

#include "simulation/trace/read/lines.h"

typedef struct {
    size_t start; // in the record's line, without the blanks and the quotes around it
    size_t end;
    const char *text; // with its doubled quotes undone; no zero byte ends it
    size_t length;
} CsvField;

typedef struct {
    SimLineReader *lines;
    char separator;          // a comma, a semicolon, a tab or a bar: the header decides
    VECTOR(CsvField) fields; // they last until the next line is read
    TextBuilder unquoted;
} CsvRecords;

// Cuts the current line into fields, and clears `is_empty` if one holds something. A failure has
// been reported.
bool csv_split(CsvRecords *records, bool *is_empty);
// The same for a line that may be the header, after its `#` if it is a comment. It reports nothing,
// and guesses the separator if that is 0.
bool csv_try_header(CsvRecords *records, bool is_comment, char separator);

// A part of the current line, as it stands.
static inline CsvField csv_field_at(const SimLineReader *lines, size_t start, size_t end) {
    return (CsvField){start, end, lines->line.characters + start, end - start};
}

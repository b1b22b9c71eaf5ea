// Below the header, only what cannot be a step is skipped: comments anywhere, and units or a
// subtitle before the first row.
#include "simulation/trace/read/csv_table.h"

#include "simulation/trace/read/units.h"
#include "simulation/trace/row/cell.h"

#include <ctype.h>
#include <string.h>

enum {
    MOST_ROWS_SURVEYED = 1000
};

// `#N/A` and `#DIV/0!` are cells that went wrong, and `#` may be a character.
static bool is_comment(const CsvTable *table) {
    const char *line = table->records.lines.line.characters;
    if (line[0] != '#') {
        return false;
    }
    if (table->headings.count > 1 && !strchr(line, table->records.separator)) {
        return true;
    }
    return line[1] == ' ' || (isalpha((unsigned char)line[1]) && islower((unsigned char)line[2]));
}

static LineStatus next_record(CsvTable *table) {
    CsvRecords *records = &table->records;
    for (bool is_empty = true; is_empty;) {
        LineStatus status = line_reader_next_or_report(&records->lines, records->diagnostics);
        if (status != LINE_READ) {
            return status;
        }
        if (!is_comment(table) && !csv_split(records, &is_empty)) {
            return LINE_FAILED;
        }
    }
    return LINE_READ;
}

static const Column *column_of(const CsvTable *table, size_t field) {
    return field < table->headings.count ? table->headings.items[field].column : NULL;
}

static bool is_value(const CsvTable *table, const Column *column, const char *text) {
    Column alone = *column;
    alone.offset = 0;
    unsigned char bytes[sizeof(uint64_t)];
    Notation notation = table->notation;
    return notation_parse(&notation, &alone, text, strlen(text), (Row){.bytes = bytes});
}

// Returns what the record is, or NULL if it may be a step.
static const char *kind_of_caption(CsvTable *table) {
    size_t filled = 0;
    size_t units = 0;
    bool is_prose = false;
    FOR_EACH (field, table->records.fields) {
        size_t length = 0;
        const char *text = csv_field_text(&table->records, field, &length);
        text = text_copy(table->names.arena, text, length);
        const Column *column = column_of(table, field_index);
        if (column && is_value(table, column, text)) {
            return NULL;
        }
        filled += length > 0;
        units += is_unit(text) || (text_equal(text, "-") && table->headings.count > 1);
        is_prose |= field_index == 0 && isalpha((unsigned char)*text) && strchr(text, ' ');
    }
    if (units > 0 && units == filled) {
        return "units";
    }
    return is_prose && filled == 1 && table->headings.count > 1 ? "a title" : NULL;
}

// Looks for the decimal mark in the rows that have arrived, since the first may not show it.
static void survey_numbers(CsvTable *table) {
    Diagnostics ignored = {.arena = table->names.arena};
    CsvTable ahead = {
        .records = {.lines = line_reader_preview(&table->records.lines),
                    .diagnostics = &ignored,
                    .separator = table->records.separator},
        .headings = table->headings,
    };
    CsvRecords *records = &table->records;
    for (size_t i = 0; i < MOST_ROWS_SURVEYED; i++) {
        FOR_EACH (field, records->fields) {
            if (column_of(table, field_index)) {
                size_t length = 0;
                const char *text = csv_field_text(records, field, &length);
                notation_observe(&table->notation, text, length);
            }
        }
        if (next_record(&ahead) != LINE_READ) {
            break;
        }
        records = &ahead.records;
    }
}

static LineStatus first_record(CsvTable *table) {
    const LineReader *lines = &table->records.lines;
    for (;;) {
        LineStatus status = next_record(table);
        if (status != LINE_READ) {
            return status;
        }
        const char *caption = kind_of_caption(table);
        if (!caption) {
            survey_numbers(table);
            table->has_rows = true;
            return LINE_READ;
        }
        report_warning(table->records.diagnostics, DIAGNOSTIC_TRACE,
                       line_reader_span(lines, 0, lines->line.length),
                       "this row is taken for %s, and skipped", caption);
    }
}

static void report_short_row(const CsvTable *table) {
    const CsvRecords *records = &table->records;
    Heading missing = table->headings.items[records->fields.count];
    size_t end = records->lines.line.length;
    Diagnostic *error = report_error(
        records->diagnostics, DIAGNOSTIC_TRACE, line_reader_span(&records->lines, end, end),
        "this row ends before column `%s`", span_excerpt(table->names.arena, missing.span));
    if (missing.column) {
        diagnostic_note(error, NO_SPAN, "that column takes %s",
                        cell_expectation(table->names.arena, missing.column));
    }
}

// A cell too many or too few may have shifted the others, so even unused columns are counted.
static bool check_width(const CsvTable *table) {
    const CsvRecords *records = &table->records;
    size_t wanted = table->headings.count;
    if (records->fields.count < wanted) {
        report_short_row(table);
        return false;
    }
    for (size_t i = wanted; i < records->fields.count; i++) {
        CsvField field = records->fields.items[i];
        if (field.start == field.end) {
            continue;
        }
        Diagnostic *error = report_error(
            records->diagnostics, DIAGNOSTIC_TRACE, csv_field_span(records, field),
            "this row has %zu cells, but the header names only %zu", records->fields.count, wanted);
        if (records->separator == ',') {
            diagnostic_note(error, NO_SPAN,
                            "a number with a decimal comma needs quotes, or the line `sep=;` "
                            "above the header and semicolons between cells");
        }
        return false;
    }
    return true;
}

// In a column that is not read, nothing else would notice the mark.
static bool check_not_struck_out(const CsvTable *table) {
    const CsvRecords *records = &table->records;
    if (records->lines.line.characters[0] != '#' || column_of(table, 0)) {
        return true;
    }
    report_error(records->diagnostics, DIAGNOSTIC_TRACE, line_reader_span(&records->lines, 0, 1),
                 "this may be a comment or a step: put a space after `#`, or the cell in quotes");
    return false;
}

LineStatus csv_table_next(CsvTable *table) {
    LineStatus status = table->has_rows ? next_record(table) : first_record(table);
    if (status != LINE_READ) {
        return status;
    }
    return check_width(table) && check_not_struck_out(table) ? LINE_READ : LINE_FAILED;
}

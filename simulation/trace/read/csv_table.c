// The header is the first line that names the columns wanted. If none does, the one that came
// nearest is blamed. It may be a comment, as NumPy writes it, unless a plain header follows.
//
// Below the header, only what cannot be a step is skipped: comments anywhere, and units or a
// subtitle before the first row.
#include "simulation/trace/read/csv_table.h"

#include "simulation/trace/row/cell.h"
#include "support/words.h"

#include <ctype.h>

enum {
    MOST_LINES_ABOVE = 200,    // the header
    MOST_ROWS_SURVEYED = 1000, // for the decimal mark
};

// The header

// A line that may be the header.
typedef struct {
    Headings headings;
    Span line;
    char separator;
    size_t named_count;
    bool is_comment;
    bool is_data; // it looks like a step, which must not be dropped as a title
    bool is_json;
} Candidate;

CsvTable *csv_table_create(SimTraceSource source, SimColumns columns, Side side,
                           Diagnostics *diagnostics) {
    Arena *arena = diagnostics->arena;
    SimLineReader lines =
        sim_line_reader_create(arena, source.descriptor, source.path, diagnostics);
    CsvTable table = {
        .records = {.lines = arena_copy(arena, &lines, sizeof lines)},
        .names = column_names_create(diagnostics, columns, side),
        .notation = {.stated = source.decimal_mark},
    };
    return arena_copy(arena, &table, sizeof table);
}

// Excel's `sep=;`. Returns 0 for any other line.
static char stated_separator(const char *line) {
    line += *line == '"';
    bool is_stated = strncasecmp(line, "sep=", 4) == 0 && line[4] && strlen(line) <= 6;
    return (char)(is_stated ? line[4] : 0);
}

static bool looks_like_value(const char *text) {
    return text[strspn(text, "0123456789+-.,")] == '\0' || strcasecmp(text, "true") == 0 ||
           strcasecmp(text, "false") == 0;
}

// An object, or an array that holds objects, strings or arrays, or goes on in the next line.
static bool starts_as_json(const char *line) {
    line += strspn(line, " \t");
    return *line == '{' || (*line == '[' && strchr("{\"[", line[1 + strspn(line + 1, " \t")]));
}

// How many columns a header must name: every input, or at least one output.
static size_t needed_count(const CsvTable *table) {
    return table->names.side == SIDE_INPUTS ? table->names.wanted_count : 1;
}

// A title may have any punctuation, so a line that cannot be split is no error: it has no headings.
static Candidate consider_line(CsvTable *table, char separator) {
    CsvRecords *records = &table->records;
    Arena *arena = table->names.arena;
    const char *text = text_finish(&records->lines->line);
    Candidate candidate = {.is_comment = *text == '#', .is_json = starts_as_json(text)};
    bool is_split = csv_try_header(records, candidate.is_comment, separator);
    candidate.separator = records->separator;
    candidate.line = line_reader_whole_span(records->lines);
    size_t value_count = 0;
    for (size_t i = 0; is_split && i < records->fields.count; i++) {
        CsvField field = records->fields.items[i];

        Heading heading = {
            .name = text_copy(arena, field.text, field.length),
            .span = {candidate.line.source, (uint32_t)field.start, (uint32_t)field.end},
        };
        value_count += field.length > 0 && looks_like_value(heading.name);
        PUSH(arena, candidate.headings, heading);
    }
    // A separator at the end of the header opens no column.
    while (candidate.headings.count > 0 && LAST(candidate.headings).name[0] == '\0') {
        candidate.headings.count--;
    }
    size_t width = candidate.headings.count;
    candidate.is_data =
        !candidate.is_comment && 2 * value_count > width && width >= needed_count(table);
    candidate.named_count = headings_match(candidate.headings, &table->names);
    return candidate;
}

// Whether the line names enough columns to be the header. If none is needed, a comment does not
// count.
static bool is_complete(const CsvTable *table, const Candidate *candidate) {
    size_t needed = needed_count(table);
    return candidate->headings.count > 0 && candidate->named_count >= needed &&
           (needed > 0 || !candidate->is_comment);
}

bool csv_table_is_at_header(CsvTable *table) {
    Candidate candidate = consider_line(table, '\0');
    return is_complete(table, &candidate);
}

// Of lines that name nothing, the last before the data is the likeliest header.
static bool is_better(const Candidate *candidate, const Candidate *best) {
    return !best->line.source || candidate->named_count > best->named_count ||
           (best->named_count == 0 && !best->is_json && !candidate->is_data &&
            candidate->headings.count > best->headings.count);
}

// Leaves the best line in `best`, and the reader just before the first row. A comment that names
// the columns is only provisional, since a plain header may still follow it.
static SimLineStatus find_header(CsvTable *table, Candidate *best) {
    SimLineReader *lines = table->records.lines;
    char separator = '\0';
    for (size_t i = 0; i < MOST_LINES_ABOVE; i++) {
        // Whoever feeds a pipe may be waiting for an answer to a header that has a mistake.
        bool is_settled = is_complete(table, best);
        if (!is_settled && best->named_count > 0 && sim_line_reader_would_wait(lines)) {
            break;
        }
        SimLineStatus status = sim_line_reader_next(lines);
        if (status != LINE_READ) {
            return status;
        }
        if (stated_separator(text_finish(&lines->line))) {
            separator = stated_separator(lines->line.characters);
            continue;
        }
        Candidate candidate = consider_line(table, separator);
        if (candidate.headings.count == 0 && !candidate.is_json) {
            continue;
        }
        if (is_complete(table, &candidate) && !candidate.is_comment) {
            *best = candidate;
            break;
        }
        if (is_settled && !candidate.is_comment) {
            lines->is_held = true;
            break;
        }
        *best = is_better(&candidate, best) ? candidate : *best;
        if (candidate.is_data) {
            break;
        }
    }
    return LINE_READ;
}

bool csv_table_open(CsvTable *table) {
    CsvRecords *records = &table->records;
    Candidate header = {0};
    if (find_header(table, &header) == LINE_FAILED) {
        return false;
    }
    if (!header.line.source) {
        records->lines->line.length = 0;
        records->lines->number = 1;
        line_reader_error(records->lines, 0, 0,
                          "the trace is empty: its first line must name the %s",
                          table->names.side == SIDE_INPUTS ? "inputs" : "outputs");
        return false;
    }
    if (header.is_json && !is_complete(table, &header)) {
        report_error(table->names.diagnostics, DIAGNOSTIC_TRACE, header.line,
                     "this looks like JSON, but a trace is CSV or RIF: write a header of names, "
                     "then a row for each step");
        return false;
    }
    records->separator = header.separator;
    table->headings = header.headings;
    table->notation.suspects_comma = header.separator == ';';
    return headings_check(header.headings, header.line, &table->names);
}

// Units, which loggers put under the header

// The degree and micro signs are listed in Latin-1 as well as UTF-8.
static const char unit_symbols[] =
    "s sec min h m g t l L A V W Wh Ah J N Nm K C F H T Hz Pa bar psi rad deg degC rpm mph ft in"
    " Ohm ohm dB ppm lx % ° °C °F \xB0 \260C Ω bool boolean int integer real float double enum"
    " flag count counts ticks unit units seconds volts";
static const char *const unit_prefixes[] = {"",  "k", "M", "G",    "h", "c",
                                            "m", "u", "µ", "\xB5", "n"};

static bool is_prefixed_unit(const char *text) {
    for (size_t i = 0; i < COUNT_OF(unit_prefixes); i++) {
        if (text_starts_with(text, unit_prefixes[i]) &&
            word_is_in(text + strlen(unit_prefixes[i]), unit_symbols)) {
            return true;
        }
    }
    return false;
}

// Such as `km/h`, `[V]`, `(rpm)` or `bool`.
static bool is_unit(Arena *arena, const char *text) {
    if ((*text == '[' && text_ends_with(text, "]")) ||
        (*text == '(' && text_ends_with(text, ")"))) {
        bool holds_number = strchr("0123456789.", text[1 + (text[1] == '-')]) != NULL;
        return !holds_number; // accountants write (5) for -5
    }
    const char *joints = "/*^23";
    text += text_starts_with(text, "1/") ? 2 : 0;
    do {
        size_t length = strcspn(text, joints);
        if (!is_prefixed_unit(text_copy(arena, text, length))) {
            return false;
        }
        text += length + strspn(text + length, joints);
    } while (*text);
    return true;
}

// The rows

// Not every `#` starts a comment: `#N/A` and `#DIV/0!` are a spreadsheet's errors, and `#` may be a
// char.
static bool is_comment(const CsvTable *table) {
    const char *line = table->records.lines->line.characters;
    if (line[0] != '#') {
        return false;
    }
    if (table->headings.count > 1 && !strchr(line, table->records.separator)) {
        return true;
    }
    return line[1] == ' ' || (isalpha((unsigned char)line[1]) && islower((unsigned char)line[2]));
}

static SimLineStatus next_record(CsvTable *table) {
    CsvRecords *records = &table->records;
    for (bool is_empty = true; is_empty;) {
        SimLineStatus status = sim_line_reader_next(records->lines);
        if (status != LINE_READ) {
            return status;
        }
        if (!is_comment(table) && !csv_split(records, &is_empty)) {
            return LINE_FAILED;
        }
    }
    return LINE_READ;
}

static const SimColumn *column_of(const CsvTable *table, size_t field) {
    return field < table->headings.count ? table->headings.items[field].column : NULL;
}

static bool is_value(const CsvTable *table, const SimColumn *column, const char *text) {
    SimColumn alone = *column;
    alone.offset = 0;
    unsigned char bytes[sizeof(uint64_t)];
    Notation notation = table->notation;
    return notation_parse(&notation, &alone, text, strlen(text), (SimRow){.bytes = bytes});
}

// If the record is a row of units or a title, returns words for that. Returns NULL if it may be a
// step, as it may whenever one of its cells is a value of its column.
static const char *kind_of_caption(CsvTable *table) {
    size_t filled = 0;
    size_t units = 0;
    bool is_prose = false;
    FOR_EACH (field, table->records.fields) {
        const char *text = text_copy(table->names.arena, field.text, field.length);
        const SimColumn *column = column_of(table, field_index);
        if (column && is_value(table, column, text)) {
            return NULL;
        }
        filled += field.length > 0;
        units += is_unit(table->names.arena, text) ||
                 (text_equal(text, "-") && table->headings.count > 1);
        is_prose |= field_index == 0 && isalpha((unsigned char)*text) && strchr(text, ' ');
    }
    if (units > 0 && units == filled) {
        return "units";
    }
    return is_prose && filled == 1 && table->headings.count > 1 ? "a title" : NULL;
}

// Looks for the decimal mark in the rows that have arrived, since the first may not show it.
static void survey_numbers(CsvTable *table) {
    SimLineReader preview = line_reader_preview(table->records.lines);
    CsvTable ahead = {.records = {.lines = &preview, .separator = table->records.separator},
                      .headings = table->headings};
    CsvRecords *records = &table->records;
    for (size_t i = 0; i < MOST_ROWS_SURVEYED; i++) {
        FOR_EACH (field, records->fields) {
            if (column_of(table, field_index)) {
                notation_observe(&table->notation, field.text, field.length);
            }
        }
        if (next_record(&ahead) != LINE_READ) {
            break;
        }
        records = &ahead.records;
    }
}

static SimLineStatus first_record(CsvTable *table) {
    const SimLineReader *lines = table->records.lines;
    for (;;) {
        SimLineStatus status = next_record(table);
        if (status != LINE_READ) {
            return status;
        }
        const char *caption = kind_of_caption(table);
        if (!caption) {
            survey_numbers(table);
            table->has_rows = true;
            return LINE_READ;
        }
        report_warning(lines->diagnostics, DIAGNOSTIC_TRACE, line_reader_whole_span(lines),
                       "this row is taken for %s, and skipped", caption);
    }
}

static void report_short_row(const CsvTable *table) {
    const CsvRecords *records = &table->records;
    Heading missing = table->headings.items[records->fields.count];
    size_t end = records->lines->line.length;
    Diagnostic *error =
        line_reader_error(records->lines, end, end, "this row ends before column `%s`",
                          span_excerpt(table->names.arena, missing.span));
    if (missing.column) {
        diagnostic_note(error, NO_SPAN, "that column takes %s",
                        sim_cell_expectation(table->names.arena, missing.column));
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
        Diagnostic *error = line_reader_error(
            records->lines, field.start, field.end,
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

// A row that starts with `#` may have been commented out. If its first column is read, that cell is
// refused anyway; if not, nothing else would notice.
static bool check_not_commented_out(const CsvTable *table) {
    const CsvRecords *records = &table->records;
    if (records->lines->line.characters[0] != '#' || column_of(table, 0)) {
        return true;
    }
    line_reader_error(
        records->lines, 0, 1,
        "this may be a comment or a step: put a space after `#`, or the cell in quotes");
    return false;
}

SimLineStatus csv_table_next(CsvTable *table) {
    SimLineStatus status = table->has_rows ? next_record(table) : first_record(table);
    if (status != LINE_READ) {
        return status;
    }
    return check_width(table) && check_not_commented_out(table) ? LINE_READ : LINE_FAILED;
}

// The header is the first line that names the columns wanted. If none does, the one that came
// nearest is blamed. It may be a comment, as NumPy writes it, unless a plain header follows.
#include "simulation/trace/read/csv_table.h"

#include <string.h>

enum {
    MOST_LINES_ABOVE = 200
};

typedef struct {
    Headings headings;
    Span line;
    char separator;
    size_t named_count;
    bool is_comment;
    bool is_data; // it looks like a step, which must not be dropped as a title
    bool is_json;
} Candidate;

CsvTable csv_table_create(TraceSource source, Columns columns, Side side,
                          Diagnostics *diagnostics) {
    Arena *arena = diagnostics->arena;
    return (CsvTable){
        .records = {.lines = line_reader_create(arena, source.descriptor, source.path),
                    .diagnostics = diagnostics},
        .names = column_names_create(arena, columns, side),
        .notation = {.stated = source.decimal_mark},
    };
}

// Excel's `sep=;`. Returns 0 for any other line.
static char stated_separator(const char *line) {
    line += *line == '"';
    bool is_stated = strncasecmp(line, "sep=", 4) == 0 && line[4] && strlen(line) <= 6;
    return (char)(is_stated ? line[4] : 0);
}

static bool is_value(const char *text) {
    return text[strspn(text, "0123456789+-.,")] == '\0' || strcasecmp(text, "true") == 0 ||
           strcasecmp(text, "false") == 0;
}

// An object, or an array that holds objects, strings or arrays, or goes on in the next line.
static bool starts_as_json(const char *line) {
    line += strspn(line, " \t");
    return *line == '{' || (*line == '[' && strchr("{\"[", line[1 + strspn(line + 1, " \t")]));
}

static size_t needed_count(const CsvTable *table) {
    return table->names.side == SIDE_INPUTS ? table->names.wanted_count : 1;
}

// A title may have any punctuation, so a line that cannot be cut is only no header.
static Candidate consider_line(CsvTable *table, char separator) {
    CsvRecords *records = &table->records;
    Arena *arena = table->names.arena;
    const char *text = text_finish(&records->lines.line);
    Candidate candidate = {.is_comment = *text == '#', .is_json = starts_as_json(text)};
    bool is_cut = csv_try_header(records, candidate.is_comment, separator);
    candidate.separator = records->separator;
    candidate.line = line_reader_span(&records->lines, 0, records->lines.line.length);
    size_t value_count = 0;
    for (size_t i = 0; is_cut && i < records->fields.count; i++) {
        CsvField field = records->fields.items[i];
        size_t length = 0;
        text = csv_field_text(records, field, &length);
        Heading heading = {
            .name = text_copy(arena, text, length),
            .span = {candidate.line.source, (uint32_t)field.start, (uint32_t)field.end},
        };
        value_count += length > 0 && is_value(heading.name);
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

static LineStatus find_header(CsvTable *table, Candidate *best) {
    LineReader *lines = &table->records.lines;
    char separator = '\0';
    for (size_t i = 0; i < MOST_LINES_ABOVE; i++) {
        // Whoever feeds a pipe may be waiting for an answer to a header that has a mistake.
        bool is_settled = is_complete(table, best);
        if (!is_settled && best->named_count > 0 && line_reader_would_wait(lines)) {
            break;
        }
        LineStatus status = line_reader_next_or_report(lines, table->records.diagnostics);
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
        records->lines.line.length = 0;
        records->lines.number = 1;
        report_error(records->diagnostics, DIAGNOSTIC_TRACE,
                     line_reader_span(&records->lines, 0, 0),
                     "the trace is empty: its first line must name the %s",
                     table->names.side == SIDE_INPUTS ? "inputs" : "outputs");
        return false;
    }
    if (header.is_json && !is_complete(table, &header)) {
        report_error(records->diagnostics, DIAGNOSTIC_TRACE, header.line,
                     "this looks like JSON, but a trace is CSV or RIF: write a header of names, "
                     "then a row for each step");
        return false;
    }
    records->separator = header.separator;
    table->headings = header.headings;
    table->notation.suspects_comma = header.separator == ';';
    return headings_check(header.headings, header.line, &table->names, records->diagnostics);
}

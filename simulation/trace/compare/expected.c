// In RIF, a step's outputs are the values after `#outs`. A trace without that pragma, such as
// `lv6 -rif` writes, has nothing but outputs, a step to a line.
#include "simulation/trace/compare/expected.h"

#include "simulation/trace/read/recognise.h"
#include "simulation/trace/read/rif_scanner.h"
#include "simulation/trace/row/rif_cell.h"

#include <string.h>

struct ExpectedTrace {
    CsvTable table; // its fields and its headings serve RIF too
    bool is_rif;
    RifScanner scanner;
    RifToken next;
    bool has_next;
    bool has_pragmas; // so bare values are inputs
};

static const LineReader *lines_of(const ExpectedTrace *trace) {
    return trace->is_rif ? &trace->scanner.lines : &trace->table.records.lines;
}

static bool open_rif(ExpectedTrace *trace) {
    CsvTable *table = &trace->table;
    RifScanner *scanner = &trace->scanner;
    *scanner =
        (RifScanner){.lines = table->records.lines, .diagnostics = table->records.diagnostics};
    trace->next = rif_next(scanner);
    trace->has_next = true;
    scanner->has_begun = true;
    rif_match(&scanner->outputs, &table->names);
    table->headings = scanner->outputs.headings;
    table->notation.stated = DECIMAL_POINT;
    return trace->next.kind != RIF_FAILED && headings_check(table->headings, scanner->outputs.line,
                                                            &table->names, scanner->diagnostics);
}

ExpectedTrace *expected_open(TraceSource source, Columns columns, Diagnostics *diagnostics) {
    ExpectedTrace *trace = NEW(diagnostics->arena, ExpectedTrace);
    trace->table = csv_table_create(source, columns, SIDE_OUTPUTS, diagnostics);
    switch (recognise_trace(&trace->table, source)) {
    case SYNTAX_CSV:
        return csv_table_open(&trace->table) ? trace : NULL;
    case SYNTAX_RIF:
        trace->is_rif = true;
        return open_rif(trace) ? trace : NULL;
    case SYNTAX_REFUSED:
        break;
    }
    return NULL;
}

Headings expected_headings(const ExpectedTrace *trace) {
    return trace->table.headings;
}

static LineStatus read_outputs(ExpectedTrace *trace, RifToken first) {
    CsvRecords *records = &trace->table.records;
    records->fields.count = 0;
    for (RifToken token = first;; token = rif_next(&trace->scanner)) {
        if (token.kind == RIF_FAILED) {
            return LINE_FAILED;
        }
        if (token.kind == RIF_VALUE) {
            PUSH(trace->table.names.arena, records->fields,
                 (CsvField){.start = token.start, .end = token.end});
        }
        if (!rif_has_value_in_line(&trace->scanner)) {
            break;
        }
    }
    if (records->fields.count == trace->table.headings.count) {
        return LINE_READ;
    }
    report_error(records->diagnostics, DIAGNOSTIC_TRACE, expected_span(trace, SIZE_MAX),
                 "each step takes %zu outputs, but this one has %zu", trace->table.headings.count,
                 records->fields.count);
    return LINE_FAILED;
}

static LineStatus next_rif_step(ExpectedTrace *trace) {
    for (;;) {
        RifToken token = trace->has_next ? trace->next : rif_next(&trace->scanner);
        trace->has_next = false;
        if (token.kind == RIF_END || token.kind == RIF_FAILED) {
            return token.kind == RIF_END ? LINE_END_OF_STREAM : LINE_FAILED;
        }
        trace->has_pragmas = trace->has_pragmas || token.kind == RIF_STEP ||
                             strstr(text_finish(&trace->scanner.lines.line), "#outs");
        if (token.kind == (trace->has_pragmas ? RIF_OUTS : RIF_VALUE)) {
            return read_outputs(trace, token);
        }
    }
}

LineStatus expected_next(ExpectedTrace *trace) {
    return trace->is_rif ? next_rif_step(trace) : csv_table_next(&trace->table);
}

ExpectedKind expected_cell(ExpectedTrace *trace, size_t index, Row row) {
    CsvTable *table = &trace->table;
    const Column *column = table->headings.items[index].column;
    CsvField field = table->records.fields.items[index];
    size_t length = field.end - field.start;
    const char *text = trace->is_rif ? trace->scanner.lines.line.characters + field.start
                                     : csv_field_text(&table->records, field, &length);
    if (length == 1 && (*text == '?' || *text == '.')) {
        return *text == '?' ? EXPECTED_ANYTHING : EXPECTED_ABSENT;
    }
    if (length == strlen("nil") && memcmp(text, "nil", length) == 0) {
        return EXPECTED_NIL;
    }
    if (trace->is_rif ? rif_parse(column, text, length, row)
                      : notation_parse(&table->notation, column, text, length, row)) {
        return EXPECTED_VALUE;
    }
    Column seen = trace->is_rif ? rif_column(column) : *column;
    report_bad_cell(table->records.diagnostics, &table->notation, &seen,
                    expected_span(trace, index));
    return EXPECTED_UNREADABLE;
}

Span expected_span(const ExpectedTrace *trace, size_t index) {
    CsvField field = {.end = lines_of(trace)->line.length};
    if (index < trace->table.records.fields.count) {
        field = trace->table.records.fields.items[index];
    }
    return line_reader_span(lines_of(trace), field.start, field.end);
}

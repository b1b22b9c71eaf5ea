// CSV is read as it is for inputs. In RIF, a step's outputs are the values after `#outs`; a trace
// without that pragma, such as `lv6 -rif` writes, has nothing but outputs, a step to a line.
#include "simulation/trace/compare/expected.h"

#include "simulation/trace/read/csv_table.h"
#include "simulation/trace/read/rif_scanner.h"
#include "simulation/trace/row/rif_cell.h"

struct SimExpectedTrace {
    CsvTable *table; // its fields and its headings serve RIF too
    bool is_rif;
    RifScanner scanner;

    bool has_pragmas; // `#step` or `#outs` was seen, so values before `#outs` are inputs
};

static bool open_rif(CsvTable *table, RifScanner *scanner) {
    scanner->lines = table->records.lines;
    if (!rif_read_header(scanner)) {
        return false;
    }
    rif_match(&scanner->outputs, &table->names);
    table->headings = scanner->outputs.headings;
    table->notation.stated = DECIMAL_POINT;
    return headings_check(table->headings, scanner->outputs.line, &table->names);
}

SimExpectedTrace *sim_expected_open(SimTraceSource source, SimColumns columns,
                                    Diagnostics *diagnostics) {
    SimExpectedTrace *trace = NEW(diagnostics->arena, SimExpectedTrace);
    trace->table = csv_table_create(source, columns, SIDE_OUTPUTS, diagnostics);
    bool is_open =
        trace_detect_format(trace->table, source, &trace->is_rif) &&
        (trace->is_rif ? open_rif(trace->table, &trace->scanner) : csv_table_open(trace->table));
    return is_open ? trace : NULL;
}

Headings expected_headings(const SimExpectedTrace *trace) {
    return trace->table->headings;
}

// Collects the values on the rest of the line as the table's fields.
static SimLineStatus read_outputs(SimExpectedTrace *trace, RifToken first) {
    CsvRecords *records = &trace->table->records;
    records->fields.count = 0;
    for (RifToken token = first;; token = rif_next(&trace->scanner)) {
        if (token.kind == RIF_FAILED) {
            return LINE_FAILED;
        }
        if (token.kind == RIF_VALUE) {
            PUSH(trace->table->names.arena, records->fields,
                 csv_field_at(records->lines, token.start, token.end));
        }
        if (!rif_has_value_in_line(&trace->scanner)) {
            break;
        }
    }
    if (records->fields.count == trace->table->headings.count) {
        return LINE_READ;
    }
    line_reader_error(records->lines, 0, records->lines->line.length,
                      "each step takes %zu outputs, but this one has %zu",
                      trace->table->headings.count, records->fields.count);
    return LINE_FAILED;
}

static SimLineStatus next_rif_step(SimExpectedTrace *trace) {
    for (;;) {
        RifToken token = rif_next(&trace->scanner);
        if (token.kind == RIF_END || token.kind == RIF_FAILED) {
            return token.kind == RIF_END ? LINE_END_OF_STREAM : LINE_FAILED;
        }
        trace->has_pragmas = trace->has_pragmas || token.kind == RIF_STEP ||
                             strstr(text_finish(&trace->scanner.lines->line), "#outs");
        if (token.kind == (trace->has_pragmas ? RIF_OUTS : RIF_VALUE)) {
            return read_outputs(trace, token);
        }
    }
}

SimLineStatus expected_next(SimExpectedTrace *trace) {
    return trace->is_rif ? next_rif_step(trace) : csv_table_next(trace->table);
}

ExpectedKind expected_cell(SimExpectedTrace *trace, size_t index, SimRow row) {
    CsvTable *table = trace->table;
    const SimColumn *column = table->headings.items[index].column;
    CsvField field = table->records.fields.items[index];
    const char *text = field.text;
    size_t length = field.length;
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
    SimColumn as_read = trace->is_rif ? rif_column(column) : *column;
    report_bad_cell(table->names.diagnostics, &table->notation, &as_read,
                    expected_span(trace, index));
    return EXPECTED_UNREADABLE;
}

Span expected_span(const SimExpectedTrace *trace, size_t index) {
    const CsvRecords *records = &trace->table->records;
    if (index >= records->fields.count) {
        return line_reader_whole_span(records->lines);
    }
    CsvField field = records->fields.items[index];
    return line_reader_span(records->lines, field.start, field.end);
}

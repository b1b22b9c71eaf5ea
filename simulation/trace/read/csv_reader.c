// Each row of the table is a step, and its header says which field feeds which input.
#include "simulation/trace/read/csv_table.h"

#include "simulation/trace/row/cell.h"

typedef struct {
    const Column *column;
    size_t field;
} Binding;

typedef struct {
    TraceReader interface;
    CsvTable *table;
    VECTOR(Binding) inputs;
    VECTOR(Binding) absent; // in the current step
} CsvReader;

static void report_cell(const CsvTable *table, Binding input) {
    CsvField field = table->records.fields.items[input.field];
    report_bad_cell(table->names.diagnostics, &table->notation, input.column,
                    line_reader_span(table->records.lines, field.start, field.end));
}

static bool read_cell(CsvReader *reader, Binding input, Row row, bool is_plain) {
    CsvTable *table = reader->table;
    CsvField field = table->records.fields.items[input.field];
    if (field.length == 1 && *field.text == '.') {
        PUSH(table->names.arena, reader->absent, input);
        return input.column->guard != NULL;
    }
    column_emit(input.column, row);
    return (is_plain && cell_parse(input.column, field.text, field.length, row)) ||
           notation_parse(&table->notation, input.column, field.text, field.length, row);
}

static ReadStatus read_step(TraceReader *interface, Row row) {
    CsvReader *reader = (CsvReader *)interface;
    LineStatus status = csv_table_next(reader->table);
    if (status != LINE_READ) {
        return status == LINE_END_OF_STREAM ? READ_END : READ_REFUSED;
    }
    bool is_plain = notation_is_plain(&reader->table->notation);
    reader->absent.count = 0;
    FOR_EACH (input, reader->inputs) {
        if (!read_cell(reader, input, row, is_plain)) {
            report_cell(reader->table, input);
            return READ_REFUSED;
        }
    }
    return READ_STEP;
}

static bool confirm_step(TraceReader *interface, Row row) {
    CsvReader *reader = (CsvReader *)interface;
    FOR_EACH (input, reader->absent) {
        if (column_presence(input.column, row) == PRESENCE_PRESENT) {
            report_cell(reader->table, input);
            return false;
        }
    }
    return true;
}

static bool would_wait(const TraceReader *interface) {
    return line_reader_would_wait(((const CsvReader *)interface)->table->records.lines);
}

TraceReader *csv_reader_create(CsvTable *table) {
    if (!csv_table_open(table)) {
        return NULL;
    }
    Arena *arena = table->names.arena;
    CsvReader *reader = NEW(arena, CsvReader);
    reader->interface =
        (TraceReader){.read = read_step, .confirm = confirm_step, .would_wait = would_wait};
    reader->table = table;
    FOR_EACH (heading, table->headings) {
        if (heading.column) {
            PUSH(arena, reader->inputs, (Binding){heading.column, heading_index});
        }
    }
    return &reader->interface;
}

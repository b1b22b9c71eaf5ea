// Each row of the table is a step, and its header says which field feeds which input.
#include "simulation/trace/read/csv_reader.h"

#include "simulation/trace/row/cell.h"

typedef struct {
    const Column *column;
    size_t field;
} Binding;

typedef struct {
    TraceReader interface;
    Arena *arena;
    CsvTable table;
    VECTOR(Binding) inputs;
    VECTOR(Binding) absent; // in the current step
} CsvReader;

static void report_cell(const CsvReader *reader, Binding input) {
    const CsvRecords *records = &reader->table.records;
    report_bad_cell(records->diagnostics, &reader->table.notation, input.column,
                    csv_field_span(records, records->fields.items[input.field]));
}

static bool read_cell(CsvReader *reader, Binding input, Row row, bool is_plain) {
    CsvRecords *records = &reader->table.records;
    size_t length = 0;
    const char *text = csv_field_text(records, records->fields.items[input.field], &length);
    if (length == 1 && *text == '.') {
        PUSH(reader->arena, reader->absent, input);
        return input.column->guard != NULL;
    }
    column_emit(input.column, row);
    return (is_plain && cell_parse(input.column, text, length, row)) ||
           notation_parse(&reader->table.notation, input.column, text, length, row);
}

static ReadStatus read_step(TraceReader *interface, Row row) {
    CsvReader *reader = (CsvReader *)interface;
    LineStatus status = csv_table_next(&reader->table);
    if (status != LINE_READ) {
        return status == LINE_END_OF_STREAM ? READ_END : READ_REFUSED;
    }
    bool is_plain = notation_is_plain(&reader->table.notation);
    reader->absent.count = 0;
    FOR_EACH (input, reader->inputs) {
        if (!read_cell(reader, input, row, is_plain)) {
            report_cell(reader, input);
            return READ_REFUSED;
        }
    }
    return READ_STEP;
}

static bool confirm_step(TraceReader *interface, Row row) {
    CsvReader *reader = (CsvReader *)interface;
    FOR_EACH (input, reader->absent) {
        if (column_presence(input.column, row) == PRESENCE_PRESENT) {
            report_cell(reader, input);
            return false;
        }
    }
    return true;
}

static bool would_wait(const TraceReader *interface) {
    return line_reader_would_wait(&((const CsvReader *)interface)->table.records.lines);
}

TraceReader *csv_reader_create(CsvTable table) {
    if (!csv_table_open(&table)) {
        return NULL;
    }
    Arena *arena = table.names.arena;
    CsvReader *reader = NEW(arena, CsvReader);
    *reader = (CsvReader){
        .interface = {.read = read_step, .confirm = confirm_step, .would_wait = would_wait},
        .arena = arena,
        .table = table,
    };
    FOR_EACH (heading, table.headings) {
        if (heading.column) {
            PUSH(arena, reader->inputs, (Binding){heading.column, heading_index});
        }
    }
    return &reader->interface;
}

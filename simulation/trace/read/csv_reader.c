// Each row of the table is a step, and its header says which field feeds which input.
#include "simulation/trace/read/csv_table.h"

#include "simulation/trace/row/cell.h"

typedef struct {
    SimReader interface;
    CsvTable *table;
    VECTOR(size_t) absent; // the fields that are `.` in the current step
} CsvReader;

static void report_cell(const CsvTable *table, size_t index) {
    CsvField field = table->records.fields.items[index];
    report_bad_cell(table->names.diagnostics, &table->notation, table->headings.items[index].column,
                    line_reader_span(table->records.lines, field.start, field.end));
}

static bool read_cell(CsvReader *reader, size_t index, SimRow row, bool is_plain) {
    CsvTable *table = reader->table;
    const SimColumn *column = table->headings.items[index].column;
    CsvField field = table->records.fields.items[index];
    if (field.length == 1 && *field.text == '.') {
        PUSH(table->names.arena, reader->absent, index);
        return column->guard != NULL;
    }
    column_emit(column, row);
    return (is_plain && sim_cell_parse(column, field.text, field.length, row)) ||
           notation_parse(&table->notation, column, field.text, field.length, row);
}

static SimReadStatus read_step(SimReader *interface, SimRow row) {
    CsvReader *reader = (CsvReader *)interface;
    SimLineStatus status = csv_table_next(reader->table);
    if (status != LINE_READ) {
        return status == LINE_END_OF_STREAM ? READ_END : READ_REFUSED;
    }
    bool is_plain = notation_is_plain(&reader->table->notation);
    reader->absent.count = 0;
    FOR_EACH (heading, reader->table->headings) {
        if (heading.column && !read_cell(reader, heading_index, row, is_plain)) {
            report_cell(reader->table, heading_index);
            return READ_REFUSED;
        }
    }
    return READ_STEP;
}

static bool confirm_step(SimReader *interface, SimRow row) {
    const CsvReader *reader = (CsvReader *)interface;
    FOR_EACH (field, reader->absent) {
        if (column_presence(reader->table->headings.items[field].column, row) == PRESENCE_PRESENT) {
            report_cell(reader->table, field);
            return false;
        }
    }
    return true;
}

static bool would_wait(const SimReader *interface) {
    return sim_line_reader_would_wait(((const CsvReader *)interface)->table->records.lines);
}

SimReader *csv_reader_create(CsvTable *table) {
    if (!csv_table_open(table)) {
        return NULL;
    }
    CsvReader *reader = MAKE(table->names.arena, CsvReader, .table = table);
    reader->interface =
        (SimReader){.read = read_step, .confirm = confirm_step, .would_wait = would_wait};

    return &reader->interface;
}

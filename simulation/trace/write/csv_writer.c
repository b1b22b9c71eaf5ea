// Builds each line in a buffer that has room for the longest, and writes it at once.
#include "simulation/trace/write/writer.h"

#include "simulation/trace/row/cell.h"

typedef struct {
    SimWriter interface;
    SimColumns columns;
    char *line; // with room for the longest
} CsvWriter;

// Quotes a field in place if it needs that, working from its end. Returns its new length.
static size_t quote_if_needed(char *text, size_t length) {
    size_t quotes = 0;
    for (size_t i = 0; i < length; i++) {
        quotes += text[i] == '"';
    }
    if (quotes == 0 && !memchr(text, ',', length)) {
        return length;
    }
    size_t quoted_length = length + quotes + 2;
    char *at = text + quoted_length;
    *--at = '"';
    for (size_t i = length; i > 0; i--) {
        *--at = text[i - 1];
        if (*at == '"') {
            *--at = '"';
        }
    }
    *--at = '"';
    return quoted_length;
}

static void write_header(const CsvWriter *writer) {
    char *end = writer->line;
    FOR_EACH (column, writer->columns) {
        end += quote_if_needed(end, (size_t)(stpcpy(end, column.name) - end));
        *end++ = ',';
    }
    trace_writer_put_line(&writer->interface, writer->line, end);
}

static void write_row(SimWriter *interface, SimRow row) {
    const CsvWriter *writer = (CsvWriter *)interface;
    char *end = writer->line;
    for (size_t i = 0; i < writer->columns.count; i++) {
        const SimColumn *column = &writer->columns.items[i];
        size_t length = sim_cell_print(column, row, end);
        end += column->kind == COLUMN_CHAR ? quote_if_needed(end, length) : length;
        *end++ = ',';
    }
    trace_writer_put_line(&writer->interface, writer->line, end);
}

SimWriter *sim_csv_writer_create(Arena *arena, SimColumns columns, SimTraceOutput output) {
    CsvWriter *writer = NEW(arena, CsvWriter);
    writer->interface = (SimWriter){.output = output, .write = write_row};
    size_t longest_line = 1;
    FOR_EACH (column, columns) {
        if (!column.is_input) {
            PUSH(arena, writer->columns, column);
            longest_line += 2 * strlen(column.name) + sim_cell_longest(&column) + 1;
        }
    }
    writer->line = arena_allocate(arena, longest_line, 1);
    write_header(writer);
    return &writer->interface;
}

// The layout is that of `lv6 -exec`. A reader of inputs skips `#outs`, so the trace can be
// replayed:
//
//     #inputs "go":bool "v_0":int
//     #outputs "y":real
//     #step 1
//     t 3 #outs 0.5
//
// Bare RIF is what `lv6 -rif` writes: after the headers, a step is the values of the outputs.
#include "simulation/trace/write/writer.h"

#include "simulation/trace/row/decimal.h"
#include "simulation/trace/row/rif_cell.h"

typedef struct {
    TraceWriter interface;
    Columns inputs;
    Columns outputs;
    uint64_t step_count;
    char *text; // with room for the longest step
} RifWriter;

static void declare(Arena *arena, FILE *stream, const char *pragma, Columns columns) {
    fputs(pragma, stream);
    FOR_EACH (column, columns) {
        fprintf(stream, " \"%s\":%s", rif_name(arena, &column), rif_type(&column));
    }
    fputc('\n', stream);
}

// Each value is followed by a space.
static char *print_values(Columns columns, Row row, char *end) {
    for (size_t i = 0; i < columns.count; i++) {
        end += rif_print(&columns.items[i], row, end);
        *end++ = ' ';
    }
    return end;
}

static void write_step(TraceWriter *interface, Row row) {
    RifWriter *writer = (RifWriter *)interface;
    char *end = stpcpy(writer->text, "#step ");
    end += decimal_of_integer(++writer->step_count, end);
    *end++ = '\n';
    end = stpcpy(print_values(writer->inputs, row, end), "#outs ");
    trace_writer_put_line(interface, writer->text, print_values(writer->outputs, row, end));
}

static void write_reset(TraceWriter *interface) {
    fputs("#reset\n", interface->output.stream);
}

static void write_bare_step(TraceWriter *interface, Row row) {
    RifWriter *writer = (RifWriter *)interface;
    trace_writer_put_line(interface, writer->text,
                          print_values(writer->outputs, row, writer->text));
}

static void write_quit(TraceWriter *interface) {
    fputs("q\n", interface->output.stream);
}

TraceWriter *rif_writer_create(Arena *arena, Columns columns, TraceOutput output) {
    RifWriter *writer = NEW(arena, RifWriter);
    writer->interface = (TraceWriter){.output = output, .write = write_step, .reset = write_reset};
    size_t longest = sizeof "#step \n#outs " + LONGEST_DECIMAL;
    FOR_EACH (column, columns) {
        Columns *side = column.is_input ? &writer->inputs : &writer->outputs;
        PUSH(arena, *side, column);
        longest += cell_longest(&column) + 1;
    }
    writer->text = arena_allocate(arena, longest, 1);
    declare(arena, output.stream, "#inputs", writer->inputs);
    declare(arena, output.stream, "#outputs", writer->outputs);
    return &writer->interface;
}

TraceWriter *bare_rif_writer_create(Arena *arena, Columns columns, TraceOutput output) {
    TraceWriter *writer = rif_writer_create(arena, columns, output);
    *writer = (TraceWriter){.output = output, .write = write_bare_step, .abandon = write_quit};
    return writer;
}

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
    SimWriter interface;
    SimColumns inputs;
    SimColumns outputs;
    uint64_t step_count;
    char *text; // with room for the longest step
} RifWriter;

static void declare(Arena *arena, FILE *stream, const char *pragma, SimColumns columns) {
    fputs(pragma, stream);
    FOR_EACH (column, columns) {
        fprintf(stream, " \"%s\":%s", rif_name(arena, &column), rif_type(&column));
    }
    fputc('\n', stream);
}

// Each value is followed by a space.
static char *print_values(SimColumns columns, SimRow row, char *end) {
    for (size_t i = 0; i < columns.count; i++) {
        end += rif_print(&columns.items[i], row, end);
        *end++ = ' ';
    }
    return end;
}

static void write_step(SimWriter *interface, SimRow row) {
    RifWriter *writer = (RifWriter *)interface;
    char *end = stpcpy(writer->text, "#step ");
    end += decimal_of_integer(++writer->step_count, end);
    *end++ = '\n';
    end = stpcpy(print_values(writer->inputs, row, end), "#outs ");
    trace_writer_put_line(interface, writer->text, print_values(writer->outputs, row, end));
}

static void write_reset(SimWriter *interface) {
    fputs("#reset\n", interface->output.stream);
}

static void write_bare_step(SimWriter *interface, SimRow row) {
    RifWriter *writer = (RifWriter *)interface;
    trace_writer_put_line(interface, writer->text,
                          print_values(writer->outputs, row, writer->text));
}

static void write_quit(SimWriter *interface) {
    fputs("q\n", interface->output.stream);
}

SimWriter *rif_writer_create(Arena *arena, SimColumns columns, SimTraceOutput output) {
    RifWriter *writer = NEW(arena, RifWriter);
    writer->interface = (SimWriter){.output = output, .write = write_step, .reset = write_reset};
    size_t longest = sizeof "#step \n#outs " + LONGEST_DECIMAL;
    FOR_EACH (column, columns) {
        SimColumns *side = column.is_input ? &writer->inputs : &writer->outputs;
        PUSH(arena, *side, column);
        longest += sim_cell_longest(&column) + 1;
    }
    writer->text = arena_allocate(arena, longest, 1);
    declare(arena, output.stream, "#inputs", writer->inputs);
    declare(arena, output.stream, "#outputs", writer->outputs);
    return &writer->interface;
}

SimWriter *bare_rif_writer_create(Arena *arena, SimColumns columns, SimTraceOutput output) {
    SimWriter *writer = rif_writer_create(arena, columns, output);
    *writer = (SimWriter){.output = output, .write = write_bare_step, .abandon = write_quit};
    return writer;
}

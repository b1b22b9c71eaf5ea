// The table of formats, and what is common to all writers.
#include "simulation/trace/write/writer.h"

#include "support/text.h"

static const SimFormat formats[] = {
    {.name = "table", .create_writer = sim_table_writer_create},
    {.name = "csv", .create_writer = sim_csv_writer_create},
    {.name = "rif", .create_writer = rif_writer_create, .is_rif = true},
    {.name = "bare-rif", .create_writer = bare_rif_writer_create, .is_rif = true},
    {.name = "vcd", .create_writer = vcd_writer_create, .has_scopes = true},
    {.name = "svg", .create_writer = svg_writer_create},
};

const SimFormat *sim_format_at(size_t index) {
    return index < COUNT_OF(formats) ? &formats[index] : NULL;
}

const SimFormat *sim_format_find(const char *name) {
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (text_equal(formats[i].name, name)) {
            return &formats[i];
        }
    }
    return NULL;
}

bool sim_writer_flush(SimWriter *writer) {
    if (writer->release) {
        writer->release(writer);
    }
    return fflush(writer->output.stream) == 0 && !ferror(writer->output.stream);
}

bool sim_writer_finish(SimWriter *writer) {
    if (writer->finish) {
        writer->finish(writer);
    }
    return sim_writer_flush(writer);
}

static void write_nothing(SimWriter *writer, SimRow row) {
    (void)writer;
    (void)row;
}

SimWriter *sim_silent_writer_create(Arena *arena, SimTraceOutput output) {
    return MAKE(arena, SimWriter, .output = output, .write = write_nothing);
}

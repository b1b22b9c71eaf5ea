// Reads the input twice: as a node's inputs, and as the outputs expected of it. The first byte
// picks the node's columns and what the user has said of the file.
#include "simulation/trace/compare/expected.h"
#include "simulation/trace/read/reader.h"
#include "simulation/trace/write/writer.h"
#include "tests/fuzz/messages.h"
#include "tests/fuzz/target.h"

#include <sys/mman.h>
#include <unistd.h>

enum {
    SLOT_SIZE = 8,
    FLAGS_OFFSET = 0, // the first slot holds the flags of guards
    TAG_OFFSET = SLOT_SIZE,
    ROW_SIZE = 8 * SLOT_SIZE,
    WIDTH = 80,
};

static const char *const constructors[] = {"Off", "Low", "High"};
static const IrGuard clock_guard = {IR_GUARD_CLOCK, FLAGS_OFFSET, 1, true, NULL};
static const IrGuard signal_guard = {IR_GUARD_SIGNAL, FLAGS_OFFSET + 1, 1, true, NULL};
static const IrGuard unit_guard = {IR_GUARD_SIGNAL, FLAGS_OFFSET + 2, 1, true, &clock_guard};
static const IrGuard variant_guard = {IR_GUARD_VARIANT, TAG_OFFSET, 1, 1, NULL};

// Each ends at a column without a name.
static const SimColumn interfaces[][6] = {
    {{.name = "x", .kind = COLUMN_REAL, .size = 8}},
    {{.name = "x", .kind = COLUMN_SIGNED, .size = 4},
     {.name = "c", .kind = COLUMN_BOOL, .size = 1},
     {.name = "y", .kind = COLUMN_REAL, .size = 4, .guard = &clock_guard}},
    {{.name = "v", .kind = COLUMN_ENUM, .size = 1},
     {.name = "v.Low", .kind = COLUMN_UNSIGNED, .size = 8, .guard = &variant_guard},
     {.name = "s", .kind = COLUMN_CHAR, .size = 1, .guard = &signal_guard},
     {.name = "u", .kind = COLUMN_UNIT, .guard = &unit_guard}},
    {{.name = "a[0]", .kind = COLUMN_SIGNED, .size = 8},
     {.name = "a[1]", .kind = COLUMN_SIGNED, .size = 8},
     {.name = "r.x", .kind = COLUMN_SIGNED, .size = 1, .has_range = true, .low = -3, .high = 9},
     {.name = "r.y", .kind = COLUMN_UNSIGNED, .size = 2}},
};
static const char *const paths[] = {"t.csv", "t.rif", "t", "u"};

static SimColumns columns_of(Arena *arena, const SimColumn *interface, bool are_inputs) {
    SimColumns columns = {0};
    for (; interface->name; interface++) {
        SimColumn column = *interface;
        column.is_input = are_inputs;
        column.offset = (columns.count + 1) * SLOT_SIZE;
        if (column.kind == COLUMN_ENUM) {
            column.constructors = constructors;
            column.constructor_count = COUNT_OF(constructors);
        }
        PUSH(arena, columns, column);
    }
    return columns;
}

// What is read goes to a writer, which must cope with every value that a reader lets through.
static bool read_inputs(SimTraceSource source, SimColumns columns, const SimFormat *format,
                        Diagnostics *diagnostics) {
    SimReader *reader = sim_reader_create(source, columns, diagnostics);
    FILE *nowhere = reader ? fopen("/dev/null", "w") : NULL;
    if (!nowhere) {
        return false;
    }
    SimWriter *writer = format->create_writer(diagnostics->arena, columns,
                                              (SimTraceOutput){.stream = nowhere, .width = WIDTH});
    SimReadStatus status = READ_STEP;
    for (size_t step = 0; status == READ_STEP; step++) {
        SimRow row = {.bytes = (unsigned char[ROW_SIZE]){0}};
        status = reader->read(reader, row);
        row.bytes[clock_guard.offset] = step % 2 == 0;
        if (status == READ_STEP && !reader->confirm(reader, row)) {
            status = READ_REFUSED;
        }
        if (status == READ_STEP) {
            writer->write(writer, row);
        }
    }
    sim_writer_finish(writer);
    fclose(nowhere);
    return status == READ_END;
}

static bool read_expected(SimTraceSource source, SimColumns columns, Diagnostics *diagnostics) {
    SimExpectedTrace *trace = sim_expected_open(source, columns, diagnostics);
    if (!trace) {
        return false;
    }
    SimRow row = {.bytes = (unsigned char[ROW_SIZE]){0}};
    SimLineStatus status = expected_next(trace);
    for (; status == LINE_READ; status = expected_next(trace)) {
        FOR_EACH (heading, expected_headings(trace)) {
            if (heading.column && expected_cell(trace, heading_index, row) == EXPECTED_UNREADABLE) {
                return false;
            }
        }
    }
    return status == LINE_END_OF_STREAM;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0) {
        return 0;
    }
    const SimColumn *interface = interfaces[data[0] % 4];
    size_t naming = data[0] / 4 % 4;
    SimTraceSource source = {
        .descriptor = memfd_create("trace", 0),
        .path = paths[naming],
        .expects_rif = naming == 3,
        .decimal_mark = (SimDecimalMark)(data[0] / 16 % 3),
    };
    if (write(source.descriptor, data + 1, size - 1) != (ssize_t)(size - 1)) {
        fuzz_fail("cannot store the input");
    }
    const SimFormat *format = sim_format_at(data[0] / 48);
    Arena *arena = arena_create();

    Diagnostics inputs = {.arena = arena};
    lseek(source.descriptor, 0, SEEK_SET);
    fuzz_check_messages(&inputs, !read_inputs(source, columns_of(arena, interface, true),
                                              format ? format : sim_format_at(0), &inputs));
    Diagnostics outputs = {.arena = arena};
    lseek(source.descriptor, 0, SEEK_SET);
    fuzz_check_messages(&outputs,
                        !read_expected(source, columns_of(arena, interface, false), &outputs));
    arena_destroy(arena);
    close(source.descriptor);
    return 0;
}

// Each test reads a trace and writes it again, so that it sees both sides through their text.
#include "simulation/trace/read/reader.h"
#include "simulation/trace/write/writer.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

enum {
    SLOT_SIZE = 16, // a value, then room for a flag
    FLAG_OFFSET = 8,
};

static Arena *arena;
static SimColumns columns;

static void set_up(void) {
    arena = arena_create();
}

static void tear_down(void) {
    arena_destroy(arena);
}

TestSuite(trace, .init = set_up, .fini = tear_down);

static SimColumn *add(const char *name, SimColumnKind kind, unsigned size) {
    PUSH(
        arena, columns,
        (SimColumn){.name = name, .kind = kind, .size = size, .offset = columns.count * SLOT_SIZE});
    return &LAST(columns);
}

// Returns what was written, then the diagnostics.
static const char *copy_bytes(const char *bytes, size_t size, const char *format) {
    FILE *input = tmpfile();
    cr_assert(input && fwrite(bytes, 1, size, input) == size && fseek(input, 0, SEEK_SET) == 0);
    SimColumns inputs = {0};
    FOR_EACH (column, columns) {
        column.is_input = true;
        PUSH(arena, inputs, column);
    }
    char *text = NULL;
    size_t length = 0;
    FILE *output = open_memstream(&text, &length);
    Diagnostics diagnostics = {.arena = arena};
    SimReader *reader = sim_reader_create(
        (SimTraceSource){.descriptor = fileno(input), .path = "t.csv"}, inputs, &diagnostics);
    SimWriter *writer = sim_format_find(format)->create_writer(
        arena, columns, (SimTraceOutput){.stream = output, .width = 16});
    while (reader) {
        SimRow row = {.bytes = arena_allocate(arena, columns.count, SLOT_SIZE)};
        if (reader->read(reader, row) != READ_STEP || !reader->confirm(reader, row)) {
            break;
        }
        writer->write(writer, row);
    }
    sim_writer_finish(writer);
    diagnostics_flush(&diagnostics, output, false);
    fclose(output);
    fclose(input);
    const char *copied = text_copy(arena, text, length);
    free(text);
    return copied;
}

static void expect_copy(const char *trace, const char *expected) {
    cr_expect_str_eq(copy_bytes(trace, strlen(trace), "csv"), expected);
}

static void expect_refusal(const char *trace, const char *words) {
    const char *printed = copy_bytes(trace, strlen(trace), "csv");
    cr_expect(strstr(printed, "error[trace]") && strstr(printed, words), "%s", printed);
}

Test(trace, reads_files_as_people_save_them) {
    add("n", COLUMN_SIGNED, 4);
    add("b", COLUMN_BOOL, 1);
    const char *const traces[] = {
        "b,n\ntrue,1\nfalse,-2",
        "\xEF\xBB\xBFn,b\r\n1,TRUE\r\n-2,False\r\n",
        "n;b\r1;1\r-2;0\r",
        "n\tb\n+1\tt\n-2.0\tf\n",
        "\n \"n\" , b ,\n\n\"1\", true ,\n,,\n-2,false\n\n",
        "note,n,b\n\"a, \"\"b\"\"\nc\",1,true\n,-2,false\n",
    };
    for (size_t i = 0; i < COUNT_OF(traces); i++) {
        expect_copy(traces[i], "n,b\n1,true\n-2,false\n");
    }
}

Test(trace, decodes_utf16_across_many_reads) {
    add("n", COLUMN_UNSIGNED, 4);
    TextBuilder plain = {.arena = arena};
    TextBuilder wide = {.arena = arena};
    text_append(&plain, "n\n");
    for (int i = 0; i < 30000; i++) {
        text_append(&plain, "%d\n", i);
    }
    text_append(&wide, "\xFF\xFE");
    for (size_t i = 0; i < plain.length; i++) {
        text_append_bytes(&wide, (char[]){plain.characters[i], 0}, 2);
    }
    cr_assert_str_eq(copy_bytes(wide.characters, wide.length, "csv"), plain.characters);
}

Test(trace, refuses_what_it_could_misread) {
    add("n", COLUMN_SIGNED, 4);
    add("x", COLUMN_REAL, 4);
    expect_refusal("", "is empty");
    expect_refusal("n,x,n\n", "two columns named `n`");
    expect_refusal("n,x\n1,1\n\n1\n", "t.csv:4:2: error[trace]: this row ends before column `x`");
    expect_refusal("n,x\n1,1,5\n", "has 3 cells");
    expect_refusal("n;x\n1;1,500\n", "is ambiguous");
    expect_refusal("n,x\n1.000,1\n", "not `1.000`");
    expect_refusal("n,x\n1,1e39\n", "a real of 32 bits");
    expect_refusal("n,x\n1,\n", "an empty cell");
    expect_refusal("n,x\n.,1\n", "present at this step");
    expect_refusal("n,x\n1,\"2\n", "never closed");
    expect_refusal("n,x\n1,\"2\"3\n", "after its closing quote");
}

Test(trace, a_missing_value_is_no_empty_row) {
    add("n", COLUMN_SIGNED, 4);
    expect_refusal("n\n1\n\"\"\n2\n", "an empty cell");
}

Test(trace, integers_fit_their_size_and_range) {
    add("a", COLUMN_SIGNED, 1);
    add("b", COLUMN_SIGNED, 8);
    add("c", COLUMN_UNSIGNED, 8);
    SimColumn *ranged = add("d", COLUMN_SIGNED, 4);
    ranged->has_range = true;
    ranged->low = -1;
    ranged->high = 3;
    const char *extremes = "a,b,c,d\n-128,-9223372036854775808,0,-1\n"
                           "127,9223372036854775807,18446744073709551615,3\n";
    expect_copy(extremes, extremes);
    expect_refusal("a,b,c,d\n128,0,0,0", "from -128 to 127");
    expect_refusal("a,b,c,d\n0,9223372036854775808,0,0", "column `b`");
    expect_refusal("a,b,c,d\n0,0,18446744073709551616,0", "column `c`");
    expect_refusal("a,b,c,d\n0,0,-1,0", "column `c`");
    expect_refusal("a,b,c,d\n0,0,0,4", "from -1 to 3");
}

Test(trace, special_reals_and_chars_come_back) {
    add("x", COLUMN_REAL, 8);
    add("c", COLUMN_CHAR, 1);
    const char *trace = "x,c\nnan,'.'\n-inf,\"','\"\n-0.0,\"'\"\"'\"\n5e-324,'\\x0a'\n1.5,' '\n";
    expect_copy(trace, trace);
}

Test(trace, signals_and_variants_are_absent_by_their_guards) {
    SimColumn *signal = add("s", COLUMN_UNIT, 1);
    signal->guard = &(IrGuard){IR_GUARD_SIGNAL, signal->offset + FLAG_OFFSET, 1, true, NULL};
    SimColumn *tag = add("v", COLUMN_ENUM, 1);
    tag->constructors = (const char *[]){"None", "Some"};
    tag->constructor_count = 2;
    IrGuard is_some = {IR_GUARD_VARIANT, tag->offset, 1, 1, NULL};
    add("v.Some", COLUMN_SIGNED, 4)->guard = &is_some;
    const char *trace = "s,v,v.Some\n(),None,.\n.,Some,4\n";
    expect_copy(trace, trace);
    expect_refusal("s,v,v.Some\n.,Some,.\n", "`v.Some` is present");
    expect_refusal("s,v,v.Some\n.,Soem,1\n", "did you mean `Some`?");
}

Test(trace, a_table_wraps_in_blocks) {
    add("n", COLUMN_SIGNED, 4);
    const char *trace = "n\n10\n-200\n3\n4\n";
    cr_assert_str_eq(copy_bytes(trace, strlen(trace), "table"), "step |  1    2 3\n"
                                                                "-----+----------\n"
                                                                "n    | 10 -200 3\n"
                                                                "\n"
                                                                "step | 4\n"
                                                                "-----+--\n"
                                                                "n    | 4\n");
}

Test(trace, a_table_cuts_a_name_between_wide_characters) {
    add("温度計の値", COLUMN_SIGNED, 4);
    const char *trace = "温度計の値\n7\n";
    cr_assert_str_eq(copy_bytes(trace, strlen(trace), "table"), "step    | 1\n"
                                                                "--------+--\n"
                                                                "温~~~値 | 7\n");
}

Test(trace, names_cannot_break_out_of_a_picture) {
    add("</text> $end&", COLUMN_SIGNED, 4);
    const char *trace = "</text> $end&\n7\n";
    cr_assert(strstr(copy_bytes(trace, strlen(trace), "svg"), ">&#x3C;/text&#x3E; $end&#x26;<"));
    cr_assert(strstr(copy_bytes(trace, strlen(trace), "vcd"), " A </text>__end& [31:0] $end\n"));
}

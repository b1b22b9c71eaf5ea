// The text form and the copy: each must give back the program that it was given.
#include "ir/build.h"
#include "ir/copy.h"
#include "ir/dependencies.h"
#include "ir/passes/pipeline.h"
#include "ir/text/text.h"
#include "ir/verify.h"
#include "llvm_backend/compile.h"
#include "tests/unit/ir/random_program.h"

#include <criterion/criterion.h>
#include <string.h>

enum {
    SEEDS = 300,
    COMPILED_SEEDS = 12
};

static const IrPipelineOptions for_speed = {.level = OPTIMISE_SPEED, .costs = {3, 2, 1, 40, 12}};

// It has each construct of the grammar, and names that need quotes or numbers.
static const char everything[] =
    "type \"int8\" = opaque 64\n"
    "type state = {on: bool, \"a:b\": float32^2}\n"
    "type state#2 = enum {Off, \"nil\", \"two words\"}\n"
    "type shape = {tag: state#2, side: {} as unit} as variant\n"
    "\n"
    "unsafe predefined extern function \"Io::put\"(text: string, c: char) returns ()\n"
    "\n"
    "extern node \"Io::put\"#2(handle: \"int8\") returns (s: state, t: shape)\n"
    "\n"
    "replaced library function sqrt(x: float64) returns (y: float64)\n"
    "\n"
    "stateful recursion step(sum: int64, x: int64) returns (y: int64) of step#2\n"
    "\n"
    "node step#2(sum: int64, x: int64) returns (y: int64) {\n"
    "  %0: int64 = input[0]  -- a[1].b\n"
    "  %1: int64 = input[1]  -- \"x\\x22 y\"\n"
    "  %2 = call step %0, -9223372036854775808\n"
    "  %3: int64 = result[0] %2\n"
    "  %9: int64 = register nil, %3\n"
    "  return %9\n"
    "}\n"
    "\n"
    "node main(s: state#2, i: int8 in [-1, 3] on @1) returns (y: int64, k: state#2 on @1) {\n"
    "  clock @1 = @0 when %0 is \"two words\"\n"
    "  clock @2 = @1 when Off: state#2 is Off\n"
    "  domain #1 in #0\n"
    "  %0: state#2 = input[0]\n"
    "  %1: int8 = input[1]\n"
    "  %2: int64^3 = build[by cells 1] 1, 2, undefined\n"
    "  %3: int64^2 = slice[from 2 by -1] %2\n"
    "  %4 = loop[2 times, 1 carried] step#2 0, %3 in #1\n"
    "  %5: int64 = result[0] %4\n"
    "  %6: int64^3 = update %2, 1: uint8, %5 unchecked\n"
    "  %7: int64 = index %6, %1\n"
    "  %8 = restart #1 deferred on @2\n"
    "  %9 = call \"Io::put\" \"a\\x0a\\x5c\xc3\xa9\", 65 on @1\n"
    "  %10: int64 = sequence %9, %7\n"
    "  %11: bool = lt -0.0000000000000000: float64, inf: float64\n"
    "  %12 = assert[1] %11\n"
    "  %13: float32 = convert 18446744073709551615: uint64\n"
    "  %14: float32 = merge %0, 0.100000001, %13, nan\n"
    "  %15: int64^5 = concat %2, %3\n"
    "  return %10, \"nil\"\n"
    "}\n";

static const char *printed(Arena *arena, const IrProgram *program) {
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    ir_print_program(stream, program);
    fclose(stream);
    const char *copy = text_copy(arena, text, length);
    free(text);
    return copy;
}

static IrProgram *read_text(Diagnostics *diagnostics, const char *text, size_t length) {
    const Source *source = source_decode(diagnostics->arena, "test.ir", text, length);
    return ir_read_program(diagnostics->arena, source, false, diagnostics);
}

static IrProgram *read_valid(Arena *arena, const char *text) {
    Diagnostics diagnostics = {.arena = arena};
    IrProgram *program = read_text(&diagnostics, text, strlen(text));
    diagnostics_flush(&diagnostics, stderr, false);
    cr_assert_not_null(program);
    return program;
}

static const char *code_of(const IrProgram *program) {
    BackendCompileOptions options = {backend_target_find("cortex-m4f"), OPTIMISE_SPEED,
                                     .output = OUTPUT_ASSEMBLY};
    BackendCompiled compiled = backend_compile(program, &options);
    cr_assert_null(compiled.error, "%s", compiled.error);
    return compiled.bytes;
}

Test(ir_text, every_construct_reads_back) {
    Arena *arena = arena_create();
    IrProgram *program = read_valid(arena, everything);
    cr_assert_str_eq(printed(arena, program), everything);
    cr_assert_str_eq(program->externals.items[1]->name, "Io::put");
    cr_assert_str_eq(program->main->values.items[9]->operands[0]->scalar.text, "a\n\\\xc3\xa9");
    cr_assert_eq(program->nodes.items[3]->original, program->nodes.items[4]);
    arena_destroy(arena);
}

Test(ir_text, line_ends_and_a_byte_order_mark_do_not_matter) {
    Arena *arena = arena_create();
    TextBuilder text = {.arena = arena};
    text_append(&text, "\xEF\xBB\xBF");
    for (const char *c = everything; *c; c++) {
        text_append(&text, *c == '\n' ? " \t\r%c" : "%c", *c);
    }
    cr_assert_str_eq(printed(arena, read_valid(arena, text_finish(&text))), everything);
    arena_destroy(arena);
}

Test(ir_text, random_programs_read_back_and_compile_alike) {
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        Arena *arena = arena_create();
        IrProgram *program = random_program(arena, seed, seed % 2 == 0);
        ir_summarise(program);
        const char *text = printed(arena, program);
        IrProgram *twin = read_valid(arena, text);
        cr_assert_str_eq(printed(arena, twin), text, "seed %u", seed);
        ir_optimise(program, &for_speed);
        ir_optimise(twin, &for_speed);
        text = printed(arena, program);
        cr_assert_str_eq(printed(arena, read_valid(arena, text)), text, "seed %u", seed);
        if (seed < COMPILED_SEEDS) {
            cr_assert_str_eq(code_of(twin), code_of(program), "seed %u", seed);
        }
        arena_destroy(arena);
    }
}

#define BODY(lines) "node f(x: int32) returns (y: int32) {\n%0: int32 = input[0]\n" lines "\n}"

Test(ir_text, a_mistake_is_reported_where_it_is) {
    static const struct {
        const char *text;
        Position position;
        const char *words;
    } cases[] = {
        {"", {1, 1}, "expected the main node"},
        {"nod f", {1, 1}, "expected a type or a node"},
        {"node f(x: int) returns ()", {1, 11}, "`int` has not been declared"},
        {"node f(x: bool y: bool)", {1, 16}, "expected `,` or `)`"},
        {"node f(x: bool) returns () { return }", {1, 8}, "lacks its value"},
        {"type t = {a: int8^65536^65536}", {1, 25}, "too large"},
        {"type t = enum {A}\ntype t = opaque 4", {2, 6}, "taken"},
        {"node \"f(", {1, 6}, "not closed"},
        {"node \"\\n\"", {1, 6}, "escape"},
        {BODY("return %7"), {3, 9}, "no value has this number"},
        {BODY("return 2147483648"), {3, 8}, "a constant of type int32"},
        {BODY("%0: int32 = neg %0 return 0"), {3, 2}, "taken"},
        {BODY("%99999999: int32 = neg %0"), {3, 2}, "a number from 0 to"},
        {BODY("%1: int32 = plus %0, 1"), {3, 13}, "expected an operation"},
        {BODY("%1: int32 = neg %0 on @1"), {3, 24}, "a number from 0 to 0"},
        {BODY("%1 = call f %0"), {3, 11}, "`f` has not been declared"},
        {BODY("%1: int32 = add %0 return %1"), {3, 1}, "number of operands"},
        {BODY("%1: int8 = add %0, %0 return 0"), {3, 1}, "ill-typed"},
        {BODY("%1: bool = lt %0, 0 return %1"), {3, 29}, "output's type"},
        {BODY("%1: int32 = register %0, %0 return %1"), {3, 1}, "not a constant"},
        {BODY("%1: int32 = neg %1 return %1"), {3, 1}, "on a cycle"},
        {BODY("%1: bool^1 = register %2, %1\n%2: bool^1 = build %2 return 0"), {4, 1}, "ill-typed"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Diagnostics diagnostics = {.arena = arena_create()};
        cr_assert_null(read_text(&diagnostics, cases[i].text, strlen(cases[i].text)));
        cr_assert_eq(diagnostics.reported.count, 1);
        const Diagnostic *error = diagnostics.reported.items[0];
        Position position = span_position(error->span);
        cr_expect(strstr(error->message, cases[i].words) &&
                      position.line == cases[i].position.line &&
                      position.column == cases[i].position.column,
                  "case %zu gives %u:%u: %s", i, position.line, position.column, error->message);
        arena_destroy(diagnostics.arena);
    }
}

static void read_damaged(const char *text, size_t length) {
    Diagnostics diagnostics = {.arena = arena_create()};
    IrProgram *program = read_text(&diagnostics, text, length);
    cr_assert_eq(diagnostics.error_count, program ? 0 : 1);
    if (program) {
        const char *once = printed(diagnostics.arena, program);
        cr_assert_str_eq(printed(diagnostics.arena, read_valid(diagnostics.arena, once)), once);
    }
    arena_destroy(diagnostics.arena);
}

Test(ir_text, damaged_text_is_refused_or_reads_back) {
    static const char replacements[] = {'0', '1', '4', ' ', '"', '%', ',', '\\', '\0'};
    char text[sizeof everything];
    for (size_t at = 0; at < strlen(everything); at++) {
        read_damaged(everything, at);
        for (size_t i = 0; i < COUNT_OF(replacements); i++) {
            memcpy(text, everything, sizeof text);
            text[at] = replacements[i];
            read_damaged(text, strlen(everything));
        }
    }
}

Test(ir_copy, a_copy_compiles_alike_and_leaves_the_original_alone) {
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        Arena *arena = arena_create();
        Arena *other = arena_create();
        IrProgram *program = random_program(arena, seed, seed % 2 == 0);
        const char *text = printed(arena, program);
        size_t size = arena_size(arena);
        IrProgram *copy = ir_program_copy(other, program);
        cr_assert_null(ir_verify(copy), "seed %u", seed);
        cr_assert_str_eq(printed(other, copy), text, "seed %u", seed);
        ir_optimise(copy, &for_speed);
        cr_assert_str_eq(printed(other, program), text, "seed %u", seed);
        cr_assert_eq(arena_size(arena), size);
        ir_optimise(program, &for_speed);
        cr_assert_str_eq(printed(other, copy), printed(other, program), "seed %u", seed);
        if (seed < COMPILED_SEEDS) {
            cr_assert_str_eq(code_of(copy), code_of(program), "seed %u", seed);
        }
        arena_destroy(other);
        arena_destroy(arena);
    }
}

Test(ir_copy, a_copy_has_its_own_types_clocks_and_externals) {
    Arena *arena = arena_create();
    const IrProgram *program = read_valid(arena, everything);
    IrProgram *copy = ir_program_copy(arena, program);
    cr_assert_str_eq(printed(arena, copy), everything);
    IrNode *node = copy->main;
    const IrType *state = node->values.items[0]->type;
    cr_assert_neq(state, program->main->values.items[0]->type);
    cr_assert_eq(state, ir_type_enum(&copy->types, "state", state->constructors));
    cr_assert_eq(ir_clock_on(node, ir_base_clock(node), node->values.items[0], 2),
                 node->clocks.items[1]);
    cr_assert(copy->externals.items[0] == copy->nodes.items[0] &&
              copy->nodes.items[0] != program->nodes.items[0]);
    cr_assert_eq(copy->nodes.items[3]->original, copy->nodes.items[4]);
    arena_destroy(arena);
}

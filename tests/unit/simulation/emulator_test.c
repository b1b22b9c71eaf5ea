// The harness around a node written in C, which can go wrong in ways that generated code cannot.
#include "simulation/board/emulator.h"

#include "simulation/board/tool.h"
#include "support/files.h"
#include "support/source.h"
#include "support/text.h"

#include <criterion/criterion.h>
#include <string.h>

enum {
    INPUT_THAT_FAULTS = -1,
    INPUT_THAT_OVERFLOWS = -2,
};

static const char node_source[] =
    "void sheen_reset(int *sum) { *sum = 0; }\n"
    "static void deepen(void) { volatile char frame[4096]; frame[0] = 0; deepen(); }\n"
    "void sheen_step(int *sum, const int *in, int *out) {\n"
    "    if (*in == -1) __builtin_trap();\n"
    "    if (*in == -2) deepen();\n"
    "    *out = *sum += *in;\n"
    "}\n";

static const Source *compile_node(Arena *arena, const char *const *gcc_flags) {
    TemporaryFolder folder;
    cr_assert(temporary_folder_create(arena, &folder));
    const char *path = text_format(arena, "%s/node.c", folder.path);
    cr_assert_null(
        files_replace(arena, &(FileContents){path, node_source, strlen(node_source)}, 1));
    Strings command = {0};
    arguments_add(arena, &command, (const char *[]){"arm-none-eabi-gcc", "-c", "node.c", NULL});
    arguments_add(arena, &command, gcc_flags);
    Tool gcc;
    cr_assert_null(tool_start(arena, &gcc, command, (ProcessFolders){folder.path, folder.path}, -1,
                              "gcc-arm-none-eabi"));
    cr_assert(process_wait(gcc.process));
    tool_close(arena, &gcc);
    const Source *object = source_read(arena, text_format(arena, "%s/node.o", folder.path));
    temporary_folder_remove(&folder);
    return object;
}

static void expect_crash(const char *board, const char *cpu, int32_t fatal_input,
                         const char *words) {
    Arena *arena = arena_create();
    const char *gcc_flags[] = {"-mthumb", text_format(arena, "-mcpu=%s", cpu), NULL};
    const Source *object = compile_node(arena, gcc_flags);
    SimImageOptions image = {
        .board = board_find(board),
        .gcc = "arm-none-eabi-gcc",
        .gcc_flags = gcc_flags,
        .object = object->text,
        .object_size = object->length,
        .step = "sheen_step",
        .reset = "sheen_reset",
        .state_size = 100000,
        .input_size = sizeof(int32_t),
        .output_size = sizeof(int32_t),
    };
    const char *error = NULL;
    Emulator *emulator = emulator_start(arena, &image, &error);
    cr_assert_not_null(emulator, "%s: %s", board, error);
    int32_t sum = 0;
    uint32_t assertion = 0;
    cr_assert_null(emulator_step(emulator, &(int32_t){20}, &sum, &assertion));
    cr_assert_null(emulator_step(emulator, &(int32_t){22}, &sum, &assertion));
    cr_assert_eq(sum, 42);
    error = emulator_step(emulator, &fatal_input, &sum, &assertion);
    cr_assert(error && strstr(error, words), "%s: %s", board, error ? error : "no error");
    emulator_stop(emulator);
    arena_destroy(arena);
}

Test(emulator, reports_a_fault) {
    expect_crash("mps2-an386", "cortex-m4", INPUT_THAT_FAULTS, "the processor faulted");
}

Test(emulator, reports_a_stack_overflow_on_every_board) {
    const char *const boards[][2] = {
        {"microbit", "cortex-m0"},   {"mps2-an385", "cortex-m3"},  {"mps2-an386", "cortex-m4"},
        {"mps2-an500", "cortex-m7"}, {"mps2-an505", "cortex-m33"},
    };
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        expect_crash(boards[i][0], boards[i][1], INPUT_THAT_OVERFLOWS, "the stack overflowed");
    }
}

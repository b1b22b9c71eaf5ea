// Runs the front end and the passes on a source in memory, and verifies the IR after each stage.
#include "tests/fuzz/compile.h"

#include "frontend/frontend.h"
#include "ir/passes/pipeline.h"
#include "ir/verify.h"
#include "tests/fuzz/messages.h"

#include <errno.h>
#include <string.h>

// The linker puts this in the place of source_read, so that a random `include` opens no file.
const Source *read_nothing(Arena *arena, const char *path) __asm__("__wrap_source_read");
const Source *read_nothing(Arena *arena, const char *path) {
    (void)arena;
    (void)path;
    errno = ENOENT;
    return NULL;
}

static bool mentions(const Source *source, const char *words) {
    return strstr(source->text, words) != NULL;
}

// Options come from the text, where the language tests have theirs.
static FrontendOptions options_of(const Source *source) {
    FrontendOptions options = {
        .dialect = mentions(source, "--dialect kind") ? DIALECT_KIND : DIALECT_VERIMAG,
        .int_bits = mentions(source, "--int 16") ? 16 : 32,
        .real_bits = mentions(source, "--real 32") ? 32 : 64,
        .is_unbounded = mentions(source, "--unbounded"),
        .marks_coverage = mentions(source, "--coverage"),
        .main_node = mentions(source, "--node main") ? "main" : NULL,
    };
    if (mentions(source, "--dialect velus")) {
        options.dialect = DIALECT_VELUS;
    }
    if (mentions(source, "--int 64")) {
        options.int_bits = 64;
    }
    return options;
}

static void verify_and_optimise(IrProgram *program) {
    const char *fault = ir_verify(program);
    if (fault) {
        fuzz_fail(fault);
    }
    IrPipelineOptions pipeline = {
        .level = OPTIMISE_SPEED,
        .costs =
            {.branch = 3, .select = 1, .single_operation = 1, .double_operation = 1, .division = 8},
        .keep_assertions = true,
    };
    ir_optimise(program, &pipeline); // which verifies after each pass
}

void fuzz_compile(const char *path, const uint8_t *data, size_t size) {
    Arena *arena = arena_create();
    const Source *source = source_decode(arena, path, (const char *)data, size);
    FrontendOptions options = options_of(source);
    Diagnostics diagnostics = {.arena = arena, .strict = mentions(source, "--strict")};
    FrontendProgram *program = frontend_check(source, &options, &diagnostics);
    if (program) {
        frontend_signatures(program);
    }
    IrProgram *lowered = program ? frontend_lower(program) : NULL;
    if (lowered) {
        frontend_diagram(program);
        verify_and_optimise(lowered);
    }
    fuzz_check_messages(&diagnostics, lowered == NULL);
    arena_destroy(arena);
}

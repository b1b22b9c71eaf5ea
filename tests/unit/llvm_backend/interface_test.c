// What a user of an object file meets: the targets and the header.
#include "tests/unit/llvm_backend/fixture.h"

#include "llvm_backend/c_interface/header.h"
#include "llvm_backend/target/custom.h"
#include "support/text.h"

#include <criterion/redirect.h>
#include <pthread.h>
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif
#include <stdio.h>
#include <string.h>

static void expect_refusal(const char *triple, const char *cpu, const char *features,
                           const char *mention) {
    Arena *arena = arena_create();
    const char *error = "";
    cr_assert_null(backend_target_custom(arena, triple, cpu, features, &error));
    cr_assert_not_null(strstr(error, mention), "%s", error);
    arena_destroy(arena);
}

Test(targets, llvm_knows_every_entry_of_the_table) {
    Arena *arena = arena_create();
    for (size_t i = 0; i < backend_target_count(); i++) {
        const BackendTarget *target = backend_target_at(i);
        const char *error = "";
        const BackendTarget *probed =
            backend_target_custom(arena, target->triple, target->cpu, target->features, &error);
        cr_assert_not_null(probed, "%s", error);
        BackendTraits stated = target->traits;
        BackendTraits found = probed->traits;
        cr_assert(stated.fpu_bits == found.fpu_bits && stated.profile == found.profile &&
                      stated.architecture == found.architecture &&
                      stated.has_dsp == found.has_dsp &&
                      stated.has_hard_float_abi == found.has_hard_float_abi && !found.deviation,
                  "%s", target->name);
    }
    arena_destroy(arena);
}

Test(targets, what_llvm_does_not_know_is_refused) {
    expect_refusal("z80-none-elf", NULL, NULL, "z80");
    expect_refusal("thumbv7m-none-eabi", "cortex-m99", NULL, "cortex-m99");
    expect_refusal("thumbv7m-none-eabi", "cortex-m3", "+warp", "warp");
    expect_refusal("thumbv7m-none-eabi", "cortex-m3", "+dsp,+help", "+help");
    expect_refusal("x86_64-none-wasm", NULL, NULL, "no back end");
}

// What LLVM holds at a fatal error is never released.
static void allow_leaks(void) {
#ifdef __SANITIZE_ADDRESS__
    __lsan_disable();
#endif
}

static void forbid_leaks(void) {
#ifdef __SANITIZE_ADDRESS__
    __lsan_enable();
#endif
}

static void *refuse_fatal_combinations(void *unused) {
    allow_leaks();
    expect_refusal("x86_64-linux-gnu", "i386", NULL, "i386");
    expect_refusal("riscv32-none-elf", NULL, "+f,+zfinx", "+zfinx");
    forbid_leaks();
    return unused;
}

Test(targets, threads_survive_fatal_errors_in_silence, .init = cr_redirect_stderr) {
    pthread_t threads[4];
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        cr_assert_eq(pthread_create(&threads[i], NULL, refuse_fatal_combinations, NULL), 0);
    }
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        pthread_join(threads[i], NULL);
    }
    cr_assert_stderr_eq_str("");
}

Test(targets, a_fatal_error_in_a_compilation_is_returned) {
    Bench bench = bench_create();
    bench_output(&bench, bench_input(&bench, bench.integer));
    bench_finish(&bench);
    BackendTarget unfit = {.name = "unfit", .triple = "x86_64-linux-gnu", .cpu = "i386"};
    const char *error =
        backend_compile(bench.program, &(BackendCompileOptions){.target = &unfit}).error;
    cr_assert(error && strstr(error, "64-bit"));
    cr_assert_null(
        backend_compile(bench.program, &(BackendCompileOptions){.target = backend_target_native()})
            .error);
}

static const char *awkward_header(const char *node_name, Bench *bench) {
    static const char *const names[] = {"class",    "class_", "x'",      "x_",
                                        "x~",       "a::b",   "NULL",    "true",
                                        "INT8_MAX", "_Bool",  "int32_t", "top_mode"};
    IrTypes *types = &bench->program->types;
    bench->node->name = node_name;
    const IrType *mode = bench_enumeration(bench, "mode", 2);
    IrFields fields = {0};
    PUSH(bench->arena, fields,
         (IrField){.name = "new", .type = bench_enumeration(bench, "gear", 3)});
    PUSH(bench->arena, fields, (IrField){.name = "at", .type = ir_type_float(types, 64)});
    const IrType *records = ir_type_array(types, ir_type_record(types, "p::t", 0, fields), 2);
    ir_add_input(bench->node, "m", mode, NO_SPAN);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        ir_add_input(bench->node, names[i], i % 2 ? bench->integer : records, NO_SPAN);
    }
    bench_finish(bench);
    return backend_header(bench->program, backend_target_native(), (BackendStateSize){12, 4});
}

Test(header, names_that_c_accepts_are_kept) {
    Bench bench = bench_create();
    const char *text = awkward_header("top", &bench);
    static const char *const expected[] = {
        "int32_t class_;", "int32_t x_;",     "int32_t a_b;",        "top_p_t NULL_[2];",
        "top_C0 = 0",      "top_gear_C0 = 0", "uint32_t opaque[3];", "uint8_t unused;"};
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        cr_assert_not_null(strstr(text, expected[i]), "no '%s' in\n%s", expected[i], text);
    }
    arena_destroy(bench.arena);
}

static bool compiles(const char *language, const char *first, const char *second) {
    char command[200];
    (void)snprintf(command, sizeof command, "%s -Wall -Wextra -pedantic -Werror -fsyntax-only -",
                   language);
    FILE *compiler = popen(command, "w"); // NOLINT(cert-env33-c)
    cr_assert_not_null(compiler);
    (void)fprintf(compiler, "%s%s", first, second);
    return pclose(compiler) == 0;
}

Test(header, two_compile_together_as_c_and_as_cpp) {
    Bench one = bench_create();
    Bench other = bench_create();
    const char *first = awkward_header("top", &one);
    const char *second = awkward_header("lib::odd*/", &other);
    cr_assert(compiles("cc -x c -std=c99", first, second));
    cr_assert(compiles("c++ -x c++", first, second));
    cr_assert_not(compiles("cc 2>/dev/null -x c", "#pragma pack(1)\n", first));
    arena_destroy(one.arena);
    arena_destroy(other.arena);
}

// Reading objects, which may be the user's and so may be damaged.
#include "tests/unit/llvm_backend/fixture.h"

#include "llvm_backend/elf/elf.h"
#include "support/text.h"

#include <string.h>

static BackendCompiled small_object(Bench *bench, const char *target) {
    bench_output(bench, bench_counter(bench, bench->base, bench->node->domains.items[0]));
    bench_finish(bench);
    BackendCompiled object = backend_compile(
        bench->program, &(BackendCompileOptions){.target = backend_target_find(target)});
    cr_assert_null(object.error);
    return object;
}

Test(elf, the_step_is_found_in_either_class) {
    static const char *const targets[] = {"native", "cortex-m3"};
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        Bench bench = bench_create();
        BackendCompiled object = small_object(&bench, targets[i]);
        const BackendElf *file = backend_read_elf(bench.arena, object.bytes, object.size);
        cr_assert_not_null(file);
        const char *section = "";
        FOR_EACH (symbol, file->symbols) {
            if (text_ends_with(symbol.name, "_step")) {
                section = AT(file->sections, symbol.entry.st_shndx).name;
            }
        }
        cr_assert(text_starts_with(section, ".text.") && text_ends_with(section, "_step"));
        arena_destroy(bench.arena);
    }
}

Test(elf, a_file_that_is_cut_short_is_refused) {
    Bench bench = bench_create();
    BackendCompiled object = small_object(&bench, "cortex-m3");
    for (size_t size = 0; size < object.size; size++) {
        cr_assert_null(backend_read_elf(bench.arena, object.bytes, size), "at %zu", size);
    }
    arena_destroy(bench.arena);
}

Test(elf, names_stay_inside_a_damaged_file) {
    Bench bench = bench_create();
    BackendCompiled object = small_object(&bench, "cortex-m3");
    size_t refusals = 0;
    for (size_t i = 0; i < object.size; i++) {
        char *bytes = arena_copy(bench.arena, object.bytes, object.size);
        bytes[i] = (char)~bytes[i];
        const BackendElf *file = backend_read_elf(bench.arena, bytes, object.size);
        if (!file) {
            refusals++;
            continue;
        }
        FOR_EACH (symbol, file->symbols) {
            cr_assert(symbol.name >= bytes && strchr(symbol.name, '\0') < bytes + object.size);
        }
    }
    cr_assert_gt(refusals, 0);
    arena_destroy(bench.arena);
}

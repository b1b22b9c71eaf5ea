// Makes each block that an arena asks for fail in turn, in every kind of call, on the source that
// is the first argument. Each call must say SHEEN_NO_MEMORY, and the library must work afterwards.
// The second argument is how many blocks to pass over between two failures.
#include <sheen.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    SMALLEST_BLOCK = 32 * 1024
};

static atomic_long blocks_before_failure = -1;

// An arena asks for one large object. LLVM, which could not recover, asks for many small ones.
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved
__attribute__((visibility("default"))) void *calloc(size_t count, size_t size) {
    if (count == 1 && size >= SMALLEST_BLOCK && atomic_fetch_sub(&blocks_before_failure, 1) == 0) {
        return NULL;
    }
    void *block = reallocarray(NULL, count, size);
    if (block) {
        explicit_bzero(block, count * size); // a compiler would turn memset back into calloc
    }
    return block;
}

static sheen_status use_library(const char *path) {
    const sheen_option board[] = {{"--target", "cortex-m4f"}, {NULL, NULL}};
    sheen_diagnostics *list = sheen_diagnostics_create();
    sheen_program *program = NULL;
    sheen_timing *timing = NULL;
    sheen_node *node = NULL;
    sheen_node *copy = NULL;
    sheen_status status = list ? sheen_check_file(path, NULL, list, &program) : SHEEN_NO_MEMORY;
    status = status == SHEEN_OK ? sheen_jit(program, NULL, list, &node) : status;
    status = status == SHEEN_OK ? sheen_node_copy(node, list, &copy) : status;
    status = status == SHEEN_OK ? sheen_bound(program, board, list, &timing) : status;
    sheen_node_free(copy);
    sheen_node_free(node);
    sheen_timing_free(timing);
    sheen_program_free(program);
    sheen_diagnostics_free(list);
    return status;
}

int main(int count, char **arguments) {
    long stride = count == 3 ? strtol(arguments[2], NULL, 10) : 0;
    for (long failures = 0; stride > 0; failures++) {
        blocks_before_failure = failures * stride;
        sheen_status status = use_library(arguments[1]);
        bool has_failed = blocks_before_failure < 0;
        if (status != (has_failed ? SHEEN_NO_MEMORY : SHEEN_OK)) {
            printf("status %d when block %ld fails\n", status, failures * stride);
            break;
        }
        if (!has_failed) {
            printf("%ld failures\n", failures);
            return EXIT_SUCCESS;
        }
    }
    return EXIT_FAILURE;
}

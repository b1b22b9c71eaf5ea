// A map keeps the last number given to each path, so the next is found without a search.
#include "ir/instances.h"

#include "support/text.h"

#include <string.h>

static unsigned *uses_of(IrPaths *paths, const char *path, size_t length) {
    unsigned *uses = bytes_map_get(&paths->uses, path, length);
    if (!uses) {
        uses = NEW(paths->arena, unsigned);
        bytes_map_put(paths->arena, &paths->uses, path, length, uses);
    }
    return uses;
}

void ir_reserve_paths(IrPaths *paths, const char *name, bool is_instance) {
    for (const char *dot = strchr(name, '.'); dot; dot = strchr(dot + 1, '.')) {
        *uses_of(paths, name, (size_t)(dot - name)) = 1;
    }
    if (is_instance) {
        *uses_of(paths, name, strlen(name)) = 1;
    }
}

const char *ir_claim_path(IrPaths *paths, const char *prefix, const char *name) {
    const char *path = text_format(paths->arena, "%s%s", prefix, name);
    const char *unique = path;
    unsigned *uses = uses_of(paths, path, strlen(path));
    while (*uses_of(paths, unique, strlen(unique)) > 0) {
        unique = text_format(paths->arena, "%s_%u", path, ++*uses);
    }
    *uses_of(paths, unique, strlen(unique)) = 1;
    return unique;
}

static bool needs_path(const IrValue *value) {
    return ir_calls_body(value) && !value->instance;
}

static void name_instance(IrPaths *paths, Arena *arena, IrValue *call) {
    const char *path =
        ir_claim_path(paths, "", call->kind == IR_LOOP ? "cell" : call->callee->name);
    call->instance = text_duplicate(arena, path);
}

void ir_name_instances(const IrNode *node) {
    bool has_work = false;
    FOR_EACH (value, node->values) {
        has_work |= needs_path(value);
    }
    if (!has_work) {
        return;
    }
    IrPaths paths = {.arena = arena_create()};
    FOR_EACH (local, node->locals) {
        ir_reserve_paths(&paths, local.name, false);
    }
    FOR_EACH (value, node->values) {
        if (ir_is_call(value) && value->instance) {
            ir_reserve_paths(&paths, value->instance, true);
        }
    }
    // A loop without state is seldom shown, so it must not take a number from one that is.
    FOR_EACH (value, node->values) {
        if (needs_path(value) && (value->kind == IR_CALL || ir_has_state(value))) {
            name_instance(&paths, node->program->arena, value);
        }
    }
    FOR_EACH (value, node->values) {
        if (needs_path(value)) {
            name_instance(&paths, node->program->arena, value);
        }
    }
    arena_destroy(paths.arena);
}

#include "cli/repl/variables.h"

#include "frontend/prompt/prompt.h"
#include "support/text.h"

#include <string.h>

IrNames variable_names(Arena *arena, const IrNode *node) {
    IrNames names = {0};
    const IrVariables groups[] = {node->inputs, node->outputs, node->locals};
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        FOR_EACH (variable, groups[i]) {
            if (variable.name[0] != PROMPT_RESULT_MARK) {
                PUSH(arena, names, variable.name);
            }
        }
    }
    return names;
}

void add_former_names(IrNode *node) {
    Arena *arena = node->program->arena;
    BytesMap taken = {0};
    IrNames names = variable_names(arena, node);
    FOR_EACH (name, names) {
        bytes_map_put(arena, &taken, name, strlen(name), node);
    }
    FOR_EACH (local, node->locals) {
        if (local.former_name &&
            !bytes_map_get(&taken, local.former_name, strlen(local.former_name))) {
            local.name = local.former_name;
            local.former_name = NULL;
            PUSH(arena, node->locals, local);
        }
    }
}

bool is_within(const char *name, const char *path) {
    return text_starts_with(name, path) && strchr(".[", name[strlen(path)]) != NULL;
}

// A variable that holds a tuple is several locals in a row.
static bool goes_on(IrVariable first, IrVariable next) {
    return first.span.source == next.span.source && first.span.start == next.span.start &&
           text_starts_with(next.name, first.name) && next.name[strlen(first.name)] == '_';
}

void keep_locals(IrNode *node, IrNames wanted) {
    Arena *arena = node->program->arena;
    bool *is_kept = NEW_ARRAY(arena, bool, node->locals.count);
    IrVariables kept = {0};
    FOR_EACH (name, wanted) {
        IrVariable found = {0};
        FOR_EACH (local, node->locals) {
            if (is_within(local.name, name)) {
                found = local;
            } else if (!found.name || !goes_on(found, local)) {
                continue;
            }
            if (!is_kept[local_index]) {
                is_kept[local_index] = true;
                local.is_inlined = false;
                local.name += local.name[0] == PROMPT_RESULT_MARK;
                PUSH(arena, kept, local);
            }
        }
    }
    node->locals = kept;
}

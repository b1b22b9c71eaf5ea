// Watching a variable means inlining every instance, and keeping that variable alone as a local.
#include "driver/prompt.h"

#include "frontend/frontend.h"
#include "ir/expand.h"

#include <string.h>

bool driver_check_prompt(Driver *driver, FrontendPrompt *prompt) {
    FrontendOptions *options = &driver->options.frontend;
    options->main_node = NULL;
    options->is_at_prompt = true;
    driver->checked = frontend_check_prompt(prompt, options, &driver->diagnostics);
    driver_end_stage(driver);
    return driver->checked != NULL;
}

const char *driver_main_node(const Driver *driver, const Source *source) {
    Driver silent = driver_derive(driver->arena, driver);
    silent.options.frontend.main_node = NULL;
    silent.diagnostics.strict = false;
    const IrProgram *program =
        driver_check_source(&silent, source) ? frontend_lower(silent.checked) : NULL;
    return program ? program->main->name : NULL;
}

Strings driver_variable_names(const IrNode *node) {
    Arena *arena = node->program->arena;
    Strings names = {0};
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

Strings driver_expand_instances(IrNode *node) {
    ir_expand_instances(node);
    Arena *arena = node->program->arena;
    BytesMap taken = {0};
    Strings names = driver_variable_names(node);
    FOR_EACH (name, names) {
        text_map_put(arena, &taken, name, node);
    }
    FOR_EACH (local, node->locals) {
        if (local.former_name && !text_map_get(&taken, local.former_name)) {
            local.name = local.former_name;
            local.former_name = NULL;
            PUSH(arena, node->locals, local);
        }
    }
    return names;
}

// Whether `next` is a further component of the tuple `first`. A variable that holds a tuple is
// lowered to consecutive locals, with one span and suffixed names.
static bool is_same_tuple(IrVariable first, IrVariable next) {
    return first.span.source == next.span.source && first.span.start == next.span.start &&
           text_starts_with(next.name, first.name) && next.name[strlen(first.name)] == '_';
}

void driver_keep_locals(IrNode *node, Strings wanted) {
    Arena *arena = node->program->arena;
    bool *is_kept = NEW_ARRAY(arena, bool, node->locals.count);
    IrVariables kept = {0};
    FOR_EACH (name, wanted) {
        IrVariable found = {0};
        FOR_EACH (local, node->locals) {
            if (ir_leaf_is_within(local.name, name)) {
                found = local;
            } else if (!found.name || !is_same_tuple(found, local)) {
                continue;
            }
            if (!is_kept[local_index]) {
                is_kept[local_index] = true;
                local.is_inlined = false;
                if (local.name[0] == PROMPT_RESULT_MARK) {
                    local.name++;
                }
                PUSH(arena, kept, local);
            }
        }
    }
    node->locals = kept;
}

void driver_output_locals(IrProgram *program, Strings wanted) {
    driver_keep_locals(program->main, wanted);
    ir_observe(program, true);
}

// The settings are kept sorted by step, so that a player reads them with one cursor.
#include "cli/repl/script.h"

#include "simulation/trace/row/cell.h"
#include "support/text.h"

#include <string.h>

Script *script_create(void) {
    Arena *arena = arena_create();
    return MAKE(arena, Script, .arena = arena);
}

void script_destroy(Script *script) {
    arena_destroy(script->arena);
}

void script_set(Script *script, Setting setting) {
    size_t kept = 0;
    FOR_EACH (old, script->settings) {
        if (old.step < setting.step || !text_equal(old.column, setting.column)) {
            script->settings.items[kept++] = old;
        }
    }
    script->settings.count = kept;
    setting.column = text_duplicate(script->arena, setting.column);
    setting.value = text_duplicate(script->arena, setting.value);
    PUSH(script->arena, script->settings, setting);
    Setting *items = script->settings.items;
    for (; kept > 0 && items[kept - 1].step > setting.step; kept--) {
        items[kept] = items[kept - 1];
    }
    items[kept] = setting;
}

Script *script_from(const Script *script, uint64_t step) {
    Script *later = script_create();
    FOR_EACH (setting, script->settings) {
        if (setting.step <= step) {
            script_set(later, (Setting){0, setting.column, setting.value});
        }
    }
    return later;
}

bool script_store_input(const SimColumn *column, const char *value, SimRow row) {
    bool is_present = !text_equal(value, ".");
    if (is_present && !sim_cell_parse(column, value, strlen(value), row)) {
        return false;
    }
    for (const IrGuard *guard = column->guard; guard; guard = guard->outer) {
        if (guard->kind == IR_GUARD_SIGNAL) {
            sim_row_store(row, guard->offset, guard->size, is_present);
            if (!is_present) {
                break;
            }
        }
    }
    return is_present || column->guard;
}

// A group's table, and the look-up that stands for the group.
//
// A word holds, from its lowest bit, the number of the next state, that state's stored exports, and
// the other exports of this step. The register keeps the word's first bytes.
#pragma once

#include "ir/control/group.h"

typedef struct {
    uint32_t shift;
    uint32_t width; // 0 if it is `constant`
    uint32_t constant;
} TableField;

typedef struct {
    const ControlGroup *group;
    IrValues inputs; // those that matter; the first one's cases are adjacent
    uint32_t state_count;
    TableField *fields; // for each export
    uint32_t stored_width;
    uint32_t width;
    uint32_t initial;
    VECTOR(uint32_t) words;
} ControlTable;

// False if the group has too many reachable states, or too many exports for one word.
bool table_build(Arena *arena, const ControlInfo *info, const ControlGroup *group, size_t most_rows,
                 ControlTable *table);
size_t table_size(const ControlTable *table);
// Redefines the exports. The rest of the group is left as dead code.
void table_install(IrNode *node, const ControlTable *table);

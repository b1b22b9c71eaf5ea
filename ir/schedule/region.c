// The tree of regions. Branches are interned by parent and selector, so all the work on one clock
// meets in one region. Questions about two regions walk up to their lowest common ancestor.
#include "ir/schedule/task.h"

static IrRegion *add_region(RegionTree *tree, IrBranch *branch, uint32_t when) {
    uint32_t depth = branch ? branch->parent->depth + 1 : 0;
    return MAKE(tree->arena, IrRegion, tree->region_count++, depth, branch, when);
}

IrRegion *region_on(RegionTree *tree, IrRegion *parent, const IrValue *selector, uint32_t when) {
    selector = tree->facts[selector->id].origin;
    uint32_t key[] = {parent->id, selector->id};
    IrBranch *branch = bytes_map_get(&tree->interned_branches, key, sizeof key);
    if (!branch) {
        uint32_t case_count = ir_type_case_count(selector->type);
        IrRegion **cases = NEW_ARRAY(tree->arena, IrRegion *, case_count);
        branch = MAKE(tree->arena, IrBranch, (uint32_t)tree->branches.count, parent, selector,
                      case_count, cases);
        PUSH(tree->arena, tree->branches, branch);
        bytes_map_put(tree->arena, &tree->interned_branches, key, sizeof key, branch);
    }
    if (!branch->cases[when]) {
        branch->cases[when] = add_region(tree, branch, when);
    }
    return branch->cases[when];
}

RegionTree region_tree_build(Arena *arena, const IrNode *node, const IrValueFacts *facts) {
    RegionTree tree = {.arena = arena, .facts = facts};
    tree.base = add_region(&tree, NULL, 0);
    tree.of_clock = NEW_ARRAY(arena, IrRegion *, node->clocks.count);
    tree.of_clock[0] = tree.base;
    // A clock that no value is on gets no region, or its selector would count as used.
    bool *is_used = NEW_ARRAY(arena, bool, node->clocks.count);
    FOR_EACH (value, node->values) {
        for (IrClock *clock = value->clock; clock && !is_used[clock->id]; clock = clock->parent) {
            is_used[clock->id] = true;
        }
    }
    FOR_EACH (clock, node->clocks) {
        if (clock->parent && is_used[clock->id]) {
            tree.of_clock[clock->id] =
                region_on(&tree, tree.of_clock[clock->parent->id], clock->selector, clock->when);
        }
    }
    return tree;
}

// Where the paths up from two regions meet, and the last region on each before that, if any.
typedef struct {
    IrRegion *common;
    IrRegion *left;
    IrRegion *right;
} Fork;

static Fork find_fork(IrRegion *left, IrRegion *right) {
    Fork fork = {0};
    while (left != right) {
        if (left->depth >= right->depth) {
            fork.left = left;
            left = left->branch->parent;
        } else {
            fork.right = right;
            right = right->branch->parent;
        }
    }
    fork.common = left;
    return fork;
}

IrRegion *region_common(IrRegion *left, IrRegion *right) {
    if (!left || !right) {
        return left ? left : right;
    }
    return find_fork(left, right).common;
}

bool regions_exclude(IrRegion *left, IrRegion *right) {
    Fork fork = find_fork(left, right);
    return fork.left && fork.right && fork.left->branch == fork.right->branch;
}

IrBranch *region_entered_branch(IrRegion *from, IrRegion *to) {
    Fork fork = find_fork(from, to);
    if (!fork.right || (fork.left && fork.left->branch == fork.right->branch)) {
        return NULL;
    }
    return fork.right->branch;
}

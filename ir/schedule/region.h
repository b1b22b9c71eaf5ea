// The clock tree as the scheduler sees it. It has a region for every arm of every merge, whether or
// not the node has such a clock, and does not tell a selector from its samples.
#pragma once

#include "ir/schedule/schedule.h"

typedef struct IrRegion IrRegion;

// The regions that one selector chooses between.
typedef struct {
    uint32_t id;
    IrRegion *parent;
    const IrValue *selector;
    uint32_t case_count;
    IrRegion **cases; // NULL where no region was asked for
} IrBranch;

struct IrRegion {
    uint32_t id;
    uint32_t depth;
    IrBranch *branch; // NULL for the base region
    uint32_t when;
};

typedef struct {
    Arena *arena;
    const IrValueFacts *facts;
    VECTOR(IrRegion *) regions;  // the base comes first
    VECTOR(IrBranch *) branches; // parents come first
    BytesMap interned_branches;
    IrRegion **of_clock; // for each clock that a value is on
} RegionTree;

RegionTree region_tree_build(Arena *arena, const IrNode *node, const IrValueFacts *facts);
IrRegion *region_on(RegionTree *tree, IrRegion *parent, const IrValue *selector, uint32_t when);

// The deepest region that holds both. Either may be NULL, which gives the other.
IrRegion *region_common(IrRegion *left, IrRegion *right);
// Whether they lie in different arms of one branch, so that no step runs both.
bool regions_exclude(IrRegion *left, IrRegion *right);
// The outermost branch that holds `to` but not `from`, if any.
IrBranch *branch_entered(IrRegion *from, IrRegion *to);

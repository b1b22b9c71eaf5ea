// Groups grow greedily from a seed. At each turn the value that adds the fewest bits to the index
// joins: a leaf, or a reader of what is there. Whenever nothing more is free, the group so far is
// priced. Growth goes on while the leaves are too many, since they often become few again once a
// whole component is in.
#include "ir/control/group.h"

#include "ir/build.h"
#include "support/numbers.h"

#include <limits.h>

enum {
    MOST_LEAF_BITS = 9,
    MOST_LIKELY_ROWS = 2048,
    HOPELESS_LEAF_BITS = 15,
    MOST_MEMBERS = 400,
    MOST_SCOPES = 3, // tried for one seed, from the outermost clock in
};

typedef enum {
    ROLE_NONE,
    ROLE_LEAF,
    ROLE_MEMBER,
} Role;

typedef struct {
    Role role;
    bool is_listed; // among the candidates
    IrValues sources;
} Standing;

typedef struct {
    Arena *arena; // of this growth alone
    const ControlInfo *info;
    IrClock *clock;
    IrDomain *domain;
    Standing *values;
    IrValues members;
    IrValues inputs;
    IrValues candidates;
    int leaf_bits;
    uint64_t likely_states; // few machines have fewer than two for each bit that they remember
    uint64_t fingerprint;   // of the members
    int64_t work;
} Growth;

typedef struct {
    Arena *arena;
    const ControlInfo *info;
    ControlGroups groups;
    BytesMap priced;            // by fingerprint: several seeds grow into one group
    const IrClock **covered_on; // by value: the scope of the last promising group that held it
    int64_t *effort;
} Search;

static int width_of(const IrValue *value) {
    return (int)bits_for(ir_type_case_count(value->type));
}

static uint64_t scrambled(uint64_t number) {
    number = (number + 1) * UINT64_C(0x9E3779B97F4A7C15);
    return (number ^ (number >> 29)) * UINT64_C(0xBF58476D1CE4E5B9);
}

static void remove_at(IrValues *values, size_t index) {
    values->items[index] = values->items[--values->count];
}

static void consider(Growth *growth, IrValue *value) {
    Standing *standing = &growth->values[value->id];
    if (standing->is_listed || !growth->info->values[value->id].is_eligible) {
        return;
    }
    standing->is_listed = true;
    IrValues sources = {0};
    if (!control_sources(growth->arena, growth->info, value, growth->clock, growth->domain,
                         &sources)) {
        return;
    }
    FOR_EACH (source, sources) {
        bool is_repeated = source == value;
        FOR_EACH (earlier, standing->sources) {
            is_repeated |= earlier == source;
        }
        if (!is_repeated) {
            PUSH(growth->arena, standing->sources, source);
        }
    }
    PUSH(growth->arena, growth->candidates, value);
}

static void consider_readers(Growth *growth, const IrValue *value) {
    FOR_EACH (reader, growth->info->values[value->id].readers) {
        consider(growth, reader);
    }
}

static void join(Growth *growth, IrValue *value) {
    Standing *standing = &growth->values[value->id];
    for (size_t i = 0; standing->role == ROLE_LEAF && i < growth->inputs.count; i++) {
        if (growth->inputs.items[i] == value) {
            remove_at(&growth->inputs, i);
            growth->leaf_bits -= width_of(value);
        }
    }
    standing->role = ROLE_MEMBER;
    PUSH(growth->arena, growth->members, value);
    growth->likely_states += value->kind == IR_REGISTER ? ir_type_case_count(value->type) : 0;
    growth->fingerprint += scrambled(value->id);
    consider_readers(growth, value);
    FOR_EACH (source, standing->sources) {
        if (growth->values[source->id].role == ROLE_NONE) {
            growth->values[source->id].role = ROLE_LEAF;
            growth->leaf_bits += width_of(source);
            PUSH(growth->arena, growth->inputs, source);
            consider(growth, source);
            consider_readers(growth, source);
        }
    }
}

// In quarters of a bit. A bit of state counts for less than a leaf, since not all states are
// reachable; one that only repeats the past of the leaves makes states too.
static int cost_of_joining(const Growth *growth, const IrValue *value) {
    const Standing *standing = &growth->values[value->id];
    int cost = value->kind == IR_REGISTER ? 3 * width_of(value) : 0;
    cost -= standing->role == ROLE_LEAF ? 4 * width_of(value) : 0;
    bool is_attached = standing->role == ROLE_LEAF;
    FOR_EACH (source, standing->sources) {
        cost += growth->values[source->id].role == ROLE_NONE ? 4 * width_of(source) : 0;
        is_attached |= growth->values[source->id].role == ROLE_MEMBER;
    }
    if (cost > 0 && !growth->info->values[value->id].is_useful) {
        return INT_MAX;
    }
    return cost > 0 && !is_attached ? cost + 2 : cost;
}

// Its index among the candidates.
static size_t cheapest_candidate(Growth *growth, int *least_cost) {
    size_t cheapest = 0;
    *least_cost = INT_MAX;
    FOR_EACH (candidate, growth->candidates) {
        int cost = cost_of_joining(growth, candidate);
        growth->work++;
        if (cost < *least_cost) {
            *least_cost = cost;
            cheapest = candidate_index;
        }
        if (cost <= 0) {
            break;
        }
    }
    return cheapest;
}

static void keep_if_promising(Search *search, Growth *growth) {
    if (growth->leaf_bits > MOST_LEAF_BITS ||
        growth->likely_states << growth->leaf_bits > MOST_LIKELY_ROWS) {
        return;
    }
    uint64_t key[] = {growth->fingerprint, growth->clock->id, growth->domain->id};
    if (bytes_map_get(&search->priced, key, sizeof key)) {
        return;
    }
    bytes_map_put(search->arena, &search->priced, key, sizeof key, search);
    ControlGroup group = {.clock = growth->clock,
                          .domain = growth->domain,
                          .likely_rows = (growth->likely_states > 0 ? growth->likely_states : 1)
                                         << growth->leaf_bits};
    FOR_EACH (value, search->info->eligible) {
        if (growth->values[value->id].role == ROLE_MEMBER) {
            PUSH(search->arena, group.members, value);
        }
    }
    FOR_EACH (leaf, growth->inputs) {
        PUSH(search->arena, group.inputs, leaf);
    }
    price_group(search->arena, search->info, &group);
    growth->work += (int64_t)((search->info->eligible.count / 4) + (4 * group.members.count));
    if (group.gain <= 0) {
        return;
    }
    group.serial = search->groups.count;
    PUSH(search->arena, search->groups, group);
    FOR_EACH (member, group.members) {
        search->covered_on[member->id] = group.clock;
    }
}

// The outermost domain whose inner restarts, down to the register, are all on that clock or below.
static IrDomain *widest_domain(const ControlInfo *info, const IrValue *seed, const IrClock *clock) {
    if (seed->kind != IR_REGISTER) {
        return ir_root_domain(info->node);
    }
    IrDomain *domain = seed->domain;
    for (; domain->parent; domain = domain->parent) {
        FOR_EACH (restart, info->restarts[domain->id]) {
            if (!ir_clock_covers(clock, restart->clock)) {
                return domain;
            }
        }
    }
    return domain;
}

static void grow(Search *search, IrValue *seed, IrClock *clock) {
    const ControlInfo *info = search->info;
    Growth growth = {.arena = arena_create(),
                     .info = info,
                     .clock = clock,
                     .domain = widest_domain(info, seed, clock)};
    growth.values = NEW_ARRAY(growth.arena, Standing, info->node->values.count);
    consider(&growth, seed);
    for (;;) {
        int cost = 0;
        size_t index = cheapest_candidate(&growth, &cost);
        bool is_over = cost == INT_MAX || growth.members.count == MOST_MEMBERS ||
                       growth.leaf_bits > HOPELESS_LEAF_BITS;
        if (growth.members.count > 1 && (cost > 0 || is_over)) {
            keep_if_promising(search, &growth);
        }
        if (is_over) {
            break;
        }
        IrValue *chosen = growth.candidates.items[index];
        remove_at(&growth.candidates, index);
        join(&growth, chosen);
    }
    *search->effort -= growth.work + (int64_t)(info->node->values.count / 8);
    arena_destroy(growth.arena);
}

static void grow_in_each_scope(Search *search, IrValue *seed) {
    for (IrClock *clock = seed->clock; clock && *search->effort > 0; clock = clock->parent) {
        bool is_fresh = seed->kind == IR_REGISTER || !search->covered_on[seed->id];
        if (is_fresh && (clock == seed->clock || clock->depth < MOST_SCOPES - 1)) {
            grow(search, seed, clock);
        }
    }
}

// Whether something that no table can compute reads it.
static bool is_observed(const ControlInfo *info, const IrValue *value) {
    FOR_EACH (user, info->values[value->id].users) {
        if (!info->values[user->id].is_eligible) {
            return true;
        }
    }
    return info->values[value->id].is_port;
}

// Groups of equal gain keep a fixed order, so that compilation is reproducible.
static int compare_groups(const void *left_group, const void *right_group) {
    const ControlGroup *left = left_group;
    const ControlGroup *right = right_group;
    if (left->gain != right->gain) {
        return right->gain - left->gain;
    }
    return left->serial < right->serial ? -1 : left->serial > right->serial;
}

ControlGroups control_find_groups(Arena *arena, const ControlInfo *info, int64_t *effort) {
    Search search = {.arena = arena, .info = info, .effort = effort};
    search.covered_on = NEW_ARRAY(arena, const IrClock *, info->node->values.count);
    FOR_EACH (value, info->eligible) {
        if (value->kind == IR_REGISTER) {
            grow_in_each_scope(&search, value);
        }
    }
    for (size_t i = info->eligible.count; i-- > 0;) {
        IrValue *value = info->eligible.items[i];
        if (value->kind != IR_REGISTER && is_observed(info, value)) {
            grow_in_each_scope(&search, value);
        }
    }
    if (search.groups.count > 0) {
        qsort(search.groups.items, search.groups.count, sizeof(ControlGroup), compare_groups);
    }
    return search.groups;
}

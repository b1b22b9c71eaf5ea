// Finds groups by greedy growth from a seed, which is a register or a value that other logic reads.
//
// The candidates are the group's inputs, and the readers of its members and inputs. At each turn
// the one that adds the fewest bits to the table's index joins. Whenever every candidate would
// widen the index, the group so far goes to the cost model, so one seed gives a chain of ever
// larger groups. Growth continues past the limit on inputs, since they often become few again once
// a whole automaton has joined.
#include "ir/control/control.h"

#include "ir/build.h"
#include "support/numbers.h"

#include <limits.h>

enum {
    MOST_INPUT_BITS = 9,
    MOST_LIKELY_ROWS = 2048,
    HOPELESS_INPUT_BITS = 15,
    MOST_MEMBERS = 400,
    MOST_CLOCKS = 3, // tried for one seed: its own, and the outermost ones
};

typedef enum {
    ROLE_NONE,
    ROLE_INPUT,
    ROLE_MEMBER,
} Role;

typedef struct {
    Role role;
    bool is_considered; // as a candidate, whether or not it became one
    IrValues sources;   // what its circuit would read, without itself or repeats
} GrowthValue;

typedef struct {
    Arena *arena; // of this growth alone
    const ControlInfo *info;
    IrClock *clock;
    IrDomain *domain;
    GrowthValue *values;
    IrValues members;
    IrValues inputs;
    IrValues candidates;
    int input_bits;
    uint64_t likely_states; // the sum of its registers' cases; few machines have fewer
    uint64_t fingerprint;   // of the members: a sum of hashes, so their order does not count
    int64_t work;
} Growth;

typedef struct {
    Arena *arena;
    const ControlInfo *info;
    ControlGroups groups;
    BytesMap estimated; // by fingerprint: several seeds grow into one group
    bool *is_covered;   // by value: some promising group holds it
    int64_t *effort;
} Search;

static int width_of(const IrValue *value) {
    return (int)bits_for(ir_type_case_count(value->type));
}

static uint64_t hash_of(uint64_t number) {
    number = (number + 1) * UINT64_C(0x9E3779B97F4A7C15);
    return (number ^ (number >> 29)) * UINT64_C(0xBF58476D1CE4E5B9);
}

static void remove_at(IrValues *values, size_t index) {
    values->items[index] = values->items[--values->count];
}

// Makes the value a candidate, if a group with this clock and domain can hold it.
static void consider(Growth *growth, IrValue *value) {
    GrowthValue *own = &growth->values[value->id];
    if (own->is_considered || !growth->info->values[value->id].is_eligible) {
        return;
    }
    own->is_considered = true;
    IrValues sources = {0};
    if (!control_sources(growth->arena, growth->info, value, growth->clock, growth->domain,
                         &sources)) {
        return;
    }
    FOR_EACH (source, sources) {
        bool is_repeated = source == value;
        FOR_EACH (earlier, own->sources) {
            is_repeated |= earlier == source;
        }
        if (!is_repeated) {
            PUSH(growth->arena, own->sources, source);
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
    GrowthValue *own = &growth->values[value->id];
    for (size_t i = 0; own->role == ROLE_INPUT && i < growth->inputs.count; i++) {
        if (growth->inputs.items[i] == value) {
            remove_at(&growth->inputs, i);
            growth->input_bits -= width_of(value);
        }
    }
    own->role = ROLE_MEMBER;
    PUSH(growth->arena, growth->members, value);
    growth->likely_states += value->kind == IR_REGISTER ? ir_type_case_count(value->type) : 0;
    growth->fingerprint += hash_of(value->id);
    consider_readers(growth, value);
    FOR_EACH (source, own->sources) {
        if (growth->values[source->id].role == ROLE_NONE) {
            growth->values[source->id].role = ROLE_INPUT;
            growth->input_bits += width_of(source);
            PUSH(growth->arena, growth->inputs, source);
            consider(growth, source);
            consider_readers(growth, source);
        }
    }
}

// How much the index would widen, in quarters of a bit. A bit of state counts for less than a bit
// of input, since not all states are reachable. A value that only shares inputs with the group
// costs half a bit more, and one that only assumptions read joins only if it costs nothing.
static int cost_of_joining(const Growth *growth, const IrValue *value) {
    const GrowthValue *own = &growth->values[value->id];
    int cost = value->kind == IR_REGISTER ? 3 * width_of(value) : 0;
    cost -= own->role == ROLE_INPUT ? 4 * width_of(value) : 0;
    bool is_attached = own->role == ROLE_INPUT;
    FOR_EACH (source, own->sources) {
        cost += growth->values[source->id].role == ROLE_NONE ? 4 * width_of(source) : 0;
        is_attached |= growth->values[source->id].role == ROLE_MEMBER;
    }
    if (cost > 0 && !growth->info->is_live[value->id]) {
        return INT_MAX;
    }
    return cost > 0 && !is_attached ? cost + 2 : cost;
}

// Returns its index among the candidates. The search stops at the first that costs nothing.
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
    if (growth->input_bits > MOST_INPUT_BITS ||
        growth->likely_states << growth->input_bits > MOST_LIKELY_ROWS) {
        return;
    }
    uint64_t key[] = {growth->fingerprint, growth->clock->id, growth->domain->id};
    if (bytes_map_get(&search->estimated, key, sizeof key)) {
        return;
    }
    bytes_map_put(search->arena, &search->estimated, key, sizeof key, search);
    uint64_t states = growth->likely_states > 0 ? growth->likely_states : 1;
    ControlGroup group = {search->groups.count, growth->clock, growth->domain,
                          .inputs = growth->inputs, .likely_rows = states << growth->input_bits};
    MOVE_TO(search->arena, group.inputs);
    FOR_EACH (value, search->info->eligible) {
        if (growth->values[value->id].role == ROLE_MEMBER) {
            PUSH(search->arena, group.members, value);
        }
    }
    control_estimate_gain(search->arena, search->info, &group);
    growth->work += (int64_t)((search->info->eligible.count / 4) + (4 * group.members.count));
    if (group.gain <= 0) {
        return;
    }
    PUSH(search->arena, search->groups, group);
    FOR_EACH (member, group.members) {
        search->is_covered[member->id] = true;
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
    growth.values = NEW_ARRAY(growth.arena, GrowthValue, info->node->values.count);
    consider(&growth, seed);
    for (;;) {
        int cost = 0;
        size_t index = cheapest_candidate(&growth, &cost);
        bool is_over = cost == INT_MAX || growth.members.count == MOST_MEMBERS ||
                       growth.input_bits > HOPELESS_INPUT_BITS;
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

// Tries the seed's own clock and the outermost ones, since a group on a faster clock can take in
// the selectors too. A seed without state is skipped once a promising group holds it.
static void grow_on_each_clock(Search *search, IrValue *seed) {
    for (IrClock *clock = seed->clock; clock && *search->effort > 0; clock = clock->parent) {
        bool is_fresh = seed->kind == IR_REGISTER || !search->is_covered[seed->id];
        if (is_fresh && (clock == seed->clock || clock->depth < MOST_CLOCKS - 1)) {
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
    search.is_covered = NEW_ARRAY(arena, bool, info->node->values.count);
    FOR_EACH (value, info->eligible) {
        if (value->kind == IR_REGISTER) {
            grow_on_each_clock(&search, value);
        }
    }
    for (size_t i = info->eligible.count; i-- > 0;) { // readers before what they read
        IrValue *value = info->eligible.items[i];
        if (value->kind != IR_REGISTER && is_observed(info, value)) {
            grow_on_each_clock(&search, value);
        }
    }
    if (search.groups.count > 0) {
        qsort(search.groups.items, search.groups.count, sizeof(ControlGroup), compare_groups);
    }
    return search.groups;
}

// A local search. It starts from a roll of the dice and changes one input at a time, keeping a
// change unless it takes the assertions further from holding. A number is mostly aimed: a nudge
// shows which comparisons it moves and how fast, and so where one of them would tip over.
//
// Groups of conditions that share no input are searched side by side. Each try changes an input in
// every group that does not hold yet, and each group keeps or undoes its own change.
//
// Some attempts weigh the gaps of comparisons, which lets equations that share inputs settle
// together. The others only count what is wrong, which lets a change travel along a chain.
#include "simulation/inputs/search.h"

#include <math.h>
#include <string.h>

enum {
    LEAST_TRIES = 100,
    TRIES_FOR_EACH_INPUT = 60,
    UPHILL_ODDS = 50,
};

typedef VECTOR(const Die *) DiceList;

typedef struct {
    DiceList dice;
    size_t first_measure;
    size_t measure_count;
    double *measures; // of the guess: the distance, then the sides of each comparison
    // The change that is being tried.
    const Die *die;
    Number before;
    bool is_aimed;
} Group;

struct Search {
    const Trial *trial;
    Dice *dice;
    DiceList judged;
    VECTOR(Group) groups;
    VECTOR(Group *) unsettled; // those that do not hold, and have an input to change
    size_t row_size;
    Row guess; // it keeps a value even for an input that is absent
    bool weighs_gaps;
    Step previous;
    Step next;
};

Search *search_create(Arena *arena, const Trial *trial, Dice *dice) {
    Search *search = NEW(arena, Search);
    size_t row_size = row_layout_size(&trial->layout);
    *search = (Search){
        .trial = trial,
        .dice = dice,
        .row_size = row_size,
        .guess = {.bytes = arena_allocate(arena, row_size, 1)},
        .unsettled.items = NEW_ARRAY(arena, Group *, trial->groups.all.count),
    };
    for (size_t i = 0; i < trial->groups.all.count; i++) {
        Group group = {.first_measure = trial->first_measure[i]};
        group.measure_count = trial->first_measure[i + 1] - group.first_measure;
        group.measures = NEW_ARRAY(arena, double, group.measure_count);
        PUSH(arena, search->groups, group);
    }
    for (size_t i = 0; i < dice->all.count; i++) {
        const Die *die = &dice->all.items[i];
        size_t offset = die->column.offset - trial->layout.input_offset;
        if (die->low < die->high && trial->is_judged[offset]) {
            PUSH(arena, search->judged, die);
            if (search->groups.count > 0 && trial->groups.of_input[offset] != IR_NO_GROUP) {
                PUSH(arena, search->groups.items[trial->groups.of_input[offset]].dice, die);
            }
        }
    }
    return search;
}

// All the groups must succeed, and the slowest of many takes longer than one does.
uint64_t search_usual_tries(const Search *search) {
    uint64_t largest = 0;
    FOR_EACH (group, search->groups) {
        largest = group.dice.count > largest ? group.dice.count : largest;
    }
    uint64_t doublings = 0;
    for (size_t count = search->groups.count; count > 1; count /= 2) {
        doublings++;
    }
    return (LEAST_TRIES + (TRIES_FOR_EACH_INPUT * largest)) * (1 + doublings);
}

// Clocks are known only once the step has run.
static void clear_absent(const Search *search, Row row, bool knows_clocks) {
    FOR_EACH (die, search->dice->all) {
        for (const IrGuard *guard = die.column.guard; guard; guard = guard->outer) {
            if ((knows_clocks || guard->kind != IR_GUARD_CLOCK) &&
                row_load(row, guard->offset, guard->size) != guard->value) {
                memset(row.bytes + die.column.offset, 0, die.column.size);
            }
        }
    }
}

static Verdict try_guess(const Search *search) {
    Row row = {.bytes = memcpy(search->next.row, search->guess.bytes, search->row_size)};
    clear_absent(search, row, false);
    memcpy(search->next.state, search->previous.state, search->trial->state_size);
    return trial_step(search->trial, search->next.state, row, search->weighs_gaps);
}

static double distance_in(const double *measures) {
    return isnan(measures[0]) ? INFINITY : measures[0];
}

static void keep(const Group *group, Verdict verdict) {
    memcpy(group->measures, verdict.measures + group->first_measure,
           group->measure_count * sizeof *group->measures);
}

static void nudge(const Search *search, const Group *group) {
    Number value = group->before;
    Number step = 1 + floorl(fabsl(value) / 1024);
    die_store(group->die, search->guess,
              value + step <= group->die->high ? value + step : value - step);
}

// Where the die that was nudged would make the sides of some comparison equal. NaN if it moves
// none.
static Number tipping_point(Search *search, const Group *group, Verdict after_nudge) {
    Number value = group->before;
    Number nudged = die_load(group->die, search->guess);
    const double *moved = after_nudge.measures + group->first_measure;
    Number point = NAN;
    uint64_t candidates = 0;
    for (size_t i = 1; i < group->measure_count; i += 2) {
        const double *sides = group->measures + i;
        Number gap = (Number)sides[0] - sides[1];
        Number change = ((Number)moved[i] - moved[i + 1]) - gap;
        if (change == 0 || !isfinite(change) ||
            !random_one_in(&search->dice->random, ++candidates)) {
            continue;
        }
        point = value - (gap * (nudged - value) / change);
        // Rounding would spoil an equation between reals, so the other side is taken as it is.
        for (size_t side = 0; side < 2; side++) {
            point = sides[side] == value && moved[i + side] == nudged ? sides[1 - side] : point;
        }
    }
    return point;
}

static Number aim(Search *search, const Group *group, Verdict after_nudge) {
    const Die *die = group->die;
    Random *random = &search->dice->random;
    Number point = tipping_point(search, group, after_nudge);
    if (!isfinite(point)) {
        return die_draw(search->dice, die);
    }
    bool is_real = die->column.kind == COLUMN_REAL;
    Number direction = random_one_in(random, 2) ? 1 : -1;
    switch (random_below(random, 6)) {
    case 0: // just to one side, for a strict comparison
        return point + (is_real ? ldexpl(direction, -(int)random_below(random, 24)) : direction);
    case 1: // well to one side, so that not every value lies on a boundary
        return point + (direction * fabsl(die_draw(search->dice, die)));
    case 2: // halfway, which lets several equations settle together
        return (group->before + point) / 2;
    default:
        return point;
    }
}

// Changes one of the group's inputs, or only nudges it if it is to be aimed.
static void propose(Search *search, Group *group) {
    Random *random = &search->dice->random;
    const Die *die = group->dice.items[random_below(random, group->dice.count)];
    group->die = die;
    group->before = die_load(die, search->guess);
    group->is_aimed = false;
    if (die->column.kind == COLUMN_BOOL) {
        die_store(die, search->guess, 1 - group->before);
    } else if (random_one_in(random, 8)) {
        die_store(die, search->guess, die_load(die, (Row){.bytes = search->previous.row}));
    } else if (die_is_number(die) && !random_one_in(random, 4)) {
        group->is_aimed = true;
        nudge(search, group);
    } else {
        die_store(die, search->guess, die_draw(search->dice, die));
    }
}

static Verdict try_changes(Search *search) {
    bool has_nudges = false;
    FOR_EACH (group, search->unsettled) {
        propose(search, group);
        has_nudges |= group->is_aimed;
    }
    Verdict after_nudges = has_nudges ? try_guess(search) : (Verdict){0};
    FOR_EACH (group, search->unsettled) {
        if (group->is_aimed) {
            die_store(group->die, search->guess, aim(search, group, after_nudges));
        }
    }
    Verdict verdict = try_guess(search);
    FOR_EACH (group, search->unsettled) {
        if (distance_in(verdict.measures + group->first_measure) <= distance_in(group->measures) ||
            random_one_in(&search->dice->random, UPHILL_ODDS * (uint64_t)group->dice.count)) {
            keep(group, verdict);
        } else {
            die_store(group->die, search->guess, group->before);
        }
    }
    return verdict;
}

static void place(const Search *search, DiceList dice, Start start) {
    FOR_EACH (die, dice) {
        if (start == START_AS_BEFORE) {
            die_store(die, search->guess, die_load(die, (Row){.bytes = search->previous.row}));
        } else if (start == START_AT_REST) {
            die_store(die, search->guess, 0);
        }
    }
}

static Verdict begin(const Search *search) {
    Verdict verdict = try_guess(search);
    FOR_EACH (group, search->groups) {
        keep(&group, verdict);
    }
    return verdict;
}

// What did for the last step may nearly do.
static Verdict begin_again(const Search *search) {
    FOR_EACH (group, search->unsettled) {
        place(search, group->dice, START_AS_BEFORE);
    }
    return begin(search);
}

static void list_unsettled(Search *search) {
    search->unsettled.count = 0;
    FOR_EACH (group, search->groups) {
        if (distance_in(group.measures) > 0 && group.dice.count > 0) {
            search->unsettled.items[search->unsettled.count++] = &search->groups.items[group_index];
        }
    }
}

static double total_distance(const Search *search, Verdict verdict) {
    double total = 0;
    FOR_EACH (group, search->groups) {
        total += distance_in(verdict.measures + group.first_measure);
    }
    return total;
}

uint32_t search_step(Search *search, Step previous, Step next, Start start, uint64_t most_tries) {
    search->previous = previous;
    search->next = next;
    search->weighs_gaps = random_one_in(&search->dice->random, 2);
    dice_roll(search->dice, search->guess);
    place(search, search->judged, start);
    Verdict verdict = begin(search);
    uint32_t obstacle = 0;
    double least_distance = INFINITY;
    for (uint64_t tries = 0; verdict.failed_assertion != 0; tries++) {
        double distance = total_distance(search, verdict);
        if (obstacle == 0 || distance < least_distance) {
            obstacle = verdict.failed_assertion;
            least_distance = distance;
        }
        list_unsettled(search);
        if (tries == most_tries || search->unsettled.count == 0) {
            return obstacle;
        }
        verdict = tries == most_tries / 2 ? begin_again(search) : try_changes(search);
    }
    clear_absent(search, (Row){.bytes = next.row}, true);
    return 0;
}

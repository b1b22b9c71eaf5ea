// A stochastic local search. It starts from the generator's values and changes one input at a time.
// A change is kept unless it increases the distance of the assertions from holding, and now and
// then even so, to leave a local minimum. A number is mostly chosen by the secant method: a small
// probe shows which comparisons it moves and how fast, and so where the two sides of one would be
// equal.
//
// Groups of conditions that share no input are searched side by side. Each try changes an input in
// every group that does not hold yet, and each group keeps or undoes its own change.
//
// In half of the attempts the distance weighs the gap between the sides of each comparison, which
// lets equations that share inputs converge together. In the others it only counts the false
// conditions, which lets a change travel along a chain of equations.
#include "simulation/inputs/search.h"

#include "support/numbers.h"

#include <math.h>
#include <sys/param.h>

enum {
    LEAST_TRIES = 100,
    TRIES_FOR_EACH_INPUT = 60,
    UPHILL_ODDS = 50,
};

typedef VECTOR(const RandomInput *) Inputs;

// Conditions that share inputs, and the state of the search for them.
typedef struct {
    Inputs inputs;
    size_t first_measure;
    size_t measure_count;
    double *measures; // of the guess: the distance, then the sides of each comparison
    // The change that is being tried.
    const RandomInput *input;
    Number before;
    bool is_probing;
} Group;

struct InputSearch {
    const SimMonitor *monitor;
    InputGenerator *generator;
    Random *random;
    Inputs judged; // those that the monitor reads, and that have more than one value
    VECTOR(Group) groups;
    VECTOR(Group *) unsatisfied; // those that do not hold, and have an input to change
    size_t row_size;
    SimRow guess; // it keeps a value even for an input that is absent
    bool weighs_gaps;
    SearchStep previous;
    SearchStep next;
};

InputSearch *search_create(Arena *arena, const SimMonitor *monitor, InputGenerator *generator) {
    InputSearch *search = NEW(arena, InputSearch);
    size_t row_size = sim_row_layout_size(&monitor->layout);
    *search = (InputSearch){
        .monitor = monitor,
        .generator = generator,
        .random = &generator->random,
        .row_size = row_size,
        .guess = {.bytes = arena_allocate(arena, row_size, 1)},
        .unsatisfied.items = NEW_ARRAY(arena, Group *, monitor->groups.all.count),
    };
    for (size_t i = 0; i < monitor->groups.all.count; i++) {
        Group group = {.first_measure = monitor->first_measure[i]};
        group.measure_count = monitor->first_measure[i + 1] - group.first_measure;
        group.measures = NEW_ARRAY(arena, double, group.measure_count);
        PUSH(arena, search->groups, group);
    }
    for (size_t i = 0; i < generator->all.count; i++) {
        const RandomInput *input = &generator->all.items[i];
        size_t offset = input->column.offset - monitor->layout.input_offset;
        if (input->low < input->high && monitor->is_judged[offset]) {
            PUSH(arena, search->judged, input);
            if (search->groups.count > 0 && monitor->groups.of_input[offset] != IR_NO_GROUP) {
                PUSH(arena, search->groups.items[monitor->groups.of_input[offset]].inputs, input);
            }
        }
    }
    return search;
}

// All the groups must succeed, and the time of the slowest grows as the logarithm of their number.
uint64_t search_usual_tries(const InputSearch *search) {
    uint64_t largest = 0;
    FOR_EACH (group, search->groups) {
        largest = MAX(largest, group.inputs.count);
    }
    uint64_t factor = MAX(1, bits_for(search->groups.count + 1));
    return (LEAST_TRIES + (TRIES_FOR_EACH_INPUT * largest)) * factor;
}

// Zeroes the inputs that are absent. Clocks are known only once the step has run.
static void clear_absent(const InputSearch *search, SimRow row, bool knows_clocks) {
    FOR_EACH (input, search->generator->all) {
        for (const IrGuard *guard = input.column.guard; guard; guard = guard->outer) {
            if ((knows_clocks || guard->kind != IR_GUARD_CLOCK) && !row_meets_guard(row, guard)) {
                memset(row.bytes + input.column.offset, 0, input.column.size);
            }
        }
    }
}

// Runs the monitor for one step on the guess, from the state after the previous step.
static Verdict try_guess(const InputSearch *search) {
    SimRow row = {.bytes = memcpy(search->next.row, search->guess.bytes, search->row_size)};
    clear_absent(search, row, false);
    memcpy(search->next.state, search->previous.state, search->monitor->state_size);
    return monitor_step(search->monitor, search->next.state, row, search->weighs_gaps);
}

static double distance_in(const double *measures) {
    return isnan(measures[0]) ? INFINITY : measures[0];
}

// Accepts the group's change, by making the measures of this try those of the guess.
static void keep(const Group *group, Verdict verdict) {
    memcpy(group->measures, verdict.measures + group->first_measure,
           group->measure_count * sizeof *group->measures);
}

// Moves the input by a small step, of 1 or about a thousandth of its size, upwards if there is
// room.
static void probe(const InputSearch *search, const Group *group) {
    Number value = group->before;
    Number step = 1 + floorl(fabsl(value) / 1024);
    input_store(group->input, search->guess,
                value + step <= group->input->high ? value + step : value - step);
}

// The secant step: the value of the probed input at which the sides of a comparison would be equal.
// Reservoir sampling picks one of the comparisons that the probe moved. NaN if it moved none.
static Number crossing_point(InputSearch *search, const Group *group, Verdict probing) {
    Number value = group->before;
    Number probed = column_number(&group->input->column, search->guess);
    const double *moved = probing.measures + group->first_measure;
    Number point = NAN;
    uint64_t candidates = 0;
    for (size_t i = 1; i < group->measure_count; i += 2) {
        const double *sides = group->measures + i;
        Number gap = (Number)sides[0] - sides[1];
        Number change = ((Number)moved[i] - moved[i + 1]) - gap;
        if (change == 0 || !isfinite(change)) {
            continue;
        }
        candidates++;
        if (!random_one_in(search->random, candidates)) {
            continue;
        }
        point = value - (gap * (probed - value) / change);
        // Rounding would spoil an equation between reals, so the other side is taken as it is.
        for (size_t side = 0; side < 2; side++) {
            point = sides[side] == value && moved[i + side] == probed ? sides[1 - side] : point;
        }
    }
    return point;
}

// A value at or near the crossing point, or a random one if there is no such point.
static Number near_crossing(InputSearch *search, const Group *group, Verdict probing) {
    const RandomInput *input = group->input;
    Number point = crossing_point(search, group, probing);
    if (!isfinite(point)) {
        return input_draw(search->generator, input);
    }
    bool is_real = input->column.kind == COLUMN_REAL;
    Number direction = random_one_in(search->random, 2) ? 1 : -1;
    switch (random_below(search->random, 6)) {
    case 0: // just to one side, for a strict comparison
        return point +
               (is_real ? ldexpl(direction, -(int)random_below(search->random, 24)) : direction);
    case 1: // well to one side, so that not every value lies on a boundary
        return point + (direction * fabsl(input_draw(search->generator, input)));
    case 2: // halfway, which lets several equations settle together
        return (group->before + point) / 2;
    default:
        return point;
    }
}

static Number previous_value(const InputSearch *search, const RandomInput *input) {
    return column_number(&input->column, (SimRow){.bytes = search->previous.row});
}

// Changes one of the group's inputs, or only probes it if a secant step is to follow.
static void propose(InputSearch *search, Group *group) {
    const RandomInput *input =
        group->inputs.items[random_below(search->random, group->inputs.count)];
    group->input = input;
    group->before = column_number(&input->column, search->guess);
    group->is_probing = false;
    if (input->column.kind == COLUMN_BOOL) {
        input_store(input, search->guess, 1 - group->before);
    } else if (random_one_in(search->random, 8)) {
        input_store(input, search->guess, previous_value(search, input));
    } else if (column_is_number(&input->column) && !random_one_in(search->random, 4)) {
        group->is_probing = true;
        probe(search, group);
    } else {
        input_store(input, search->guess, input_draw(search->generator, input));
    }
}

// One move of the search in every unsatisfied group. If some inputs are probed first, it runs the
// monitor twice.
static Verdict try_changes(InputSearch *search) {
    bool has_probes = false;
    FOR_EACH (group, search->unsatisfied) {
        propose(search, group);
        has_probes |= group->is_probing;
    }
    Verdict probing = has_probes ? try_guess(search) : (Verdict){0};
    FOR_EACH (group, search->unsatisfied) {
        if (group->is_probing) {
            input_store(group->input, search->guess, near_crossing(search, group, probing));
        }
    }
    Verdict verdict = try_guess(search);
    FOR_EACH (group, search->unsatisfied) {
        if (distance_in(verdict.measures + group->first_measure) <= distance_in(group->measures) ||
            random_one_in(search->random, UPHILL_ODDS * (uint64_t)group->inputs.count)) {
            keep(group, verdict);
        } else {
            input_store(group->input, search->guess, group->before);
        }
    }
    return verdict;
}

static void set_start(const InputSearch *search, Inputs inputs, SearchStart start) {
    for (size_t i = 0; i < inputs.count && start != START_RANDOM; i++) {
        const RandomInput *input = inputs.items[i];
        input_store(input, search->guess,
                    start == START_AS_BEFORE ? previous_value(search, input) : 0);
    }
}

static Verdict begin(const InputSearch *search) {
    Verdict verdict = try_guess(search);
    FOR_EACH (group, search->groups) {
        keep(&group, verdict);
    }
    return verdict;
}

// Restarts the groups that do not hold from the inputs of the last step, which may nearly do.
static Verdict begin_again(const InputSearch *search) {
    FOR_EACH (group, search->unsatisfied) {
        set_start(search, group->inputs, START_AS_BEFORE);
    }
    return begin(search);
}

static void list_unsatisfied(InputSearch *search) {
    search->unsatisfied.count = 0;
    FOR_EACH (group, search->groups) {
        if (distance_in(group.measures) > 0 && group.inputs.count > 0) {
            search->unsatisfied.items[search->unsatisfied.count++] =
                &search->groups.items[group_index];
        }
    }
}

static double total_distance(const InputSearch *search, Verdict verdict) {
    double total = 0;
    FOR_EACH (group, search->groups) {
        total += distance_in(verdict.measures + group.first_measure);
    }
    return total;
}

uint32_t search_step(InputSearch *search, SearchStep previous, SearchStep next, SearchStart start,
                     uint64_t most_tries) {
    search->previous = previous;
    search->next = next;
    search->weighs_gaps = random_one_in(search->random, 2);
    input_generator_next(search->generator, search->guess);
    set_start(search, search->judged, start);
    Verdict verdict = begin(search);
    uint32_t blocker = 0;
    double least_distance = INFINITY;
    for (uint64_t tries = 0; verdict.failed_assertion != 0; tries++) {
        double distance = total_distance(search, verdict);
        // If the search fails, it blames the assertion that failed in the try that came nearest.
        if (blocker == 0 || distance < least_distance) {
            blocker = verdict.failed_assertion;
            least_distance = distance;
        }
        list_unsatisfied(search);
        if (tries == most_tries || search->unsatisfied.count == 0) {
            return blocker;
        }
        verdict = tries == most_tries / 2 ? begin_again(search) : try_changes(search);
    }
    clear_absent(search, (SimRow){.bytes = next.row}, true);
    return 0;
}

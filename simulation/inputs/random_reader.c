// Inputs that satisfy the assertions at one step may leave no way to satisfy them later, as with
// `assert true -> pre a`. So the reader keeps a lookahead of steps that it has found but not handed
// out, and at a dead end it backtracks over them.
#include "simulation/inputs/random_reader.h"

#include "ir/size.h"
#include "simulation/inputs/search.h"
#include "support/numbers.h"

#include <inttypes.h>
#include <stdalign.h>
#include <sys/param.h>

enum {
    STEPS_AHEAD = 64,
    RING_LENGTH = STEPS_AHEAD + 1,  // with the last step that was handed out
    MOST_WORK = 1000 * 1000 * 1000, // the operations to spend on one step
    COST_OF_ANY_TRY = 200,
    RANDOM_ATTEMPTS = 4, // those that start from random values, before other starts are tried
    ATTEMPTS_OF_EACH_LENGTH = 32,
};

typedef struct {
    SimReader interface;
    SimRandomOptions options;
    InputGenerator generator;
    InputSearch *search;
    size_t state_room;
    size_t step_room;
    unsigned char *ring; // for each step, the monitor's state and then its row
    unsigned char *saved_ring;
    uint64_t handed_out; // steps count from 1, and step 0 holds the initial state
    uint64_t found;      // the number of the last step that has been found
    uint32_t blocker;    // the assertion, plus one, that no further step could satisfy; or 0
} RandomReader;

static SearchStep step_at(const RandomReader *reader, uint64_t number) {
    unsigned char *place = reader->ring + (number % RING_LENGTH * reader->step_room);
    return (SearchStep){.state = place, .row = place + reader->state_room};
}

// Searches for one more step. Returns 0, or the assertion that stood in the way, plus one.
static uint32_t attempt(RandomReader *reader, SearchStart start, uint64_t most_tries) {
    uint32_t failed = search_step(reader->search, step_at(reader, reader->found),
                                  step_at(reader, reader->found + 1), start, most_tries);
    reader->found += failed == 0;
    return failed;
}

// Tries to get past a dead end. Attempts start further and further back, though never before a step
// that was handed out, and get more tries. Later ones may hold the inputs still or at zero, which
// suits an assertion such as "no fault lasts". If all fail, the steps that had been found are put
// back.
static void backtrack(RandomReader *reader, uint32_t blocker) {
    size_t ring_size = RING_LENGTH * reader->step_room;
    memcpy(reader->saved_ring, reader->ring, ring_size);
    uint64_t dead_end = reader->found;
    uint64_t cost = COST_OF_ANY_TRY + ir_program_size(reader->options.monitor->program) +
                    reader->generator.all.count + (reader->step_room / sizeof(uint64_t));
    Random *random = &reader->generator.random;
    uint64_t spent = 0;
    for (uint64_t failures = 1; spent < MOST_WORK / cost; failures++) {
        uint64_t reach = MIN(reader->found - reader->handed_out, failures);
        reader->found -= random_below(random, reach + 1);
        SearchStart start = failures > RANDOM_ATTEMPTS
                                ? (SearchStart)random_below(random, START_COUNT)
                                : START_RANDOM;
        uint64_t tries =
            search_usual_tries(reader->search) * (1 + (failures / ATTEMPTS_OF_EACH_LENGTH));
        while (attempt(reader, start, tries) == 0) {
            if (reader->found > dead_end) {
                return;
            }
        }
        spent += tries;
    }
    memcpy(reader->ring, reader->saved_ring, ring_size);
    reader->found = dead_end;
    reader->blocker = blocker;
}

static void report_dead_end(const RandomReader *reader, bool is_error) {
    const SimRandomOptions *options = &reader->options;
    Diagnostic *error = (is_error ? report_error : report_warning)(
        options->diagnostics, DIAGNOSTIC_TRACE,
        options->monitor->program->assertions.items[reader->blocker - 1],
        "found no random inputs that satisfy this assertion at step %" PRIu64, reader->found + 1);
    diagnostic_note(error, NO_SPAN,
                    "there may be none%s, or too few to hit on: steer the search with --range or "
                    "another --seed, or give a trace with --input",
                    options->ranges.count > 0 ? " within the ranges given" : "");
}

static SimReadStatus read_step(SimReader *interface, SimRow row) {
    RandomReader *reader = (RandomReader *)interface;
    while (reader->blocker == 0 && reader->found < reader->handed_out + STEPS_AHEAD) {
        uint32_t failed = attempt(reader, START_RANDOM, search_usual_tries(reader->search));
        if (failed != 0) {
            backtrack(reader, failed);
        }
    }
    if (reader->handed_out >= reader->found) {
        // The next place in the ring still holds the try that came nearest.
        bool gives_try = reader->options.breaks_assertions && reader->handed_out == reader->found;
        report_dead_end(reader, !gives_try);
        if (!gives_try) {
            return READ_REFUSED;
        }
    }
    const SimRowLayout *layout = &reader->options.monitor->layout;
    reader->handed_out++;
    memcpy(row.bytes + reader->options.input_offset,
           step_at(reader, reader->handed_out).row + layout->input_offset, layout->input_size);
    return READ_STEP;
}

static bool confirm_step(SimReader *interface, SimRow row) {
    (void)interface;
    (void)row;
    return true;
}

static bool would_wait(const SimReader *interface) {
    (void)interface;
    return false;
}

// Narrows the generator by the assertions that merely bound an input, so that they need no search.
static void keep_within_bounds(Arena *arena, InputGenerator *generator, const SimMonitor *monitor) {
    BytesMap by_offset = {0};
    for (size_t i = 0; monitor->bounds.count > 0 && i < generator->all.count; i++) {
        RandomInput *input = &generator->all.items[i];
        uint64_t offset = input->column.offset - monitor->layout.input_offset;
        if (column_is_number(&input->column) || input->column.kind == COLUMN_CHAR) {
            bytes_map_put(arena, &by_offset, &offset, sizeof offset, input);
        }
    }
    FOR_EACH (bound, monitor->bounds) {
        RandomInput *input = bytes_map_get(&by_offset, &bound.offset, sizeof bound.offset);
        if (input) {
            input_limit(input, bound.limit, bound.is_upper, bound.is_strict);
        }
    }
}

SimReader *sim_random_reader_create(const SimRandomOptions *options, const char **error) {
    Arena *arena = options->diagnostics->arena;
    const SimMonitor *monitor = options->monitor;
    RandomReader *reader = NEW(arena, RandomReader);
    *reader = (RandomReader){
        .interface = {.read = read_step, .confirm = confirm_step, .would_wait = would_wait},
        .options = *options,
        .generator = input_generator_create(arena, monitor->layout.columns, monitor->constants,
                                            options->seed),
        .state_room = align_up(monitor->state_size, alignof(max_align_t)),
    };
    FOR_EACH (range, options->ranges) {
        const char *fault = input_generator_narrow(arena, &reader->generator, range);
        if (fault) {
            *error = text_format(arena, "in `--range %s`, %s", range, fault);
            return NULL;
        }
    }
    keep_within_bounds(arena, &reader->generator, monitor);
    reader->search = search_create(arena, monitor, &reader->generator);
    reader->step_room = reader->state_room + sim_monitor_row_size(monitor);
    reader->ring = arena_allocate(arena, RING_LENGTH, reader->step_room);
    reader->saved_ring = arena_allocate(arena, RING_LENGTH, reader->step_room);
    monitor_reset(monitor, step_at(reader, 0).state);
    return &reader->interface;
}

// Inputs that satisfy the assertions now may leave no way to satisfy them later, as with
// `assert true -> pre a`. So the reader keeps some steps ahead of what it has handed out, and at a
// dead end goes back over them.
#include "simulation/inputs/random_reader.h"

#include "ir/size.h"
#include "simulation/inputs/search.h"
#include "support/numbers.h"

#include <inttypes.h>
#include <stdalign.h>
#include <string.h>

enum {
    STEPS_AHEAD = 64,
    RING_LENGTH = STEPS_AHEAD + 1, // with the last step that was handed out
    PATIENCE = 1000 * 1000 * 1000, // the operations to spend on one step
    COST_OF_ANY_TRY = 200,
    LIVELY_ATTEMPTS = 4,
    ATTEMPTS_OF_EACH_LENGTH = 32,
};

typedef struct {
    TraceReader interface;
    RandomOptions options;
    Dice dice;
    Search *search;
    size_t state_room;
    size_t step_room;
    unsigned char *ring;
    unsigned char *saved_ring;
    uint64_t handed_out; // steps count from 1, and step 0 holds the initial state
    uint64_t found;
    uint32_t obstacle; // the assertion, plus one, for which no step follows those found
} RandomReader;

static Step step_at(const RandomReader *reader, uint64_t number) {
    unsigned char *place = reader->ring + (number % RING_LENGTH * reader->step_room);
    return (Step){.state = place, .row = place + reader->state_room};
}

static uint32_t attempt(RandomReader *reader, Start start, uint64_t most_tries) {
    uint32_t failed = search_step(reader->search, step_at(reader, reader->found),
                                  step_at(reader, reader->found + 1), start, most_tries);
    reader->found += failed == 0;
    return failed;
}

// Attempts start further and further back, and grow longer. Later ones may keep the inputs still,
// which suits an assertion that no fault lasts. If all fail, the steps that had been found are put
// back.
static void escape_dead_end(RandomReader *reader, uint32_t obstacle) {
    size_t ring_size = RING_LENGTH * reader->step_room;
    memcpy(reader->saved_ring, reader->ring, ring_size);
    uint64_t dead_end = reader->found;
    uint64_t cost = COST_OF_ANY_TRY + ir_program_size(reader->options.trial->program) +
                    reader->dice.all.count + (reader->step_room / sizeof(uint64_t));
    Random *random = &reader->dice.random;
    uint64_t spent = 0;
    for (uint64_t failures = 1; spent < PATIENCE / cost; failures++) {
        uint64_t reach = reader->found - reader->handed_out;
        reach = reach < failures ? reach : failures;
        reader->found -= random_below(random, reach + 1);
        bool is_calm = failures > LIVELY_ATTEMPTS;
        Start start = is_calm ? (Start)random_below(random, START_COUNT) : START_ROLLED;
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
    reader->obstacle = obstacle;
}

static void report_dead_end(const RandomReader *reader, bool is_error) {
    const RandomOptions *options = &reader->options;
    Diagnostic *error = (is_error ? report_error : report_warning)(
        options->diagnostics, DIAGNOSTIC_TRACE,
        options->trial->program->assertions.items[reader->obstacle - 1],
        "found no random inputs that satisfy this assertion at step %" PRIu64, reader->found + 1);
    diagnostic_note(error, NO_SPAN,
                    "there may be none%s, or too few to hit on: steer the search with --range or "
                    "another --seed, or give a trace with --input",
                    options->ranges.count > 0 ? " within the ranges given" : "");
}

static ReadStatus read_step(TraceReader *interface, Row row) {
    RandomReader *reader = (RandomReader *)interface;
    while (reader->obstacle == 0 && reader->found < reader->handed_out + STEPS_AHEAD) {
        uint32_t failed = attempt(reader, START_ROLLED, search_usual_tries(reader->search));
        if (failed != 0) {
            escape_dead_end(reader, failed);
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
    const RowLayout *layout = &reader->options.trial->layout;
    memcpy(row.bytes + reader->options.input_offset,
           step_at(reader, ++reader->handed_out).row + layout->input_offset, layout->input_size);
    return READ_STEP;
}

static bool confirm_step(TraceReader *interface, Row row) {
    (void)interface;
    (void)row;
    return true;
}

static bool would_wait(const TraceReader *interface) {
    (void)interface;
    return false;
}

static void keep_within_bounds(Arena *arena, Dice *dice, const Trial *trial) {
    BytesMap by_offset = {0};
    for (size_t i = 0; trial->bounds.count > 0 && i < dice->all.count; i++) {
        Die *die = &dice->all.items[i];
        uint64_t offset = die->column.offset - trial->layout.input_offset;
        if (die_is_number(die) || die->column.kind == COLUMN_CHAR) {
            bytes_map_put(arena, &by_offset, &offset, sizeof offset, die);
        }
    }
    FOR_EACH (bound, trial->bounds) {
        Die *die = bytes_map_get(&by_offset, &bound.offset, sizeof bound.offset);
        if (die) {
            die_limit(die, bound.limit, bound.is_upper, bound.is_strict);
        }
    }
}

TraceReader *random_reader_create(const RandomOptions *options, const char **error) {
    Arena *arena = options->diagnostics->arena;
    const Trial *trial = options->trial;
    RandomReader *reader = NEW(arena, RandomReader);
    *reader = (RandomReader){
        .interface = {.read = read_step, .confirm = confirm_step, .would_wait = would_wait},
        .options = *options,
        .dice = dice_create(arena, trial->layout.columns, trial->constants, options->seed),
        .state_room = align_up(trial->state_size, alignof(max_align_t)),
    };
    FOR_EACH (range, options->ranges) {
        const char *fault = dice_narrow(arena, &reader->dice, range);
        if (fault) {
            *error = text_format(arena, "in `--range %s`, %s", range, fault);
            return NULL;
        }
    }
    keep_within_bounds(arena, &reader->dice, trial);
    reader->search = search_create(arena, trial, &reader->dice);
    reader->step_room = reader->state_room + trial_row_size(trial);
    reader->ring = arena_allocate(arena, RING_LENGTH, reader->step_room);
    reader->saved_ring = arena_allocate(arena, RING_LENGTH, reader->step_room);
    trial_reset(trial, step_at(reader, 0).state);
    return &reader->interface;
}

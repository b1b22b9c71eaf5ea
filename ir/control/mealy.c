// Enumerates the reachable states of a circuit by breadth-first search, and minimises them by
// Moore's partition refinement.
//
// States are numbered as they are found, so the rows that are still to be computed are always the
// next ones, and need no queue. The simulation is bit-parallel: it computes 64 rows at once, one in
// each bit, or *lane*, of a word.
#include "ir/control/circuit.h"

#include "support/numbers.h"

#include <string.h>
#include <sys/param.h>

typedef uint64_t Lanes;
enum {
    LANE_COUNT = 64
};

typedef struct {
    Arena *arena;
    const Circuit *circuit;
    Mealy *machine;
    Lanes *gates;            // the value of each
    VECTOR(uint64_t) states; // the case of each latch, in a field of its own
    uint32_t *slots;         // a hash table of the states' numbers, each plus one
    size_t slot_count;
} Search;

// Adds the state if it is new. The table has linear probing, and is sized never to fill.
static uint32_t number_of(Search *search, uint64_t state) {
    size_t slot = (state * UINT64_C(0x9E3779B97F4A7C15)) >> 32;
    for (;; slot++) {
        uint32_t *entry = &search->slots[slot & (search->slot_count - 1)];
        if (*entry == 0) {
            PUSH(search->arena, search->states, state);
            *entry = (uint32_t)search->states.count;
        }
        if (AT(search->states, *entry - 1) == state) {
            return *entry - 1;
        }
    }
}

static Lanes read_wire(const Search *search, Wire wire) {
    Lanes lanes = search->gates[wire / 2];
    return wire % 2 == 0 ? lanes : ~lanes;
}

// Gives the bus of an input or a latch that case in those lanes. A negated wire is true already,
// since gates start false.
static void set_case(const Search *search, Bus bus, uint64_t index, Lanes lanes) {
    if (bus.items[index] % 2 == 0) {
        search->gates[bus.items[index] / 2] |= lanes;
    }
}

static void set_state(const Search *search, uint64_t state, Lanes lanes) {
    FOR_EACH (latch, search->circuit->latches) {
        uint32_t width = bits_for(latch.current.count);
        set_case(search, latch.current, state & ((UINT64_C(1) << width) - 1), lanes);
        state >>= width;
    }
}

// The lanes from `first` up to, but without, `end`.
static Lanes lane_run(uint32_t first, uint32_t end) {
    Lanes before_end = end < LANE_COUNT ? ((Lanes)1 << end) - 1 : ~(Lanes)0;
    return before_end >> first << first;
}

// Where the run of lanes ends in which the row, divided by `period`, stays the same.
static uint32_t run_end(uint32_t first_row, uint32_t count, uint32_t period, uint32_t lane) {
    uint32_t end = lane + period - ((first_row + lane) % period);
    return MIN(end, count);
}

// Computes the gates for `count` rows. A row's number is a mixed-radix numeral, with a digit for
// each input and the state above them all, so each is constant over runs of adjacent lanes.
static void simulate(const Search *search, uint32_t first_row, uint32_t count) {
    const Circuit *circuit = search->circuit;
    memset(search->gates, 0, circuit->gates.count * sizeof(Lanes));
    uint32_t period = 1;
    FOR_EACH (input, circuit->inputs) {
        for (uint32_t lane = 0, end = 0; lane < count; lane = end) {
            end = run_end(first_row, count, period, lane);
            set_case(search, input.bus, (first_row + lane) / period % input.bus.count,
                     lane_run(lane, end));
        }
        period *= (uint32_t)input.bus.count;
    }
    for (uint32_t lane = 0, end = 0; lane < count; lane = end) {
        end = run_end(first_row, count, period, lane);
        set_state(search, AT(search->states, (first_row + lane) / period), lane_run(lane, end));
    }
    FOR_EACH (gate, circuit->gates) { // `|=` leaves alone the gates that were just set
        search->gates[gate_index] |= read_wire(search, gate.left) & read_wire(search, gate.right);
    }
}

// Transposes: adds the bus's case in each lane to that lane's word, as the field at `shift`.
static void gather(const Search *search, Bus bus, uint32_t shift, uint64_t *words) {
    for (uint64_t index = 1; index < bus.count; index++) {
        for (Lanes lanes = read_wire(search, bus.items[index]); lanes; lanes &= lanes - 1) {
            words[__builtin_ctzll(lanes)] |= index << shift;
        }
    }
}

static void add_rows(Search *search, uint32_t count) {
    uint64_t next[LANE_COUNT] = {0};
    uint64_t given[LANE_COUNT] = {0};
    uint32_t shift = 0;
    FOR_EACH (latch, search->circuit->latches) {
        gather(search, latch.next, shift, next);
        shift += bits_for(latch.next.count);
    }
    FOR_EACH (output, search->circuit->outputs) {
        gather(search, output.bus, output.shift, given);
    }
    Lanes allowed = read_wire(search, search->circuit->assumption);
    for (uint32_t lane = 0; lane < count; lane++) {
        MealyRow row = {.outputs = (uint32_t)given[lane], .is_allowed = (allowed >> lane) & 1};
        row.next = row.is_allowed ? number_of(search, next[lane]) : 0;
        PUSH(search->arena, search->machine->rows, row);
    }
}

static bool find_initial_state(const Circuit *circuit, uint64_t *state) {
    uint32_t shift = 0;
    FOR_EACH (latch, circuit->latches) {
        *state |= (uint64_t)latch.initial << shift;
        shift += bits_for(latch.current.count);
        if (shift >= 64) {
            return false;
        }
    }
    return true;
}

bool mealy_enumerate(Arena *arena, const Circuit *circuit, size_t most_rows, Mealy *machine) {
    size_t choices = 1;
    FOR_EACH (input, circuit->inputs) {
        choices = MIN(choices * input.bus.count, most_rows + 1); // so that it cannot overflow
    }
    uint64_t initial = 0;
    if (choices > most_rows || !find_initial_state(circuit, &initial)) {
        return false;
    }
    *machine = (Mealy){.choice_count = (uint32_t)choices};
    Search search = {.arena = arena, .circuit = circuit, .machine = machine};
    search.gates = NEW_ARRAY(arena, Lanes, circuit->gates.count);
    search.slot_count = (size_t)2 << bits_for((most_rows / choices) + LANE_COUNT);
    search.slots = NEW_ARRAY(arena, uint32_t, search.slot_count);
    number_of(&search, initial);
    while (machine->rows.count < search.states.count * choices) {
        if (search.states.count * choices > most_rows) {
            return false;
        }
        size_t pending = (search.states.count * choices) - machine->rows.count;
        uint32_t count = (uint32_t)MIN(pending, LANE_COUNT);
        simulate(&search, (uint32_t)machine->rows.count, count);
        add_rows(&search, count);
    }
    machine->state_count = (uint32_t)search.states.count;
    return true;
}

static MealyRow *rows_of(const Mealy *machine, uint32_t state) {
    return &machine->rows.items[(size_t)state * machine->choice_count];
}

void mealy_fill_forbidden_rows(Mealy *machine) {
    for (uint32_t state = 0; state < machine->state_count; state++) {
        MealyRow *rows = rows_of(machine, state);
        const MealyRow *model = NULL;
        for (uint32_t i = 0; i < machine->choice_count && !model; i++) {
            model = rows[i].is_allowed ? &rows[i] : NULL;
        }
        for (uint32_t i = 0; i < machine->choice_count && model; i++) {
            rows[i] = rows[i].is_allowed ? rows[i] : *model;
        }
    }
}

// Splits the classes by each state's outputs and by the classes of its successors. They are
// numbered in the order of their first states, and the result is how many there are.
static uint32_t refine(const Mealy *machine, uint32_t *classes) {
    Arena *scratch = arena_create();
    uint32_t *refined = NEW_ARRAY(scratch, uint32_t, machine->state_count);
    uint64_t *signature = NEW_ARRAY(scratch, uint64_t, machine->choice_count);
    size_t size = machine->choice_count * sizeof *signature;
    BytesMap firsts = {0};
    uint32_t count = 0;
    for (uint32_t state = 0; state < machine->state_count; state++) {
        const MealyRow *rows = rows_of(machine, state);
        for (uint32_t i = 0; i < machine->choice_count; i++) {
            signature[i] = ((uint64_t)classes[rows[i].next] << 32) | rows[i].outputs;
        }
        const uint32_t *first = bytes_map_get(&firsts, signature, size);
        refined[state] = first ? *first : count++;
        if (!first) {
            bytes_map_put(scratch, &firsts, signature, size, &refined[state]);
        }
    }
    memcpy(classes, refined, machine->state_count * sizeof *classes);
    arena_destroy(scratch);
    return count;
}

void mealy_minimise(Arena *arena, Mealy *machine) {
    uint32_t *classes = NEW_ARRAY(arena, uint32_t, machine->state_count);
    uint32_t count = 1;
    for (uint32_t before = 0; before != count;) {
        before = count;
        count = refine(machine, classes);
    }
    // The first state of each class stands for it, and moves down to the class's number.
    for (uint32_t state = 0, kept = 0; kept < count; state++) {
        if (classes[state] != kept) {
            continue;
        }
        MealyRow *rows = memmove(rows_of(machine, kept), rows_of(machine, state),
                                 machine->choice_count * sizeof *rows);
        for (uint32_t i = 0; i < machine->choice_count; i++) {
            rows[i].next = classes[rows[i].next];
        }
        kept++;
    }
    machine->state_count = count;
    machine->rows.count = (size_t)count * machine->choice_count;
}

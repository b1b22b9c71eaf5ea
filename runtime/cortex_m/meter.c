// Steps run on a stack of their own, below the harness's. That stack is painted with a pattern
// first, so the lowest word that has changed shows how deep they went. The overhead of the call is
// measured once, on a step that only returns, and subtracted.
#include "meter.h"

#include "counter.h"

#include <stddef.h>

#define PAINT 0xA5A5A5A5U

enum {
    HARNESS_STACK_WORDS = 512
};

// From image.ld.
extern uint32_t sheen_stack_bottom[], sheen_stack_top[];

static uint32_t overhead;

static size_t stack_words(void) {
    size_t bytes = (uintptr_t)sheen_stack_top - (uintptr_t)sheen_stack_bottom;
    return (bytes / sizeof(uint32_t)) - HARNESS_STACK_WORDS;
}

// Under QEMU, converts the timer's ticks to the nearest count of instructions. On hardware they are
// cycles already.
static uint32_t from_ticks(uint32_t ticks) {
#ifdef TIMER_HERTZ
    const uint64_t ticks_in_a_billion = (uint64_t)TIMER_HERTZ * NANOSECONDS_PER_INSTRUCTION;
    return (uint32_t)(((ticks * 1000000000ULL) + (ticks_in_a_billion / 2)) / ticks_in_a_billion);
#else
    return ticks;
#endif
}

typedef struct {
    void *state;
    const void *inputs;
    void *outputs;
    StepFunction *step;
    uint32_t *stack;
} Call;

// Loads the members of the Call in their order, switches to its stack for the step, and switches
// back.
__attribute__((naked)) static void call_on_stack(__attribute__((unused)) const Call *call) {
    __asm__("push {r4, r5, r6, lr}\n"
            "mov r5, sp\n"
            "ldm r0, {r0, r1, r2, r3, r4}\n"
            "mov sp, r4\n"
            "blx r3\n"
            "mov sp, r5\n"
            "pop {r4, r5, r6, pc}");
}

__attribute__((naked)) static void only_return(__attribute__((unused)) void *state,
                                               __attribute__((unused)) const void *inputs,
                                               __attribute__((unused)) void *outputs) {
    __asm__("bx lr");
}

// There is one copy of this, so that it costs the same for every step.
__attribute__((noinline)) static uint32_t ticks_of(const Call *call) {
    counter_clear();
    call_on_stack(call);
    return counter_read();
}

uint32_t sheen_meter_count(StepFunction *step, void *state, const void *inputs, void *outputs) {
    uint32_t ticks =
        ticks_of(&(Call){state, inputs, outputs, step, sheen_stack_bottom + stack_words()});
    uint32_t count = from_ticks(ticks);
    if (counter_has_overflowed()) {
        return METER_OVERFLOW;
    }
    return count > overhead ? count - overhead : 0;
}

const char *sheen_meter_start(void) {
    volatile uint32_t *stack = sheen_stack_bottom;
    for (size_t i = 0, count = stack_words(); i < count; i++) {
        stack[i] = PAINT;
    }
    const char *name = counter_enable();
    sheen_meter_count(only_return, NULL, NULL, NULL); // fills the caches
    uint32_t count = sheen_meter_count(only_return, NULL, NULL, NULL);
    overhead += count > 0 ? count - 1 : 0; // the return is the step's own
    return name;
}

uint32_t sheen_meter_stack(void) {
    const volatile uint32_t *stack = sheen_stack_bottom;
    size_t count = stack_words();
    size_t untouched = 0;
    while (untouched < count && stack[untouched] == PAINT) {
        untouched++;
    }
    return untouched == 0 ? METER_OVERFLOW : (count - untouched) * sizeof *stack;
}

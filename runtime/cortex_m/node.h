// The node that a harness steps, as the macros on the compiler's command line describe it.
#pragma once

#include <stddef.h>
#include <stdint.h>

#ifdef HAS_USER_CODE
#include <stdio.h>
#endif

void NODE_RESET(void *state);
void NODE_STEP(void *state, const void *inputs, void *outputs);

static _Alignas(8) char state[STATE_SIZE];
static _Alignas(8) char inputs[INPUT_SIZE];

static inline void run_user_constructors(void) {
    extern void (*const sheen_constructors_start[])(void), (*const sheen_constructors_end[])(void);
    size_t size = (uintptr_t)sheen_constructors_end - (uintptr_t)sheen_constructors_start;
    for (size_t i = 0; i < size / sizeof *sheen_constructors_start; i++) {
        sheen_constructors_start[i]();
    }
}

// The host stops the board without warning, so no text may wait in a buffer between steps.
static inline void flush_user_output(void) {
#ifdef HAS_USER_CODE
    fflush(stdout);
#endif
}

static inline void start_node(void) {
    run_user_constructors();
    // Firmware may hand the reset any bytes, and zeros would hide a part that it forgets.
    __builtin_memset(state, 0xA5, sizeof state);
    NODE_RESET(state);
    flush_user_output();
}

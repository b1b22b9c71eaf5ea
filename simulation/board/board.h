// The Cortex-M boards that sheen runs programs on, under QEMU.
#pragma once

#include <stdint.h>

enum {
    BOARD_MEMORY_SIZE = 4 * 1024 * 1024, // of flash, and of RAM
    // When steps are measured, QEMU's clock advances by 2 to this power nanoseconds at each
    // instruction. That is four ticks of the slowest timer, so rounding gives the exact count.
    INSTRUCTION_TIME_LOG2 = 8,
};

typedef struct {
    const char *name; // QEMU's
    uint32_t flash;   // where it starts
    uint32_t ram;
    const char *resizable_chip; // QEMU's name for a chip whose own memories are too small, or NULL
    const char *timer; // a macro that runtime/cortex_m/counter.h knows, defined as its address
    uint32_t timer_hertz;
} SimBoard;

// NULL if there is none of that name.
const SimBoard *board_find(const char *name);

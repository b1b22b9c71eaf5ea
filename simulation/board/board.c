// The memory map and the timer of each board, as QEMU models them.
#include "simulation/board/board.h"

#include "support/text.h"
#include "support/vector.h"

static const SimBoard boards[] = {
    {"microbit", 0x00000000, 0x20000000, "nrf51-soc", "NRF51_TIMER=0x40008000", 16000000},
    {"mps2-an385", 0x00000000, 0x20000000, NULL, "CMSDK_TIMER=0x40000000", 25000000},
    {"mps2-an386", 0x00000000, 0x20000000, NULL, "CMSDK_TIMER=0x40000000", 25000000},
    {"mps2-an500", 0x00000000, 0x20000000, NULL, "CMSDK_TIMER=0x40000000", 25000000},
    // It boots in the secure state's addresses.
    {"mps2-an505", 0x10000000, 0x38000000, NULL, "CMSDK_TIMER=0x50000000", 20000000},
};

const SimBoard *board_find(const char *name) {
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        if (text_equal(boards[i].name, name)) {
            return &boards[i];
        }
    }
    return NULL;
}

// The counter that times a step. On hardware it counts cycles. Under QEMU, whose -icount gives each
// instruction a fixed time, it is one of the board's timers: SysTick's 24 bits are too few for a
// long step, and an interrupt to extend them would add to both the count and the stack.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// NOLINTNEXTLINE(performance-no-int-to-ptr)
#define REGISTER(address) (*(volatile uint32_t *)(address))

#if defined(CMSDK_TIMER)

#define TIMER_CONTROL REGISTER(CMSDK_TIMER + 0x0)
#define TIMER_VALUE REGISTER(CMSDK_TIMER + 0x4)
#define TIMER_RELOAD REGISTER(CMSDK_TIMER + 0x8)
#define TIMER_HAS_EXPIRED REGISTER(CMSDK_TIMER + 0xC)

static inline const char *counter_enable(void) {
    TIMER_RELOAD = UINT32_MAX;
    TIMER_CONTROL = 1U << 3 | 1; // enabled, and noting when it expires
    return "timer";
}

static inline void counter_clear(void) {
    TIMER_VALUE = UINT32_MAX;
}

static inline uint32_t counter_read(void) {
    return UINT32_MAX - TIMER_VALUE;
}

static inline bool counter_has_overflowed(void) {
    return TIMER_HAS_EXPIRED != 0;
}

#elif defined(NRF51_TIMER)

#define TIMER_START REGISTER(NRF51_TIMER + 0x000)
#define TIMER_CLEAR REGISTER(NRF51_TIMER + 0x00C)
#define TIMER_CAPTURE_0 REGISTER(NRF51_TIMER + 0x040)
#define TIMER_HAS_MATCHED_1 REGISTER(NRF51_TIMER + 0x144)
#define TIMER_BIT_MODE REGISTER(NRF51_TIMER + 0x508)
#define TIMER_PRESCALER REGISTER(NRF51_TIMER + 0x510)
#define TIMER_COMPARE_0 REGISTER(NRF51_TIMER + 0x540)
#define TIMER_COMPARE_1 REGISTER(NRF51_TIMER + 0x544)

static inline const char *counter_enable(void) {
    TIMER_BIT_MODE = 3; // 32 bits
    TIMER_PRESCALER = 0;
    TIMER_COMPARE_1 = 1U << 31; // QEMU misses a match at the very end of the range
    TIMER_START = 1;
    return "timer";
}

static inline void counter_clear(void) {
    TIMER_HAS_MATCHED_1 = 0;
    TIMER_CLEAR = 1;
}

static inline uint32_t counter_read(void) {
    TIMER_CAPTURE_0 = 1;
    return TIMER_COMPARE_0;
}

static inline bool counter_has_overflowed(void) {
    return TIMER_HAS_MATCHED_1 != 0;
}

#else

#define DEBUG_CONTROL REGISTER(0xE000EDFC)
#define DWT_CONTROL REGISTER(0xE0001000)
#define DWT_CYCLES REGISTER(0xE0001004)
#define DWT_LOCK REGISTER(0xE0001FB0)
#define SYSTICK_CONTROL REGISTER(0xE000E010)
#define SYSTICK_RELOAD REGISTER(0xE000E014)
#define SYSTICK_VALUE REGISTER(0xE000E018)
#define SYSTICK_MOST 0xFFFFFFU

static bool counter_is_dwt;

// A core may lack the DWT's cycle counter, and a Cortex-M0 always does.
static inline const char *counter_enable(void) {
#if __ARM_ARCH_ISA_THUMB == 2
    DEBUG_CONTROL |= 1U << 24; // trace is enabled
    DWT_LOCK = 0xC5ACCE55;     // a Cortex-M7 starts locked
    DWT_CYCLES = 0;
    DWT_CONTROL |= 1;
    __asm__ volatile("dsb\n"
                     "isb");
    counter_is_dwt = DWT_CYCLES != 0;
#endif
    SYSTICK_RELOAD = SYSTICK_MOST;
    SYSTICK_CONTROL = 1U << 2 | 1; // enabled, on the processor's clock
    return counter_is_dwt ? "DWT" : "SysTick";
}

static inline void counter_clear(void) {
    if (counter_is_dwt) {
        DWT_CYCLES = 0;
    } else {
        SYSTICK_VALUE = 0;
    }
}

static inline uint32_t counter_read(void) {
    return counter_is_dwt ? DWT_CYCLES : -SYSTICK_VALUE & SYSTICK_MOST;
}

// The DWT has no such flag, but its 32 bits last for seconds.
static inline bool counter_has_overflowed(void) {
    return !counter_is_dwt && (SYSTICK_CONTROL & 1U << 16);
}

#endif

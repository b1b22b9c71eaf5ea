// The vector table and the start-up code for any Cortex-M, and a handler that reports a fault.
#include "semihosting.h"

// From image.ld.
extern char sheen_stack_bottom[], sheen_stack_top[];
extern char sheen_data_image[], sheen_data_start[], sheen_data_end[];
extern char sheen_bss_start[], sheen_bss_end[];

int main(void);

static void enable_fpu(void) {
#ifdef __ARM_FP
    extern volatile uint32_t sheen_coprocessor_access;
    sheen_coprocessor_access |= 0xFU << 20; // full access to coprocessors 10 and 11
    __asm__ volatile("dsb\n"
                     "isb");
#endif
}

// The ARMv7-M boards ignore accesses below their RAM, so a stack that overflowed would give wrong
// results in silence. The other boards fault there by themselves. A real chip may keep
// anything there, so it is left alone.
static void guard_stack(void) {
#if __ARM_ARCH == 7 && !defined(ON_HARDWARE)
    extern volatile struct {
        uint32_t control, region_number, region_base, region_attributes;
    } sheen_mpu;
    const uint32_t size_log2 = 28;
    sheen_mpu.region_number = 0;
    sheen_mpu.region_base = (uintptr_t)sheen_stack_bottom - (1U << size_log2);
    sheen_mpu.region_attributes = (size_log2 - 1) << 1 | 1; // enabled, with no access
    sheen_mpu.control = 1U << 2 | 1; // enabled, with the default map elsewhere
#endif
}

void sheen_on_reset(void) {
    guard_stack();
    enable_fpu();
    __builtin_memcpy(sheen_data_start, sheen_data_image,
                     (uintptr_t)sheen_data_end - (uintptr_t)sheen_data_start);
    __builtin_memset(sheen_bss_start, 0, (uintptr_t)sheen_bss_end - (uintptr_t)sheen_bss_start);
    semihosting_exit(main() == 0);
}

void sheen_report_fault(uintptr_t stack_pointer) {
    semihosting_print(stack_pointer < (uintptr_t)sheen_stack_bottom ? "the stack overflowed\n"
                                                                    : "the processor faulted\n");
    semihosting_exit(false);
}

// The stack may be what failed, so this starts a new one.
__attribute__((naked)) static void on_fault(void) {
    __asm__("mov r0, sp\n"
            "ldr r1, =sheen_stack_top\n"
            "mov sp, r1\n"
            "bl sheen_report_fault\n"
            ".ltorg");
}

// No interrupt is enabled, and the faults that are not listed become hard faults.
__attribute__((section(".vectors"), used)) static const struct {
    void *initial_stack;
    void (*reset)(void);
    void (*non_maskable_interrupt)(void);
    void (*hard_fault)(void);
} vectors = {sheen_stack_top, sheen_on_reset, on_fault, on_fault};

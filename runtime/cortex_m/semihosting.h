// Calls from the program on the board to the emulator or debugger that runs it.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    SEMIHOSTING_OPEN = 0x01,
    SEMIHOSTING_PRINT = 0x04,
    SEMIHOSTING_WRITE = 0x05,
    SEMIHOSTING_READ = 0x06,
    SEMIHOSTING_EXIT = 0x18,
};

// Opening the console with one of these modes gives the host's standard input, output or error.
typedef enum {
    CONSOLE_INPUT = 0,
    CONSOLE_OUTPUT = 4,
    CONSOLE_ERRORS = 8,
} Console;

static inline uintptr_t semihosting_call(uintptr_t operation, uintptr_t argument) {
    register uintptr_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

static inline uintptr_t semihosting_open(Console console) {
    static const char name[] = ":tt";
    const uintptr_t arguments[] = {(uintptr_t)name, console, sizeof name - 1};
    return semihosting_call(SEMIHOSTING_OPEN, (uintptr_t)arguments);
}

// Reads or writes all the bytes, or returns false.
static inline bool semihosting_transfer(uintptr_t operation, uintptr_t file, void *bytes,
                                        size_t size) {
    uintptr_t end = (uintptr_t)bytes + size;
    while (size > 0) {
        const uintptr_t arguments[] = {file, end - size, size};
        size_t left = semihosting_call(operation, (uintptr_t)arguments);
        if (left >= size) {
            return false;
        }
        size = left;
    }
    return true;
}

static inline void semihosting_print(const char *text) {
    semihosting_call(SEMIHOSTING_PRINT, (uintptr_t)text);
}

static inline _Noreturn void semihosting_exit(bool is_success) {
    const uintptr_t application_exit = 0x20026;
    const uintptr_t run_time_error = 0x20023;
    for (;;) {
        semihosting_call(SEMIHOSTING_EXIT, is_success ? application_exit : run_time_error);
    }
}

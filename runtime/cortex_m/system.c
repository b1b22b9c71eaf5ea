// What newlib asks of an operating system, so that the user's C can print, allocate and give up.
// Each is weak, since firmware often has its own.
#include "semihosting.h"

// From image.ld.
extern char sheen_heap_start[], sheen_heap_end[];

// NOLINTBEGIN(*reserved-identifier,cert-dcl*,*identifier-naming,*no-int-to-ptr):
// newlib chose these names and conventions

// All goes to the host's standard error: its standard output carries the trace.
__attribute__((weak)) int _write(int file, char *bytes, int size) {
    static uintptr_t console;
    (void)file;
    if (!console) {
        console = semihosting_open(CONSOLE_ERRORS);
    }
    return semihosting_transfer(SEMIHOSTING_WRITE, console, bytes, (size_t)size) ? size : -1;
}

__attribute__((weak)) void *_sbrk(ptrdiff_t increment) {
    static size_t used;
    size_t room = (uintptr_t)sheen_heap_end - (uintptr_t)sheen_heap_start;
    if (increment > (ptrdiff_t)(room - used)) {
        return (void *)-1;
    }
    char *start = sheen_heap_start + used;
    used += (size_t)increment;
    return start;
}

__attribute__((weak)) void _exit(int status) {
    (void)status;
    semihosting_print("an external ended the program\n");
    semihosting_exit(false);
}

// NOLINTEND(*reserved-identifier,cert-dcl*,*identifier-naming,*no-int-to-ptr)

// Pervasives' text functions, for simulations. Firmware supplies its own, as for any external.
#pragma once

typedef struct {
    const char *name;
    unsigned bits;      // of the number that it takes or gives, or 0 if it fits every width
    const char *symbol; // in console.c, which is also compiled for the board
    void (*address)(void);
} RuntimeConsoleFunction;

// NULL if there is none.
const RuntimeConsoleFunction *runtime_console_function(const char *name, unsigned bits);

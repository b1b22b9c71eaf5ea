// Where the lines come from: libedit on a terminal, else a plain reader that prints nothing.
// While a console is open, Ctrl-C is held back, and only noticed by those who ask.
#pragma once

#include "support/process.h"
#include "support/text.h"

#include <stdint.h>

typedef struct Console Console;

typedef enum {
    CONSOLE_LINE,
    CONSOLE_INTERRUPTED,
    CONSOLE_END,
} ConsoleStatus;

typedef struct {
    size_t start;  // of the word that is completed, in the line
    Strings words; // what it may become; those that it does not start are passed over
} Candidates;

typedef struct {
    Candidates (*offer)(void *context, Arena *arena, const char *line_so_far);
    void *context;
} Completer;

// Returns NULL and sets errno on failure.
Console *console_open(Arena *arena, Completer completer);
void console_close(Console *console);

bool console_is_terminal(const Console *console);
// The line has no end, and lasts until the next is read.
ConsoleStatus console_read(Console *console, const char *prompt, const char **line);
// The next read gives the last line again.
void console_put_back(Console *console);
uint32_t console_line_number(const Console *console);
// Whether another line is there already, as in a file or a pasted text.
bool console_has_more(const Console *console);

// Whether Ctrl-C has been pressed since the last call.
bool console_take_interrupt(void);

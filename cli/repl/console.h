// Reads the REPL's lines: with libedit on a terminal, and otherwise with a plain reader that prints
// no prompt. While a console is open, SIGINT is blocked, and console_take_interrupt polls for it.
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
    Strings words; // the console keeps those that start with what was typed
} Candidates;

typedef struct {
    Candidates (*offer)(void *context, Arena *arena, const char *line_so_far);
    void *context;
} Completer;

// Returns NULL and sets errno on failure.
Console *console_open(Arena *arena, Completer completer);
void console_close(Console *console);

bool console_is_terminal(const Console *console);
// The line has no newline, and lasts until the next is read.
ConsoleStatus console_read(Console *console, const char *prompt, const char **line);
// The next read gives the last line again.
void console_put_back(Console *console);
uint32_t console_line_number(const Console *console);
// Whether another line is there already, as in a file or a pasted text.
bool console_has_more(const Console *console);

// Whether Ctrl-C has been pressed since the last call.
bool console_take_interrupt(void);

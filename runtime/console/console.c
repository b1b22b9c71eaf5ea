// The console functions that a simulated program calls, on its standard streams. This file is
// compiled into sheen, and for the board at each run that needs it, so on the board it uses only
// ISO C. `int` and `float` have several widths, so the functions on them have a version for each.
#include "console.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// The program may remember any line for ever, so all are kept.
typedef struct Line {
    struct Line *previous;
    char text[];
} Line;

// A board's standard input carries its trace, so there the program always reads the end of the
// file.
static int next_character(void) {
#ifdef CONSOLE_ON_BOARD
    return EOF;
#else
    return getchar();
#endif
}

// A line for which there is no memory reads as empty.
const char *console_read_line(void) {
    static Line *latest;
    fflush(stdout);
    Line *line = NULL;
    for (size_t length = 0;; length++) {
        Line *longer = realloc(line, sizeof(Line) + length + 1);
        if (!longer) {
            free(line);
            return "";
        }
        line = longer;
        int character = next_character();
        if (character == EOF || character == '\n') {
            bool ends_in_return = length > 0 && line->text[length - 1] == '\r';
            line->text[ends_in_return ? length - 1 : length] = '\0';
            break;
        }
        line->text[length] = (char)character;
    }
#ifdef CONSOLE_ON_BOARD
    line->previous = latest;
    latest = line;
#else
    line->previous = __atomic_exchange_n(&latest, line, __ATOMIC_RELAXED); // threads share the list
#endif
    return line->text;
}

void console_print_char(uint8_t character) {
    putchar(character);
}

void console_print_string(const char *text) {
    fputs(text ? text : "", stdout);
}

// As OCaml does it: twelve digits, and a point even after a whole number.
static void print_real(double real) {
    char text[32];
    snprintf(text, sizeof text, "%.12g", real);
    printf("%s%s", text, strspn(text, "-0123456789") == strlen(text) ? "." : "");
}

#define INTEGER_FUNCTIONS(bits)                                                                    \
    void console_print_int##bits(int##bits##_t integer) {                                          \
        printf("%lld", (long long)integer);                                                        \
    }                                                                                              \
    int##bits##_t console_int_of_string##bits(const char *text) {                                  \
        return (int##bits##_t)strtoll(text ? text : "", NULL, 10);                                 \
    }

#define REAL_FUNCTIONS(bits, Real)                                                                 \
    void console_print_float##bits(Real real) {                                                    \
        print_real(real);                                                                          \
    }                                                                                              \
    Real console_float_of_string##bits(const char *text) {                                         \
        return (Real)strtod(text ? text : "", NULL);                                               \
    }

INTEGER_FUNCTIONS(16)
INTEGER_FUNCTIONS(32)
INTEGER_FUNCTIONS(64)
REAL_FUNCTIONS(32, float)
REAL_FUNCTIONS(64, double)

#define PLAIN(name) {#name, 0, "console_" #name, (void (*)(void))console_##name}
#define SIZED(name, bits)                                                                          \
    {#name, bits, "console_" #name #bits, (void (*)(void))console_##name##bits}

static const RuntimeConsoleFunction functions[] = {
    PLAIN(read_line),           PLAIN(print_char),        PLAIN(print_string),
    SIZED(print_int, 16),       SIZED(print_int, 32),     SIZED(print_int, 64),
    SIZED(int_of_string, 16),   SIZED(int_of_string, 32), SIZED(int_of_string, 64),
    SIZED(print_float, 32),     SIZED(print_float, 64),   SIZED(float_of_string, 32),
    SIZED(float_of_string, 64),
};

const RuntimeConsoleFunction *runtime_console_function(const char *name, unsigned bits) {
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
        if (strcmp(functions[i].name, name) == 0 &&
            (functions[i].bits == 0 || functions[i].bits == bits)) {
            return &functions[i];
        }
    }
    return NULL;
}

// What the command line can say. One table serves the parser, --help, the man page and completion.
#pragma once

#include "driver/driver.h"
#include "simulation/trace/compare/comparison.h"
#include "simulation/trace/write/writer.h"

typedef enum {
    FOR_CHECK = 1 << 0,
    FOR_RUN = 1 << 1,
    FOR_BUILD = 1 << 2,
    FOR_BENCH = 1 << 3,
    FOR_TIMING = 1 << 4,
    FOR_REPL = 1 << 5,
    FOR_AUTOMATON = 1 << 6,
    FOR_COMPILING = FOR_RUN | FOR_BUILD | FOR_BENCH | FOR_TIMING,
    FOR_ALL = FOR_CHECK | FOR_COMPILING | FOR_AUTOMATON | FOR_REPL,
} CommandSet;

typedef enum {
    ENGINE_JIT,
    ENGINE_INTERPRETER,
} EngineChoice;

// The options that are not the driver's. A pointer is NULL when its option was not given.
typedef struct {
    bool signatures;
    bool json;
    bool wants_help;

    const char *input;
    SimDecimalMark decimal_mark;
    const char *expected;
    bool has_tolerance;
    SimTolerance tolerance;
    const char *output;
    const SimFormat *format;
    bool has_steps;
    uint64_t steps;
    bool locals;
    bool quiet;
    EngineChoice engine;

    bool random;
    bool has_seed;
    uint64_t seed;
    Strings ranges;

    const char *firmware;
    const char *baseline;
    bool has_threshold;
    double threshold; // in percent

    uint64_t deadline; // in cycles; like the next three, 0 if it was not given
    uint64_t period_nanoseconds;
    uint64_t shortest_period; // of those that were given, which is the one that `timing` judges
    uint64_t clock_hertz;

    Strings always;
    unsigned effort;

    bool coverage;
    const char *depfile;
} Options;

typedef struct {
    Arena *arena;
    const char *text;
    size_t choice; // its index, if the option has choices
} OptionValue;

typedef struct {
    const char *name;       // with its dashes
    const char *value_name; // NULL if it takes no value
    CommandSet commands;
    const char *help;
    // Returns NULL, or what the value should have been. An option of the driver has no setter.
    const char *(*set)(Options *options, OptionValue value);
    Strings (*choices)(Arena *arena); // NULL if any value will do, or the driver has the list
} Option;

typedef VECTOR(const Option *) OptionList;

Options default_options(void);
// The options that every one of the commands takes, in the order of --help.
OptionList options_of(Arena *arena, CommandSet commands);
// NULL if the list has none of that name.
const Option *option_find(OptionList options, const char *name);
// The words that the option accepts. The list is empty if it accepts any.
Strings option_choices(Arena *arena, const Option *option);

// Each row of the table names the function that stores its value. The options that say how to
// compile are only described here: driver/options.c parses them.
#include "cli/common/options.h"

#include "driver/analysis.h"
#include "support/quantity.h"

#include <math.h>
#include <string.h>

// Choices. Each list is in the order of the enumeration that it sets, if there is one.

static Strings engines(Arena *arena) {
    return CHOICES(arena, "jit", "interp");
}

static Strings decimal_marks(Arena *arena) {
    return CHOICES(arena, "point", "comma");
}

static Strings formats(Arena *arena) {
    Strings words = {0};
    while (sim_format_at(words.count)) {
        PUSH(arena, words, sim_format_at(words.count)->name);
    }
    return words;
}

static Strings timed_targets(Arena *arena) {
    return driver_target_names(arena, backend_can_bound);
}

// Setters

#define SETTER(name, member, ...)                                                                  \
    static const char *name(Options *options, OptionValue value) {                                 \
        (void)value;                                                                               \
        options->member = __VA_ARGS__;                                                             \
        return NULL;                                                                               \
    }

SETTER(set_signatures, signatures, true)
SETTER(set_input, input, value.text)
SETTER(set_decimal, decimal_mark, value.choice == 0 ? DECIMAL_POINT : DECIMAL_COMMA)
SETTER(set_random, random, true)
SETTER(set_firmware, firmware, value.text)
SETTER(set_output, output, value.text)
SETTER(set_format, format, sim_format_at(value.choice))
SETTER(set_quiet, quiet, true)
SETTER(set_locals, locals, true)
SETTER(set_engine, engine, (EngineChoice)value.choice)
SETTER(set_coverage, coverage, true)
SETTER(set_depfile, depfile, value.text)
SETTER(set_json, json, true)
SETTER(set_help, wants_help, true)

static const char *set_steps(Options *options, OptionValue value) {
    options->has_steps = true;
    return quantity_parse_count(value.text, UINT64_MAX, &options->steps)
               ? NULL
               : "a whole number, such as 100";
}

static const char *set_seed(Options *options, OptionValue value) {
    options->has_seed = true;
    bool is_valid =
        quantity_parse_count(value.text, UINT64_MAX, &options->seed) && options->seed <= INT64_MAX;
    return is_valid ? NULL : "a whole number below 2^63, such as 42";
}

// When most options are repeated, the last wins. That must not silently drop a check, so the
// options below keep every value, keep the tightest, or refuse a second.

static const char *add_always(Options *options, OptionValue value) {
    FOR_EACH (name, options->always) {
        if (text_equal(name, value.text)) {
            return NULL;
        }
    }
    PUSH(value.arena, options->always, value.text);
    return NULL;
}

static const char *set_only_file(const char **file, OptionValue value) {
    if (*file && !text_equal(*file, value.text)) {
        return text_format(value.arena, "only one file, which is already `%s`", *file);
    }
    *file = value.text;
    return NULL;
}

static const char *set_expected(Options *options, OptionValue value) {
    return set_only_file(&options->expected, value);
}

static const char *set_baseline(Options *options, OptionValue value) {
    return set_only_file(&options->baseline, value);
}

// Whatever meets the tighter of two limits meets both. Zero stands for none.
static uint64_t tighter(uint64_t earlier, uint64_t limit) {
    return earlier > 0 && earlier < limit ? earlier : limit;
}

static const char *set_deadline(Options *options, OptionValue value) {
    uint64_t cycles = 0;
    bool is_valid = quantity_parse_count(value.text, INT64_MAX, &cycles) && cycles > 0;
    options->deadline = tighter(options->deadline, cycles);
    return is_valid ? NULL : "a number of cycles, such as 4800";
}

static const char *set_period(Options *options, OptionValue value) {
    bool is_valid = quantity_parse_duration(value.text, &options->period_nanoseconds);
    options->shortest_period = tighter(options->shortest_period, options->period_nanoseconds);
    return is_valid ? NULL : "a duration in s, ms, us or ns, such as 2.5ms";
}

static const char *add_range(Options *options, OptionValue value) {
    PUSH(value.arena, options->ranges, value.text);
    return NULL;
}

static const char *set_threshold(Options *options, OptionValue value) {
    char *end = NULL;
    options->threshold = strtod(value.text, &end);
    options->has_threshold = true;
    bool is_valid = end > value.text && end == value.text + strspn(value.text, "0123456789.") &&
                    (*end == '\0' || text_equal(end, "%"));
    return is_valid ? NULL : "a percentage, such as 5 or 2.5%";
}

static const char *set_tolerance(Options *options, OptionValue value) {
    char *end = NULL;
    double amount = strtod(value.text, &end);
    bool is_relative = text_equal(end, "%");
    options->has_tolerance = true;
    options->tolerance = (SimTolerance){is_relative ? amount / 100 : amount, is_relative};
    bool is_valid = end > value.text && isfinite(amount) && amount >= 0 && (!*end || is_relative);
    return is_valid ? NULL : "a distance or a percentage, such as 1e-6 or 0.1%";
}

static const char *set_effort(Options *options, OptionValue value) {
    char *end = NULL;
    long effort = strtol(value.text, &end, 10);
    options->effort = (unsigned)effort;
    bool is_valid = *end == '\0' && effort >= 1 && effort <= LARGEST_BUDGET / USUAL_BUDGET;
    return is_valid ? NULL : "a whole number from 1 to 100";
}

static const char *set_clock(Options *options, OptionValue value) {
    return quantity_parse_frequency(value.text, &options->clock_hertz)
               ? NULL
               : "a frequency in Hz, kHz, MHz or GHz, such as 48MHz";
}

// clang-format off
static const Option table[] = {
    {"--signatures", NULL, FOR_CHECK, "print each definition's type and clock", set_signatures, NULL},

    {"--always", "OUTPUT", FOR_RUN | FOR_AUTOMATON, "check that a bool is true at every step; may be repeated", add_always, NULL},
    {"--effort", "N", FOR_AUTOMATON, "spend N times the usual time and memory", set_effort, NULL},

    {"--input", "TRACE", FOR_RUN | FOR_BENCH, "inputs in CSV or RIF, or - for standard input", set_input, NULL},
    {"--decimal", "MARK", FOR_RUN | FOR_BENCH, "the decimal mark, if a trace leaves it in doubt", set_decimal, decimal_marks},
    {"--random", NULL, FOR_RUN | FOR_BENCH, "draw inputs that satisfy the assertions", set_random, NULL},
    {"--seed", "S", FOR_RUN | FOR_BENCH, "which random inputs (default: 1)", set_seed, NULL},
    {"--range", "X=LOW..HIGH", FOR_RUN | FOR_BENCH, "keep a random input within bounds", add_range, NULL},
    {"--steps", "N", FOR_RUN | FOR_BENCH, "stop after N steps", set_steps, NULL},
    {"--output", "FILE", FOR_RUN | FOR_AUTOMATON, "where to write (default: standard output)", set_output, NULL},
    {"--format", "FORMAT", FOR_RUN | FOR_AUTOMATON, "default: table on a terminal, else csv", set_format, formats},

    {"--coverage", NULL, FOR_RUN, "list the states and transitions never reached", set_coverage, NULL},
    {"--locals", NULL, FOR_RUN, "show the main node's local variables too", set_locals, NULL},
    {"--quiet", NULL, FOR_RUN, "print a summary of each output, and no trace", set_quiet, NULL},
    {"--period", "TIME", FOR_RUN | FOR_TIMING, "the real time from step to step, such as 10ms", set_period, NULL},
    {"--expect", "TRACE", FOR_RUN, "fail unless the outputs are these", set_expected, NULL},
    {"--tolerance", "X", FOR_RUN, "how far a real may be from them, such as 1e-6 or 0.1%", set_tolerance, NULL},
    {"--engine", "ENGINE", FOR_RUN, "machine code (default), or the interpreter", set_engine, engines},

    {"--deadline", "CYCLES", FOR_TIMING, "fail if a step may take longer", set_deadline, NULL},
    {"--clock", "RATE", FOR_TIMING, "such as 48MHz; makes --period the deadline", set_clock, NULL},
    {"--wait-states", "N", FOR_TIMING, "of the flash (default: 0)", NULL, NULL},
    {"--assume", "NAME=CYCLES", FOR_TIMING, "the most that a call of an external takes", NULL, NULL},

    {"--json", NULL, FOR_BENCH | FOR_TIMING, "print the result as JSON", set_json, NULL},
    {"--compare", "OLD.json", FOR_BENCH, "fail on a regression against a stored result", set_baseline, NULL},
    {"--threshold", "PERCENT", FOR_BENCH, "how much worse is one (default: 5, or 25 on this machine)", set_threshold, NULL},
    {"--emit-firmware", "DIR", FOR_BENCH, "write a project that measures cycles on a real board", set_firmware, NULL},

    {"-o", "FILE", FOR_BUILD, "where to write (default: the source's stem and .o)", set_output, NULL},
    {"--depfile", "FILE", FOR_BUILD, "list the sources that were read, for make or Ninja", set_depfile, NULL},
    {"--emit", "FORM", FOR_BUILD, "an object (default), or text", NULL, NULL},
    {"--target", "TARGET", FOR_RUN | FOR_BUILD | FOR_BENCH | FOR_REPL, "the processor (default: native)", NULL, NULL},
    {"--target", "TARGET", FOR_TIMING, "the microcontroller, which must be given", NULL, timed_targets},
    {"--triple", "TRIPLE", FOR_BUILD, "a target by LLVM's name for it", NULL, NULL},
    {"--cpu", "CPU", FOR_BUILD, "its processor", NULL, NULL},
    {"--features", "LIST", FOR_COMPILING | FOR_REPL, "add to the target's features or take from them, as in +strict-align,-fp64", NULL, NULL},
    {"-O", "LEVEL", FOR_COMPILING | FOR_REPL, "optimise: not at all, for speed (default), for size", NULL, NULL},
    {"-g", NULL, FOR_BUILD, "add debug information, for gdb", NULL, NULL},
    {"--stack-note", NULL, FOR_BUILD, "mark the stack as not executable, to link with clang's objects", NULL, NULL},
    {"--assume-assertions", NULL, FOR_COMPILING | FOR_AUTOMATON, "take it that no assertion ever fails", NULL, NULL},
    {"--dump-after", "PASS", FOR_COMPILING, "print the IR after a pass", NULL, NULL},
    {"--time-passes", NULL, FOR_COMPILING, "print the time that each pass takes", NULL, NULL},

    {"--node", "NAME", FOR_ALL, "the main node", NULL, NULL},
    {"--dialect", "DIALECT", FOR_ALL, "whose Lustre to follow (default: heptagon in a .ept file, else verimag)", NULL, NULL},
    {"--int", "BITS", FOR_ALL, "the width of int (default: 32)", NULL, NULL},
    {"--real", "BITS", FOR_ALL, "the width of real (default: 64)", NULL, NULL},
    {"--strict", NULL, FOR_ALL, "refuse a doubtful program, such as one that may read a nil", NULL, NULL},
    {"--unbounded", NULL, FOR_ALL, "allow recursion without a bound, to run here", NULL, NULL},
    {"-I", "DIR", FOR_ALL, "look for included files there too", NULL, NULL},
    {"--link", "FILE", FOR_ALL, "a .c, .o or .so file that defines externals", NULL, NULL},
    {"--help", NULL, FOR_ALL, "print this help", set_help, NULL},
};
// clang-format on

OptionList options_of(Arena *arena, CommandSet commands) {
    OptionList options = {0};
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        if ((table[i].commands & commands) == commands) {
            PUSH(arena, options, &table[i]);
        }
    }
    return options;
}

const Option *option_find(OptionList options, const char *name) {
    FOR_EACH (option, options) {
        if (text_equal(option->name, name)) {
            return option;
        }
    }
    return NULL;
}

Strings option_choices(Arena *arena, const Option *option) {
    return option->choices ? option->choices(arena) : driver_option_choices(arena, option->name);
}

Options default_options(void) {
    return (Options){.engine = ENGINE_JIT, .seed = 1, .effort = 1};
}

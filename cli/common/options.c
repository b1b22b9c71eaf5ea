#include "cli/common/options.h"

#include "cli/common/quantity.h"
#include "ir/passes/pipeline.h"
#include "proof/diagrams/bdd.h"
#include "support/files.h"
#include "support/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// Choices. Where an enumeration goes with them, they are in its order.

static Words words_of(Arena *arena, const char *const *list) {
    Words words = {0};
    for (; *list; list++) {
        PUSH(arena, words, *list);
    }
    return words;
}

#define WORDS(arena, ...) words_of(arena, (const char *[]){__VA_ARGS__, NULL})

static Words dialects(Arena *arena) {
    return WORDS(arena, "verimag", "kind", "velus", "heptagon");
}

static Words int_widths(Arena *arena) {
    return WORDS(arena, "16", "32", "64");
}

static Words real_widths(Arena *arena) {
    return WORDS(arena, "32", "64");
}

static Words engines(Arena *arena) {
    return WORDS(arena, "jit", "interp");
}

static Words decimal_marks(Arena *arena) {
    return WORDS(arena, "point", "comma");
}

static Words levels(Arena *arena) {
    return WORDS(arena, "0", "2", "s");
}

static Words emitted_forms(Arena *arena) {
    return WORDS(arena, "obj", "asm", "llvm", "ir", "dot");
}

static Words formats(Arena *arena) {
    Words words = {0};
    while (trace_format_at(words.count)) {
        PUSH(arena, words, trace_format_at(words.count)->name);
    }
    return words;
}

Words target_names(Arena *arena, bool (*is_wanted)(const Target *)) {
    Words words = {0};
    for (size_t i = 0; i < target_count(); i++) {
        if (!is_wanted || is_wanted(target_at(i))) {
            PUSH(arena, words, target_at(i)->name);
        }
    }
    return words;
}

static Words targets(Arena *arena) {
    return target_names(arena, NULL);
}

static Words timed_targets(Arena *arena) {
    return target_names(arena, timing_knows_target);
}

static Words passes(Arena *arena) {
    IrNames names = ir_pass_names(arena);
    return (Words){names.items, names.count, names.capacity};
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
SETTER(set_format, format, trace_format_at(value.choice))
SETTER(set_quiet, quiet, true)
SETTER(set_locals, locals, true)
SETTER(set_engine, engine, (EngineChoice)value.choice)
SETTER(set_coverage, frontend.marks_coverage, true)
SETTER(set_emit, emit, (Emit)value.choice)
SETTER(set_target, target, target_at(value.choice))
SETTER(set_triple, triple, value.text)
SETTER(set_cpu, cpu, value.text)
SETTER(set_features, features, value.text)
SETTER(set_level, level, (OptimisationLevel)value.choice)
SETTER(set_depfile, depfile, value.text)
SETTER(set_debug_info, has_debug_info, true)
SETTER(set_stack_note, has_stack_note, true)
SETTER(set_assume, assumes_assertions, true)
SETTER(set_dump_after, dump_after, value.text)
SETTER(set_time_passes, time_passes, true)
SETTER(set_node, frontend.main_node, value.text)
SETTER(set_dialect, frontend.dialect, (Dialect)value.choice)
SETTER(set_int, frontend.int_bits, (unsigned)strtoul(value.text, NULL, 10))
SETTER(set_real, frontend.real_bits, (unsigned)strtoul(value.text, NULL, 10))
SETTER(set_strict, strict, true)
SETTER(set_unbounded, frontend.is_unbounded, true)
SETTER(set_json, json, true)
SETTER(set_help, wants_help, true)

static const char *set_steps(Options *options, OptionValue value) {
    options->has_steps = true;
    return parse_count(value.text, UINT64_MAX, &options->steps) ? NULL
                                                                : "a whole number, such as 100";
}

static const char *set_seed(Options *options, OptionValue value) {
    options->has_seed = true;
    bool is_valid =
        parse_count(value.text, UINT64_MAX, &options->seed) && options->seed <= INT64_MAX;
    return is_valid ? NULL : "a whole number below 2^63, such as 42";
}

// An option that makes a claim is never overruled by a later one: each is judged, or the second is
// refused. Of any other option, the last wins.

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
    bool is_valid = parse_count(value.text, INT64_MAX, &cycles) && cycles > 0;
    options->deadline = tighter(options->deadline, cycles);
    return is_valid ? NULL : "a number of cycles, such as 4800";
}

static const char *set_period(Options *options, OptionValue value) {
    bool is_valid = parse_duration(value.text, &options->period_nanoseconds);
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
    options->tolerance = (Tolerance){is_relative ? amount / 100 : amount, is_relative};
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
    return parse_frequency(value.text, &options->clock_hertz)
               ? NULL
               : "a frequency in Hz, kHz, MHz or GHz, such as 48MHz";
}

static const char *set_wait_states(Options *options, OptionValue value) {
    uint64_t count = 0;
    bool is_valid = parse_count(value.text, UINT8_MAX, &count);
    options->wait_states = (uint32_t)count;
    return is_valid ? NULL : "a whole number from 0 to 255";
}

static const char *add_assumption(Options *options, OptionValue value) {
    char *name = text_copy(value.arena, value.text, strlen(value.text));
    char *time = strchr(name, '=');
    char *stack = time ? strchr(time, ',') : NULL;
    uint64_t cycles = 0;
    uint64_t bytes = 0;
    if (stack) {
        *stack = '\0';
    }
    if (!time || time == name || !parse_count(time + 1, UINT32_MAX, &cycles) ||
        (stack && !parse_count(stack + 1, INT32_MAX, &bytes))) {
        return "NAME=CYCLES or NAME=CYCLES,STACK_BYTES, such as sinf=400,32";
    }
    *time = '\0';
    PUSH(value.arena, options->assumptions,
         (Assumption){name, (uint32_t)cycles, stack != NULL, (uint32_t)bytes});
    return NULL;
}

static const char *add_include(Options *options, OptionValue value) {
    PUSH(value.arena, options->frontend.include_directories, value.text);
    return NULL;
}

static const char *add_link(Options *options, OptionValue value) {
    const char *name = path_name(value.text);
    PUSH(value.arena, options->links, value.text);
    bool is_known = text_ends_with(name, ".c") || text_ends_with(name, ".o") ||
                    text_ends_with(name, ".so") || strstr(name, ".so.");
    return is_known ? NULL : "a .c, .o or .so file";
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
    {"--wait-states", "N", FOR_TIMING, "of the flash (default: 0)", set_wait_states, NULL},
    {"--assume", "NAME=CYCLES", FOR_TIMING, "the most that a call of an external takes", add_assumption, NULL},

    {"--json", NULL, FOR_BENCH | FOR_TIMING, "print the result as JSON", set_json, NULL},
    {"--compare", "OLD.json", FOR_BENCH, "fail on a regression against a stored result", set_baseline, NULL},
    {"--threshold", "PERCENT", FOR_BENCH, "how much worse is one (default: 5, or 25 on this machine)", set_threshold, NULL},
    {"--emit-firmware", "DIR", FOR_BENCH, "write a project that measures cycles on a real board", set_firmware, NULL},

    {"-o", "FILE", FOR_BUILD, "where to write (default: the source's stem and .o)", set_output, NULL},
    {"--depfile", "FILE", FOR_BUILD, "list the sources that were read, for make or Ninja", set_depfile, NULL},
    {"--emit", "FORM", FOR_BUILD, "an object (default), or text", set_emit, emitted_forms},
    {"--target", "TARGET", FOR_RUN | FOR_BUILD | FOR_BENCH | FOR_REPL, "the processor (default: native)", set_target, targets},
    {"--target", "TARGET", FOR_TIMING, "the microcontroller, which must be given", NULL, timed_targets},
    {"--triple", "TRIPLE", FOR_BUILD, "a target by LLVM's name for it", set_triple, NULL},
    {"--cpu", "CPU", FOR_BUILD, "its processor", set_cpu, NULL},
    {"--features", "LIST", FOR_COMPILING | FOR_REPL, "add to the target's features or take from them, as in +strict-align,-fp64", set_features, NULL},
    {"-O", "LEVEL", FOR_COMPILING | FOR_REPL, "optimise: not at all, for speed (default), for size", set_level, levels},
    {"-g", NULL, FOR_BUILD, "add debug information, for gdb", set_debug_info, NULL},
    {"--stack-note", NULL, FOR_BUILD, "mark the stack as not executable, to link with clang's objects", set_stack_note, NULL},
    {"--assume-assertions", NULL, FOR_COMPILING | FOR_AUTOMATON, "take it that no assertion ever fails", set_assume, NULL},
    {"--dump-after", "PASS", FOR_COMPILING, "print the IR after a pass", set_dump_after, passes},
    {"--time-passes", NULL, FOR_COMPILING, "print the time that each pass takes", set_time_passes, NULL},

    {"--node", "NAME", FOR_ALL, "the main node", set_node, NULL},
    {"--dialect", "DIALECT", FOR_ALL, "whose Lustre to follow (default: heptagon in a .ept file, else verimag)", set_dialect, dialects},
    {"--int", "BITS", FOR_ALL, "the width of int (default: 32)", set_int, int_widths},
    {"--real", "BITS", FOR_ALL, "the width of real (default: 64)", set_real, real_widths},
    {"--strict", NULL, FOR_ALL, "refuse a doubtful program, such as one that may read a nil", set_strict, NULL},
    {"--unbounded", NULL, FOR_ALL, "allow recursion without a bound, to run here", set_unbounded, NULL},
    {"-I", "DIR", FOR_ALL, "look for included files there too", add_include, NULL},
    {"--link", "FILE", FOR_ALL, "a .c, .o or .so file that defines externals", add_link, NULL},
    {"--help", NULL, FOR_ALL, "print this help", set_help, NULL},
};
// clang-format on

const Option *option_at(size_t index) {
    return index < COUNT_OF(table) ? &table[index] : NULL;
}

Options default_options(void) {
    return (Options){
        .frontend = {.dialect = DIALECT_BY_FILE, .int_bits = 32, .real_bits = 64},
        .engine = ENGINE_JIT,
        .seed = 1,
        .effort = 1,
        .level = OPTIMISE_SPEED,
        .emit = EMIT_OBJECT,
    };
}

const Target *chosen_target(const Options *options) {
    return options->target ? options->target : target_native();
}

// One table of the options that say how a program is compiled. The command line and sheen.h both
// set them by name, so they mean the same in both, and draw the same complaints.
#include "driver/driver.h"

#include "ir/passes/pipeline.h"
#include "llvm_backend/target/custom.h"
#include "support/files.h"
#include "support/quantity.h"

#include <string.h>

Driver driver_create(Arena *arena) {
    return (Driver){
        .arena = arena,
        .options.frontend = {.dialect = DIALECT_BY_FILE, .int_bits = 32, .real_bits = 64},
        .options.level = OPTIMISE_SPEED,
        .diagnostics = {.arena = arena},
    };
}

Driver driver_derive(Arena *arena, const Driver *parent) {
    Driver driver = {arena, parent->options, .log = parent->log};
    driver.diagnostics = (Diagnostics){.arena = arena, .strict = parent->diagnostics.strict};
    // Adding to these must not write into the parent's.
    MOVE_TO(arena, driver.options.links);
    MOVE_TO(arena, driver.options.assumptions);
    return driver;
}

// Choices. Each list is in the order of the enumeration that it sets, if there is one.

static Strings dialects(Arena *arena) {
    return CHOICES(arena, "verimag", "kind", "velus", "heptagon");
}

static Strings int_widths(Arena *arena) {
    return CHOICES(arena, "16", "32", "64");
}

static Strings real_widths(Arena *arena) {
    return CHOICES(arena, "32", "64");
}

static Strings levels(Arena *arena) {
    return CHOICES(arena, "0", "2", "s");
}

static Strings emitted_forms(Arena *arena) {
    return CHOICES(arena, "obj", "asm", "llvm", "ir", "dot");
}

Strings driver_target_names(Arena *arena, bool (*is_wanted)(const BackendTarget *)) {
    Strings words = {0};
    for (size_t i = 0; i < backend_target_count(); i++) {
        if (!is_wanted || is_wanted(backend_target_at(i))) {
            PUSH(arena, words, backend_target_at(i)->name);
        }
    }
    return words;
}

static Strings targets(Arena *arena) {
    return driver_target_names(arena, NULL);
}

// Setters. Each returns NULL, or what the value should have been.

typedef struct {
    const char *text;
    size_t choice; // its index, if the option has choices
} Value;

#define SETTER(name, member, ...)                                                                  \
    static const char *name(Driver *driver, Value value) {                                         \
        (void)value;                                                                               \
        driver->member = __VA_ARGS__;                                                              \
        return NULL;                                                                               \
    }

SETTER(set_node, options.frontend.main_node, value.text)
SETTER(set_dialect, options.frontend.dialect, (FrontendDialect)value.choice)
SETTER(set_int, options.frontend.int_bits, (unsigned)strtoul(value.text, NULL, 10))
SETTER(set_real, options.frontend.real_bits, (unsigned)strtoul(value.text, NULL, 10))
SETTER(set_strict, diagnostics.strict, true)
SETTER(set_unbounded, options.frontend.is_unbounded, true)
SETTER(set_target, options.target, backend_target_at(value.choice))
SETTER(set_triple, options.triple, value.text)
SETTER(set_cpu, options.cpu, value.text)
SETTER(set_features, options.features, value.text)
SETTER(set_level, options.level, (IrOptLevel)value.choice)
SETTER(set_emit, options.emit, (DriverEmit)value.choice)
SETTER(set_debug_info, options.has_debug_info, true)
SETTER(set_stack_note, options.has_stack_note, true)
SETTER(set_assume_assertions, options.assumes_assertions, true)
SETTER(set_dump_after, options.dump_after, value.text)
SETTER(set_time_passes, options.time_passes, true)

static const char *set_wait_states(Driver *driver, Value value) {
    uint64_t count = 0;
    bool is_valid = quantity_parse_count(value.text, UINT8_MAX, &count);
    driver->options.wait_states = (uint32_t)count;
    return is_valid ? NULL : "a whole number from 0 to 255";
}

static const char *add_assumption(Driver *driver, Value value) {
    char *name = text_duplicate(driver->arena, value.text);
    char *time = strchr(name, '=');
    char *stack = time ? strchr(time, ',') : NULL;
    uint64_t cycles = 0;
    uint64_t bytes = 0;
    if (stack) {
        *stack = '\0';
    }
    if (!time || time == name || !quantity_parse_count(time + 1, UINT32_MAX, &cycles) ||
        (stack && !quantity_parse_count(stack + 1, INT32_MAX, &bytes))) {
        return "NAME=CYCLES or NAME=CYCLES,STACK_BYTES, such as sinf=400,32";
    }
    *time = '\0';
    PUSH(driver->arena, driver->options.assumptions,
         (BackendAssumption){name, (uint32_t)cycles, stack != NULL, (uint32_t)bytes});
    return NULL;
}

static const char *add_include(Driver *driver, Value value) {
    PUSH(driver->arena, driver->options.frontend.include_directories, value.text);
    return NULL;
}

static const char *add_link(Driver *driver, Value value) {
    const char *name = path_name(value.text);
    PUSH(driver->arena, driver->options.links, value.text);
    bool is_known = text_ends_with(name, ".c") || text_ends_with(name, ".o") ||
                    text_ends_with(name, ".so") || strstr(name, ".so.");
    return is_known ? NULL : "a .c, .o or .so file";
}

typedef struct {
    const char *name;
    const char *(*set)(Driver *driver, Value value);
    Strings (*choices)(Arena *arena); // NULL if the value is free
    bool is_flag;
    bool is_of_language; // it changes what a source means, so it must precede the check
    bool needs_log;      // it prints, so libsheen does not offer it
} Row;

static const Row table[] = {
    {"--node", set_node, .is_of_language = true},
    {"--dialect", set_dialect, dialects, .is_of_language = true},
    {"--int", set_int, int_widths, .is_of_language = true},
    {"--real", set_real, real_widths, .is_of_language = true},
    {"--strict", set_strict, .is_flag = true, .is_of_language = true},
    {"--unbounded", set_unbounded, .is_flag = true, .is_of_language = true},
    {"-I", add_include, .is_of_language = true},
    {"--link", .set = add_link},
    {"--target", set_target, .choices = targets},
    {"--triple", .set = set_triple},
    {"--cpu", .set = set_cpu},
    {"--features", .set = set_features},
    {"-O", set_level, .choices = levels},
    {"--emit", set_emit, .choices = emitted_forms},
    {"-g", set_debug_info, .is_flag = true},
    {"--stack-note", set_stack_note, .is_flag = true},
    {"--assume-assertions", set_assume_assertions, .is_flag = true},
    {"--dump-after", set_dump_after, ir_pass_names, .needs_log = true},
    {"--time-passes", set_time_passes, .is_flag = true, .needs_log = true},
    {"--wait-states", .set = set_wait_states},
    {"--assume", .set = add_assumption},
};

static const Row *find_row(const char *name) {
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        if (text_equal(table[i].name, name)) {
            return &table[i];
        }
    }
    return NULL;
}

Strings driver_option_choices(Arena *arena, const char *name) {
    const Row *row = find_row(name);
    return row && row->choices ? row->choices(arena) : (Strings){0};
}

const char *driver_set_option(Driver *driver, const char *name, const char *value) {
    Arena *arena = driver->arena;
    const Row *row = find_row(name);
    if (!row || (row->needs_log && !driver->log)) {
        return text_format(arena, "there is no option `%s`", name);
    }
    if (row->is_flag ? value != NULL : !value || !*value) {
        return text_format(arena, "`%s` %s", name,
                           row->is_flag ? "takes no value" : "needs a value");
    }
    if (row->is_of_language && driver->is_language_fixed) {
        return text_format(arena, "`%s` must be given when the program is checked", name);
    }
    Value given = {.text = value ? text_duplicate(arena, value) : NULL};
    const char *complaint =
        row->choices ? choices_find(arena, name, row->choices(arena), value, &given.choice) : NULL;
    const char *wanted = complaint ? NULL : row->set(driver, given);
    return wanted ? text_format(arena, "`%s` takes %s, not `%s`", name, wanted, value) : complaint;
}

// Targets

const BackendTarget *driver_target(const Driver *driver) {
    return driver->options.target ? driver->options.target : backend_target_native();
}

bool driver_is_cross(const Driver *driver) {
    return driver_target(driver)->triple != NULL;
}

const char *driver_resolve_target(Driver *driver, bool only_builds) {
    DriverOptions *options = &driver->options;
    const char *error = NULL;
    if (options->triple || options->cpu) {
        if (options->target) {
            return "`--target` cannot go with `--triple` or `--cpu`, which describe a target of "
                   "their own";
        }
        options->target = backend_target_custom(driver->arena, options->triple, options->cpu,
                                                options->features, &error);
    } else if (options->features) {
        options->target =
            backend_target_refine(driver->arena, driver_target(driver), options->features, &error);
    }
    if (options->target && options->target->exceeds_core && !only_builds) {
        return text_format(driver->arena,
                           "`%s` needs hardware that %s lacks, so sheen can only build for it",
                           options->features, options->target->name);
    }
    return error;
}

const char *driver_check_timed_target(const Driver *driver, bool needs_cycles) {
    Arena *arena = driver->arena;
    const BackendTarget *target = driver_target(driver);
    if (!backend_can_bound(target)) {
        return text_format(arena, "a bound needs `--target` with a microcontroller: %s",
                           choices_text(arena, driver_target_names(arena, backend_can_bound)));
    }
    if ((needs_cycles || driver->options.wait_states > 0) && !backend_counts_cycles(target)) {
        return text_format(arena,
                           "only instructions are counted on %s; a deadline, a clock or wait "
                           "states need the cycles of %s",
                           target->name,
                           choices_text(arena, driver_target_names(arena, backend_counts_cycles)));
    }
    return NULL;
}

// `sheen build`. Everything is compiled in memory before any file is touched, and the files are
// then replaced together, so a build that fails leaves the earlier one as it was.
#include "cli/commands/dependencies.h"
#include "cli/common/output.h"
#include "support/files.h"

#include <string.h>
#include <sys/stat.h>

typedef struct {
    const char *output; // NULL for standard output
    const char *header; // NULL if there is none to write
} Destinations;

static Status choose_destinations(const Invocation *invocation, Destinations *destinations) {
    Arena *arena = invocation->arena;
    const DriverOptions *options = &invocation->driver.options;
    const char *output = invocation->options.output;
    if (!output && options->emit == DRIVER_EMIT_OBJECT) {
        output =
            text_format(arena, "%s.o", path_without_extension(arena, path_name(options->file)));
    }
    if (!output || text_equal(output, "-")) {
        return options->emit == DRIVER_EMIT_OBJECT
                   ? usage_error(invocation, "an object needs a file, to have its header beside it")
                   : STATUS_DONE;
    }
    destinations->output = output;
    if (options->emit == DRIVER_EMIT_OBJECT && !file_is_stream(output)) {
        destinations->header = text_format(arena, "%s.h", path_without_extension(arena, output));
        if (text_equal(destinations->header, output)) {
            return usage_error(invocation, "`-o` names the object, and `%s` is its header", output);
        }
        if (check_output_path(invocation, destinations->header) != STATUS_DONE) {
            return STATUS_USAGE;
        }
    }
    return check_output_path(invocation, output);
}

static const char *folder_of(Arena *arena, const char *path) {
    return text_format(arena, "%.*s.", (int)(path_name(path) - path), path);
}

// Neither need exist yet.
static bool are_one_file(Arena *arena, const char *path, const char *other) {
    if (!other || !text_equal(path_name(path), path_name(other))) {
        return other && files_are_same(path, other);
    }
    struct stat left;
    struct stat right;
    return stat(folder_of(arena, path), &left) == 0 && stat(folder_of(arena, other), &right) == 0 &&
           left.st_dev == right.st_dev && left.st_ino == right.st_ino;
}

static Status check_depfile(const Invocation *invocation, Destinations destinations) {
    const char *depfile = invocation->options.depfile;
    if (!depfile) {
        return STATUS_DONE;
    }
    if (!destinations.output) {
        return usage_error(invocation,
                           "`--depfile` says what a file depends on, so name one with `-o`");
    }
    if (are_one_file(invocation->arena, depfile, destinations.output) ||
        are_one_file(invocation->arena, depfile, destinations.header)) {
        return usage_error(invocation, "`--depfile` needs a file of its own, and `%s` is an output",
                           depfile);
    }
    return check_output_path(invocation, depfile);
}

static Status write_results(Invocation *invocation, DriverOutput compiled,
                            Destinations destinations) {
    if (!destinations.output) {
        fwrite(compiled.bytes, 1, compiled.size, stdout);
        return STATUS_DONE;
    }
    Arena *arena = invocation->arena;
    VECTOR(FileContents) files = {0};
    Strings outputs = {0};
    PUSH(arena, files, (FileContents){destinations.output, compiled.bytes, compiled.size});
    PUSH(arena, outputs, destinations.output);
    if (destinations.header) {
        const char *header = compiled.header;
        PUSH(arena, files, (FileContents){destinations.header, header, strlen(header)});
        PUSH(arena, outputs, destinations.header);
    }
    if (invocation->options.depfile) {
        const char *rules = dependency_rules(invocation, outputs);
        if (!rules) {
            return STATUS_REFUSED;
        }
        PUSH(arena, files, (FileContents){invocation->options.depfile, rules, strlen(rules)});
    }
    const char *failed = files_replace(arena, files.items, files.count);
    return failed ? write_failure(invocation, failed) : STATUS_DONE;
}

static bool compile(Driver *driver, DriverOutput *output) {
    if (!driver_check_file(driver)) {
        return false;
    }
    if (driver->options.emit == DRIVER_EMIT_DOT) {
        return driver_draw(driver, output);
    }
    IrProgram *program = driver_lower(driver);
    return program && driver_build(driver, program, output);
}

static Status build(Invocation *invocation) {
    Destinations destinations = {0};
    if (choose_destinations(invocation, &destinations) != STATUS_DONE ||
        check_depfile(invocation, destinations) != STATUS_DONE) {
        return STATUS_USAGE;
    }
    DriverOutput output;
    return compile(&invocation->driver, &output) ? write_results(invocation, output, destinations)
                                                 : STATUS_REFUSED;
}

const Command build_command = {
    .name = "build",
    .bit = FOR_BUILD,
    .summary = "compile a node to an object file and its C header",
    .description = "Compiles the main node to an object file, and writes its C header beside it.\n"
                   "The text forms of --emit go to standard output, unless -o names a file.",
    .example = "sheen build thermostat.lus --target cortex-m4f --real 32 -o thermostat.o",
    .run = build,
};

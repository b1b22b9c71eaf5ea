// `sheen build`. Everything is compiled in memory before any file is touched, and the files are
// then replaced together, so a build that fails leaves the earlier one as it was.
#include "cli/common/output.h"
#include "support/files.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// Destinations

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

// Unlike files_are_same, it also works for files that do not exist yet.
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

// The depfile
//
// make and Ninja agree on how to escape a space, `#`, `$` and `:`. For other punctuation one of
// them has no escape, so such a source is listed through a symbolic link with a plain name, which
// both follow. An output must keep the name that the build file gives it.

#define BREAKS_BOTH ";|\r\n"
#define MISLEADS_ONE "\t\"%&'*<=>?[]^`"

typedef struct {
    Invocation *invocation;
    const char *folder; // the working folder, with a final slash, or "" if it is unknown
} Depfile;

// Backslashes are plain text, except just before a character that is escaped with one.
static void append_path(TextBuilder *text, const char *path) {
    for (const char *next = path; *next; next++) {
        char after_backslashes = next[strspn(next, "\\")];
        if (*next == '$') {
            text_append(text, "$");
        } else if (after_backslashes && strchr(" \t#:", after_backslashes)) {
            text_append(text, "\\");
        }
        text_append_bytes(text, next, 1);
    }
}

// make also reads `~/x` as a home folder, and `x(y)` as a member of an archive.
static bool is_plain(const char *path) {
    return !strpbrk(path, BREAKS_BOTH MISLEADS_ONE) && path[0] != '~' &&
           !text_ends_with(path, ")") && !text_ends_with(path, "\\");
}

static const char *relative_path(Depfile depfile, const char *path) {
    return text_starts_with(path, depfile.folder) ? path + strlen(depfile.folder) : path;
}

// Returns the source itself if no plain link can be made.
static const char *link_to(Depfile depfile, const char *source, size_t number) {
    Arena *arena = depfile.invocation->arena;
    const char *path = depfile.invocation->options.depfile;
    const char *link = text_format(arena, "%s.%zu.link", relative_path(depfile, path), number);
    if (!is_plain(link) || file_is_stream(path) || !*depfile.folder) {
        return source;
    }
    struct stat earlier;
    if (lstat(link, &earlier) == 0 && S_ISLNK(earlier.st_mode)) {
        unlink(link);
    }
    const char *absolute =
        text_format(arena, "%s%s", source[0] == '/' ? "" : depfile.folder, source);
    return symlink(absolute, link) == 0 ? link : source;
}

// Refuses a path that neither tool can read, and warns of one that either may misread. Only the
// part below the working folder matters, since CMake strips the rest before Ninja reads it.
static bool check_path(Depfile depfile, const char *path) {
    Invocation *invocation = depfile.invocation;
    if (strpbrk(path, BREAKS_BOTH)) {
        print_failure(invocation,
                      "`--depfile` cannot list `%s`: neither make nor Ninja reads a path "
                      "with `;`, `|` or a line break",
                      path);
        return false;
    }
    if (!is_plain(relative_path(depfile, path))) {
        report_warning(&invocation->driver.diagnostics, DIAGNOSTIC_LIMIT, NO_SPAN,
                       "make or Ninja may misread the punctuation of `%s` in the depfile, and then "
                       "rebuild always or never",
                       path);
    }
    return true;
}

static Depfile depfile_begin(Invocation *invocation) {
    char folder[PATH_MAX];
    if (!getcwd(folder, sizeof folder)) {
        return (Depfile){invocation, ""};
    }
    const char *slash = text_ends_with(folder, "/") ? "" : "/";
    return (Depfile){invocation, text_format(invocation->arena, "%s%s", folder, slash)};
}

// The rules make the outputs depend on the files that were read. Returns NULL after reporting a
// path that they cannot hold.
static const char *dependency_rules(Invocation *invocation, Strings outputs) {
    Depfile depfile = depfile_begin(invocation);
    TextBuilder text = {.arena = invocation->arena};
    FOR_EACH (output, outputs) {
        if (!check_path(depfile, output)) {
            return NULL;
        }
        append_path(&text, output);
        text_append(&text, "%s", output_index + 1 < outputs.count ? " " : ":");
    }
    // With an empty rule for each included file, make carries on when one has been deleted.
    TextBuilder empty_rules = {.arena = invocation->arena};
    Strings sources = driver_files(&invocation->driver);
    FOR_EACH (source, sources) {
        const char *path = is_plain(source) ? source : link_to(depfile, source, source_index);
        if (!check_path(depfile, path)) {
            return NULL;
        }
        text_append(&text, " \\\n  ");
        append_path(&text, path);
        if (source_index > 0 || path != source) {
            append_path(&empty_rules, path);
            text_append(&empty_rules, ":\n");
        }
    }
    text_append(&text, "\n%s", text_finish(&empty_rules));
    return text_finish(&text);
}

// The command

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

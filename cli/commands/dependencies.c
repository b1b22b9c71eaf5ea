// make and Ninja agree on how to escape a space, `#`, `$` and `:`. For other punctuation one of
// them has no escape, so such a source is listed through a symbolic link with a plain name, which
// both follow. An output must keep the name that the build file gives it.
#include "cli/commands/dependencies.h"

#include "support/files.h"
#include "support/text.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define BREAKS_BOTH ";|\r\n"
#define MISLEADS_ONE "\t\"%&'*<=>?[]^`"

typedef struct {
    Invocation *invocation;
    const char *folder; // the working one, with a final slash, or "" if it is unknown
} Place;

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

static const char *relative_path(Place place, const char *path) {
    return text_starts_with(path, place.folder) ? path + strlen(place.folder) : path;
}

// Returns the source itself if no plain link can be made.
static const char *link_to(Place place, const char *source, size_t number) {
    Arena *arena = place.invocation->arena;
    const char *depfile = place.invocation->options.depfile;
    const char *link = text_format(arena, "%s.%zu.link", relative_path(place, depfile), number);
    if (!is_plain(link) || file_is_stream(depfile) || !*place.folder) {
        return source;
    }
    struct stat earlier;
    if (lstat(link, &earlier) == 0 && S_ISLNK(earlier.st_mode)) {
        unlink(link);
    }
    const char *absolute = text_format(arena, "%s%s", source[0] == '/' ? "" : place.folder, source);
    return symlink(absolute, link) == 0 ? link : source;
}

// CMake shortens a path in the build folder before Ninja reads it, so that part draws no warning.
static bool check_path(Place place, const char *path) {
    Invocation *invocation = place.invocation;
    if (strpbrk(path, BREAKS_BOTH)) {
        failure(invocation,
                "`--depfile` cannot list `%s`: neither make nor Ninja reads a path "
                "with `;`, `|` or a line break",
                path);
        return false;
    }
    if (!is_plain(relative_path(place, path))) {
        report_warning(&invocation->driver.diagnostics, DIAGNOSTIC_LIMIT, NO_SPAN,
                       "make or Ninja may misread the punctuation of `%s` in the depfile, and then "
                       "rebuild always or never",
                       path);
    }
    return true;
}

static Place find_place(Invocation *invocation) {
    char folder[PATH_MAX];
    if (!getcwd(folder, sizeof folder)) {
        return (Place){invocation, ""};
    }
    const char *slash = text_ends_with(folder, "/") ? "" : "/";
    return (Place){invocation, text_format(invocation->arena, "%s%s", folder, slash)};
}

const char *dependency_rules(Invocation *invocation, Strings outputs) {
    Place place = find_place(invocation);
    TextBuilder text = {.arena = invocation->arena};
    FOR_EACH (output, outputs) {
        if (!check_path(place, output)) {
            return NULL;
        }
        append_path(&text, output);
        text_append(&text, "%s", output_index + 1 < outputs.count ? " " : ":");
    }
    // With an empty rule for each included file, make carries on when one has been deleted.
    TextBuilder empty_rules = {.arena = invocation->arena};
    Strings sources = driver_files(&invocation->driver);
    FOR_EACH (source, sources) {
        const char *path = is_plain(source) ? source : link_to(place, source, source_index);
        if (!check_path(place, path)) {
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

// Chooses the destination and the format from the options, and asks a terminal what it can show.
#include "cli/common/output.h"

#include "support/files.h"

#include <fcntl.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

bool names_a_file(const char *path) {
    return path && !text_equal(path, "-") && !text_equal(path, "/dev/stdout");
}

const SimFormat *choose_format(const Options *options, FILE *stream) {
    if (options->format) {
        return options->format;
    }
    const char *dot = options->output ? strrchr(path_name(options->output), '.') : NULL;
    const SimFormat *by_extension = dot ? sim_format_find(dot + 1) : NULL;
    return by_extension ? by_extension : sim_format_find(isatty(fileno(stream)) ? "table" : "csv");
}

Status check_output_path(const Invocation *invocation, const char *path) {
    const DriverOptions *options = &invocation->driver.options;
    // Going by the extension protects included files too.
    if (files_are_same(path, options->file) || text_ends_with(path, ".lus") ||
        text_ends_with(path, ".ls") || text_ends_with(path, ".ept")) {
        return usage_error(invocation, "the output `%s` would take the place of a source", path);
    }
    FOR_EACH (link, options->links) {
        if (files_are_same(path, link)) {
            return usage_error(invocation, "the output `%s` would replace a file of --link", path);
        }
    }
    const char *input = invocation->options.input;
    if (files_are_same(path, input ? input : "/dev/stdin")) {
        return usage_error(invocation, "the output `%s` would replace the input trace", path);
    }
    return STATUS_DONE;
}

FILE *divert_standard_output(void) {
    int descriptor = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    if (descriptor < 0 || dup2(STDERR_FILENO, STDOUT_FILENO) < 0) {
        return NULL;
    }
    setvbuf(stdout, NULL, _IOLBF, BUFSIZ);
    return fdopen(descriptor, "w");
}

// Terminals

enum {
    DEFAULT_WIDTH = 100
};

size_t terminal_width(FILE *stream) {
    struct winsize size = {0};
    bool is_known = ioctl(fileno(stream), TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    return is_known ? size.ws_col : DEFAULT_WIDTH;
}

bool takes_colour(FILE *stream) {
    const char *no_colour = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return isatty(fileno(stream)) && !(no_colour && *no_colour) &&
           !(terminal && text_equal(terminal, "dumb"));
}

// Goes by the locale's name, which describes the terminal even if the locale is not installed here.
static bool locale_is_utf8(void) {
    static const char *const variables[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const char *locale = getenv(variables[i]);
        if (locale && *locale) {
            return strcasestr(locale, "utf-8") || strcasestr(locale, "utf8");
        }
    }
    return false;
}

SimTraceOutput trace_output_to(FILE *stream, const char *title) {
    bool is_terminal = isatty(fileno(stream));
    return (SimTraceOutput){
        .stream = stream,
        .width = terminal_width(stream),
        .title = title,
        .is_file = !is_terminal,
        .has_unicode = is_terminal && locale_is_utf8(),
        .has_colour = takes_colour(stream),
    };
}

#include "cli/common/destination.h"

#include "cli/common/messages.h"
#include "support/files.h"
#include "support/text.h"

#include <string.h>
#include <unistd.h>

bool names_a_file(const char *path) {
    return path && !text_equal(path, "-") && !text_equal(path, "/dev/stdout");
}

const TraceFormat *choose_format(const Options *options, FILE *stream) {
    if (options->format) {
        return options->format;
    }
    const char *dot = options->output ? strrchr(path_name(options->output), '.') : NULL;
    const TraceFormat *by_extension = dot ? trace_format_find(dot + 1) : NULL;
    return by_extension ? by_extension
                        : trace_format_find(isatty(fileno(stream)) ? "table" : "csv");
}

Status check_output_path(const Invocation *invocation, const char *path) {
    const Options *options = &invocation->options;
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
    if (files_are_same(path, options->input ? options->input : "/dev/stdin")) {
        return usage_error(invocation, "the output `%s` would replace the input trace", path);
    }
    return STATUS_DONE;
}

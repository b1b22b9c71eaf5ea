// The results of --json, built with Jansson. docs/guide/bench.md lists the members that all share.
#pragma once

#include "cli/common/command.h"

#include <jansson.h>

// The version rises only when a member is removed or changes its meaning. sheen must still read the
// earlier versions.
enum {
    JSON_FORMAT_VERSION = 1
};

// A new result, with the command, the node, the target and the options that shape the code. The
// caller adds its figures.
json_t *result_create(const Invocation *invocation, const char *node, const BackendTarget *target);
// Writes the result and a newline, and releases it.
void result_print(json_t *result, FILE *stream);

// Like json_string, but it accepts text that is not valid UTF-8.
json_t *result_text(Arena *arena, const char *text);
void result_set_count(json_t *object, const char *name, uint64_t count);

// Results for other programs to read, built with Jansson. docs/guide/bench.md has the envelope.
#pragma once

#include "cli/common/command.h"

#include <jansson.h>

// It rises only when a member is removed or changes its meaning, and sheen then goes on reading
// the earlier versions.
enum {
    JSON_FORMAT_VERSION = 1
};

// An object that says which command wrote it, and of what: the node, the target and the options
// that shape the code. The caller adds its figures.
json_t *result_create(const Invocation *invocation, const char *node, const BackendTarget *target);
// Writes the result and a newline, and releases it.
void result_print(json_t *result, FILE *stream);

// A string of the user's text, which unlike json_string's need not be valid UTF-8.
json_t *result_text(Arena *arena, const char *text);

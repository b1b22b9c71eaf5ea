// Every result starts with the same members, so that a reader can tell what it has been given.
#include "cli/common/json.h"

#include "support/unicode.h"

#include <string.h>

enum {
    SIGNIFICANT_DIGITS = 10
};

json_t *result_text(Arena *arena, const char *text) {
    TextBuilder valid = {.arena = arena};
    for (size_t left = strlen(text); left > 0;) {
        Character character = unicode_decode(text, left);
        char bytes[LONGEST_UTF8];
        text_append_bytes(&valid, bytes, unicode_encode(character.code, bytes));
        text += character.size;
        left -= character.size;
    }
    return json_string(text_finish(&valid));
}

void result_set_count(json_t *object, const char *name, uint64_t count) {
    json_object_set_new(object, name, json_integer((json_int_t)count));
}

static const char *level_name(IrOptLevel level) {
    switch (level) {
    case OPTIMISE_NONE:
        return "-O0";
    case OPTIMISE_SPEED:
        return "-O2";
    case OPTIMISE_SIZE:
        break;
    }
    return "-Os";
}

json_t *result_create(const Invocation *invocation, const char *node, const BackendTarget *target) {
    Arena *arena = invocation->arena;
    const DriverOptions *options = &invocation->driver.options;
    json_t *result = json_object();
    result_set_count(result, "format", JSON_FORMAT_VERSION);
    json_object_set_new(result, "command", json_string(invocation->command->name));
    json_object_set_new(result, "sheen", json_string(SHEEN_VERSION));
    json_object_set_new(result, "file", result_text(arena, options->file));
    json_object_set_new(result, "node", result_text(arena, node));
    json_object_set_new(result, "target", result_text(arena, target->name));
    if (target->refinement) {
        json_object_set_new(result, "features", result_text(arena, target->refinement));
    }
    json_object_set_new(result, "level", json_string(level_name(options->level)));
    result_set_count(result, "int_bits", options->frontend.int_bits);
    result_set_count(result, "real_bits", options->frontend.real_bits);
    json_object_set_new(result, "assumes_assertions", json_boolean(options->assumes_assertions));
    return result;
}

void result_print(json_t *result, FILE *stream) {
    json_dumpf(result, stream, JSON_INDENT(2) | JSON_REAL_PRECISION(SIGNIFICANT_DIGITS));
    fputc('\n', stream);
    json_decref(result);
}

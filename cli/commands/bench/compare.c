// Two results can be compared if they are of the same node, inputs and processor. The source, the
// options and the release of sheen may differ, since their effect is what a comparison measures.
#include "cli/commands/bench/bench.h"

#include <errno.h>
#include <string.h>

// In percent. Counts are exact, while times vary from one run to the next.
enum {
    THRESHOLD_ON_BOARD = 5,
    THRESHOLD_ON_HOST = 25,
};

typedef struct {
    const char *name;
    bool is_of_board;
    bool is_of_host;
    bool is_better_higher;
} Figure;

// The times of single steps on the host are too noisy to fail a build for.
static const Figure figures[] = {
    {"max_instructions", .is_of_board = true},
    {"mean_instructions", .is_of_board = true},
    {"reactions_per_second", .is_of_host = true, .is_better_higher = true},
    {"state_bytes", .is_of_board = true, .is_of_host = true},
    {"flash_bytes", .is_of_board = true},
    {"stack_bytes", .is_of_board = true},
};

Status read_baseline(const Invocation *invocation, json_t **baseline) {
    const char *path = invocation->options.baseline;
    const Source *source = source_read(invocation->arena, path);
    if (!source) {
        return print_failure(invocation, "cannot read `%s`: %s", path, strerror(errno));
    }
    if (source->length == 0) {
        return print_failure(invocation, "`%s` is empty; is this command's output going there too?",
                             path);
    }
    json_error_t error;
    *baseline = json_loadb(source->text, source->length, JSON_REJECT_DUPLICATES, &error);
    if (!*baseline) {
        return print_failure(invocation, "%s:%d:%d: this is not JSON: %s", path, error.line,
                             error.column, error.text);
    }
    json_int_t format = 0;
    const char *command = NULL;
    if (json_unpack(*baseline, "{sI ss}", "format", &format, "command", &command) != 0 ||
        format < 1 || !text_equal(command, invocation->command->name)) {
        return print_failure(invocation, "`%s` is not a result of `sheen bench --json`", path);
    }
    if (format > JSON_FORMAT_VERSION) {
        return print_failure(
            invocation,
            "`%s` is in format %lld, from a later sheen; this one reads up to format %d", path,
            (long long)format, JSON_FORMAT_VERSION);
    }
    return STATUS_DONE;
}

static const char *spelling(Arena *arena, const json_t *value) {
    if (!value) {
        return "nothing";
    }
    size_t length = json_dumpb(value, NULL, 0, JSON_ENCODE_ANY);
    char *text = arena_allocate(arena, length + 1, 1);
    json_dumpb(value, text, length, JSON_ENCODE_ANY);
    return text;
}

// Describes how a member changed. NULL if it is the same in both, or missing from both.
static const char *difference(Arena *arena, const json_t *old, const json_t *new,
                              const char *name) {
    const json_t *before = json_object_get(old, name);
    const json_t *now = json_object_get(new, name);
    if (before == now || json_equal(before, now)) {
        return NULL;
    }
    return text_format(arena, "`%s` was %s, and is now %s", name, spelling(arena, before),
                       spelling(arena, now));
}

static const char *first_difference(Arena *arena, const json_t *old, const json_t *new,
                                    const char *const *names) {
    const char *found = NULL;
    for (; *names && !found; names++) {
        found = difference(arena, old, new, *names);
    }
    return found;
}

static bool is_measured(const Figure *figure, const json_t *result) {
    return json_is_true(json_object_get(result, "emulated")) ? figure->is_of_board
                                                             : figure->is_of_host;
}

// Why the two results cannot be compared, or NULL if they can.
static const char *why_incomparable(Arena *arena, const json_t *old, const json_t *new) {
    const json_t *old_inputs = json_object_get(old, "inputs");
    const json_t *new_inputs = json_object_get(new, "inputs");
    const char *found =
        first_difference(arena, old, new, (const char *[]){"target", "processor", "node", NULL});
    found = found ? found
                  : first_difference(arena, old_inputs, new_inputs,
                                     (const char *[]){"kind", "seed", "ranges", NULL});
    found = found ? found : difference(arena, old, new, "steps");
    if (!found && !json_object_get(new_inputs, "seed") &&
        difference(arena, old_inputs, new_inputs, "digest")) {
        return "its trace had other values";
    }
    for (size_t i = 0; i < COUNT_OF(figures) && !found; i++) {
        const json_t *value = json_object_get(old, figures[i].name);
        if (is_measured(&figures[i], new) &&
            !(json_is_number(value) && json_number_value(value) >= 0)) {
            found = text_format(arena, "it has no figure for `%s`", figures[i].name);
        }
    }
    return found;
}

static void print_remarks(Arena *arena, const json_t *old, const json_t *new, FILE *stream) {
    const char *const settings[] = {"sheen",    "features",  "level",
                                    "int_bits", "real_bits", "assumes_assertions"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        const char *change = difference(arena, old, new, settings[i]);
        if (change) {
            fprintf(stream, "note: %s\n", change);
        }
    }
    if (difference(arena, json_object_get(old, "inputs"), json_object_get(new, "inputs"),
                   "digest")) {
        fputs(
            "note: the seed now gives other inputs, since they follow the program's constants and\n"
            "      assertions; a trace given with --input would hold them still\n",
            stream);
    }
}

// Returns whether it is a regression.
static bool compare_figure(const Figure *figure, const json_t *old, const json_t *new,
                           double threshold, FILE *stream) {
    double before = json_number_value(json_object_get(old, figure->name));
    double now = json_number_value(json_object_get(new, figure->name));
    double grown = figure->is_better_higher ? before : now;
    double base = figure->is_better_higher ? now : before;
    bool is_regression = (grown - base) * 100 > base * threshold;
    fprintf(stream, "  %-21s%12.10g -> %-12.10g", figure->name, before, now);
    if (before > 0 || now == 0) {
        fprintf(stream, "%+7.1f%%", now == before ? 0 : (now - before) * 100 / before);
    }
    fputs(is_regression ? "  regression\n" : "\n", stream);
    return is_regression;
}

Status compare_results(const Invocation *invocation, const json_t *baseline, const json_t *result,
                       FILE *stream) {
    Arena *arena = invocation->arena;
    const Options *options = &invocation->options;
    const char *reason = why_incomparable(arena, baseline, result);
    if (reason) {
        return print_failure(invocation, "this result cannot be compared with `%s`: %s",
                             options->baseline, reason);
    }
    bool is_emulated = json_is_true(json_object_get(result, "emulated"));
    double usual_threshold = is_emulated ? THRESHOLD_ON_BOARD : THRESHOLD_ON_HOST;
    double threshold = options->has_threshold ? options->threshold : usual_threshold;
    fputs("\nAgainst the stored result\n", stream);
    TextBuilder worse = {.arena = arena};
    for (size_t i = 0; i < COUNT_OF(figures); i++) {
        if (is_measured(&figures[i], result) &&
            compare_figure(&figures[i], baseline, result, threshold, stream)) {
            text_append(&worse, "%s%s", worse.length > 0 ? ", " : "", figures[i].name);
        }
    }
    print_remarks(arena, baseline, result, stream);
    if (worse.length == 0) {
        return STATUS_DONE;
    }
    fflush(stream);
    print_failure(invocation, "a regression of more than %g%% against `%s`, in %s", threshold,
                  options->baseline, text_finish(&worse));
    return STATUS_ASSERTION_FAILED;
}

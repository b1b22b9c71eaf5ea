// Prints the figures, then what they leave out, then where the worst path spends its time.
#include "cli/common/timing_report.h"

#include <inttypes.h>

enum {
    MOST_LINES = 10,
    MOST_CLOCKS = 20,
    PERCENT = 100,
    MICROSECONDS_PER_SECOND = 1000000,
};

bool timing_meets_deadline(const TimingReport *report) {
    return report->timing.is_complete && report->timing.cost.cycles <= report->deadline;
}

static int64_t margin(const TimingReport *report) {
    return (int64_t)report->deadline - (int64_t)report->timing.cost.cycles;
}

static const char *place_text(Arena *arena, Span span) {
    return span.source ? text_format(arena, "%s:%" PRIu32, span.source->path,
                                     span_line(span) + span.source->lines_before)
                       : "";
}

static void print_figures(const TimingReport *report, FILE *stream) {
    const BackendTiming *timing = &report->timing;
    fprintf(stream, "%s on %s: %s\n", report->node, report->target->name,
            timing->is_complete ? "no step takes more than"
                                : "partial, since it leaves out what is listed below");
    fprintf(stream, "  instructions  %" PRIu64 "\n", timing->cost.instructions);
    if (timing->has_cycles) {
        fprintf(stream, "  cycles        %" PRIu64 ", with %" PRIu32 " wait state%s\n",
                timing->cost.cycles, report->wait_states, text_plural(report->wait_states));
    }
    if (report->clock_hertz) {
        fprintf(stream, "  time          %.3f us\n",
                (double)timing->cost.cycles * MICROSECONDS_PER_SECOND /
                    (double)report->clock_hertz);
    }
    fprintf(stream, "  stack         %" PRIu64 " bytes%s\n", timing->stack_bytes,
            timing->is_stack_complete ? "" : ", and what the code below takes");
}

static void print_omissions(Arena *arena, const TimingReport *report, FILE *stream) {
    const BackendTiming *timing = &report->timing;
    if (timing->externals.count > 0) {
        fputs("\nCalls out of the object, at most:\n", stream);
    }
    FOR_EACH (external, timing->externals) {
        fprintf(stream, "  %6" PRIu64 "  %s, ", external.calls, external.name);
        if (external.assumption) {
            fprintf(stream, "assumed to take %" PRIu32 " cycles\n", external.assumption->cycles);
        } else if (report->takes_assumptions) {
            fprintf(stream, "not counted: give --assume %s=CYCLES\n", external.name);
        } else {
            fputs("not counted\n", stream);
        }
    }
    if (timing->gaps.count > 0) {
        fputs("\nNot followed to the end:\n", stream);
    }
    FOR_EACH (gap, timing->gaps) {
        fprintf(stream, "  %s%s%s\n", place_text(arena, gap.span), gap.span.source ? ": " : "",
                gap.message);
    }
}

static uint64_t weight(const BackendTiming *timing, BackendCost cost) {
    return timing->has_cycles ? cost.cycles : cost.instructions;
}

static void print_worst_path(Arena *arena, const BackendTiming *timing, FILE *stream) {
    const char *unit = timing->has_cycles ? "cycles" : "instructions";
    if (timing->clocks.count > 0) {
        fprintf(stream, "\nActive on the worst path, in %s:\n", unit);
    }
    FOR_EACH (clock, timing->clocks) {
        if (clock_index == MOST_CLOCKS) {
            fprintf(stream, "          and %zu more\n", timing->clocks.count - MOST_CLOCKS);
            break;
        }
        fprintf(stream, "  %6" PRIu64 "  %s  %s\n", weight(timing, clock.cost),
                place_text(arena, clock.span), clock.text);
    }
    fprintf(stream, "\nThe worst path by line, in %s:\n", unit);
    uint64_t rest = 0;
    FOR_EACH (line, timing->lines) {
        uint64_t own = weight(timing, line.cost);
        if (line_index >= MOST_LINES) {
            rest += own;
        } else if (line.line.source) {
            fprintf(stream, "  %6" PRIu64 "  %s  %s\n", own, place_text(arena, line.line),
                    span_excerpt(arena, line.line));
        } else {
            fprintf(stream, "  %6" PRIu64 "  code that belongs to no one line\n", own);
        }
    }
    if (rest > 0) {
        size_t count = timing->lines.count - MOST_LINES;
        fprintf(stream, "  %6" PRIu64 "  %zu other line%s\n", rest, count, text_plural(count));
    }
}

static void print_verdict(const TimingReport *report, FILE *stream) {
    fprintf(stream, "\nThe deadline of %" PRIu64 " cycles ", report->deadline);
    if (timing_meets_deadline(report)) {
        fprintf(stream, "is met, with %" PRId64 " to spare (%.1f%%).\n", margin(report),
                PERCENT * (double)margin(report) / (double)report->deadline);
    } else if (margin(report) < 0) {
        fprintf(stream, "may be missed by %" PRId64 "%s.\n", -margin(report),
                report->timing.is_complete ? "" : " or more");
    } else {
        fprintf(stream,
                "is not guaranteed: the bound is partial, and leaves %" PRId64 " for the rest.\n",
                margin(report));
    }
}

void timing_print(Arena *arena, const TimingReport *report, FILE *stream) {
    print_figures(report, stream);
    print_omissions(arena, report, stream);
    print_worst_path(arena, &report->timing, stream);
    if (report->has_deadline) {
        print_verdict(report, stream);
    }
}

static void set_count_or_null(json_t *object, const char *name, bool is_known, uint64_t count) {
    json_object_set_new(object, name, is_known ? json_integer((json_int_t)count) : json_null());
}

static json_t *add_array(json_t *object, const char *name) {
    json_t *array = json_array();
    json_object_set_new(object, name, array);
    return array;
}

static json_t *add_entry(json_t *array) {
    json_t *entry = json_object();
    json_array_append_new(array, entry);
    return entry;
}

static json_t *add_placed(Arena *arena, json_t *array, Span span) {
    json_t *entry = add_entry(array);
    json_object_set_new(entry, "file",
                        span.source ? result_text(arena, span.source->path) : json_null());
    set_count_or_null(entry, "line", span.source, span.source ? span_position(span).line : 0);
    return entry;
}

static void set_cost(const BackendTiming *timing, json_t *entry, BackendCost cost) {
    result_set_count(entry, "instructions", cost.instructions);
    set_count_or_null(entry, "cycles", timing->has_cycles, cost.cycles);
}

static void add_details(Arena *arena, const BackendTiming *timing, json_t *result) {
    json_t *externals = add_array(result, "externals");
    FOR_EACH (external, timing->externals) {
        json_t *entry = add_entry(externals);
        json_object_set_new(entry, "name", result_text(arena, external.name));
        result_set_count(entry, "calls", external.calls);
        set_count_or_null(entry, "assumed_cycles", external.assumption,
                          external.assumption ? external.assumption->cycles : 0);
    }
    json_t *gaps = add_array(result, "gaps");
    FOR_EACH (gap, timing->gaps) {
        json_object_set_new(add_placed(arena, gaps, gap.span), "message",
                            result_text(arena, gap.message));
    }
    json_t *clocks = add_array(result, "clocks");
    FOR_EACH (clock, timing->clocks) {
        json_t *entry = add_placed(arena, clocks, clock.span);
        json_object_set_new(entry, "clock", result_text(arena, clock.text));
        set_cost(timing, entry, clock.cost);
    }
    json_t *lines = add_array(result, "lines");
    FOR_EACH (line, timing->lines) {
        set_cost(timing, add_placed(arena, lines, line.line), line.cost);
    }
}

json_t *timing_as_json(const Invocation *invocation, const TimingReport *report) {
    const BackendTiming *timing = &report->timing;
    json_t *result = result_create(invocation, report->node, report->target);
    json_object_set_new(result, "complete", json_boolean(timing->is_complete));
    result_set_count(result, "max_instructions", timing->cost.instructions);
    set_count_or_null(result, "max_cycles", timing->has_cycles, timing->cost.cycles);
    set_count_or_null(result, "wait_states", timing->has_cycles, report->wait_states);
    result_set_count(result, "stack_bytes", timing->stack_bytes);
    json_object_set_new(result, "stack_complete", json_boolean(timing->is_stack_complete));
    if (report->has_deadline) {
        result_set_count(result, "deadline_cycles", report->deadline);
        json_object_set_new(result, "margin_cycles", json_integer(margin(report)));
        json_object_set_new(result, "deadline_met", json_boolean(timing_meets_deadline(report)));
    }
    add_details(invocation->arena, timing, result);
    return result;
}

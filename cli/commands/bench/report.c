// Prints the statistics, a histogram, the worst step with its inputs, and the sizes; or the same as
// JSON.
#include "cli/commands/bench/bench.h"

#include "cli/common/output.h"
#include "simulation/trace/row/cell.h"
#include "support/unicode.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    LABEL_WIDTH = 14,
    LONGEST_BAR = 40,
    MOST_INPUTS_SHOWN = 24,
};

static bool is_on_host(const BenchReport *report) {
    return !report->target->triple;
}

// Text

static const char *visible(Arena *arena, const char *text) {
    return unicode_visible(arena, text, strlen(text));
}

static void print_heading(const Invocation *invocation, const BenchReport *report, FILE *stream) {
    const Options *options = &invocation->options;
    size_t steps = report->recording->step_count;
    fprintf(stream, "%s on %s, %zu step%s", visible(invocation->arena, report->node),
            is_on_host(report) ? "this machine" : report->target->name, steps, text_plural(steps));
    if (options->input) {
        fprintf(stream, " of %s",
                names_a_file(options->input) ? visible(invocation->arena, options->input)
                                             : "standard input");
    } else if (report->recording->layout->has_inputs) {
        fprintf(stream, " of random inputs (seed %" PRIu64 ")", options->seed);
    }
    fputs(is_on_host(report)
              ? "\n\nNanoseconds per reaction\n"
              : "\n\nInstructions per reaction, counted under QEMU (these are not cycles)\n",
          stream);
}

// A bin that holds any step gets a mark, since the rare slow ones matter most.
static void print_histogram(Arena *arena, const BenchReport *report, FILE *stream) {
    const SimStatistics *summary = &report->summary;
    size_t fullest = 1;
    FOR_EACH (bin, summary->bins) {
        fullest = bin.count > fullest ? bin.count : fullest;
    }
    int decimals = summary->bin_width < 1;
    double reach = is_on_host(report) ? summary->bin_width : summary->bin_width - 1;
    int digits = snprintf(NULL, 0, "%.*f", decimals, LAST(summary->bins).from + reach);
    FOR_EACH (bin, summary->bins) {
        const char *to =
            reach > 0 ? text_format(arena, " - %*.*f", digits, decimals, bin.from + reach) : "";
        fprintf(stream, "  %*.*f%s |", digits, decimals, bin.from, to);
        for (size_t i = 0; i * fullest < bin.count * LONGEST_BAR; i++) {
            fputs("█", stream);
        }
        fprintf(stream, " %zu\n", bin.count);
    }
}

static void print_worst_step(Arena *arena, const BenchReport *report, FILE *stream) {
    size_t index = report->summary.worst_index;
    SimColumns columns = report->recording->layout->columns;
    SimRow row = sim_recorded_row(arena, report->recording, index);
    fprintf(stream, "%-*s%zu\n", LABEL_WIDTH, "worst step", index + 1);
    size_t width = terminal_width(stream);
    size_t used = 0;
    for (size_t i = 0; i < columns.count && i <= MOST_INPUTS_SHOWN; i++) {
        const SimColumn *column = &columns.items[i];
        const char *item =
            i < MOST_INPUTS_SHOWN
                ? text_format(arena, "%s=%s", visible(arena, column->name),
                              sim_cell_spelling(arena, column, row))
                : text_format(arena, "and %zu more, which --json lists", columns.count - i);
        if (i == 0 || used + 1 + strlen(item) > width) {
            fprintf(stream, "%s%-*s", i == 0 ? "" : "\n", LABEL_WIDTH - 1,
                    i == 0 ? "its inputs" : "");
            used = LABEL_WIDTH - 1;
        }
        fprintf(stream, " %s", item);
        used += 1 + strlen(item);
    }
    fputs(columns.count > 0 ? "\n" : "", stream);
}

static void print_size(const char *label, uint64_t size, const char *remark, FILE *stream) {
    fprintf(stream, "%-*s%" PRIu64 " byte%s%s\n", LABEL_WIDTH, label, size, text_plural(size),
            remark);
}

static void print_host_figures(const SimMeasurement *measurement, FILE *stream) {
    double rate = measurement->host.reactions_per_second;
    fprintf(stream, "%-*s%.*f%s reactions per second, back to back\n", LABEL_WIDTH, "rate",
            rate >= 1e6, rate >= 1e6 ? rate / 1e6 : rate, rate >= 1e6 ? " million" : "");
    fprintf(stream, "%-*s%.1f ns a reading, taken out\n", LABEL_WIDTH, "timer",
            measurement->host.timer_cost);
    fprintf(stream, "%-*s%zu of each step; the slowest took %.0f ns, interruptions included\n",
            LABEL_WIDTH, "samples", measurement->host.passes, measurement->host.slowest_sample);
}

void print_report(const Invocation *invocation, const BenchReport *report, FILE *stream) {
    const SimStatistics *summary = &report->summary;
    const SimMeasurement *measurement = &report->measurement;
    int decimals = is_on_host(report);
    print_heading(invocation, report, stream);
    fprintf(stream, "  min %.*f   median %.*f   p99 %.*f   max %.*f   mean %.1f\n\n", decimals,
            summary->min, decimals, summary->median, decimals, summary->p99, decimals, summary->max,
            summary->mean);
    print_histogram(invocation->arena, report, stream);
    fputc('\n', stream);
    print_worst_step(invocation->arena, report, stream);
    print_size("state", measurement->state_size, "", stream);
    if (is_on_host(report)) {
        print_host_figures(measurement, stream);
    } else {
        print_size("flash", measurement->footprint.flash_size, "", stream);
        print_size("stack", measurement->footprint.stack_size, " in the deepest step", stream);
    }
}

// JSON

static json_t *rounded(double number) {
    return json_real(round(number * 1000) / 1000);
}

static json_t *cost(const BenchReport *report, double number) {
    return is_on_host(report) ? rounded(number) : json_integer((json_int_t)number);
}

static json_t *describe_inputs(const Invocation *invocation, const SimRecording *recording) {
    Arena *arena = invocation->arena;
    const Options *options = &invocation->options;
    json_t *inputs = json_object();
    json_object_set_new(inputs, "kind", json_string(options->input ? "trace" : "random"));
    if (options->input) {
        json_object_set_new(inputs, "file", result_text(arena, options->input));
    } else {
        result_set_count(inputs, "seed", options->seed);
        json_t *ranges = json_array();
        FOR_EACH (range, options->ranges) {
            json_array_append_new(ranges, result_text(arena, range));
        }
        json_object_set_new(inputs, "ranges", ranges);
    }
    json_object_set_new(inputs, "digest",
                        json_sprintf("%016" PRIx64, sim_recording_digest(arena, recording)));
    return inputs;
}

static void add_costs(Arena *arena, const BenchReport *report, json_t *result) {
    const SimStatistics *summary = &report->summary;
    const char *unit = is_on_host(report) ? "nanoseconds" : "instructions";
    const struct {
        const char *name;
        json_t *value;
    } figures[] = {
        {"min", cost(report, summary->min)}, {"median", cost(report, summary->median)},
        {"p99", cost(report, summary->p99)}, {"max", cost(report, summary->max)},
        {"mean", rounded(summary->mean)},
    };
    for (size_t i = 0; i < COUNT_OF(figures); i++) {
        json_object_set_new(result, text_format(arena, "%s_%s", figures[i].name, unit),
                            figures[i].value);
    }
}

static json_t *worst_inputs(Arena *arena, const BenchReport *report) {
    SimRow row = sim_recorded_row(arena, report->recording, report->summary.worst_index);
    json_t *inputs = json_object();
    FOR_EACH (column, report->recording->layout->columns) {
        json_object_set_new(inputs, column.name,
                            result_text(arena, sim_cell_spelling(arena, &column, row)));
    }
    return inputs;
}

static json_t *histogram(const BenchReport *report) {
    json_t *bins = json_array();
    FOR_EACH (bin, report->summary.bins) {
        json_array_append_new(bins, json_pack("{so so sI}", "from", cost(report, bin.from), "below",
                                              cost(report, bin.from + report->summary.bin_width),
                                              "steps", (json_int_t)bin.count));
    }
    return bins;
}

json_t *report_as_json(const Invocation *invocation, const BenchReport *report) {
    Arena *arena = invocation->arena;
    const SimMeasurement *measurement = &report->measurement;
    json_t *result = result_create(invocation, report->node, report->target);
    json_object_set_new(result, "emulated", json_boolean(!is_on_host(report)));
    json_object_set_new(result, "inputs", describe_inputs(invocation, report->recording));
    result_set_count(result, "steps", report->recording->step_count);
    add_costs(arena, report, result);
    result_set_count(result, "state_bytes", measurement->state_size);
    if (is_on_host(report)) {
        json_object_set_new(result, "processor", result_text(arena, measurement->host.processor));
        result_set_count(result, "reactions_per_second",
                         (uint64_t)ceil(measurement->host.reactions_per_second));
        json_object_set_new(result, "timer_nanoseconds", rounded(measurement->host.timer_cost));
        result_set_count(result, "samples_per_step", measurement->host.passes);
        json_object_set_new(result, "slowest_sample_nanoseconds",
                            rounded(measurement->host.slowest_sample));
    } else {
        result_set_count(result, "flash_bytes", measurement->footprint.flash_size);
        result_set_count(result, "stack_bytes", measurement->footprint.stack_size);
    }
    result_set_count(result, "worst_step", report->summary.worst_index + 1);
    json_object_set_new(result, "worst_inputs", worst_inputs(arena, report));
    json_object_set_new(result, "histogram", histogram(report));
    return result;
}

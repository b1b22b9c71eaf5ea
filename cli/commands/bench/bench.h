// Prints a benchmark's result as text or as JSON, and compares it with a stored one.
#pragma once

#include "cli/common/json.h"
#include "simulation/measure/measure.h"
#include "simulation/measure/statistics.h"

typedef struct {
    const char *node;
    const BackendTarget *target;
    const SimRecording *recording;
    SimMeasurement measurement;
    SimStatistics summary;
} BenchReport;

// report.c

void print_report(const Invocation *invocation, const BenchReport *report, FILE *stream);
// docs/guide/bench.md lists its members. The caller releases it.
json_t *report_as_json(const Invocation *invocation, const BenchReport *report);

// compare.c

// Reads the file of --compare. The caller releases `*baseline` whatever the status.
Status read_baseline(const Invocation *invocation, json_t **baseline);

// Prints the figures side by side. A regression past the threshold gives status 3, and results that
// cannot be compared give status 1.
Status compare_results(const Invocation *invocation, const json_t *baseline, const json_t *result,
                       FILE *stream);

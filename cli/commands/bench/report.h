// A benchmark's result, for people and for programs.
#pragma once

#include "cli/common/json.h"
#include "simulation/measure/measure.h"
#include "simulation/measure/statistics.h"

typedef struct {
    const char *node;
    const Target *target;
    const Recording *recording;
    Measurement measurement;
    Statistics summary;
} BenchReport;

void print_report(const Invocation *invocation, const BenchReport *report, FILE *stream);
// docs/guide/bench.md lists its members. The caller releases it.
json_t *report_as_json(const Invocation *invocation, const BenchReport *report);

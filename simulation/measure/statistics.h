// What is said of the costs of many steps.
#pragma once

#include "support/vector.h"

// The steps that cost at least `from`, and less than the next bin's.
typedef struct {
    double from;
    size_t count;
} SimBin;

typedef struct {
    double min;
    double median;
    double p99;
    double max;
    double mean;
    size_t worst_index; // of the first step that costs the most
    double bin_width;
    VECTOR(SimBin) bins;
} SimStatistics;

// There must be a cost. A percentile is one of them, by nearest rank. The width of a bin is 1, 2
// or 5 times a power of ten, and no less than `finest`, itself such a power.
SimStatistics sim_statistics_of(Arena *arena, const double *costs, size_t count, double finest);

void sort_costs(double *costs, size_t count);

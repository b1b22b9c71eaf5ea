// Sorts a copy of the costs, then reads the percentiles and the histogram from it.
#include "simulation/measure/statistics.h"

#include <math.h>

enum {
    MOST_BINS = 14
};

static int compare_costs(const void *left, const void *right) {
    double first = *(const double *)left;
    double second = *(const double *)right;
    return COMPARE(first, second);
}

void sort_costs(double *costs, size_t count) {
    qsort(costs, count, sizeof *costs, compare_costs);
}

static double percentile(const double *sorted, size_t count, size_t percent) {
    return sorted[((count * percent + 99) / 100) - 1];
}

// The growths take a power of ten through 2, 5 and 10 times itself.
static double bin_width(double spread, double finest) {
    const double growths[] = {2, 2.5, 2};
    double width = finest;
    for (size_t i = 0; spread / width >= MOST_BINS - 1; i++) {
        width *= growths[i % COUNT_OF(growths)];
    }
    return width;
}

SimStatistics sim_statistics_of(Arena *arena, const double *costs, size_t count, double finest) {
    double *sorted = arena_copy(arena, costs, count * sizeof *costs);
    sort_costs(sorted, count);
    SimStatistics statistics = {
        .min = sorted[0],
        .median = percentile(sorted, count, 50),
        .p99 = percentile(sorted, count, 99),
        .max = sorted[count - 1],
        .bin_width = bin_width(sorted[count - 1] - sorted[0], finest),
    };
    double first_bin = floor(statistics.min / statistics.bin_width);
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        total += costs[i];
        statistics.worst_index =
            costs[i] > costs[statistics.worst_index] ? i : statistics.worst_index;
        size_t bin = (size_t)(floor(sorted[i] / statistics.bin_width) - first_bin);
        while (statistics.bins.count <= bin) {
            double from = (first_bin + (double)statistics.bins.count) * statistics.bin_width;
            PUSH(arena, statistics.bins, (SimBin){.from = from});
        }
        LAST(statistics.bins).count++;
    }
    statistics.mean = total / (double)count;
    return statistics;
}

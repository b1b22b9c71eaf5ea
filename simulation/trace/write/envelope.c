// A bin starts as one step. When all the bins are taken, neighbours are joined in pairs.
#include "simulation/trace/write/envelope.h"

#include <math.h>
#include <sys/param.h>

Envelope envelope_create(Arena *arena, const SimColumn *column) {
    return (Envelope){
        .column = column,
        .bins = NEW_ARRAY(arena, EnvelopeBin, MOST_BINS),
        .steps_per_bin = 1,
    };
}

static void extend(EnvelopeBin *bin, const EnvelopeBin *later) {
    if (later->has[SAMPLE_FINITE]) {
        if (!bin->has[SAMPLE_FINITE]) {
            bin->first = bin->low = bin->high = later->first;
        }
        bin->last = later->last;
        bin->low = MIN(later->low, bin->low);
        bin->high = MAX(later->high, bin->high);
    }
    for (size_t kind = 0; kind < SAMPLE_KINDS; kind++) {
        bin->has[kind] |= later->has[kind];
    }
}

static SampleKind classify(Number value) {
    if (isinf(value)) {
        return value > 0 ? SAMPLE_PLUS_INFINITY : SAMPLE_MINUS_INFINITY;
    }
    return isnan(value) ? SAMPLE_NAN : SAMPLE_FINITE;
}

static EnvelopeBin bin_of_step(const SimColumn *column, SimRow row) {
    EnvelopeBin bin = {0};
    Presence status = column_status(column, row);
    bin.has[SAMPLE_NIL] = status == PRESENCE_NIL;
    if (status == PRESENCE_PRESENT) {
        Number value = column->kind == COLUMN_UNIT ? 1 : column_number(column, row);
        bin.first = bin.last = bin.low = bin.high = value;
        bin.has[classify(value)] = true;
    }
    return bin;
}

static void join_pairs(Envelope *envelope) {
    envelope->bin_count /= 2;
    envelope->steps_per_bin *= 2;
    for (size_t i = 0; i < envelope->bin_count; i++) {
        envelope->bins[i] = envelope->bins[2 * i];
        extend(&envelope->bins[i], &envelope->bins[(2 * i) + 1]);
    }
}

void envelope_add(Envelope *envelope, SimRow row) {
    if (envelope->step_count == envelope->bin_count * envelope->steps_per_bin) {
        if (envelope->bin_count == MOST_BINS) {
            join_pairs(envelope);
        }
        envelope->bins[envelope->bin_count++] = (EnvelopeBin){0};
    }
    EnvelopeBin step = bin_of_step(envelope->column, row);
    extend(&envelope->bins[envelope->bin_count - 1], &step);
    envelope->step_count++;
}

EnvelopeBin envelope_whole(const Envelope *envelope) {
    EnvelopeBin whole = {0};
    for (size_t i = 0; i < envelope->bin_count; i++) {
        extend(&whole, &envelope->bins[i]);
    }
    return whole;
}

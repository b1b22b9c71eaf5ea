// Seeded random values of the IR's types, and their comparison.
#pragma once

#include "ir/interface.h"

typedef struct {
    uint64_t state;
} RandomSource;

uint32_t random_index(RandomSource *random, size_t bound);
IrScalar random_scalar(RandomSource *random, const IrType *type);
// Fills a value of the type, favouring the edges: zero, the extremes, -0.0, infinity and NaN.
void random_fill(RandomSource *random, const IrType *type, void *bytes);

// Whether two values of the type have the same bits in every leaf, any NaN being like any other.
bool same_leaves(const IrType *type, const void *left, const void *right);

#include "tests/unit/ir/random_values.h"

#include <math.h>

uint32_t random_index(RandomSource *random, size_t bound) {
    random->state = (random->state * 6364136223846793005U) + 1442695040888963407U;
    return (uint32_t)((random->state >> 33) % bound);
}

IrScalar random_scalar(RandomSource *random, const IrType *type) {
    static const double reals[] = {0.0, -0.0, 1.0, -1.0, 0.25, -1.5, 0.1, 3.0, 1e30, INFINITY, NAN};
    static const int64_t integers[] = {0, 0, 1, 1, -1, 2, 3, -7, 40, INT32_MIN, INT32_MAX};
    if (type->kind == IR_TYPE_FLOAT) {
        return (IrScalar){.real = reals[random_index(random, COUNT_OF(reals))]};
    }
    if (type->kind == IR_TYPE_INTEGER) {
        return ir_integer_wrap(type, (uint64_t)integers[random_index(random, COUNT_OF(integers))]);
    }
    return (IrScalar){.integer = random_index(random, ir_type_case_count(type))};
}

void random_fill(RandomSource *random, const IrType *type, void *bytes) {
    if (!ir_type_is_aggregate(type)) {
        ir_store_scalar(type, bytes, random_scalar(random, type));
    }
    for (uint32_t i = 0; i < ir_type_part_count(type); i++) {
        random_fill(random, ir_type_part(type, i), (char *)bytes + ir_type_part_offset(type, i));
    }
}

bool same_leaves(const IrType *type, const void *left, const void *right) {
    if (!ir_type_is_aggregate(type)) {
        IrScalar x = ir_load_scalar(type, left);
        IrScalar y = ir_load_scalar(type, right);
        return x.integer == y.integer ||
               (type->kind == IR_TYPE_FLOAT && isnan(x.real) && isnan(y.real));
    }
    for (uint32_t i = 0; i < ir_type_part_count(type); i++) {
        uint64_t offset = ir_type_part_offset(type, i);
        if (!same_leaves(ir_type_part(type, i), (const char *)left + offset,
                         (const char *)right + offset)) {
            return false;
        }
    }
    return true;
}

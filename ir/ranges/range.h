// The abstract domain of the range analysis: intervals of the values of a bool, an enumeration or
// an integer, and what operators do to them.
#pragma once

#include "ir/operators.h"

// From `low` to `high`; empty if `low` is greater. A type without ranges always has the widest.
typedef struct {
    int64_t low;
    int64_t high;
    uint64_t holes; // bit k: the case k of an enumeration lies between the two, but is not a member
} IrRange;

// Whether values of the type have a range. That of an array covers all its cells. A uint64 has
// none, since the bounds are signed.
bool range_is_tracked(const IrType *type);

IrRange range_of_type(const IrType *type);
IrRange range_between(int64_t low, int64_t high);
IrRange range_empty(void);
IrRange range_of_case(const IrType *type, int64_t number);

bool range_is_empty(IrRange range);
bool range_is_single(IrRange range);
bool range_has(IrRange range, int64_t number);
bool range_includes(IrRange outer, IrRange inner);

// A range that covers both, and their intersection.
IrRange range_join(const IrType *type, IrRange left, IrRange right);
IrRange range_meet(IrRange left, IrRange right);

// Covers ir_operator_apply on all members. `right` is `left` again for an operator with one
// operand.
IrRange range_apply(IrOperator op, const IrType *operand_type, const IrType *result_type,
                    IrRange left, IrRange right);
// The members of `left` for which the comparison can hold with some member of `right`.
IrRange range_where(IrOperator op, const IrType *type, IrRange left, IrRange right);

// `not (a op b)` is `a negated(op) b`, and `a op b` is `b mirrored(op) a`.
IrOperator comparison_negated(IrOperator op);
IrOperator comparison_mirrored(IrOperator op);

// The patterns that several passes look for, and two small analyses that they share.
#pragma once

#include "ir/ir.h"

// Enumerations with more cases than this are not looked into.
enum {
    MOST_CASES = 64
};

// A bool, an integer or an enumeration: equal values of it cannot be told apart.
bool is_discrete(const IrType *type);

bool is_operator(const IrValue *value, IrOperator op);
// A quotient or a remainder, of integers that have ranges.
bool is_integer_division(const IrValue *value);
// Whether it is that constant, of a discrete type.
bool equals_constant(const IrValue *value, int64_t number);
// The register `true -> false`, on which an arrow selects.
bool is_arrow_flag(const IrValue *value);
// A select or a merge whose arms are all scalar constants.
bool chooses_constant(const IrValue *value);
// The arm of a select or a merge for a case of its first operand.
uint32_t arm_position(const IrValue *choice, uint32_t when);
IrValue *arm_for(const IrValue *choice, uint32_t when);

// The selector that this one is a function of, as `not s` and `s = Off` are of `s`; or NULL.
IrValue *case_origin(const IrValue *selector);
// Its case when its origin has the case `when`.
uint32_t case_image(const IrValue *selector, uint32_t when);
// The inverse of case_image. Fails if no case of the origin gives `image`.
bool find_case(const IrValue *selector, uint32_t image, uint32_t *when);
// Whether it has an origin, and a different case for each of the origin's.
bool is_reencoding(const IrValue *selector);

// For value numbering: the members that tell a value from others of the same kind, type and
// operands, apart from its callee and its domain.
uint64_t value_details(const IrValue *value);

// How often each value is read by a value, a clock or an output.
uint32_t *count_uses(Arena *arena, const IrNode *node);
// By id, the registers whose initial value is a don't-care, because an arrow hides it. A pass is
// free to choose such a value once.
bool *find_dont_care_initials(Arena *arena, const IrNode *node);

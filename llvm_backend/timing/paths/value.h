// The abstract domain for a 32-bit word. A value is an offset from a symbolic base, and the offset
// is the reduced product of a wrapped interval and of known bits. A value may also have a symbol,
// which ties it to the other words that differ from it by a known constant.
#pragma once

#include "llvm_backend/timing/code/instruction.h"

// The memory regions. An address is an offset from the base of one, and no two overlap.
typedef enum {
    BASE_NONE, // a plain number
    BASE_STACK,
    BASE_STATE,
    BASE_INPUTS,
    BASE_OUTPUTS,
    BASE_IMAGE,
    BASE_CASE, // an entry of the jump table at `origin`
    BASE_ANY,  // computed from addresses, in a way that the domain cannot express
    BASE_COUNT,
} AddressBase;

typedef struct {
    AddressBase base;
    uint32_t low; // the interval is `low` to `low + span`, modulo 2^32, so it has no signedness
    uint32_t span;
    uint32_t zeros; // the bits known to be clear
    uint32_t ones;
    // Unless it is 0, the symbol names one unknown word, and this value is that word plus `delta`.
    uint32_t symbol;
    uint32_t delta;
    uint32_t origin; // for an address in the image, the exact one that it was computed from, or 0
} AbstractValue;

#define SIGN_BIT 0x80000000U

AbstractValue value_exact(AddressBase base, uint32_t offset);
AbstractValue value_unknown(AddressBase base);
// The numbers from `low` up to `high`, wrapping around if `high` is the smaller.
AbstractValue value_range(uint32_t low, uint32_t high);
bool value_is_exact(AbstractValue value);
bool value_is_number(AbstractValue value); // exact, and not an address

// The bounds of the value plus `bias`. A bias of 0 gives the unsigned bounds. SIGN_BIT maps the
// signed order onto the unsigned one, and so gives the signed bounds, still biased.
uint32_t value_least(AbstractValue value, uint32_t bias);
uint32_t value_greatest(AbstractValue value, uint32_t bias);

// An abstract value that covers both.
AbstractValue value_join(AbstractValue left, AbstractValue right);
// Intersects the value with the interval and the known bits of `fact`. False if nothing is left.
bool value_meet(AbstractValue *value, AbstractValue fact);

// Adds a constant. The result keeps the value's symbol.
AbstractValue value_plus(AbstractValue value, uint32_t amount);
// The transfer function of a micro-operation that touches no memory.
AbstractValue value_compute(MicroOpKind kind, AbstractValue left, AbstractValue right);
// Its low bytes, extended to a word.
AbstractValue value_truncate(AbstractValue value, uint32_t size, bool is_signed);

// Names for the comparisons that the source implies but does not spell: those of a `match`, of a
// computed index, and of aggregates.
#pragma once

#include "proof/model/term.h"

// What the user would call a value.
const char *value_text(Arena *arena, const IrValue *value);
// Whether the text at that place shows a comparison.
bool spells_comparison(Span span);
// Names an `=` or a `>=` after its operands. The texts stand for those without a name of their own.
ProofTerm *name_comparison(Arena *arena, ProofTerm *comparison, const char *left,
                           const char *right);

// The spellings that the printer and the reader must agree on.
#pragma once

#include "ir/ir.h"

// A word ends at any of these, or at a control character.
#define IR_TEXT_DELIMITERS " \"#%(),:=@[]^{}"

static const char *const ir_linkage_words[] = {
    [IR_DEFINED] = "node",
    [IR_EXTERN_FUNCTION] = "extern function",
    [IR_EXTERN_NODE] = "extern node",
    [IR_EXTERN_CONSTANT] = "extern constant",
    [IR_LIBRARY_FUNCTION] = "library function",
    [IR_RECURSION] = "recursion",
};

static const char *const ir_flavour_words[] = {
    [IR_FLAVOUR_UNIT] = "unit",
    [IR_FLAVOUR_TUPLE] = "tuple",
    [IR_FLAVOUR_SIGNAL] = "signal",
    [IR_FLAVOUR_VARIANT] = "variant",
};

// The operators that are built into the source languages, by their spellings.
#pragma once

#include "ir/operators.h"

typedef enum {
    BUILTIN_OPERATOR, // one operator of the IR
    BUILTIN_IMPLIES,
    BUILTIN_AT_MOST_ONE,
    BUILTIN_NOR,
    BUILTIN_IF,
    BUILTIN_PRE,
    BUILTIN_ARROW,
    BUILTIN_FBY,
    BUILTIN_CURRENT,
    BUILTIN_REPEAT,
    BUILTIN_CONCAT,
    BUILTIN_CONVERT, // from what it `takes` to what it `gives`
    BUILTIN_PRESENCE,
    BUILTIN_EMIT,
    BUILTIN_SEQUENCE,
} BuiltinKind;

typedef struct {
    const char *spelling;
    unsigned operand_count; // 0 if it takes any number
    BuiltinKind kind;
    IrOperator op;
    unsigned takes; // a set of TAKES_ kinds that narrows the operator's own, or 0
    unsigned gives; // of a conversion, the TAKES_ kind of its result
} Builtin;

// `operand_count` tells negation from subtraction; 0 finds the first row with that spelling.
// Returns NULL if there is none.
const Builtin *lustre_builtin(const char *spelling, unsigned operand_count);
// Here nothing is overloaded but comparisons: `takes` stands for exactly bool, int, float or char.
const Builtin *lucid_builtin(const char *spelling, unsigned operand_count);

// A program as one flat set of terms, which means exactly what the interpreter computes.
#pragma once

#include "proof/model/term.h"
#include "simulation/trace/row/column.h"

// A scalar, and whether the interpreter would mark it nil.
typedef struct {
    Term *value;
    Term *is_nil;
} Leaf;

typedef struct {
    uint64_t offset; // in the struct of outputs
    Leaf leaf;
} ModelOutput;

typedef struct {
    const IrProgram *program;
    TermTable table;
    Terms inputs; // they are the first terms, so an input's id is its index
    Terms registers;
    VECTOR(ModelOutput) outputs; // by increasing offset
    Term *assumption;            // no assertion fails at this step
} Model;

// For a program that ir_observe has prepared and no pass has touched. NULL if it is too large.
Model *model_create(Arena *arena, const IrProgram *program);

// The value of a column that is not an input, and whether a trace shows it at this step.
Leaf model_column(const Model *model, const Column *column);
Term *model_presence(Model *model, const Column *column);
// The value where it is present, and zero elsewhere.
Term *model_shown(Model *model, const Column *column);

// The cells of an array that is defined cell by cell, sorted by the form of their expressions.
//
// A cell's expression is the values that nothing else uses. Two cells have one form if theirs
// differ only in constants and in static indices, and read the same values from outside.
#pragma once

#include "ir/ir.h"

typedef struct {
    IrValue *root;
    IrValues own; // its expression, each value before its operands; empty if `root` is shared
    uint32_t form;
} Cell;

typedef struct {
    VECTOR(uint32_t) members; // positions among the cells, in rising order
} Form;

typedef struct {
    IrValue *array;
    VECTOR(uint32_t) lengths; // of its dimensions, from the outermost
    VECTOR(Cell) cells;       // with the last index varying fastest
    VECTOR(Form) forms;
    IrValues rows;    // the arrays between `array` and its cells
    IrDomain *domain; // of the calls that have state; NULL if there are none
} CellArray;

// How many times each value is read, by its id.
typedef struct {
    uint32_t *counts;
    uint32_t *positions; // scratch: where each is in the expression at hand, plus one; or zero
    size_t known;        // values that were made later count as shared
} UseCounts;

UseCounts count_shared_uses(Arena *arena, const IrNode *node);
// Returns false if the cells have too many forms for a loop to pay.
bool sort_cells(Arena *arena, UseCounts uses, IrValue *array, CellArray *sorted);
// Whether the value reads a cell of an array at a static index, which a form leaves open.
bool reads_static_cell(const IrValue *value);

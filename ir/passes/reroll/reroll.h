// What the three steps of rerolling share: classifying the cells of an array, finding the functions
// of the indices that tell them apart, and making the body of the loop.
//
// A cell's expression is the values that nothing else uses. Two cells have one form if their
// expressions differ only in constants and in static indices, and read the same values from
// outside.
#pragma once

#include "ir/build.h"

// cells.c

typedef struct {
    IrValue *root;
    IrValues own; // its expression, each value before its operands; empty if `root` is shared
    uint32_t form;
} CellExpression;

typedef struct {
    VECTOR(uint32_t) members; // positions among the cells, in rising order
} CellForm;

// An array of any number of dimensions, with its cells classified.
typedef struct {
    IrValue *array;
    VECTOR(uint32_t) lengths;     // of its dimensions, from the outermost
    VECTOR(CellExpression) cells; // with the last index varying fastest
    VECTOR(CellForm) forms;
    IrValues rows;    // the arrays between `array` and its cells
    IrDomain *domain; // of the calls that have state; NULL if there are none
} CellMatrix;

// How many times each value is read, by its id.
typedef struct {
    uint32_t *counts;
    uint32_t *positions; // scratch: where each is in the expression at hand, plus one; or zero
    size_t known;        // values that were made later count as shared
} UseCounts;

UseCounts count_shared_uses(Arena *arena, const IrNode *node);
// Returns false if the cells have too many forms for a loop to pay.
bool classify_cells(Arena *arena, UseCounts uses, IrValue *array, CellMatrix *matrix);
// Whether the value reads a cell of an array at a static index, which a form leaves open.
bool reads_static_cell(const IrValue *value);

// grid.c

typedef struct {
    Arena *scratch;
    const CellMatrix *matrix;
    IrValue **indices; // in the loop's body, from the outermost
    IrPlace place;
    IrValue *form; // that of the cell, once a table of them has been needed
} CellGrid;

// An array in the shape of the grid's. It overwrites `cells`, which has a value for each.
IrValue *array_of_cells(IrPlace place, const CellMatrix *matrix, IrValue **cells);
// The cell of such an array that the indices name.
IrValue *own_cell(const CellGrid *grid, IrValue *array);

// For each member of the form, its entry in `scalars`, which has one for each cell. If that takes a
// table, the result has the type `stored`.
IrValue *function_of_indices(const CellGrid *grid, const CellForm *form, const IrType *type,
                             const IrType *stored, const IrScalar *scalars);
// Chooses one of the `count` forms that are left. Returns a bool that tells its members from those
// of the others, or NULL if there are no others.
IrValue *test_for_some_form(CellGrid *grid, const bool *is_left, size_t count, uint32_t *form);

// body.c

// The body of the innermost loop, which computes any one cell from its indices.
// Its inputs are the last index, then the other indices from the first, then a value for
// each of `*invariants`, which are available on the array's clock. Its outputs are the last index
// plus one, and the cell. The cells' registers become arrays in `node`, among the invariants.
IrNode *cell_body(Arena *scratch, IrNode *node, const CellMatrix *matrix, IrValues *invariants);

// A new body with those inputs for `count` indices, and its first output. `indices` gets them in
// the order of the dimensions.
IrNode *body_with_indices(IrNode *node, Span span, size_t count, IrValue **indices);

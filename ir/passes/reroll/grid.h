// What varies from cell to cell, as a function of the indices: arithmetic where that fits, else a
// table.
#pragma once

#include "ir/build.h"
#include "ir/passes/reroll/cells.h"

typedef struct {
    Arena *scratch;
    const CellArray *sorted;
    IrValue **indices; // in the loop's body, from the outermost
    IrPlace place;
    IrValue *form; // that of the cell, once a table of them has been needed
} Grid;

// An array in the shape of the sorted one. It overwrites `cells`, which has a value for each.
IrValue *array_of_cells(IrPlace place, const CellArray *sorted, IrValue **cells);
// The cell of such an array that the indices name.
IrValue *own_cell(const Grid *grid, IrValue *array);

// For each member of the form, its entry in `scalars`, which has one for each cell. If that takes a
// table, the result has the type `stored`.
IrValue *function_of_indices(const Grid *grid, const Form *form, const IrType *type,
                             const IrType *stored, const Scalar *scalars);
// Chooses one of the `count` forms that are left. Returns a bool that tells its members from those
// of the others, or NULL if there are no others.
IrValue *test_for_some_form(Grid *grid, const bool *is_left, size_t count, uint32_t *form);

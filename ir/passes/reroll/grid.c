// What varies from cell to cell becomes a function of the indices: a linear one where that fits,
// and otherwise a table.
#include "ir/passes/reroll/reroll.h"

#include <sys/param.h>

static size_t stride_of(const CellMatrix *matrix, size_t dimension) {
    size_t stride = 1;
    for (size_t i = dimension + 1; i < matrix->lengths.count; i++) {
        stride *= matrix->lengths.items[i];
    }
    return stride;
}

static int64_t coordinate(const CellMatrix *matrix, size_t cell, size_t dimension) {
    return (int64_t)(cell / stride_of(matrix, dimension) % matrix->lengths.items[dimension]);
}

// Tables

static IrValue *array_from(IrPlace place, const CellMatrix *matrix, size_t dimension,
                           IrValue **cells) {
    uint32_t length = matrix->lengths.items[dimension];
    for (uint32_t i = 0; dimension + 1 < matrix->lengths.count && i < length; i++) {
        cells[i] =
            array_from(place, matrix, dimension + 1, cells + (i * stride_of(matrix, dimension)));
    }
    return ir_build(place, ir_type_array(&place.node->program->types, cells[0]->type, length),
                    cells);
}

IrValue *array_of_cells(IrPlace place, const CellMatrix *matrix, IrValue **cells) {
    return array_from(place, matrix, 0, cells);
}

IrValue *own_cell(const CellGrid *grid, IrValue *array) {
    for (size_t i = 0; i < grid->matrix->lengths.count; i++) {
        array = ir_index(grid->place, array, grid->indices[i]);
        array->is_in_range = true;
    }
    return array;
}

static IrValue *look_up(const CellGrid *grid, const IrType *type, const IrScalar *scalars,
                        size_t count) {
    IrPlace base = ir_base_place(grid->place.node, grid->place.span);
    IrValue **cells = NEW_ARRAY(grid->scratch, IrValue *, count);
    for (size_t i = 0; i < count; i++) {
        cells[i] = ir_constant(base, type, scalars[i]);
    }
    return own_cell(grid, array_of_cells(base, grid->matrix, cells));
}

// A table with a cell for each value of one index. NULL if the other indices matter too.
static IrValue *look_up_by(const CellGrid *grid, size_t dimension, const CellForm *form,
                           const IrType *type, const IrScalar *scalars) {
    uint32_t length = grid->matrix->lengths.items[dimension];
    IrScalar *row = NEW_ARRAY(grid->scratch, IrScalar, length);
    FOR_EACH (cell, form->members) {
        row[coordinate(grid->matrix, cell, dimension)] = scalars[cell];
    }
    FOR_EACH (cell, form->members) {
        if (row[coordinate(grid->matrix, cell, dimension)].integer != scalars[cell].integer) {
            return NULL;
        }
    }
    CellMatrix line = {.lengths = {&length, 1, 1}};
    CellGrid along = {.scratch = grid->scratch,
                      .matrix = &line,
                      .indices = &grid->indices[dimension],
                      .place = grid->place};
    return look_up(&along, type, row, length);
}

// Linear functions

// Its integers wrap, as the program's do.
typedef struct {
    uint64_t offset;
    uint64_t *factors; // one for each dimension
} Linear;

static Linear linear_create(const CellGrid *grid) {
    return (Linear){.factors = NEW_ARRAY(grid->scratch, uint64_t, grid->matrix->lengths.count)};
}

static uint64_t linear_at(const CellMatrix *matrix, Linear linear, size_t cell) {
    uint64_t sum = linear.offset;
    for (size_t i = 0; i < matrix->lengths.count; i++) {
        sum += linear.factors[i] * (uint64_t)coordinate(matrix, cell, i);
    }
    return sum;
}

static IrValue *compute_linear(const CellGrid *grid, const IrType *type, Linear linear) {
    IrPlace place = grid->place;
    IrValue *sum = ir_constant(place, type, ir_integer_wrap(type, linear.offset));
    for (size_t i = 0; i < grid->matrix->lengths.count; i++) {
        IrValue *index = grid->indices[i];
        if (linear.factors[i] != 0) {
            index = index->type == type ? index : ir_convert(place, OP_CONVERT, index, type);
            IrValue *factor = ir_constant(place, type, ir_integer_wrap(type, linear.factors[i]));
            sum = ir_binary(place, OP_ADD, sum, ir_binary(place, OP_MULTIPLY, index, factor));
        }
    }
    return sum;
}

// Guesses the factors from the last dimension to the first. Each is the slope between two
// consecutive members that agree on the earlier indices and differ in that one. The caller must
// check that the guess fits the other members.
static Linear guess_linear(const CellGrid *grid, const CellForm *form, const IrScalar *scalars) {
    const CellMatrix *matrix = grid->matrix;
    Linear linear = linear_create(grid);
    for (size_t dimension = matrix->lengths.count; dimension-- > 0;) {
        size_t block = stride_of(matrix, dimension) * matrix->lengths.items[dimension];
        for (size_t i = 1; i < form->members.count; i++) {
            uint32_t before = form->members.items[i - 1];
            uint32_t cell = form->members.items[i];
            int64_t run =
                coordinate(matrix, cell, dimension) - coordinate(matrix, before, dimension);
            if (run > 0 && before / block == cell / block) {
                uint64_t rise =
                    ((uint64_t)scalars[cell].integer - linear_at(matrix, linear, cell)) -
                    ((uint64_t)scalars[before].integer - linear_at(matrix, linear, before));
                linear.factors[dimension] = (uint64_t)((int64_t)rise / run);
                break;
            }
        }
    }
    uint32_t first = form->members.items[0];
    linear.offset = (uint64_t)scalars[first].integer - linear_at(matrix, linear, first);
    return linear;
}

IrValue *function_of_indices(const CellGrid *grid, const CellForm *form, const IrType *type,
                             const IrType *stored, const IrScalar *scalars) {
    const CellMatrix *matrix = grid->matrix;
    IrScalar first = scalars[AT(form->members, 0)];
    Linear linear = guess_linear(grid, form, scalars);
    bool is_uniform = true;
    bool is_linear = type->kind == IR_TYPE_INTEGER;
    FOR_EACH (cell, form->members) {
        is_uniform &= scalars[cell].integer == first.integer;
        is_linear = is_linear && ir_integer_wrap(type, linear_at(matrix, linear, cell)).integer ==
                                     scalars[cell].integer;
    }
    if (is_uniform) {
        return ir_constant(grid->place, type, first);
    }
    if (is_linear) {
        return compute_linear(grid, type, linear);
    }
    for (size_t i = 0; i < matrix->lengths.count; i++) {
        IrValue *entry = look_up_by(grid, i, form, stored, scalars);
        if (entry) {
            return entry;
        }
    }
    return look_up(grid, stored, scalars, matrix->cells.count);
}

// Tests of the form. An edge, a diagonal or a triangle is an octagon: it is described by upper
// bounds on an index, on the sum or the difference of two, and on the opposites of those.

typedef VECTOR(Linear) Bounds; // each holds where the function is at most zero

static bool exceeds(const CellMatrix *matrix, Linear bound, size_t cell) {
    return (int64_t)linear_at(matrix, bound, cell) > 0;
}

// Moves the bound as close to the form as it can go. It is kept if it excludes any cell of
// `others`, and those cells are removed.
static void add_bound(const CellGrid *grid, const CellForm *form, Linear bound, CellForm *others,
                      Bounds *bounds) {
    int64_t most = INT64_MIN;
    FOR_EACH (cell, form->members) {
        int64_t value = (int64_t)linear_at(grid->matrix, bound, cell);
        most = MAX(most, value);
    }
    bound.offset = 0 - (uint64_t)most;
    size_t inside = 0;
    FOR_EACH (cell, others->members) {
        if (!exceeds(grid->matrix, bound, cell)) {
            others->members.items[inside++] = cell;
        }
    }
    if (inside < others->members.count) {
        PUSH(grid->scratch, *bounds, bound);
    }
    others->members.count = inside;
}

// Empty if such bounds cannot tell the form from the others that are left.
static Bounds bounds_of(const CellGrid *grid, const bool *is_left, uint32_t form) {
    const CellMatrix *matrix = grid->matrix;
    CellForm others = {0};
    FOR_EACH (cell, matrix->cells) {
        if (is_left[cell.form] && cell.form != form) {
            PUSH(grid->scratch, others.members, (uint32_t)cell_index);
        }
    }
    static const int signs[][2] = {{1, 0}, {-1, 0}, {1, -1}, {-1, 1}, {1, 1}, {-1, -1}};
    Bounds bounds = {0};
    for (size_t sign = 0; sign < COUNT_OF(signs); sign++) {
        for (size_t i = 0; i < matrix->lengths.count; i++) {
            bool is_pair = signs[sign][1] != 0;
            for (size_t j = is_pair ? i + 1 : i; j < (is_pair ? matrix->lengths.count : i + 1);
                 j++) {
                Linear bound = linear_create(grid);
                bound.factors[j] = (uint64_t)signs[sign][1];
                bound.factors[i] = (uint64_t)signs[sign][0];
                add_bound(grid, &matrix->forms.items[form], bound, &others, &bounds);
            }
        }
    }
    return others.members.count == 0 ? bounds : (Bounds){0};
}

static IrValue *test_bounds(const CellGrid *grid, Bounds bounds) {
    IrPlace place = grid->place;
    const IrType *type = grid->indices[0]->type;
    IrValue *all = NULL;
    FOR_EACH (bound, bounds) {
        IrValue *limit = ir_constant(place, type, ir_integer_wrap(type, 0 - bound.offset));
        bound.offset = 0;
        IrValue *holds = ir_binary(place, OP_LESS_EQUAL, compute_linear(grid, type, bound), limit);
        all = all ? ir_binary(place, OP_AND, all, holds) : holds;
    }
    return all;
}

// Later tests are on clocks below this one, so they can read the same entry.
static IrValue *test_by_table(CellGrid *grid, uint32_t form) {
    const IrType *byte = ir_type_integer(&grid->place.node->program->types, 8, false);
    if (!grid->form) {
        CellForm all = {0};
        IrScalar *forms = NEW_ARRAY(grid->scratch, IrScalar, grid->matrix->cells.count);
        FOR_EACH (cell, grid->matrix->cells) {
            forms[cell_index].integer = cell.form;
            PUSH(grid->scratch, all.members, (uint32_t)cell_index);
        }
        grid->form = function_of_indices(grid, &all, byte, byte, forms);
    }
    return ir_binary(grid->place, OP_EQUAL, grid->form, ir_integer(grid->place, byte, form));
}

// The largest form that bounds can tell comes first, so that most cells take one test.
IrValue *test_for_some_form(CellGrid *grid, const bool *is_left, size_t count, uint32_t *form) {
    Bounds best = {0};
    size_t best_size = 0;
    FOR_EACH (candidate, grid->matrix->forms) {
        if (!is_left[candidate_index] || (best.count > 0 && candidate.members.count <= best_size)) {
            continue;
        }
        Bounds bounds = bounds_of(grid, is_left, (uint32_t)candidate_index);
        if (bounds.count > 0 || (best.count == 0 && candidate.members.count > best_size)) {
            best = bounds;
            best_size = candidate.members.count;
            *form = (uint32_t)candidate_index;
        }
    }
    if (count == 1) {
        return NULL;
    }
    return best.count > 0 ? test_bounds(grid, best) : test_by_table(grid, *form);
}

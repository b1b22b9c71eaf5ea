// Equations that define some cells or a field. Each defines a variable of its own, a *piece*. At
// the end of the block, the pieces are sorted by their first cells and joined by one more equation.
// That sweep also finds the cells that are defined twice or not at all.
//
//     t[1..2] = a; t[0] = b;   =>   p = a; q = b; t = [q] | p;
#include "frontend/elaborate/resolver.h"

#include <inttypes.h>
#include <stdlib.h>

// One step into an aggregate. Only the last step of a path can be a slice.
typedef struct {
    uint32_t first;
    int32_t stride;
    uint32_t length;
    bool is_slice;
} Step;

typedef struct {
    VECTOR(Step) path;  // from the whole variable down to the piece
    Variable *variable; // NULL after a mistake
    int64_t cell;       // if not negative, the piece is only this cell of `variable`
    size_t order;       // of its equation, among those of the whole variable
} Piece;

typedef VECTOR(Piece) Pieces;

typedef struct {
    Resolver *resolver;
    Variable *whole;
    bool has_failed; // only the first gap or overlap is reported
} Joining;

static uint32_t part_count(const Type *type) {
    if (type->kind == TYPE_NAMED) {
        return (uint32_t)type->declaration->members.count;
    }
    return type->kind == TYPE_ARRAY ? type->length : (uint32_t)type->parts.count;
}

static Type *part_type(Type *type, uint32_t index) {
    if (type->kind == TYPE_NAMED) {
        return type->declaration->members.items[index]->type;
    }
    return type_part(type, type->kind == TYPE_ARRAY ? 0 : index);
}

static int64_t step_cell(Step step, uint32_t index) {
    return step.first + (int64_t)step.stride * index;
}

// Reads one index, slice or field of a left side, and checks it against `type`, the type of what it
// selects from. Returns false after a mistake.
static bool resolve_step(Resolver *resolver, const Expr *left, Type *type, Step *step) {
    *step = (Step){.stride = 1, .length = 1, .is_slice = left->kind == EXPR_SLICE};
    if (left->kind == EXPR_FIELD && type_is_record(type)) {
        const Member *field = check_field(resolver->checker, type->declaration, left->name);
        step->first = field == NULL ? 0 : field->index;
        return field != NULL;
    }
    if (left->kind == EXPR_INDEX && (type->kind == TYPE_ARRAY || type->kind == TYPE_ROW)) {
        int64_t index = 0;
        if (!resolve_integer(resolver, LAST(left->operands), "an index on the left of `=`", 0,
                             &index)) {
            return false;
        }
        // An index that no array has is replaced by one that the check below refuses.
        step->first = index < 0 || index > LIMIT_SCALARS_IN_TYPE ? UINT32_MAX : (uint32_t)index;
    } else if (left->kind == EXPR_SLICE && type->kind == TYPE_ARRAY) {
        Term slice = {0};
        if (!resolve_slice(resolver, left, &slice)) {
            return false;
        }
        *step = (Step){slice.first, slice.stride, slice.length, true};
    } else {
        if (type->kind != TYPE_ERROR) {
            report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, left->span,
                         "`%s` has no such part to define",
                         span_excerpt(resolver->arena, expr_operand(left, 0)->span));
        }
        return false;
    }
    if (step->first >= part_count(type) || step_cell(*step, step->length - 1) >= part_count(type)) {
        report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, left->span,
                     "this is outside the array, whose cells go from 0 to %u",
                     part_count(type) - 1);
        return false;
    }
    return true;
}

// Fills in the piece's path, and `*whole` with the variable that it starts from. Returns the type
// of the part, or NULL after a mistake.
static Type *resolve_path(Resolver *resolver, const Expr *left, Piece *piece, Variable **whole) {
    if (left->kind == EXPR_NAME) {
        *whole = variable_require(resolver, left->name);
        return *whole == NULL ? NULL : variable_original(*whole)->type;
    }
    Type *type = resolve_path(resolver, expr_operand(left, 0), piece, whole);
    Step step = {0};
    if (type == NULL || !resolve_step(resolver, left, type, &step)) {
        return NULL;
    }
    Type *part = part_type(type, step.first);
    // A step into a slice is composed with it: t[2..5][1] is t[3].
    if (piece->path.count > 0 && LAST(piece->path).is_slice) {
        Step outer = piece->path.items[--piece->path.count];
        step.first = (uint32_t)step_cell(outer, step.first);
        step.stride = step.length == 1 ? 1 : step.stride * outer.stride;
    }
    PUSH(resolver->arena, piece->path, step);
    return step.is_slice ? type_array(resolver->arena, part, step.length) : part;
}

Variable *resolve_part(Resolver *resolver, const Expr *left) {
    Piece piece = {.cell = -1};
    Variable *whole = NULL;
    Type *type = resolve_path(resolver, left, &piece, &whole);
    if (whole == NULL) {
        return NULL;
    }
    Pieces *pieces = pointer_map_get(&resolver->parts, whole);
    if (pieces == NULL) {
        pieces = NEW(resolver->arena, Pieces);
        pointer_map_put(resolver->arena, &resolver->parts, whole, pieces);
    }
    if (whole->role == ROLE_INPUT) {
        // This only reports that an input cannot be defined.
        variable_claim(resolver, whole, NULL, left->span);
    } else if (type != NULL) {
        piece.variable = variable_create(resolver, span_excerpt(resolver->arena, left->span),
                                         left->span, ROLE_PART);
        piece.variable->origin = whole;
        piece.variable->type = type;
    }
    piece.order = pieces->count;
    PUSH(resolver->arena, *pieces, piece);
    return piece.variable;
}

static Term *read_piece(Joining *joining, Piece piece) {
    Arena *arena = joining->resolver->arena;
    Term *term = term_of_variable(arena, piece.variable, piece.variable->span);
    return piece.cell < 0 ? term : term_of_cell(arena, term, (uint32_t)piece.cell, term->span);
}

static const char *part_name(Joining *joining, const char *name, const Type *type, int64_t index) {
    Arena *arena = joining->resolver->arena;
    return type->kind == TYPE_NAMED
               ? text_format(arena, "%s.%s", name, type->declaration->members.items[index]->name)
               : text_format(arena, "%s[%" PRId64 "]", name, index);
}

static void report_overlap(Joining *joining, const char *name, Piece one, Piece other) {
    if (!joining->has_failed) {
        Piece later = one.order > other.order ? one : other;
        Diagnostic *error = report_error(joining->resolver->diagnostics, DIAGNOSTIC_NAME,
                                         later.variable->span, "`%s` is defined twice", name);
        diagnostic_note(error, (one.order > other.order ? other : one).variable->span,
                        "it is already defined here");
    }
    joining->has_failed = true;
}

static void report_gap(Joining *joining, const char *name) {
    if (!joining->has_failed) {
        report_error(joining->resolver->diagnostics, DIAGNOSTIC_NAME, joining->whole->span,
                     "`%s` has no equation, though other parts of `%s` do", name,
                     joining->whole->name);
    }
    joining->has_failed = true;
}

static int64_t lowest_cell(const Piece *piece) {
    Step step = piece->path.items[0];
    return step_cell(step, step.stride < 0 ? step.length - 1 : 0);
}

// Ties go by the order of the equations, so that the result does not depend on qsort.
static int compare_pieces(const void *left, const void *right) {
    int64_t difference = lowest_cell(left) - lowest_cell(right);
    if (difference == 0) {
        return ((const Piece *)left)->order < ((const Piece *)right)->order ? -1 : 1;
    }
    return difference < 0 ? -1 : 1;
}

// Sorts the pieces by the lowest cell of their first steps. Slices that skip cells may interleave,
// as t[0..4 step 2] and t[1..3 step 2] do, so those are cut into single cells.
static Pieces arranged(Joining *joining, Pieces pieces) {
    Arena *arena = joining->resolver->arena;
    Pieces result = {0};
    FOR_EACH (piece, pieces) {
        Step step = piece.path.items[0];
        if (abs(step.stride) == 1) {
            PUSH(arena, result, piece);
            continue;
        }
        for (uint32_t i = 0; i < step.length; i++) {
            Piece cell = {.variable = piece.variable, .cell = i, .order = piece.order};
            PUSH(arena, cell.path, (Step){(uint32_t)step_cell(step, i), 1, 1, false});
            PUSH(arena, result, cell);
        }
    }
    qsort(&AT(result, 0), result.count, sizeof(Piece), compare_pieces);
    return result;
}

// A slice that runs backwards is reversed, so that its cells come in the order of the whole.
static Term *read_slice(Joining *joining, Piece piece) {
    Term *term = read_piece(joining, piece);
    Step step = piece.path.items[0];
    if (step.stride < 0) {
        term = term_unary(joining->resolver->arena, TERM_SLICE, term->span, term);
        term->first = step.length - 1;
        term->stride = -1;
        term->length = step.length;
    }
    return term;
}

static Term *join(Joining *joining, const char *name, Type *type, Pieces pieces);

// Joins the pieces from `*next` on that lie inside one cell or field.
static Term *join_part(Joining *joining, const char *name, Type *type, Pieces pieces,
                       size_t *next) {
    uint32_t index = pieces.items[*next].path.items[0].first;
    Pieces inside = {0};
    for (; *next < pieces.count; ++*next) {
        Piece piece = pieces.items[*next];
        if (piece.path.items[0].is_slice || piece.path.items[0].first != index) {
            break;
        }
        piece.path.items++;
        piece.path.count--;
        PUSH(joining->resolver->arena, inside, piece);
    }
    return join(joining, part_name(joining, name, type, index), part_type(type, index), inside);
}

// Sweeps the sorted pieces, while `covered` counts the cells defined so far. Slices, and runs of
// single cells, become the operands of a concatenation.
static Term *join_aggregate(Joining *joining, const char *name, Type *type, Pieces pieces) {
    Arena *arena = joining->resolver->arena;
    Span span = joining->whole->span;
    Term *runs = term_create(arena, TERM_CONCAT, span);
    Term *cells = NULL; // the run of single cells that is being filled
    int64_t covered = 0;
    for (size_t next = 0; next < pieces.count && lowest_cell(&pieces.items[next]) <= covered;) {
        Piece piece = pieces.items[next];
        if (lowest_cell(&piece) < covered) {
            report_overlap(joining, part_name(joining, name, type, lowest_cell(&piece)),
                           pieces.items[next - 1], piece);
            return runs;
        }
        covered += piece.path.items[0].length;
        if (piece.path.items[0].is_slice) {
            PUSH(arena, runs->operands, read_slice(joining, pieces.items[next++]));
            cells = NULL;
            continue;
        }
        if (cells == NULL) {
            cells = term_create(arena, type->kind == TYPE_NAMED ? TERM_RECORD : TERM_ARRAY, span);
            cells->record = type->kind == TYPE_NAMED ? type->declaration : NULL;
            PUSH(arena, runs->operands, cells);
        }
        PUSH(arena, cells->operands, join_part(joining, name, type, pieces, &next));
    }
    if (covered < part_count(type)) {
        report_gap(joining, part_name(joining, name, type, covered));
    }
    return runs->operands.count == 1 ? term_operand(runs, 0) : runs;
}

// The term for one part of the variable, from the pieces that lie in it. A piece whose path is used
// up defines all of that part, so any other overlaps it.
static Term *join(Joining *joining, const char *name, Type *type, Pieces pieces) {
    FOR_EACH (piece, pieces) {
        if (piece.path.count > 0) {
            continue;
        }
        if (pieces.count > 1) {
            report_overlap(joining, name, piece, pieces.items[piece_index == 0 ? 1 : 0]);
        }
        return read_piece(joining, piece);
    }
    return join_aggregate(joining, name, type, arranged(joining, pieces));
}

void variable_join_parts(Resolver *resolver, Variable *variable) {
    const Pieces *pieces = pointer_map_get(&resolver->parts, variable);
    if (pieces == NULL || variable->role == ROLE_INPUT) {
        return;
    }
    Joining joining = {.resolver = resolver, .whole = variable};
    FOR_EACH (piece, *pieces) {
        joining.has_failed |= piece.variable == NULL;
    }
    Span span = joining.has_failed ? variable->span : pieces->items[0].variable->span;
    if (variable->equation != NULL) {
        // It is defined both as a whole and in parts. This reports it.
        variable_claim(resolver, variable, NULL, span);
        return;
    }
    Term *joined = joining.has_failed
                       ? NULL
                       : join(&joining, variable->name, variable_original(variable)->type, *pieces);
    equation_defining(resolver, pattern_of_variable(resolver->arena, variable, span),
                      joining.has_failed ? resolve_failed(resolver, span) : joined);
}

// What the transformations of cycles.c share. Each takes one strongly connected component (SCC) of
// the dependency graph, and returns whether it changed anything or found an error.
#pragma once

#include "ir/build.h"
#include "ir/cycles/cycles.h"
#include "ir/dependencies.h"

enum {
    SCC_FEW_CELLS = 8 // an aggregate or a loop this small is simply split
};

// Lasts as long as the work on one node.
typedef struct {
    Arena *arena;
    const IrNode *root;      // the node that the caller gave, of which this may be a loop's body
    PointerMap labels;       // for a piece of a named array, which cells of it they are
    PointerMap opaque;       // the values that scc_forward_parts must not look into
    uint64_t pending_values; // how many values the calls marked for expansion will add
    uint64_t calls_left;     // that may yet be inlined
    IrCycleError error;
} CycleRemover;

typedef struct {
    CycleRemover *remover;
    IrNode *node;
    Arena *scratch;
    IrValues values;
    bool has_control; // a clock or a domain is part of it
    uint32_t component;
    // These describe the node at the start of the round, when it had `known` values.
    size_t known;
    const uint32_t *component_of;
    const IrValues *results; // by id: those of each loop
} Scc;

// `length` cells from `first`, `stride` apart; or, if `length` is 0, the one cell or field `first`.
typedef struct {
    uint32_t first;
    int32_t stride;
    uint32_t length;
} ArraySection;

// cycles.c
IrCycleError scc_remove_all(IrNode *node, const IrNode *root);

// scc.c
bool scc_has(const Scc *scc, const IrValue *value);
// The value to report an error at: the first with a name, or else the first.
const IrValue *scc_representative(const Scc *scc);
// Whether the node may grow by so many values. If not, that is recorded as the error.
bool scc_can_grow(const Scc *scc, uint64_t count);
// A node for the body of a new loop, which scc_add_body adds to the program once it is complete.
IrNode *scc_new_body(const Scc *scc, const char *role, Span span);
void scc_add_body(const Scc *scc, IrNode *body);
uint32_t array_section_cell(ArraySection section, uint32_t index);

// As the user would write it, or NULL.
const char *scc_part_name(const Scc *scc, const IrValue *whole, uint32_t index);
void scc_name_piece(const Scc *scc, IrValue *piece, const IrValue *whole, ArraySection section);

// The transformations, in the order in which they are tried.
bool scc_forward_parts(const Scc *scc);       // forward.c
bool scc_roll_recurrence(const Scc *scc);     // recurrence.c
bool scc_distribute_loops(const Scc *scc);    // fission.c
bool scc_find_cycle_of_cells(const Scc *scc); // cells.c
bool scc_split_aggregates(const Scc *scc);    // split.c

// An SCC of arrays whose cells can be computed in one sweep, as recurrence.c describes.
typedef struct {
    const Scc *scc;
    bool is_downward;
    bool has_loops;
    uint32_t iterations;
    IrClock *clock;   // the slowest that covers the whole SCC
    IrDomain *domain; // of all its state
} Recurrence;

// The operand of a shift that is in the SCC.
IrValue *recurrence_shifted_array(const Recurrence *recurrence, const IrValue *shift);
// fuse.c: replaces the SCC by one loop, unless there is a real cycle within one iteration.
void recurrence_fuse(const Recurrence *recurrence);

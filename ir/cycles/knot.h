// What the steps of untangling share. A knot is a set of values that all need each other. Each step
// takes one knot, and returns whether it changed anything or made untangling fail.
#pragma once

#include "ir/build.h"
#include "ir/cycles/cycles.h"
#include "ir/dependencies.h"

enum {
    FEW_CELLS = 8 // so few are not worth a loop
};

// Lasts as long as the work on one node.
typedef struct {
    Arena *arena;
    IrNode *node;
    const IrNode
        *root; // the node that ir_remove_false_cycles was given, of which this may be a loop's body
    PointerMap labels; // for a piece of a named array, which cells of it they are
    PointerMap opaque; // the values that follow_parts must not look into
    uint64_t promised; // how many values the calls marked for expansion will add
    IrCycleError failure;
    uint64_t calls_left; // that may yet be inlined
} Untangler;

typedef struct {
    Untangler *untangler;
    IrNode *node;
    Arena *scratch;
    IrValues values;
    bool has_control; // a clock or a restart is part of it
    uint32_t component;
    const uint32_t *component_of; // for the first `known` values of the node
    size_t known;
    const PointerMap *results; // the IrValues of each loop's results
} Knot;

// `length` cells from `first`, `stride` apart; or, if `length` is 0, the one cell or field `first`.
typedef struct {
    uint32_t first;
    int32_t stride;
    uint32_t length;
} Window;

// untangle.c
IrCycleError untangle_node(IrNode *node, const IrNode *root);

// knot.c
bool knot_has(const Knot *knot, const IrValue *value);
IrValues knot_results(const Knot *knot, const IrValue *loop);
// A node for the body of a new loop, which knot_adopt adds to the program once it is complete.
IrNode *knot_new_body(const Knot *knot, const char *role, Span span);
void knot_adopt(const Knot *knot, IrNode *body);
// Whether the node may grow by so many values. If not, untangling has failed.
bool knot_can_grow(const Knot *knot, uint64_t count);
uint32_t window_cell(Window window, uint32_t index);
// As the user would write it, or NULL.
const char *part_name(const Untangler *untangler, const IrValue *whole, uint32_t index);
void name_piece(Untangler *untangler, IrValue *piece, const IrValue *whole, Window window);

// The steps, in the order in which they are tried.
bool follow_parts(const Knot *knot);        // follow.c
bool roll_recurrence(const Knot *knot);     // recurrence.c
bool cut_loops(const Knot *knot);           // cut.c
bool find_cycle_of_cells(const Knot *knot); // probe.c
bool split_into_parts(const Knot *knot);    // split.c

// divide.c: replaces a loop without accumulators by two, the first of `head` iterations.
void divide_loop(const Knot *knot, IrValue *loop, uint32_t head);

// Lowering evaluates the tree symbolically: a term gives IR values where a run would give numbers.
//
// Tuples and functions exist only here. A first-order definition with one clock becomes an IR node,
// once for each type that it is used at (monomorphisation). Any other function is inlined where it
// is applied, so no closure is left. Branches and states become clocks, and resets become domains,
// which are the IR's sets of state that restart together.
//
// A *ground* type is one without variables.
#pragma once

#include "frontend/check/checker.h"
#include "ir/build.h"

typedef struct Value Value;
typedef struct Frame Frame;
typedef VECTOR(Value *) Values;
typedef VECTOR(IrClock *) IrClocks;

// Where a term is being lowered.
typedef struct {
    Frame *frame;
    IrClock *active;     // the steps at which the innermost branch runs
    Clock *branch_clock; // the checker's name for those steps, if there is a branch
    IrDomain *domain;    // where new registers and calls go
    IrValue *after;      // the token that effects wait for, or NULL
    const char *prefix;  // of the names of locals, such as "Idle."
    bool is_static;      // constants are folded at once, since a recursion may end on them
    bool is_lazy;        // in a stateless recursive function, where `if` runs only one arm
} Site;

typedef enum {
    VALUE_STREAM,
    VALUE_TUPLE,
    VALUE_CLOSURE, // `function`, which was written at `site`
    VALUE_NODE,    // `definition`, whose types are in `site`, with the arguments so far as `parts`
} ValueKind;

struct Value {
    ValueKind kind;
    IrValue *stream;
    Type *type; // of a stream that value_skeleton made
    Values parts;
    Term *function; // of a node, the curried parameter that it takes next
    Definition *definition;
    Site site;
};

// One application of a function, or one use of something generic.
struct Frame {
    Frame *parent;
    PointerMap bindings;  // of variables
    PointerMap carriers;  // the values of the terms that are carriers
    PointerMap equations; // those that have been lowered
    PointerMap types;     // what generic type variables stand for
    PointerMap clocks;    // what generic clocks stand for
    bool is_expansion;    // of an inlined function, whose variables are not the node's locals
};

// A clock's selector, made before the expression that gives its value was reached.
typedef struct {
    IrValue *selector;
    Frame *frame;
    const Carrier *carrier;
} LateSelector;

// What the nodes of one program share while they are lowered.
typedef struct {
    BytesMap nodes;      // by definition and types
    BytesMap node_names; // those that are taken
    PointerMap ir_types; // caches the translation of each ground type
    unsigned expansion_depth;
    size_t expansion_count;
    bool has_failed;
} ProgramLowering;

// The lowering of one node. A callee that is met on the way gets a Lowerer of its own.
typedef struct {
    Checker *checker;
    // This arena is destroyed after lowering. Names, and all else that the IR keeps, must go in
    // `program->arena`.
    Arena *arena;
    IrProgram *program;
    ProgramLowering *whole;

    IrNode *node;
    Site site;
    BytesMap cache; // selectors, first-step flags and constants, each made once
    VECTOR(LateSelector) late_selectors;
    BytesMap local_names; // those that are taken
    bool orders_effects;
    IrValues effects; // the calls that have effects, in the order that they were lowered
} Lowerer;

// types.c
// The type with each variable replaced by what the frames say, or by int if they do not.
Type *lower_ground(Lowerer *lowerer, Type *type);
const IrType *lower_ir_type(Lowerer *lowerer, Type *ground);
const IrType *lower_type(Lowerer *lowerer, Type *type);
// The subranges inside an aggregate.
IrLeafRanges lower_leaf_ranges(Lowerer *lowerer, Type *ground);
// Which field of a variant's record holds the argument of this constructor.
uint32_t lower_argument_field(const Member *constructor);

// values.c
IrPlace lower_place(const Lowerer *lowerer, IrClock *clock, Span span);
Value *value_stream(Lowerer *lowerer, IrValue *stream);
Value *value_tuple(Lowerer *lowerer, Values parts);
// The streams of a value, from left to right, and a value of the same shape with other streams.
IrValues value_flatten(Lowerer *lowerer, const Value *value);
Value *value_unflatten(Lowerer *lowerer, const Value *shape, IrValues streams);
// A value of this type whose streams are NULL. They are added to `leaves`, for the caller to fill
// in.
Value *value_skeleton(Lowerer *lowerer, Type *ground, Values *leaves);
Value *value_nil(Lowerer *lowerer, IrPlace place, Type *ground);
// Inside an array, a record or a signal, a tuple is one IR value.
IrValue *value_pack(Lowerer *lowerer, IrPlace place, const Value *value, const IrType *type);
Value *value_unpack(Lowerer *lowerer, IrPlace place, IrValue *packed, Type *ground);
Value *value_select(Lowerer *lowerer, IrPlace place, IrValue *condition, Value *if_true,
                    Value *if_false);
// `arms` has one value for each case of the selector.
Value *value_merge(Lowerer *lowerer, IrPlace place, IrValue *selector, Value *const *arms);

// clocks.c
IrClock *lower_clock(Lowerer *lowerer, Clock *clock);
// The clock of each stream of a value of this shape and type.
void lower_stream_clocks(Lowerer *lowerer, IrClocks *clocks, ClockShape *shape, Type *ground);
// The value as `clock` can read it: itself, or a merge that brings it up to a clock above both.
IrValue *lower_lift(Lowerer *lowerer, IrValue *value, IrClock *clock);
// The place of a term that is all on one clock.
IrPlace lower_place_of(Lowerer *lowerer, const Term *term);
// Once the node is complete, makes every operand available where it is read.
void lower_align_clocks(Lowerer *lowerer);

// variables.c
Frame *frame_create(Lowerer *lowerer, Frame *parent);
// A frame for one use of something generic, inside `parent`.
Frame *frame_for_use(Lowerer *lowerer, Frame *parent, const Instantiation *use);
// Declares the block's variables at the current site. They get their values later.
void frame_declare(Lowerer *lowerer, const Block *block);
Value *frame_read(Lowerer *lowerer, Variable *variable);
void frame_define(Lowerer *lowerer, Variable *variable, Value *value);
// Adds it to the node's locals, if it is one of the user's.
void lower_show_local(Lowerer *lowerer, Variable *variable);
// Shows a stream among the node's locals, under a name that no other has.
void lower_add_local(Lowerer *lowerer, const char *name, Span span, IrValue *value, IrClock *clock);

// patterns.c
typedef struct {
    IrValue *holds; // NULL if it always does
    Variables variables;
    Values values;
} Match;

Match match_case(Lowerer *lowerer, IrPlace place, const Branch *branch, Value *subject);
Match match_guard(Lowerer *lowerer, IrPlace place, Guard guard);
// Defines the variables of the match.
void match_bind(Lowerer *lowerer, Match match);
// Binds the variables of a pattern that cannot fail.
void lower_pattern(Lowerer *lowerer, const Pattern *pattern, Value *value);

// terms.c
Value *lower_term(Lowerer *lowerer, Term *term);
IrValue *lower_stream(Lowerer *lowerer, Term *term);
IrValue *lower_literal(Lowerer *lowerer, const Term *term);
// At a static site, the constant that an operation on constants gives; otherwise the operation.
IrValue *lower_fold(Lowerer *lowerer, IrValue *operation);

// delays.c
Value *lower_delay(Lowerer *lowerer, Term *term);
// True at the first tick of the place's clock, and at the first after each restart.
IrValue *lower_first_step(Lowerer *lowerer, IrPlace place);

// aggregates.c
Value *lower_aggregate(Lowerer *lowerer, Term *term);
IrValue *lower_zero(Lowerer *lowerer, IrPlace place, const IrType *type);

// calls.c
Value *lower_global(Lowerer *lowerer, Term *term);
// The value of a constant, or of a `let clock` on the given clock.
Value *lower_global_on(Lowerer *lowerer, Definition *definition, IrClock *clock);
Value *lower_application(Lowerer *lowerer, Term *term);
Value *lower_iteration(Lowerer *lowerer, Term *term);
// Makes the later effects at this site wait for those in `effects` from number `first` on.
void lower_await_effects(Lowerer *lowerer, size_t first, Span span);
// The values of the terms, whose effects come from left to right.
Values lower_left_to_right(Lowerer *lowerer, Terms terms);

// nodes.c
// The first of name, name_2, name_3... that is not in `taken`, to which it is added.
const char *lower_unique_name(Lowerer *lowerer, BytesMap *taken, const char *name);
// The node for a definition, at the types that the current frame gives. Each is made once.
IrNode *lower_definition(Lowerer *lowerer, Definition *definition);
// A new node with the definition's body, never the stand-in that a recursive call names.
IrNode *lower_new_node(Lowerer *lowerer, Definition *definition, const char *name);
// The node for the body of an iteration.
IrNode *lower_cell_node(Lowerer *lowerer, Term *iteration);

// Both lower the equations; the first declares the block's variables beforehand.
void lower_block(Lowerer *lowerer, const Block *block);
void lower_equations(Lowerer *lowerer, const Block *block);
void lower_equation(Lowerer *lowerer, Equation *equation);

// branches.c
// Conditions that are tried in order. Each is tested only where those before it have failed.
typedef struct {
    VECTOR(IrValue *) conditions;
    IrClocks tested; // for each condition
    IrClock *rest;   // where all have failed
    bool is_closed;  // one always holds, so `rest` is its clock and no more are added
    Values outcomes; // for each condition, and then for `rest`
} Cascade;

// Returns the clock on which this condition is the first to hold, or NULL if there is none. The
// caller then pushes the outcome. A NULL condition always holds.
IrClock *cascade_add(Lowerer *lowerer, Cascade *cascade, IrValue *condition);
// The last outcome is for `rest`.
Value *cascade_merge(Lowerer *lowerer, const Cascade *cascade, Span span);
// Moves the site into a branch. The caller puts the old site back.
void branch_enter(Lowerer *lowerer, const Equation *equation, IrClock *clock, const Block *body);
// The values of the branch's copies, as a tuple.
Value *branch_copies(Lowerer *lowerer, const Branch *branch);
// Defines the equation's variables from such a tuple, merged over all the branches.
void branch_define(Lowerer *lowerer, const Equation *equation, const Value *merged);
void lower_switch(Lowerer *lowerer, const Equation *equation);

// automata.c
void lower_automaton(Lowerer *lowerer, const Equation *equation);

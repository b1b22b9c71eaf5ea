// Clocks, as inference sees them: types that say at which steps a stream has a value. A clock is a
// variable or a base clock, under any number of `on`, each with a carrier and the value that it
// must have.
//
// A branch or a state has no clock of its own here. Inside it, the clock of the whole control
// structure stands for the steps at which that branch is active; lowering puts in the real one.
#pragma once

#include "frontend/tree/type.h"

typedef struct Carrier Carrier;
typedef struct Clock Clock;
typedef struct ClockShape ClockShape;

// The stream whose value decides whether a clock is active: the c of `ck on c`. At most one of
// `variable`, `global` and `term` is set. With none, it stands for a parameter at one call.
struct Carrier {
    struct Variable *variable;
    struct Definition *global; // a `let clock`
    struct Term *term;         // an expression, or its value number `component`
    uint32_t component;
    Carrier *link;   // for a parameter: the argument's carrier, once it is known
    bool is_generic; // a port, for which each call makes a fresh carrier
};

typedef enum {
    CLOCK_ERROR,
    CLOCK_VARIABLE,
    CLOCK_BASE, // of a Lustre node: generic outside it, and equal only to itself inside
    CLOCK_ON,
} ClockKind;

struct Clock {
    ClockKind kind;
    Clock *link;   // what unification has found a variable to be
    int level;     // see LEVEL_OUTERMOST
    Clock *parent; // of a CLOCK_ON, as are the members below
    Carrier *carrier;
    uint32_t when;             // the carrier's value; for a bool, false is 0
    const Member *constructor; // the same, if the carrier is not a bool
};

typedef enum {
    SHAPE_STREAM, // may also stand for a tuple or a function that is all on one clock
    SHAPE_TUPLE,
    SHAPE_FUNCTION, // from parts[0] to parts[1]
} ShapeKind;

typedef VECTOR(ClockShape *) ClockShapes;

// The clocks of a value, in the shape of its type.
struct ClockShape {
    ShapeKind kind;
    Clock *clock;
    Carrier *carrier; // in a signature, marks a port that other ports are sampled on
    ClockShapes parts;
};

Clock *clock_create(Arena *arena, ClockKind kind, int level);
Clock *clock_on(Arena *arena, Clock *parent, Carrier *carrier, uint32_t when,
                const Member *constructor);
// Both follow the links that unification left.
Clock *clock_head(Clock *clock);
Carrier *carrier_head(Carrier *carrier);
// Whether it belongs to a parameter, and no call has supplied it yet.
bool carrier_is_open(Carrier *carrier);
// What is left when every `on` is taken off, and how many there were.
Clock *clock_root(Clock *clock);
uint32_t clock_depth(Clock *clock);
// The clock with its last `on` taken off.
Clock *clock_parent(const Clock *clock);
// The clock with as many `on` taken off as leaves `depth` at most.
Clock *clock_ancestor(Clock *clock, uint32_t depth);

ClockShape *shape_stream(Arena *arena, Clock *clock);
ClockShape *shape_with_parts(Arena *arena, ShapeKind kind, ClockShapes parts);
ClockShape *shape_function(Arena *arena, ClockShape *parameter, ClockShape *result);
// A stream stands for each of its own parts.
ClockShape *shape_part(ClockShape *shape, size_t index);
// The clock of its leftmost stream.
Clock *shape_first_clock(const ClockShape *shape);

typedef struct {
    Arena *arena;
    const char *base_name; // NULL writes a base clock as a variable
    PointerMap letters;
    PointerMap carriers;
} ClockPrinter;

const char *clock_text(ClockPrinter *printer, Clock *clock);
// As a signature shows it: with clock variables in either language, since a node fits any clock.
// The type tells which streams are signals.
const char *shape_text(Arena *arena, ClockShape *shape, Type *type);

// The elaborated program: one tree for both languages, with every name resolved. The checks
// annotate it, and lowering reads it.
//
// Packages, aliases, Lustre's static parameters and `with` are gone from it. What the user sees as
// one variable may be several here. A branch that defines x has its own *copy* of x, which is what
// the branch reads, and `last x` is a variable with an equation of its own. So every variable has
// at most one equation, and the checks are exact per branch with no special case.
#pragma once

#include "frontend/tree/clock.h"
#include "ir/ir.h"
#include "support/budget.h"

typedef struct Term Term;
typedef struct Pattern Pattern;
typedef struct Variable Variable;
typedef struct Equation Equation;
typedef struct Block Block;
typedef struct Region Region;
typedef struct Definition Definition;
typedef VECTOR(Term *) Terms;
typedef VECTOR(Pattern *) Patterns;
typedef VECTOR(Variable *) Variables;
typedef VECTOR(Definition *) Definitions;

typedef enum {
    REGION_FUNCTION,
    REGION_RESET,
    REGION_BRANCH, // also the body of a state, with its weak transitions
    REGION_GUARDS, // the strong transitions of a state
} RegionKind;

// A stretch of the program that is active, or restarts, as a whole.
struct Region {
    RegionKind kind;
    Region *parent;
    Equation *owner;     // the control structure or the reset; NULL for a function
    const char *title;   // such as "state Idle"
    bool is_never_first; // a state that its automaton cannot be in at its first step
    Clock *clock;        // of a branch, or of a Lustre node
};

typedef enum {
    ROLE_INPUT,
    ROLE_OUTPUT,
    ROLE_LOCAL,
    ROLE_BOUND,     // by the pattern of a branch, a guard or a state
    ROLE_COPY,      // of `origin`, in one branch
    ROLE_LAST,      // of `origin`
    ROLE_PART,      // the cells or the field of `origin` that one equation defines
    ROLE_TEMPORARY, // made up by the compiler
} Role;

// A choice of steps: those where `selector` has a given value.
typedef struct {
    Term *selector;
    uint32_t when;
    const Member *constructor; // NULL if the selector is a bool
} Sampling;

struct Variable {
    const char *name;
    Span span;
    Role role;
    Region *region;
    Block *block;            // where it is declared
    Equation *equation;      // NULL for inputs, and for what patterns bind
    Variable *origin;        // of a copy, a `last` or a part
    Variable *last;          // its `last x`, once something has asked for that
    bool is_static;          // a parameter whose argument must be constant, or a local that is one
    bool is_recursive;       // a local function that calls itself, maybe through others
    bool is_clock;           // declared with `clock`
    Sampling declared_clock; // its `when`; the selector is NULL if it has none
    Type *type;
    ClockShape *clock;
    Carrier *carrier; // once some clock is sampled on it
};

typedef enum {
    PATTERN_ANY,
    PATTERN_VARIABLE,    // `variable`
    PATTERN_LITERAL,     // `literal`
    PATTERN_TUPLE,       // `parts`
    PATTERN_CONSTRUCTOR, // `constructor`, with its argument as the only part
    PATTERN_RECORD,      // a part for each field of `record`
    PATTERN_EITHER,      // `parts`, which bind the same variables
    PATTERN_ALIAS,       // `parts`: a pattern, and a variable for the whole value
} PatternKind;

struct Pattern {
    PatternKind kind;
    Span span;
    Patterns parts;
    Type *type;
    Type *annotation; // the t of `(p : t)`, or NULL
    union {
        Variable *variable;
        Term *literal;
        const Member *constructor;
        TypeDeclaration *record;
    };
};

// What the generic variables of a signature stand for at one use.
typedef struct {
    VECTOR(struct TypeArgument {
        Type *generic;
        Type *actual;
    }) types;
    VECTOR(struct ClockArgument {
        Clock *generic;
        Clock *actual;
    }) clocks;
} Instantiation;

// Operands are in parentheses, and the members of Term that matter are in backquotes.
typedef enum {
    TERM_ERROR,
    TERM_LITERAL,   // `literal`
    TERM_VARIABLE,  // `variable`, `instantiation`
    TERM_GLOBAL,    // `global`, `instantiation`
    TERM_OPERATOR,  // (x) or (x, y): `op`, `takes`
    TERM_CONVERT,   // (x): to `target`, by `op` if x is a real, unless it `is_annotation`
    TERM_IF,        // (condition, x, y)
    TERM_TUPLE,     // (parts...): if `is_flat`, tuples among the parts are spliced in
    TERM_PRE,       // (x)
    TERM_ARROW,     // (first, rest)
    TERM_CURRENT,   // (x)
    TERM_WHEN,      // (x, selector): `when`, `constructor`
    TERM_MERGE,     // (selector, arms...): `labels`
    TERM_CASE,      // the same, but with all operands on one clock
    TERM_ARRAY,     // (cells...): `cell_dimensions` if it spells out t[i]... = e
    TERM_REPEAT,    // (x): `length`
    TERM_CONCAT,    // (arrays...)
    TERM_CELL,      // (array): number `first`
    TERM_SLICE,     // (array): `first`, `stride`, `length`
    TERM_INDEX,     // (array, index)
    TERM_UPDATE,    // (array, index, x)
    TERM_RECORD,    // (fields...), in the order of `record`
    TERM_FIELD,     // (record): `field`
    TERM_REVISE,    // (record, x): `field`
    TERM_CONSTRUCT, // () or (argument): `constructor`
    TERM_EMIT,      // (x): a signal that is present when x is
    TERM_PRESENCE,  // (signal)
    TERM_SEQUENCE,  // (effect, x)
    TERM_FUNCTION,  // (body): `parameter`, `region`, `is_stateful`
    TERM_APPLY,     // (function, argument): `is_stateful` if it is marked `run`
    TERM_LET,       // (body): `block`
    // (argument, body): the body for each of `length` cells, with `parameter` bound to the cells of
    // the argument's arrays. If it `accumulates`, the first value is passed along instead.
    TERM_ITERATE,
} TermKind;

// The kinds that build or take apart an array or a record, for `case AGGREGATE_TERMS:`.
// clang-format off
#define AGGREGATE_TERMS                                                              \
    TERM_ARRAY: case TERM_REPEAT: case TERM_CONCAT: case TERM_CELL: case TERM_SLICE: \
    case TERM_INDEX: case TERM_UPDATE: case TERM_RECORD: case TERM_FIELD: case TERM_REVISE
// clang-format on

typedef struct {
    Name name;
    const Member *member; // found from the record's type, unless the name alone tells
} FieldUse;

struct Term {
    TermKind kind;
    bool is_carrier; // some clock is decided by this expression
    Span span;
    const char *spelling; // how the user wrote its operator
    Terms operands;
    Type *type;
    ClockShape *clock;
    union {
        Literal literal;
        struct {
            union {
                Variable *variable;
                Definition *global;
            };
            Instantiation *instantiation;
        };
        struct {
            IrOperator op;
            unsigned takes; // the TAKES_ kinds that this spelling narrows the operator to, or 0
            Type *target;   // of an operator, the only type that it takes, if there is one
            bool is_annotation;
        };
        bool is_flat;
        uint32_t cell_dimensions;
        struct {
            const Member *constructor;
            uint32_t when;
        };
        Patterns labels;
        TypeDeclaration *record;
        FieldUse field;
        Block *block;
        struct {
            uint32_t first;
            int32_t stride;
            uint32_t length;
            bool accumulates;
            bool is_stateful;
            Pattern *parameter;
            Region *region;
        };
    };
};

struct Block {
    Variables variables;
    VECTOR(Equation *) equations;
};

// One part of a guard: a bool, or with a pattern, a signal that is present and matches it.
typedef struct {
    Term *term;
    Pattern *pattern;
    bool starts_alternative; // it is the first after a `|`
} Condition;

typedef VECTOR(Condition) Guard; // holds when all the conditions of an alternative do

typedef struct {
    Span span;
    Guard guard;
    uint32_t target; // the index of a state
    Term *argument;  // for the target's parameter, or NULL
    bool restarts;   // `then`, not `continue`
} Transition;

typedef VECTOR(Transition) Transitions;

typedef struct {
    Span span;
    const char *name; // of a state
    Region *region;
    Pattern *pattern; // of a switch; or a state's parameter
    Guard guard;      // of a present; or the `when` of a case
    Block *body;
    Variables copies; // one for each variable that the equation defines
    Transitions weak;
    Transitions strong;
    Region *strong_region;
    Block *strong_body;      // holds what the strong transitions bind
    Pattern *strong_pattern; // the parameter again, as the strong transitions see it
} Branch;

typedef enum {
    EQUATION_DEFINE,    // `pattern` = `term`
    EQUATION_ASSERT,    // `term`
    EQUATION_BLOCK,     // `body`
    EQUATION_RESET,     // `body` in `inner`, every `term`
    EQUATION_SWITCH,    // on `term`: `branches` define `defined`
    EQUATION_PRESENT,   // the first of the `branches` whose guard holds; the last always does
    EQUATION_AUTOMATON, // the `branches` are its states; the last of `initially` always holds
} EquationKind;

struct Equation {
    EquationKind kind;
    Span span;
    Region *region;
    bool is_faulty;   // it holds a reported mistake, so later checks pass over it
    bool is_implicit; // the x = last x of a branch that says nothing of x
    Pattern *pattern;
    Term *term;
    Block *body;
    Region *inner;
    VECTOR(Branch *) branches;
    Variables defined;
    Transitions initially;
    Clock *clock; // of an assertion, a switch, a present or an automaton
};

// A constant, a function or a node; for one with static parameters, one instantiation. A Lustre
// node is a function of a flat tuple, whose body is a block that gives a flat tuple.
struct Definition {
    const char *name;
    Span span;
    const LanguageRules *language;
    IrLinkage linkage;
    const char *external_name; // in C
    bool has_default;          // a simulation supplies it, unless the user does
    bool is_unsafe;            // it has effects, maybe through what it calls
    bool is_declared_stateless;
    bool is_clock;      // a `let clock`
    Span recursive_use; // its first use inside its own recursion, if it is recursive
    bool is_untyped;    // a constant that is all literals: each use gives it a type of its own
    Term *body;         // NULL for an external constant
    Type *type;         // before inference, the declared type if there is one
    ClockShape *clock;

    size_t number;  // how many were checked before it
    bool is_faulty; // it, or something that it uses, has an error
    bool is_opaque; // an error leaves its signature unknown, so only its types are inferred
    bool is_listed; // it is printed by --signatures
    bool is_called; // some other definition uses it
    bool is_being_typed;
    bool uses_recursion;       // it calls a recursive function, maybe through others
    bool was_lowered_to_check; // see lower_to_check
    bool has_state;
    uint64_t instance_count;   // of nodes in its whole call tree
    struct StaticValue *value; // of a constant, once it has been evaluated
    struct Flow *flow;         // NULL if it is opaque, or has no body
};

Term *term_create(Arena *arena, TermKind kind, Span span);
Term *term_unary(Arena *arena, TermKind kind, Span span, Term *operand);
Term *term_binary(Arena *arena, TermKind kind, Span span, Term *left, Term *right);
Term *term_of_variable(Arena *arena, Variable *variable, Span span);
Term *term_of_literal(Arena *arena, Literal literal, Span span);
Term *term_of_global(Arena *arena, Definition *global, Span span);
Term *term_of_cell(Arena *arena, Term *array, uint32_t index, Span span);
// An operator or a construct, with the word that messages call it by.
Term *term_spelt(Arena *arena, TermKind kind, const char *spelling, Terms operands, Span span);
// A read of each variable, at the place where it is declared.
Terms term_reads(Arena *arena, Variables variables);
// A flat tuple, or its only part.
Term *term_of_parts(Arena *arena, Terms parts, Span span);
Term *term_of_variables(Arena *arena, Variables variables, Span span);
static inline Term *term_operand(const Term *term, size_t index) {
    return term->operands.items[index];
}
// What is left of a term when its curried parameters are taken off.
Term *term_function_body(Term *term);
// The function whose parameter the term takes next, if the program says which it is; else NULL.
const Term *term_known_function(const Term *term);
// Whether one of the curried parameters is static. False for NULL, and for a term that is no
// function.
bool term_takes_static(const Term *function);
// Whether it is an `and` or an `or`, whose left operand may decide it.
bool term_is_logical(const Term *term);
int64_t literal_integer(Literal literal);
IrScalar literal_scalar(Literal literal, const IrType *type);
// A dialect's Euclidean `/` is the plain one on reals.
IrOperator operator_at_type(IrOperator op, bool is_real);

// One of the values that a flat tuple spreads out: value number `index` of `term`.
typedef struct {
    Term *term;
    uint32_t index;
    Type *type;
} Slot;

typedef VECTOR(Slot) Slots;

// The values that a typed term gives. In `(x, f(y))`, where f has two outputs, they are x, value 0
// of the call, and value 1 of the call.
Slots term_slots(Arena *arena, Term *term);

Pattern *pattern_create(Arena *arena, PatternKind kind, Span span);
Pattern *pattern_of_variable(Arena *arena, Variable *variable, Span span);
// A tuple, or its only part.
Pattern *pattern_of_parts(Arena *arena, Patterns parts, Span span);
Pattern *pattern_of_variables(Arena *arena, Variables variables, Span span);
// The value of the selector that a bool or a constructor stands for.
uint32_t label_case(const Pattern *label);
// NULL if the label is a bool.
const Member *label_constructor(const Pattern *label);
// The variables that it binds, from left to right.
Variables pattern_variables(Arena *arena, const Pattern *pattern);
// Whether it binds a static variable.
bool pattern_is_static(const Pattern *pattern);

static inline bool definition_is_recursive(const Definition *definition) {
    return definition->recursive_use.source != NULL;
}
// Whether its parameters, and the result of its body, hold no function. `type` is the definition's
// own, or an instance of it.
bool definition_is_first_order(const Definition *definition, Type *type);
// Whether it needs neither a function nor a static argument from a caller.
bool definition_stands_alone(const Definition *definition);

// Whether `inner` is `outer` or lies inside it.
bool region_encloses(const Region *outer, const Region *inner);
// The variable that the user declared, if this is a copy of it.
Variable *variable_original(Variable *variable);
// Whether it is a local function, which may be polymorphic.
bool variable_is_function(const Variable *variable);
bool equation_defines_function(const Equation *equation);
// The variables that it gives values to, leaving out those of the blocks inside it.
Variables equation_variables(Arena *arena, const Equation *equation);

// Equations with all those nested in their blocks, and the whole terms of each, in order.
typedef struct {
    VECTOR(const Equation *) equations;
    Terms terms;
} Contents;

// Both add to `contents`. They leave out faulty equations, and do not look inside terms.
void contents_add_block(Arena *arena, Contents *contents, const Block *block);
void contents_add_equation(Arena *arena, Contents *contents, const Equation *equation);

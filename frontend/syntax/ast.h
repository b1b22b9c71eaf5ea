// The abstract syntax tree of both languages: the source as it was written, with no name looked up.
// Elaboration never changes it, so a node with static parameters is elaborated from the same tree
// at each use.
#pragma once

#include "frontend/syntax/builtins.h"
#include "support/source.h"

typedef struct Expr Expr;
typedef struct TypeSyntax TypeSyntax;
typedef struct Statement Statement;
typedef struct Declaration Declaration;
typedef VECTOR(Expr *) Exprs;
typedef VECTOR(Statement *) Statements;
typedef VECTOR(Declaration *) Declarations;

typedef enum {
    LANGUAGE_LUSTRE,
    LANGUAGE_LUCID,
} FrontendLanguage;

// Both texts are interned. `text` is NULL where a name is optional and missing.
typedef struct {
    const char *text;
    const char *module; // the P of P::x or of P.x, or NULL
    Span span;
} Name;

typedef VECTOR(Name) Names;

typedef enum {
    LITERAL_BOOL,
    LITERAL_INTEGER,
    LITERAL_REAL,
    LITERAL_CHAR,
    LITERAL_STRING,
} LiteralKind;

typedef struct {
    LiteralKind kind;
    bool is_negative;    // of an integer
    bool is_bit_pattern; // an integer in base 2, 8 or 16, which may fill the sign bit
    float single;        // a real, rounded once from its digits
    union {
        uint64_t magnitude; // a bool, an integer or a char
        double real;
        const char *text;
    };
} Literal;

// A variable, or a field of a record type.
typedef struct {
    Name name;
    TypeSyntax *type;
    Expr *clock;   // what follows `when`
    Expr *initial; // the first value of `last name`, or a field's default
    bool is_const;
} VariableSyntax;

typedef VECTOR(VariableSyntax) VariableSyntaxes;

typedef enum {
    TYPE_SYNTAX_NAME,     // `name`, applied to `parts`
    TYPE_SYNTAX_TUPLE,    // `parts`
    TYPE_SYNTAX_SIGNAL,   // of `parts[0]`
    TYPE_SYNTAX_FUNCTION, // from `parts[0]` to `parts[1]`, maybe `is_stateful`
    TYPE_SYNTAX_ARRAY,    // `parts[0]` ^ `size`
    TYPE_SYNTAX_ROW,      // V4's [`parts`...]
    TYPE_SYNTAX_SUBRANGE, // from `low` to `high`, either of which may be missing
    TYPE_SYNTAX_RECORD,   // `members`
    TYPE_SYNTAX_ENUM,     // `members`, which have types if they take arguments
} TypeSyntaxKind;

struct TypeSyntax {
    TypeSyntaxKind kind;
    Span span;
    Name name;
    VECTOR(TypeSyntax *) parts;
    Expr *size;
    Expr *low;
    Expr *high;
    VariableSyntaxes members;
    bool is_stateful;
};

// A lone name may be a type, a constant or a node: only the parameter can tell.
typedef struct {
    Name label; // a model's arguments are given by name
    Expr *expr;
    TypeSyntax *type; // instead of `expr`, after the word `type`
} StaticArgument;

typedef VECTOR(StaticArgument) StaticArguments;

// Operands are in parentheses, and the members of Expr that matter are in backquotes. Patterns and
// the left sides of equations are written like expressions, and are parsed as such.
typedef enum {
    EXPR_LITERAL,  // `literal`
    EXPR_NAME,     // `name`, `static_arguments`
    EXPR_WILDCARD, // _
    EXPR_BUILTIN,  // (operands...): `builtin`; without operands, the operator itself
    EXPR_TUPLE,    // (parts...)
    EXPR_CALL,     // (callee, arguments...): `is_stateful` if it is marked `run`
    EXPR_CAST,     // (x): `type`
    EXPR_WITH,     // (static condition, if true, if false)
    EXPR_LAST,     // `name`
    EXPR_WHEN,     // (x, clock)
    EXPR_MERGE,    // (selector, arms...)
    EXPR_CASE,     // (selector, arms...)
    EXPR_ARM,      // (label, x); if the label is no constructor, it is `builtin` applied to them
    EXPR_ARRAY,    // (cells...)
    EXPR_INDEX,    // (array, index)
    EXPR_SLICE,    // (array, first, last) or (array, first, last, step)
    EXPR_UPDATE,   // (array, index, x)
    EXPR_FIELD,    // (record): `name`
    EXPR_RECORD,   // (fields...): its type's `name`, if it is given
    EXPR_REVISE,   // (record, fields...)
    EXPR_LABELLED, // (x): a field of the two above, called `name`
    EXPR_RESTART,  // (callee, condition): a callee
    EXPR_ACTIVATE, // (callee, condition, defaults...): a callee
    EXPR_ITERATOR, // (name with its size, node): a callee, as Heptagon writes it
    EXPR_FUNCTION, // (parameters..., body): `is_stateful`
    EXPR_LET,      // (body): `block`
    EXPR_EITHER,   // (patterns...)
    EXPR_ALIAS,    // (pattern, name)
    EXPR_STATIC,   // (pattern): a parameter
} ExprKind;

struct Expr {
    ExprKind kind;
    bool is_parenthesised;
    Span span;
    Exprs operands;
    Name name;
    union {
        Literal literal;
        const Builtin *builtin;
        TypeSyntax *type;
        StaticArguments static_arguments;
        struct BlockSyntax *block;
        bool is_stateful;
    };
};

// Lucid Synchrone's `let [rec] ... in`. It declares each name that its statements define.
typedef struct {
    Statements statements;
    bool is_recursive;
} LetSyntax;

typedef struct BlockSyntax {
    VECTOR(LetSyntax) lets;
    VariableSyntaxes variables;
    Declarations constants;
    Statements statements;
} BlockSyntax;

typedef struct {
    Span span;
    Expr *guard; // NULL if it always holds
    Name target;
    Expr *argument; // for a state with a parameter
    bool restarts;  // `then`, not `continue`
} TransitionSyntax;

typedef VECTOR(TransitionSyntax) TransitionSyntaxes;

// A branch of a switch or of a present, or a state.
typedef struct {
    Span span;
    Name name;       // of a state
    Expr *pattern;   // a switch's pattern, a present's guard or a state's parameter; may be NULL
    Expr *condition; // what follows `when` in a case of a `match`, or NULL
    BlockSyntax body;
    TransitionSyntaxes strong;
    TransitionSyntaxes weak;
} BranchSyntax;

typedef enum {
    STATEMENT_DEFINE,    // `left` = `expr`
    STATEMENT_LAST,      // last `left` = `expr`
    STATEMENT_ASSERT,    // `expr`
    STATEMENT_BLOCK,     // `body`
    STATEMENT_RESET,     // `body` every `expr`
    STATEMENT_SWITCH,    // on `expr`: `branches`
    STATEMENT_PRESENT,   // `branches`
    STATEMENT_AUTOMATON, // `branches`, and `initially` unless it starts in the first
} StatementKind;

struct Statement {
    StatementKind kind;
    Span span; // of a control structure, its first word
    Expr *left;
    Expr *expr;
    bool is_clock;  // it defines the name of a clock
    bool is_static; // it defines a constant
    BlockSyntax *body;
    VECTOR(BranchSyntax) branches;
    TransitionSyntaxes initially;
};

typedef enum {
    DECLARATION_CONSTANT, // `type`, `value`, or both; in Lucid Synchrone, also a function
    DECLARATION_TYPE,     // `type`, unless it is external
    DECLARATION_NODE,     // `body`, or `value` for an alias, or neither if it is external
    DECLARATION_INCLUDE,  // `name` is the path
    DECLARATION_OPEN,     // the module `name`
    DECLARATION_PACKAGE,  // `uses`, `provides`, `members`
    DECLARATION_MODEL,    // the same, with `parameters`
    DECLARATION_INSTANCE, // `value` names a model, and holds its arguments
} DeclarationKind;

struct Declaration {
    DeclarationKind kind;
    Name name;
    TypeSyntax *type;
    Expr *value;
    Declarations parameters; // static ones, which are declarations without their definitions

    VariableSyntaxes inputs;
    VariableSyntaxes outputs;
    BlockSyntax *body;
    bool has_heading; // an alias may leave out its inputs and outputs
    bool is_function; // declared to have no state
    bool is_unsafe;
    bool is_clock;
    bool is_recursive;
    bool is_joined; // by `and`, to the declaration before it
    bool is_main;   // marked --%MAIN

    Names uses;
    Declarations provides; // if there are none, it provides all its members
    Declarations members;
    Span span; // of an item of `provides` or `needs`
};

// Whether a name is that of a constructor or of a module, in Lucid Synchrone.
bool name_is_capital(const char *name);

static inline Expr *expr_operand(const Expr *expr, size_t index) {
    return AT(expr->operands, index);
}

// Whether the guard is two conditions joined by `and` or `&`. They are its last two operands.
bool expr_is_conjunction(const Expr *guard);
// Whether it is written x(p), which matches the signal x unless x turns out to be a function.
bool expr_may_match_signal(const Expr *condition);

// Scopes and symbols: what each name stands for, and the state of elaboration. Values, nodes,
// types, fields and packages have separate name spaces, as in Lustre.
#pragma once

#include "frontend/check/checker.h"
#include "frontend/load/load.h"

typedef struct Scope Scope;
typedef struct Symbol Symbol;
typedef struct Callee Callee;

typedef enum {
    SPACE_VALUE,
    SPACE_NODE,
    SPACE_TYPE,
    SPACE_FIELD,
    SPACE_PACKAGE,
    SPACE_COUNT,
} Space;

typedef enum {
    SYMBOL_VARIABLE,
    SYMBOL_CONSTANT,
    SYMBOL_MEMBER, // a constructor or a field; `declaration` is its type's
    SYMBOL_TYPE,
    SYMBOL_NODE,
    SYMBOL_PACKAGE,
    SYMBOL_OMITTED, // a static parameter that was given no argument
    SYMBOL_FAULTY,  // its declaration has a reported mistake
} SymbolKind;

// Lustre's declarations come in any order, so each is resolved when it is first needed. To meet one
// that is under way is to find a cycle.
typedef enum {
    PROGRESS_DONE,
    PROGRESS_WAITING,
    PROGRESS_UNDER_WAY,
} Progress;

struct Symbol {
    SymbolKind kind;
    Name name;
    Progress progress;
    const Declaration *declaration;
    Scope *home;          // where the declaration's own names are looked up
    Definition *function; // a node that is written in Lucid Synchrone
    bool is_function;     // a variable that is a local function
    bool is_unreadable;   // a variable of a `let` without `rec`, while its equations are resolved
    Types parameters;     // of a type
    bool is_hidden;       // its package does not provide it
    const Declaration *provided; // how its package's `provides` declares it, if the body does too
    union {
        Variable *variable;
        Definition *constant;
        Member *member;
        Type *type;
        Callee *callee;
        Scope *package;
    };
};

typedef VECTOR(Symbol *) Symbols;

struct Scope {
    Scope *parent;
    PointerMap by_name[SPACE_COUNT];
    Symbols in_order[SPACE_COUNT];
    const char *package; // the name of the package whose members these are
    Names uses;          // packages whose names need no prefix here
    const LanguageRules *language;
    bool is_imported;        // in a module other than the file being compiled
    Scope *type_variables;   // where an annotation's 'a is declared at its first use
    Region *region;          // NULL outside nodes
    Block *block;            // where new variables and equations go
    bool is_in_cell;         // in the e of t[i] = e
    bool has_stray_equation; // an equation in it has a left side that names no variable
};

typedef struct {
    Checker *checker;
    Arena *arena;
    Diagnostics *diagnostics;
    const FrontendOptions *options;
    const DialectRules *dialect;
    Loader loader;

    Scope *predefined; // holds the packages too
    Scope *library;    // around every file, so that a file's own names hide the library's
    Scope *pervasives;
    Scope *scope;                      // the current one
    PointerMap shortcuts[SPACE_COUNT]; // by name, past scopes that do not have it
    size_t suggestion_count;           // how many errors have had a "did you mean"

    size_t copy_count;           // of shared variables in branches
    PointerMap defined_by_block; // caches the names that each BlockSyntax defines
    PointerMap parts;            // from a variable to the equations that define parts of it

    BytesMap instances; // by node and arguments
    unsigned instantiation_count;
    unsigned instantiation_depth; // how many are under way, one inside the other
    bool has_given_up;            // a limit was passed, so nothing more is instantiated

    BytesMap included;        // the pairs of a scope and a file that it has included
    PointerMap modules;       // by their real paths
    BytesMap modules_by_name; // by name and by the file that asks
} Resolver;

const char *scope_intern(Resolver *resolver, const char *text);

// The new scope inherits the language, the region and the block of its parent.
Scope *scope_create(Resolver *resolver, Scope *parent);
Scope *scope_enter(Resolver *resolver);
void scope_leave(Resolver *resolver);
// Enters a new scope inside `parent`. Returns the scope that was current, for the caller to
// restore.
Scope *scope_enter_from(Resolver *resolver, Scope *parent);

Symbol *symbol_create(Resolver *resolver, SymbolKind kind, Name name);
// Takes the result of a search, so NULL is of no kind.
static inline bool symbol_is(const Symbol *symbol, SymbolKind kind) {
    return symbol != NULL && symbol->kind == kind;
}
// The symbol of that name in this very scope, or NULL.
Symbol *scope_get(const Scope *scope, Space space, const char *name);
// Adds the symbol, hiding any other of its name.
void scope_put(Resolver *resolver, Scope *scope, Space space, Symbol *symbol);
// Adds it, or reports that the scope has one of that name already and returns false.
bool scope_declare(Resolver *resolver, Scope *scope, Space space, Symbol *symbol);

// Both search outwards from the current scope, and return NULL if there is no such name. The second
// also reports it, and suggests the nearest name that exists.
Symbol *scope_find(Resolver *resolver, Space space, Name name);
Symbol *scope_require(Resolver *resolver, Space space, Name name, const char *what);
// Finds a name on the left of an equation, where what cannot be read yet is visible too.
Symbol *scope_find_target(Resolver *resolver, Name name);
void scope_report_no_module(Resolver *resolver, Name module);

// A variable of the current block that has no name in any scope.
Variable *variable_create(Resolver *resolver, const char *name, Span span, Role role);
// The same, declared in the current scope.
Variable *variable_declare(Resolver *resolver, Name name, Role role);

Region *region_create(Resolver *resolver, RegionKind kind, Equation *owner, const char *title);
// Enters a scope with a block of its own. A NULL region keeps the current one.
Block *block_enter(Resolver *resolver, Region *region);
// Leaves that scope, and gives `let block in body`.
Term *block_leave(Resolver *resolver, Term *body, Span span);
// Added to the current block.
Equation *equation_create(Resolver *resolver, EquationKind kind, Span span);
// The pattern's variables must be new ones.
Equation *equation_defining(Resolver *resolver, Pattern *pattern, Term *term);

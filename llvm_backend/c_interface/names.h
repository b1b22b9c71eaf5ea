// The names that a program's parts have in C.
#pragma once

#include "ir/ir.h"
#include "support/diagnostic.h"

// A set of C identifiers that must differ. Start with `(CScope){.arena = arena}`.
typedef struct {
    Arena *arena;
    BytesMap taken;
} CScope;

bool c_scope_has(const CScope *scope, const char *identifier);
// An identifier like `name` that C does not reserve and that is new in the scope.
const char *c_scope_add(CScope *scope, const char *name);
// The same for several names at once. Those that are already valid in C are added first, so that a
// respelt name never takes the place of one of them.
const char **c_scope_add_all(CScope *scope, const char *const *names, size_t count);

// `name` with only the characters of an identifier.
const char *c_spelling(Arena *arena, const char *name);

// Whether the usual headers of ISO C or POSIX declare it, or sheen's own harness does.
bool backend_c_library_has(const char *name);

typedef struct {
    const char *function; // or constant; for an external node, its step
    const char *reset;    // external nodes only
} BackendCSymbols;

// An external's symbols depend on nothing else in the program, so the user's C suits every program
// that calls it.
BackendCSymbols backend_c_symbols(const IrNode *external);
// The type that an external returns, or NULL if it writes its outputs through pointers.
const IrType *backend_c_returned_type(const IrNode *external);
// Reports each external whose C name means something else in this program, and then returns false.
bool backend_c_check_externals(const IrProgram *program, Diagnostics *diagnostics);

// What an object calls its step and its reset.
BackendCSymbols backend_c_exports(const IrProgram *program, bool is_simulation);

typedef struct {
    CScope scope;       // the file scope of the header
    const char *prefix; // the N of N_step
    IrNodes nodes;      // the main node and all that it calls, callees first
    PointerMap symbols; // the BackendCSymbols of each external among them
} BackendCNames;

BackendCNames backend_c_names(const IrProgram *program);

// Elaboration turns the AST into the tree. It resolves names, makes an instance of a node for each
// list of static arguments, and expands sugar. A definition is elaborated when it is first used,
// and is checked at once, so its callees always have their signatures.
#pragma once

#include "frontend/elaborate/scope.h"

typedef struct {
    Definition *definition; // NULL after a mistake, which has been reported
    const char *name;
} MainNode;

Resolver resolver_create(Checker *checker);

// Returns the scope of what the file, with those that it includes, declares outside packages.
Scope *load_program(Resolver *resolver, const Source *source);

// Resolves and checks every declaration that has not been yet, and that needs no static argument.
void resolve_everything(Resolver *resolver, Scope *file);

// The node that the options name; else the one marked --%MAIN, else the one named like the file,
// else the last without static parameters. It is resolved and checked.
MainNode find_main_node(Resolver *resolver, Scope *file, const Source *source);

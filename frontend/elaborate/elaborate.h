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

// The scope of what a file, with those that it includes, declares outside packages. `use` is where
// another file names it as a module, or NO_SPAN for the file being compiled.
Scope *elaborate_module(Resolver *resolver, const Source *source, Span use);

// Resolves and checks every declaration that has not been yet, and that needs no static argument.
void elaborate_all(Resolver *resolver, Scope *file);

// The node that the options name; else the one marked --%MAIN, else the one named like the file,
// else the last without static parameters. It is resolved and checked.
MainNode elaborate_main_node(Resolver *resolver, Scope *file, const Source *source);

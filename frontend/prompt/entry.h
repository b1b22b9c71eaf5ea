// What the files of this folder share.
#pragma once

#include "frontend/elaborate/scope.h"
#include "frontend/prompt/prompt.h"

typedef struct {
    FrontendEntry *entry;
    Declarations declarations; // of a Lustre file, none: it is read with what it includes
    Statements equations;
    Expr *expression;  // may be NULL
    Statements locals; // after the expression's `where`
} ParsedEntry;

typedef VECTOR(ParsedEntry) ParsedEntries;

// entry.c
ParsedEntry entry_parse(const SyntaxContext *context, FrontendEntry *entry);

// walk.c
// Visits every name that is written. `expr` is NULL for the name of a type.
typedef struct Walker {
    void (*visit)(struct Walker *walker, Name name, Expr *expr, bool is_binding);
} Walker;

void walk_expr(Walker *walker, Expr *expr, bool is_binding);
void walk_declaration(Walker *walker, const Declaration *declaration);

// streams.c
// The prompt's node, or NULL if it would be empty. The resolver's scope is that of the entries.
Declaration *prompt_node(Resolver *resolver, FrontendPrompt *prompt, ParsedEntries entries);

// phrases.c
// The declarations of Lucid Synchrone that still count, each after those that it uses.
Declarations prompt_order_phrases(Arena *arena, ParsedEntries entries);

// load.c
Scope *prompt_load(Resolver *resolver, FrontendPrompt *prompt);

// Each scope is a hash table with a link to its parent, and a search follows the links. Long
// searches leave shortcuts, so that deep nesting does not make them quadratic.
#include "frontend/elaborate/scope.h"

#include "frontend/elaborate/resolver.h"

#include <string.h>

enum {
    // A shortcut starts this many scopes out, where later searches are likely to pass too.
    SHORTCUT_DISTANCE = 16,
    // Only so many errors get a suggestion, since each compares its name with all the others.
    MOST_SUGGESTIONS = 20,
};

const char *scope_intern(Resolver *resolver, const char *text) {
    return text_intern(resolver->arena, resolver->loader.syntax.names, text, strlen(text));
}

Scope *scope_create(Resolver *resolver, Scope *parent) {
    Scope *scope =
        MAKE(resolver->arena, Scope, .parent = parent, .language = language_rules(LANGUAGE_LUSTRE));
    if (parent != NULL) {
        scope->region = parent->region;
        scope->block = parent->block;
        scope->language = parent->language;
        scope->is_imported = parent->is_imported;
        scope->type_variables = parent->type_variables;
    }
    return scope;
}

Scope *scope_enter(Resolver *resolver) {
    resolver->scope = scope_create(resolver, resolver->scope);
    return resolver->scope;
}

void scope_leave(Resolver *resolver) {
    resolver->scope = resolver->scope->parent;
}

Scope *scope_enter_from(Resolver *resolver, Scope *parent) {
    Scope *outer = resolver->scope;
    resolver->scope = scope_create(resolver, parent);
    return outer;
}

Symbol *symbol_create(Resolver *resolver, SymbolKind kind, Name name) {
    return MAKE(resolver->arena, Symbol, .kind = kind, .name = name);
}

Symbol *scope_get(const Scope *scope, Space space, const char *name) {
    return pointer_map_get(&scope->by_name[space], name);
}

// For one name: no scope has it from `from` outwards, until `to`. Any new binding of the name
// clears it.
typedef struct {
    const Scope *from;
    const Scope *to;
} Shortcut;

static void bind_name(Resolver *resolver, Scope *scope, Space space, Symbol *symbol) {
    pointer_map_put(resolver->arena, &scope->by_name[space], symbol->name.text, symbol);
    Shortcut *shortcut = pointer_map_get(&resolver->shortcuts[space], symbol->name.text);
    if (shortcut != NULL) {
        *shortcut = (Shortcut){0};
    }
}

// The nearest scope, from this one outwards, that has the name or uses packages. Without shortcuts,
// each `let ... in` of a long chain would search all those before it.
static const Scope *nearest_scope(Resolver *resolver, const Scope *scope, Space space,
                                  const char *name) {
    Shortcut *shortcut = pointer_map_get(&resolver->shortcuts[space], name);
    const Scope *start = NULL;
    for (size_t distance = 0;
         scope != NULL && scope->uses.count == 0 && scope_get(scope, space, name) == NULL;
         distance++) {
        bool takes_shortcut = shortcut != NULL && shortcut->from == scope;
        start = distance == SHORTCUT_DISTANCE ? scope : start;
        scope = takes_shortcut ? shortcut->to : scope->parent;
    }
    if (start != NULL) {
        pointer_map_put(resolver->arena, &resolver->shortcuts[space], name,
                        MAKE(resolver->arena, Shortcut, start, scope));
    }
    return scope;
}

void scope_put(Resolver *resolver, Scope *scope, Space space, Symbol *symbol) {
    bind_name(resolver, scope, space, symbol);
    PUSH(resolver->arena, scope->in_order[space], symbol);
}

bool scope_declare(Resolver *resolver, Scope *scope, Space space, Symbol *symbol) {
    const Symbol *earlier = scope_get(scope, space, symbol->name.text);
    if (earlier != NULL) {
        Diagnostic *error = report_error(resolver->diagnostics, DIAGNOSTIC_NAME, symbol->name.span,
                                         "`%s` is declared twice", symbol->name.text);
        diagnostic_note(error, earlier->name.span, "the first declaration is here");
        return false;
    }
    scope_put(resolver, scope, space, symbol);
    return true;
}

static Symbol *find_in_package(Resolver *resolver, Name package, Space space, const char *name) {
    Scope *members = module_find(resolver, package);
    return members == NULL ? NULL : scope_get(members, space, name);
}

static Name module_of(Name name) {
    return (Name){.text = name.module, .span = name.span};
}

// Inside a package, P::x can also name what P does not provide.
static bool is_inside_package(const Resolver *resolver, const char *package) {
    const Scope *scope = resolver->scope;
    while (scope != NULL && scope->package != package) {
        scope = scope->parent;
    }
    return scope != NULL;
}

// In each scope, its own names come before those of the packages that it `uses`.
Symbol *scope_find(Resolver *resolver, Space space, Name name) {
    if (name.module != NULL) {
        Symbol *symbol = find_in_package(resolver, module_of(name), space, name.text);
        bool is_hidden = symbol != NULL && symbol->is_hidden;
        return is_hidden && !is_inside_package(resolver, name.module) ? NULL : symbol;
    }
    for (const Scope *scope = nearest_scope(resolver, resolver->scope, space, name.text);
         scope != NULL; scope = nearest_scope(resolver, scope->parent, space, name.text)) {
        Symbol *symbol = scope_get(scope, space, name.text);
        if (symbol != NULL && !symbol->is_unreadable) {
            return symbol;
        }
        FOR_EACH (used, scope->uses) {
            symbol = find_in_package(resolver, used, space, name.text);
            if (symbol != NULL && !symbol->is_hidden) {
                return symbol;
            }
        }
    }
    return NULL;
}

// It ignores `uses` and qualified names, since an equation can only define a variable of its own
// node.
Symbol *scope_find_target(Resolver *resolver, Name name) {
    for (const Scope *scope = resolver->scope; scope != NULL && name.module == NULL;
         scope = scope->parent) {
        Symbol *symbol = scope_get(scope, SPACE_VALUE, name.text);
        if (symbol != NULL && symbol->kind != SYMBOL_FAULTY) {
            return symbol;
        }
    }
    return NULL;
}

static void offer_names(Suggestion *suggestion, const Scope *scope, Space space) {
    FOR_EACH (symbol, scope->in_order[space]) {
        suggestion_offer(suggestion, symbol->name.text);
    }
}

void scope_report_no_module(Resolver *resolver, Name module) {
    Diagnostic *error =
        report_error(resolver->diagnostics, DIAGNOSTIC_NAME, module.span, "there is no %s `%s`",
                     resolver->scope->language->module_noun, module.text);
    Suggestion suggestion = {.written = module.text};
    offer_names(&suggestion, resolver->predefined, SPACE_PACKAGE);
    diagnostic_suggest(error, &suggestion);
    diagnostic_note(error, NO_SPAN,
                    "no file of that name ends in .ls, .lus, .lsi or .mli, beside this one or in a "
                    "-I directory");
}

static void report_missing_member(Resolver *resolver, Space space, Name name, const char *what) {
    const Scope *members = module_find(resolver, module_of(name));
    if (members == NULL) {
        scope_report_no_module(resolver, module_of(name));
    } else if (scope_get(members, space, name.text) != NULL) {
        Diagnostic *error =
            report_error(resolver->diagnostics, DIAGNOSTIC_NAME, name.span,
                         "package `%s` does not provide `%s`", name.module, name.text);
        diagnostic_note(error, NO_SPAN, "it is in the body, but not in the `provides` list");
    } else if (!resolver->loader.is_incomplete) {
        Suggestion suggestion = {.written = name.text};
        offer_names(&suggestion, members, space);
        diagnostic_suggest(report_error(resolver->diagnostics, DIAGNOSTIC_NAME, name.span,
                                        "%s `%s` has no %s `%s`",
                                        resolver->scope->language->module_noun, name.module, what,
                                        name.text),
                           &suggestion);
    }
}

// Adds the most likely cause: a missing `rec`, a name from the other name space, or a misspelling.
static void explain_missing_name(Resolver *resolver, Diagnostic *error, Space space, Name name) {
    if (space == SPACE_VALUE && scope_find_target(resolver, name) != NULL) {
        diagnostic_note(
            error, scope_find_target(resolver, name)->name.span,
            "it is defined here, but without `rec` these equations only see the names around them");
        return;
    }
    if (space == SPACE_VALUE && scope_find(resolver, SPACE_NODE, name) != NULL) {
        diagnostic_note(error, NO_SPAN, "`%s` is a node: call it, as in `%s(...)`", name.text,
                        name.text);
        return;
    }
    if (space == SPACE_NODE && scope_find(resolver, SPACE_VALUE, name) != NULL) {
        diagnostic_note(error, NO_SPAN, "`%s` is a stream, which cannot be called", name.text);
        return;
    }
    if (resolver->suggestion_count == MOST_SUGGESTIONS) {
        return;
    }
    resolver->suggestion_count++;
    Suggestion suggestion = {.written = name.text};
    for (const Scope *scope = resolver->scope; scope != NULL; scope = scope->parent) {
        offer_names(&suggestion, scope, space);
    }
    if (space == SPACE_VALUE) {
        suggestion_offer(&suggestion, "true");
        suggestion_offer(&suggestion, "false");
    }
    diagnostic_suggest(error, &suggestion);
}

Symbol *scope_require(Resolver *resolver, Space space, Name name, const char *what) {
    Symbol *symbol = scope_find(resolver, space, name);
    if (symbol_is(symbol, SYMBOL_OMITTED)) {
        report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, name.span,
                     "the static parameter `%s` is needed here, but was given no argument",
                     name.text);
        // Later uses are then silent.
        symbol->kind = SYMBOL_FAULTY;
    }
    if (symbol != NULL) {
        return symbol->kind == SYMBOL_FAULTY ? NULL : symbol;
    }
    if (name.module != NULL) {
        report_missing_member(resolver, space, name, what);
        return NULL;
    }
    Diagnostic *error = report_error(resolver->diagnostics, DIAGNOSTIC_NAME, name.span,
                                     "there is no %s called `%s`", what, name.text);
    explain_missing_name(resolver, error, space, name);
    // A missing declaration is one mistake, however often the name is used.
    Scope *scope = resolver->scope;
    if (scope_get(scope, space, name.text) == NULL) {
        bind_name(resolver, scope, space, symbol_create(resolver, SYMBOL_FAULTY, name));
    }
    return NULL;
}

Variable *variable_create(Resolver *resolver, const char *name, Span span, Role role) {
    Variable *variable = MAKE(resolver->arena, Variable, .name = name, .span = span, .role = role,
                              .region = resolver->scope->region, .block = resolver->scope->block);
    PUSH(resolver->arena, variable->block->variables, variable);
    return variable;
}

// A second declaration of a name still gives a variable, so that the caller can go on. It is a
// temporary, which needs no equation.
Variable *variable_declare(Resolver *resolver, Name name, Role role) {
    Symbol *symbol = symbol_create(resolver, SYMBOL_VARIABLE, name);
    bool is_new = scope_declare(resolver, resolver->scope, SPACE_VALUE, symbol);
    symbol->variable =
        variable_create(resolver, name.text, name.span, is_new ? role : ROLE_TEMPORARY);
    return symbol->variable;
}

Region *region_create(Resolver *resolver, RegionKind kind, Equation *owner, const char *title) {
    return MAKE(resolver->arena, Region, .kind = kind, .parent = resolver->scope->region,
                .owner = owner, .title = title);
}

Block *block_enter(Resolver *resolver, Region *region) {
    Scope *scope = scope_enter(resolver);
    scope->block = NEW(resolver->arena, Block);
    if (region != NULL) {
        scope->region = region;
    }
    return scope->block;
}

Term *block_leave(Resolver *resolver, Term *body, Span span) {
    Term *let = term_unary(resolver->arena, TERM_LET, span, body);
    let->block = resolver->scope->block;
    scope_leave(resolver);
    return let;
}

Equation *equation_create(Resolver *resolver, EquationKind kind, Span span) {
    Equation *equation = MAKE(resolver->arena, Equation, .kind = kind, .span = span,
                              .region = resolver->scope->region);
    PUSH(resolver->arena, resolver->scope->block->equations, equation);
    return equation;
}

Equation *equation_defining(Resolver *resolver, Pattern *pattern, Term *term) {
    Equation *equation = equation_create(resolver, EQUATION_DEFINE, term->span);
    equation->pattern = pattern;
    equation->term = term;
    Variables variables = pattern_variables(resolver->arena, pattern);
    FOR_EACH (variable, variables) {
        variable->equation = equation;
    }
    return equation;
}

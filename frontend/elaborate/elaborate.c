// The program as a whole: its outermost scopes, the walk over all its declarations, and the choice
// of its main node.
#include "frontend/elaborate/resolver.h"
#include "support/files.h"

typedef VECTOR(Scope *) Scopes;

// From the outside in, the scopes are: the predefined types and the packages, the library, and then
// each file.
Resolver resolver_create(Checker *checker) {
    Resolver resolver = {
        .checker = checker,
        .arena = checker->arena,
        .diagnostics = checker->diagnostics,
        .options = checker->options,
        .dialect = dialect_rules(checker->options->dialect),
        .loader.options = checker->options,
        .loader.syntax = {checker->arena, checker->diagnostics, NEW(checker->arena, BytesMap),
                          checker->options->dialect, NULL, &checker->token_count},
    };
    resolver.predefined = scope_create(&resolver, NULL);
    resolver.library = scope_create(&resolver, resolver.predefined);
    resolver.library->is_imported = true;
    resolver.scope = resolver.predefined;
    scope_add_basic_types(&resolver);
    return resolver;
}

// The file's scope, and that of each package.
static Scopes top_scopes(Resolver *resolver, Scope *file) {
    Scopes scopes = VECTOR_OF(resolver->arena, Scopes, file);
    FOR_EACH (package, resolver->predefined->in_order[SPACE_PACKAGE]) {
        Scope *members = package_members(resolver, package);
        if (members != NULL) {
            PUSH(resolver->arena, scopes, members);
        }
    }
    return scopes;
}

// Whether the node means something without a caller.
static bool stands_alone(const Resolver *resolver, const Declaration *node) {
    return node->parameters.count == 0 &&
           (!declaration_has_const_inputs(node) || resolver->dialect->main_may_have_const_inputs);
}

void elaborate_all(Resolver *resolver, Scope *file) {
    Scopes scopes = top_scopes(resolver, file);
    FOR_EACH (scope, scopes) {
        FOR_EACH (type, scope->in_order[SPACE_TYPE]) {
            symbol_type(resolver, type);
            provides_check_type(resolver, type);
        }
        FOR_EACH (value, scope->in_order[SPACE_VALUE]) {
            if (value->kind == SYMBOL_CONSTANT) {
                symbol_constant(resolver, value);
            }
            provides_check_constant(resolver, value);
        }
        FOR_EACH (node, scope->in_order[SPACE_NODE]) {
            // A node with static parameters or `const` inputs is checked for each instance instead.
            if (node->declaration != NULL && node->declaration->parameters.count == 0 &&
                !declaration_has_const_inputs(node->declaration)) {
                instantiate_alone(resolver, node);
            }
        }
    }
}

static const char *file_stem(Resolver *resolver, const Source *source) {
    return path_without_extension(resolver->arena, path_name(source->path));
}

static void report_missing_main(Resolver *resolver, Span file, const Suggestion *suggestion) {
    const char *wanted = resolver->options->main_node;
    if (wanted != NULL) {
        const char *asker = resolver->options->is_at_prompt ? "" : ", which --node asks for";
        diagnostic_suggest(report_error(resolver->diagnostics, DIAGNOSTIC_NAME, file,
                                        "there is no node called `%s`%s", wanted, asker),
                           suggestion);
    } else {
        report_error(
            resolver->diagnostics, DIAGNOSTIC_NAME, file,
            "this file has no node to run: one with a body, and without static parameters");
    }
}

// The node that --node names, as `f` or as `P::f`. NULL after an error.
static Symbol *named_node(Resolver *resolver, Scopes scopes, const char *name, Span file) {
    Suggestion suggestion = {.written = name};
    FOR_EACH (scope, scopes) {
        FOR_EACH (node, scope->in_order[SPACE_NODE]) {
            if (text_equal(node->name.text, name) ||
                text_equal(symbol_full_name(resolver, node), name)) {
                return node;
            }
            suggestion_offer(&suggestion, node->name.text);
        }
    }
    report_missing_main(resolver, file, &suggestion);
    return NULL;
}

// Whether it is declared earlier in the same file. The order of the scopes cannot tell, since each
// package has its own.
static bool comes_before(const Symbol *node, const Symbol *other) {
    Span place = node->name.span;
    return place.source == other->name.span.source && place.start < other->name.span.start;
}

// Prefers a node that is marked --%MAIN, then one named like the file; among equals, one in the
// file itself to an included one, and then the last.
static Symbol *default_node(Resolver *resolver, Scopes scopes, Span file) {
    const char *stem = file_stem(resolver, file.source);
    Symbol *best = NULL;
    int best_rank = 0;
    FOR_EACH (scope, scopes) {
        FOR_EACH (node, scope->in_order[SPACE_NODE]) {
            const Declaration *declaration = node->declaration;
            if (!stands_alone(resolver, declaration) ||
                (declaration->body == NULL && declaration->value == NULL)) {
                continue;
            }
            // The ranks are even, so that being in the file itself only breaks a tie.
            int rank = declaration->is_main ? 4 : text_equal(node->name.text, stem) ? 2 : 0;
            rank += node->name.span.source == file.source ? 1 : 0;
            if (best == NULL || rank > best_rank ||
                (rank == best_rank && !comes_before(node, best))) {
                best = node;
                best_rank = rank;
            }
        }
    }
    if (best == NULL) {
        report_missing_main(resolver, file, NULL);
    }
    return best;
}

// The main node's ports become C structs and columns of a trace, so they must be plain data.
static bool can_be_main(Resolver *resolver, const Definition *definition) {
    const char *obstacle = NULL;
    if (term_takes_static(definition->body)) {
        obstacle = "has a static parameter";
    } else if (type_mentions(definition->type, TYPE_STRING)) {
        obstacle = "takes or gives a string";
    } else if (!definition_is_first_order(definition, definition->type)) {
        obstacle = "takes or gives a function";
    }
    if (obstacle != NULL) {
        Diagnostic *error =
            report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, definition->span,
                         "`%s` %s, so it cannot be the main node", definition->name, obstacle);
        diagnostic_note(error, NO_SPAN, "write a node that applies it, and choose that with %s",
                        frontend_main_node_option(resolver->options));
    }
    return obstacle == NULL;
}

// For Lucid Synchrone: the value that the options name, else the function named like the file, else
// the last function that is not external. A name means its last definition.
static MainNode find_main_function(Resolver *resolver, const Scope *file, Span start) {
    const char *wanted = resolver->options->main_node;
    const char *name =
        scope_intern(resolver, wanted != NULL ? wanted : file_stem(resolver, start.source));
    const Symbol *named = scope_get(file, wanted != NULL ? SPACE_VALUE : SPACE_NODE, name);
    Definition *main = named == NULL                    ? NULL
                       : named->kind == SYMBOL_CONSTANT ? named->constant
                                                        : named->function;
    Suggestion suggestion = {.written = name};
    FOR_EACH (node, file->in_order[SPACE_NODE]) {
        suggestion_offer(&suggestion, node->name.text);
        if (wanted == NULL && named == NULL && node->function->linkage == IR_DEFINED) {
            main = node->function;
        }
    }
    if (main == NULL) {
        report_missing_main(resolver, start, &suggestion);
        return (MainNode){0};
    }
    main = main->is_opaque ? main : function_eta_expand(resolver, main);
    return main->is_opaque || can_be_main(resolver, main) ? (MainNode){main, main->name}
                                                          : (MainNode){0};
}

MainNode elaborate_main_node(Resolver *resolver, Scope *file, const Source *source) {
    Span start = {.source = source};
    if (file->language->has_first_class_functions) {
        return find_main_function(resolver, file, start);
    }
    const char *wanted = resolver->options->main_node;
    Scopes scopes = top_scopes(resolver, file);
    Symbol *node = wanted != NULL ? named_node(resolver, scopes, wanted, start)
                                  : default_node(resolver, scopes, start);
    if (node == NULL) {
        return (MainNode){0};
    }
    if (node->declaration->parameters.count > 0) {
        Diagnostic *error = report_error(
            resolver->diagnostics, DIAGNOSTIC_TYPE, node->name.span,
            "`%s` has static parameters, so it cannot be the main node", node->name.text);
        diagnostic_note(error, NO_SPAN,
                        "give them in an alias, `node main = %s<<...>>;`, and run that",
                        node->name.text);
        return (MainNode){0};
    }
    Callee *callee = instantiate_alone(resolver, node);
    // An alias such as `node main = map<<f, 3>>` has no definition of its own, so it is given one.
    if (callee->kind != CALLEE_DEFINITION && callee->definition == NULL) {
        callee->definition = callee_as_node(resolver, callee, node->name);
    }
    return (MainNode){callee->definition, node->name.text};
}

// The phrases of a Lucid Synchrone file. They are resolved in order, and a later one hides an
// earlier one of the same name. A `let rec` is cut into the strongly connected components of its
// call graph, which are checked one after the other.
#include "frontend/elaborate/resolver.h"
#include "support/graph.h"

static Definition *definition_create(Resolver *resolver, const Declaration *declaration) {
    return MAKE(resolver->arena, Definition, .name = declaration->name.text,
                .span = declaration->name.span, .language = resolver->scope->language,
                .is_clock = declaration->is_clock, .is_declared_stateless = !declaration->is_clock,
                .is_listed = !resolver->scope->is_imported && declaration->name.text[0] != '(');
}

static Symbol *constant_symbol(Resolver *resolver, Name name, Definition *definition) {
    return MAKE(resolver->arena, Symbol, .kind = SYMBOL_CONSTANT, .name = name,
                .constant = definition);
}

// A recursion must be among functions, and must have a static parameter unless --unbounded is
// given.
static void check_recursion(Resolver *resolver, Definitions group) {
    bool all_have_static = true;
    FOR_EACH (definition, group) {
        all_have_static &= term_takes_static(definition->body);
        if (definition->body->kind != TERM_FUNCTION) {
            report_error(resolver->diagnostics, DIAGNOSTIC_CAUSALITY, definition->span,
                         "the constant `%s` is defined in terms of itself", definition->name);
            definition->body = resolve_failed(resolver, definition->span);
            definition->is_faulty = true;
            return;
        }
    }
    if (all_have_static || resolver->options->is_unbounded) {
        return;
    }
    Definition *first = AT(group, 0);
    Diagnostic *error =
        report_error(resolver->diagnostics, DIAGNOSTIC_LIMIT, first->recursive_use,
                     "`%s` calls itself%s, so neither its time nor its memory has a bound",
                     first->name, group.count > 1 ? " through another function" : "");
    diagnostic_note(error, NO_SPAN,
                    "recur on a `(static n)` parameter, or pass --unbounded to run it on the host");
    first->is_faulty = true;
}

// A type variable such as 'a in an annotation is shared by the whole definition.
static Term *resolve_body(Resolver *resolver, Definition *definition, const Expr *value) {
    size_t errors = resolver->diagnostics->error_count;
    Scope *scope = scope_enter(resolver);
    scope->type_variables = scope;
    Term *body = resolve_expr(resolver, value);
    if (body->kind == TERM_FUNCTION) {
        body->span = definition->span;
    }
    scope_leave(resolver);
    if (definition->is_clock) {
        definition->type = resolver->checker->bool_type;
    }
    definition->is_faulty = resolver->diagnostics->error_count > errors;
    return body;
}

// Resolves the bodies, and returns their call graph. constant_use notes, in `recursive_use`, each
// use of a definition that has no body yet. After each body those notes become edges, and are
// cleared. For that to work, no definition gets its body until all are resolved.
static Graph resolve_bodies(Resolver *resolver, Definitions definitions, Declarations phrase) {
    Graph uses = {.arena = resolver->arena};
    Terms bodies = {0};
    Span *first_uses = NEW_ARRAY(resolver->arena, Span, definitions.count);
    for (size_t i = 0; i < definitions.count; i++) {
        graph_add_vertex(&uses);
    }
    FOR_EACH (user, definitions) {
        PUSH(resolver->arena, bodies,
             resolve_body(resolver, user, phrase.items[user_index]->value));
        FOR_EACH (used, definitions) {
            if (used->recursive_use.source != NULL) {
                graph_add_edge(&uses, (uint32_t)user_index, (uint32_t)used_index);
                if (first_uses[used_index].source == NULL) {
                    first_uses[used_index] = used->recursive_use;
                }
                used->recursive_use = NO_SPAN;
            }
        }
    }
    FOR_EACH (definition, definitions) {
        definition->body = bodies.items[definition_index];
        definition->recursive_use = first_uses[definition_index];
    }
    return uses;
}

// Those that call one another are checked together, after the others that they use.
static void check_in_order(Resolver *resolver, Definitions definitions, const Graph *uses) {
    Components components = graph_components(uses);
    FOR_EACH (component, components.in_order) {
        Definitions group = {0};
        FOR_EACH (vertex, component.vertices) {
            PUSH(resolver->arena, group, definitions.items[vertex]);
        }
        if (component.is_cyclic) {
            check_recursion(resolver, group);
        } else {
            AT(group, 0)->recursive_use = NO_SPAN;
        }
        check_definitions(resolver->checker, group);
    }
}

// A C function has one type and takes only data. A function type may therefore occur only as the
// result of another, which is currying.
static bool check_external_type(Resolver *resolver, Type *type, Span span) {
    bool is_function = type_is(type, TYPE_FUNCTION);
    if (is_function && !type_mentions(type_part(type, 0), TYPE_FUNCTION) &&
        !type_mentions(type_part(type, 0), TYPE_VARIABLE)) {
        return check_external_type(resolver, type_part(type, 1), span);
    }
    if (!type_mentions(type, TYPE_FUNCTION) && !type_mentions(type, TYPE_VARIABLE)) {
        return !type_mentions(type, TYPE_ERROR);
    }
    report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, span,
                 "a value that C supplies cannot be polymorphic, nor take a function");
    return false;
}

// A function of the given type whose results have no equations, as an external node of Lustre is.
static Term *external_function(Resolver *resolver, Definition *definition, Type *type) {
    Term *function = function_enter(resolver, type->is_stateful, definition->span);
    definition->has_state |= type->is_stateful;
    function->parameter =
        pattern_for_type(resolver, type_part(type, 0), ROLE_INPUT, true, definition->span);
    Type *result = type_part(type, 1);
    Term *body = result->kind == TYPE_FUNCTION
                     ? external_function(resolver, definition, result)
                     : term_of_pattern(resolver, pattern_for_type(resolver, result, ROLE_OUTPUT,
                                                                  true, definition->span));
    return function_leave(resolver, function, body);
}

// `val name : type`. `is_predefined` is true in Pervasives, whose externals a simulation supplies.
static Definition *resolve_external(Resolver *resolver, const Declaration *declaration,
                                    bool is_predefined) {
    Definition *definition = definition_create(resolver, declaration);
    Scope *scope = scope_enter(resolver);
    scope->type_variables = scope;
    Type *type = resolve_type(resolver, declaration->type);
    definition->external_name = declaration->name.text;
    definition->has_default = is_predefined;
    if (!check_external_type(resolver, type, declaration->type->span)) {
        definition->body = resolve_failed(resolver, definition->span);
    } else if (type->kind != TYPE_FUNCTION) {
        definition->linkage = IR_EXTERN_CONSTANT;
        definition->type = type;
    } else {
        definition->body = external_function(resolver, definition, type);
        definition->linkage = definition->has_state ? IR_EXTERN_NODE : IR_EXTERN_FUNCTION;
        // A user's function may have effects, whatever its type. One of Pervasives has some only if
        // it takes or gives unit.
        definition->is_unsafe =
            !is_predefined || type_is_unit(type_part(type, 0)) || type_is_unit(type_part(type, 1));
    }
    scope_leave(resolver);
    return definition;
}

// A function is also entered as a node, so that Lustre can call it and it can be the main node.
static void publish(Resolver *resolver, Scope *defined, Name name, Definition *definition) {
    scope_put(resolver, defined, SPACE_VALUE, constant_symbol(resolver, name, definition));
    if (type_is(definition->type, TYPE_FUNCTION)) {
        Symbol *node = symbol_create(resolver, SYMBOL_NODE, name);
        node->function = definition;
        scope_put(resolver, defined, SPACE_NODE, node);
    }
}

// One `let`, with all its `and`. The bodies see the names being defined only if it has `rec`.
static void define_values(Resolver *resolver, Scope *defined, Declarations phrase) {
    Scope *scope = scope_enter(resolver);
    Definitions definitions = {0};
    FOR_EACH (declaration, phrase) {
        PUSH(resolver->arena, definitions, definition_create(resolver, declaration));
        if (declaration->is_recursive) {
            scope_declare(resolver, scope, SPACE_VALUE,
                          constant_symbol(resolver, declaration->name, LAST(definitions)));
        }
    }
    Graph uses = resolve_bodies(resolver, definitions, phrase);
    scope_leave(resolver);
    check_in_order(resolver, definitions, &uses);
    FOR_EACH (definition, definitions) {
        publish(resolver, defined, phrase.items[definition_index]->name, definition);
    }
}

// They are resolved at once, before a later phrase can hide a name that they use.
static void define_types(Resolver *resolver, Scope *defined, Declarations phrase) {
    scope_declare_all(resolver, defined, phrase);
    FOR_EACH (type, defined->in_order[SPACE_TYPE]) {
        symbol_type(resolver, type);
    }
}

// The declaration at `first`, with those that `and` joins to it.
static Declarations phrase_at(Declarations declarations, size_t first) {
    Declarations phrase = {.items = declarations.items + first, .count = 1};
    while (first + phrase.count < declarations.count && phrase.items[phrase.count]->is_joined) {
        phrase.count++;
    }
    return phrase;
}

static void open_module(Resolver *resolver, Name name) {
    const Scope *members = module_find(resolver, name);
    if (members != NULL) {
        scope_import(resolver, resolver->scope, members);
    } else {
        scope_report_no_module(resolver, name);
        resolver->loader.is_incomplete = true;
    }
}

// Each phrase defines its names in a scope of its own. They are then copied to `visible`, for the
// phrases after it, and to `exports`. What an `open` brings goes only to `visible`.
void resolve_phrases(Resolver *resolver, Scope *exports, Declarations phrases) {
    const Scope *predefined = module_pervasives(resolver);
    Scope *outer = scope_enter_from(resolver, resolver->predefined);
    Scope *visible = resolver->scope;
    visible->language = language_rules(LANGUAGE_LUCID);
    visible->is_imported = exports->is_imported;
    scope_add_lucid_types(resolver, visible);
    scope_import(resolver, visible, predefined);
    for (size_t next = 0; next < phrases.count && !resolver->loader.is_incomplete;) {
        Declarations phrase = phrase_at(phrases, next);
        const Declaration *first = AT(phrase, 0);
        next += phrase.count;
        Scope *defined = scope_create(resolver, visible);
        if (first->kind == DECLARATION_OPEN) {
            open_module(resolver, first->name);
        } else if (first->kind == DECLARATION_TYPE) {
            define_types(resolver, defined, phrase);
        } else if (first->value == NULL) {
            Definition *definition = resolve_external(resolver, first, exports == predefined);
            check_definition(resolver->checker, definition);
            publish(resolver, defined, first->name, definition);
        } else {
            define_values(resolver, defined, phrase);
        }
        scope_import(resolver, visible, defined);
        scope_import(resolver, exports, defined);
    }
    resolver->scope = outer;
}

// Nodes with static parameters, by monomorphisation. Each distinct list of arguments makes a node
// of its own, which is resolved and checked like any other, and is then cached. A node without
// parameters is the case of the empty list.
//
// A `const` input is a static parameter whose argument is written among the ordinary ones. So in
// `f<<int>>(3, x)`, the name gives a *template*, and the call makes the instance f<<int, 3>> of it.
#include "frontend/elaborate/resolver.h"

#include <inttypes.h>
#include <string.h>

enum {
    // How many instantiations a message lists, from the innermost, before it skips to the
    // outermost.
    CHAIN_SHOWN = 4,
    // Longer names are abbreviated: passing instances to instances can double a name at each level.
    LONGEST_NAME = 120,
};

Space declaration_space(const Declaration *declaration) {
    if (declaration->kind == DECLARATION_TYPE) {
        return SPACE_TYPE;
    }
    return declaration->kind == DECLARATION_NODE ? SPACE_NODE : SPACE_VALUE;
}

// The parameter's type may name earlier parameters, as in `<<const n: int; const t: int^n>>`, so it
// is resolved in their scope.
static Symbol *bind_constant(Resolver *resolver, Name name, const TypeSyntax *declared, Term *value,
                             Scope *earlier_parameters) {
    Scope *outer = scope_enter_from(resolver, earlier_parameters);
    Type *type = declared == NULL ? NULL : resolve_type(resolver, declared);
    resolver->scope = outer;
    const char *what = text_format(resolver->arena, "the argument for `%s`", name.text);
    if (!constant_require(resolver, value, what)) {
        return symbol_create(resolver, SYMBOL_FAULTY, name);
    }
    Definition *constant = constant_define(resolver, name, type, value);
    Symbol *symbol =
        symbol_create(resolver, constant->is_faulty ? SYMBOL_FAULTY : SYMBOL_CONSTANT, name);
    symbol->constant = constant;
    return symbol;
}

// The parser cannot tell a type from a constant or a node, so the parameter says which is meant.
Symbol *instance_bind_argument(Resolver *resolver, const Declaration *parameter,
                               const StaticArgument *argument, Scope *earlier_parameters) {
    Symbol *symbol = symbol_create(resolver, SYMBOL_FAULTY, parameter->name);
    if (parameter->kind == DECLARATION_TYPE) {
        symbol->type = argument->type != NULL ? resolve_type(resolver, argument->type)
                                              : resolve_type_expression(resolver, argument->expr);
        symbol->kind = type_is(symbol->type, TYPE_ERROR) ? SYMBOL_FAULTY : SYMBOL_TYPE;
    } else if (argument->expr == NULL) {
        report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, argument->type->span,
                     "this is a type, but the parameter `%s` is not", parameter->name.text);
    } else if (parameter->kind == DECLARATION_NODE) {
        symbol->callee = resolve_callee(resolver, argument->expr);
        symbol->kind = symbol->callee->kind == CALLEE_ERROR ? SYMBOL_FAULTY : SYMBOL_NODE;
    } else {
        symbol = bind_constant(resolver, parameter->name, parameter->type,
                               resolve_expr(resolver, argument->expr), earlier_parameters);
    }
    return symbol;
}

// The argument as it appears in the name of an instance, which is also the instance's key. A scalar
// is written by its value. Any other constant is written by its name and its unique number.
static const char *constant_text(Resolver *resolver, Definition *constant) {
    Term use = {.kind = TERM_GLOBAL, .global = constant};
    StaticValue value = evaluate_static(resolver->arena, &use);
    switch (value.kind) {
    case STATIC_BOOL:
        return value.scalar.integer != 0 ? "true" : "false";
    case STATIC_INTEGER:
        return text_format(resolver->arena, "%" PRId64, value.scalar.integer);
    case STATIC_REAL:
        return text_format(resolver->arena, "%.17g", value.scalar.real);
    case STATIC_CONSTRUCTOR:
        return type_head(constant->type)->declaration->members.items[value.scalar.integer]->name;
    case STATIC_AGGREGATE:
    case STATIC_UNKNOWN:
        break;
    }
    while (constant->body != NULL && constant->body->kind == TERM_GLOBAL) {
        constant = constant->body->global;
    }
    return text_format(resolver->arena, "%s#%zu", constant->name, constant->number);
}

static const char *argument_text(Resolver *resolver, const Symbol *argument) {
    if (argument->kind == SYMBOL_TYPE) {
        return checker_type_text(resolver->checker, argument->type);
    }
    if (argument->kind == SYMBOL_NODE) {
        return argument->callee->name;
    }
    return argument->kind == SYMBOL_CONSTANT ? constant_text(resolver, argument->constant) : "_";
}

static const char *instance_name(Resolver *resolver, const Symbol *node, Symbols arguments) {
    TextBuilder name = {.arena = resolver->arena};
    text_append(&name, "%s", symbol_full_name(resolver, node));
    FOR_EACH (argument, arguments) {
        text_append(&name, "%s%s", argument_index == 0 ? "<<" : ", ",
                    argument_text(resolver, argument));
    }
    text_append(&name, "%s", arguments.count > 0 ? ">>" : "");
    return scope_intern(resolver, text_finish(&name));
}

// A scope that binds each parameter to its argument. `arguments` holds those of the static
// parameters, and then those of the `const` inputs. An omitted `const` input stays an input.
static Scope *scope_of_arguments(Resolver *resolver, const Symbol *node, Symbols arguments) {
    Scope *scope = scope_create(resolver, node->home);
    Declarations parameters = node->declaration->parameters;
    FOR_EACH (argument, arguments) {
        bool is_input = argument_index >= parameters.count;
        if (!is_input || argument->kind != SYMBOL_OMITTED) {
            scope_put(resolver, scope,
                      is_input ? SPACE_VALUE : declaration_space(parameters.items[argument_index]),
                      argument);
        }
    }
    return scope;
}

// Adds the place of an instantiation to the messages from number `first` on.
static void note_instantiation(Resolver *resolver, size_t first, const char *name, Span use) {
    for (size_t i = first; i < resolver->diagnostics->reported.count; i++) {
        Diagnostic *diagnostic = resolver->diagnostics->reported.items[i];
        // Each enclosing instantiation passes here in turn, so the notes form a chain from the
        // inside out.
        if (diagnostic->notes.count < CHAIN_SHOWN || resolver->instantiation_depth == 0) {
            diagnostic_note(diagnostic, use, "in `%s`, which is instantiated here", name);
        }
    }
}

static bool is_within_limits(Resolver *resolver, const char *name, Span use) {
    bool is_too_deep = resolver->instantiation_depth >= LIMIT_INSTANTIATION_DEPTH;
    if (!resolver->has_given_up &&
        (is_too_deep || resolver->instantiation_count >= LIMIT_INSTANTIATIONS)) {
        Diagnostic *error =
            report_error(resolver->diagnostics, DIAGNOSTIC_LIMIT, use,
                         "gave up at `%.200s`, after %d instantiations%s", name,
                         is_too_deep ? LIMIT_INSTANTIATION_DEPTH : LIMIT_INSTANTIATIONS,
                         is_too_deep ? " one inside the other" : "");
        diagnostic_note(error, NO_SPAN,
                        "a static recursion must end in a branch of `with`; `if` takes both");
        resolver->has_given_up = true;
    }
    return !resolver->has_given_up;
}

// Finds the instance in the cache, or makes it. To find one that is still under way is to find a
// recursion whose arguments do not change.
static Callee *instantiate(Resolver *resolver, Symbol *node, Symbols arguments, Span use) {
    Callee *faulty = callee_faulty(resolver);
    FOR_EACH (argument, arguments) {
        if (argument->kind == SYMBOL_FAULTY) {
            return faulty;
        }
    }
    // The name is interned, so its address can be part of the key.
    const void *key[] = {node, instance_name(resolver, node, arguments)};
    const char *name = key[1];
    Symbol *instance = bytes_map_get(&resolver->instances, key, sizeof key);
    if (instance != NULL && instance->progress == PROGRESS_UNDER_WAY) {
        Diagnostic *error =
            report_error(resolver->diagnostics, DIAGNOSTIC_LIMIT, use,
                         "`%s` calls itself, so it would need memory without end", name);
        diagnostic_note(error, NO_SPAN,
                        "a recursion needs a static parameter that changes, and `with` to end it");
        return faulty;
    }
    if (instance != NULL) {
        return instance->callee;
    }
    bool is_generic = arguments.count > 0;
    if (is_generic && !is_within_limits(resolver, name, use)) {
        return faulty;
    }
    instance = symbol_create(resolver, SYMBOL_NODE, node->name);
    instance->progress = PROGRESS_UNDER_WAY;
    bytes_map_put(resolver->arena, &resolver->instances, key, sizeof key, instance);

    if (strlen(name) > LONGEST_NAME) {
        name = text_format(resolver->arena, "%s<<...>>#%u", node->name.text,
                           resolver->instantiation_count);
    }
    size_t first_diagnostic = resolver->diagnostics->reported.count;
    Scope *outer = resolver->scope;
    resolver->scope = scope_of_arguments(resolver, node, arguments);
    unsigned depth = resolver->instantiation_depth;
    if (is_generic) {
        resolver->instantiation_count++;
        resolver->instantiation_depth++;
    }
    instance->callee = resolve_node(resolver, node->declaration, name);
    resolver->instantiation_depth = depth;
    resolver->scope = outer;
    instance->progress = PROGRESS_DONE;
    provides_check_node(resolver, node, arguments, instance->callee);
    if (is_generic) {
        note_instantiation(resolver, first_diagnostic, name, use);
    }
    return instance->callee;
}

bool declaration_has_const_inputs(const Declaration *node) {
    FOR_EACH (input, node->inputs) {
        if (input.is_const) {
            return true;
        }
    }
    return false;
}

Callee *instantiate_node(Resolver *resolver, Symbol *node, StaticArguments given, Span use) {
    Declarations parameters =
        node->declaration == NULL ? (Declarations){0} : node->declaration->parameters;
    if (given.count > parameters.count) {
        report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, use,
                     "`%s` has %zu static parameters, but is given %zu arguments", node->name.text,
                     parameters.count, given.count);
        return callee_faulty(resolver);
    }
    // A static parameter that was given a node, or a function of Lucid Synchrone.
    if (node->declaration == NULL) {
        if (node->callee == NULL && term_takes_static(node->function->body)) {
            report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, use,
                         "`%s` has a static parameter; give it in Lucid Synchrone, and call that",
                         node->name.text);
            return callee_faulty(resolver);
        }
        if (node->callee == NULL) {
            node->callee = function_as_callee(resolver, node->function);
        }
        return node->callee;
    }
    Symbols arguments = {0};
    FOR_EACH (parameter, parameters) {
        PUSH(resolver->arena, arguments,
             parameter_index < given.count
                 ? instance_bind_argument(resolver, parameter, &given.items[parameter_index],
                                          scope_of_arguments(resolver, node, arguments))
                 : symbol_create(resolver, SYMBOL_OMITTED, parameter->name));
    }
    if (!declaration_has_const_inputs(node->declaration)) {
        return instantiate(resolver, node, arguments, use);
    }
    return MAKE(resolver->arena, Callee, .kind = CALLEE_TEMPLATE,
                .name = instance_name(resolver, node, arguments),
                .input_count = node->declaration->inputs.count,
                .output_count = node->declaration->outputs.count, .template = node,
                .arguments = arguments);
}

static void add_flattened(Resolver *resolver, Terms *flat, Terms terms) {
    FOR_EACH (term, terms) {
        if (term->kind == TERM_TUPLE) {
            add_flattened(resolver, flat, term->operands);
        } else {
            PUSH(resolver->arena, *flat, term);
        }
    }
}

// Arguments are matched with inputs by position, after written tuples are spliced.
Callee *instantiate_template(Resolver *resolver, Callee *template, Terms *arguments, Span use) {
    Symbol *node = template->template;
    Symbols statics = {0};
    PUSH_ALL(resolver->arena, statics, template->arguments);
    Terms given = {0};
    add_flattened(resolver, &given, *arguments);
    *arguments = (Terms){0};
    VariableSyntaxes inputs = node->declaration->inputs;
    FOR_EACH (input, inputs) {
        if (input.is_const && input_index >= given.count) {
            report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, use,
                         "`%s` is given no argument for its `const` input `%s`", node->name.text,
                         input.name.text);
            return callee_faulty(resolver);
        }
    }
    FOR_EACH (argument, given) {
        if (argument_index >= inputs.count || !AT(inputs, argument_index).is_const) {
            PUSH(resolver->arena, *arguments, argument);
            continue;
        }
        VariableSyntax input = AT(inputs, argument_index);
        if (term_is_parametric(argument)) {
            // Kind 2 lets the main node have `const` inputs, and pass them on. Those stay inputs.
            PUSH(resolver->arena, statics, symbol_create(resolver, SYMBOL_OMITTED, input.name));
            PUSH(resolver->arena, *arguments, argument);
        } else {
            Scope *earlier = scope_of_arguments(resolver, node, statics);
            PUSH(resolver->arena, statics,
                 bind_constant(resolver, input.name, input.type, argument, earlier));
        }
    }
    return instantiate(resolver, node, statics, use);
}

Callee *instantiate_alone(Resolver *resolver, Symbol *node) {
    Callee *callee = instantiate_node(resolver, node, (StaticArguments){0}, node->name.span);
    if (callee->kind != CALLEE_TEMPLATE) {
        return callee;
    }
    Symbols statics = {0};
    PUSH_ALL(resolver->arena, statics, callee->arguments);
    FOR_EACH (input, callee->template->declaration->inputs) {
        if (input.is_const) {
            PUSH(resolver->arena, statics, symbol_create(resolver, SYMBOL_OMITTED, input.name));
        }
    }
    return instantiate(resolver, callee->template, statics, node->name.span);
}

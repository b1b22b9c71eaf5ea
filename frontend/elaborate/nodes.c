// A Lustre node becomes a function from the tuple of its inputs to a block that gives the tuple of
// its outputs:
//
//     node f(a, b) returns (x, y); let D tel   =>   f = fun (a, b) => let D in (x, y)
#include "frontend/elaborate/resolver.h"

// Starts the definition, and enters the block of its body.
static Definition *enter_node(Resolver *resolver, const char *name, Span span, bool is_function) {
    Definition *definition =
        MAKE(resolver->arena, Definition, .name = name, .span = span,
             .language = language_rules(LANGUAGE_LUSTRE), .is_declared_stateless = is_function);
    definition->body = function_enter(resolver, !is_function, span);
    definition->body->region->title = name;
    // A node is resolved at its first use, but does not lie inside the node that uses it.
    definition->body->region->parent = NULL;
    return definition;
}

static Variables ports(Resolver *resolver, Role role) {
    Variables found = {0};
    FOR_EACH (variable, resolver->scope->block->variables) {
        if (variable->role == role) {
            PUSH(resolver->arena, found, variable);
        }
    }
    return found;
}

// Completes the function, and checks the definition.
static void leave_node(Resolver *resolver, Definition *definition) {
    Span span = definition->span;
    Term *function = definition->body;
    function->parameter = pattern_of_variables(resolver->arena, ports(resolver, ROLE_INPUT), span);
    Term *outputs = term_of_variables(resolver->arena, ports(resolver, ROLE_OUTPUT), span);
    PUSH(resolver->arena, function->operands, block_leave(resolver, outputs, span));
    check_definition(resolver->checker, definition);
}

static void define_outputs_by_call(Resolver *resolver, Callee *callee, Span span) {
    Terms arguments = term_reads(resolver->arena, ports(resolver, ROLE_INPUT));
    equation_defining(resolver,
                      pattern_of_variables(resolver->arena, ports(resolver, ROLE_OUTPUT), span),
                      callee_apply(resolver, callee, arguments, span));
}

// The inputs, without the `const` ones that have been given an argument: those are constants of the
// enclosing scope.
static VariableSyntaxes remaining_inputs(Resolver *resolver, const Declaration *node) {
    VariableSyntaxes inputs = {0};
    FOR_EACH (input, node->inputs) {
        if (!input.is_const || scope_get(resolver->scope, SPACE_VALUE, input.name.text) == NULL) {
            PUSH(resolver->arena, inputs, input);
        }
    }
    return inputs;
}

// The node has a body, or is defined by a call (`node f(x: int) returns (y: int) = g<<3>>`), or
// else is external.
Callee *resolve_node(Resolver *resolver, const Declaration *node, const char *name) {
    // `node f = g<<3>>` is only another name for its callee.
    if (!node->has_heading) {
        return resolve_callee(resolver, node->value);
    }
    size_t errors = resolver->diagnostics->error_count;
    VariableSyntaxes inputs = remaining_inputs(resolver, node);
    Definition *definition = enter_node(resolver, name, node->name.span, node->is_function);
    definition->is_unsafe = node->is_unsafe;
    definition->is_listed = !resolver->scope->is_imported;
    resolve_variables(resolver, inputs, ROLE_INPUT);
    resolve_variables(resolver, node->outputs, ROLE_OUTPUT);
    if (node->body != NULL) {
        resolve_locals(resolver, node->body);
    }
    // Every variable is declared by now, so a `when` may name one that comes after it.
    resolve_annotations(resolver, inputs);
    resolve_annotations(resolver, node->outputs);
    if (node->body != NULL) {
        resolve_statements(resolver, node->body);
    } else if (node->value != NULL) {
        define_outputs_by_call(resolver, resolve_callee(resolver, node->value), node->value->span);
    } else {
        definition->linkage = node->is_function ? IR_EXTERN_FUNCTION : IR_EXTERN_NODE;
        definition->external_name = name;
        definition->has_state = !node->is_function;
    }
    Callee *callee = callee_of_definition(resolver, definition, ports(resolver, ROLE_INPUT).count,
                                          ports(resolver, ROLE_OUTPUT).count);
    definition->is_faulty = resolver->diagnostics->error_count > errors;
    leave_node(resolver, definition);
    return callee;
}

static void add_numbered_ports(Resolver *resolver, const char *prefix, size_t count, Role role,
                               Span span) {
    for (size_t i = 1; i <= count; i++) {
        variable_create(resolver, text_format(resolver->arena, "%s%zu", prefix, i), span, role);
    }
}

// Its ports are named in1, in2... and out1, out2..., and their types are inferred.
Definition *callee_as_node(Resolver *resolver, Callee *callee, Name name) {
    Definition *definition = enter_node(resolver, name.text, name.span, false);
    add_numbered_ports(resolver, "in", callee->input_count, ROLE_INPUT, name.span);
    add_numbered_ports(resolver, "out", callee->output_count, ROLE_OUTPUT, name.span);
    define_outputs_by_call(resolver, callee, name.span);
    leave_node(resolver, definition);
    return definition;
}

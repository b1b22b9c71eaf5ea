// IR nodes: their names, their ports and their bodies. A finished node has its false cycles
// removed; a cycle that remains is a causality error that the checker could not decide.
#include "frontend/lower/lowerer.h"
#include "ir/cycles/cycles.h"
#include "ir/dependencies.h"
#include "ir/libm.h"

#include <string.h>

enum {
    CALLS_FOLLOWED = 4, // to find the name of an output
    NAMES_SHOWN = 20,   // of a cycle
};

// Adds the variable, which may be NULL, once for each stream of the type.
static void add_variables(Lowerer *lowerer, Variables *variables, Variable *variable, Type *type) {
    Values leaves = {0};
    value_skeleton(lowerer, lower_ground(lowerer, type), &leaves);
    for (size_t i = 0; i < leaves.count; i++) {
        PUSH(lowerer->arena, *variables, variable);
    }
}

// Finds the variable that names each stream of a parameter, or NULL where none does.
static void name_inputs(Lowerer *lowerer, Variables *variables, const Pattern *pattern) {
    // In `(a, b) as p` the streams are a and b. In any other alias, such as `{x; y} as p`, it is p.
    if (pattern->kind == PATTERN_ALIAS) {
        pattern = AT(pattern->parts, AT(pattern->parts, 0)->kind == PATTERN_TUPLE ? 0 : 1);
    }
    if (pattern->kind != PATTERN_TUPLE) {
        add_variables(lowerer, variables,
                      pattern->kind == PATTERN_VARIABLE ? pattern->variable : NULL, pattern->type);
        return;
    }
    FOR_EACH (part, pattern->parts) {
        name_inputs(lowerer, variables, part);
    }
}

// The same for a result: `(sum, n + 1)` names only its first output. A tuple that a call gives
// takes its names from the callee's result. The callee's types may be generic, so `ground` is
// passed down.
static void name_outputs(Lowerer *lowerer, Variables *variables, const Term *term, Type *ground,
                         unsigned calls_deep) {
    bool is_tuple = type_is(ground, TYPE_TUPLE);
    const Term *callee = is_tuple && term->kind == TERM_APPLY && calls_deep < CALLS_FOLLOWED
                             ? term_known_function(term_operand(term, 0))
                             : NULL;
    if (callee != NULL) {
        name_outputs(lowerer, variables, term_operand(callee, 0), ground, calls_deep + 1);
    } else if (term->kind == TERM_LET || term->kind == TERM_SEQUENCE ||
               (term->kind == TERM_CONVERT && term->is_annotation)) {
        name_outputs(lowerer, variables, LAST(term->operands), ground, calls_deep);
    } else if (term->kind == TERM_TUPLE && is_tuple &&
               term->operands.count == type_head(ground)->parts.count) {
        FOR_EACH (part, term->operands) {
            name_outputs(lowerer, variables, part, type_part(ground, part_index), calls_deep);
        }
    } else {
        bool is_named = term->kind == TERM_VARIABLE && term->variable->role != ROLE_TEMPORARY &&
                        (calls_deep == 0 || term->variable->role != ROLE_INPUT);
        add_variables(lowerer, variables, is_named ? term->variable : NULL, ground);
    }
}

// Gives the port the place of its variable, and the bounds of its subrange.
static void describe_port(IrVariable *port, const Variable *variable, const Type *type) {
    port->span = variable != NULL ? variable->span : port->span;
    if (type->kind == TYPE_INTEGER && type->range.is_set) {
        port->has_range = true;
        port->low = type->range.low;
        port->high = type->range.high;
    }
}

// An input for each stream of the parameter, whose variables are then bound to them.
static void add_input_ports(Lowerer *lowerer, const Pattern *parameter) {
    Values leaves = {0};
    Value *value = value_skeleton(lowerer, lower_ground(lowerer, parameter->type), &leaves);
    Variables variables = {0};
    name_inputs(lowerer, &variables, parameter);
    FOR_EACH (variable, variables) {
        Value *leaf = AT(leaves, variable_index);
        const char *name = lower_unique_name(lowerer, &lowerer->local_names,
                                             variable != NULL ? variable->name : "input");
        leaf->stream =
            ir_add_input(lowerer->node, name, lower_ir_type(lowerer, leaf->type), parameter->span);
        describe_port(&LAST(lowerer->node->inputs), variable, leaf->type);
        LAST(lowerer->node->inputs).leaf_ranges = lower_leaf_ranges(lowerer, leaf->type);
    }
    lower_pattern(lowerer, parameter, value);
}

// Gives the clocks of the shape to the ports from `*next` on, and moves it past them.
static void set_port_clocks(Lowerer *lowerer, IrVariables ports, size_t *next, ClockShape *shape,
                            Type *type) {
    IrClocks clocks = {0};
    lower_stream_clocks(lowerer, &clocks, shape, lower_ground(lowerer, type));
    FOR_EACH (clock, clocks) {
        ports.items[(*next)++].clock = clock;
    }
}

// Where outputs are not declared, a local that is returned is an output, and no longer a local.
static void drop_locals_that_are_outputs(Lowerer *lowerer) {
    IrNode *node = lowerer->node;
    size_t kept = 0;
    FOR_EACH (local, node->locals) {
        bool is_output = false;
        FOR_EACH (output, node->outputs) {
            is_output |=
                output.span.start == local.span.start && output.span.source == local.span.source;
        }
        if (!is_output) {
            node->locals.items[kept++] = local;
        }
    }
    node->locals.count = kept;
}

static void add_output_ports(Lowerer *lowerer, const Term *body, const Value *result) {
    IrNode *node = lowerer->node;
    Values leaves = {0};
    value_skeleton(lowerer, lower_ground(lowerer, body->type), &leaves);
    IrValues streams = value_flatten(lowerer, result);
    Variables variables = {0};
    name_outputs(lowerer, &variables, body, lower_ground(lowerer, body->type), 0);
    BytesMap names = {0};
    FOR_EACH (variable, variables) {
        const char *name =
            lower_unique_name(lowerer, &names, variable != NULL ? variable->name : "result");
        ir_add_output(node, name,
                      lower_lift(lowerer, streams.items[variable_index], ir_base_clock(node)),
                      body->span);
        describe_port(&LAST(node->outputs), variable, AT(leaves, variable_index)->type);
    }
}

const char *lower_unique_name(Lowerer *lowerer, BytesMap *taken, const char *name) {
    unsigned *uses = text_map_get(taken, name);
    if (uses != NULL) {
        ++*uses;
        name = text_format(lowerer->program->arena, "%s_%u", name, *uses + 1);
        return lower_unique_name(lowerer, taken, name);
    }
    text_map_put(lowerer->arena, taken, name, NEW(lowerer->arena, unsigned));
    return name;
}

// The cycle is one of IR values. The message shows those that are named after a variable, without
// repeating a name that several in a row have.
static void report_cycle(Lowerer *lowerer, IrValues cycle) {
    IrValues named = {0};
    FOR_EACH (value, cycle) {
        if (value->name != NULL &&
            (named.count == 0 || !text_equal(value->name, LAST(named)->name))) {
            PUSH(lowerer->arena, named, value);
        }
    }
    if (named.count > 1 && text_equal(named.items[0]->name, LAST(named)->name)) {
        named.count--;
    }
    const char *first = named.count > 0 ? named.items[0]->name : "this";
    TextBuilder chain = {.arena = lowerer->arena};
    for (size_t i = 0; i < named.count && i <= NAMES_SHOWN; i++) {
        text_append(&chain, "%s -> ", i == NAMES_SHOWN ? "..." : named.items[i]->name);
    }
    Diagnostic *error = report_error(lowerer->checker->diagnostics, DIAGNOSTIC_CAUSALITY,
                                     (named.count > 0 ? named : cycle).items[0]->span,
                                     "`%s` needs its own value within one step: %s%s", first,
                                     text_finish(&chain), first);
    diagnostic_note(error, NO_SPAN,
                    "a `pre` or a `fby` on the way would use the value of the step before");
    lowerer->whole->has_failed = true;
}

static void report_too_large(Lowerer *lowerer, const IrValue *value) {
    Diagnostic *error = report_error(lowerer->checker->diagnostics, DIAGNOSTIC_LIMIT, value->span,
                                     "this recursive definition is too large to order cell by "
                                     "cell: it would take more than %d values",
                                     IR_SPLIT_VALUE_LIMIT);
    diagnostic_note(error, NO_SPAN,
                    "an array may have any length if each cell reads cells at fixed distances, "
                    "all on the same side of it");
    lowerer->whole->has_failed = true;
}

// The new node sees the types of the caller's current frame, and nothing else of it.
static Lowerer start_node(const Lowerer *caller, const char *name, Span span) {
    IrNode *node = ir_node_create(caller->program, name, span);
    Frame *frame = MAKE(caller->arena, Frame, .types = caller->site.frame->types);
    Site site = {.frame = frame,
                 .active = ir_base_clock(node),
                 .domain = ir_root_domain(node),
                 .prefix = ""};
    return (Lowerer){.checker = caller->checker,
                     .arena = caller->arena,
                     .program = caller->program,
                     .whole = caller->whole,
                     .node = node,
                     .site = site};
}

// Completes the node, and adds it to the program. A callee is finished while its caller is still
// being lowered, so it comes first in the list.
static IrNode *finish_node(Lowerer *lowerer) {
    IrNode *node = lowerer->node;
    lower_align_clocks(lowerer);
    Budget *budget = budget_pause(); // removing cycles has a limit of its own
    IrCycleError error = lowerer->whole->has_failed || node->linkage != IR_DEFINED
                             ? (IrCycleError){0}
                             : ir_remove_false_cycles(node);
    if (error.cycle.count > 0) {
        report_cycle(lowerer, error.cycle);
    } else if (error.has_too_many_calls) {
        report_error(lowerer->checker->diagnostics, DIAGNOSTIC_LIMIT, node->span,
                     "`%s` feeds outputs back to inputs through more than %d instances of nodes",
                     node->name, IR_FEEDBACK_CALL_LIMIT);
        lowerer->whole->has_failed = true;
    } else if (error.too_large != NULL) {
        report_too_large(lowerer, error.too_large);
    }
    if (node->linkage != IR_DEFINED && node->linkage != IR_RECURSION) {
        ir_recognise_libm(node);
        PUSH(lowerer->program->arena, lowerer->program->externals, node);
    }
    ir_summarise_node(node);
    budget_resume(budget);
    PUSH(lowerer->program->arena, lowerer->program->nodes, node);
    return node;
}

static void lower_body(Lowerer *lowerer, Definition *definition) {
    IrNode *node = lowerer->node;
    Term *body = definition->body;
    for (; body->kind == TERM_FUNCTION; body = term_operand(body, 0)) {
        add_input_ports(lowerer, body->parameter);
    }
    if (node->linkage != IR_DEFINED) {
        // An external has only ports. Nils stand in for the values of its outputs.
        IrPlace place = ir_base_place(node, body->span);
        add_output_ports(lowerer, body,
                         value_nil(lowerer, place, lower_ground(lowerer, body->type)));
        return;
    }
    lowerer->site.is_lazy = definition_is_recursive(definition) && !definition->has_state;
    add_output_ports(lowerer, body, lower_term(lowerer, body));
    // The clocks of the ports come last, since they may be sampled on other ports.
    size_t next_input = 0;
    for (const Term *function = definition->body; function != body;
         function = term_operand(function, 0)) {
        set_port_clocks(lowerer, node->inputs, &next_input, shape_part(function->clock, 0),
                        function->parameter->type);
    }
    size_t next_output = 0;
    set_port_clocks(lowerer, node->outputs, &next_output, body->clock, body->type);
    if (!definition->language->has_base_clock) {
        drop_locals_that_are_outputs(lowerer);
    }
}

static IrNode *lower_node(Lowerer *caller, Definition *definition, const char *name,
                          IrLinkage linkage) {
    Lowerer lowerer = start_node(caller, name, definition->span);
    IrNode *node = lowerer.node;
    node->linkage = linkage;
    node->is_unsafe = linkage != IR_DEFINED && definition->is_unsafe;
    node->has_default = definition->has_default;
    lowerer.orders_effects = definition->language->orders_effects;
    if (definition->body != NULL) {
        lower_body(&lowerer, definition);
    } else {
        IrValue *nil =
            ir_nil(ir_base_place(node, definition->span), lower_type(&lowerer, definition->type));
        ir_add_output(node, "value", nil, definition->span);
    }
    return finish_node(&lowerer);
}

IrNode *lower_new_node(Lowerer *lowerer, Definition *definition, const char *name) {
    name = definition->linkage == IR_DEFINED
               ? lower_unique_name(lowerer, &lowerer->whole->node_names, name)
               : definition->external_name;
    return lower_node(lowerer, definition, name, definition->linkage);
}

// Two declarations may have one name, so a type's text does not tell it from all others.
static void append_declarations(TextBuilder *key, Type *type) {
    type = type_head(type);
    if (type->kind == TYPE_NAMED) {
        text_append(key, " %p", (const void *)type->declaration);
    }
    FOR_EACH (part, type->parts) {
        append_declarations(key, part);
    }
}

// What tells one monomorphic instance from another: the definition, and its ground type if it is
// polymorphic.
static const char *key_of(Lowerer *lowerer, const Definition *definition) {
    TextBuilder key = {.arena = lowerer->arena};
    text_append(&key, "%zu ", definition->number);
    if (type_mentions(definition->type, TYPE_VARIABLE)) {
        Type *type = lower_ground(lowerer, definition->type);
        text_append(&key, "%s", checker_type_text(lowerer->checker, type));
        append_declarations(&key, type);
    }
    return text_finish(&key);
}

// A recursive definition first gets a stand-in without a body, for the calls in its body to name.
IrNode *lower_definition(Lowerer *lowerer, Definition *definition) {
    const char *key = key_of(lowerer, definition);
    IrNode *node = text_map_get(&lowerer->whole->nodes, key);
    if (node != NULL) {
        return node;
    }
    bool is_recursive = definition_is_recursive(definition);
    node = is_recursive ? lower_node(lowerer, definition, definition->name, IR_RECURSION)
                        : lower_new_node(lowerer, definition, definition->name);
    text_map_put(lowerer->arena, &lowerer->whole->nodes, key, node);
    // The stand-in is in the table by now, so the recursive calls in the body find it.
    if (is_recursive) {
        node->has_state = definition->has_state;
        node->has_effects = definition->is_unsafe;
        node->original = lower_new_node(lowerer, definition, definition->name);
    }
    return node;
}

IrNode *lower_cell_node(Lowerer *lowerer, Term *iteration) {
    const char *name = text_format(lowerer->program->arena, "%s.cell", lowerer->node->name);
    name = lower_unique_name(lowerer, &lowerer->whole->node_names, name);
    Lowerer cell = start_node(lowerer, name, iteration->span);
    add_input_ports(&cell, iteration->parameter);
    FOR_EACH (input, cell.node->inputs) {
        input.value->name = NULL; // the user wrote no such name, so no message may show it
    }
    add_output_ports(&cell, term_operand(iteration, 1),
                     lower_term(&cell, term_operand(iteration, 1)));
    return finish_node(&cell);
}

// IR nodes: their names, their bodies, and the last steps that make each a sound graph.
#include "frontend/lower/lowerer.h"

#include "ir/cycles/cycles.h"
#include "ir/dependencies.h"
#include "ir/libm.h"
#include "support/budget.h"

#include <string.h>

enum {
    NAMES_SHOWN = 20,
};

const char *unique_name(Lowerer *lowerer, BytesMap *taken, const char *name) {
    unsigned *uses = bytes_map_get(taken, name, strlen(name));
    if (uses != NULL) {
        return unique_name(lowerer, taken,
                           text_format(lowerer->program->arena, "%s_%u", name, ++*uses + 1));
    }
    bytes_map_put(lowerer->arena, taken, name, strlen(name), NEW(lowerer->arena, unsigned));
    return name;
}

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
    lowerer->has_failed = true;
}

static void report_too_large(Lowerer *lowerer, const IrValue *value) {
    Diagnostic *error = report_error(lowerer->checker->diagnostics, DIAGNOSTIC_LIMIT, value->span,
                                     "this recursive definition is too large to order cell by "
                                     "cell: it would take more than %d values",
                                     IR_SPLIT_VALUE_LIMIT);
    diagnostic_note(error, NO_SPAN,
                    "an array may have any length if each cell reads cells at fixed distances, "
                    "all on the same side of it");
    lowerer->has_failed = true;
}

// Makes a new node the one under construction, and returns the one that was.
static Workbench *start_node(Lowerer *lowerer, const char *name, Span span, const Frame *types) {
    Workbench *outer = lowerer->bench;
    Workbench *bench = NEW(lowerer->arena, Workbench);
    bench->node = ir_node_create(lowerer->program, name, span);
    bench->site = (Site){
        .frame = NEW(lowerer->arena, Frame),
        .active = ir_base_clock(bench->node),
        .domain = ir_root_domain(bench->node),
        .prefix = "",
    };
    bench->site.frame->types = types->types;
    lowerer->bench = bench;
    return outer;
}

static IrNode *finish_node(Lowerer *lowerer, Workbench *outer) {
    IrNode *node = lowerer->bench->node;
    align_clocks(lowerer);
    Budget *budget = budget_pause(); // removing cycles has a limit of its own
    IrCycleError error = lowerer->has_failed || node->linkage != IR_DEFINED
                             ? (IrCycleError){0}
                             : ir_remove_false_cycles(node);
    if (error.cycle.count > 0) {
        report_cycle(lowerer, error.cycle);
    } else if (error.has_too_many_calls) {
        report_error(lowerer->checker->diagnostics, DIAGNOSTIC_LIMIT, node->span,
                     "`%s` feeds outputs back to inputs through more than %d instances of nodes",
                     node->name, IR_FEEDBACK_CALL_LIMIT);
        lowerer->has_failed = true;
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
    lowerer->bench = outer;
    return node;
}

static void lower_body(Lowerer *lowerer, Definition *definition) {
    IrNode *node = lowerer->bench->node;
    Term *body = definition->body;
    for (; body->kind == TERM_FUNCTION; body = operand(body, 0)) {
        add_input_ports(lowerer, body->parameter);
    }
    if (node->linkage != IR_DEFINED) {
        IrPlace place = place_on(lowerer, ir_base_clock(node), body->span);
        add_output_ports(lowerer, body,
                         nil_value(lowerer, place, ground_type(lowerer, body->type)));
        return;
    }
    lowerer->bench->site.is_lazy =
        definition->recursive_use.source != NULL && !definition->has_state;
    add_output_ports(lowerer, body, lower_term(lowerer, body));
    size_t next_input = 0;
    for (const Term *function = definition->body; function != body;
         function = operand(function, 0)) {
        set_port_clocks(lowerer, node->inputs, &next_input, shape_part(function->clock, 0),
                        function->parameter->type);
    }
    size_t next_output = 0;
    set_port_clocks(lowerer, node->outputs, &next_output, body->clock, body->type);
    if (definition->language == LANGUAGE_LUCID) {
        drop_locals_that_are_outputs(lowerer);
    }
}

static IrNode *lower_node(Lowerer *lowerer, Definition *definition, Frame *frame, const char *name,
                          IrLinkage linkage) {
    Workbench *outer = start_node(lowerer, name, definition->span, frame);
    IrNode *node = lowerer->bench->node;
    node->linkage = linkage;
    node->is_unsafe = linkage != IR_DEFINED && definition->is_unsafe;
    node->has_default = definition->has_default;
    lowerer->bench->orders_effects = definition->language == LANGUAGE_LUCID;
    if (definition->body != NULL) {
        lower_body(lowerer, definition);
    } else {
        IrPlace place = place_on(lowerer, ir_base_clock(node), definition->span);
        ir_add_output(node, "value", ir_nil(place, lower_type(lowerer, definition->type)),
                      definition->span);
    }
    return finish_node(lowerer, outer);
}

IrNode *node_with_body(Lowerer *lowerer, Definition *definition, Frame *frame, const char *name) {
    name = definition->linkage == IR_DEFINED ? unique_name(lowerer, &lowerer->node_names, name)
                                             : definition->external_name;
    return lower_node(lowerer, definition, frame, name, definition->linkage);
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

static const char *key_of(Lowerer *lowerer, const Definition *definition) {
    TextBuilder key = {.arena = lowerer->arena};
    text_append(&key, "%zu ", definition->number);
    if (type_mentions(definition->type, TYPE_VARIABLE)) {
        TypePrinter printer = {.arena = lowerer->arena, .options = lowerer->checker->options};
        Type *type = ground_type(lowerer, definition->type);
        text_append(&key, "%s", type_text(&printer, type));
        append_declarations(&key, type);
    }
    return text_finish(&key);
}

// The current frame must be `frame`.
IrNode *node_for_definition(Lowerer *lowerer, Definition *definition, Frame *frame,
                            const char *name) {
    const char *key = key_of(lowerer, definition);
    IrNode *node = bytes_map_get(&lowerer->nodes, key, strlen(key));
    if (node != NULL) {
        return node;
    }
    bool is_recursive = definition->recursive_use.source != NULL;
    node = is_recursive ? lower_node(lowerer, definition, frame, name, IR_RECURSION)
                        : node_with_body(lowerer, definition, frame, name);
    bytes_map_put(lowerer->arena, &lowerer->nodes, key, strlen(key), node);
    if (is_recursive) {
        node->has_state = definition->has_state;
        node->has_effects = definition->is_unsafe;
        node->original = node_with_body(lowerer, definition, frame, name);
    }
    return node;
}

IrNode *node_for_iteration(Lowerer *lowerer, Term *iteration) {
    const char *name = text_format(lowerer->program->arena, "%s.cell", lowerer->bench->node->name);
    Workbench *outer = start_node(lowerer, unique_name(lowerer, &lowerer->node_names, name),
                                  iteration->span, lowerer->bench->site.frame);
    add_input_ports(lowerer, iteration->parameter);
    FOR_EACH (input, lowerer->bench->node->inputs) {
        input.value->name = NULL; // the user wrote no such name, so no message may show it
    }
    add_output_ports(lowerer, operand(iteration, 1), lower_term(lowerer, operand(iteration, 1)));
    return finish_node(lowerer, outer);
}

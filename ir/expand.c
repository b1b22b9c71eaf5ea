// Inlining clones the callee's values into the caller, and hangs its trees of clocks and domains
// under those of the call. Unrolling makes a call for each iteration.
#include "ir/expand.h"

#include "ir/build.h"
#include "ir/instances.h"
#include "ir/size.h"
#include "support/text.h"

enum {
    MOST_EXPANDED_VALUES = IR_LARGEST_ORDINARY_PROGRAM // compile time grows faster than this
};

// The two halves of a call's path in release 0.1 (see `former_name` in IrVariable). That path is
// chosen only when the call is expanded, and is unique only within one expansion.
typedef struct {
    const char *prefix; // the instance that it came from, and a dot; or empty
    const char *name;   // of a loop's iteration; NULL for a call that the user wrote
} Origin;

typedef struct {
    Arena *scratch;
    IrNode *node;
    bool keeps_variables;
    bool expands_instances;
    size_t room;          // for the values of instances that are still to be expanded
    size_t skipped_count; // of those for which there was none
    PointerMap origins;   // of the calls that the expansion made
    IrPaths former_paths;
} Expansion;

// What each value, clock and domain of a callee has become in the caller, by id.
typedef struct {
    IrNode *node;
    const IrNode *callee;
    const char *prefix; // of its variables' names
    const char *former_prefix;
    IrValue **values;
    IrClock **clocks;
    IrDomain **domains;
} Copy;

bool ir_can_inline(const IrValue *value) {
    return value->kind == IR_CALL && ir_calls_body(value);
}

bool ir_can_expand(const IrValue *value) {
    return ir_can_inline(value) || (value->kind == IR_LOOP && ir_calls_body(value));
}

static const char *qualified(const Copy *copy, const char *name) {
    return name ? text_format(copy->node->program->arena, "%s%s", copy->prefix, name) : NULL;
}

static Origin origin_of(const Expansion *expansion, const IrValue *call) {
    const Origin *origin = pointer_map_get(&expansion->origins, call);
    return origin ? *origin : (Origin){"", NULL};
}

static void set_origin(Expansion *expansion, const IrValue *call, Origin origin) {
    pointer_map_put(expansion->scratch, &expansion->origins, call,
                    arena_copy(expansion->scratch, &origin, sizeof origin));
}

static const char *former_name_of(IrVariable variable) {
    return variable.former_name ? variable.former_name : variable.name;
}

static void copy_variables(const Copy *copy, IrVariables variables) {
    FOR_EACH (variable, variables) {
        const char *former = text_format(copy->node->program->arena, "%s%s", copy->former_prefix,
                                         former_name_of(variable));
        variable.name = qualified(copy, variable.name);
        variable.former_name = text_equal(former, variable.name) ? NULL : former;
        variable.value = copy->values[variable.value->id];
        variable.clock = copy->clocks[variable.clock ? variable.clock->id : 0];
        variable.is_inlined = true;
        PUSH(copy->node->program->arena, copy->node->locals, variable);
    }
}

static void copy_names(Expansion *expansion, Copy *copy, const IrValue *call) {
    Origin origin = origin_of(expansion, call);
    const char *former =
        origin.name ? origin.name
                    : ir_claim_path(&expansion->former_paths, origin.prefix, copy->callee->name);
    copy->former_prefix = text_format(expansion->scratch, "%s.", former);
    copy->prefix = text_format(expansion->scratch, "%s.", call->instance);
    ir_name_instances(copy->callee);
    FOR_EACH (original, copy->callee->values) {
        IrValue *value = copy->values[original->id];
        value->name = qualified(copy, original->name);
        if (ir_is_call(original)) {
            value->instance = qualified(copy, original->instance);
            set_origin(expansion, value, (Origin){copy->former_prefix, NULL});
        }
    }
    if (!text_ends_with(call->instance, "]")) { // the ports of a loop's body are not the user's
        copy_variables(copy, copy->callee->inputs);
        copy_variables(copy, copy->callee->outputs);
    }
    copy_variables(copy, copy->callee->locals);
}

// The callee's paths mean nothing in the caller.
static void forget_instances(const Copy *copy) {
    FOR_EACH (original, copy->callee->values) {
        if (ir_is_call(original)) {
            copy->values[original->id]->instance = NULL;
        }
    }
}

static void copy_trees(const Copy *copy, const IrValue *call) {
    FOR_EACH (clock, copy->callee->clocks) {
        copy->clocks[clock->id] = clock->parent
                                      ? ir_clock_on(copy->node, copy->clocks[clock->parent->id],
                                                    copy->values[clock->selector->id], clock->when)
                                      : call->clock;
    }
    FOR_EACH (domain, copy->callee->domains) {
        copy->domains[domain->id] =
            domain->parent ? ir_domain_create(copy->node, copy->domains[domain->parent->id])
                           : call->domain;
    }
}

static void redirect_value(const Copy *copy, const IrValue *call, const IrValue *original) {
    IrValue *value = copy->values[original->id];
    if (value->operand_count > 0 || !ir_is_constant(value)) {
        value->clock = copy->clocks[original->clock->id];
    }
    for (uint32_t i = 0; i < value->operand_count; i++) {
        value->operands[i] = copy->values[original->operands[i]->id];
    }
    if (ir_has_trait(value, IR_USES_DOMAIN)) {
        value->domain = copy->domains[original->domain->id];
    } else if (value->kind == IR_INPUT) {
        ir_replace(copy->node, value, call->operands[original->index]);
    }
}

static IrValue **inline_call(Expansion *expansion, const IrValue *call) {
    Arena *scratch = expansion->scratch;
    IrNode *node = expansion->node;
    const IrNode *callee = call->callee;
    Copy copy = {
        .node = node,
        .callee = callee,
        .values = NEW_ARRAY(scratch, IrValue *, callee->values.count),
        .clocks = NEW_ARRAY(scratch, IrClock *, callee->clocks.count),
        .domains = NEW_ARRAY(scratch, IrDomain *, callee->domains.count),
    };
    FOR_EACH (original, callee->values) {
        copy.values[original->id] = ir_clone(ir_base_place(node, NO_SPAN), original);
    }
    copy_trees(&copy, call);
    FOR_EACH (original, callee->values) {
        redirect_value(&copy, call, original);
    }
    if (expansion->keeps_variables) {
        copy_names(expansion, &copy, call);
    } else {
        forget_instances(&copy);
    }
    IrValue **results = NEW_ARRAY(scratch, IrValue *, callee->outputs.count);
    FOR_EACH (output, callee->outputs) {
        results[output_index] = copy.values[output.value->id];
    }
    return results;
}

static IrValue **unroll_loop(Expansion *expansion, const IrValue *loop) {
    Arena *scratch = expansion->scratch;
    IrNode *node = expansion->node;
    const char *former =
        expansion->expands_instances
            ? ir_claim_path(&expansion->former_paths, origin_of(expansion, loop).prefix, "cell")
            : NULL;
    IrPlace place = ir_place_of(node, loop);
    size_t output_count = loop->callee->outputs.count;
    IrValue **arguments = NEW_ARRAY(scratch, IrValue *, loop->operand_count);
    IrValue **results = NEW_ARRAY(scratch, IrValue *, output_count);
    for (uint32_t k = 0; k < output_count; k++) {
        const IrType *cell = loop->callee->outputs.items[k].value->type;
        const IrType *array = ir_type_array(&node->program->types, cell, loop->iterations);
        results[k] = k < loop->accumulators ? loop->operands[k]
                                            : ir_value(place, IR_BUILD, array, loop->iterations);
    }
    for (uint32_t step = 0; step < loop->iterations; step++) {
        for (uint32_t k = 0; k < loop->operand_count; k++) {
            arguments[k] =
                k < loop->accumulators ? results[k] : ir_extract(place, loop->operands[k], step);
        }
        IrValue *call = ir_call(place, loop->domain, loop->callee, arguments);
        if (loop->instance) {
            call->instance = text_format(node->program->arena, "%s[%u]", loop->instance, step);
        }
        if (former) {
            set_origin(expansion, call, (Origin){"", text_format(scratch, "%s[%u]", former, step)});
        }
        for (uint32_t k = 0; k < output_count; k++) {
            IrValue **slot = k < loop->accumulators ? &results[k] : &results[k]->operands[step];
            *slot = ir_result(place, call, k);
        }
    }
    return results;
}

// A sequence may wait for the call, so the call becomes a sequence of the effects that replace it.
static void replace_by_effects(IrNode *node, IrValue *call, size_t first_new) {
    IrPlace place = ir_place_of(node, call);
    IrValue *done = NULL;
    for (size_t id = first_new, end = node->values.count; id < end; id++) {
        IrValue *value = node->values.items[id];
        if (ir_is_call(value) && ir_has_effects(value)) {
            done = ir_sequence(place, value, done ? done : ir_undefined(place, call->type));
        }
    }
    if (done) {
        ir_become(node, call, IR_SEQUENCE, done->operands, done->operand_count);
    } else {
        ir_discard(node, call);
    }
}

// Whether to expand an instance, whose values are then taken from the room that is left.
// An iterator without state is an operator on arrays, and has no instances.
static bool claim_room(Expansion *expansion, const IrValue *call) {
    if (!ir_can_expand(call) || (call->kind == IR_LOOP && !ir_has_state(call))) {
        return false;
    }
    if (origin_of(expansion, call).name) { // an iteration, which was counted with its loop
        return true;
    }
    size_t count = ir_iteration_count(call);
    if (count * call->callee->values.count > expansion->room) {
        expansion->skipped_count += count;
        return false;
    }
    expansion->room -= count * call->callee->values.count;
    return true;
}

// New calls join the end of the values, so the tree of instances is expanded level by level.
static void expand(Expansion *expansion) {
    IrNode *node = expansion->node;
    expansion->scratch = arena_create();
    expansion->former_paths.arena = expansion->scratch;
    if (expansion->keeps_variables) {
        ir_name_instances(node);
        FOR_EACH (local, node->locals) {
            ir_reserve_paths(&expansion->former_paths, former_name_of(local), false);
        }
    }
    PointerMap results_of = {0};
    FOR_EACH (value, node->values) {
        if (ir_is_call(value) &&
            (expansion->expands_instances ? claim_room(expansion, value) : value->is_expanded)) {
            size_t first_new = node->values.count;
            IrValue **results = value->kind == IR_LOOP ? unroll_loop(expansion, value)
                                                       : inline_call(expansion, value);
            pointer_map_put(expansion->scratch, &results_of, value, (void *)results);
            replace_by_effects(node, value, first_new);
        }
    }
    FOR_EACH (value, node->values) {
        if (value->kind == IR_RESULT && !ir_is_call(value->operands[0])) {
            IrValue **results = (IrValue **)pointer_map_get(&results_of, value->operands[0]);
            ir_replace(node, value, results[value->index]);
        }
    }
    arena_destroy(expansion->scratch);
}

void ir_expand_calls(IrNode *node, bool keep_variables) {
    expand(&(Expansion){.node = node, .keeps_variables = keep_variables});
}

size_t ir_expand_instances(IrNode *node) {
    Expansion expansion = {
        .node = node,
        .keeps_variables = true,
        .expands_instances = true,
        .room = MOST_EXPANDED_VALUES,
    };
    expand(&expansion);
    return expansion.skipped_count;
}

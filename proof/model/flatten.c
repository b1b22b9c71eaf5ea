// Evaluates the main node symbolically, going into every call and every iteration. A clock becomes
// the condition under which its registers are written, and a restart one under which they are read
// or left as initial. Registers are closed last, since a deferred restart may come after its state.
#include "proof/model/flatten.h"

#include "ir/build.h"
#include "ir/dependencies.h"
#include "ir/interface.h"
#include "proof/model/leaves.h"
#include "support/text.h"

#include <string.h>

enum {
    MOST_TERMS = 500 * 1000,
    MOST_LEAVES = 8 * 1000 * 1000,
};

// A domain of one instance.
typedef struct Scope {
    const struct Scope *parent;
    ProofTerm *restarts[2]; // immediate, then deferred; NULL for never
} Scope;

typedef struct {
    const IrNode *node;
    const char *prefix; // of its variables' names
    SymbolicLeaf **arguments;
    SymbolicLeaf **values;   // by id
    SymbolicLeaf ***results; // by the id of a call
    ProofTerm **activities;  // by clock, once asked for
    Scope *scopes;           // by domain
} Instance;

typedef struct {
    const Instance *instance;
    const IrValue *value;
    SymbolicLeaf *contents;
} Memory;

typedef struct {
    Arena *scratch;
    ProofModel *model;
    TermTable *table;
    PointerMap orders; // the IrValues of each node
    VECTOR(Memory) memories;
    uint64_t leaf_count;
} Builder;

static bool is_too_large(const Builder *builder) {
    return builder->leaf_count > MOST_LEAVES || builder->table->all.count > MOST_TERMS;
}

// NULL once the model is too large.
static SymbolicLeaf *new_leaves(Builder *builder, const IrType *type) {
    builder->leaf_count += 1 + type->scalar_count;
    if (is_too_large(builder) || type->scalar_count > MOST_TERMS) {
        builder->leaf_count += MOST_LEAVES;
        return NULL;
    }
    return NEW_ARRAY(builder->scratch, SymbolicLeaf, type->scalar_count + 1);
}

static ProofTerm *activity(Builder *builder, const Instance *instance, const IrClock *clock) {
    if (!instance->activities[clock->id]) {
        ProofTerm *selector = instance->values[clock->selector->id]->value;
        ProofTerm *is_chosen = term_is_case(builder->table, selector, clock->when);
        instance->activities[clock->id] =
            term_and(builder->table, activity(builder, instance, clock->parent), is_chosen);
    }
    return instance->activities[clock->id];
}

static ProofTerm *is_restarted(TermTable *table, const Scope *scope, bool is_deferred) {
    ProofTerm *result = term_bool(table, false);
    for (; scope; scope = scope->parent) {
        if (scope->restarts[is_deferred]) {
            result = term_or(table, result, scope->restarts[is_deferred]);
        }
    }
    return result;
}

static void add_restart(Builder *builder, const Instance *instance, const IrValue *restart) {
    ProofTerm **known = &instance->scopes[restart->domain->id].restarts[restart->is_deferred];
    ProofTerm *is_active = activity(builder, instance, restart->clock);
    *known = *known ? term_or(builder->table, *known, is_active) : is_active;
}

static void add_assertion(Builder *builder, const Instance *instance, const IrValue *assertion) {
    TermTable *table = builder->table;
    SymbolicLeaf condition = *instance->values[assertion->operands[0]->id];
    ProofTerm *holds =
        term_select(table, activity(builder, instance, assertion->clock),
                    term_or(table, condition.value, condition.is_nil), term_bool(table, true));
    builder->model->assumption = term_and(table, builder->model->assumption, holds);
}

static const char *register_name(Arena *arena, const Instance *instance, const IrValue *reg) {
    const IrValue *next = reg->operands[1];
    while (!next->name && next->kind == IR_SAMPLE) {
        next = next->operands[0];
    }
    if (reg->name) {
        return text_format(arena, "%s%s", instance->prefix, reg->name);
    }
    return next->name ? text_format(arena, "pre %s%s", instance->prefix, next->name) : NULL;
}

static ProofTerm *new_register(Builder *builder, const ProofTerm *initial, const char *name,
                               Span span) {
    ProofTerm *reg = term_variable(builder->table, (ProofTerm){.kind = PROOF_REGISTER,
                                                               .type = initial->type,
                                                               .scalar = initial->scalar,
                                                               .name = name,
                                                               .span = span});
    PUSH(builder->table->arena, builder->model->registers, reg);
    return reg;
}

static void read_register(Builder *builder, const Instance *instance, const IrValue *reg) {
    TermTable *table = builder->table;
    SymbolicLeaf *contents = NEW_ARRAY(builder->scratch, SymbolicLeaf, reg->type->scalar_count);
    ProofTerm *is_initial = is_restarted(table, &instance->scopes[reg->domain->id], false);
    IrLeaf whole = {.type = reg->type, .name = register_name(table->arena, instance, reg)};
    IrLeaves places = ir_stored_leaves(table->arena, whole);
    FOR_EACH (place, places) {
        SymbolicLeaf initial = instance->values[reg->operands[0]->id][place_index];
        SymbolicLeaf held = {new_register(builder, initial.value, place.name, reg->span),
                             new_register(builder, initial.is_nil, NULL, reg->span)};
        contents[place_index] = held;
        instance->values[reg->id][place_index] =
            (SymbolicLeaf){term_select(table, is_initial, initial.value, held.value),
                           term_select(table, is_initial, initial.is_nil, held.is_nil)};
    }
    PUSH(builder->scratch, builder->memories, (Memory){instance, reg, contents});
}

static void close_register(Builder *builder, Memory memory) {
    TermTable *table = builder->table;
    const IrValue *reg = memory.value;
    SymbolicLeaf *const *values = memory.instance->values;
    ProofTerm *is_active = activity(builder, memory.instance, reg->clock);
    ProofTerm *is_initial = is_restarted(table, &memory.instance->scopes[reg->domain->id], true);
    for (uint64_t i = 0; i < reg->type->scalar_count; i++) {
        SymbolicLeaf initial = values[reg->operands[0]->id][i];
        SymbolicLeaf written = values[reg->operands[1]->id][i];
        SymbolicLeaf read = values[reg->id][i];
        if (written.value->kind == PROOF_INPUT && !reg->name) {
            memory.contents[i].value->name =
                text_format(table->arena, "pre %s", written.value->name);
        }
        memory.contents[i].value->next =
            term_select(table, is_initial, initial.value,
                        term_select(table, is_active, written.value, read.value));
        memory.contents[i].is_nil->next =
            term_select(table, is_initial, initial.is_nil,
                        term_select(table, is_active, written.is_nil, read.is_nil));
    }
}

static ProofTerm *new_external(TermTable *table, const IrType *type, Span span) {
    return term_variable(table, (ProofTerm){.kind = PROOF_EXTERNAL, .type = type, .span = span});
}

static SymbolicLeaf **call_external(Builder *builder, const IrValue *call,
                                    SymbolicLeaf *const *arguments) {
    TermTable *table = builder->table;
    const IrNode *callee = call->callee;
    ProofTerm *is_nil = term_bool(table, false);
    FOR_EACH (input, callee->inputs) {
        for (uint64_t i = 0; i < input.value->type->scalar_count; i++) {
            is_nil = term_or(table, is_nil, arguments[input_index][i].is_nil);
        }
    }
    SymbolicLeaf **results = NEW_ARRAY(builder->scratch, SymbolicLeaf *, callee->outputs.count);
    FOR_EACH (output, callee->outputs) {
        results[output_index] = new_leaves(builder, output.value->type);
        if (!results[output_index]) {
            return NULL;
        }
        IrLeaves places = ir_stored_leaves(builder->scratch, (IrLeaf){.type = output.value->type});
        FOR_EACH (place, places) {
            // A recursion may make a nil of its own, or absorb one.
            results[output_index][place_index] = (SymbolicLeaf){
                new_external(table, place.type, call->span),
                callee->original ? new_external(table, table->bool_type, call->span) : is_nil};
        }
    }
    return results;
}

static SymbolicLeaf **instantiate(Builder *builder, Instance description, ProofTerm *is_active,
                                  const Scope *scope);

static SymbolicLeaf **call_once(Builder *builder, const Instance *caller, const IrValue *call,
                                SymbolicLeaf **arguments) {
    if (call->callee->linkage != IR_DEFINED) {
        return call_external(builder, call, arguments);
    }
    Instance callee = {.node = call->callee,
                       .prefix = text_format(builder->scratch, "%s.", call->callee->name),
                       .arguments = arguments};
    return instantiate(builder, callee, activity(builder, caller, call->clock),
                       &caller->scopes[call->domain->id]);
}

static SymbolicLeaf **call_in_loop(Builder *builder, const Instance *caller, const IrValue *loop,
                                   SymbolicLeaf *const *whole) {
    IrVariables outputs = loop->callee->outputs;
    SymbolicLeaf **results = NEW_ARRAY(builder->scratch, SymbolicLeaf *, outputs.count);
    FOR_EACH (output, outputs) {
        IrType array = {.scalar_count = output.value->type->scalar_count * loop->iterations};
        results[output_index] =
            output_index < loop->accumulators ? whole[output_index] : new_leaves(builder, &array);
    }
    for (uint32_t step = 0; step < loop->iterations && !is_too_large(builder); step++) {
        SymbolicLeaf **arguments = NEW_ARRAY(builder->scratch, SymbolicLeaf *, loop->operand_count);
        for (uint32_t i = 0; i < loop->operand_count; i++) {
            arguments[i] = i < loop->accumulators
                               ? results[i]
                               : whole[i] + first_leaf(loop->operands[i]->type, step);
        }
        SymbolicLeaf **given = call_once(builder, caller, loop, arguments);
        for (size_t i = 0; given && i < outputs.count; i++) {
            uint64_t count = outputs.items[i].value->type->scalar_count;
            if (i < loop->accumulators) {
                results[i] = given[i];
            } else {
                memcpy(results[i] + (step * count), given[i], count * sizeof(SymbolicLeaf));
            }
        }
    }
    return results;
}

static void add_value(Builder *builder, const Instance *instance, const IrValue *value) {
    if (ir_is_call(value)) {
        SymbolicLeaf **arguments =
            NEW_ARRAY(builder->scratch, SymbolicLeaf *, value->operand_count);
        for (uint32_t i = 0; i < value->operand_count; i++) {
            arguments[i] = instance->values[value->operands[i]->id];
        }
        instance->results[value->id] = value->kind == IR_LOOP
                                           ? call_in_loop(builder, instance, value, arguments)
                                           : call_once(builder, instance, value, arguments);
    } else if (value->kind == IR_RESULT) {
        instance->values[value->id] = instance->results[value->operands[0]->id][value->index];
    } else if (value->kind == IR_INPUT) {
        instance->values[value->id] = instance->arguments[value->index];
    } else if (value->kind == IR_REGISTER) {
        read_register(builder, instance, value);
    } else if (value->kind == IR_RESTART) {
        add_restart(builder, instance, value);
    } else if (value->kind == IR_ASSERT) {
        add_assertion(builder, instance, value);
    } else if (value->type->kind != IR_TYPE_NONE) {
        compute_leaves(builder->table, value, instance->values, instance->values[value->id]);
    }
}

static IrValues order_of(Builder *builder, const IrNode *node) {
    IrValues *order = pointer_map_get(&builder->orders, node);
    if (!order) {
        order = NEW(builder->scratch, IrValues);
        *order = ir_order(builder->scratch, node);
        pointer_map_put(builder->scratch, &builder->orders, node, order);
    }
    return *order;
}

// Returns the leaves of each output, or NULL once the model is too large.
static SymbolicLeaf **instantiate(Builder *builder, Instance description, ProofTerm *is_active,
                                  const Scope *scope) {
    Arena *scratch = builder->scratch;
    const IrNode *node = description.node;
    Instance *instance = arena_copy(scratch, &description, sizeof description);
    instance->values = NEW_ARRAY(scratch, SymbolicLeaf *, node->values.count);
    instance->results = NEW_ARRAY(scratch, SymbolicLeaf **, node->values.count);
    instance->activities = NEW_ARRAY(scratch, ProofTerm *, node->clocks.count);
    instance->activities[0] = is_active;
    instance->scopes = NEW_ARRAY(scratch, Scope, node->domains.count);
    FOR_EACH (domain, node->domains) {
        instance->scopes[domain->id].parent =
            domain->parent ? &instance->scopes[domain->parent->id] : scope;
    }
    builder->leaf_count += node->values.count + 1;
    IrValues order = order_of(builder, node);
    FOR_EACH (value, order) {
        instance->values[value->id] = new_leaves(builder, value->type);
        if (is_too_large(builder)) {
            return NULL;
        }
        add_value(builder, instance, value);
    }
    SymbolicLeaf **results = NEW_ARRAY(scratch, SymbolicLeaf *, node->outputs.count);
    FOR_EACH (output, node->outputs) {
        results[output_index] = instance->values[output.value->id];
    }
    return is_too_large(builder) ? NULL : results;
}

static SymbolicLeaf **add_inputs(Builder *builder, const IrNode *node, const IrType *interface) {
    TermTable *table = builder->table;
    SymbolicLeaf **arguments = NEW_ARRAY(builder->scratch, SymbolicLeaf *, node->inputs.count);
    SymbolicLeaf *leaves = NEW_ARRAY(builder->scratch, SymbolicLeaf, interface->scalar_count + 1);
    FOR_EACH (port, node->inputs) {
        arguments[port_index] = leaves + table->all.count;
        IrLeaf whole = {port.value->type, port.name,
                        .offset = AT(interface->fields, port_index).offset};
        IrLeaves places = ir_stored_leaves(table->arena, whole);
        FOR_EACH (place, places) {
            PUSH(table->arena, builder->model->inputs,
                 term_variable(table, (ProofTerm){.kind = PROOF_INPUT,
                                                  .type = place.type,
                                                  .port = &node->inputs.items[port_index],
                                                  .offset = place.offset,
                                                  .name = place.name,
                                                  .span = port.span}));
        }
    }
    FOR_EACH (input, builder->model->inputs) {
        leaves[input_index] = (SymbolicLeaf){input, term_bool(table, false)};
    }
    return arguments;
}

static bool build(Builder *builder, const IrNode *node) {
    ProofModel *model = builder->model;
    IrInterface interface = ir_interface(node);
    Instance main = {node, "", .arguments = add_inputs(builder, node, interface.inputs)};
    model->assumption = term_bool(builder->table, true);
    SymbolicLeaf **results = instantiate(builder, main, term_bool(builder->table, true), NULL);
    if (!results) {
        return false;
    }
    FOR_EACH (memory, builder->memories) {
        close_register(builder, memory);
    }
    FOR_EACH (field, interface.outputs->fields) {
        IrLeaves places = ir_stored_leaves(builder->scratch,
                                           (IrLeaf){.type = field.type, .offset = field.offset});
        FOR_EACH (place, places) {
            PUSH(builder->table->arena, model->outputs,
                 (ModelOutput){place.offset, results[field_index][place_index]});
        }
    }
    return true;
}

bool flatten_program(ProofModel *model) {
    Builder builder = {.scratch = arena_create(), .model = model, .table = &model->table};
    bool is_built = build(&builder, model->program->main);
    arena_destroy(builder.scratch);
    return is_built;
}

// Executes the main node symbolically, inlining every call and unrolling every loop. A clock
// becomes the condition under which its registers are written. An immediate restart selects the
// initial value where a register is read, and a deferred one where it is written. Next values are
// set last, since a deferred restart may come after its state in the order of evaluation.
//
// ir/control/circuit.c also turns clocks and restarts into logic. It is part of the optimiser,
// which a proof must be able to judge, so the two share no code.
#include "proof/model/stages.h"

#include "ir/build.h"
#include "ir/dependencies.h"
#include "ir/interface.h"
#include "support/text.h"

#include <string.h>

enum {
    MOST_TERMS = 500 * 1000,
    MOST_LEAVES = 8 * 1000 * 1000,
};

// A restart domain of one instance. Its parent may be a domain of the caller.
typedef struct Scope {
    const struct Scope *parent;
    ProofTerm *restarts[2]; // immediate, then deferred; NULL for never
} Scope;

// One call of a node, or one iteration of a loop.
typedef struct {
    const IrNode *node;
    const char *prefix; // of its variables' names
    LeafTerms **arguments;
    LeafTerms **values;     // by id
    LeafTerms ***results;   // by the id of a call
    ProofTerm **activities; // by clock: whether it ticks; NULL until asked for
    Scope *scopes;          // by domain
} Instance;

// A register that has been read, and whose next value is still to be set.
typedef struct {
    const Instance *instance;
    const IrValue *value;
    LeafTerms *contents;
} OpenRegister;

typedef struct {
    Arena *scratch;
    ProofModel *model;
    TermTable *table;
    PointerMap orders; // the IrValues of each node
    VECTOR(OpenRegister) open_registers;
    uint64_t leaf_count;
} Builder;

static bool is_too_large(const Builder *builder) {
    return builder->leaf_count > MOST_LEAVES || builder->table->all.count > MOST_TERMS;
}

// NULL once the model is too large.
static LeafTerms *new_leaves(Builder *builder, uint64_t count) {
    builder->leaf_count += count > MOST_TERMS ? MOST_LEAVES + 1 : count + 1;
    return is_too_large(builder) ? NULL : NEW_ARRAY(builder->scratch, LeafTerms, count + 1);
}

// The condition under which the clock ticks.
static ProofTerm *activity(Builder *builder, const Instance *instance, const IrClock *clock) {
    if (!instance->activities[clock->id]) {
        ProofTerm *selector = instance->values[clock->selector->id]->value;
        ProofTerm *is_chosen = term_is_case(builder->table, selector, clock->when);
        instance->activities[clock->id] =
            term_and(builder->table, activity(builder, instance, clock->parent), is_chosen);
    }
    return instance->activities[clock->id];
}

// The condition under which this domain, or one around it, is restarted.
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

// An assertion is assumed only where its clock ticks, and a nil does not break it.
static void add_assertion(Builder *builder, const Instance *instance, const IrValue *assertion) {
    TermTable *table = builder->table;
    LeafTerms condition = *instance->values[assertion->operands[0]->id];
    ProofTerm *holds =
        term_select(table, activity(builder, instance, assertion->clock),
                    term_or(table, condition.value, condition.is_nil), term_bool(table, true));
    builder->model->assumption = term_and(table, builder->model->assumption, holds);
}

static const char *register_name(Arena *arena, const Instance *instance, const IrValue *reg) {
    const IrValue *next = model_named_origin(reg->operands[1]);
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

// Each leaf becomes two registers of the model: one for its value, and one for whether it is nil.
static void read_register(Builder *builder, const Instance *instance, const IrValue *reg) {
    TermTable *table = builder->table;
    LeafTerms *contents = NEW_ARRAY(builder->scratch, LeafTerms, reg->type->scalar_count);
    ProofTerm *is_initial = is_restarted(table, &instance->scopes[reg->domain->id], false);
    IrLeaf whole = {.type = reg->type, .name = register_name(table->arena, instance, reg)};
    IrLeaves parts = ir_stored_leaves(table->arena, whole);
    FOR_EACH (part, parts) {
        LeafTerms initial = instance->values[reg->operands[0]->id][part_index];
        LeafTerms held = {new_register(builder, initial.value, part.name, reg->span),
                          new_register(builder, initial.is_nil, NULL, reg->span)};
        contents[part_index] = held;
        instance->values[reg->id][part_index] =
            (LeafTerms){term_select(table, is_initial, initial.value, held.value),
                        term_select(table, is_initial, initial.is_nil, held.is_nil)};
    }
    PUSH(builder->scratch, builder->open_registers, (OpenRegister){instance, reg, contents});
}

static void set_next_value(Builder *builder, OpenRegister open) {
    TermTable *table = builder->table;
    const IrValue *reg = open.value;
    LeafTerms *const *values = open.instance->values;
    ProofTerm *is_active = activity(builder, open.instance, reg->clock);
    ProofTerm *is_initial = is_restarted(table, &open.instance->scopes[reg->domain->id], true);
    for (uint64_t i = 0; i < reg->type->scalar_count; i++) {
        LeafTerms initial = values[reg->operands[0]->id][i];
        LeafTerms written = values[reg->operands[1]->id][i];
        LeafTerms read = values[reg->id][i];
        LeafTerms held = open.contents[i];
        if (written.value->kind == PROOF_INPUT && !reg->name) {
            held.value->name = text_format(table->arena, "pre %s", written.value->name);
        }
        ProofTerm *next = term_select(table, is_active, written.value, read.value);
        held.value->next = term_select(table, is_initial, initial.value, next);
        next = term_select(table, is_active, written.is_nil, read.is_nil);
        held.is_nil->next = term_select(table, is_initial, initial.is_nil, next);
    }
}

static ProofTerm *new_external(TermTable *table, const IrType *type, Span span) {
    return term_variable(table, (ProofTerm){.kind = PROOF_EXTERNAL, .type = type, .span = span});
}

// Its results are free variables, which are nil if any argument is.
static LeafTerms **call_external(Builder *builder, const IrValue *call,
                                 LeafTerms *const *arguments) {
    TermTable *table = builder->table;
    const IrNode *callee = call->callee;
    ProofTerm *is_nil = term_bool(table, false);
    FOR_EACH (input, callee->inputs) {
        for (uint64_t i = 0; i < input.value->type->scalar_count; i++) {
            is_nil = term_or(table, is_nil, arguments[input_index][i].is_nil);
        }
    }
    LeafTerms **results = NEW_ARRAY(builder->scratch, LeafTerms *, callee->outputs.count);
    FOR_EACH (output, callee->outputs) {
        results[output_index] = new_leaves(builder, output.value->type->scalar_count);
        if (!results[output_index]) {
            return NULL;
        }
        IrLeaves parts = ir_stored_leaves(builder->scratch, (IrLeaf){.type = output.value->type});
        FOR_EACH (part, parts) {
            // An unbounded recursion may make a nil of its own, or absorb one.
            results[output_index][part_index] = (LeafTerms){
                new_external(table, part.type, call->span),
                callee->original ? new_external(table, table->bool_type, call->span) : is_nil};
        }
    }
    return results;
}

static LeafTerms **instantiate(Builder *builder, Instance description, ProofTerm *is_active,
                               const Scope *scope);

static LeafTerms **call_once(Builder *builder, const Instance *caller, const IrValue *call,
                             LeafTerms **arguments) {
    if (call->callee->linkage != IR_DEFINED) {
        return call_external(builder, call, arguments);
    }
    Instance callee = {.node = call->callee,
                       .prefix = text_format(builder->scratch, "%s.", call->callee->name),
                       .arguments = arguments};
    return instantiate(builder, callee, activity(builder, caller, call->clock),
                       &caller->scopes[call->domain->id]);
}

// Unrolls the loop. An accumulator passes from each iteration to the next. Any other operand gives
// each iteration one cell, and any other result takes one from it.
static LeafTerms **call_in_loop(Builder *builder, const Instance *caller, const IrValue *loop,
                                LeafTerms *const *whole) {
    IrVariables outputs = loop->callee->outputs;
    LeafTerms **results = NEW_ARRAY(builder->scratch, LeafTerms *, outputs.count);
    FOR_EACH (output, outputs) {
        uint64_t count = output.value->type->scalar_count * loop->iterations;
        results[output_index] =
            output_index < loop->accumulators ? whole[output_index] : new_leaves(builder, count);
    }
    for (uint32_t step = 0; step < loop->iterations && !is_too_large(builder); step++) {
        LeafTerms **arguments = NEW_ARRAY(builder->scratch, LeafTerms *, loop->operand_count);
        for (uint32_t i = 0; i < loop->operand_count; i++) {
            arguments[i] = i < loop->accumulators
                               ? results[i]
                               : whole[i] + model_first_leaf(loop->operands[i]->type, step);
        }
        LeafTerms **given = call_once(builder, caller, loop, arguments);
        for (size_t i = 0; given && i < outputs.count; i++) {
            uint64_t count = outputs.items[i].value->type->scalar_count;
            if (i < loop->accumulators) {
                results[i] = given[i];
            } else {
                memcpy(results[i] + (step * count), given[i], count * sizeof(LeafTerms));
            }
        }
    }
    return results;
}

static void add_value(Builder *builder, const Instance *instance, const IrValue *value) {
    if (ir_is_call(value)) {
        LeafTerms **arguments = NEW_ARRAY(builder->scratch, LeafTerms *, value->operand_count);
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
        model_compute(builder->table, value, instance->values);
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
static LeafTerms **instantiate(Builder *builder, Instance description, ProofTerm *is_active,
                               const Scope *scope) {
    Arena *scratch = builder->scratch;
    const IrNode *node = description.node;
    Instance *instance = arena_copy(scratch, &description, sizeof description);
    instance->values = NEW_ARRAY(scratch, LeafTerms *, node->values.count);
    instance->results = NEW_ARRAY(scratch, LeafTerms **, node->values.count);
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
        instance->values[value->id] = new_leaves(builder, value->type->scalar_count);
        if (is_too_large(builder)) {
            return NULL;
        }
        add_value(builder, instance, value);
    }
    LeafTerms **results = NEW_ARRAY(scratch, LeafTerms *, node->outputs.count);
    FOR_EACH (output, node->outputs) {
        results[output_index] = instance->values[output.value->id];
    }
    return is_too_large(builder) ? NULL : results;
}

// No other term may be made until all the inputs are, so that an input's id is its index.
static LeafTerms **add_inputs(Builder *builder, const IrNode *node, const IrType *interface) {
    TermTable *table = builder->table;
    LeafTerms **arguments = NEW_ARRAY(builder->scratch, LeafTerms *, node->inputs.count);
    LeafTerms *leaves = NEW_ARRAY(builder->scratch, LeafTerms, interface->scalar_count + 1);
    FOR_EACH (port, node->inputs) {
        arguments[port_index] = leaves + table->all.count;
        IrLeaf whole = {port.value->type, port.name,
                        .offset = AT(interface->fields, port_index).offset};
        IrLeaves parts = ir_stored_leaves(table->arena, whole);
        FOR_EACH (part, parts) {
            PUSH(table->arena, builder->model->inputs,
                 term_variable(table, (ProofTerm){.kind = PROOF_INPUT,
                                                  .type = part.type,

                                                  .offset = part.offset,
                                                  .name = part.name,
                                                  .span = port.span}));
        }
    }
    FOR_EACH (input, builder->model->inputs) {
        leaves[input_index] = (LeafTerms){input, term_bool(table, false)};
    }
    return arguments;
}

static bool build(Builder *builder, const IrNode *node) {
    ProofModel *model = builder->model;
    IrInterface interface = ir_interface(node);
    Instance main = {node, "", .arguments = add_inputs(builder, node, interface.inputs)};
    model->assumption = term_bool(builder->table, true);
    LeafTerms **results = instantiate(builder, main, term_bool(builder->table, true), NULL);
    if (!results) {
        return false;
    }
    FOR_EACH (open, builder->open_registers) {
        set_next_value(builder, open);
    }
    FOR_EACH (field, interface.outputs->fields) {
        IrLeaves parts = ir_stored_leaves(builder->scratch,
                                          (IrLeaf){.type = field.type, .offset = field.offset});
        FOR_EACH (part, parts) {
            PUSH(builder->table->arena, model->outputs,
                 (ModelOutput){part.offset, results[field_index][part_index]});
        }
    }
    return true;
}

bool model_flatten(ProofModel *model) {
    Builder builder = {.scratch = arena_create(), .model = model, .table = &model->table};
    bool is_built = build(&builder, model->program->main);
    arena_destroy(builder.scratch);
    return is_built;
}

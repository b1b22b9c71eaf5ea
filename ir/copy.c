// Each thing is first copied bit for bit, and then its pointers are redirected to the other copies:
// by id within a node, and through a map for nodes and types.
#include "ir/copy.h"

#include "ir/build.h"

typedef struct {
    Arena *scratch;
    IrProgram *program;
    PointerMap copies; // of nodes and of types
    IrNodes worklist;  // the copied nodes, which point into the original until they are visited
} Copier;

// Gives a vector of pointers its own items, and its own copy of what each points to.
#define COPY_POINTEES(arena, vector)                                                               \
    do {                                                                                           \
        MOVE_TO(arena, vector);                                                                    \
        FOR_EACH (item, vector) {                                                                  \
            (vector).items[item_index] = arena_copy(arena, item, sizeof *item);                    \
        }                                                                                          \
    } while (0)

static const IrType *copy_type(Copier *copier, const IrType *original) {
    const IrType *copy = pointer_map_get(&copier->copies, original);
    if (copy) {
        return copy;
    }
    IrType type = *original;
    type.element = type.element ? copy_type(copier, type.element) : NULL;
    MOVE_TO(copier->program->arena, type.constructors);
    MOVE_TO(copier->program->arena, type.fields);
    FOR_EACH (field, type.fields) {
        type.fields.items[field_index].type = copy_type(copier, field.type);
    }
    copy = ir_type_intern(&copier->program->types, type);
    pointer_map_put(copier->scratch, &copier->copies, original, (void *)copy);
    return copy;
}

static IrNode *copy_node(Copier *copier, const IrNode *original) {
    IrNode *copy = original ? pointer_map_get(&copier->copies, original) : NULL;
    if (original && !copy) {
        copy = arena_copy(copier->program->arena, original, sizeof *original);
        pointer_map_put(copier->scratch, &copier->copies, original, copy);
        PUSH(copier->scratch, copier->worklist, copy);
    }
    return copy;
}

static void redirect_value(Copier *copier, const IrNode *node, IrValue *value) {
    value->type = copy_type(copier, value->type);
    value->clock = AT(node->clocks, value->clock->id);
    IrValue **operands = NEW_ARRAY(copier->program->arena, IrValue *, value->operand_count);
    for (uint32_t i = 0; i < value->operand_count; i++) {
        operands[i] = AT(node->values, value->operands[i]->id);
    }
    value->operands = operands;
    if (ir_has_trait(value, IR_USES_DOMAIN)) {
        value->domain = AT(node->domains, value->domain->id);
    }
    if (ir_is_call(value)) {
        value->callee = copy_node(copier, value->callee);
    }
}

static void redirect_variables(const IrNode *node, IrVariables *variables) {
    MOVE_TO(node->program->arena, *variables);
    for (size_t i = 0; i < variables->count; i++) {
        IrVariable *variable = &variables->items[i];
        variable->value = AT(node->values, variable->value->id);
        variable->clock = variable->clock ? AT(node->clocks, variable->clock->id) : NULL;
        MOVE_TO(node->program->arena, variable->leaf_ranges);
    }
}

static void redirect_node(Copier *copier, IrNode *node) {
    Arena *arena = copier->program->arena;
    node->program = copier->program;
    node->original = copy_node(copier, node->original);
    COPY_POINTEES(arena, node->values);
    COPY_POINTEES(arena, node->clocks);
    COPY_POINTEES(arena, node->domains);
    FOR_EACH (value, node->values) {
        redirect_value(copier, node, value);
    }
    FOR_EACH (clock, node->clocks) {
        if (clock->parent) {
            clock->parent = AT(node->clocks, clock->parent->id);
            clock->selector = AT(node->values, clock->selector->id);
        }
    }
    ir_reindex_clocks(node);
    FOR_EACH (domain, node->domains) {
        domain->parent = domain->parent ? AT(node->domains, domain->parent->id) : NULL;
    }
    redirect_variables(node, &node->inputs);
    redirect_variables(node, &node->outputs);
    redirect_variables(node, &node->locals);
}

IrProgram *ir_program_copy(Arena *arena, const IrProgram *program) {
    IrProgram *copy = arena_copy(arena, program, sizeof *program);
    Copier copier = {.scratch = arena_create(), .program = copy};
    copy->arena = arena;
    copy->types = (IrTypes){.arena = arena};
    MOVE_TO(arena, copy->nodes);
    MOVE_TO(arena, copy->externals);
    MOVE_TO(arena, copy->assertions);
    MOVE_TO(arena, copy->properties);
    MOVE_TO(arena, copy->coverage_points);
    FOR_EACH (node, program->nodes) {
        copy->nodes.items[node_index] = copy_node(&copier, node);
    }
    FOR_EACH (external, program->externals) {
        copy->externals.items[external_index] = copy_node(&copier, external);
    }
    copy->main = copy_node(&copier, program->main);
    FOR_EACH (node, copier.worklist) {
        redirect_node(&copier, node);
    }
    arena_destroy(copier.scratch);
    return copy;
}

// Each check returns what is wrong, or NULL. Later checks rely on the earlier ones.
#include "ir/verify.h"

#include "ir/build.h"
#include "ir/dependencies.h"
#include "ir/text/print.h"
#include "support/text.h"

#define BELONGS(item, vector)                                                                      \
    ((item) && (item)->id < (vector).count && (vector).items[(item)->id] == (item))

static bool has_right_count(const IrValue *value) {
    uint32_t count = value->operand_count;
    switch (value->kind) {
    case IR_CONSTANT:
    case IR_NIL:
    case IR_UNDEFINED:
    case IR_INPUT:
    case IR_RESTART:
        return count == 0;
    case IR_SAMPLE:
    case IR_REPEAT:
    case IR_EXTRACT:
    case IR_SLICE:
    case IR_RESULT:
    case IR_ASSERT:
        return count == 1;
    case IR_SEQUENCE:
    case IR_INSERT:
    case IR_INDEX:
    case IR_REGISTER:
        return count == 2;
    case IR_SELECT:
    case IR_UPDATE:
        return count == 3;
    case IR_OPERATOR:
        return count == operator_info(value->op)->operand_count;
    case IR_MERGE:
        return count > 0 && count == 1 + ir_type_case_count(value->operands[0]->type);
    case IR_BUILD:
        return count == ir_type_part_count(value->type);
    case IR_CONCAT:
        return count > 0;
    case IR_CALL:
    case IR_LOOP:
        break;
    }
    return count == value->callee->inputs.count;
}

static unsigned scalar_class(const IrType *type) {
    static const unsigned classes[IR_TYPE_RECORD + 1] = {
        [IR_TYPE_BOOL] = TAKES_BOOL,
        [IR_TYPE_INTEGER] = TAKES_INTEGER,
        [IR_TYPE_FLOAT] = TAKES_FLOAT,
        [IR_TYPE_ENUM] = TAKES_ENUM,
    };
    return classes[type->kind];
}

static bool operator_is_typed(const IrValue *value) {
    const OperatorInfo *info = operator_info(value->op);
    const IrType *type = value->operands[0]->type;
    bool takes_any = value->op == OP_EQUAL || value->op == OP_NOT_EQUAL;
    if (value->operands[value->operand_count - 1]->type != type ||
        !(takes_any || (scalar_class(type) & info->takes))) {
        return false;
    }
    switch (info->gives) {
    case GIVES_SAME:
        return value->type == type;
    case GIVES_BOOL:
        return value->type->kind == IR_TYPE_BOOL;
    case GIVES_NUMBER:
        break;
    }
    // A pass may make an enumeration from a number that it knows to be in range.
    bool is_numbered = value->type->kind == IR_TYPE_ENUM && type->kind == IR_TYPE_INTEGER;
    return is_numbered || (scalar_class(value->type) & TAKES_NUMBER) != 0;
}

static bool all_have_own_type(const IrValue *value, uint32_t first) {
    for (uint32_t i = first; i < value->operand_count; i++) {
        if (value->operands[i]->type != value->type) {
            return false;
        }
    }
    return true;
}

static bool has_part(const IrType *aggregate, uint32_t index, const IrType *part) {
    return index < ir_type_part_count(aggregate) && ir_type_part(aggregate, index) == part;
}

static bool parts_are_typed(const IrValue *value) {
    uint64_t length = 0;
    for (uint32_t i = 0; i < value->operand_count; i++) {
        const IrType *type = value->operands[i]->type;
        length += type->length;
        if (value->kind == IR_CONCAT ? type->element != value->type->element
                                     : !has_part(value->type, i, type)) {
            return false;
        }
    }
    return ir_type_is_aggregate(value->type) &&
           (value->kind != IR_CONCAT || length == value->type->length);
}

static bool fits_port(const IrValue *call, IrVariables ports, uint32_t index, const IrType *type) {
    if (index >= ports.count) {
        return false;
    }
    const IrType *port = ports.items[index].value->type;
    if (call->kind == IR_LOOP && index >= call->accumulators) {
        return type->element == port && type->length == call->iterations;
    }
    return type == port;
}

static bool call_is_typed(const IrValue *call) {
    for (uint32_t i = 0; i < call->operand_count; i++) {
        const IrType *type = call->operands[i]->type;
        bool is_carried = call->kind == IR_LOOP && i < call->accumulators;
        if (!fits_port(call, call->callee->inputs, i, type) ||
            (is_carried && !fits_port(call, call->callee->outputs, i, type))) {
            return false;
        }
    }
    return true;
}

static bool is_typed(const IrNode *node, const IrValue *value) {
    IrValue *const *operands = value->operands;
    const IrType *type = value->type;
    switch (value->kind) {
    case IR_CONSTANT:
        return scalar_class(type) != 0 || type->kind == IR_TYPE_STRING;
    case IR_NIL:
    case IR_UNDEFINED:
    case IR_RESTART:
        return true;
    case IR_INPUT:
        return value->index < node->inputs.count &&
               node->inputs.items[value->index].value->type == type;
    case IR_SAMPLE:
        return all_have_own_type(value, 0);
    case IR_OPERATOR:
        return operator_is_typed(value);
    case IR_SELECT:
        return operands[0]->type->kind == IR_TYPE_BOOL && all_have_own_type(value, 1);
    case IR_MERGE:
        return ir_type_is_finite(operands[0]->type) && all_have_own_type(value, 1);
    case IR_SEQUENCE:
        return all_have_own_type(value, 1);
    case IR_BUILD:
    case IR_REPEAT:
    case IR_CONCAT:
        return parts_are_typed(value);
    case IR_EXTRACT:
        return has_part(operands[0]->type, value->index, type);
    case IR_INSERT:
        return operands[0]->type == type && has_part(type, value->index, operands[1]->type);
    case IR_INDEX:
        return operands[0]->type->element == type && operands[1]->type->kind == IR_TYPE_INTEGER;
    case IR_UPDATE:
        return operands[0]->type == type && operands[1]->type->kind == IR_TYPE_INTEGER &&
               operands[2]->type == type->element;
    case IR_SLICE:
        return has_part(operands[0]->type, value->index, type->element) &&
               ir_slice_cell(value, type->length - 1) < operands[0]->type->length;
    case IR_REGISTER:
        return all_have_own_type(value, 0) && ir_is_constant(operands[0]);
    case IR_CALL:
    case IR_LOOP:
        return call_is_typed(value);
    case IR_RESULT:
        return ir_is_call(operands[0]) &&
               fits_port(operands[0], operands[0]->callee->outputs, value->index, type);
    case IR_ASSERT:
        break;
    }
    return operands[0]->type->kind == IR_TYPE_BOOL &&
           value->index < node->program->assertions.count;
}

static bool is_available(const IrValue *value, uint32_t index) {
    const IrClock *clock = value->operands[index]->clock;
    if (value->kind == IR_RESULT) {
        return clock == value->clock;
    }
    if (value->kind == IR_MERGE && index > 0 && clock->parent == value->clock) {
        return clock->selector == value->operands[0] && clock->when == index - 1;
    }
    return (value->kind == IR_SEQUENCE && index == 0) || ir_clock_covers(clock, value->clock);
}

static const char *check_value(const IrNode *node, const PointerMap *earlier,
                               const IrValue *value) {
    bool has_domain = value->kind == IR_REGISTER || value->kind == IR_RESTART || ir_is_call(value);
    if (!BELONGS(value, node->values) || !BELONGS(value->clock, node->clocks) ||
        (has_domain && !BELONGS(value->domain, node->domains))) {
        return "its id, clock or domain is not the node's";
    }
    if (ir_is_call(value) && !pointer_map_get(earlier, value->callee)) {
        return "its callee does not come earlier in the program";
    }
    for (uint32_t i = 0; i < value->operand_count; i++) {
        if (!BELONGS(value->operands[i], node->values)) {
            return "an operand is missing from the node";
        }
        if (!is_available(value, i)) {
            return "an operand is not available on its clock";
        }
    }
    if (!has_right_count(value)) {
        return "it has the wrong number of operands";
    }
    return is_typed(node, value) ? NULL : "it is ill-typed";
}

static bool clock_is_sound(const IrNode *node, const IrClock *clock) {
    if (!clock->parent) {
        return clock == ir_base_clock(node);
    }
    const IrValue *selector = clock->selector;
    return BELONGS(clock, node->clocks) && BELONGS(clock->parent, node->clocks) &&
           clock->parent->id < clock->id && BELONGS(selector, node->values) &&
           ir_type_is_finite(selector->type) && clock->when < ir_type_case_count(selector->type) &&
           ir_clock_covers(selector->clock, clock->parent);
}

static bool variables_are_sound(const IrNode *node, IrVariables variables, bool are_ports) {
    FOR_EACH (variable, variables) {
        if (!BELONGS(variable.value, node->values) ||
            (are_ports && variable.value->clock->parent) ||
            (variable.clock && !BELONGS(variable.clock, node->clocks))) {
            return false;
        }
    }
    return true;
}

static bool has_cycle(const IrNode *node) {
    Arena *scratch = arena_create();
    Graph graph = ir_dependency_graph(scratch, node);
    Components components = graph_components(&graph);
    bool found = false;
    FOR_EACH (component, components.in_order) {
        found |= component.is_cyclic;
    }
    arena_destroy(scratch);
    return found;
}

static const char *check_node(const IrNode *node, const PointerMap *earlier) {
    Arena *arena = node->program->arena;
    FOR_EACH (clock, node->clocks) {
        if (!clock_is_sound(node, clock)) {
            return text_format(arena, "clock @%zu is malformed", clock_index);
        }
    }
    FOR_EACH (value, node->values) {
        const char *fault = check_value(node, earlier, value);
        if (fault) {
            return text_format(arena, "%s %%%zu: %s", ir_kind_name(value->kind), value_index,
                               fault);
        }
    }
    if (!variables_are_sound(node, node->inputs, true) ||
        !variables_are_sound(node, node->outputs, true) ||
        !variables_are_sound(node, node->locals, false)) {
        return "a variable is not the node's, or a port is not on the base clock";
    }
    return has_cycle(node) ? "it has a cycle" : NULL;
}

const char *ir_verify(const IrProgram *program) {
    Arena *scratch = arena_create();
    PointerMap earlier = {0};
    const char *fault = NULL;
    FOR_EACH (node, program->nodes) {
        fault = node->linkage == IR_DEFINED ? check_node(node, &earlier) : NULL;
        if (fault) {
            fault = text_format(program->arena, "in node %s, %s", node->name, fault);
            break;
        }
        pointer_map_put(scratch, &earlier, node, node);
    }
    arena_destroy(scratch);
    return fault;
}

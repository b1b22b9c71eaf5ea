// The table of kinds gives most rules, and a switch has those that are peculiar to one kind. Later
// checks rely on the earlier ones, so that no program, however wrong, makes them crash.
#include "ir/verify.h"

#include "ir/build.h"
#include "ir/dependencies.h"
#include "support/text.h"

#define BELONGS(item, vector)                                                                      \
    ((item) && (item)->id < (vector).count && (vector).items[(item)->id] == (item))

static bool has_right_count(const IrValue *value) {
    uint32_t count = value->operand_count;
    if (value->kind == IR_MERGE && count > 0) {
        return count == 1 + ir_type_case_count(value->operands[0]->type);
    }
    return count == ir_fewest_operands(value) || (value->kind == IR_CONCAT && count > 0);
}

static bool operand_is_typed(const IrValue *value, uint32_t index) {
    const IrType *type = value->operands[index]->type;
    switch (ir_operand_role(value, index)) {
    case IR_OPERAND_CONDITION:
        return type->kind == IR_TYPE_BOOL;
    case IR_OPERAND_SELECTOR:
        return ir_type_is_finite(type);
    case IR_OPERAND_POSITION:
        return type->kind == IR_TYPE_INTEGER;
    case IR_OPERAND_CALL:
        return ir_is_call(value->operands[index]);
    case IR_OPERAND_OTHER:
    case IR_OPERAND_SAME:
    case IR_OPERAND_ARM:
    case IR_OPERAND_NEXT:
    case IR_OPERAND_AWAITED:
        break;
    }
    const IrType *implied = ir_implied_type(value, index);
    return !implied || type == implied;
}

static bool operator_is_typed(const IrValue *value) {
    const IrType *type = value->operands[0]->type;
    if (ir_last_operand(value)->type != type || !ir_operator_takes(value->op, type)) {
        return false;
    }
    IrOperatorResult gives = ir_operator_info(value->op)->gives;
    if (gives != GIVES_NUMBER) {
        return gives == GIVES_SAME || value->type->kind == IR_TYPE_BOOL;
    }
    // A pass may make an enumeration from a number that it knows to be in range.
    bool is_numbered = value->type->kind == IR_TYPE_ENUM && type->kind == IR_TYPE_INTEGER;
    return is_numbered || ir_operator_takes(OP_ADD, value->type);
}

// It must be an aggregate, with at least as many dimensions as its hint says.
static bool build_is_typed(const IrValue *value) {
    const IrType *cell = value->type;
    for (uint32_t i = 0; cell && i < value->cell_dimensions; i++) {
        cell = cell->element;
    }
    return cell && ir_type_is_aggregate(value->type);
}

static bool concat_is_typed(const IrValue *value) {
    uint64_t length = 0;
    FOR_EACH (operand, ir_operands(value)) {
        length += operand->type->length;
        if (operand->type->element != value->type->element) {
            return false;
        }
    }
    return length > 0 && length == value->type->length;
}

static bool slice_is_typed(const IrValue *value) {
    const IrType *array = value->operands[0]->type;
    int64_t last = value->index + (((int64_t)value->type->length - 1) * value->stride);
    return array->element == value->type->element && value->index < array->length && last >= 0 &&
           last < array->length;
}

// Whether an argument or a result of the call may have that type.
static bool fits_port(const IrValue *call, IrVariables ports, uint32_t index, const IrType *type) {
    const IrType *port = index < ports.count ? ports.items[index].value->type : NULL;
    if (ir_is_per_iteration(call, index)) {
        return port && type->element == port && type->length == call->iterations;
    }
    return type == port;
}

static bool call_is_typed(const IrValue *call) {
    for (uint32_t i = 0; i < call->operand_count; i++) {
        const IrType *type = call->operands[i]->type;
        if (!fits_port(call, call->callee->inputs, i, type) ||
            (i < call->accumulators && !fits_port(call, call->callee->outputs, i, type))) {
            return false;
        }
    }
    return call->accumulators <= call->operand_count && ir_iteration_count(call) > 0;
}

// The typing rules that the roles of its operands do not express.
static bool is_typed(const IrNode *node, const IrValue *value) {
    const IrType *type = value->type;
    switch (value->kind) {
    case IR_CONSTANT:
        return type->bits > 0;
    case IR_INPUT:
        return value->index < node->inputs.count &&
               node->inputs.items[value->index].value->type == type;
    case IR_OPERATOR:
        return operator_is_typed(value);
    case IR_BUILD:
        return build_is_typed(value);
    case IR_REPEAT:
    case IR_UPDATE:
        return type->kind == IR_TYPE_ARRAY;
    case IR_CONCAT:
        return concat_is_typed(value);
    case IR_EXTRACT:
        return value->index < ir_type_part_count(value->operands[0]->type) &&
               ir_type_part(value->operands[0]->type, value->index) == type;
    case IR_INSERT:
        return value->index < ir_type_part_count(type);
    case IR_INDEX:
        return value->operands[0]->type->element == type;
    case IR_SLICE:
        return slice_is_typed(value);
    case IR_CALL:
    case IR_LOOP:
        return type->kind == IR_TYPE_NONE && call_is_typed(value);
    case IR_RESULT:
        return fits_port(value->operands[0], value->operands[0]->callee->outputs, value->index,
                         type);
    case IR_RESTART:
        return type->kind == IR_TYPE_NONE;
    case IR_ASSERT:
        return type->kind == IR_TYPE_NONE && value->index < node->program->assertions.count;
    case IR_NIL:
    case IR_UNDEFINED:
    case IR_SAMPLE:
    case IR_SELECT:
    case IR_MERGE:
    case IR_SEQUENCE:
    case IR_REGISTER:
        break;
    }
    return true;
}

static bool is_available(const IrValue *value, uint32_t index) {
    const IrClock *clock = value->operands[index]->clock;
    IrOperandRole role = ir_operand_role(value, index);
    if (role == IR_OPERAND_CALL) {
        return clock == value->clock;
    }
    if (role == IR_OPERAND_ARM && clock->parent == value->clock) {
        return clock->selector == value->operands[0] && clock->when == index - 1;
    }
    return role == IR_OPERAND_AWAITED || ir_clock_covers(clock, value->clock);
}

static const char *check_value(const IrNode *node, const PointerMap *earlier,
                               const IrValue *value) {
    if (!BELONGS(value, node->values) || !BELONGS(value->clock, node->clocks) ||
        (ir_has_trait(value, IR_USES_DOMAIN) && !BELONGS(value->domain, node->domains))) {
        return "its id, clock or domain is not the node's";
    }
    if (ir_is_call(value) && !pointer_map_get(earlier, value->callee)) {
        return "its callee does not come earlier in the program";
    }
    FOR_EACH (operand, ir_operands(value)) {
        if (!BELONGS(operand, node->values)) {
            return "an operand is missing from the node";
        }
    }
    if (!has_right_count(value)) {
        return "it has the wrong number of operands";
    }
    for (uint32_t i = 0; i < value->operand_count; i++) {
        if (!is_available(value, i)) {
            return "an operand is not available on its clock";
        }
        if (!operand_is_typed(value, i)) {
            return "an operand is ill-typed";
        }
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

// Every cycle has a value on it, since clocks and domains form trees.
static const IrValue *value_on_cycle(const IrNode *node) {
    Arena *scratch = arena_create();
    Graph graph = ir_dependency_graph(scratch, node);
    Components components = graph_components(&graph);
    const IrValue *found = NULL;
    FOR_EACH (component, components.in_order) {
        FOR_EACH (vertex, component.vertices) {
            if (component.is_cyclic && ir_vertex_value(node, vertex)) {
                found = ir_vertex_value(node, vertex);
            }
        }
    }
    arena_destroy(scratch);
    return found;
}

static IrFault fault_at(const IrNode *node, const IrValue *value, const char *message) {
    return (IrFault){text_format(node->program->arena, "%s %%%u: %s", ir_kinds[value->kind].name,
                                 value->id, message),
                     value->span};
}

static IrFault check_node(const IrNode *node, const PointerMap *earlier, bool may_have_cycles) {
    FOR_EACH (clock, node->clocks) {
        if (!clock_is_sound(node, clock)) {
            return (IrFault){
                text_format(node->program->arena, "clock @%zu is malformed", clock_index),
                node->span};
        }
    }
    FOR_EACH (value, node->values) {
        const char *message = check_value(node, earlier, value);
        if (message) {
            return fault_at(node, value, message);
        }
    }
    FOR_EACH (value, node->values) { // last, as ir_is_constant may not end on ill-typed values
        if (value->kind == IR_REGISTER && !ir_is_constant(value->operands[0])) {
            return fault_at(node, value, "its initial value is not a constant");
        }
    }
    if (!variables_are_sound(node, node->inputs, true) ||
        !variables_are_sound(node, node->outputs, true) ||
        !variables_are_sound(node, node->locals, false)) {
        return (IrFault){"a variable is not the node's, or a port is not on the base clock",
                         node->span};
    }
    const IrValue *cyclic = may_have_cycles ? NULL : value_on_cycle(node);
    return cyclic ? fault_at(node, cyclic, "it is on a cycle") : (IrFault){0};
}

IrFault ir_find_fault(const IrProgram *program, bool may_have_cycles) {
    Arena *scratch = arena_create();
    PointerMap earlier = {0};
    IrFault fault = {0};
    FOR_EACH (node, program->nodes) {
        fault = node->linkage == IR_DEFINED ? check_node(node, &earlier, may_have_cycles) : fault;
        if (fault.message) {
            fault.message =
                text_format(program->arena, "in node %s, %s", node->name, fault.message);
            break;
        }
        pointer_map_put(scratch, &earlier, node, node);
    }
    arena_destroy(scratch);
    return fault;
}

const char *ir_verify(const IrProgram *program) {
    return ir_find_fault(program, false).message;
}

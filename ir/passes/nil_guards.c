// Compiled code reads nil as zero, yet must not judge an assertion whose condition is nil. So
// `assert c` becomes `assert c is nil or c`, where "is nil" is a bool, the value's flag, computed
// beside it by the interpreter's rules. An aggregate has one flag, set if any leaf may be nil.
//
// Only a value that nil can reach and that an assertion reads gets a flag. A node whose ports need
// flags gets one after each port, which keeps a loop's accumulators first.
#include "ir/passes/passes.h"

#include "ir/build.h"
#include "ir/dependencies.h"
#include "support/text.h"

typedef struct {
    uint32_t first_vertex; // that of its first value, in the graph of the whole program
    bool has_flag_ports;
} NodeFacts;

typedef struct {
    Arena *scratch;
    PointerMap facts;
    Graph sources; // an edge goes from a value to one whose nil it may take
    Graph users;   // the same edges, reversed
    bool *is_flagged;
} Analysis;

static NodeFacts *facts_of(const Analysis *analysis, const IrNode *node) {
    return pointer_map_get(&analysis->facts, node);
}

static uint32_t vertex_of(const Analysis *analysis, const IrNode *node, const IrValue *value) {
    return facts_of(analysis, node)->first_vertex + value->id;
}

// Whether it is an effect that judges a condition, and so must pass over a nil.
static bool judges_condition(const IrValue *value) {
    return ir_has_trait(value, IR_IS_EFFECT) && ir_operand_role(value, 0) == IR_OPERAND_CONDITION;
}

// An operand that is only awaited passes on no nil.
static uint32_t first_data_operand(const IrValue *value) {
    return ir_operand_role(value, 0) == IR_OPERAND_AWAITED ? 1 : 0;
}

static void add_flow(Analysis *analysis, uint32_t user, const IrNode *node, const IrValue *source) {
    graph_add_edge(&analysis->sources, user, vertex_of(analysis, node, source));
    graph_add_edge(&analysis->users, vertex_of(analysis, node, source), user);
}

// An input takes the nil of its argument and, if it is an accumulator, of the iteration before.
static void add_call_sources(Analysis *analysis, const IrNode *node, const IrValue *call) {
    const IrNode *callee = call->callee;
    FOR_EACH (input, callee->inputs) {
        uint32_t vertex = vertex_of(analysis, callee, input.value);
        add_flow(analysis, vertex, node, call->operands[input_index]);
        if (input_index < call->accumulators) {
            add_flow(analysis, vertex, callee, callee->outputs.items[input_index].value);
        }
    }
}

static void add_sources(Analysis *analysis, const IrNode *node, const IrValue *value) {
    uint32_t vertex = vertex_of(analysis, node, value);
    if (ir_calls_body(value)) {
        add_call_sources(analysis, node, value);
    } else if (value->kind == IR_RESULT && ir_calls_body(value->operands[0])) {
        const IrNode *callee = value->operands[0]->callee;
        add_flow(analysis, vertex, callee, callee->outputs.items[value->index].value);
    } else {
        for (uint32_t i = first_data_operand(value); i < value->operand_count; i++) {
            add_flow(analysis, vertex, node, value->operands[i]);
        }
    }
}

// A value is flagged if it lies on a path from a nil to a condition that is judged.
static void analyse(Analysis *analysis, const IrProgram *program) {
    Vertices nils = {0};
    Vertices conditions = {0};
    FOR_EACH (node, program->nodes) {
        NodeFacts *facts = MAKE(analysis->scratch, NodeFacts,
                                .first_vertex = (uint32_t)analysis->sources.needs.count);
        pointer_map_put(analysis->scratch, &analysis->facts, node, facts);
        FOR_EACH (value, node->values) {
            graph_add_vertex(&analysis->users);
            uint32_t vertex = graph_add_vertex(&analysis->sources);
            if (value->kind == IR_NIL) {
                PUSH(analysis->scratch, nils, vertex);
            } else if (judges_condition(value)) {
                PUSH(analysis->scratch, conditions, vertex_of(analysis, node, value->operands[0]));
            }
        }
        FOR_EACH (value, node->values) {
            add_sources(analysis, node, value);
        }
    }
    const bool *may_be_nil = graph_reachable(&analysis->users, nils);
    analysis->is_flagged = graph_reachable(&analysis->sources, conditions);
    for (size_t i = 0; i < analysis->sources.needs.count; i++) {
        analysis->is_flagged[i] &= may_be_nil[i];
    }
}

typedef struct {
    const Analysis *analysis;
    IrNode *node;
    const bool *is_flagged; // these two by id, for the values that the node had at first
    IrValue **flags;
    IrValue *never;
} Guard;

static IrValue *flag_of(const Guard *guard, const IrValue *value) {
    return guard->flags[value->id] ? guard->flags[value->id] : guard->never;
}

static IrValue *either(const Guard *guard, IrPlace place, IrValue *left, IrValue *right) {
    if (left == guard->never || right == guard->never) {
        return left == guard->never ? right : left;
    }
    return ir_binary(place, OP_OR, left, right);
}

static IrValue *any_operand(const Guard *guard, IrPlace place, const IrValue *value) {
    IrValue *flag = guard->never;
    for (uint32_t i = first_data_operand(value); i < value->operand_count; i++) {
        flag = either(guard, place, flag, flag_of(guard, value->operands[i]));
    }
    return flag;
}

// `and` and `or` are nil if an operand is, unless one that is not nil decides.
static IrValue *logical_flag(const Guard *guard, IrPlace place, const IrValue *value) {
    IrValue *flag = any_operand(guard, place, value);
    for (uint32_t i = 0; i < 2; i++) {
        IrValue *operand = value->operands[i];
        IrValue *neutral = value->op == OP_AND ? operand : ir_unary(place, OP_NOT, operand);
        flag =
            ir_binary(place, OP_AND, flag, either(guard, place, flag_of(guard, operand), neutral));
    }
    return flag;
}

static IrValue *choice_flag(const Guard *guard, IrPlace place, const IrValue *value) {
    IrValue *chosen = ir_value_like(place, value, guard->never->type);
    for (uint32_t i = 1; i < value->operand_count; i++) {
        chosen->operands[i] = flag_of(guard, value->operands[i]);
    }
    return either(guard, place, flag_of(guard, value->operands[0]), chosen);
}

static IrValue *result_flag(const Guard *guard, IrPlace place, const IrValue *result) {
    IrValue *call = result->operands[0];
    if (!ir_calls_body(call)) {
        return flag_of(guard, call);
    }
    IrValue *flag = ir_result(place, call, result->index + 1);
    if (flag->type->kind == IR_TYPE_ARRAY) {
        return ir_binary(place, OP_NOT_EQUAL, flag,
                         ir_repeat(place, guard->never, call->iterations));
    }
    return flag;
}

static IrValue *make_flag(const Guard *guard, const IrValue *value) {
    IrPlace place = ir_place_of(guard->node, value);
    switch (value->kind) {
    case IR_NIL:
        return ir_bool(place, true);
    case IR_INPUT:
        return guard->node->inputs.items[value->index + 1].value;
    case IR_REGISTER:
        return ir_register(place, value->domain,
                           ir_bool(place, guard->is_flagged[value->operands[0]->id]), NULL);
    case IR_RESULT:
        return result_flag(guard, place, value);
    case IR_SELECT:
    case IR_MERGE:
        return choice_flag(guard, place, value);
    case IR_OPERATOR:
        if (value->op == OP_AND || value->op == OP_OR) {
            return logical_flag(guard, place, value);
        }
        break;
    case IR_CONSTANT:
    case IR_UNDEFINED:
    case IR_SAMPLE:
    case IR_SEQUENCE:
    case IR_BUILD:
    case IR_REPEAT:
    case IR_EXTRACT:
    case IR_INSERT:
    case IR_INDEX:
    case IR_UPDATE:
    case IR_SLICE:
    case IR_CONCAT:
    case IR_CALL:
    case IR_LOOP:
    case IR_RESTART:
    case IR_ASSERT:
        break;
    }
    return any_operand(guard, place, value);
}

static void pass_flags(const Guard *guard, IrValue *call) {
    IrValue **arguments =
        NEW_ARRAY(guard->node->program->arena, IrValue *, 2 * (size_t)call->operand_count);
    for (size_t i = 0; i < call->operand_count; i++) {
        IrValue *flag = flag_of(guard, call->operands[i]);
        if (ir_is_per_iteration(call, i)) {
            flag = ir_repeat(ir_place_of(guard->node, call), flag, call->iterations);
        }
        arguments[2 * i] = call->operands[i];
        arguments[(2 * i) + 1] = flag;
    }
    call->operands = arguments;
    call->operand_count *= 2;
    call->accumulators *= 2;
}

static bool takes_flags(const Guard *guard, const IrValue *call) {
    return ir_is_call(call) && facts_of(guard->analysis, call->callee)->has_flag_ports;
}

static void guard_value(const Guard *guard, IrValue *value) {
    if (takes_flags(guard, value)) {
        pass_flags(guard, value);
    } else if (value->kind == IR_RESULT && takes_flags(guard, value->operands[0])) {
        value->index *= 2;
    } else if (judges_condition(value)) {
        value->operands[0] = either(guard, ir_place_of(guard->node, value),
                                    flag_of(guard, value->operands[0]), value->operands[0]);
    }
    if (guard->is_flagged[value->id]) {
        guard->flags[value->id] = make_flag(guard, value);
    }
}

static bool any_flagged(const Guard *guard, IrVariables ports) {
    FOR_EACH (port, ports) {
        if (guard->is_flagged[port.value->id]) {
            return true;
        }
    }
    return false;
}

static void add_flag_inputs(const Guard *guard) {
    IrNode *node = guard->node;
    IrVariables inputs = node->inputs;
    node->inputs = (IrVariables){0};
    FOR_EACH (input, inputs) {
        input.value->index *= 2;
        PUSH(node->program->arena, node->inputs, input);
        const char *name = text_format(node->program->arena, "%s'nil", input.name);
        ir_add_input(node, name, guard->never->type, input.span);
    }
}

static void add_flag_outputs(const Guard *guard) {
    IrNode *node = guard->node;
    IrVariables outputs = node->outputs;
    node->outputs = (IrVariables){0};
    FOR_EACH (output, outputs) {
        PUSH(node->program->arena, node->outputs, output);
        const char *name = text_format(node->program->arena, "%s'nil", output.name);
        ir_add_output(node, name, flag_of(guard, output.value), output.span);
    }
}

static void guard_node(const Analysis *analysis, IrNode *node) {
    Arena *scratch = arena_create();
    NodeFacts *facts = facts_of(analysis, node);
    IrValues order = ir_order(scratch, node);
    Guard guard = {
        .analysis = analysis,
        .node = node,
        .is_flagged = analysis->is_flagged + facts->first_vertex,
        .flags = NEW_ARRAY(scratch, IrValue *, order.count),
        .never = ir_bool(ir_base_place(node, node->span), false),
    };
    facts->has_flag_ports = node != node->program->main && (any_flagged(&guard, node->inputs) ||
                                                            any_flagged(&guard, node->outputs));
    if (facts->has_flag_ports) {
        add_flag_inputs(&guard);
    }
    FOR_EACH (value, order) {
        guard_value(&guard, value);
    }
    FOR_EACH (value, order) {
        if (ir_is_delay(value) && guard.flags[value->id]) {
            guard.flags[value->id]->operands[1] = flag_of(&guard, value->operands[1]);
        }
    }
    if (facts->has_flag_ports) {
        add_flag_outputs(&guard);
    }
    arena_destroy(scratch);
}

void guard_assertions(IrProgram *program, const IrPipelineOptions *options) {
    (void)options;
    if (program->assertions.count == 0) {
        return;
    }
    Arena *scratch = arena_create();
    Analysis analysis = {.scratch = scratch, .sources.arena = scratch, .users.arena = scratch};
    analyse(&analysis, program);
    FOR_EACH (node, program->nodes) {
        if (node->linkage == IR_DEFINED) {
            guard_node(&analysis, node);
        }
    }
    arena_destroy(scratch);
}

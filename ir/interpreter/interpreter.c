// Runs plans, and keeps the state of their instances. A restart touches no state: it only notes the
// time, and state that was written before the latest restart of any domain around it reads as its
// initial value.
#include "ir/interpreter/machine.h"

#include <string.h>
#include <sys/param.h>

typedef struct {
    ValueSlot slot;
    uint64_t written_at; // times are values of the interpreter's `now`
} RegisterState;

struct NodeInstance {
    RegisterState *registers; // by register
    NodeInstance **callees;   // by call, an instance for each iteration; made when it first runs
    uint64_t *restarted_at;   // by domain
    void *external_state;
    uint64_t stepped_at;
};

static NodeInstance *instances_create(Arena *arena, const Plan *plan, uint32_t count) {
    NodeInstance *instances = NEW_ARRAY(arena, NodeInstance, count);
    for (NodeInstance *instance = instances; instance < instances + count; instance++) {
        instance->registers = NEW_ARRAY(arena, RegisterState, plan->registers.count);
        instance->callees = NEW_ARRAY(arena, NodeInstance *, plan->call_count);
        instance->restarted_at = NEW_ARRAY(arena, uint64_t, plan->node->domains.count);
        FOR_EACH (value, plan->registers) {
            instance->registers[value_index].slot = slot_create(arena, value->type);
        }
    }
    return instances;
}

static uint64_t latest_restart(const NodeInstance *instance, const IrDomain *domain) {
    uint64_t latest = 0;
    for (; domain; domain = domain->parent) {
        latest = MAX(latest, instance->restarted_at[domain->id]);
    }
    return latest;
}

static void step_node(IrInterpreter *interpreter, Plan *plan, NodeInstance *instance,
                      uint64_t restarted_at);

// As in compiled code, an enumeration that C gives out of range is read as its last constructor.
static void bring_into_range(const IrType *type, unsigned char *bytes) {
    if (type->kind == IR_TYPE_ENUM) {
        int64_t last = (int64_t)type->constructors.count - 1;
        if (ir_load_scalar(type, bytes).integer > last) {
            ir_store_scalar(type, bytes, (IrScalar){.integer = last});
        }
    }
    for (uint32_t i = 0; ir_type_is_aggregate(type) && i < ir_type_part_count(type); i++) {
        bring_into_range(ir_type_part(type, i), bytes + ir_type_part_offset(type, i));
    }
}

// Any result may depend on any argument, so each gets the taints of them all.
static void step_external(IrInterpreter *interpreter, const Plan *plan, NodeInstance *instance) {
    Taint taint = TAINT_NONE;
    FOR_EACH (input, plan->node->inputs) {
        taint = taint_join(taint, slot_taint_of(plan->inputs[input_index], input.value->type));
    }
    IrExternalCall call = {
        .callee = plan->node,
        .arguments = plan->arguments,
        .results = plan->results,
        .state = &instance->external_state,
        .is_first = instance->stepped_at <= instance->restarted_at[0],
    };
    FOR_EACH (output, plan->node->outputs) {
        memset(plan->results[output_index], 0, output.value->type->size);
    }
    if (interpreter->externals.call) {
        interpreter->externals.call(interpreter->externals.context, &call);
    }
    instance->stepped_at = ++interpreter->now;
    FOR_EACH (output, plan->node->outputs) {
        bring_into_range(output.value->type, plan->outputs[output_index].bytes);
        for (uint64_t i = 0; i < output.value->type->size; i++) {
            plan->outputs[output_index].taints[i] = taint;
        }
    }
}

// A call is run as a loop of one iteration. From the second iteration on, an accumulator is read
// from the results of the one before.
static void run_iteration(IrInterpreter *interpreter, const Plan *plan, const PlanAction *action,
                          uint32_t iteration, NodeInstance *instance, uint64_t restarted_at) {
    const IrValue *call = action->value;
    Plan *callee = action->callee;
    FOR_EACH (input, callee->node->inputs) {
        const IrValue *argument = call->operands[input_index];
        ValueSlot from = plan->slots[argument->id];
        if (ir_is_per_iteration(call, input_index)) {
            from = slot_part(from, argument->type, iteration);
        } else if (iteration > 0) {
            from = action->results[input_index];
        }
        slot_copy(callee->inputs[input_index], from, input.value->type);
    }
    step_node(interpreter, callee, instance, restarted_at);
    FOR_EACH (output, callee->node->outputs) {
        ValueSlot to = action->results[output_index];
        uint64_t offset =
            ir_is_per_iteration(call, output_index) ? output.value->type->size * iteration : 0;
        slot_copy((ValueSlot){to.bytes + offset, to.taints + offset}, callee->outputs[output_index],
                  output.value->type);
    }
}

static void run_call(IrInterpreter *interpreter, const Plan *plan, NodeInstance *instance,
                     const PlanAction *action) {
    const IrValue *call = action->value;
    Plan *callee = action->callee;
    uint32_t iterations = ir_iteration_count(call);
    NodeInstance **instances =
        callee->has_state ? &instance->callees[action->state] : &callee->shared_instance;
    if (!*instances) {
        *instances =
            instances_create(interpreter->arena, callee, callee->has_state ? iterations : 1);
    }
    uint64_t restarted_at = latest_restart(instance, call->domain);
    for (uint32_t i = 0; i < iterations; i++) {
        run_iteration(interpreter, plan, action, i, *instances + (callee->has_state ? i : 0),
                      restarted_at);
    }
}

// Each level of a recursion needs a frame of its own, and so a plan of its own.
static void run_recursion(IrInterpreter *interpreter, const Plan *plan, NodeInstance *instance,
                          PlanAction action) {
    Plan *stand_in = action.callee;
    interpreter->report.is_too_deep |= interpreter->depth + 1 >= IR_DEEPEST_RECURSION;
    if (interpreter->report.is_too_deep) {
        return;
    }
    if (stand_in->depth == stand_in->levels.count) {
        PUSH(interpreter->arena, stand_in->levels,
             plan_create(interpreter->arena, &interpreter->plans, stand_in->node->original));
    }
    action.callee = stand_in->levels.items[stand_in->depth++];
    interpreter->depth++;
    run_call(interpreter, plan, instance, &action);
    interpreter->depth--;
    stand_in->depth--;
}

static void read_register(const Plan *plan, const NodeInstance *instance,
                          const PlanAction *action) {
    const IrValue *value = action->value;
    const RegisterState *state = &instance->registers[action->state];
    bool is_written = state->written_at > latest_restart(instance, value->domain);
    slot_copy(plan->slots[value->id],
              is_written ? state->slot : plan->slots[value->operands[0]->id], value->type);
}

static bool ticks(const Plan *plan, const IrClock *clock) {
    const IrValue *selector = clock->selector;
    return plan->is_active[clock->parent->id] &&
           ir_load_scalar(selector->type, plan->slots[selector->id].bytes).integer == clock->when;
}

static void execute(IrInterpreter *interpreter, Plan *plan, NodeInstance *instance,
                    const PlanAction *action) {
    const IrValue *value = action->value;
    if (!value) {
        plan->is_active[action->clock->id] = ticks(plan, action->clock);
    } else if (!plan->is_active[action->clock->id]) {
        return;
    } else if (action->callee && action->callee->node->original) {
        run_recursion(interpreter, plan, instance, *action);
    } else if (action->callee) {
        run_call(interpreter, plan, instance, action);
    } else if (value->kind == IR_REGISTER) {
        read_register(plan, instance, action);
    } else if (value->kind == IR_RESTART) {
        instance->restarted_at[value->domain->id] = ++interpreter->now;
    } else {
        interpreter_evaluate(interpreter, plan, value);
    }
}

// The caller's latest restart counts as one of the root domain. Registers are written only once all
// values are computed, so no order is needed among them.
static void step_node(IrInterpreter *interpreter, Plan *plan, NodeInstance *instance,
                      uint64_t restarted_at) {
    instance->restarted_at[0] = restarted_at;
    if (plan->node->linkage != IR_DEFINED) {
        step_external(interpreter, plan, instance);
        return;
    }
    for (size_t i = 0; i < plan->actions.count; i++) {
        execute(interpreter, plan, instance, &plan->actions.items[i]);
    }
    FOR_EACH (value, plan->registers) {
        if (plan->is_active[value->clock->id]) {
            RegisterState *state = &instance->registers[value_index];
            slot_copy(state->slot, plan->slots[value->operands[1]->id], value->type);
            state->written_at = ++interpreter->now;
        }
    }
    FOR_EACH (restart, plan->deferred_restarts) {
        if (plan->is_active[restart->clock->id]) {
            instance->restarted_at[restart->domain->id] = ++interpreter->now;
        }
    }
}

IrInterpreter *ir_interpreter_create(Arena *arena, const IrProgram *program,
                                     IrInterpreterExternals externals) {
    IrInterpreter *interpreter = MAKE(arena, IrInterpreter, .arena = arena, .externals = externals);
    FOR_EACH (node, program->nodes) {
        pointer_map_put(arena, &interpreter->plans, node,
                        plan_create(arena, &interpreter->plans, node));
    }
    interpreter->main = pointer_map_get(&interpreter->plans, program->main);
    interpreter->instance = instances_create(arena, interpreter->main, 1);
    interpreter->interface = ir_interface(program->main);
    interpreter->is_nil = NEW_ARRAY(arena, bool, interpreter->interface.outputs->size);
    return interpreter;
}

void ir_interpreter_reset(IrInterpreter *interpreter) {
    interpreter->reset_at = ++interpreter->now;
}

static void report_taints(IrInterpreter *interpreter, uint32_t output, ValueSlot slot,
                          const IrType *type, uint64_t offset) {
    if (ir_type_is_aggregate(type)) {
        for (uint32_t i = 0; i < ir_type_part_count(type); i++) {
            report_taints(interpreter, output, slot_part(slot, type, i), ir_type_part(type, i),
                          offset + ir_type_part_offset(type, i));
        }
        return;
    }
    interpreter->is_nil[offset] = *slot.taints == TAINT_NIL;
    const Plan *plan = interpreter->main;
    const IrClock *clock = plan->node->outputs.items[output].clock;
    bool is_present = !clock || !clock->parent || plan->is_active[clock->id];
    if (*slot.taints >= TAINT_FIRST_FAULT && is_present && !interpreter->report.partial.what) {
        FaultSite fault = interpreter->faults.items[*slot.taints - TAINT_FIRST_FAULT];
        interpreter->report.partial.what = fault.what;
        interpreter->report.partial.span = fault.span;
        interpreter->report.partial.output = output;
    }
}

IrStepReport ir_interpreter_step(IrInterpreter *interpreter, const void *inputs, void *outputs) {
    Plan *plan = interpreter->main;
    interpreter->report = (IrStepReport){.is_nil = interpreter->is_nil};
    FOR_EACH (field, interpreter->interface.inputs->fields) {
        memcpy(plan->inputs[field_index].bytes, (const char *)inputs + field.offset,
               field.type->size);
    }
    step_node(interpreter, plan, interpreter->instance, interpreter->reset_at);
    FOR_EACH (field, interpreter->interface.outputs->fields) {
        ValueSlot slot = plan->outputs[field_index];
        memcpy((char *)outputs + field.offset, slot.bytes, field.type->size);
        report_taints(interpreter, (uint32_t)field_index, slot, field.type, field.offset);
    }
    return interpreter->report;
}

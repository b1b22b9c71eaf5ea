// Dead argument elimination and constant propagation across calls, for the nodes that stay calls.
// Going from the main node down, a node loses the outputs that no caller reads, and takes in the
// arguments that are one constant at every call. Going up again, it loses the inputs that it
// ignores.
//
// The main node, a loop's callee and a recursive node keep their ports.
#include "ir/passes/passes.h"

#include "ir/build.h"
#include "ir/passes/common/patterns.h"

typedef struct {
    bool is_fixed;
    IrValues calls;
    IrValues results;
    bool *is_dropped; // by input, as they were numbered; NULL if none is
} Usage;

typedef struct {
    Arena *scratch;
    const IrPipelineOptions *options;
    PointerMap usages;
} Trimmer;

static Usage *usage_of(Trimmer *trimmer, const IrNode *node) {
    Usage *usage = pointer_map_get(&trimmer->usages, node);
    if (!usage) {
        usage = NEW(trimmer->scratch, Usage);
        usage->is_fixed = node->linkage != IR_DEFINED || node == node->program->main;
        pointer_map_put(trimmer->scratch, &trimmer->usages, node, usage);
    }
    return usage;
}

static void note_calls(Trimmer *trimmer, const IrNode *node) {
    FOR_EACH (value, node->values) {
        if (ir_is_call(value)) {
            Usage *usage = usage_of(trimmer, value->callee);
            usage->is_fixed |= value->kind != IR_CALL;
            PUSH(trimmer->scratch, usage->calls, value);
        } else if (value->kind == IR_RESULT) {
            Usage *usage = usage_of(trimmer, value->operands[0]->callee);
            PUSH(trimmer->scratch, usage->results, value);
        }
    }
}

static bool drop_outputs(Arena *scratch, IrNode *node, const Usage *usage) {
    bool *is_read = NEW_ARRAY(scratch, bool, node->outputs.count);
    FOR_EACH (result, usage->results) {
        is_read[result->index] = true;
    }
    uint32_t *numbers = NEW_ARRAY(scratch, uint32_t, node->outputs.count);
    uint32_t count = 0;
    FOR_EACH (output, node->outputs) {
        if (is_read[output_index]) {
            numbers[output_index] = count;
            node->outputs.items[count++] = output;
        }
    }
    FOR_EACH (result, usage->results) {
        result->index = numbers[result->index];
    }
    bool has_dropped = count < node->outputs.count;
    node->outputs.count = count;
    return has_dropped;
}

static const IrValue *common_constant(const Usage *usage, size_t index) {
    const IrValue *common = NULL;
    FOR_EACH (call, usage->calls) {
        const IrValue *argument = call->operands[index];
        if (argument->kind != IR_CONSTANT ||
            (common && common->scalar.integer != argument->scalar.integer)) {
            return NULL;
        }
        common = argument;
    }
    return common;
}

// An input that is one constant at every call becomes that constant. Its port gets a new value that
// nothing reads, and so is dropped on the way up.
static bool take_constants(IrNode *node, const Usage *usage) {
    bool has_taken = false;
    FOR_EACH (input, node->inputs) {
        const IrValue *constant = common_constant(usage, input_index);
        if (constant) {
            IrPlace place = ir_place_of(node, input.value);
            node->inputs.items[input_index].value = ir_clone(place, input.value);
            ir_become(node, input.value, IR_CONSTANT, NULL, 0);
            input.value->scalar = constant->scalar;
            has_taken = true;
        }
    }
    return has_taken;
}

static void drop_inputs(Arena *scratch, IrNode *node, Usage *usage) {
    const uint32_t *uses = count_uses(scratch, node);
    bool *is_dropped = NEW_ARRAY(scratch, bool, node->inputs.count);
    uint32_t count = 0;
    FOR_EACH (input, node->inputs) {
        is_dropped[input_index] = uses[input.value->id] == 0;
        if (!is_dropped[input_index]) {
            input.value->index = count;
            node->inputs.items[count++] = input;
        }
    }
    usage->is_dropped = count < node->inputs.count ? is_dropped : NULL;
    node->inputs.count = count;
}

static bool drop_arguments(Trimmer *trimmer, const IrNode *node) {
    bool has_dropped = false;
    FOR_EACH (call, node->values) {
        const bool *is_dropped =
            ir_is_call(call) ? usage_of(trimmer, call->callee)->is_dropped : NULL;
        if (!is_dropped) {
            continue;
        }
        uint32_t count = 0;
        for (uint32_t i = 0; i < call->operand_count; i++) {
            if (!is_dropped[i]) {
                call->operands[count++] = call->operands[i];
            }
        }
        call->operand_count = count;
        has_dropped = true;
    }
    return has_dropped;
}

static void trim_downwards(Trimmer *trimmer, IrNode *node) {
    const Usage *usage = usage_of(trimmer, node);
    if (!usage->is_fixed) {
        bool has_dropped = drop_outputs(trimmer->scratch, node, usage);
        if (take_constants(node, usage)) {
            simplify_node(node, trimmer->options);
        } else if (has_dropped) {
            remove_dead_code(node, trimmer->options);
        }
    }
    note_calls(trimmer, node);
}

static void trim_upwards(Trimmer *trimmer, IrNode *node) {
    if (drop_arguments(trimmer, node)) {
        remove_dead_code(node, trimmer->options);
    }
    Usage *usage = usage_of(trimmer, node);
    if (!usage->is_fixed) {
        drop_inputs(trimmer->scratch, node, usage);
    }
    if (usage->is_dropped) {
        remove_dead_code(node, trimmer->options);
    }
}

void trim_ports(IrProgram *program, const IrPipelineOptions *options) {
    Trimmer trimmer = {.scratch = arena_create(), .options = options};
    FOR_EACH (node, program->nodes) {
        if (node->original) {
            usage_of(&trimmer, node->original)->is_fixed = true;
        }
    }
    for (size_t i = program->nodes.count; i-- > 0;) {
        trim_downwards(&trimmer, program->nodes.items[i]);
    }
    FOR_EACH (node, program->nodes) {
        trim_upwards(&trimmer, node);
    }
    arena_destroy(trimmer.scratch);
}

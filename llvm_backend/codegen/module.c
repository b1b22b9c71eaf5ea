#include "llvm_backend/codegen/module.h"

#include "ir/dependencies.h"
#include "llvm_backend/codegen/batch.h"
#include "llvm_backend/codegen/control.h"
#include "llvm_backend/codegen/debug.h"
#include "llvm_backend/codegen/externals.h"
#include "llvm_backend/codegen/functions.h"
#include "llvm_backend/codegen/memory.h"
#include "llvm_backend/codegen/recursion.h"
#include "llvm_backend/codegen/state.h"
#include "llvm_backend/codegen/unrolling.h"
#include "llvm_backend/codegen/variables.h"
#include "support/text.h"

// LLVM's time is more than linear in the size of a function, so a large program gets small ones.
typedef struct {
    size_t largest_whole_node; // in values; the rest are in statements
    size_t part_size;
    // LLVM inlines any function that has one caller, however large the result. So once a node's
    // callees weigh more than this, only the light ones are left to LLVM.
    size_t heaviest_callees;
} Limits;

enum {
    LIGHT_NODE = 8
};

static Limits limits_of(const Generator *generator) {
    if (generator->is_large) {
        return (Limits){.largest_whole_node = 500, .part_size = 250, .heaviest_callees = 50};
    }
    return (Limits){.largest_whole_node = 3000, .part_size = 500, .heaviest_callees = 1000};
}

static NodeCode *callee_of(const Generator *generator, const IrValue *value) {
    return ir_is_call(value) ? code_of(generator, value->callee) : NULL;
}

static void weigh(Generator *generator, NodeCode *code) {
    uint64_t callees_weight = 0;
    FOR_EACH (value, code->node->values) {
        const NodeCode *callee = callee_of(generator, value);
        callees_weight += callee && !callee->stays_a_call ? callee->weight : 0;
    }
    code->weight = code->schedule.statement_count;
    if (callees_weight <= limits_of(generator).heaviest_callees) {
        code->weight += callees_weight;
        return;
    }
    FOR_EACH (value, code->node->values) {
        NodeCode *callee = callee_of(generator, value);
        if (callee && callee->weight > LIGHT_NODE) {
            callee->stays_a_call = true;
        }
    }
}

static void create_code(Generator *generator, const IrNode *node) {
    NodeCode *code = NEW(generator->arena, NodeCode);
    code->node = node;
    code->accumulators = node == node->program->main ? 0 : UINT32_MAX;
    pointer_map_put(generator->arena, &generator->code, node, code);
    FOR_EACH (value, node->values) {
        NodeCode *callee = callee_of(generator, value);
        uint32_t accumulators = value->kind == IR_LOOP ? value->accumulators : 0;
        if (callee && accumulators < callee->accumulators) {
            callee->accumulators = accumulators;
        }
    }
}

static void plan_node(Generator *generator, const IrNode *node) {
    NodeCode *code = code_of(generator, node);
    if (node->linkage == IR_RECURSION) {
        code_of(generator, node->original)->accumulators = 0;
        declare_recursion(generator, code);
        return;
    }
    if (node->linkage != IR_DEFINED) {
        declare_external(generator, code);
        return;
    }
    Limits limits = limits_of(generator);
    const bool *is_shown = values_to_show(generator, node);
    // The parts of a large node work on copies of its ports.
    code->schedule =
        node->values.count > limits.largest_whole_node
            ? schedule_node(generator->arena, node, limits.part_size, 0, is_shown)
            : schedule_node(generator->arena, node, SIZE_MAX, code->accumulators, is_shown);
    weigh(generator, code);
    plan_unrolling(generator, code);
    lay_out_state(generator, code);
}

static void define_main_reset(Generator *generator, const NodeCode *code, const char *name) {
    LLVMValueRef function = procedure_begin(generator, name, 1);
    LLVMSetLinkage(function, LLVMExternalLinkage);
    debug_function(generator, code->node, name);
    describe_pointer(generator, function, 0, code->state.size, code->state.alignment);
    LLVMValueRef state = LLVMGetParam(function, 0);
    if (code->has_external_state) {
        // An external node tells its first reset from a restart by a null pointer.
        clear_bytes(generator, state, code->state.size, code->state.alignment);
    }
    if (code->reset) {
        build_call(generator, code->reset, &state);
    }
    LLVMBuildRetVoid(generator->builder);
}

static void export_state_size(Generator *generator, StateSize state) {
    LLVMTypeRef word = LLVMInt32TypeInContext(generator->context);
    LLVMValueRef global = LLVMAddGlobal(generator->module, word, SIMULATION_STATE_SIZE);
    LLVMSetInitializer(global, LLVMConstInt(word, state.size, false));
    LLVMSetGlobalConstant(global, true);
}

static void define_exports(Generator *generator, NodeCode *main) {
    CSymbols exports = c_exports(main->node->program, generator->options->is_simulation);
    define_main_reset(generator, main, exports.reset);
    define_main_step(generator, main, exports.function);
    if (generator->options->batch) {
        define_batch(generator, main);
    }
}

static const char *find_obstacle(const Generator *generator, const IrProgram *program) {
    if (program->main->linkage != IR_DEFINED) {
        return text_format(generator->arena, "'%s' is external, so there is nothing to compile",
                           program->main->name);
    }
    bool has_heap = generator->options->is_simulation && !generator->options->target->triple;
    FOR_EACH (node, generator->names.nodes) {
        if (node->linkage == IR_RECURSION && !has_heap) {
            return text_format(generator->arena,
                               "`%s` recurs without bound, which needs a heap: only `sheen run` on "
                               "this machine has one",
                               node->name);
        }
    }
    return NULL;
}

static void define_callees(Generator *generator, const IrProgram *program) {
    FOR_EACH (node, generator->names.nodes) {
        if (node->linkage == IR_DEFINED) {
            define_restarts(generator, code_of(generator, node));
        }
        if (node->linkage == IR_DEFINED && node != program->main) {
            define_step(generator, code_of(generator, node));
        }
    }
    FOR_EACH (node, generator->names.nodes) {
        if (node->linkage == IR_RECURSION) {
            define_recursion(generator, code_of(generator, node));
        }
    }
}

const char *generate_program(Generator *generator, const IrProgram *program, StateSize *state) {
    generator->names = c_names(program);
    const char *obstacle = find_obstacle(generator, program);
    if (obstacle) {
        return obstacle;
    }
    FOR_EACH (node, generator->names.nodes) {
        create_code(generator, node);
    }
    FOR_EACH (node, generator->names.nodes) {
        plan_node(generator, node);
    }
    NodeCode *main = code_of(generator, program->main);
    if (main->state.size >= STATE_SIZE_LIMIT) {
        return text_format(generator->arena, "the state of '%s' takes 2 GiB or more",
                           program->main->name);
    }
    debug_begin(generator, program);
    define_callees(generator, program);
    define_exports(generator, main);
    debug_finish(generator);
    *state = main->state.size > 0 ? main->state : (StateSize){1, 1};
    if (generator->options->is_simulation) {
        export_state_size(generator, *state);
    }
    return NULL;
}

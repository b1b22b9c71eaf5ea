// Generates the module: plans every node, defines the callees before their callers, and then the
// exported reset and step.
#include "llvm_backend/codegen/node.h"

#include "llvm_backend/codegen/debug.h"
#include "llvm_backend/target/guard.h"
#include "support/text.h"

Codegen codegen_create(Arena *arena, const BackendCompileOptions *options, const Machine *machine) {
    LLVMContextRef context = guard_create_context();
    LLVMModuleRef module = machine_module(machine, context);
    return (Codegen){
        .arena = arena,
        .options = options,
        .machine = machine,
        .context = context,
        .module = module,
        .builder = LLVMCreateBuilderInContext(context),
        .byte = LLVMInt8TypeInContext(context),
        .int32 = LLVMInt32TypeInContext(context),
        .pointer = LLVMPointerTypeInContext(context, 0),
        .size = LLVMIntPtrTypeInContext(context, LLVMGetModuleDataLayout(module)),
    };
}

void codegen_dispose(Codegen *codegen) {
    LLVMDisposeBuilder(codegen->builder);
    if (!codegen->is_abandoned) {
        LLVMContextDispose(codegen->context); // with its modules
    }
}

static void define_main_reset(Codegen *codegen, const NodeCode *code, const char *name) {
    LLVMValueRef function = procedure_begin(codegen, name, 1);
    LLVMSetLinkage(function, LLVMExternalLinkage);
    debug_function(codegen, code->node, name);
    describe_pointer(codegen, function, 0, code->state.size, code->state.alignment);
    LLVMValueRef state = LLVMGetParam(function, 0);
    if (code->has_external_state) {
        // An external node's state is a pointer, which must be null at its first reset.
        clear_bytes(codegen, state, code->state.size, code->state.alignment);
    }
    if (code->reset) {
        build_call(codegen, code->reset, &state);
    }
    LLVMBuildRetVoid(codegen->builder);
}

static void export_state_size(Codegen *codegen, BackendStateSize state) {
    LLVMValueRef global = LLVMAddGlobal(codegen->module, codegen->int32, SIMULATION_STATE_SIZE);
    LLVMSetInitializer(global, int32_constant(codegen, state.size));
    LLVMSetGlobalConstant(global, true);
}

static void define_exports(Codegen *codegen, NodeCode *main) {
    BackendCSymbols exports =
        backend_c_exports(main->node->program, codegen->options->is_simulation);
    define_main_reset(codegen, main, exports.reset);
    define_main_step(codegen, main, exports.function);
    if (codegen->options->batch) {
        define_batch(codegen, main);
    }
}

static const char *find_refusal(const Codegen *codegen, const IrProgram *program) {
    if (program->main->linkage != IR_DEFINED) {
        return text_format(codegen->arena, "'%s' is external, so there is nothing to compile",
                           program->main->name);
    }
    FOR_EACH (node, codegen->names.nodes) {
        if (node->linkage == IR_RECURSION && !is_for_jit(codegen->options)) {
            return text_format(codegen->arena,
                               "`%s` recurs without bound, which needs a heap: only `sheen run` on "
                               "this machine has one",
                               node->name);
        }
    }
    return NULL;
}

// The stand-in of a recursion calls its node's step, so it gets its body once all the steps exist.
static void define_callees(Codegen *codegen, const IrProgram *program) {
    FOR_EACH (node, codegen->names.nodes) {
        if (node->linkage == IR_DEFINED) {
            define_restarts(codegen, code_of(codegen, node));
        }
        if (node->linkage == IR_DEFINED && node != program->main) {
            define_step(codegen, code_of(codegen, node));
        }
    }
    FOR_EACH (node, codegen->names.nodes) {
        if (node->linkage == IR_RECURSION) {
            define_recursion(codegen, code_of(codegen, node));
        }
    }
}

const char *generate_program(Codegen *codegen, const IrProgram *program, BackendStateSize *state) {
    codegen->names = backend_c_names(program);
    const char *refusal = find_refusal(codegen, program);
    if (refusal) {
        return refusal;
    }
    plan_nodes(codegen);
    NodeCode *main = code_of(codegen, program->main);
    if (main->state.size >= STATE_SIZE_LIMIT) {
        return text_format(codegen->arena, "the state of '%s' takes 2 GiB or more",
                           program->main->name);
    }
    debug_begin(codegen, program);
    define_callees(codegen, program);
    define_exports(codegen, main);
    debug_finish(codegen);
    // C has no empty struct, so a node without state still reports one byte.
    *state = main->state.size > 0 ? main->state : (BackendStateSize){1, 1};
    if (codegen->options->is_simulation) {
        export_state_size(codegen, *state);
    }
    return NULL;
}

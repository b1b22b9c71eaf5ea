// Defines the loop that runs many steps and tallies their outputs.
//
// The outputs are a local and the step is inlined, so LLVM can keep the outputs, the state and the
// tallies in registers from one step to the next. simulation/run/summary.c does the same sums in C,
// in the same order.
#include "llvm_backend/codegen/node.h"

#include "ir/interface.h"

#include <stdalign.h>

enum {
    // Beyond this many statements a call costs little, and compiling the step twice costs much.
    HEAVIEST_INLINED_STEP = 1000,
};

enum {
    BATCH_STATE,
    BATCH_INPUTS,
    BATCH_TALLIES,
    BATCH_COUNT,
};

static LLVMValueRef load_at(Codegen *codegen, LLVMTypeRef type, LLVMValueRef base, size_t offset) {
    return LLVMBuildLoad2(codegen->builder, type, address_at(codegen, base, offset), "");
}

static void store_at(Codegen *codegen, LLVMValueRef value, LLVMValueRef base, size_t offset) {
    LLVMBuildStore(codegen->builder, value, address_at(codegen, base, offset));
}

static void add_at(Codegen *codegen, LLVMValueRef term, LLVMValueRef base, size_t offset) {
    LLVMTypeRef type = LLVMTypeOf(term);
    LLVMOpcode addition = LLVMGetTypeKind(type) == LLVMIntegerTypeKind ? LLVMAdd : LLVMFAdd;
    LLVMValueRef earlier = load_at(codegen, type, base, offset);
    store_at(codegen, LLVMBuildBinOp(codegen->builder, addition, earlier, term, ""), base, offset);
}

static void count_at(Codegen *codegen, LLVMValueRef base, size_t offset) {
    add_at(codegen, LLVMConstInt(LLVMInt64TypeInContext(codegen->context), 1, false), base, offset);
}

// Loads an output, and widens it to the form of a BackendTallyValue.
static LLVMValueRef load_output(Codegen *codegen, const BackendTallyPlan *tallied,
                                LLVMValueRef outputs) {
    LLVMContextRef context = codegen->context;
    if (tallied->kind == TALLY_REAL) {
        LLVMTypeRef wide = LLVMDoubleTypeInContext(context);
        LLVMTypeRef type = tallied->size == sizeof(float) ? LLVMFloatTypeInContext(context) : wide;
        return LLVMBuildFPCast(codegen->builder, load_at(codegen, type, outputs, tallied->offset),
                               wide, "");
    }
    LLVMValueRef value =
        load_at(codegen, integer_of_size(codegen, tallied->size), outputs, tallied->offset);
    return LLVMBuildIntCast2(codegen->builder, value, LLVMInt64TypeInContext(context),
                             tallied->kind == TALLY_SIGNED, "");
}

static LLVMValueRef is_less(Codegen *codegen, BackendTallyKind kind, LLVMValueRef left,
                            LLVMValueRef right) {
    if (kind == TALLY_REAL) {
        return LLVMBuildFCmp(codegen->builder, LLVMRealOLT, left, right, "");
    }
    return LLVMBuildICmp(codegen->builder, kind == TALLY_SIGNED ? LLVMIntSLT : LLVMIntULT, left,
                         right, "");
}

static void keep_extremes(Codegen *codegen, BackendTallyKind kind, LLVMValueRef value,
                          LLVMValueRef tally) {
    LLVMBuilderRef builder = codegen->builder;
    LLVMValueRef least = load_at(codegen, LLVMTypeOf(value), tally, offsetof(BackendTally, least));
    least = LLVMBuildSelect(builder, is_less(codegen, kind, value, least), value, least, "");
    store_at(codegen, least, tally, offsetof(BackendTally, least));
    LLVMValueRef most =
        load_at(codegen, LLVMTypeOf(value), tally, offsetof(BackendTally, greatest));
    most = LLVMBuildSelect(builder, is_less(codegen, kind, most, value), value, most, "");
    store_at(codegen, most, tally, offsetof(BackendTally, greatest));
}

static void count_choice(Codegen *codegen, const BackendTallyPlan *tallied, LLVMValueRef value,
                         LLVMValueRef tally) {
    LLVMValueRef other = LLVMConstInt(LLVMTypeOf(value), tallied->choice_count, false);
    LLVMValueRef is_known = is_less(codegen, TALLY_UNSIGNED, value, other);
    LLVMValueRef choice = LLVMBuildSelect(codegen->builder, is_known, value, other, "");
    LLVMValueRef all =
        load_at(codegen, codegen->pointer, tally, offsetof(BackendTally, occurrences));
    count_at(codegen, cell_address(codegen, all, sizeof(uint64_t), choice), 0);
}

static void tally_present(Codegen *codegen, const BackendTallyPlan *tallied, LLVMValueRef outputs,
                          LLVMValueRef tally) {
    count_at(codegen, tally, offsetof(BackendTally, count));
    if (tallied->kind == TALLY_PRESENCE) {
        return;
    }
    LLVMValueRef value = load_output(codegen, tallied, outputs);
    store_at(codegen, value, tally, offsetof(BackendTally, last));
    if (tallied->kind == TALLY_CHOICE) {
        count_choice(codegen, tallied, value, tally);
        return;
    }
    if (tallied->kind != TALLY_TRUTH) {
        keep_extremes(codegen, tallied->kind, value, tally);
    }
    // Integers are summed in 128 bits. A sum of bools is never more than `count`, so the low 64
    // bits are enough for it.
    if (tallied->kind == TALLY_SIGNED || tallied->kind == TALLY_UNSIGNED) {
        LLVMTypeRef wide = LLVMInt128TypeInContext(codegen->context);
        value = LLVMBuildIntCast2(codegen->builder, value, wide, tallied->kind == TALLY_SIGNED, "");
    }
    add_at(codegen, value, tally, offsetof(BackendTally, sum));
}

// Branches to `absent` unless all the guards hold. The outermost is tested first, since the bytes
// of an absent value, inner guards included, may hold anything.
static void test_guards(Codegen *codegen, const IrGuard *guard, LLVMValueRef outputs,
                        LLVMBasicBlockRef absent) {
    if (!guard) {
        return;
    }
    test_guards(codegen, guard->outer, outputs, absent);
    LLVMBuilderRef builder = codegen->builder;
    LLVMTypeRef type = integer_of_size(codegen, guard->size);
    LLVMValueRef holds =
        LLVMBuildICmp(builder, LLVMIntEQ, load_at(codegen, type, outputs, guard->offset),
                      LLVMConstInt(type, guard->value, false), "");
    LLVMBasicBlockRef within = new_block(codegen);
    LLVMBuildCondBr(builder, holds, within, absent);
    LLVMPositionBuilderAtEnd(builder, within);
}

static void tally_output(Codegen *codegen, const BackendTallyPlan *tallied, LLVMValueRef outputs,
                         LLVMValueRef tally) {
    LLVMBuilderRef builder = codegen->builder;
    LLVMBasicBlockRef done = new_block(codegen);
    test_guards(codegen, tallied->guard, outputs, done);
    tally_present(codegen, tallied, outputs, tally);
    LLVMBuildBr(builder, done);
    LLVMPositionBuilderAtEnd(builder, done);
}

// Returns `result` if the harness's variable of that name has reached the limit. No test is needed
// if the program never refers to the variable.
static void return_if_at_least(Codegen *codegen, const char *name, uint32_t limit,
                               LLVMValueRef result) {
    LLVMValueRef global = LLVMGetNamedGlobal(codegen->module, name);
    if (!global) {
        return;
    }
    LLVMBuilderRef builder = codegen->builder;
    LLVMValueRef is_over =
        LLVMBuildICmp(builder, LLVMIntUGE, load_at(codegen, codegen->int32, global, 0),
                      int32_constant(codegen, limit), "");
    LLVMBasicBlockRef stop = new_block(codegen);
    LLVMBasicBlockRef go_on = new_block(codegen);
    LLVMBuildCondBr(builder, is_over, stop, go_on);
    LLVMPositionBuilderAtEnd(builder, stop);
    LLVMBuildRet(builder, result);
    LLVMPositionBuilderAtEnd(builder, go_on);
}

static LLVMValueRef begin_batch(Codegen *codegen, const NodeCode *main) {
    LLVMTypeRef parameters[] = {codegen->pointer, codegen->pointer, codegen->pointer,
                                codegen->size};
    LLVMValueRef function =
        function_begin(codegen, SIMULATION_BATCH, codegen->size, parameters, COUNT_OF(parameters));
    LLVMSetLinkage(function, LLVMExternalLinkage);
    describe_pointer(codegen, function, BATCH_STATE, main->state.size, main->state.alignment);
    describe_pointer(codegen, function, BATCH_INPUTS, 0, 1);
    describe_pointer(codegen, function, BATCH_TALLIES,
                     codegen->options->batch->count * sizeof(BackendTally), alignof(BackendTally));
    return function;
}

void define_batch(Codegen *codegen, const NodeCode *main) {
    bool is_inlined = !codegen->is_large && main->weight <= HEAVIEST_INLINED_STEP;
    add_function_attribute(codegen, main->step, is_inlined ? "alwaysinline" : "noinline");
    IrInterface interface = ir_interface(main->node);
    LLVMValueRef function = begin_batch(codegen, main);
    LLVMValueRef tallies = LLVMGetParam(function, BATCH_TALLIES);
    LLVMValueRef outputs =
        new_local(codegen, stored_type(codegen, interface.outputs), alignof(max_align_t));

    CountedLoop loop = loop_begin(codegen, LLVMGetParam(function, BATCH_COUNT));
    LLVMValueRef inputs = cell_address(codegen, LLVMGetParam(function, BATCH_INPUTS),
                                       interface.inputs->size, loop.index);
    build_call(codegen, main->step,
               (LLVMValueRef[]){LLVMGetParam(function, BATCH_STATE), inputs, outputs});
    return_if_at_least(codegen, SIMULATION_DEPTH, IR_DEEPEST_RECURSION, loop.index);
    FOR_EACH (tallied, *codegen->options->batch) {
        tally_output(codegen, &tallied, outputs,
                     address_at(codegen, tallies, tallied_index * sizeof(BackendTally)));
    }
    return_if_at_least(codegen, SIMULATION_FAILED_ASSERTION, 1,
                       LLVMBuildAdd(codegen->builder, loop.index, size_constant(codegen, 1), ""));
    loop_end(codegen, loop);
    LLVMBuildRet(codegen->builder, loop.count);
}

// The outputs are a local and the step is inlined, so LLVM can keep the outputs, the state and the
// tallies in registers from one step to the next. simulation/run/summary.c does the same sums in C,
// in the same order.
#include "llvm_backend/codegen/batch.h"

#include "ir/interface.h"
#include "llvm_backend/codegen/control.h"
#include "llvm_backend/codegen/memory.h"

#include <limits.h>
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

static LLVMTypeRef integer_of_size(const Generator *generator, unsigned size) {
    return LLVMIntTypeInContext(generator->context, CHAR_BIT * size);
}

static LLVMValueRef load_at(Generator *generator, LLVMTypeRef type, LLVMValueRef base,
                            size_t offset) {
    return LLVMBuildLoad2(generator->builder, type, address_at(generator, base, offset), "");
}

static void store_at(Generator *generator, LLVMValueRef value, LLVMValueRef base, size_t offset) {
    LLVMBuildStore(generator->builder, value, address_at(generator, base, offset));
}

static void add_at(Generator *generator, LLVMValueRef term, LLVMValueRef base, size_t offset) {
    LLVMTypeRef type = LLVMTypeOf(term);
    LLVMOpcode addition = LLVMGetTypeKind(type) == LLVMIntegerTypeKind ? LLVMAdd : LLVMFAdd;
    LLVMValueRef earlier = load_at(generator, type, base, offset);
    store_at(generator, LLVMBuildBinOp(generator->builder, addition, earlier, term, ""), base,
             offset);
}

static void count_at(Generator *generator, LLVMValueRef base, size_t offset) {
    add_at(generator, LLVMConstInt(LLVMInt64TypeInContext(generator->context), 1, false), base,
           offset);
}

// As a TallyValue.
static LLVMValueRef load_output(Generator *generator, const Tallied *tallied,
                                LLVMValueRef outputs) {
    LLVMContextRef context = generator->context;
    if (tallied->kind == TALLY_REAL) {
        LLVMTypeRef wide = LLVMDoubleTypeInContext(context);
        LLVMTypeRef type = tallied->size == sizeof(float) ? LLVMFloatTypeInContext(context) : wide;
        return LLVMBuildFPCast(generator->builder,
                               load_at(generator, type, outputs, tallied->offset), wide, "");
    }
    LLVMValueRef value =
        load_at(generator, integer_of_size(generator, tallied->size), outputs, tallied->offset);
    return LLVMBuildIntCast2(generator->builder, value, LLVMInt64TypeInContext(context),
                             tallied->kind == TALLY_SIGNED, "");
}

static LLVMValueRef is_less(Generator *generator, TallyKind kind, LLVMValueRef left,
                            LLVMValueRef right) {
    if (kind == TALLY_REAL) {
        return LLVMBuildFCmp(generator->builder, LLVMRealOLT, left, right, "");
    }
    return LLVMBuildICmp(generator->builder, kind == TALLY_SIGNED ? LLVMIntSLT : LLVMIntULT, left,
                         right, "");
}

static void keep_extremes(Generator *generator, TallyKind kind, LLVMValueRef value,
                          LLVMValueRef tally) {
    LLVMBuilderRef builder = generator->builder;
    LLVMValueRef least = load_at(generator, LLVMTypeOf(value), tally, offsetof(Tally, least));
    least = LLVMBuildSelect(builder, is_less(generator, kind, value, least), value, least, "");
    store_at(generator, least, tally, offsetof(Tally, least));
    LLVMValueRef most = load_at(generator, LLVMTypeOf(value), tally, offsetof(Tally, greatest));
    most = LLVMBuildSelect(builder, is_less(generator, kind, most, value), value, most, "");
    store_at(generator, most, tally, offsetof(Tally, greatest));
}

static void count_choice(Generator *generator, const Tallied *tallied, LLVMValueRef value,
                         LLVMValueRef tally) {
    LLVMValueRef other = LLVMConstInt(LLVMTypeOf(value), tallied->choice_count, false);
    LLVMValueRef is_known = is_less(generator, TALLY_UNSIGNED, value, other);
    LLVMValueRef choice = LLVMBuildSelect(generator->builder, is_known, value, other, "");
    LLVMValueRef all = load_at(generator, generator->pointer, tally, offsetof(Tally, occurrences));
    count_at(generator, cell_address(generator, all, sizeof(uint64_t), choice), 0);
}

static void tally_present(Generator *generator, const Tallied *tallied, LLVMValueRef outputs,
                          LLVMValueRef tally) {
    count_at(generator, tally, offsetof(Tally, count));
    if (tallied->kind == TALLY_PRESENCE) {
        return;
    }
    LLVMValueRef value = load_output(generator, tallied, outputs);
    store_at(generator, value, tally, offsetof(Tally, last));
    switch (tallied->kind) {
    case TALLY_PRESENCE:
        break;
    case TALLY_TRUTH: // never more than `count`, so the low half of the sum holds it
        add_at(generator, value, tally, offsetof(Tally, sum));
        break;
    case TALLY_CHOICE:
        count_choice(generator, tallied, value, tally);
        break;
    case TALLY_SIGNED:
    case TALLY_UNSIGNED:
        keep_extremes(generator, tallied->kind, value, tally);
        value = LLVMBuildIntCast2(generator->builder, value,
                                  LLVMInt128TypeInContext(generator->context),
                                  tallied->kind == TALLY_SIGNED, "");
        add_at(generator, value, tally, offsetof(Tally, sum));
        break;
    case TALLY_REAL:
        keep_extremes(generator, tallied->kind, value, tally);
        add_at(generator, value, tally, offsetof(Tally, sum));
        break;
    }
}

// The outermost condition is tested first, since what lies within it may hold anything.
static void tally_output(Generator *generator, const Tallied *tallied, LLVMValueRef outputs,
                         LLVMValueRef tally) {
    LLVMBuilderRef builder = generator->builder;
    LLVMBasicBlockRef done = new_block(generator);
    for (size_t i = tallied->conditions.count; i > 0; i--) {
        TallyCondition condition = tallied->conditions.items[i - 1];
        LLVMTypeRef type = integer_of_size(generator, condition.size);
        LLVMValueRef holds =
            LLVMBuildICmp(builder, LLVMIntEQ, load_at(generator, type, outputs, condition.offset),
                          LLVMConstInt(type, condition.value, false), "");
        LLVMBasicBlockRef within = new_block(generator);
        LLVMBuildCondBr(builder, holds, within, done);
        LLVMPositionBuilderAtEnd(builder, within);
    }
    tally_present(generator, tallied, outputs, tally);
    LLVMBuildBr(builder, done);
    LLVMPositionBuilderAtEnd(builder, done);
}

// A program that never refers to the harness's word cannot change it.
static void return_if_at_least(Generator *generator, const char *name, uint32_t limit,
                               LLVMValueRef result) {
    LLVMValueRef global = LLVMGetNamedGlobal(generator->module, name);
    if (!global) {
        return;
    }
    LLVMBuilderRef builder = generator->builder;
    LLVMTypeRef word = LLVMInt32TypeInContext(generator->context);
    LLVMValueRef is_over = LLVMBuildICmp(builder, LLVMIntUGE, load_at(generator, word, global, 0),
                                         LLVMConstInt(word, limit, false), "");
    LLVMBasicBlockRef stop = new_block(generator);
    LLVMBasicBlockRef go_on = new_block(generator);
    LLVMBuildCondBr(builder, is_over, stop, go_on);
    LLVMPositionBuilderAtEnd(builder, stop);
    LLVMBuildRet(builder, result);
    LLVMPositionBuilderAtEnd(builder, go_on);
}

static LLVMValueRef begin_batch(Generator *generator, const NodeCode *main) {
    LLVMTypeRef parameters[] = {generator->pointer, generator->pointer, generator->pointer,
                                generator->size};
    LLVMValueRef function = function_begin(generator, SIMULATION_BATCH, generator->size, parameters,
                                           COUNT_OF(parameters));
    LLVMSetLinkage(function, LLVMExternalLinkage);
    describe_pointer(generator, function, BATCH_STATE, main->state.size, main->state.alignment);
    describe_pointer(generator, function, BATCH_INPUTS, 0, 1);
    describe_pointer(generator, function, BATCH_TALLIES,
                     generator->options->batch->count * sizeof(Tally), alignof(Tally));
    return function;
}

void define_batch(Generator *generator, const NodeCode *main) {
    bool is_inlined = !generator->is_large && main->weight <= HEAVIEST_INLINED_STEP;
    add_function_attribute(generator, main->step, is_inlined ? "alwaysinline" : "noinline");
    IrInterface interface = ir_interface(main->node);
    LLVMValueRef function = begin_batch(generator, main);
    LLVMValueRef tallies = LLVMGetParam(function, BATCH_TALLIES);
    LLVMValueRef outputs =
        new_local(generator, stored_type(generator, interface.outputs), alignof(max_align_t));

    Loop loop = loop_begin(generator, LLVMGetParam(function, BATCH_COUNT));
    LLVMValueRef inputs = cell_address(generator, LLVMGetParam(function, BATCH_INPUTS),
                                       interface.inputs->size, loop.index);
    build_call(generator, main->step,
               (LLVMValueRef[]){LLVMGetParam(function, BATCH_STATE), inputs, outputs});
    return_if_at_least(generator, SIMULATION_DEPTH, IR_DEEPEST_RECURSION, loop.index);
    FOR_EACH (tallied, *generator->options->batch) {
        tally_output(generator, &tallied, outputs,
                     address_at(generator, tallies, tallied_index * sizeof(Tally)));
    }
    return_if_at_least(
        generator, SIMULATION_FAILED_ASSERTION, 1,
        LLVMBuildAdd(generator->builder, loop.index, size_constant(generator, 1), ""));
    loop_end(generator, loop);
    LLVMBuildRet(generator->builder, loop.count);
}

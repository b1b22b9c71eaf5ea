// Frees a module from the C library. A short memcpy or memset becomes loads and stores in line; a
// longer one, or a memmove, calls a helper that is defined in the module, one for each width of
// access.
#include "llvm_backend/emit/emit.h"

#include "llvm_backend/codegen/builder.h"
#include "support/text.h"

#include <limits.h>
#include <string.h>
#include <sys/param.h>

enum {
    WORD_SIZE = 4,
    // Up to this many accesses, a copy or a fill is done in line.
    MOST_ACCESSES_FOR_SPEED = 16,
    MOST_ACCESSES_FOR_SIZE = 4,
    // For speed, a longer one makes this many in each iteration of its loop.
    BURST = 4,
};

typedef enum {
    TRANSFER_COPY,
    TRANSFER_MOVE,
    TRANSFER_FILL,
} TransferKind;

static const char *const intrinsic_names[] = {"llvm.memcpy", "llvm.memmove", "llvm.memset"};
static const char *const helper_names[] = {"copy", "move", "fill"};

typedef struct {
    TransferKind kind;
    LLVMValueRef to;
    LLVMValueRef from; // an address, or the byte to fill with
    unsigned width;    // of one access, in bytes
    unsigned burst;    // the accesses in one iteration of a loop
} Transfer;

// The value to store at that index. For a fill, a product by 0x01010101, cut to the width, repeats
// the byte.
static LLVMValueRef read_unit(Codegen *codegen, Transfer transfer, LLVMValueRef index) {
    LLVMBuilderRef builder = codegen->builder;
    LLVMTypeRef type = integer_of_size(codegen, transfer.width);
    if (transfer.kind == TRANSFER_FILL) {
        uint32_t in_every_byte = UINT32_MAX / UINT8_MAX >> (WORD_SIZE - transfer.width) * CHAR_BIT;
        return LLVMBuildMul(builder, LLVMBuildZExt(builder, transfer.from, type, ""),
                            LLVMConstInt(type, in_every_byte, false), "");
    }
    LLVMValueRef address = cell_address(codegen, transfer.from, transfer.width, index);
    return LLVMBuildLoad2(builder, type, address, "");
}

// The same transfer, with its addresses moved on by `index` pieces of `size` bytes.
static Transfer skip(Codegen *codegen, Transfer transfer, uint64_t size, LLVMValueRef index) {
    transfer.to = cell_address(codegen, transfer.to, size, index);
    if (transfer.kind != TRANSFER_FILL) {
        transfer.from = cell_address(codegen, transfer.from, size, index);
    }
    return transfer;
}

// All the loads come first, so that LLVM can pair them, and the stores too.
static void transfer_burst(Codegen *codegen, Transfer transfer) {
    LLVMValueRef units[BURST];
    for (unsigned i = 0; i < transfer.burst; i++) {
        units[i] = read_unit(codegen, transfer, size_constant(codegen, i));
    }
    for (unsigned i = 0; i < transfer.burst; i++) {
        LLVMBuildStore(codegen->builder, units[i],
                       address_at(codegen, transfer.to, (uint64_t)i * transfer.width));
    }
}

static void transfer_units(Codegen *codegen, Transfer transfer, LLVMValueRef count, bool from_end) {
    LLVMBuilderRef builder = codegen->builder;
    CountedLoop loop = loop_begin(codegen, count);
    LLVMValueRef index = loop.index;
    // count + ~index is count - 1 - index.
    if (from_end) {
        index = LLVMBuildAdd(builder, count, LLVMBuildNot(builder, index, ""), "");
    }
    transfer_burst(codegen,
                   skip(codegen, transfer, (uint64_t)transfer.width * transfer.burst, index));
    loop_end(codegen, loop);
}

// A move to a higher address runs from the end, so that it reads each byte before overwriting it.
static void build_helper_body(Codegen *codegen, Transfer transfer, LLVMValueRef count) {
    LLVMBuilderRef builder = codegen->builder;
    IfBlocks has_work = if_begin(codegen, LLVMBuildIsNotNull(builder, count, ""));
    if (transfer.kind == TRANSFER_MOVE) {
        IfBlocks goes_up =
            if_begin(codegen, LLVMBuildICmp(builder, LLVMIntUGT, transfer.to, transfer.from, ""));
        transfer_units(codegen, transfer, count, true);
        if_else(codegen, goes_up);
        transfer_units(codegen, transfer, count, false);
        if_end(codegen, goes_up);
    } else {
        transfer_units(codegen, transfer, count, false);
    }
    if_else(codegen, has_work);
    if_end(codegen, has_work);
    LLVMBuildRetVoid(builder);
}

// The helper takes the destination, the source and the number of bursts. It is defined at its first
// use, which moves the builder.
static LLVMValueRef helper_for(Codegen *codegen, Transfer transfer) {
    const char *name = text_format(codegen->arena, "sheen.%s%ux%u", helper_names[transfer.kind],
                                   transfer.width, transfer.burst);
    LLVMValueRef helper = LLVMGetNamedFunction(codegen->module, name);
    if (!helper) {
        LLVMTypeRef parameters[] = {codegen->pointer, LLVMTypeOf(transfer.from), codegen->size};
        helper = function_begin(codegen, name, NULL, parameters, COUNT_OF(parameters));
        transfer.to = LLVMGetParam(helper, 0);
        transfer.from = LLVMGetParam(helper, 1);
        build_helper_body(codegen, transfer, LLVMGetParam(helper, 2));
    }
    return helper;
}

// The widest access, up to `width`, that the alignment of that argument allows.
static unsigned narrow_to_alignment(LLVMValueRef call, unsigned parameter, unsigned width) {
    unsigned kind = attribute_kind("align");
    LLVMAttributeRef attribute = LLVMGetCallSiteEnumAttribute(call, parameter + 1, kind);
    uint64_t alignment = attribute ? LLVMGetEnumAttributeValue(attribute) : 0;
    return alignment == 0 ? 1 : (unsigned)MIN(alignment, width);
}

static void call_helper(Codegen *codegen, LLVMValueRef before, Transfer transfer,
                        LLVMValueRef count) {
    LLVMValueRef helper = helper_for(codegen, transfer);
    LLVMPositionBuilderBefore(codegen->builder, before);
    LLVMValueRef arguments[] = {
        transfer.to, transfer.from,
        LLVMBuildIntCast2(codegen->builder, count, codegen->size, false, "")};
    build_call(codegen, helper, arguments);
}

// Moves as much as it can in the widest accesses, by a helper if they are many, and what is left in
// narrower ones.
static void transfer_known_size(Codegen *codegen, LLVMValueRef call, Transfer transfer,
                                uint64_t size) {
    bool is_for_speed = codegen->options->level == OPTIMISE_SPEED;
    uint64_t most = is_for_speed ? MOST_ACCESSES_FOR_SPEED : MOST_ACCESSES_FOR_SIZE;
    uint64_t done = 0;
    if (size / transfer.width > most) {
        transfer.burst = is_for_speed ? BURST : 1;
        uint64_t turn = (uint64_t)transfer.width * transfer.burst;
        call_helper(codegen, call, transfer, size_constant(codegen, size / turn));
        done = size - size % turn;
    }
    LLVMPositionBuilderBefore(codegen->builder, call);
    transfer.burst = 1;
    for (; done < size; done += transfer.width) {
        while (transfer.width > size - done) {
            transfer.width /= 2;
        }
        transfer_burst(codegen, skip(codegen, transfer, 1, size_constant(codegen, done)));
    }
}

static void replace_call(Codegen *codegen, LLVMValueRef call, TransferKind kind) {
    Transfer transfer = {kind, LLVMGetOperand(call, 0), LLVMGetOperand(call, 1), .width = 1,
                         .burst = 1};
    LLVMValueRef size = LLVMGetOperand(call, 2);
    if (LLVMIsAConstantInt(size)) {
        uint64_t bytes = LLVMConstIntGetZExtValue(size);
        transfer.width = narrow_to_alignment(call, 0, WORD_SIZE);
        if (kind != TRANSFER_FILL) {
            transfer.width = narrow_to_alignment(call, 1, transfer.width);
        }
        if (kind == TRANSFER_MOVE) {
            transfer.width = bytes % transfer.width == 0 ? transfer.width : 1;
            call_helper(codegen, call, transfer, size_constant(codegen, bytes / transfer.width));
        } else {
            transfer_known_size(codegen, call, transfer, bytes);
        }
    } else {
        call_helper(codegen, call, transfer, size);
    }
    LLVMInstructionEraseFromParent(call);
}

void replace_memory_intrinsics(Codegen *codegen) {
    FOR_EACH_FUNCTION (function, codegen->module) {
        for (size_t kind = 0; kind < COUNT_OF(intrinsic_names); kind++) {
            const char *name = intrinsic_names[kind];
            if (LLVMGetIntrinsicID(function) != LLVMLookupIntrinsicID(name, strlen(name))) {
                continue;
            }
            while (LLVMGetFirstUse(function)) {
                replace_call(codegen, LLVMGetUser(LLVMGetFirstUse(function)), (TransferKind)kind);
            }
        }
    }
}

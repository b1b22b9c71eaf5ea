// Functions, attributes, counted loops and conditionals, built with LLVM's IRBuilder.
#include "llvm_backend/codegen/builder.h"

#include "support/text.h"

#include <llvm-c/DebugInfo.h>
#include <string.h>

void add_attribute(Codegen *codegen, LLVMValueRef function, LLVMAttributeIndex index,
                   const char *name, uint64_t value) {
    unsigned kind = attribute_kind(name);
    if (kind != 0) {
        LLVMAddAttributeAtIndex(function, index,
                                LLVMCreateEnumAttribute(codegen->context, kind, value));
    }
}

void add_function_attribute(Codegen *codegen, LLVMValueRef function, const char *name) {
    add_attribute(codegen, function, LLVMAttributeFunctionIndex, name, 0);
}

void describe_pointer(Codegen *codegen, LLVMValueRef function, unsigned parameter, uint64_t size,
                      uint32_t alignment) {
    add_attribute(codegen, function, parameter + 1, "noalias", 0);
    if (size > 0) {
        add_attribute(codegen, function, parameter + 1, "noundef", 0);
        add_attribute(codegen, function, parameter + 1, "align", alignment);
        add_attribute(codegen, function, parameter + 1, "dereferenceable", size);
    }
}

static LLVMValueRef add_function(Codegen *codegen, const char *name, LLVMTypeRef result,
                                 LLVMTypeRef *parameters, size_t count) {
    LLVMTypeRef type = LLVMFunctionType(result ? result : LLVMVoidTypeInContext(codegen->context),
                                        parameters, (unsigned)count, false);
    LLVMValueRef function = LLVMAddFunction(codegen->module, name, type);
    add_function_attribute(codegen, function, "nounwind");
    return function;
}

LLVMValueRef function_declare(Codegen *codegen, const char *name, LLVMTypeRef result,
                              LLVMTypeRef *parameters, size_t count) {
    LLVMValueRef function = LLVMGetNamedFunction(codegen->module, name);
    return function ? function : add_function(codegen, name, result, parameters, count);
}

LLVMValueRef function_begin(Codegen *codegen, const char *name, LLVMTypeRef result,
                            LLVMTypeRef *parameters, size_t count) {
    LLVMValueRef function = add_function(codegen, name, result, parameters, count);
    LLVMSetLinkage(function, LLVMInternalLinkage);
    if (codegen->machine->is_elf) {
        // A section of its own lets a linker drop it. LLVM may have made the name unique.
        size_t length = 0;
        const char *unique = LLVMGetValueName2(function, &length);
        LLVMSetSection(function, text_format(codegen->arena, ".text.%s", unique));
    }
    // LLVM must neither invent calls to the C library nor reason about an external by its name.
    LLVMAddTargetDependentFunctionAttr(function, "no-builtins", "");
    // Despite its name, this stops LLVM from turning the branches that the IR chose into selects.
    if (codegen->options->level == OPTIMISE_SPEED && codegen->machine->is_bare_metal) {
        add_function_attribute(codegen, function, "optforfuzzing");
    }
    if (codegen->options->level == OPTIMISE_SIZE) {
        add_function_attribute(codegen, function, "optsize");
        add_function_attribute(codegen, function, "minsize");
    }
    LLVMSetCurrentDebugLocation2(codegen->builder, NULL);
    LLVMPositionBuilderAtEnd(codegen->builder,
                             LLVMAppendBasicBlockInContext(codegen->context, function, ""));
    return function;
}

LLVMValueRef procedure_begin(Codegen *codegen, const char *name, size_t pointer_count) {
    LLVMTypeRef *parameters = NEW_ARRAY(codegen->arena, LLVMTypeRef, pointer_count);
    for (size_t i = 0; i < pointer_count; i++) {
        parameters[i] = codegen->pointer;
    }
    return function_begin(codegen, name, NULL, parameters, pointer_count);
}

LLVMValueRef build_call(Codegen *codegen, LLVMValueRef function, LLVMValueRef *arguments) {
    return LLVMBuildCall2(codegen->builder, LLVMGlobalGetValueType(function), function, arguments,
                          LLVMCountParams(function), "");
}

LLVMValueRef current_function(const Codegen *codegen) {
    return LLVMGetBasicBlockParent(LLVMGetInsertBlock(codegen->builder));
}

LLVMBasicBlockRef new_block(Codegen *codegen) {
    return LLVMAppendBasicBlockInContext(codegen->context, current_function(codegen), "");
}

BuilderPosition save_position(const Codegen *codegen) {
    return (BuilderPosition){LLVMGetInsertBlock(codegen->builder),
                             LLVMGetCurrentDebugLocation2(codegen->builder)};
}

void restore_position(Codegen *codegen, BuilderPosition mark) {
    LLVMPositionBuilderAtEnd(codegen->builder, mark.block);
    LLVMSetCurrentDebugLocation2(codegen->builder, mark.location);
}

// The alloca goes in the entry block, the only place from which LLVM promotes one to a register.
LLVMValueRef new_local(Codegen *codegen, LLVMTypeRef type, uint32_t alignment) {
    BuilderPosition current = save_position(codegen);
    LLVMBasicBlockRef entry = LLVMGetEntryBasicBlock(current_function(codegen));
    LLVMPositionBuilder(codegen->builder, entry, LLVMGetFirstInstruction(entry));
    LLVMSetCurrentDebugLocation2(codegen->builder, NULL);
    LLVMValueRef local = LLVMBuildAlloca(codegen->builder, type, "");
    LLVMSetAlignment(local, alignment);
    restore_position(codegen, current);
    return local;
}

CountedLoop loop_begin(Codegen *codegen, LLVMValueRef count) {
    LLVMBasicBlockRef before = LLVMGetInsertBlock(codegen->builder);
    LLVMBasicBlockRef top = new_block(codegen);
    LLVMBuildBr(codegen->builder, top);
    LLVMPositionBuilderAtEnd(codegen->builder, top);
    LLVMValueRef index = LLVMBuildPhi(codegen->builder, codegen->size, "");
    LLVMValueRef zero = LLVMConstNull(codegen->size);
    LLVMAddIncoming(index, &zero, &before, 1);
    return (CountedLoop){.index = index, .count = count};
}

LLVMMetadataRef attach_metadata(const Codegen *codegen, LLVMValueRef instruction, const char *kind,
                                LLVMMetadataRef *operands, size_t count) {
    LLVMContextRef context = codegen->context;
    LLVMMetadataRef node = LLVMMDNodeInContext2(context, operands, count);
    LLVMSetMetadata(instruction, LLVMGetMDKindIDInContext(context, kind, (unsigned)strlen(kind)),
                    LLVMMetadataAsValue(context, node));
    return node;
}

static LLVMMetadataRef metadata_text(const Codegen *codegen, const char *text) {
    return LLVMMDStringInContext2(codegen->context, text, strlen(text));
}

// A loop's metadata must start with a reference to itself, so a temporary node stands in at first.
static void request_unrolling(const Codegen *codegen, LLVMValueRef latch) {
    LLVMMetadataRef request = metadata_text(codegen, "llvm.loop.unroll.full");
    LLVMMetadataRef parts[] = {LLVMTemporaryMDNode(codegen->context, NULL, 0),
                               LLVMMDNodeInContext2(codegen->context, &request, 1)};
    LLVMMetadataRef loop = attach_metadata(codegen, latch, "llvm.loop", parts, COUNT_OF(parts));
    LLVMMetadataReplaceAllUsesWith(parts[0], loop);
}

// The test is at the bottom, and the block that holds the index's phi is the top.
void loop_end(Codegen *codegen, CountedLoop loop) {
    LLVMBuilderRef builder = codegen->builder;
    LLVMBasicBlockRef bottom = LLVMGetInsertBlock(builder);
    LLVMValueRef next = LLVMBuildNUWAdd(builder, loop.index, size_constant(codegen, 1), "");
    LLVMAddIncoming(loop.index, &next, &bottom, 1);
    LLVMBasicBlockRef after = new_block(codegen);
    LLVMValueRef is_over = LLVMBuildICmp(builder, LLVMIntEQ, next, loop.count, "");
    LLVMValueRef latch =
        LLVMBuildCondBr(builder, is_over, after, LLVMGetInstructionParent(loop.index));
    if (loop.is_unrolled) {
        request_unrolling(codegen, latch);
    }
    LLVMPositionBuilderAtEnd(builder, after);
}

IfBlocks if_begin(Codegen *codegen, LLVMValueRef condition) {
    LLVMBasicBlockRef then = new_block(codegen);
    LLVMBasicBlockRef otherwise = new_block(codegen);
    IfBlocks conditional = {otherwise, .end = new_block(codegen)};
    LLVMBuildCondBr(codegen->builder, condition, then, conditional.otherwise);
    LLVMPositionBuilderAtEnd(codegen->builder, then);
    return conditional;
}

IfBlocks rare_if_begin(Codegen *codegen, LLVMValueRef condition) {
    LLVMBasicBlockRef block = LLVMGetInsertBlock(codegen->builder);
    IfBlocks conditional = if_begin(codegen, condition);
    LLVMMetadataRef weights[] = {metadata_text(codegen, "branch_weights"),
                                 LLVMValueAsMetadata(int32_constant(codegen, 1)),
                                 LLVMValueAsMetadata(int32_constant(codegen, 1000))};
    attach_metadata(codegen, LLVMGetBasicBlockTerminator(block), "prof", weights,
                    COUNT_OF(weights));
    return conditional;
}

void if_else(Codegen *codegen, IfBlocks conditional) {
    LLVMBuildBr(codegen->builder, conditional.end);
    LLVMPositionBuilderAtEnd(codegen->builder, conditional.otherwise);
}

void if_end(Codegen *codegen, IfBlocks conditional) {
    LLVMBuildBr(codegen->builder, conditional.end);
    LLVMPositionBuilderAtEnd(codegen->builder, conditional.end);
}

const char *internal_name(Codegen *codegen, const NodeCode *code, const char *role) {
    return text_format(codegen->arena, "%s.%s", c_spelling(codegen->arena, code->node->name), role);
}

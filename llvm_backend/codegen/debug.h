// DWARF for the generated code: where each instruction comes from, and where each variable is.
// These functions never change the machine code, and do nothing unless the options ask for debug
// information.
//
// Restarts and the helpers that copy memory are left undescribed: once inlined they take the line
// of their caller, and a debugger steps over them.
#pragma once

#include "llvm_backend/codegen/builder.h"

void debug_begin(Codegen *codegen, const IrProgram *program);
void debug_finish(Codegen *codegen);

// Describes the function where the builder stands as a piece of the node, and locates what is built
// next at the node's heading.
void debug_function(Codegen *codegen, const IrNode *node, const char *name);
// What is built next comes from there. A span that points nowhere changes nothing.
void debug_locate(Codegen *codegen, Span span);

typedef struct {
    IrVariable variable;
    const char *name;   // as a debugger can read it
    unsigned parameter; // counting from 1, or 0 for what is not an input
} DebugVariable;

// An offset into a local or, if indirect, into what the local points to.
typedef struct {
    LLVMValueRef local;
    uint64_t offset;
    bool is_indirect;
} DebugPlace;

// Says where a variable is, throughout the current function.
void debug_variable(Codegen *codegen, const DebugVariable *described, DebugPlace place);

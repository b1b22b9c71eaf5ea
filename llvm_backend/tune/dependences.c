// Builds the graph in one pass over the block. Two accesses to memory are ordered unless a simple
// alias analysis tells them apart: disjoint offsets from one base, or distinct objects.
#include "llvm_backend/tune/dependences.h"

#include <sys/param.h>

typedef enum {
    ACCESS_NONE,
    ACCESS_READ,
    ACCESS_WRITE,
} AccessKind;

typedef struct {
    AccessKind kind;
    LLVMValueRef base;   // the address, less constant offsets
    LLVMValueRef object; // the local, global or noalias parameter that it lies in, or NULL
    int64_t offset;      // from the base
    int64_t size;
} MemoryLocation;

bool is_constant_offset(LLVMValueRef value) {
    if (!LLVMIsAGetElementPtrInst(value) || LLVMGetNumOperands(value) != 2) {
        return false;
    }
    LLVMTypeRef unit = LLVMGetGEPSourceElementType(value);
    return LLVMIsAConstantInt(LLVMGetOperand(value, 1)) &&
           LLVMGetTypeKind(unit) == LLVMIntegerTypeKind && LLVMGetIntTypeWidth(unit) == 8;
}

static bool is_unaliased_parameter(LLVMValueRef value) {
    LLVMValueRef function = LLVMIsAArgument(value) ? LLVMGetParamParent(value) : NULL;
    for (unsigned i = 0; function && i < LLVMCountParams(function); i++) {
        if (LLVMGetParam(function, i) == value) {
            return LLVMGetEnumAttributeAtIndex(function, i + 1, attribute_kind("noalias")) != NULL;
        }
    }
    return false;
}

// NULL unless the address is known to lie in an object that no other can overlap.
static LLVMValueRef object_of(LLVMValueRef address) {
    while (LLVMIsAGetElementPtrInst(address)) {
        address = LLVMGetOperand(address, 0);
    }
    bool is_object = LLVMIsAAllocaInst(address) || LLVMIsAGlobalVariable(address) ||
                     is_unaliased_parameter(address);
    return is_object ? address : NULL;
}

// The attribute is 0 for a function that touches no memory, such as llvm.smin.
static bool touches_memory(LLVMValueRef call) {
    LLVMValueRef callee = LLVMIsAFunction(LLVMGetCalledValue(call));
    unsigned kind = attribute_kind("memory");
    LLVMAttributeRef memory =
        callee ? LLVMGetEnumAttributeAtIndex(callee, LLVMAttributeFunctionIndex, kind) : NULL;
    return !memory || LLVMGetEnumAttributeValue(memory) != 0;
}

// A call that touches memory counts as a write to an unknown place.
static MemoryLocation location_accessed(LLVMTargetDataRef layout, LLVMValueRef instruction) {
    bool stores = LLVMIsAStoreInst(instruction);
    if (!stores && !LLVMIsALoadInst(instruction)) {
        bool may_write = LLVMIsACallInst(instruction) && touches_memory(instruction);
        return (MemoryLocation){.kind = may_write ? ACCESS_WRITE : ACCESS_NONE};
    }
    LLVMTypeRef type = LLVMTypeOf(stores ? LLVMGetOperand(instruction, 0) : instruction);
    MemoryLocation location = {
        .kind = stores ? ACCESS_WRITE : ACCESS_READ,
        .base = LLVMGetOperand(instruction, stores),
        .size = (int64_t)LLVMStoreSizeOfType(layout, type),
    };
    for (; is_constant_offset(location.base); location.base = LLVMGetOperand(location.base, 0)) {
        location.offset += LLVMConstIntGetSExtValue(LLVMGetOperand(location.base, 1));
    }
    location.object = object_of(location.base);
    return location;
}

// Whether the order of the two accesses may matter.
static bool may_conflict(MemoryLocation first, MemoryLocation second) {
    if (first.kind != ACCESS_WRITE && second.kind != ACCESS_WRITE) {
        return false;
    }
    if (first.base && first.base == second.base) {
        return first.offset < second.offset + second.size &&
               second.offset < first.offset + first.size;
    }
    return !first.object || !second.object || first.object == second.object;
}

enum {
    // Each access is compared with all the earlier ones, which takes quadratic time.
    LARGEST_BLOCK = 2500
};

// Whether it is loaded only to be stored. LLVM moves such a real through an integer register.
static bool is_only_copied(LLVMValueRef value) {
    LLVMUseRef use = LLVMGetFirstUse(value);
    return LLVMIsALoadInst(value) && use && !LLVMGetNextUse(use) &&
           LLVMIsAStoreInst(LLVMGetUser(use));
}

static RegisterClass class_of(LLVMValueRef value) {
    LLVMTypeKind kind = LLVMGetTypeKind(LLVMTypeOf(value));
    if (kind == LLVMVoidTypeKind || is_constant_offset(value)) {
        return CLASS_NONE;
    }
    bool is_integer = kind == LLVMIntegerTypeKind || kind == LLVMPointerTypeKind ||
                      (kind == LLVMFloatTypeKind && is_only_copied(value));
    return is_integer ? CLASS_INTEGER : CLASS_REAL;
}

// Estimates whether the value is live at the end of the block, from the order of the blocks alone.
// A wrong answer can make the schedule worse, but never incorrect.
static bool is_used_after_block(const BlockDag *graph, LLVMValueRef value) {
    const char *here = pointer_map_get(graph->positions, graph->block);
    for (LLVMUseRef use = LLVMGetFirstUse(value); use; use = LLVMGetNextUse(use)) {
        LLVMValueRef user = LLVMGetUser(use);
        const char *there = pointer_map_get(graph->positions, LLVMGetInstructionParent(user));
        if (there > here ||
            (there == here && (LLVMIsAPHINode(user) || LLVMIsATerminatorInst(user))) ||
            (is_constant_offset(user) && is_used_after_block(graph, user))) {
            return true;
        }
    }
    return false;
}

static DagNode *node_for(BlockDag *graph, LLVMValueRef value) {
    DagNode *node = pointer_map_get(&graph->by_value, value);
    if (!node) {
        node = MAKE(graph->arena, DagNode, .value = value, .class = class_of(value),
                    .is_live_out = is_used_after_block(graph, value));
        pointer_map_put(graph->arena, &graph->by_value, value, node);
        PUSH(graph->arena, graph->all, node);
    }
    return node;
}

static void add_dependence(const BlockDag *graph, DagNode *node, DagNode *predecessor) {
    if (predecessor->is_local) {
        PUSH(graph->arena, node->predecessors, predecessor);
        PUSH(graph->arena, predecessor->successors, node);
        node->depth = MAX(node->depth, predecessor->depth + 1);
    }
}

// A constant offset folds into the access that uses it, so it is its base that stays live.
static void add_operand(BlockDag *graph, DagNode *node, LLVMValueRef value) {
    if (!LLVMIsAInstruction(value) && !LLVMIsAArgument(value)) {
        return;
    }
    add_dependence(graph, node, node_for(graph, value));
    while (is_constant_offset(value)) {
        value = LLVMGetOperand(value, 0);
    }
    if (is_constant_offset(node->value) || LLVMIsConstant(value)) {
        return;
    }
    DagNode *operand = node_for(graph, value);
    if (operand->users.count == 0 || LAST(operand->users) != node) {
        PUSH(graph->arena, operand->users, node);
        PUSH(graph->arena, node->operands, operand);
    }
}

typedef struct {
    DagNode *node;
    MemoryLocation location;
} Access;

bool block_dag_fill(BlockDag *graph) {
    VECTOR(Access) accesses = {0};
    for (LLVMValueRef next = LLVMGetFirstInstruction(graph->block); !LLVMIsATerminatorInst(next);
         next = LLVMGetNextInstruction(next)) {
        // These stay where they are, at the top of the block.
        if (LLVMIsAPHINode(next) || LLVMIsAAllocaInst(next)) {
            continue;
        }
        DagNode *node = node_for(graph, next);
        node->is_local = true;
        PUSH(graph->arena, graph->locals, node);
        if (graph->locals.count > LARGEST_BLOCK) {
            return false;
        }
        for (int i = 0; i < LLVMGetNumOperands(next); i++) {
            add_operand(graph, node, LLVMGetOperand(next, (unsigned)i));
        }
        MemoryLocation location = location_accessed(graph->layout, next);
        if (location.kind == ACCESS_NONE) {
            continue;
        }
        FOR_EACH (earlier, accesses) {
            if (may_conflict(earlier.location, location)) {
                add_dependence(graph, node, earlier.node);
            }
        }
        PUSH(graph->arena, accesses, (Access){node, location});
    }
    return true;
}

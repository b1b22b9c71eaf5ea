// A global that is exported, never inlined or large is shared: one unit defines it, and the others
// declare it. Any other is copied into each unit that uses it, where LLVM can still inline or fold
// it. Units are filled with the shared globals in the module's order.
#include "llvm_backend/split/units.h"

#include <llvm-c/BitWriter.h>
#include <llvm-c/DebugInfo.h>

// A function or a variable.
typedef struct Global {
    LLVMValueRef value;
    VECTOR(struct Global *) uses;
    size_t size;    // in instructions, with those of the copied functions that it calls
    bool is_shared; // one unit defines it for all; otherwise each that uses it has a copy
    size_t mark;    // the number of the last search that met it
} Global;

typedef VECTOR(Global *) Globals;

struct SplitUnit {
    Globals defined;
    Globals declared;
};

enum {
    UNIT_SIZE = 8000, // about a third of a second, against a few milliseconds to set a unit up
    LARGEST_COPIED_FUNCTION = 1000,
    MOST_COPIED_BYTES = 64,
};

typedef struct {
    Arena *arena;
    Globals globals; // functions first
    PointerMap by_value;
    size_t mark;
} Divider;

static void add_global(Divider *divider, LLVMValueRef value) {
    Global *global = MAKE(divider->arena, Global, .value = value);
    PUSH(divider->arena, divider->globals, global);
    pointer_map_put(divider->arena, &divider->by_value, value, global);
}

// Marks it as visited by the current search, and says whether it had not been.
static bool mark_if_new(const Divider *divider, Global *global) {
    bool is_new = global->mark != divider->mark;
    global->mark = divider->mark;
    return is_new;
}

// Adds the globals among the value's operands to those that `user` uses. It looks inside constant
// expressions, which may hide one.
static void find_uses(Divider *divider, Global *user, LLVMValueRef value) {
    for (int i = 0; i < LLVMGetNumOperands(value); i++) {
        LLVMValueRef operand = LLVMGetOperand(value, (unsigned)i);
        if (LLVMIsAGlobalValue(operand)) {
            Global *used = pointer_map_get(&divider->by_value, operand);
            if (mark_if_new(divider, used)) {
                PUSH(divider->arena, user->uses, used);
            }
        } else if (LLVMIsAConstant(operand)) {
            find_uses(divider, user, operand);
        }
    }
}

static bool is_never_inlined(LLVMValueRef function) {
    unsigned kind = attribute_kind("noinline");
    return LLVMGetEnumAttributeAtIndex(function, LLVMAttributeFunctionIndex, kind) != NULL;
}

// Counts the function's instructions, and decides whether it is shared. Callees come before their
// callers in the module, so their sizes are known here. The exceptions are never inlined, or
// recursive.
static void weigh_function(Divider *divider, Global *function) {
    FOR_EACH_BLOCK (block, function->value) {
        FOR_EACH_INSTRUCTION (instruction, block) {
            find_uses(divider, function, instruction);
            function->size++;
        }
    }
    FOR_EACH (used, function->uses) {
        function->size += used->is_shared ? 0 : used->size;
    }
    function->is_shared =
        is_never_inlined(function->value) || function->size > LARGEST_COPIED_FUNCTION;
}

static void weigh_variable(Divider *divider, Global *variable) {
    find_uses(divider, variable, variable->value);
    LLVMTargetDataRef layout = LLVMGetModuleDataLayout(LLVMGetGlobalParent(variable->value));
    variable->is_shared =
        !LLVMIsGlobalConstant(variable->value) ||
        LLVMABISizeOfType(layout, LLVMGlobalGetValueType(variable->value)) > MOST_COPIED_BYTES;
}

static bool is_exported(const Global *global) {
    return LLVMGetLinkage(global->value) == LLVMExternalLinkage;
}

static void weigh(Divider *divider, Global *global) {
    divider->mark++;
    if (LLVMIsAFunction(global->value)) {
        weigh_function(divider, global);
    } else {
        weigh_variable(divider, global);
    }
    global->is_shared |= is_exported(global);
}

// Completes a unit with copies and declarations. Its list of definitions is also the worklist, so a
// global that is copied brings in what it uses in turn.
static void add_what_it_uses(Divider *divider, SplitUnit *unit) {
    divider->mark++;
    FOR_EACH (global, unit->defined) {
        mark_if_new(divider, global);
    }
    FOR_EACH (global, unit->defined) {
        FOR_EACH (used, global->uses) {
            if (!mark_if_new(divider, used)) {
                continue;
            }
            if (used->is_shared || LLVMIsDeclaration(used->value)) {
                PUSH(divider->arena, unit->declared, used);
            } else {
                PUSH(divider->arena, unit->defined, used);
            }
        }
    }
}

SplitUnits divide_into_units(Arena *arena, LLVMModuleRef module) {
    Divider divider = {.arena = arena};
    FOR_EACH_FUNCTION (function, module) {
        add_global(&divider, function);
    }
    for (LLVMValueRef variable = LLVMGetFirstGlobal(module); variable;
         variable = LLVMGetNextGlobal(variable)) {
        add_global(&divider, variable);
    }
    SplitUnits units = {0};
    // It starts as if a unit were full, so that the first shared global opens one.
    size_t filled = UNIT_SIZE;
    FOR_EACH (global, divider.globals) {
        if (!LLVMIsDeclaration(global->value)) {
            weigh(&divider, global);
        }
        if (!global->is_shared) {
            continue;
        }
        if (filled + global->size > UNIT_SIZE) {
            PUSH(arena, units, NEW(arena, SplitUnit));
            filled = 0;
        }
        PUSH(arena, LAST(units)->defined, global);
        filled += global->size;
    }
    FOR_EACH (unit, units) {
        add_what_it_uses(&divider, unit);
    }
    return units;
}

// LLVM's C API can copy a whole module but not a function, and a copy of the whole for each unit
// would take quadratic time. It can move blocks, though. So each global of a unit gets a stand-in
// in a new module, lends it its body and its uses, and takes them back once the bitcode is written.
typedef struct {
    const Global *global;
    LLVMValueRef value;
} StandIn;

static void copy_attributes_at(Arena *arena, LLVMValueRef from, LLVMValueRef to,
                               LLVMAttributeIndex index) {
    unsigned count = LLVMGetAttributeCountAtIndex(from, index);
    LLVMAttributeRef *attributes = NEW_ARRAY(arena, LLVMAttributeRef, count);
    LLVMGetAttributesAtIndex(from, index, attributes);
    for (unsigned i = 0; i < count; i++) {
        LLVMAddAttributeAtIndex(to, index, attributes[i]);
    }
}

static LLVMValueRef declare_stand_in(Arena *arena, LLVMModuleRef module, const Global *global) {
    LLVMValueRef original = global->value;
    size_t length = 0;
    const char *name = LLVMGetValueName2(original, &length);
    LLVMValueRef stand_in = NULL;
    if (LLVMIsAFunction(original)) {
        stand_in = LLVMAddFunction(module, name, LLVMGlobalGetValueType(original));
        LLVMSetFunctionCallConv(stand_in, LLVMGetFunctionCallConv(original));
        copy_attributes_at(arena, original, stand_in, LLVMAttributeFunctionIndex);
        for (unsigned i = LLVMAttributeReturnIndex; i <= LLVMCountParams(original); i++) {
            copy_attributes_at(arena, original, stand_in, i);
        }
    } else {
        stand_in = LLVMAddGlobal(module, LLVMGlobalGetValueType(original), name);
        LLVMSetGlobalConstant(stand_in, LLVMIsGlobalConstant(original));
    }
    LLVMSetAlignment(stand_in, LLVMGetAlignment(original));
    LLVMSetUnnamedAddress(stand_in, LLVMGetUnnamedAddress(original));
    if (!global->is_shared) {
        LLVMSetLinkage(stand_in, LLVMGetLinkage(original));
    } else if (!is_exported(global)) {
        LLVMSetVisibility(stand_in, LLVMHiddenVisibility);
    }
    return stand_in;
}

static void move_body(LLVMValueRef from, LLVMValueRef to) {
    for (unsigned i = 0; i < LLVMCountParams(from); i++) {
        LLVMReplaceAllUsesWith(LLVMGetParam(from, i), LLVMGetParam(to, i));
    }
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(from); block;
         block = LLVMGetFirstBasicBlock(from)) {
        LLVMRemoveBasicBlockFromParent(block);
        LLVMAppendExistingBasicBlock(to, block);
    }
}

static void define_stand_in(StandIn stand_in) {
    LLVMValueRef original = stand_in.global->value;
    if (!LLVMIsAFunction(original)) {
        LLVMSetInitializer(stand_in.value, LLVMGetInitializer(original));
        return;
    }
    move_body(original, stand_in.value);
    LLVMSetSubprogram(stand_in.value, LLVMGetSubprogram(original));
    // A section for every function would overflow the 16 bits that number them.
    if (is_exported(stand_in.global)) {
        LLVMSetSection(stand_in.value, LLVMGetSection(original));
    }
}

static void copy_named_metadata(Arena *arena, LLVMModuleRef from, LLVMModuleRef to) {
    for (LLVMNamedMDNodeRef named = LLVMGetFirstNamedMetadata(from); named;
         named = LLVMGetNextNamedMetadata(named)) {
        size_t length = 0;
        const char *name = LLVMGetNamedMetadataName(named, &length);
        unsigned count = LLVMGetNamedMetadataNumOperands(from, name);
        LLVMValueRef *operands = NEW_ARRAY(arena, LLVMValueRef, count);
        LLVMGetNamedMetadataOperands(from, name, operands);
        for (unsigned i = 0; i < count; i++) {
            LLVMAddNamedMetadataOperand(to, name, operands[i]);
        }
    }
}

static LLVMModuleRef empty_module_like(Arena *arena, LLVMModuleRef model) {
    size_t length = 0;
    LLVMModuleRef module = LLVMModuleCreateWithNameInContext(
        LLVMGetModuleIdentifier(model, &length), LLVMGetModuleContext(model));
    LLVMSetTarget(module, LLVMGetTarget(model));
    LLVMSetDataLayout(module, LLVMGetDataLayoutStr(model));
    copy_named_metadata(arena, model, module);
    return module;
}

LLVMMemoryBufferRef extract_unit(Arena *arena, LLVMModuleRef module, const SplitUnit *unit) {
    LLVMModuleRef extracted = empty_module_like(arena, module);
    VECTOR(StandIn) stand_ins = {0};
    FOR_EACH (global, unit->defined) {
        PUSH(arena, stand_ins, (StandIn){global, declare_stand_in(arena, extracted, global)});
        define_stand_in(LAST(stand_ins));
    }
    FOR_EACH (global, unit->declared) {
        PUSH(arena, stand_ins, (StandIn){global, declare_stand_in(arena, extracted, global)});
    }
    FOR_EACH (stand_in, stand_ins) {
        LLVMReplaceAllUsesWith(stand_in.global->value, stand_in.value);
    }
    LLVMMemoryBufferRef bitcode = LLVMWriteBitcodeToMemoryBuffer(extracted);
    FOR_EACH (stand_in, stand_ins) {
        LLVMReplaceAllUsesWith(stand_in.value, stand_in.global->value);
        // A copied function gets its body back for the next unit. No other unit needs a shared
        // one's.
        if (!stand_in.global->is_shared && LLVMIsAFunction(stand_in.value)) {
            move_body(stand_in.value, stand_in.global->value);
        }
    }
    LLVMDisposeModule(extracted);
    return bitcode;
}

// Keeps the user's variables where a debugger finds them.
//
// At -O0 each is copied to a slot of its own as soon as it has its value, since the place where it
// was computed may be reused within the step. The copies are made with or without debug
// information, so that the code that is debugged is the code that runs. Only the JIT does without.
#include "llvm_backend/codegen/step.h"

#include "llvm_backend/codegen/debug.h"
#include "support/text.h"

#include <string.h>

// What is kept of one value.
typedef struct {
    StackSlot slot;
    VECTOR(DebugVariable *) variables;
    LLVMValueRef described_in; // the last function to have described them
} Copy;

struct KeptVariables {
    VECTOR(DebugVariable *) all;
    Copy *copies; // for each value
};

bool keeps_variables(const Codegen *codegen) {
    return codegen->options->level == OPTIMISE_NONE && !is_for_jit(codegen->options);
}

static bool has_value(IrVariable variable) {
    return variable.value->type->kind != IR_TYPE_NONE;
}

static void mark_shown(bool *is_shown, IrVariables variables) {
    FOR_EACH (variable, variables) {
        is_shown[variable.value->id] = has_value(variable) && variable.value->kind != IR_INPUT;
    }
}

const bool *values_to_show(const Codegen *codegen, const IrNode *node) {
    if (!keeps_variables(codegen)) {
        return NULL;
    }
    bool *is_shown = NEW_ARRAY(codegen->arena, bool, node->values.count);
    mark_shown(is_shown, node->outputs);
    mark_shown(is_shown, node->locals);
    return is_shown;
}

static void reserve_each(StepBody *body, IrVariables variables, bool are_inputs) {
    Arena *arena = body->codegen->arena;
    FOR_EACH (variable, variables) {
        if (!has_value(variable)) {
            continue;
        }
        DebugVariable *described = MAKE(arena, DebugVariable, .variable = variable);
        described->parameter = are_inputs ? (unsigned)variable_index + 1 : 0;
        Copy *copy = &body->kept->copies[variable.value->id];
        if (!copy->slot.exists) {
            copy->slot = new_slot(body, variable.value->type);
        }
        PUSH(arena, copy->variables, described);
        PUSH(arena, body->kept->all, described);
    }
}

// A debugger reads names as C does. So `Moving.speed`, a local of a state, becomes `speed`, unless
// that is taken: then it is `Moving_speed`.
static const char *choose_name(Arena *arena, const BytesMap *taken, IrVariable variable) {
    const char *dot = variable.is_inlined ? NULL : strrchr(variable.name, '.');
    const char *name = c_spelling(arena, dot ? dot + 1 : variable.name);
    const char *whole = c_spelling(arena, variable.name);
    for (unsigned attempt = 1; text_map_get(taken, name); attempt++) {
        name = attempt == 1 ? whole : text_format(arena, "%s_%u", whole, attempt);
    }
    return name;
}

// It is called twice: first for the names that are valid in C, so that they are kept as they are,
// and then for the rest.
static void name_variables(Arena *arena, const KeptVariables *kept, BytesMap *taken,
                           bool plain_ones) {
    FOR_EACH (described, kept->all) {
        const char *written = described->variable.name;
        if (text_equal(written, c_spelling(arena, written)) == plain_ones) {
            described->name = choose_name(arena, taken, described->variable);
            text_map_put(arena, taken, described->name, described);
        }
    }
}

void reserve_variables(StepBody *body) {
    if (!keeps_variables(body->codegen)) {
        return;
    }
    Arena *arena = body->codegen->arena;
    const IrNode *node = body->code->node;
    body->kept = MAKE(arena, KeptVariables, .copies = NEW_ARRAY(arena, Copy, node->values.count));
    reserve_each(body, node->inputs, true);
    reserve_each(body, node->outputs, false);
    reserve_each(body, node->locals, false);
    if (body->codegen->debug) {
        BytesMap taken = {0};
        name_variables(arena, body->kept, &taken, true);
        name_variables(arena, body->kept, &taken, false);
    }
}

// The value of an input as the caller passed it, before any statement has bound it.
static LLVMValueRef given_input(StepBody *body, const IrValue *input) {
    if (body->inputs && facts_of(body, input)->location.kind != IR_LOCATION_OUTPUT) {
        return body->inputs[input->index];
    }
    LLVMValueRef address =
        body->inputs ? storage_address(body, input) : input_address(body, input->index);
    return load_value(body->codegen, input->type, address, BITS_UNTRUSTED);
}

// A debugger enters a function at its first instruction that has a line, so these copies have none.
void open_step_variables(StepBody *body, LLVMValueRef frame) {
    if (!body->kept) {
        return;
    }
    Codegen *codegen = body->codegen;
    LLVMSetCurrentDebugLocation2(codegen->builder, NULL);
    FOR_EACH (described, body->kept->all) {
        const IrValue *value = described->variable.value;
        StackSlot slot = body->kept->copies[value->id].slot;
        DebugPlace place = {frame ? frame : slot.local, slot.frame_offset, .is_indirect = false};
        debug_variable(codegen, described, place);
        if (described->parameter > 0) {
            store_value(codegen, value->type, address_at(codegen, place.local, place.offset),
                        given_input(body, value));
        }
    }
    debug_locate(codegen, body->code->node->span);
}

// Describes the variables that hold this value, once in each function. It follows samples back,
// since a statement may read a variable through a sample of it.
static void describe_in_part(StepBody *body, LLVMValueRef frame_pointer, const IrValue *value) {
    LLVMValueRef function = current_function(body->codegen);
    while (value && body->kept->copies[value->id].described_in != function) {
        Copy *copy = &body->kept->copies[value->id];
        copy->described_in = function;
        FOR_EACH (described, copy->variables) {
            DebugVariable local = *described;
            local.parameter = 0;
            debug_variable(
                body->codegen, &local,
                (DebugPlace){frame_pointer, copy->slot.frame_offset, .is_indirect = true});
        }
        value = value->kind == IR_SAMPLE ? value->operands[0] : NULL;
    }
}

void open_part_variables(StepBody *body, IrStatements part) {
    if (!body->kept) {
        return;
    }
    Codegen *codegen = body->codegen;
    LLVMValueRef frame_pointer = new_local(
        codegen, codegen->pointer, LLVMPointerSize(LLVMGetModuleDataLayout(codegen->module)));
    LLVMSetCurrentDebugLocation2(codegen->builder, NULL);
    LLVMBuildStore(codegen->builder, LLVMGetParam(current_function(codegen), PARAMETER_FRAME),
                   frame_pointer);
    debug_locate(codegen, body->code->node->span);
    FOR_EACH (statement, part) {
        describe_in_part(body, frame_pointer, statement.value);
        for (uint32_t i = 0; statement.value && i < statement.value->operand_count; i++) {
            describe_in_part(body, frame_pointer, statement.value->operands[i]);
        }
    }
}

void show_value(StepBody *body, const IrValue *value) {
    write_value(body, slot_address(body, body->kept->copies[value->id].slot), value);
}

// The step of one node while it is being built, and where each of its values is to be found.
#pragma once

#include "llvm_backend/codegen/generator.h"

// Memory that lasts for the step: a local or, in a node of several parts, a piece of the frame that
// they share.
typedef struct {
    bool exists;
    LLVMValueRef local;
    uint64_t frame_offset;
} Slot;

// A part, or an arm of a switch. What is defined in one can be used directly until it is closed.
typedef struct {
    bool is_closed;
} Scope;

typedef struct {
    Slot slot;     // holds a merge, or an aggregate that has memory of its own
    Slot *results; // of a call or a loop, apart from those that have a location

    // Otherwise, an LLVM value and where it was defined. If it is wanted after its scope has
    // closed, it is stored in `spill` from that place.
    LLVMValueRef direct;
    const Scope *scope;
    LLVMBasicBlockRef block;
    LLVMValueRef after; // an instruction, or NULL for the start of the block
    LLVMMetadataRef location;
    Slot spill;
} Binding;

typedef struct KeptVariables KeptVariables;

typedef struct {
    Generator *generator;
    const NodeCode *code;
    Binding *bindings;
    KeptVariables *kept; // see variables.h; NULL if none is
    Scope *scope;
    bool has_frame;
    uint64_t frame_size;
    // See first_step.h: this is the first step, or one after it in which that flag is known.
    bool is_first_step;
    const IrValue *spent_flag;

    LLVMValueRef state;
    // The ports are either two records laid out as ir_interface says, or given one by one: then
    // `inputs` holds values, and `outputs` addresses.
    LLVMValueRef input_record;
    LLVMValueRef output_record;
    const IrType *input_type;
    const IrType *output_type;
    LLVMValueRef *inputs;
    LLVMValueRef *outputs;
} Body;

// The parameters of a function that holds a part. Only a node of several parts has a frame.
enum {
    PARAMETER_STATE,
    PARAMETER_INPUTS,
    PARAMETER_OUTPUTS,
    PARAMETER_FRAME,
};

Slot new_slot(Body *body, const IrType *type);
LLVMValueRef slot_address(Body *body, Slot slot);
// The address at which a merge or an aggregate is computed: its location, or else a slot of its
// own.
LLVMValueRef own_memory(Body *body, const IrValue *value);
LLVMValueRef state_address(Body *body, const IrValue *value);
LLVMValueRef output_address(Body *body, uint32_t index);

const IrValueFacts *facts_of(const Body *body, const IrValue *value); // of its origin

void bind_value(Body *body, const IrValue *value, LLVMValueRef direct);
// A scalar, or the address of anything else.
LLVMValueRef read_value(Body *body, const IrValue *value);
void write_value(Body *body, LLVMValueRef address, const IrValue *value);
// The same, for the address of a location, where the value may already be.
void write_to_location(Body *body, IrLocation location, LLVMValueRef address, const IrValue *value);

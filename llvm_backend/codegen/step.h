// The step of one node while it is being built, and where each of its values is to be found.
#pragma once

#include "llvm_backend/codegen/node.h"

// Memory that lasts for the step: a local or, in a node of several parts, a piece of the frame that
// they share.
typedef struct {
    bool exists;
    LLVMValueRef local;
    uint64_t frame_offset;
} StackSlot;

// A part of the step, or an arm of a switch. While it is open, the values that it defines dominate
// the builder's position and can be used directly.
typedef struct {
    bool is_closed;
} ValueScope;

typedef struct {
    StackSlot slot;     // holds a merge, or an aggregate that has memory of its own
    StackSlot *results; // of a call or a loop, apart from those that have a location

    // Any other value is an SSA value. If it is read after its scope has closed, a store to `spill`
    // is inserted where it was defined, and LLVM later turns that into phi nodes.
    LLVMValueRef direct;
    const ValueScope *scope;
    LLVMBasicBlockRef block;
    LLVMValueRef after; // an instruction, or NULL for the start of the block
    LLVMMetadataRef location;
    StackSlot spill;
} ValueBinding;

typedef struct KeptVariables KeptVariables;

typedef struct {
    Codegen *codegen;
    const NodeCode *code;
    ValueBinding *bindings;
    KeptVariables *kept; // NULL unless keeps_variables holds
    ValueScope *scope;
    bool has_frame;
    uint64_t frame_size;
    // In a step that is peeled: whether this is the copy for the first step, or else the first-step
    // flag, which is known to be cleared.
    bool is_first_step;
    const IrValue *cleared_flag;

    LLVMValueRef state;
    // The ports are either two records laid out as ir_interface says, or given one by one: then
    // `inputs` holds values, and `outputs` addresses.
    LLVMValueRef input_record;
    LLVMValueRef output_record;
    const IrType *input_type;
    const IrType *output_type;
    LLVMValueRef *inputs;
    LLVMValueRef *outputs;
} StepBody;

// The parameters of a function that holds a part. Only a node of several parts has a frame.
enum {
    PARAMETER_STATE,
    PARAMETER_INPUTS,
    PARAMETER_OUTPUTS,
    PARAMETER_FRAME,
};

StackSlot new_slot(StepBody *body, const IrType *type);
LLVMValueRef slot_address(StepBody *body, StackSlot slot);
// The address at which a merge or an aggregate is computed: its location, or else a slot of its
// own.
LLVMValueRef storage_address(StepBody *body, const IrValue *value);
LLVMValueRef state_address(StepBody *body, const IrValue *value);
LLVMValueRef input_address(StepBody *body, uint32_t index); // in `input_record`
LLVMValueRef output_address(StepBody *body, uint32_t index);

const IrValueFacts *facts_of(const StepBody *body, const IrValue *value); // of its origin

void bind_value(StepBody *body, const IrValue *value, LLVMValueRef direct);
// A scalar, or the address of anything else.
LLVMValueRef read_value(StepBody *body, const IrValue *value);
void write_value(StepBody *body, LLVMValueRef address, const IrValue *value);
// The same, for the address of a location, where the value may already be.
void write_to_location(StepBody *body, IrLocation location, LLVMValueRef address,
                       const IrValue *value);

// Statements (statements.c, aggregates.c and calls.c)

// Builds one part of the schedule, where the builder stands.
void build_statements(StepBody *body, IrStatements statements);

// How to reach the cells of an array. A slice or a repetition may have no memory of its own.
typedef struct {
    const IrType *type; // of one cell
    LLVMValueRef first; // its address or, if the stride is 0, the cell as read_value gives it
    int32_t stride;
} CellView;

CellView cells_of(StepBody *body, const IrValue *array);
// As load_value gives it. `index` is a size_t.
LLVMValueRef read_cell(Codegen *codegen, CellView cells, LLVMValueRef index);

// Each computes a value of the kind or kinds that it is named after.
void compute_build(StepBody *body, const IrValue *value);
void compute_repeat(StepBody *body, const IrValue *value);
void compute_extract_or_index(StepBody *body, const IrValue *value);
void compute_insert_or_update(StepBody *body, const IrValue *value);
void compute_slice(StepBody *body, const IrValue *value);
void compute_concat(StepBody *body, const IrValue *value);
void compute_call(StepBody *body, const IrValue *call);
void compute_loop(StepBody *body, const IrValue *loop);

// The user's variables, kept where a debugger finds them (variables.c)

bool keeps_variables(const Codegen *codegen);
// What ir_schedule_node must show, or NULL.
const bool *values_to_show(const Codegen *codegen, const IrNode *node);

// The rest do nothing unless variables are kept. reserve_variables comes first, in the step's own
// function.
void reserve_variables(StepBody *body);
// Copies the inputs, and describes all the variables. `frame` is NULL unless the step has parts.
void open_step_variables(StepBody *body, LLVMValueRef frame);
// Describes those that a part computes or reads.
void open_part_variables(StepBody *body, IrStatements part);
void show_value(StepBody *body, const IrValue *value);

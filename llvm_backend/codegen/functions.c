// A step is one function, unless its schedule has several parts. Then each part is a function that
// is never inlined, which keeps the work of LLVM's quadratic passes bounded.
#include "llvm_backend/codegen/step.h"

#include "ir/build.h"
#include "ir/interface.h"
#include "llvm_backend/codegen/debug.h"

enum {
    FRAME_ALIGNMENT = 8
};

static StepBody new_body(Codegen *codegen, const NodeCode *code) {
    IrInterface interface = ir_interface(code->node);
    return (StepBody){
        .codegen = codegen,
        .code = code,
        .bindings = NEW_ARRAY(codegen->arena, ValueBinding, code->node->values.count),
        .has_frame = code->schedule.parts.count > 1,
        .input_type = interface.inputs,
        .output_type = interface.outputs,
    };
}

static void describe_record(Codegen *codegen, LLVMValueRef function, unsigned parameter,
                            const IrType *record) {
    // A caller may well pass NULL for a struct without fields.
    describe_pointer(codegen, function, parameter, record->fields.count > 0 ? record->size : 0,
                     record->alignment);
}

// Starts a function that takes the ports as records.
static LLVMValueRef begin_with_records(StepBody *body, const char *name, size_t parameter_count) {
    Codegen *codegen = body->codegen;
    LLVMValueRef function = procedure_begin(codegen, name, parameter_count);
    describe_pointer(codegen, function, PARAMETER_STATE, body->code->state.size,
                     body->code->state.alignment);
    describe_record(codegen, function, PARAMETER_INPUTS, body->input_type);
    add_attribute(codegen, function, PARAMETER_INPUTS + 1, "readonly", 0);
    describe_record(codegen, function, PARAMETER_OUTPUTS, body->output_type);
    body->state = LLVMGetParam(function, PARAMETER_STATE);
    body->input_record = LLVMGetParam(function, PARAMETER_INPUTS);
    body->output_record = LLVMGetParam(function, PARAMETER_OUTPUTS);
    return function;
}

// Defines the parts, and calls them from where the builder stands.
static void build_parts(StepBody *body) {
    Codegen *codegen = body->codegen;
    BuilderPosition caller = save_position(codegen);
    LLVMValueRef arguments[] = {body->state, body->input_record, body->output_record, NULL};
    const char *name = internal_name(codegen, body->code, "part");
    VECTOR(LLVMValueRef) functions = {0};
    FOR_EACH (part, body->code->schedule.parts) {
        LLVMValueRef function = begin_with_records(body, name, COUNT_OF(arguments));
        add_function_attribute(codegen, function, "noinline");
        // Views into the state, the inputs or the frame may pass from part to part through the
        // frame, so no parameter is the only way to its bytes.
        for (unsigned i = 0; i < COUNT_OF(arguments); i++) {
            LLVMRemoveEnumAttributeAtIndex(function, i + 1, attribute_kind("noalias"));
        }
        debug_function(codegen, body->code->node, name);
        open_part_variables(body, part);
        build_statements(body, part);
        LLVMBuildRetVoid(codegen->builder);
        PUSH(codegen->arena, functions, function);
    }
    restore_position(codegen, caller);
    arguments[PARAMETER_FRAME] =
        new_local(codegen, LLVMArrayType2(codegen->byte, body->frame_size), FRAME_ALIGNMENT);
    body->input_record = arguments[PARAMETER_INPUTS]; // each part has bound its own
    open_step_variables(body, arguments[PARAMETER_FRAME]);
    FOR_EACH (function, functions) {
        build_call(codegen, function, arguments);
    }
}

// Peeling the first step copies the whole step, which costs space and compile time. It pays only if
// the first-step flag is read often for the step's size.
enum {
    FEWEST_READS = 2,
    MOST_STATEMENTS_PER_READ = 100,
    MOST_PER_READ_WITH_VECTORS = 40, // a copy can also keep LLVM from packing values into them
    MOST_STATEMENTS = 1000,
};

// The first-step flag on the base clock, outside any restart. At the step that it marks, every
// register of the node holds its initial value.
static const IrValue *find_flag(const IrNode *node) {
    FOR_EACH (value, node->values) {
        if (ir_is_first_step_flag(value) && !value->clock->parent && !value->domain->parent) {
            return value;
        }
    }
    return NULL;
}

// Only a step of scalars is peeled: one without loops, calls of nodes or computed aggregates.
static bool is_worth_peeling(const Codegen *codegen, const NodeCode *code, const IrValue *flag) {
    size_t reads = 0;
    FOR_EACH (value, code->node->values) {
        if (value->kind == IR_LOOP ||
            (ir_is_call(value) && value->callee->linkage != IR_LIBRARY_FUNCTION) ||
            (ir_type_is_in_memory(value->type) && !ir_is_constant(value) &&
             value->kind != IR_INPUT)) {
            return false;
        }
        for (uint32_t i = 0; i < value->operand_count; i++) {
            reads += value->operands[i] == flag;
        }
    }
    size_t size = code->schedule.statement_count;
    size_t per_read =
        codegen->machine->is_bare_metal ? MOST_STATEMENTS_PER_READ : MOST_PER_READ_WITH_VECTORS;
    return reads >= FEWEST_READS && size <= reads * per_read && size <= MOST_STATEMENTS;
}

// Peels the first step, as one peels a loop's first iteration, if that pays. In that copy every
// register is a known constant, and the other copy neither tests the first-step flag nor stores it.
static void build_step_statements(StepBody *body) {
    Codegen *codegen = body->codegen;
    const IrNode *node = body->code->node;
    IrStatements statements = body->code->schedule.parts.items[0];
    const IrValue *flag = codegen->options->level == OPTIMISE_SPEED ? find_flag(node) : NULL;
    if (!flag || !is_worth_peeling(codegen, body->code, flag)) {
        build_statements(body, statements);
        return;
    }
    LLVMValueRef is_first = load_value(codegen, flag->type, state_address(body, flag), BITS_VALID);
    if (flag->operands[0]->scalar.integer == 0) {
        is_first = LLVMBuildNot(codegen->builder, is_first, "");
    }
    IfBlocks conditional = rare_if_begin(codegen, is_first);
    StepBody first = *body;
    first.bindings = NEW_ARRAY(codegen->arena, ValueBinding, node->values.count);
    first.is_first_step = true;
    build_statements(&first, statements);
    if_else(codegen, conditional);
    body->cleared_flag = flag;
    build_statements(body, statements);
    if_end(codegen, conditional);
}

// The step ends on the line of the node's heading, where a debugger can stop with every variable
// computed.
static void build_whole(StepBody *body) {
    open_step_variables(body, NULL);
    build_step_statements(body);
    debug_locate(body->codegen, body->code->node->span);
}

// LLVM would pack booleans into vectors, and spend more on the packing than it saves. The attribute
// keeps it from using any vector of its own accord.
static void forbid_vectors_for_logic(Codegen *codegen, const NodeCode *code) {
    size_t logic = 0;
    size_t arithmetic = 0;
    FOR_EACH (value, code->node->values) {
        if (ir_is_call(value) || (ir_type_is_in_memory(value->type) && !ir_is_constant(value))) {
            return;
        }
        if (value->kind == IR_OPERATOR) {
            bool is_logic = value->operands[0]->type->kind == IR_TYPE_BOOL;
            logic += is_logic;
            arithmetic += !is_logic;
        }
    }
    if (logic > arithmetic) {
        add_function_attribute(codegen, code->step, "noimplicitfloat");
    }
}

void define_main_step(Codegen *codegen, NodeCode *code, const char *name) {
    StepBody body = new_body(codegen, code);
    code->step = begin_with_records(&body, name, PARAMETER_FRAME);
    forbid_vectors_for_logic(codegen, code);
    LLVMSetLinkage(code->step, LLVMExternalLinkage);
    debug_function(codegen, code->node, name);
    reserve_variables(&body);
    if (body.has_frame) {
        build_parts(&body);
    } else {
        build_whole(&body);
    }
    LLVMBuildRetVoid(codegen->builder);
}

// Parts take their ports as records, so a callee that has parts copies its own in and out.
static void build_parts_through_records(StepBody *body) {
    Codegen *codegen = body->codegen;
    LLVMValueRef inputs = new_local_of(codegen, body->input_type);
    LLVMValueRef outputs = new_local_of(codegen, body->output_type);
    FOR_EACH (field, body->input_type->fields) {
        store_value(codegen, field.type, address_at(codegen, inputs, field.offset),
                    body->inputs[field_index]);
    }
    body->input_record = inputs;
    body->output_record = outputs;
    build_parts(body);
    FOR_EACH (field, body->output_type->fields) {
        LLVMValueRef address = address_at(codegen, outputs, field.offset);
        store_value(codegen, field.type, body->outputs[field_index],
                    load_value(codegen, field.type, address, BITS_OURS));
    }
}

// Follows the order of CallSignature. An output that is returned is first computed in a local.
static void bind_parameters(StepBody *body, LLVMValueRef function, const CallSignature *signature) {
    Codegen *codegen = body->codegen;
    const NodeCode *code = body->code;
    unsigned parameter = 0;
    body->state = LLVMConstNull(codegen->pointer);
    if (code->state.size > 0) {
        describe_pointer(codegen, function, parameter, code->state.size, code->state.alignment);
        body->state = LLVMGetParam(function, parameter++);
    }
    body->inputs = NEW_ARRAY(codegen->arena, LLVMValueRef, code->node->inputs.count);
    FOR_EACH (field, body->input_type->fields) {
        if (ir_type_is_in_memory(field.type)) {
            describe_pointer(codegen, function, parameter, field.type->size, field.type->alignment);
        }
        body->inputs[field_index] = LLVMGetParam(function, parameter++);
    }
    body->outputs = NEW_ARRAY(codegen->arena, LLVMValueRef, code->node->outputs.count);
    FOR_EACH (field, body->output_type->fields) {
        if (signature->is_returned[field_index]) {
            body->outputs[field_index] = new_local_of(codegen, field.type);
            continue;
        }
        describe_pointer(codegen, function, parameter, field.type->size, field.type->alignment);
        body->outputs[field_index] = LLVMGetParam(function, parameter++);
    }
}

static void build_return(StepBody *body, const CallSignature *signature) {
    Codegen *codegen = body->codegen;
    VECTOR(LLVMValueRef) returned = {0};
    FOR_EACH (field, body->output_type->fields) {
        if (signature->is_returned[field_index]) {
            PUSH(codegen->arena, returned,
                 load_value(codegen, field.type, body->outputs[field_index], BITS_OURS));
        }
    }
    if (returned.count == 0) {
        LLVMBuildRetVoid(codegen->builder);
    } else if (returned.count == 1) {
        LLVMBuildRet(codegen->builder, returned.items[0]);
    } else {
        // At -O0, FastISel cannot return several values, and leaves the whole of that block to the
        // slower SelectionDAG. So the return gets a block of its own.
        LLVMBasicBlockRef last = new_block(codegen);
        LLVMBuildBr(codegen->builder, last);
        LLVMPositionBuilderAtEnd(codegen->builder, last);
        LLVMBuildAggregateRet(codegen->builder, returned.items, (unsigned)returned.count);
    }
}

void define_step(Codegen *codegen, NodeCode *code) {
    CallSignature signature = signature_of(codegen, code);
    code->step = function_begin(codegen, internal_name(codegen, code, "step"), signature.result,
                                signature.parameters.items, signature.parameters.count);
    if (code->stays_a_call) {
        add_function_attribute(codegen, code->step, "noinline");
    }
    StepBody body = new_body(codegen, code);
    debug_function(codegen, code->node, code->node->name);
    bind_parameters(&body, code->step, &signature);
    reserve_variables(&body);
    if (body.has_frame) {
        build_parts_through_records(&body);
    } else {
        build_whole(&body);
    }
    build_return(&body, &signature);
}

// A step is one function, unless its schedule has several parts. Then each part is a function that
// is never inlined, which keeps the work of LLVM's quadratic passes bounded.
#include "llvm_backend/codegen/functions.h"

#include "ir/build.h"
#include "ir/dependencies.h"
#include "ir/interface.h"
#include "llvm_backend/codegen/calls.h"
#include "llvm_backend/codegen/control.h"
#include "llvm_backend/codegen/debug.h"
#include "llvm_backend/codegen/first_step.h"
#include "llvm_backend/codegen/memory.h"
#include "llvm_backend/codegen/statements.h"
#include "llvm_backend/codegen/variables.h"
#include "support/text.h"

enum {
    FRAME_ALIGNMENT = 8
};

static Body new_body(Generator *generator, const NodeCode *code) {
    IrInterface interface = ir_interface(code->node);
    return (Body){
        .generator = generator,
        .code = code,
        .bindings = NEW_ARRAY(generator->arena, Binding, code->node->values.count),
        .has_frame = code->schedule.parts.count > 1,
        .input_type = interface.inputs,
        .output_type = interface.outputs,
    };
}

static const char *internal_name(Generator *generator, const NodeCode *code, const char *role) {
    return text_format(generator->arena, "%s.%s", c_spelling(generator->arena, code->node->name),
                       role);
}

static void describe_record(Generator *generator, LLVMValueRef function, unsigned parameter,
                            const IrType *record) {
    // A caller may well pass NULL for a struct without fields.
    describe_pointer(generator, function, parameter, record->fields.count > 0 ? record->size : 0,
                     record->alignment);
}

// Starts a function that takes the ports as records.
static LLVMValueRef begin_with_records(Body *body, const char *name, size_t parameter_count) {
    Generator *generator = body->generator;
    LLVMValueRef function = procedure_begin(generator, name, parameter_count);
    describe_pointer(generator, function, PARAMETER_STATE, body->code->state.size,
                     body->code->state.alignment);
    describe_record(generator, function, PARAMETER_INPUTS, body->input_type);
    add_attribute(generator, function, PARAMETER_INPUTS + 1, "readonly", 0);
    describe_record(generator, function, PARAMETER_OUTPUTS, body->output_type);
    body->state = LLVMGetParam(function, PARAMETER_STATE);
    body->input_record = LLVMGetParam(function, PARAMETER_INPUTS);
    body->output_record = LLVMGetParam(function, PARAMETER_OUTPUTS);
    return function;
}

// Defines the parts, and calls them from where the builder stands.
static void build_parts(Body *body) {
    Generator *generator = body->generator;
    Bookmark caller = bookmark(generator);
    LLVMValueRef arguments[] = {body->state, body->input_record, body->output_record, NULL};
    const char *name = internal_name(generator, body->code, "part");
    VECTOR(LLVMValueRef) functions = {0};
    FOR_EACH (part, body->code->schedule.parts) {
        LLVMValueRef function = begin_with_records(body, name, COUNT_OF(arguments));
        add_function_attribute(generator, function, "noinline");
        // Views into the state, the inputs or the frame may pass from part to part through the
        // frame, so no parameter is the only way to its bytes.
        for (unsigned i = 0; i < COUNT_OF(arguments); i++) {
            remove_attribute(function, i + 1, "noalias");
        }
        debug_function(generator, body->code->node, name);
        open_part_variables(body, part);
        build_statements(body, part);
        LLVMBuildRetVoid(generator->builder);
        PUSH(generator->arena, functions, function);
    }
    return_to(generator, caller);
    arguments[PARAMETER_FRAME] =
        new_local(generator, LLVMArrayType2(generator->byte, body->frame_size), FRAME_ALIGNMENT);
    body->input_record = arguments[PARAMETER_INPUTS]; // each part has bound its own
    open_step_variables(body, arguments[PARAMETER_FRAME]);
    FOR_EACH (function, functions) {
        build_call(generator, function, arguments);
    }
}

// It ends on the node's heading, where a debugger can stop with every variable computed.
static void build_whole(Body *body) {
    open_step_variables(body, NULL);
    build_step_statements(body);
    debug_locate(body->generator, body->code->node->span);
}

// LLVM would pack booleans into vectors, and spend more on the packing than it saves. The attribute
// keeps it from using any vector of its own accord.
static void forbid_vectors_for_logic(Generator *generator, const NodeCode *code) {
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
        add_function_attribute(generator, code->step, "noimplicitfloat");
    }
}

void define_main_step(Generator *generator, NodeCode *code, const char *name) {
    Body body = new_body(generator, code);
    code->step = begin_with_records(&body, name, PARAMETER_FRAME);
    forbid_vectors_for_logic(generator, code);
    LLVMSetLinkage(code->step, LLVMExternalLinkage);
    debug_function(generator, code->node, name);
    reserve_variables(&body);
    if (body.has_frame) {
        build_parts(&body);
    } else {
        build_whole(&body);
    }
    LLVMBuildRetVoid(generator->builder);
}

static void build_parts_through_records(Body *body) {
    Generator *generator = body->generator;
    LLVMValueRef inputs = new_local_of(generator, body->input_type);
    LLVMValueRef outputs = new_local_of(generator, body->output_type);
    FOR_EACH (field, body->input_type->fields) {
        store_value(generator, field.type, address_at(generator, inputs, field.offset),
                    body->inputs[field_index]);
    }
    body->input_record = inputs;
    body->output_record = outputs;
    build_parts(body);
    FOR_EACH (field, body->output_type->fields) {
        LLVMValueRef address = address_at(generator, outputs, field.offset);
        store_value(generator, field.type, body->outputs[field_index],
                    load_value(generator, field.type, address, BITS_OURS));
    }
}

static void bind_parameters(Body *body, LLVMValueRef function, const Signature *signature) {
    Generator *generator = body->generator;
    const NodeCode *code = body->code;
    unsigned parameter = 0;
    body->state = LLVMConstNull(generator->pointer);
    if (code->state.size > 0) {
        describe_pointer(generator, function, parameter, code->state.size, code->state.alignment);
        body->state = LLVMGetParam(function, parameter++);
    }
    body->inputs = NEW_ARRAY(generator->arena, LLVMValueRef, code->node->inputs.count);
    FOR_EACH (field, body->input_type->fields) {
        if (ir_type_is_in_memory(field.type)) {
            describe_pointer(generator, function, parameter, field.type->size,
                             field.type->alignment);
        }
        body->inputs[field_index] = LLVMGetParam(function, parameter++);
    }
    body->outputs = NEW_ARRAY(generator->arena, LLVMValueRef, code->node->outputs.count);
    FOR_EACH (field, body->output_type->fields) {
        if (signature->is_returned[field_index]) {
            body->outputs[field_index] = new_local_of(generator, field.type);
            continue;
        }
        describe_pointer(generator, function, parameter, field.type->size, field.type->alignment);
        body->outputs[field_index] = LLVMGetParam(function, parameter++);
    }
}

static void build_return(Body *body, const Signature *signature) {
    Generator *generator = body->generator;
    VECTOR(LLVMValueRef) returned = {0};
    FOR_EACH (field, body->output_type->fields) {
        if (signature->is_returned[field_index]) {
            PUSH(generator->arena, returned,
                 load_value(generator, field.type, body->outputs[field_index], BITS_OURS));
        }
    }
    if (returned.count == 0) {
        LLVMBuildRetVoid(generator->builder);
    } else if (returned.count == 1) {
        LLVMBuildRet(generator->builder, returned.items[0]);
    } else {
        // At -O0, LLVM gives the block that returns several values to its slow selector.
        LLVMBasicBlockRef last = new_block(generator);
        LLVMBuildBr(generator->builder, last);
        LLVMPositionBuilderAtEnd(generator->builder, last);
        LLVMBuildAggregateRet(generator->builder, returned.items, (unsigned)returned.count);
    }
}

void define_step(Generator *generator, NodeCode *code) {
    Signature signature = signature_of(generator, code);
    code->step = function_begin(generator, internal_name(generator, code, "step"), signature.result,
                                signature.parameters.items, signature.parameters.count);
    if (code->stays_a_call) {
        add_function_attribute(generator, code->step, "noinline");
    }
    Body body = new_body(generator, code);
    debug_function(generator, code->node, code->node->name);
    bind_parameters(&body, code->step, &signature);
    reserve_variables(&body);
    if (body.has_frame) {
        build_parts_through_records(&body);
    } else {
        build_whole(&body);
    }
    build_return(&body, &signature);
}

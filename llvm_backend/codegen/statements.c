// Translates a schedule, statement by statement. A switch on a clock becomes LLVM's switch, with a
// scope for each arm.
#include "llvm_backend/codegen/step.h"

#include "ir/build.h"
#include "llvm_backend/codegen/debug.h"

static void compute_input(StepBody *body, const IrValue *value) {
    // An accumulator that is updated in place is read from the memory of its output.
    if (facts_of(body, value)->location.kind == IR_LOCATION_OUTPUT) {
        bind_value(body, value, storage_address(body, value));
        return;
    }
    if (!body->input_record) {
        bind_value(body, value, body->inputs[value->index]);
        return;
    }
    // C guarantees that a bool is 0 or 1, unless the input is absent. It promises nothing of an
    // enumeration.
    const IrNode *node = body->code->node;
    const IrClock *clock = node->inputs.items[value->index].clock;
    bool is_valid =
        value->type->kind == IR_TYPE_BOOL && node == node->program->main && clock && !clock->parent;
    LLVMValueRef address = input_address(body, value->index);
    // A scalar is clamped when it is loaded. An aggregate that escapes is copied as bytes, so it is
    // clamped beforehand, in a copy.
    if (facts_of(body, value)->escapes) {
        LLVMValueRef copy = slot_address(body, new_slot(body, value->type));
        store_value(body->codegen, value->type, copy, address);
        clamp_enumerations(body->codegen, value->type, copy);
        address = copy;
    }
    Validity bits = is_valid ? BITS_VALID : BITS_UNTRUSTED;
    bind_value(body, value, load_value(body->codegen, value->type, address, bits));
}

static void compute_operator(StepBody *body, const IrValue *value) {
    LLVMValueRef left = read_value(body, value->operands[0]);
    LLVMValueRef right = value->operand_count > 1 ? read_value(body, value->operands[1]) : NULL;
    bind_value(body, value, build_operator(body->codegen, value, left, right));
}

// At -O0, FastISel cannot select between values of type i1, and would leave the whole block to the
// slower SelectionDAG. So they are widened.
static LLVMValueRef build_select(Codegen *codegen, LLVMValueRef condition, LLVMValueRef if_true,
                                 LLVMValueRef if_false) {
    LLVMBuilderRef builder = codegen->builder;
    LLVMTypeRef bit = LLVMTypeOf(condition);
    if (codegen->options->level != OPTIMISE_NONE || LLVMTypeOf(if_true) != bit) {
        return LLVMBuildSelect(builder, condition, if_true, if_false, "");
    }
    if_true = LLVMBuildZExt(builder, if_true, codegen->int32, "");
    if_false = LLVMBuildZExt(builder, if_false, codegen->int32, "");
    LLVMValueRef chosen = LLVMBuildSelect(builder, condition, if_true, if_false, "");
    return LLVMBuildTrunc(builder, chosen, bit, "");
}

static void compute_select(StepBody *body, const IrValue *value) {
    Codegen *codegen = body->codegen;
    LLVMValueRef condition = read_value(body, value->operands[0]);
    if (!ir_type_is_in_memory(value->type) || ir_chooses_between_inputs(value)) {
        LLVMValueRef if_true = read_value(body, value->operands[1]);
        LLVMValueRef if_false = read_value(body, value->operands[2]);
        bind_value(body, value, build_select(codegen, condition, if_true, if_false));
        return;
    }
    LLVMValueRef chosen = storage_address(body, value);
    IfBlocks conditional = if_begin(codegen, condition);
    write_value(body, chosen, value->operands[1]);
    if_else(codegen, conditional);
    write_value(body, chosen, value->operands[2]);
    if_end(codegen, conditional);
}

static void compute_register(StepBody *body, const IrValue *value) {
    // In a peeled step, a register holds its initial value in the first copy. In the other copy,
    // the first-step flag holds its next value, which is a constant.
    if (body->is_first_step || value == body->cleared_flag) {
        bind_value(body, value, read_value(body, value->operands[body->is_first_step ? 0 : 1]));
        return;
    }
    LLVMValueRef current =
        load_value(body->codegen, value->type, state_address(body, value), BITS_VALID);
    // The scheduler asks for a copy if the register is overwritten before its last read.
    if (body->code->schedule.facts[value->id].needs_copy) {
        store_value(body->codegen, value->type, storage_address(body, value), current);
    } else {
        bind_value(body, value, current);
    }
}

static void compute_assert(StepBody *body, const IrValue *value) {
    Codegen *codegen = body->codegen;
    if (!codegen->options->is_simulation) {
        return;
    }
    LLVMBuilderRef builder = codegen->builder;
    LLVMValueRef failed = global_declare(codegen, codegen->int32, SIMULATION_FAILED_ASSERTION);
    LLVMValueRef earlier = LLVMBuildLoad2(builder, codegen->int32, failed, "");
    // The lowest index wins, so that the result does not depend on the schedule. The word holds an
    // index plus one, so zero, for no failure, wraps to the highest index.
    LLVMValueRef earlier_index = LLVMBuildSub(builder, earlier, int32_constant(codegen, 1), "");
    LLVMValueRef is_outranked = LLVMBuildICmp(builder, LLVMIntULT, earlier_index,
                                              int32_constant(codegen, value->index), "");
    LLVMValueRef stays =
        LLVMBuildOr(builder, is_outranked, read_value(body, value->operands[0]), "");
    LLVMValueRef number = int32_constant(codegen, value->index + 1);
    LLVMBuildStore(builder, LLVMBuildSelect(builder, stays, earlier, number, ""), failed);
}

static void compute(StepBody *body, const IrValue *value) {
    switch (value->kind) {
    case IR_INPUT:
        compute_input(body, value);
        break;
    case IR_OPERATOR:
        compute_operator(body, value);
        break;
    case IR_SELECT:
        compute_select(body, value);
        break;
    case IR_SEQUENCE:
        if (value->type->kind != IR_TYPE_NONE) {
            bind_value(body, value, read_value(body, value->operands[1]));
        }
        break;
    case IR_BUILD:
        compute_build(body, value);
        break;
    case IR_REPEAT:
        compute_repeat(body, value);
        break;
    case IR_EXTRACT:
    case IR_INDEX:
        compute_extract_or_index(body, value);
        break;
    case IR_INSERT:
    case IR_UPDATE:
        compute_insert_or_update(body, value);
        break;
    case IR_SLICE:
        compute_slice(body, value);
        break;
    case IR_CONCAT:
        compute_concat(body, value);
        break;
    case IR_REGISTER:
        compute_register(body, value);
        break;
    case IR_CALL:
        compute_call(body, value);
        break;
    case IR_LOOP:
        compute_loop(body, value);
        break;
    case IR_RESTART:
        if (body->code->restarts[value->domain->id]) {
            build_call(body->codegen, body->code->restarts[value->domain->id], &body->state);
        }
        break;
    case IR_ASSERT:
        compute_assert(body, value);
        break;
    case IR_CONSTANT:
    case IR_NIL:
    case IR_UNDEFINED:
    case IR_SAMPLE:
    case IR_MERGE:
    case IR_RESULT:
        break; // never scheduled
    }
}

// Stores the statement's source in an output, in a register, or in the memory of a merge.
static void write_source(StepBody *body, IrStatement statement) {
    const IrValue *target = statement.value;
    if (statement.kind == IR_STATEMENT_UPDATE && target == body->cleared_flag) {
        return;
    }
    if (statement.kind == IR_STATEMENT_OUTPUT) {
        write_to_location(body, (IrLocation){.kind = IR_LOCATION_OUTPUT, .output = statement.index},
                          output_address(body, statement.index), statement.source);
    } else if (statement.kind == IR_STATEMENT_UPDATE) {
        write_to_location(body, (IrLocation){.kind = IR_LOCATION_REGISTER, .root = target},
                          state_address(body, target), statement.source);
    } else if (target->type->kind != IR_TYPE_NONE) {
        write_to_location(body, facts_of(body, target)->location, storage_address(body, target),
                          statement.source);
    }
}

typedef struct {
    LLVMValueRef instruction;
    LLVMBasicBlockRef end;
    uint32_t cases_left;
    ValueScope *outer_scope;
} OpenSwitch;

static OpenSwitch open_switch(StepBody *body, const IrValue *selector) {
    LLVMValueRef tested = read_value(body, selector);
    LLVMBasicBlockRef end = new_block(body->codegen);
    return (OpenSwitch){
        .instruction = LLVMBuildSwitch(body->codegen->builder, tested, end, 2),
        .end = end,
        .cases_left = ir_type_case_count(selector->type),
        .outer_scope = body->scope,
    };
}

static void close_arm(StepBody *body, const OpenSwitch *open) {
    if (body->scope != open->outer_scope) {
        LLVMBuildBr(body->codegen->builder, open->end);
        body->scope->is_closed = true;
        body->scope = open->outer_scope;
    }
}

static void open_arm(StepBody *body, OpenSwitch *open, uint32_t when) {
    close_arm(body, open);
    LLVMBasicBlockRef arm = new_block(body->codegen);
    if (--open->cases_left == 0) {
        // As the default, the last of all the cases needs no test.
        LLVMSetSuccessor(open->instruction, 0, arm);
    } else {
        LLVMTypeRef type = LLVMTypeOf(LLVMGetOperand(open->instruction, 0));
        LLVMAddCase(open->instruction, LLVMConstInt(type, when, false), arm);
    }
    LLVMPositionBuilderAtEnd(body->codegen->builder, arm);
    body->scope = NEW(body->codegen->arena, ValueScope);
}

static void close_switch(StepBody *body, const OpenSwitch *open) {
    close_arm(body, open);
    LLVMMoveBasicBlockAfter(open->end, LLVMGetInsertBlock(body->codegen->builder));
    LLVMPositionBuilderAtEnd(body->codegen->builder, open->end);
}

static Span span_of(const Codegen *codegen, IrStatement statement) {
    bool is_optimised = codegen->options->level != OPTIMISE_NONE;
    switch (statement.kind) {
    case IR_STATEMENT_ASSIGN:
        // The passes let equal constants from different lines stand for each other.
        return is_optimised && statement.source->kind == IR_CONSTANT ? statement.value->span
                                                                     : statement.written->span;
    case IR_STATEMENT_OUTPUT:
        return statement.written->span;
    case IR_STATEMENT_COMPUTE:
    case IR_STATEMENT_UPDATE:
    case IR_STATEMENT_SWITCH:
    case IR_STATEMENT_SHOW:
        return statement.value->span;
    case IR_STATEMENT_CASE:
    case IR_STATEMENT_END:
        break;
    }
    return NO_SPAN;
}

// Whether it only loads an input or maintains the first-step flag, which belongs to no one line.
static bool is_bookkeeping(IrStatement statement) {
    return (statement.kind == IR_STATEMENT_COMPUTE || statement.kind == IR_STATEMENT_UPDATE) &&
           (statement.value->kind == IR_INPUT || ir_is_first_step_flag(statement.value));
}

// Bookkeeping takes the line of the statement after it, so that a debugger does not stop there.
static void locate_statement(Codegen *codegen, IrStatements statements, size_t index) {
    while (codegen->debug && keeps_variables(codegen) && index + 1 < statements.count &&
           is_bookkeeping(statements.items[index])) {
        index++;
    }
    debug_locate(codegen, span_of(codegen, statements.items[index]));
}

void build_statements(StepBody *body, IrStatements statements) {
    Arena *arena = body->codegen->arena;
    body->scope = NEW(arena, ValueScope);
    VECTOR(OpenSwitch) switches = {0}; // those that are open, outermost first
    FOR_EACH (statement, statements) {
        locate_statement(body->codegen, statements, statement_index);
        switch (statement.kind) {
        case IR_STATEMENT_COMPUTE:
            compute(body, statement.value);
            break;
        case IR_STATEMENT_ASSIGN:
        case IR_STATEMENT_UPDATE:
        case IR_STATEMENT_OUTPUT:
            write_source(body, statement);
            break;
        case IR_STATEMENT_SHOW:
            show_value(body, statement.value);
            break;
        case IR_STATEMENT_SWITCH:
            PUSH(arena, switches, open_switch(body, statement.value));
            break;
        case IR_STATEMENT_CASE:
            open_arm(body, &LAST(switches), statement.index);
            break;
        case IR_STATEMENT_END:
            close_switch(body, &LAST(switches));
            switches.count--;
            break;
        }
    }
    body->scope->is_closed = true;
}

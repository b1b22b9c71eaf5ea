#include "llvm_backend/codegen/statements.h"

#include "ir/build.h"
#include "llvm_backend/codegen/aggregates.h"
#include "llvm_backend/codegen/calls.h"
#include "llvm_backend/codegen/control.h"
#include "llvm_backend/codegen/debug.h"
#include "llvm_backend/codegen/memory.h"
#include "llvm_backend/codegen/operators.h"
#include "llvm_backend/codegen/variables.h"

static void compute_input(Body *body, const IrValue *value) {
    if (facts_of(body, value)->location.kind == IR_LOCATION_OUTPUT) {
        bind_value(body, value, own_memory(body, value));
        return;
    }
    if (!body->input_record) {
        bind_value(body, value, body->inputs[value->index]);
        return;
    }
    // C guarantees a bool that is present. Nothing guarantees an enumeration.
    const IrNode *node = body->code->node;
    const IrClock *clock = node->inputs.items[value->index].clock;
    bool is_valid =
        value->type->kind == IR_TYPE_BOOL && node == node->program->main && clock && !clock->parent;
    LLVMValueRef address = address_at(body->generator, body->input_record,
                                      ir_type_part_offset(body->input_type, value->index));
    // A scalar is brought into range when it is loaded, but an aggregate is copied as it is.
    if (facts_of(body, value)->escapes) {
        LLVMValueRef copy = slot_address(body, new_slot(body, value->type));
        store_value(body->generator, value->type, copy, address);
        clamp_enumerations(body->generator, value->type, copy);
        address = copy;
    }
    bind_value(
        body, value,
        load_value(body->generator, value->type, address, is_valid ? BITS_VALID : BITS_UNTRUSTED));
}

static void compute_operator(Body *body, const IrValue *value) {
    LLVMValueRef left = read_value(body, value->operands[0]);
    LLVMValueRef right = value->operand_count > 1 ? read_value(body, value->operands[1]) : NULL;
    bind_value(body, value, build_operator(body->generator, value, left, right));
}

// The fast instruction selector of -O0 cannot choose between bits, and would leave the whole block
// to the slow one.
static LLVMValueRef build_select(Generator *generator, LLVMValueRef condition, LLVMValueRef if_true,
                                 LLVMValueRef if_false) {
    LLVMBuilderRef builder = generator->builder;
    LLVMTypeRef bit = LLVMTypeOf(condition);
    if (generator->options->level != OPTIMISE_NONE || LLVMTypeOf(if_true) != bit) {
        return LLVMBuildSelect(builder, condition, if_true, if_false, "");
    }
    LLVMTypeRef word = LLVMInt32TypeInContext(generator->context);
    if_true = LLVMBuildZExt(builder, if_true, word, "");
    if_false = LLVMBuildZExt(builder, if_false, word, "");
    LLVMValueRef chosen = LLVMBuildSelect(builder, condition, if_true, if_false, "");
    return LLVMBuildTrunc(builder, chosen, bit, "");
}

static void compute_select(Body *body, const IrValue *value) {
    Generator *generator = body->generator;
    LLVMValueRef condition = read_value(body, value->operands[0]);
    if (!ir_type_is_in_memory(value->type) || chooses_between_inputs(value)) {
        LLVMValueRef if_true = read_value(body, value->operands[1]);
        LLVMValueRef if_false = read_value(body, value->operands[2]);
        bind_value(body, value, build_select(generator, condition, if_true, if_false));
        return;
    }
    LLVMValueRef chosen = own_memory(body, value);
    Conditional conditional = if_begin(generator, condition);
    write_value(body, chosen, value->operands[1]);
    if_else(generator, conditional);
    write_value(body, chosen, value->operands[2]);
    if_end(generator, conditional);
}

static void compute_register(Body *body, const IrValue *value) {
    if (body->is_first_step || value == body->spent_flag) {
        bind_value(body, value, read_value(body, value->operands[body->is_first_step ? 0 : 1]));
        return;
    }
    LLVMValueRef current =
        load_value(body->generator, value->type, state_address(body, value), BITS_VALID);
    if (body->code->schedule.facts[value->id].needs_copy) {
        store_value(body->generator, value->type, own_memory(body, value), current);
    } else {
        bind_value(body, value, current);
    }
}

static void compute_assert(Body *body, const IrValue *value) {
    Generator *generator = body->generator;
    if (!generator->options->is_simulation) {
        return;
    }
    LLVMBuilderRef builder = generator->builder;
    LLVMTypeRef word = LLVMInt32TypeInContext(generator->context);
    LLVMValueRef failed = simulation_global(generator, word, SIMULATION_FAILED_ASSERTION);
    LLVMValueRef earlier = LLVMBuildLoad2(builder, word, failed, "");
    // The lowest index wins, so the order of the schedule does not show. Zero wraps to the highest.
    LLVMValueRef earlier_index = LLVMBuildSub(builder, earlier, LLVMConstInt(word, 1, false), "");
    LLVMValueRef is_outranked = LLVMBuildICmp(builder, LLVMIntULT, earlier_index,
                                              LLVMConstInt(word, value->index, false), "");
    LLVMValueRef stays =
        LLVMBuildOr(builder, is_outranked, read_value(body, value->operands[0]), "");
    LLVMValueRef number = LLVMConstInt(word, value->index + 1, false);
    LLVMBuildStore(builder, LLVMBuildSelect(builder, stays, earlier, number, ""), failed);
}

static void compute(Body *body, const IrValue *value) {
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
            build_call(body->generator, body->code->restarts[value->domain->id], &body->state);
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

static void write_source(Body *body, IrStatement statement) {
    const IrValue *target = statement.value;
    if (statement.kind == IR_STATEMENT_UPDATE && target == body->spent_flag) {
        return;
    }
    if (statement.kind == IR_STATEMENT_OUTPUT) {
        write_to_location(body, (IrLocation){.kind = IR_LOCATION_OUTPUT, .output = statement.index},
                          output_address(body, statement.index), statement.source);
    } else if (statement.kind == IR_STATEMENT_UPDATE) {
        write_to_location(body, (IrLocation){.kind = IR_LOCATION_REGISTER, .root = target},
                          state_address(body, target), statement.source);
    } else if (target->type->kind != IR_TYPE_NONE) {
        write_to_location(body, facts_of(body, target)->location, own_memory(body, target),
                          statement.source);
    }
}

typedef struct {
    LLVMValueRef instruction;
    LLVMBasicBlockRef end;
    uint32_t cases_left;
    Scope *outer_scope;
} OpenSwitch;

static OpenSwitch open_switch(Body *body, const IrValue *selector) {
    LLVMValueRef tested = read_value(body, selector);
    LLVMBasicBlockRef end = new_block(body->generator);
    return (OpenSwitch){
        .instruction = LLVMBuildSwitch(body->generator->builder, tested, end, 2),
        .end = end,
        .cases_left = ir_type_case_count(selector->type),
        .outer_scope = body->scope,
    };
}

static void close_arm(Body *body, const OpenSwitch *open) {
    if (body->scope != open->outer_scope) {
        LLVMBuildBr(body->generator->builder, open->end);
        body->scope->is_closed = true;
        body->scope = open->outer_scope;
    }
}

static void open_arm(Body *body, OpenSwitch *open, uint32_t when) {
    close_arm(body, open);
    LLVMBasicBlockRef arm = new_block(body->generator);
    if (--open->cases_left == 0) {
        // As the default, the last of all the cases needs no test.
        LLVMSetSuccessor(open->instruction, 0, arm);
    } else {
        LLVMTypeRef type = LLVMTypeOf(LLVMGetOperand(open->instruction, 0));
        LLVMAddCase(open->instruction, LLVMConstInt(type, when, false), arm);
    }
    LLVMPositionBuilderAtEnd(body->generator->builder, arm);
    body->scope = NEW(body->generator->arena, Scope);
}

static void close_switch(Body *body, const OpenSwitch *open) {
    close_arm(body, open);
    LLVMMoveBasicBlockAfter(open->end, LLVMGetInsertBlock(body->generator->builder));
    LLVMPositionBuilderAtEnd(body->generator->builder, open->end);
}

static Span span_of(const Generator *generator, IrStatement statement) {
    bool is_optimised = generator->options->level != OPTIMISE_NONE;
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

// Whether it only fetches or keeps up a value that many lines may use.
static bool is_common(IrStatement statement) {
    return (statement.kind == IR_STATEMENT_COMPUTE || statement.kind == IR_STATEMENT_UPDATE) &&
           (statement.value->kind == IR_INPUT || ir_is_first_step_flag(statement.value));
}

// What is common goes with the statement after it, so that a debugger does not stop there.
static void locate_statement(Generator *generator, IrStatements statements, size_t index) {
    while (generator->debug && keeps_variables(generator) && index + 1 < statements.count &&
           is_common(statements.items[index])) {
        index++;
    }
    debug_locate(generator, span_of(generator, statements.items[index]));
}

void build_statements(Body *body, IrStatements statements) {
    Arena *arena = body->generator->arena;
    body->scope = NEW(arena, Scope);
    OpenSwitch innermost = {0};
    VECTOR(OpenSwitch) outer = {0};
    FOR_EACH (statement, statements) {
        locate_statement(body->generator, statements, statement_index);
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
            PUSH(arena, outer, innermost);
            innermost = open_switch(body, statement.value);
            break;
        case IR_STATEMENT_CASE:
            open_arm(body, &innermost, statement.index);
            break;
        case IR_STATEMENT_END:
            close_switch(body, &innermost);
            innermost = LAST(outer);
            outer.count--;
            break;
        }
    }
    body->scope->is_closed = true;
}

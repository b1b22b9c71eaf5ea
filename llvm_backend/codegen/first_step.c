#include "llvm_backend/codegen/first_step.h"

#include "ir/build.h"
#include "ir/dependencies.h"
#include "llvm_backend/codegen/control.h"
#include "llvm_backend/codegen/memory.h"
#include "llvm_backend/codegen/statements.h"

// The copy costs space and compile time, so the flag must be read often enough.
enum {
    FEWEST_READS = 2,
    MOST_STATEMENTS_PER_READ = 100,
    MOST_PER_READ_WITH_VECTORS = 40, // a copy can also keep LLVM from packing values into them
    MOST_STATEMENTS = 1000,
};

static const IrValue *find_flag(const IrNode *node) {
    FOR_EACH (value, node->values) {
        if (ir_is_first_step_flag(value) && !value->clock->parent && !value->domain->parent) {
            return value;
        }
    }
    return NULL;
}

static bool is_worth_peeling(const Generator *generator, const NodeCode *code,
                             const IrValue *flag) {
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
        generator->machine->is_bare_metal ? MOST_STATEMENTS_PER_READ : MOST_PER_READ_WITH_VECTORS;
    return reads >= FEWEST_READS && size <= reads * per_read && size <= MOST_STATEMENTS;
}

void build_step_statements(Body *body) {
    Generator *generator = body->generator;
    const IrNode *node = body->code->node;
    IrStatements statements = body->code->schedule.parts.items[0];
    const IrValue *flag = generator->options->level == OPTIMISE_SPEED ? find_flag(node) : NULL;
    if (!flag || !is_worth_peeling(generator, body->code, flag)) {
        build_statements(body, statements);
        return;
    }
    LLVMValueRef is_first =
        load_value(generator, flag->type, state_address(body, flag), BITS_VALID);
    if (flag->operands[0]->scalar.integer == 0) {
        is_first = LLVMBuildNot(generator->builder, is_first, "");
    }
    Conditional conditional = rare_if_begin(generator, is_first);
    Body first = *body;
    first.bindings = NEW_ARRAY(generator->arena, Binding, node->values.count);
    first.is_first_step = true;
    build_statements(&first, statements);
    if_else(generator, conditional);
    body->spent_flag = flag;
    build_statements(body, statements);
    if_end(generator, conditional);
}

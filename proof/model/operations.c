// The stateless operations of the IR, on values that are taken apart into their leaves. A computed
// index becomes a chain of selects. Nil is propagated as in ir/interpreter/evaluate.c.
#include "proof/model/stages.h"

#include "support/text.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

// Names for comparisons. The source implies some that it does not spell: those of a `match`, of a
// computed index and of aggregates. A drawing of the automaton needs a name for each.

const IrValue *model_named_origin(const IrValue *value) {
    while (!value->name && value->kind == IR_SAMPLE) {
        value = value->operands[0];
    }
    return value;
}

static const char *value_text(Arena *arena, const IrValue *value) {
    value = model_named_origin(value);
    if (value->name) {
        return value->name;
    }
    return value->span.source ? text_format(arena, "(%s)", span_excerpt(arena, value->span)) : "_";
}

static bool spells_comparison(Span span) {
    for (uint32_t at = span.start; at < span.end; at++) {
        if (strchr("=<>", span.source->text[at])) {
            return true;
        }
    }
    return false;
}

static const char *operand_text(Arena *arena, const ProofTerm *operand, const char *otherwise) {
    const IrType *type = operand->type;
    int64_t integer = operand->scalar.integer;
    if (operand->kind != PROOF_CONSTANT) {
        return operand->kind == PROOF_INPUT ? operand->name : otherwise;
    }
    if (type->flavour == IR_FLAVOUR_CHAR && isprint((int)integer)) {
        return text_format(arena, "'%c'", (int)integer);
    }
    if (type->kind == IR_TYPE_INTEGER) {
        return type->is_signed ? text_format(arena, "%" PRId64, integer)
                               : text_format(arena, "%" PRIu64, (uint64_t)integer);
    }
    return type->kind == IR_TYPE_FLOAT ? text_format(arena, "%g", operand->scalar.real) : otherwise;
}

// Names an `=` or a `>=` after its operands. The texts stand for those without a name of their own.
static ProofTerm *name_comparison(Arena *arena, ProofTerm *comparison, const char *left,
                                  const char *right) {
    if (comparison->kind == PROOF_OPERATOR && !comparison->name) {
        comparison->name =
            text_format(arena, "%s %s %s", operand_text(arena, comparison->operands[0], left),
                        comparison->op == OP_EQUAL ? "=" : ">=",
                        operand_text(arena, comparison->operands[1], right));
    }
    return comparison;
}

// Operations

uint64_t model_first_leaf(const IrType *type, uint32_t part) {
    if (type->kind == IR_TYPE_ARRAY) {
        return part * type->element->scalar_count;
    }
    uint64_t index = 0;
    for (uint32_t i = 0; i < part; i++) {
        index += ir_type_part(type, i)->scalar_count;
    }
    return index;
}

typedef struct {
    TermTable *table;
    const IrValue *value;
    LeafTerms *const *leaves;
    LeafTerms *result;
} Operation;

static const LeafTerms *operand(Operation operation, uint32_t index) {
    return operation.leaves[operation.value->operands[index]->id];
}

// Returns the end of the copy.
static LeafTerms *copy(LeafTerms *to, const LeafTerms *from, const IrType *type) {
    memcpy(to, from, type->scalar_count * sizeof *to);
    return to + type->scalar_count;
}

static void copy_if(TermTable *table, ProofTerm *condition, LeafTerms *to, const LeafTerms *from,
                    const IrType *type) {
    for (uint64_t i = 0; i < type->scalar_count; i++) {
        to[i] = (LeafTerms){term_select(table, condition, from[i].value, to[i].value),
                            term_select(table, condition, from[i].is_nil, to[i].is_nil)};
    }
}

static void add_nil(Operation operation, ProofTerm *is_nil) {
    for (uint64_t i = 0; i < operation.value->type->scalar_count; i++) {
        operation.result[i].is_nil = term_or(operation.table, is_nil, operation.result[i].is_nil);
    }
}

static void fill_literal(Operation operation) {
    TermTable *table = operation.table;
    const IrValue *value = operation.value;
    IrScalar scalar = value->kind == IR_CONSTANT ? value->scalar : (IrScalar){0};
    IrLeaves parts = ir_stored_leaves(table->arena, (IrLeaf){.type = value->type});
    FOR_EACH (part, parts) {
        operation.result[part_index] = (LeafTerms){term_constant(table, part.type, scalar),
                                                   term_bool(table, value->kind == IR_NIL)};
    }
}

static IrLeaves named_leaves(Arena *arena, const IrValue *value) {
    return ir_stored_leaves(arena, (IrLeaf){.type = value->type, .name = value_text(arena, value)});
}

static LeafTerms compare_aggregates(Operation operation) {
    TermTable *table = operation.table;
    const IrValue *value = operation.value;
    LeafTerms result = {term_bool(table, true), term_bool(table, false)};
    IrLeaves left_names = named_leaves(table->arena, value->operands[0]);
    IrLeaves right_names = named_leaves(table->arena, value->operands[1]);
    for (size_t i = 0; i < left_names.count; i++) {
        LeafTerms left = operand(operation, 0)[i];
        LeafTerms right = operand(operation, 1)[i];
        ProofTerm *is_equal = term_compare(table, OP_EQUAL, left.value, right.value, value->span);
        name_comparison(table->arena, is_equal, AT(left_names, i).name, AT(right_names, i).name);
        result.value = term_and(table, result.value, is_equal);
        result.is_nil = term_or(table, result.is_nil, term_or(table, left.is_nil, right.is_nil));
    }
    result.value = term_is_case(table, result.value, value->op == OP_EQUAL);
    return result;
}

// Whether this operand alone decides an `and` or an `or`, which then absorbs a nil in the other.
static ProofTerm *decides(TermTable *table, IrOperator op, LeafTerms leaf) {
    return term_and(table, term_is_case(table, leaf.value, op == OP_OR),
                    term_not(table, leaf.is_nil));
}

static LeafTerms apply(Operation operation) {
    TermTable *table = operation.table;
    const IrValue *value = operation.value;
    if (ir_type_is_aggregate(value->operands[0]->type)) {
        return compare_aggregates(operation);
    }
    LeafTerms left = *operand(operation, 0);
    LeafTerms right = *operand(operation, value->operand_count - 1);
    ProofTerm *is_nil = term_or(table, left.is_nil, right.is_nil);
    if ((value->op == OP_AND || value->op == OP_OR) && is_nil != term_bool(table, false)) {
        ProofTerm *is_decided =
            term_or(table, decides(table, value->op, left), decides(table, value->op, right));
        is_nil = term_and(table, is_nil, term_not(table, is_decided));
    }
    ProofTerm description = {.kind = PROOF_OPERATOR,
                             .type = value->type,
                             .op = value->op,
                             .operand_count = value->operand_count,
                             .operands = {left.value, right.value},
                             .span = value->span};
    ProofTerm *result = term_compute(table, description);
    if (value->op == OP_EQUAL && !spells_comparison(value->span)) {
        name_comparison(table->arena, result, value_text(table->arena, value->operands[0]),
                        value_text(table->arena, value->operands[1]));
    }
    return (LeafTerms){result, is_nil};
}

// Starts from the first arm, and lets each other arm replace it where that is chosen. The second
// arm of a select is for false, whereas those of a merge come in the order of the cases.
static void choose(Operation operation) {
    const IrValue *value = operation.value;
    LeafTerms selector = *operand(operation, 0);
    copy(operation.result, operand(operation, 1), value->type);
    for (uint32_t arm = 1; arm + 1 < value->operand_count; arm++) {
        ProofTerm *is_chosen =
            term_is_case(operation.table, selector.value, value->kind == IR_SELECT ? 0 : arm);
        copy_if(operation.table, is_chosen, operation.result, operand(operation, 1 + arm),
                value->type);
    }
    add_nil(operation, selector.is_nil);
}

// Whether the index, once clamped, is at least `cell`. That is always so for cell 0, and never for
// one past the end, or for one beyond what the index's type can hold.
static ProofTerm *is_index_from(Operation operation, uint32_t cell) {
    TermTable *table = operation.table;
    ProofTerm *index = operand(operation, 1)->value;
    IrScalar bound = ir_integer_wrap(index->type, cell);
    if (cell == 0 || cell == operation.value->operands[0]->type->length || bound.integer != cell) {
        return term_bool(table, cell == 0);
    }
    ProofTerm *test = term_compare(table, OP_GREATER_EQUAL, index,
                                   term_constant(table, index->type, bound), operation.value->span);
    const char *text = value_text(table->arena, operation.value->operands[1]);
    return name_comparison(table->arena, test, text, text);
}

// Reads or replaces the cell at a computed index. For a read, each cell overrides those before it
// if the index reaches that far, so no test for equality is needed.
static void access_cell(Operation operation) {
    TermTable *table = operation.table;
    const IrType *array = operation.value->operands[0]->type;
    copy(operation.result, operand(operation, 0), operation.value->type);
    for (uint32_t cell = 0; cell < array->length; cell++) {
        uint64_t first = model_first_leaf(array, cell);
        ProofTerm *is_reached = is_index_from(operation, cell);
        if (ir_has_trait(operation.value, IR_READS_PART)) {
            copy_if(table, is_reached, operation.result, operand(operation, 0) + first,
                    array->element);
        } else {
            ProofTerm *is_hit =
                term_and(table, is_reached, term_not(table, is_index_from(operation, cell + 1)));
            copy_if(table, is_hit, operation.result + first, operand(operation, 2), array->element);
        }
    }
    add_nil(operation, operand(operation, 1)->is_nil);
}

static void repeat_or_slice(Operation operation) {
    const IrValue *value = operation.value;
    LeafTerms *end = operation.result;
    for (uint32_t i = 0; i < value->type->length; i++) {
        uint32_t cell = value->kind == IR_SLICE ? ir_slice_cell(value, i) : 0;
        end = copy(end, operand(operation, 0) + model_first_leaf(value->type, cell),
                   value->type->element);
    }
}

void model_compute(TermTable *table, const IrValue *value, LeafTerms *const *leaves) {
    LeafTerms *result = leaves[value->id];
    Operation operation = {table, value, leaves, result};
    switch (value->kind) {
    case IR_CONSTANT:
    case IR_NIL:
    case IR_UNDEFINED:
        fill_literal(operation);
        break;
    case IR_SAMPLE:
    case IR_SEQUENCE:
        copy(result, operand(operation, value->operand_count - 1), value->type);
        break;
    case IR_OPERATOR:
        *result = apply(operation);
        break;
    case IR_SELECT:
    case IR_MERGE:
        choose(operation);
        break;
    case IR_BUILD:
    case IR_CONCAT:
        for (uint32_t i = 0; i < value->operand_count; i++) {
            result = copy(result, operand(operation, i), value->operands[i]->type);
        }
        break;
    case IR_REPEAT:
    case IR_SLICE:
        repeat_or_slice(operation);
        break;
    case IR_EXTRACT:
        copy(result,
             operand(operation, 0) + model_first_leaf(value->operands[0]->type, value->index),
             value->type);
        break;
    case IR_INSERT:
        copy(result, operand(operation, 0), value->type);
        copy(result + model_first_leaf(value->type, value->index), operand(operation, 1),
             value->operands[1]->type);
        break;
    case IR_INDEX:
    case IR_UPDATE:
        access_cell(operation);
        break;
    case IR_INPUT:
    case IR_REGISTER:
    case IR_CALL:
    case IR_LOOP:
    case IR_RESULT:
    case IR_RESTART:
    case IR_ASSERT:
        break;
    }
}

// Evaluates constant terms by recursion. An array or a record is never built: its value is the term
// that builds it, and a selection looks inside that term.
#include "frontend/tree/evaluate.h"

#include "ir/fold.h"

static const StaticValue unknown = {.kind = STATIC_UNKNOWN};

#define INTEGERS(width)                                                                            \
    {.kind = IR_TYPE_INTEGER, .bits = (width)}, {                                                  \
        .kind = IR_TYPE_INTEGER, .bits = (width), .is_signed = true                                \
    }

// The folder works on IR types, but no IR program exists yet to own them. Each type is here once,
// so they can be compared by address.
static const IrType truth = {.kind = IR_TYPE_BOOL, .bits = 1};
static const IrType constructor = {.kind = IR_TYPE_ENUM, .bits = 32};
static const IrType numbers[] = {
    INTEGERS(8),
    INTEGERS(16),
    INTEGERS(32),
    INTEGERS(64),
    {.kind = IR_TYPE_FLOAT, .bits = 32},
    {.kind = IR_TYPE_FLOAT, .bits = 64},
};

static const IrType *number_type(IrTypeKind kind, unsigned bits, bool is_signed) {
    for (const IrType *type = numbers; type < numbers + COUNT_OF(numbers); type++) {
        if (type->kind == kind && type->bits == bits && type->is_signed == is_signed) {
            return type;
        }
    }
    return NULL;
}

static const IrType *wide_type(bool is_real) {
    return number_type(is_real ? IR_TYPE_FLOAT : IR_TYPE_INTEGER, 64, !is_real);
}

// NULL unless it is a bool or a number.
static const IrType *scalar_type(Type *type) {
    type = type_head(type);
    if (type->kind == TYPE_INTEGER) {
        return number_type(IR_TYPE_INTEGER, type->bits, type->is_signed);
    }
    if (type->kind == TYPE_FLOAT) {
        return number_type(IR_TYPE_FLOAT, type->bits, false);
    }
    return type->kind == TYPE_BOOL ? &truth : NULL;
}

static StaticValue scalar_value(const IrType *type, IrScalar scalar) {
    StaticKind kind = type->kind == IR_TYPE_BOOL      ? STATIC_BOOL
                      : type->kind == IR_TYPE_INTEGER ? STATIC_INTEGER
                      : type->kind == IR_TYPE_FLOAT   ? STATIC_REAL
                                                      : STATIC_CONSTRUCTOR;
    return (StaticValue){.kind = kind, .type = type, .scalar = scalar};
}

static StaticValue literal_value(const Term *term) {
    Literal literal = term->literal;
    if (literal.kind == LITERAL_CHAR || literal.kind == LITERAL_STRING) {
        return unknown;
    }
    const IrType *type = term->type != NULL             ? scalar_type(term->type)
                         : literal.kind == LITERAL_BOOL ? &truth
                                                        : wide_type(literal.kind == LITERAL_REAL);
    return type == NULL ? unknown : scalar_value(type, literal_scalar(literal, type));
}

// Both operands are scalars of one type.
static StaticValue apply(IrOperator op, const IrType *result, StaticValue left, StaticValue right) {
    return scalar_value(result, ir_fold(op, left.type, result, &left.scalar, &right.scalar).scalar);
}

// `op` says how a real becomes an integer.
static StaticValue converted(StaticValue value, const IrType *target, IrOperator op) {
    if (value.type == NULL || target == NULL || target->kind == IR_TYPE_BOOL) {
        return value;
    }
    bool rounds = value.kind == STATIC_REAL && target->kind == IR_TYPE_INTEGER;
    return apply(rounds ? op : OP_CONVERT, target, value, value);
}

static bool is_number(StaticValue value) {
    return value.kind == STATIC_INTEGER || value.kind == STATIC_REAL;
}

StaticValue evaluate_operation(const Term *term, StaticValue left, StaticValue right) {
    if (term->kind == TERM_CONVERT) {
        return converted(left, scalar_type(term->target), term->op);
    }
    if (term->type == NULL && is_number(left) && is_number(right)) {
        const IrType *wide = wide_type(left.kind == STATIC_REAL || right.kind == STATIC_REAL);
        left = converted(left, wide, OP_CONVERT);
        right = converted(right, wide, OP_CONVERT);
    }
    IrOperator op = operator_at_type(term->op, left.kind == STATIC_REAL);
    if (left.type == NULL || left.type != right.type || !ir_operator_takes(op, left.type)) {
        return unknown;
    }
    return apply(op, ir_operator_info(op)->gives == GIVES_BOOL ? &truth : left.type, left, right);
}

bool evaluate_short_circuits(const Term *term, StaticValue left) {
    return term_is_logical(term) && left.kind == STATIC_BOOL &&
           ir_fold(term->op, &truth, &truth, &left.scalar, NULL).kind == IR_FOLDS_TO_LEFT;
}

// The value is cached. Otherwise a chain of constants that each use the one before twice would take
// exponential time.
static StaticValue constant_value(Arena *arena, Definition *constant) {
    if (constant->value == NULL) {
        StaticValue value = unknown;
        if (constant->body != NULL && !constant->is_faulty) {
            value = evaluate_static(arena, constant->body);
        }
        constant->value = arena_copy(arena, &value, sizeof value);
    }
    return *constant->value;
}

// 0 unless the term is a constant array.
static uint32_t static_length(Arena *arena, const Term *array) {
    const Term *built = evaluate_static(arena, array).term;
    if (built == NULL || built->kind == TERM_RECORD) {
        return 0;
    }
    if (built->kind == TERM_CONCAT) {
        uint32_t length = 0;
        FOR_EACH (part, built->operands) {
            length += static_length(arena, part);
        }
        return length;
    }
    return built->kind == TERM_ARRAY ? (uint32_t)built->operands.count : built->length;
}

// Finds the cell without building the array: through slices and concatenations, down to the term
// that gives it.
static StaticValue cell_value(Arena *arena, const Term *array, int64_t index) {
    const Term *built = evaluate_static(arena, array).term;
    if (built == NULL || index >= static_length(arena, built)) {
        return unknown;
    }
    if (built->kind == TERM_SLICE) {
        return cell_value(arena, term_operand(built, 0), built->first + index * built->stride);
    }
    if (built->kind != TERM_CONCAT) {
        return evaluate_static(arena,
                               term_operand(built, built->kind == TERM_ARRAY ? (size_t)index : 0));
    }
    size_t part = 0;
    for (; index >= static_length(arena, term_operand(built, part)); part++) {
        if (static_length(arena, term_operand(built, part)) == 0) {
            return unknown;
        }
        index -= static_length(arena, term_operand(built, part));
    }
    return cell_value(arena, term_operand(built, part), index);
}

static StaticValue field_value(Arena *arena, const Term *selection) {
    const Term *built = evaluate_static(arena, term_operand(selection, 0)).term;
    bool is_record = built != NULL && built->kind == TERM_RECORD;
    const Member *field =
        is_record ? member_named(built->record, selection->field.name.text) : NULL;
    return field == NULL ? unknown : evaluate_static(arena, term_operand(built, field->index));
}

StaticValue evaluate_static(Arena *arena, const Term *term) {
    budget_spend(4);
    switch (term->kind) {
    case TERM_LITERAL:
        return literal_value(term);
    case TERM_GLOBAL:
        return constant_value(arena, term->global);
    case TERM_OPERATOR:
    case TERM_CONVERT: {
        StaticValue left = evaluate_static(arena, term_operand(term, 0));
        bool is_binary = term->operands.count == 2;
        return evaluate_operation(term, left,
                                  is_binary ? evaluate_static(arena, term_operand(term, 1)) : left);
    }
    case TERM_IF: {
        StaticValue condition = evaluate_static(arena, term_operand(term, 0));
        return condition.kind == STATIC_BOOL
                   ? evaluate_static(arena,
                                     term_operand(term, condition.scalar.integer != 0 ? 1 : 2))
                   : unknown;
    }
    case TERM_CONSTRUCT:
        return term->operands.count == 0
                   ? scalar_value(&constructor, (IrScalar){.integer = term->constructor->index})
                   : unknown;
    case TERM_ARRAY:
    case TERM_REPEAT:
    case TERM_CONCAT:
    case TERM_SLICE:
    case TERM_RECORD:
        return (StaticValue){.kind = STATIC_AGGREGATE, .term = term};
    case TERM_CELL:
        return cell_value(arena, term_operand(term, 0), term->first);
    case TERM_FIELD:
        return field_value(arena, term);
    default:
        return unknown;
    }
}

static bool values_differ(Arena *arena, StaticValue left, StaticValue right) {
    if (left.type != NULL && left.type == right.type) {
        return left.scalar.integer != right.scalar.integer;
    }
    if (left.term == NULL || right.term == NULL) {
        return false;
    }
    bool is_record = left.term->kind == TERM_RECORD;
    size_t count = is_record ? left.term->operands.count : static_length(arena, left.term);
    for (size_t i = 0; i < count; i++) {
        if (is_record
                ? evaluate_different(arena, term_operand(left.term, i), term_operand(right.term, i))
                : values_differ(arena, cell_value(arena, left.term, (int64_t)i),
                                cell_value(arena, right.term, (int64_t)i))) {
            return true;
        }
    }
    return false;
}

bool evaluate_different(Arena *arena, const Term *left, const Term *right) {
    return values_differ(arena, evaluate_static(arena, left), evaluate_static(arena, right));
}

bool evaluate_knows(TermKind kind) {
    return kind == TERM_LITERAL || kind == TERM_GLOBAL || kind == TERM_OPERATOR ||
           kind == TERM_CONVERT || kind == TERM_IF || kind == TERM_CONSTRUCT ||
           kind == TERM_ARRAY || kind == TERM_REPEAT || kind == TERM_CONCAT || kind == TERM_SLICE ||
           kind == TERM_RECORD || kind == TERM_CELL || kind == TERM_FIELD;
}

// Does the work of term_varying_part. It also sets `*reads_parameter` if it meets a static
// parameter.
static const Term *find_varying_part(const Term *term, bool *reads_parameter) {
    budget_spend(1);
    if (term->kind == TERM_VARIABLE && term->variable->is_static) {
        *reads_parameter = true;
        return NULL;
    }
    if (term->kind == TERM_VARIABLE || term->kind == TERM_PRE || term->kind == TERM_ARROW ||
        term->kind == TERM_CURRENT || term->kind == TERM_WHEN || term->kind == TERM_LET ||
        (term->kind == TERM_GLOBAL && (term->global->has_state || term->global->is_unsafe))) {
        return term;
    }
    FOR_EACH (part, term->operands) {
        // The body of an iterator reads its own parameters, and is as stateless as what it calls.
        bool is_body = term->kind == TERM_ITERATE && part_index == 1;
        if (is_body && part->kind != TERM_APPLY) {
            continue;
        }
        const Term *varying =
            find_varying_part(is_body ? term_operand(part, 0) : part, reads_parameter);
        if (varying != NULL) {
            return varying;
        }
    }
    return NULL;
}

const Term *term_varying_part(const Term *term) {
    bool reads_parameter = false;
    return find_varying_part(term, &reads_parameter);
}

bool term_is_parametric(const Term *term) {
    bool reads_parameter = false;
    return find_varying_part(term, &reads_parameter) == NULL && reads_parameter;
}

bool term_is_literals(const Term *term) {
    if (term->kind != TERM_ARRAY && term->kind != TERM_REPEAT) {
        return term->kind == TERM_LITERAL;
    }
    FOR_EACH (part, term->operands) {
        if (!term_is_literals(part)) {
            return false;
        }
    }
    return true;
}

bool term_is_constant(const Term *term) {
    bool reads_parameter = false;
    return find_varying_part(term, &reads_parameter) == NULL && !reads_parameter;
}

// Generated code against ir_operator_apply, for every operator and type, on the awkward values.
#include "tests/unit/llvm_backend/fixture.h"

#include "ir/interface.h"

#include <math.h>

typedef VECTOR(const IrType *) Types;
typedef VECTOR(IrScalar) Scalars;

static Types scalar_types(Bench *bench) {
    IrTypes *table = &bench->program->types;
    Types types = {0};
    PUSH(bench->arena, types, bench->boolean);
    PUSH(bench->arena, types, bench_enumeration(bench, "wide", 200));
    for (unsigned bits = 8; bits <= 64; bits *= 2) {
        PUSH(bench->arena, types, ir_type_integer(table, bits, true));
        PUSH(bench->arena, types, ir_type_integer(table, bits, false));
    }
    PUSH(bench->arena, types, ir_type_float(table, 32));
    PUSH(bench->arena, types, ir_type_float(table, 64));
    return types;
}

static unsigned kind_of(const IrType *type) {
    if (type->kind == IR_TYPE_BOOL || type->kind == IR_TYPE_ENUM) {
        return type->kind == IR_TYPE_BOOL ? TAKES_BOOL : TAKES_ENUM;
    }
    return type->kind == IR_TYPE_FLOAT ? TAKES_FLOAT : TAKES_INTEGER;
}

static IrScalar narrowed(const IrType *type, IrScalar scalar) {
    int64_t bytes = 0;
    ir_store_scalar(type, &bytes, scalar);
    return ir_load_scalar(type, &bytes);
}

static Scalars edge_values(Arena *arena, const IrType *type) {
    static const double reals[] = {0,      0.5,      1,      1.5,      127.5,  128,    128.5,
                                   255.5,  32768.5,  0x1p31, 0x1p32,   0x1p63, 0x1p64, 2147483647.5,
                                   1e-320, 16777217, 1e300,  INFINITY, NAN};
    static const int64_t integers[] = {0, 1, 2, 3, 7, 8, 31, 32, 63, 64, 0x4000004000000001};
    Scalars values = {0};
    if (type->kind == IR_TYPE_FLOAT) {
        for (size_t i = 0; i < COUNT_OF(reals); i++) {
            PUSH(arena, values, narrowed(type, (IrScalar){.real = reals[i]}));
            PUSH(arena, values, narrowed(type, (IrScalar){.real = -reals[i]}));
        }
    } else if (type->kind == IR_TYPE_INTEGER) {
        for (size_t i = 0; i < COUNT_OF(integers); i++) {
            PUSH(arena, values, narrowed(type, (IrScalar){.integer = integers[i]}));
            PUSH(arena, values, narrowed(type, (IrScalar){.integer = -integers[i]}));
        }
        uint64_t top = UINT64_C(1) << (type->bits - 1);
        PUSH(arena, values, narrowed(type, (IrScalar){.integer = (int64_t)top}));
        PUSH(arena, values, narrowed(type, (IrScalar){.integer = (int64_t)(top - 1)}));
    } else {
        PUSH(arena, values, (IrScalar){.integer = 0});
        PUSH(arena, values, (IrScalar){.integer = ir_type_case_count(type) - 1});
    }
    return values;
}

static void add_operator(Bench *bench, IrOperator op, IrValue *left, IrValue *right) {
    const IrOperatorInfo *info = ir_operator_info(op);
    if (info->gives == GIVES_NUMBER) {
        Types types = scalar_types(bench);
        FOR_EACH (to, types) {
            if (kind_of(to) & (op == OP_FLOOR ? TAKES_INTEGER : TAKES_NUMBER)) {
                bench_output(bench, ir_convert(bench->base, op, left, to));
            }
        }
    } else if (info->operand_count == 1) {
        bench_output(bench, ir_unary(bench->base, op, left));
    } else {
        bench_output(bench, ir_binary(bench->base, op, left, right));
    }
}

static void check_outputs(const Bench *bench, const char *outputs, IrScalar left, IrScalar right) {
    const IrType *record = ir_interface(bench->node).outputs;
    FOR_EACH (output, bench->node->outputs) {
        const IrValue *value = output.value;
        const IrValue *last = value->operands[value->operand_count - 1];
        IrScalar second = last->kind == IR_CONSTANT ? last->scalar : right;
        IrScalar expected = ir_operator_apply(value->op, last->type, value->type, left, second);
        IrScalar actual =
            ir_load_scalar(value->type, outputs + record->fields.items[output_index].offset);
        bool are_nan =
            value->type->kind == IR_TYPE_FLOAT && isnan(expected.real) && isnan(actual.real);
        if (!are_nan && expected.integer != actual.integer) {
            cr_assert_fail("%s from %s to %s on the bits %lx and %lx gives %lx, not %lx",
                           ir_operator_info(value->op)->name,
                           ir_type_text(bench->arena, last->type),
                           ir_type_text(bench->arena, value->type), left.integer, second.integer,
                           actual.integer, expected.integer);
        }
    }
}

static void check_type(Bench *bench, const IrType *type, IrOptLevel level) {
    IrValue *left = bench_input(bench, type);
    IrValue *right = bench_input(bench, type);
    Scalars values = edge_values(bench->arena, type);
    for (IrOperator op = OP_NOT; op <= OP_FLOOR; op++) {
        if (ir_operator_info(op)->takes & kind_of(type)) {
            add_operator(bench, op, left, right);
        }
    }
    // LLVM divides by a constant in other ways.
    for (IrOperator op = OP_DIVIDE; type->kind == IR_TYPE_INTEGER && op <= OP_EUCLID_MODULO; op++) {
        FOR_EACH (divisor, values) {
            add_operator(bench, op, left, ir_constant(bench->base, type, divisor));
        }
    }
    bench_finish(bench);

    Jit *jit = bench_jit(bench->program, (JitOptions){.level = level});
    char *inputs = NEW_ARRAY(bench->arena, char, 2 * type->size);
    char *outputs = NEW_ARRAY(bench->arena, char, ir_interface(bench->node).outputs->size);
    FOR_EACH (x, values) {
        FOR_EACH (y, values) {
            char state = 0;
            ir_store_scalar(type, inputs, x);
            ir_store_scalar(type, inputs + type->size, y);
            jit->step(&state, inputs, outputs);
            check_outputs(bench, outputs, x, y);
        }
    }
    jit_dispose(jit);
}

static void check_all_types(IrOptLevel level) {
    for (size_t i = 0, count = 1; i < count; i++) {
        Bench bench = bench_create();
        Types types = scalar_types(&bench);
        count = types.count;
        check_type(&bench, types.items[i], level);
        arena_destroy(bench.arena);
    }
}

Test(generated_operators, match_their_definition_unoptimised) {
    check_all_types(OPTIMISE_NONE);
}

Test(generated_operators, match_their_definition_optimised) {
    check_all_types(OPTIMISE_SPEED);
}

// A table gives each function its name and its inputs. The `f` and `l` variants are derived from
// it.
#include "ir/libm.h"

#include "support/text.h"

#include <string.h>

typedef struct {
    const char *name;   // in double precision
    const char *inputs; // a letter for each: `r` is a real of the result's width, and `i` C's int
} LibmFunction;

// clang-format off
static const LibmFunction functions[] = {
    {"acos", "r"},  {"asin", "r"},   {"atan", "r"},   {"cos", "r"},   {"sin", "r"},  {"tan", "r"},
    {"acosh", "r"}, {"asinh", "r"},  {"atanh", "r"},  {"cosh", "r"},  {"sinh", "r"}, {"tanh", "r"},
    {"exp", "r"},   {"exp2", "r"},   {"expm1", "r"},  {"sqrt", "r"},  {"cbrt", "r"}, {"fabs", "r"},
    {"log", "r"},   {"log10", "r"},  {"log1p", "r"},  {"log2", "r"},  {"logb", "r"},
    {"erf", "r"},   {"erfc", "r"},   {"lgamma", "r"}, {"tgamma", "r"},
    {"ceil", "r"},  {"floor", "r"},  {"round", "r"},  {"trunc", "r"}, {"rint", "r"},
    {"nearbyint", "r"},
    {"atan2", "rr"}, {"hypot", "rr"}, {"pow", "rr"},  {"fmod", "rr"}, {"remainder", "rr"},
    {"fdim", "rr"},  {"fmax", "rr"},  {"fmin", "rr"}, {"copysign", "rr"}, {"nextafter", "rr"},
    {"fma", "rrr"},  {"ldexp", "ri"}, {"scalbn", "ri"},
};
// clang-format on

static const LibmFunction *find(const char *name, const char *suffix) {
    for (size_t i = 0; i < COUNT_OF(functions); i++) {
        const char *stem = functions[i].name;
        if (text_starts_with(name, stem) && text_equal(name + strlen(stem), suffix)) {
            return &functions[i];
        }
    }
    return NULL;
}

bool ir_is_libm_name(const char *name) {
    return find(name, "") || find(name, "f") || find(name, "l");
}

static bool takes_inputs_of(const IrNode *node, const LibmFunction *function, const IrType *real) {
    if (node->inputs.count != strlen(function->inputs)) {
        return false;
    }
    const IrType *c_int = ir_type_integer(&node->program->types, 32, true);
    FOR_EACH (input, node->inputs) {
        if (input.value->type != (function->inputs[input_index] == 'r' ? real : c_int)) {
            return false;
        }
    }
    return true;
}

void ir_recognise_libm(IrNode *external) {
    if (external->linkage != IR_EXTERN_FUNCTION || external->outputs.count != 1) {
        return;
    }
    const IrType *real = external->outputs.items[0].value->type;
    const char *colon = strrchr(external->name, ':');
    const char *name = colon ? colon + 1 : external->name;
    const char *suffix = real->bits == 32 ? "f" : "";
    const LibmFunction *function = find(name, "");
    if (!function) {
        function = find(name, suffix);
    }
    if (function && real->kind == IR_TYPE_FLOAT && takes_inputs_of(external, function, real)) {
        external->linkage = IR_LIBRARY_FUNCTION;
        external->name = text_format(external->program->arena, "%s%s", function->name, suffix);
    }
}

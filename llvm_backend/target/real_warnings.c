// Searches the program for arithmetic on reals, and points at the first in the main node's file.
#include "llvm_backend/target/real_warnings.h"

static bool holds_real(const IrType *type, unsigned least_bits) {
    FOR_EACH (field, type->fields) {
        if (holds_real(field.type, least_bits)) {
            return true;
        }
    }
    return type->kind == IR_TYPE_ARRAY ? holds_real(type->element, least_bits)
                                       : type->kind == IR_TYPE_FLOAT && type->bits >= least_bits;
}

// Copying, choosing and negating need no arithmetic.
static bool computes_reals(const IrValue *value, unsigned least_bits) {
    bool is_arithmetic = (value->kind == IR_OPERATOR && value->op != OP_NEGATE) ||
                         (ir_is_call(value) && value->callee->linkage == IR_LIBRARY_FUNCTION);
    if (!is_arithmetic) {
        return false;
    }
    bool has_real = holds_real(value->type, least_bits);
    for (uint32_t i = 0; i < value->operand_count; i++) {
        has_real |= holds_real(value->operands[i]->type, least_bits);
    }
    return has_real;
}

// Prefers any span to none, the main node's file to another, and within one file the earlier span.
static bool is_better_span(const IrProgram *program, Span span, Span best) {
    if (!best.source || !span.source) {
        return span.source != NULL;
    }
    return span.source == best.source ? span.start < best.start
                                      : span.source == program->main->span.source;
}

static bool find_arithmetic(const IrProgram *program, unsigned least_bits, Span *span) {
    bool is_found = false;
    Span best = NO_SPAN;
    FOR_EACH (node, program->nodes) {
        FOR_EACH (value, node->values) {
            if (node->linkage == IR_DEFINED && computes_reals(value, least_bits)) {
                is_found = true;
                best = is_better_span(program, value->span, best) ? value->span : best;
            }
        }
    }
    *span = best.source ? best : program->main->span;
    return is_found;
}

void backend_warn_of_software_reals(const IrProgram *program, const BackendTarget *target,
                                    Diagnostics *diagnostics) {
    Span span;
    if (target->traits.fpu_bits == 32 && find_arithmetic(program, 64, &span)) {
        Diagnostic *warning = report_warning(
            diagnostics, DIAGNOSTIC_LIMIT, span,
            "64-bit real arithmetic runs in software, since the FPU of %s has only 32 bits",
            target->name);
        diagnostic_note(warning, NO_SPAN,
                        "`--real 32` keeps it in hardware, with about 7 digits instead of 16");
    }
}

void backend_warn_of_deviant_reals(const IrProgram *program, const BackendTarget *target,
                                   Diagnostics *diagnostics) {
    Span span;
    if (target->traits.deviation && find_arithmetic(program, 32, &span)) {
        Diagnostic *warning = report_warning(
            diagnostics, DIAGNOSTIC_LIMIT, span,
            "on %s, reals may not have the same bits as on other targets", target->name);
        diagnostic_note(warning, NO_SPAN, "%s", target->traits.deviation);
    }
}

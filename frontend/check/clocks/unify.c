// Unification of clocks, done in place, and the wording of its failures.
#include "frontend/check/clocks/clocker.h"

// The two clocks that could not be made one.
typedef struct {
    Clock *found;
    Clock *wanted;
} Mismatch;

Clock *clock_fresh(Clocker *clocker) {
    return clock_create(clocker->arena, CLOCK_VARIABLE, clocker->level);
}

ClockShape *shape_fresh(Clocker *clocker, Type *type) {
    type = type_head(type);
    if ((type->kind != TYPE_TUPLE && type->kind != TYPE_FUNCTION) || type->parts.count == 0) {
        return shape_on(clocker, clock_fresh(clocker));
    }
    ClockShapes parts = {0};
    FOR_EACH (part, type->parts) {
        PUSH(clocker->arena, parts, shape_fresh(clocker, part));
    }
    return shape_with_parts(clocker->arena, type->kind == TYPE_TUPLE ? SHAPE_TUPLE : SHAPE_FUNCTION,
                            parts);
}

ClockShape *shape_faulty(Clocker *clocker) {
    return shape_on(clocker, clock_create(clocker->arena, CLOCK_ERROR, 0));
}

// A clock has only one variable, its root. So the occurs check and the update of levels look there
// alone.
static bool bind(Clock *variable, Clock *clock) {
    Clock *root = clock_root(clock);
    if (root == variable) {
        return false;
    }
    if (root->kind == CLOCK_VARIABLE && root->level > variable->level) {
        root->level = variable->level;
    }
    variable->link = clock;
    return true;
}

bool clock_unify(Clocker *clocker, Clock *left, Clock *right) {
    left = clock_head(left);
    right = clock_head(right);
    if (left == right) {
        return true;
    }
    if (left->kind == CLOCK_VARIABLE || right->kind == CLOCK_VARIABLE) {
        return left->kind == CLOCK_VARIABLE ? bind(left, right) : bind(right, left);
    }
    // A faulty clock fits any other, so that one mistake gives one message.
    if (clock_root(left)->kind == CLOCK_ERROR || clock_root(right)->kind == CLOCK_ERROR) {
        return true;
    }
    return left->kind == CLOCK_ON && right->kind == CLOCK_ON &&
           clock_same_steps(clocker, left->carrier, left->when, right->carrier, right->when) &&
           clock_unify(clocker, left->parent, right->parent);
}

// Whether it has a carrier port that no argument has been given for yet.
static bool waits_for_carrier(const ClockShape *shape) {
    FOR_EACH (part, shape->parts) {
        if (waits_for_carrier(part)) {
            return true;
        }
    }
    return shape->carrier != NULL && carrier_is_open(shape->carrier);
}

// A stream against a tuple or a function puts all of that on one clock.
static bool unify_shapes(Clocker *clocker, ClockShape *found, ClockShape *wanted,
                         Mismatch *mismatch) {
    if (found->kind == SHAPE_STREAM && wanted->kind == SHAPE_STREAM) {
        *mismatch = (Mismatch){found->clock, wanted->clock};
        return clock_unify(clocker, found->clock, wanted->clock);
    }
    size_t count = found->kind == SHAPE_STREAM ? wanted->parts.count : found->parts.count;
    for (size_t i = 0; i < count; i++) {
        if (!unify_shapes(clocker, shape_part(found, i), shape_part(wanted, i), mismatch)) {
            return false;
        }
    }
    return true;
}

Diagnostic *clocker_fail(Clocker *clocker, Span span, const char *format, ...) {
    if (clocker->has_failed) {
        return NULL;
    }
    clocker->has_failed = true;
    va_list arguments;
    va_start(arguments, format);
    const char *message = text_vformat(clocker->arena, format, arguments);
    va_end(arguments);
    return report_error(clocker->checker->diagnostics, DIAGNOSTIC_CLOCK, span, "%s", message);
}

static ClockPrinter printer_for(const Clocker *clocker) {
    return (ClockPrinter){.arena = clocker->arena, .base_name = clocker->language->base_clock_name};
}

const char *clocker_text(Clocker *clocker, Clock *clock) {
    ClockPrinter printer = printer_for(clocker);
    return clock_text(&printer, clock);
}

// The clock with more `on` is the slower.
static void suggest_remedy(Clocker *clocker, Diagnostic *error, Mismatch mismatch) {
    uint32_t found = clock_depth(mismatch.found);
    uint32_t wanted = clock_depth(mismatch.wanted);
    if (found < wanted) {
        diagnostic_note(error, NO_SPAN,
                        "it has a value at more steps than are wanted; `when` picks some");
    } else if (found > wanted) {
        diagnostic_note(error, NO_SPAN, "it has no value at some of the steps; %s can fill them",
                        clocker->language->oversamplers);
    } else {
        diagnostic_note(
            error, NO_SPAN, "two clocks are the same only if %s",
            clocker->language->compares_clocks_by_value
                ? "their conditions are written alike, once stateless definitions are substituted"
                : "they have the same name");
    }
}

bool shape_expect(Clocker *clocker, Span span, ClockShape *found, ClockShape *wanted,
                  const char *format, ...) {
    if (found->kind == SHAPE_FUNCTION && waits_for_carrier(found)) {
        clocker_fail(clocker, span,
                     "`%s` takes a clock as a parameter, so it must be applied, not passed around",
                     span_excerpt(clocker->arena, span));
        return false;
    }
    Mismatch mismatch = {0};
    if (unify_shapes(clocker, found, wanted, &mismatch)) {
        return true;
    }
    va_list arguments;
    va_start(arguments, format);
    const char *reason = text_vformat(clocker->arena, format, arguments);
    va_end(arguments);
    ClockPrinter printer = printer_for(clocker);
    const char *found_text = clock_text(&printer, mismatch.found);
    Diagnostic *error = clocker_fail(clocker, span, "`%s` is on clock `%s`, but %s `%s`",
                                     span_excerpt(clocker->arena, span), found_text, reason,
                                     clock_text(&printer, mismatch.wanted));
    if (error != NULL) {
        suggest_remedy(clocker, error, mismatch);
    }
    return false;
}

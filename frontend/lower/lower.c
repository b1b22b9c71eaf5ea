// The two ways into lowering, and the limits on a program's size that only its IR shows.
#include "frontend/lower/lower.h"

#include "frontend/lower/lowerer.h"
#include "ir/size.h"

// The outermost lowerer, which has no node. Each node gets one of its own from it.
static Lowerer lowerer_create(Checker *checker) {
    Arena *arena = arena_create();
    return (Lowerer){.checker = checker,
                     .arena = arena,
                     .program = ir_program_create(checker->arena),
                     .whole = NEW(arena, ProgramLowering),
                     .site.frame = NEW(arena, Frame)};
}

static const char *exceeded_limit_text(Arena *arena, IrFootprint footprint) {
    if (footprint.state_bytes > LIMIT_STATE_MEGABYTES * 1e6) {
        return text_format(arena, "has more than %d MB of state", LIMIT_STATE_MEGABYTES);
    }
    if (footprint.stack_bytes > LIMIT_STACK_MEGABYTES * 1e6) {
        return text_format(arena, "computes more than %d MB of values in one step",
                           LIMIT_STACK_MEGABYTES);
    }
    if (footprint.calls > LIMIT_BILLIONS_OF_CALLS * 1e9) {
        return text_format(arena, "takes more than %d billion calls and turns of loops in one step",
                           LIMIT_BILLIONS_OF_CALLS);
    }
    return NULL;
}

// The leaves of the type, with an array counted as one of its cells. It stops just past the limit.
static uint64_t field_count(const IrType *type) {
    budget_spend(1);
    uint64_t count = type->kind == IR_TYPE_ARRAY ? field_count(type->element) : 0;
    FOR_EACH (field, type->fields) {
        count += count <= LIMIT_FIELDS ? field_count(field.type) : 0;
    }
    return count > 0 ? count : 1;
}

static bool values_are_within_limits(Checker *checker, const IrNode *node) {
    FOR_EACH (value, node->values) {
        uint64_t count = value->type->scalar_count;
        bool is_too_large = count > LIMIT_SCALARS_IN_TYPE;
        if (is_too_large || (count > LIMIT_FIELDS && field_count(value->type) > LIMIT_FIELDS)) {
            report_error(checker->diagnostics, DIAGNOSTIC_LIMIT,
                         value->span.source != NULL ? value->span : node->span,
                         "this holds more than %d %s",
                         is_too_large ? LIMIT_SCALARS_IN_TYPE : LIMIT_FIELDS,
                         is_too_large ? "values" : "fields");
            return false;
        }
    }
    return true;
}

// These limits can be checked only once types are known and loops are counted.
static bool is_within_limits(Checker *checker, const IrProgram *program) {
    FOR_EACH (node, program->nodes) {
        if (!values_are_within_limits(checker, node)) {
            return false;
        }
    }
    const char *excess = exceeded_limit_text(checker->arena, ir_footprint(program));
    if (excess != NULL) {
        report_error(checker->diagnostics, DIAGNOSTIC_LIMIT, program->main->span, "`%s` %s",
                     program->main->name, excess);
    }
    return excess == NULL;
}

IrProgram *lower_program(Checker *checker, Definition *definition, const char *name) {
    Lowerer lowerer = lowerer_create(checker);
    lowerer.program->main = lower_new_node(&lowerer, definition, name);
    bool has_failed = lowerer.whole->has_failed;
    arena_destroy(lowerer.arena);
    return has_failed || !is_within_limits(checker, lowerer.program) ? NULL : lowerer.program;
}

// A recursion is unrolled in the outermost definition that uses it, so one that has a caller is not
// lowered on its own.
static bool is_checked_by_lowering(const Definition *definition) {
    if (definition->is_faulty || definition->was_lowered_to_check) {
        return false;
    }
    return check_needs_lowering(definition) ||
           (definition->uses_recursion && !definition->is_called &&
            definition_stands_alone(definition));
}

// Only the diagnostics matter: the IR is not used.
void lower_to_check(Checker *checker) {
    Lowerer lowerer = lowerer_create(checker);
    FOR_EACH (definition, checker->definitions) {
        if (is_checked_by_lowering(definition)) {
            definition->was_lowered_to_check = true;
            lower_definition(&lowerer, definition);
        }
    }
    arena_destroy(lowerer.arena);
}

// Runs the checks on each definition, or group of mutually recursive ones, in order.
#include "frontend/check/checker.h"

Checker checker_create(Diagnostics *diagnostics, const FrontendOptions *options) {
    Arena *arena = diagnostics->arena;
    return (Checker){
        .arena = arena,
        .diagnostics = diagnostics,
        .options = options,
        .bool_type = type_create(arena, TYPE_BOOL),
        .int_type = type_number(arena, TYPE_INTEGER, options->int_bits, true),
        .real_type = type_number(arena, TYPE_FLOAT, options->real_bits, true),
        .error_type = type_create(arena, TYPE_ERROR),
    };
}

const char *checker_type_text(const Checker *checker, Type *type) {
    TypePrinter printer = {checker->arena, checker->options, language_rules(LANGUAGE_LUSTRE), {0}};
    return type_text(&printer, type);
}

Member *check_field(Checker *checker, const TypeDeclaration *record, Name name) {
    Member *field = member_named(record, name.text);
    if (field == NULL) {
        Suggestion suggestion = {.written = name.text};
        FOR_EACH (member, record->members) {
            suggestion_offer(&suggestion, member->name);
        }
        diagnostic_suggest(report_error(checker->diagnostics, DIAGNOSTIC_NAME, name.span,
                                        "`%s` has no field `%s`", record->name, name.text),
                           &suggestion);
    }
    return field;
}

// The functions of a group all call one another, so if one is faulty, opaque or unsafe, all are.
static void share_flags(Definitions group) {
    Definition any = {0};
    FOR_EACH (definition, group) {
        any.is_faulty |= definition->is_faulty;
        any.is_opaque |= definition->is_opaque;
        any.is_unsafe |= definition->is_unsafe;
    }
    FOR_EACH (definition, group) {
        definition->is_faulty = any.is_faulty;
        definition->is_opaque = any.is_opaque;
        definition->is_unsafe = any.is_unsafe;
    }
}

// The order matters. Clocks follow the shapes of types, and the flow graph has edges for clocks.
// Every function of a group gets its provisional clock signature before any body is clocked, since
// they use one another.
void check_definitions(Checker *checker, Definitions group) {
    size_t errors = checker->diagnostics->error_count;
    infer_types(checker, group);
    share_flags(group);
    FOR_EACH (definition, group) {
        if (definition->body != NULL && !definition->is_faulty) {
            check_wrapping(checker, definition->body);
        }
        clock_assume_signature(checker, definition);
    }
    FOR_EACH (definition, group) {
        clock_definition(checker, definition);
        trace_flow(checker, definition);
        check_causality(checker, definition);
    }
    FOR_EACH (definition, group) {
        check_initialisation(checker, definition);
        definition->is_faulty |= checker->diagnostics->error_count > errors;
        definition->number = checker->definitions.count;
        PUSH(checker->arena, checker->definitions, definition);
    }
    share_flags(group);
}

void check_definition(Checker *checker, Definition *definition) {
    check_definitions(checker, (Definitions){.items = &definition, .count = 1});
}

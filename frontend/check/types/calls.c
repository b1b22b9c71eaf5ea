// The types of functions, calls and iterations. V4 applies scalar operators and nodes to whole
// arrays. Such a term is *lifted* here, by rewriting it in place into an iteration:
//
//     A + B   =>   map<<+, n>>(A, B)      where A and B have n cells
#include "frontend/check/types/typer.h"

Type *infer_function(Typer *typer, Term *term) {
    Term *outer = typer->function;
    typer->function = term;
    Type *parameter = infer_pattern(typer, term->parameter);
    if (typer->language->has_patterns) {
        typer_check_irrefutable(typer, term->parameter);
    }
    Type *result = infer_term(typer, term_operand(term, 0), NULL);
    typer->function = outer;
    return type_function(typer->arena, parameter, result, term->is_stateful);
}

static size_t dimensions(Type *type) {
    return type_is(type, TYPE_ARRAY) ? 1 + dimensions(type_part(type, 0)) : 0;
}

// Whether every argument has more dimensions than its parameter.
static bool is_lifted_call(Slots arguments, Types parameters) {
    FOR_EACH (argument, arguments) {
        if (dimensions(argument.type) <= dimensions(parameters.items[argument_index])) {
            return false;
        }
    }
    return arguments.count > 0;
}

// Adds the callee, with all that it calls, to the caller's `instance_count`. The count stops just
// past the limit, so that only the call that crosses it is reported.
static void count_instances(Typer *typer, const Term *call, const Definition *callee) {
    if (callee->is_faulty) {
        return;
    }
    uint64_t *count = &typer->definition->instance_count;
    bool was_within_limit = *count <= LIMIT_INSTANCES && callee->instance_count <= LIMIT_INSTANCES;
    *count = was_within_limit ? *count + callee->instance_count + 1 : LIMIT_INSTANCES + 1;
    if (was_within_limit && *count > LIMIT_INSTANCES) {
        report_error(typer->checker->diagnostics, DIAGNOSTIC_LIMIT, call->span,
                     "with this call, one step of `%s` runs more than %d instances of nodes",
                     typer->definition->name, LIMIT_INSTANCES);
    }
}

// A Lustre call: its arguments are a flat list, and its callee is known.
static Type *infer_node_call(Typer *typer, Term *term) {
    const Definition *callee = term_operand(term, 0)->global;
    Type *signature = infer_term(typer, term_operand(term, 0), NULL);
    if (!type_is(signature, TYPE_FUNCTION)) {
        return typer->checker->error_type;
    }
    Types parameters = type_components(typer->arena, type_part(signature, 0));
    infer_term(typer, term_operand(term, 1), type_part(signature, 0));
    Slots arguments = term_slots(typer->arena, term_operand(term, 1));
    if (arguments.count != parameters.count) {
        return typer_fail(typer, term->span, "`%s` takes %zu input%s, but is given %zu",
                          callee->name, parameters.count, text_plural(parameters.count),
                          arguments.count);
    }
    if (is_lifted_call(arguments, parameters)) {
        return infer_lifted(typer, term);
    }
    Variables inputs = pattern_variables(typer->arena, callee->body->parameter);
    FOR_EACH (argument, arguments) {
        typer_expect(typer, argument.term->span, argument.type, parameters.items[argument_index],
                     "the input `%s` of `%s` has type", inputs.items[argument_index]->name,
                     callee->name);
    }
    if (callee->has_state) {
        typer_note_state(typer, term->span, callee->name);
    }
    count_instances(typer, term, callee);
    return type_part(signature, 1);
}

// Each `(static n)` in the parameter needs a static argument. Tuples are compared part by part, so
// in `f (3, x)` only the part that is given for the static variable must be static.
static void require_static(Typer *typer, const Pattern *parameter, const Term *argument) {
    if (parameter->kind == PATTERN_TUPLE && argument->kind == TERM_TUPLE &&
        parameter->parts.count == argument->operands.count) {
        FOR_EACH (part, parameter->parts) {
            require_static(typer, part, term_operand(argument, part_index));
        }
        return;
    }
    Variables variables = pattern_variables(typer->arena, parameter);
    FOR_EACH (variable, variables) {
        const Term *varying = variable->is_static ? term_varying_part(argument) : NULL;
        if (varying != NULL) {
            typer_fail(typer, varying->span,
                       "the argument for `%s` must be static, but `%s` is only known at run time",
                       variable->name, span_excerpt(typer->arena, varying->span));
        }
    }
}

Type *infer_application(Typer *typer, Term *term) {
    if (!typer->language->has_first_class_functions) {
        return infer_node_call(typer, term);
    }
    Term *function = term_operand(term, 0);
    Term *argument = term_operand(term, 1);
    Type *type = infer_term(typer, function, NULL);
    infer_term(typer, argument, NULL);
    const Term *known = term_known_function(function);
    if (known != NULL) {
        require_static(typer, known->parameter, argument);
    }
    if (function->kind == TERM_GLOBAL && !function->global->is_being_typed) {
        count_instances(typer, term, function->global);
    }
    // A function that is not known yet is taken to be stateful only if it is applied with `run`.
    if (type_is(type, TYPE_VARIABLE)) {
        typer_unify(type, type_function(typer->arena, typer_fresh(typer, TAKES_ANYTHING),
                                        typer_fresh(typer, TAKES_ANYTHING), term->is_stateful));
    }
    if (!type_is(type, TYPE_FUNCTION)) {
        return typer_reject(typer, function,
                            "it is applied to an argument, as if it were a function");
    }
    const char *name = span_excerpt(typer->arena, function->span);
    EXPECT_TYPE(typer, argument, type_part(type, 0), "`%s` takes", name);
    if (type_head(type)->is_stateful) {
        typer_note_state(typer, term->span, span_excerpt(typer->arena, term->span));
    }
    return type_part(type, 1);
}

// If the body takes (a, x) to (b, y), a map takes (a^n, x^n) to (b^n, y^n). With an accumulator, a
// and b must be one type, and the iteration takes (a, x^n) to (a, y^n). The caller has typed the
// arguments.
Type *infer_iteration(Typer *typer, Term *term) {
    Slots arguments = term_slots(typer->arena, term_operand(term, 0));
    Types parameters = type_components(typer->arena, infer_pattern(typer, term->parameter));
    if (arguments.count != parameters.count) {
        return typer_fail(typer, term->span, "`%s` takes %zu input%s, but is given %zu",
                          term->spelling, parameters.count, text_plural(parameters.count),
                          arguments.count);
    }
    FOR_EACH (argument, arguments) {
        Type *cell = parameters.items[argument_index];
        bool is_accumulator = term->accumulates && argument_index == 0;
        if (!typer_unify(argument.type,
                         is_accumulator ? cell : type_array(typer->arena, cell, term->length))) {
            return typer_fail(typer, argument.term->span,
                              "`%s` has type %s, but `%s` needs an array of %u cells here",
                              span_excerpt(typer->arena, argument.term->span),
                              typer_text(typer, argument.type), term->spelling, term->length);
        }
    }
    Types outputs = type_components(typer->arena, infer_term(typer, term_operand(term, 1), NULL));
    Types results = {0};
    FOR_EACH (output, outputs) {
        bool is_accumulator = term->accumulates && output_index == 0;
        if (is_accumulator && !typer_unify(output, parameters.items[0])) {
            return typer_fail(
                typer, term->span, "the accumulator of `%s` goes in as %s, but comes out as %s",
                term->spelling, typer_text(typer, parameters.items[0]), typer_text(typer, output));
        }
        PUSH(typer->arena, results,
             is_accumulator ? output : typer_array(typer, term, output, term->length));
    }
    return type_of_parts(typer->arena, results);
}

Type *infer_lifted(Typer *typer, Term *term) {
    Arena *arena = typer->arena;
    bool is_call = term->kind == TERM_APPLY;
    Term *arrays =
        is_call ? term_operand(term, 1) : term_of_parts(arena, term->operands, term->span);
    // The tuple of an operator's operands has just been made, so it has no type yet.
    if (arrays->type == NULL) {
        Types types = {0};
        FOR_EACH (array, term->operands) {
            PUSH(arena, types, array->type);
        }
        arrays->type = type_of_parts(typer->arena, types);
    }
    Slots slots = term_slots(arena, arrays);
    if (!is_call && slots.count != term->operands.count) {
        return typer_fail(typer, term->span, "over arrays, each operand of `%s` must be one array",
                          term->spelling);
    }
    Region *region = NEW(arena, Region);
    Variables cells = {0};
    FOR_EACH (slot, slots) {
        PUSH(arena, cells,
             MAKE(arena, Variable, .name = "cell", .span = slot.term->span, .role = ROLE_TEMPORARY,
                  .region = region));
    }
    // The body is the same operator or call, applied to the cells. If they are arrays too, typing
    // the body lifts it again.
    Term *body = arena_copy(arena, term, sizeof *term);
    body->operands = is_call ? VECTOR_OF(arena, Terms, term_operand(term, 0),
                                         term_of_variables(arena, cells, arrays->span))
                             : term_reads(arena, cells);
    *term = *term_binary(arena, TERM_ITERATE, term->span, arrays, body);
    term->spelling = body->spelling;
    term->length = slots.items[0].type->length;
    term->region = region;
    term->parameter = pattern_of_variables(arena, cells, term->span);
    return infer_iteration(typer, term);
}

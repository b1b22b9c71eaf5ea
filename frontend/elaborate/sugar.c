// Iterators, boolred, activations and restarts are expanded into terms that the checks already
// know, with temporary variables.
#include "frontend/elaborate/resolver.h"

// New variables of the current block. They bear the callee's name, in case a message shows one.
static Variables temporaries(Resolver *resolver, size_t count, const Callee *callee, Span span) {
    Variables variables = {0};
    for (size_t i = 0; i < count; i++) {
        PUSH(resolver->arena, variables,
             variable_create(resolver, callee->name, span, ROLE_TEMPORARY));
    }
    return variables;
}

static Term *infix(Resolver *resolver, Term *left, const char *spelling, Term *right, Span span) {
    Terms operands = VECTOR_OF(resolver->arena, Terms, left, right);
    return builtin_apply(resolver, lustre_builtin(spelling, 2), operands, span);
}

static void define(Resolver *resolver, Variables variables, Term *term) {
    equation_defining(resolver, pattern_of_variables(resolver->arena, variables, term->span), term);
}

// Ends the block that the caller entered, with these variables as its value.
static Term *leave_with(Resolver *resolver, Variables results, Span span) {
    return block_leave(resolver, term_of_variables(resolver->arena, results, span), span);
}

// Enters the region of an iteration's body; the caller makes the body and leaves.
static Term *enter_iteration(Resolver *resolver, const Callee *callee, Terms arguments,
                             Variables *parameters, Span span) {
    Term *iteration = term_unary(resolver->arena, TERM_ITERATE, span,
                                 term_of_parts(resolver->arena, arguments, span));
    iteration->spelling = callee->name;
    iteration->length = callee->length;
    iteration->accumulates = callee->accumulates;
    iteration->region = region_create(resolver, REGION_FUNCTION, NULL, callee->name);
    iteration->region->parent = NULL;
    block_enter(resolver, iteration->region);
    *parameters = temporaries(resolver, callee->input_count, callee, span);
    iteration->parameter = pattern_of_variables(resolver->arena, *parameters, span);
    return iteration;
}

// The body of the iteration is a call of the node on one cell of each array.
Term *sugar_iterator(Resolver *resolver, const Callee *callee, Terms arguments, Span span) {
    Variables cells = {0};
    Term *iteration = enter_iteration(resolver, callee, arguments, &cells, span);
    Term *body = callee_apply(resolver, callee->inner, term_reads(resolver->arena, cells), span);
    PUSH(resolver->arena, iteration->operands, body);
    scope_leave(resolver);
    return iteration;
}

// The variables from number `first` on, and then those before it.
static Variables rotated(Resolver *resolver, Variables variables, size_t first) {
    Variables result = {0};
    for (size_t i = 0; i < variables.count; i++) {
        PUSH(resolver->arena, result, variables.items[(first + i) % variables.count]);
    }
    return result;
}

// The array [0, 1, ..., length - 1].
static Term *all_indices(Resolver *resolver, uint32_t length, Span span) {
    Term *array = term_create(resolver->arena, TERM_ARRAY, span);
    for (uint32_t i = 0; i < length; i++) {
        PUSH(resolver->arena, array->operands, builtin_integer(resolver, i, span));
    }
    return array;
}

// Gives `let (v0, ..., vn) = term in (v[first], ..., vn, v0, ...)`, which ends the block that the
// caller entered.
static Term *rotate_values(Resolver *resolver, const Callee *callee, Term *term, size_t first) {
    Variables values = temporaries(resolver, callee->output_count, callee, term->span);
    define(resolver, values, term);
    return leave_with(resolver, rotated(resolver, values, first), term->span);
}

// Heptagon's accumulator comes last among the inputs and the outputs, and that of TERM_ITERATE
// first. So the values are rotated on the way into the iteration and its body, and out of both.
Term *sugar_heptagon_iterator(Resolver *resolver, const Callee *callee, Terms given, Span span) {
    size_t accumulators = callee->accumulates && given.count > 0 ? 1 : 0;
    Terms arguments = {0};
    for (size_t i = 0; i < given.count; i++) {
        PUSH(resolver->arena, arguments,
             given.items[(i + given.count - accumulators) % given.count]);
    }
    if (callee->passes_index) {
        PUSH(resolver->arena, arguments, all_indices(resolver, callee->length, span));
    }
    bool moves_output = callee->accumulates && callee->output_count > 1;
    if (moves_output) {
        block_enter(resolver, NULL);
    }
    Variables cells = {0};
    Term *iteration = enter_iteration(resolver, callee, arguments, &cells, span);
    if (moves_output) {
        block_enter(resolver, NULL);
    }
    Terms reads = term_reads(resolver->arena, rotated(resolver, cells, accumulators));
    Term *body = callee_apply(resolver, callee->inner, reads, span);
    PUSH(resolver->arena, iteration->operands,
         moves_output ? rotate_values(resolver, callee, body, callee->output_count - 1) : body);
    scope_leave(resolver);
    return moves_output ? rotate_values(resolver, callee, iteration, 1) : iteration;
}

// An iteration whose accumulator is the count.
Term *sugar_count_cells(Resolver *resolver, Term *count, Term *array, uint32_t length,
                        const char *spelling) {
    Callee counter = {.name = spelling, .input_count = 2, .length = length, .accumulates = true};
    Variables step = {0};
    Terms arguments = VECTOR_OF(resolver->arena, Terms, count, array);
    Term *iteration = enter_iteration(resolver, &counter, arguments, &step, array->span);
    Terms reads = term_reads(resolver->arena, step);
    PUSH(resolver->arena, iteration->operands,
         builtin_count(resolver, AT(reads, 0), AT(reads, 1), spelling));
    scope_leave(resolver);
    return iteration;
}

// boolred<<fewest, most, n>>(t) becomes
//
//     let count = the number of true cells of t in count >= fewest and count <= most
Term *sugar_boolred(Resolver *resolver, const Callee *callee, Terms arguments, Span span) {
    block_enter(resolver, NULL);
    Variables count = temporaries(resolver, 1, callee, span);
    Term *array = term_of_parts(resolver->arena, arguments, span);
    Term *iteration = sugar_count_cells(resolver, builtin_integer(resolver, 0, span), array,
                                        callee->length, callee->name);
    define(resolver, count, iteration);
    Term *enough = infix(resolver, term_of_variables(resolver->arena, count, span),
                         ">=", builtin_integer(resolver, callee->fewest, span), span);
    Term *few_enough = infix(resolver, term_of_variables(resolver->arena, count, span),
                             "<=", builtin_integer(resolver, callee->most, span), span);
    return block_leave(resolver, infix(resolver, enough, "and", few_enough, span), span);
}

// Enters a block that names the condition and the arguments, so that they are computed outside the
// reset or the clock of the call. Constants stay as they are, for `const` inputs to see. Returns
// the condition, and takes it out of `arguments`.
static Variable *enter_conditional_call(Resolver *resolver, const Callee *callee, Terms *arguments,
                                        Span span) {
    block_enter(resolver, NULL);
    // Some argument gives several values, or the count is wrong. One equation names them all, and
    // type inference checks how many there are.
    if (arguments->count != callee->input_count) {
        Variables all = temporaries(resolver, callee->input_count, callee, span);
        define(resolver, all, term_of_parts(resolver->arena, *arguments, span));
        *arguments = term_reads(resolver->arena, TAIL(all, 1));
        return AT(all, 0);
    }
    Variables condition = temporaries(resolver, 1, callee, AT(*arguments, 0)->span);
    define(resolver, condition, AT(*arguments, 0));
    Terms passed = {0};
    for (size_t i = 1; i < arguments->count; i++) {
        Term *argument = arguments->items[i];
        if (!term_is_constant(argument)) {
            Variables named = temporaries(resolver, 1, callee, argument->span);
            define(resolver, named, argument);
            argument = term_of_variables(resolver->arena, named, argument->span);
        }
        PUSH(resolver->arena, passed, argument);
    }
    *arguments = passed;
    return AT(condition, 0);
}

// (restart f every r)(x) becomes
//
//     let c = r; a = x; reset y = f(a) every c in y
Term *sugar_restart(Resolver *resolver, const Callee *callee, Terms arguments, Span span) {
    Variable *condition = enter_conditional_call(resolver, callee, &arguments, span);
    Variables outputs = temporaries(resolver, callee->output_count, callee, span);
    Equation *reset = equation_create(resolver, EQUATION_RESET, span);
    reset->term = term_of_variable(resolver->arena, condition, condition->span);
    reset->inner = region_create(resolver, REGION_RESET, reset, "a `restart`");
    reset->body = block_enter(resolver, reset->inner);
    define(resolver, outputs, callee_apply(resolver, callee->inner, arguments, span));
    scope_leave(resolver);
    return leave_with(resolver, outputs, span);
}

static Sampling sampling_on(Resolver *resolver, Variable *condition, bool truth) {
    return (Sampling){term_of_variable(resolver->arena, condition, condition->span), truth, NULL};
}

static Term *when(Resolver *resolver, Term *term, Variable *condition, bool truth) {
    return resolve_when(resolver, term, sampling_on(resolver, condition, truth), term->span);
}

// defaults -> pre outputs
static Term *held_outputs(Resolver *resolver, const Callee *callee, Variables outputs, Span span) {
    Term *held = term_unary(resolver->arena, TERM_PRE, span,
                            term_of_variables(resolver->arena, outputs, span));
    held->spelling = "condact";
    if (callee->defaults.count == 0) {
        return held;
    }
    // The defaults see the names of the place where they were written, which may be another node.
    Scope *inner = scope_enter_from(resolver, callee->defaults_scope);
    resolver->scope->region = inner->region;
    Term *first = term_of_parts(resolver->arena, resolve_exprs(resolver, callee->defaults), span);
    resolver->scope = inner;
    Terms operands = VECTOR_OF(resolver->arena, Terms, first, held);
    return term_spelt(resolver->arena, TERM_ARROW, "condact", operands, span);
}

// condact(e, f(x), d) becomes
//
//     let c = e; a = x; y = merge c (f(a when c)) ((d -> pre y) when not c) in y
//
// An activation that does not hold its outputs has no merge, and its result is on the clock of c.
Term *sugar_activation(Resolver *resolver, const Callee *callee, Terms arguments, Span span) {
    Variable *condition = enter_conditional_call(resolver, callee, &arguments, span);
    FOR_EACH (argument, arguments) {
        // A reset may come at any step, also while the node is not active.
        bool is_reset = argument_index == 0 && callee->inner->kind == CALLEE_RESTART;
        bool is_static = callee->inner->kind == CALLEE_TEMPLATE && term_is_constant(argument);
        if (!is_reset && !is_static) {
            arguments.items[argument_index] = when(resolver, argument, condition, true);
        }
    }
    Term *call = callee_apply(resolver, callee->inner, arguments, span);
    Variables outputs = temporaries(resolver, callee->output_count, callee, span);
    if (!callee->holds) {
        // Without arguments, nothing else would put the call on the clock.
        FOR_EACH (output, outputs) {
            output->declared_clock = sampling_on(resolver, condition, true);
        }
        define(resolver, outputs, call);
        return leave_with(resolver, outputs, span);
    }
    Term *selector = term_of_variable(resolver->arena, condition, condition->span);
    Term *held = when(resolver, held_outputs(resolver, callee, outputs, span), condition, false);
    Terms operands = VECTOR_OF(resolver->arena, Terms, selector, call, held);
    Term *merge = term_spelt(resolver->arena, TERM_MERGE, "condact", operands, span);
    merge->labels = labels_true_false(resolver, span);
    define(resolver, outputs, merge);
    return leave_with(resolver, outputs, span);
}

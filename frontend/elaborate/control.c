// Switches, presents and automata. Each branch gets a copy of every variable that the whole
// construct defines, and a branch that is silent about one gets the equation x = last x. With x1
// and x2 for the copies of x:
//
//     switch e | A do x = 1; y = x     =>   switch e | A do x1 = 1; y1 = x1
//              | B do y = 0 end                      | B do y2 = 0; x2 = last x end
#include "frontend/allowance.h"
#include "frontend/elaborate/resolver.h"

enum {
    TOKENS_PER_COPY = 5 // x = last x;
};

// The construct as a whole is the one equation of each variable that any of its branches defines.
static void claim_shared_variables(Resolver *resolver, const Statement *statement,
                                   Equation *equation) {
    Statement *only = arena_copy(resolver->arena, statement, sizeof *statement);
    Names names = statement_names(resolver, (Statements){.items = &only, .count = 1});
    FOR_EACH (name, names) {
        // What is not a variable is reported at its equation.
        const Symbol *symbol = scope_find_target(resolver, name);
        if (symbol_is(symbol, SYMBOL_VARIABLE)) {
            if (!variable_claim(resolver, symbol->variable, equation, name.span)) {
                equation->is_faulty = true;
            }
            PUSH(resolver->arena, equation->defined, symbol->variable);
        }
    }
}

// Each copy costs as much as if its equation were written out, so the budget grows to match.
static void allow_for_copies(Resolver *resolver, const Statement *statement, Equation *equation) {
    size_t count = statement->branches.count * equation->defined.count;
    if (resolver->copy_count + count <= LIMIT_COPIES) {
        resolver->copy_count += count;
        resolver->checker->token_count += count * TOKENS_PER_COPY;
        allowance_raise(resolver->checker->token_count);
    }
}

// Enters the scope that holds the branch's copies. Its block is the branch's body.
static void enter_branch(Resolver *resolver, Equation *equation, Branch *branch,
                         const char *title) {
    branch->region = region_create(resolver, REGION_BRANCH, equation, title);
    branch->body = block_enter(resolver, branch->region);
    FOR_EACH (shared, equation->defined) {
        Name name = {.text = shared->name, .span = branch->span};
        // In a `let` without `rec` the shared variable cannot be read yet, so neither can its copy.
        bool is_unreadable = scope_find_target(resolver, name)->is_unreadable;
        Variable *copy = variable_declare(resolver, name, ROLE_COPY);
        scope_find_target(resolver, name)->is_unreadable = is_unreadable;
        copy->origin = shared;
        PUSH(resolver->arena, branch->copies, copy);
    }
}

// Resolves the body, and then gives `x = last x` to each copy that it has left undefined.
static void resolve_branch_body(Resolver *resolver, Branch *branch, const BlockSyntax *body) {
    scope_enter(resolver);
    resolve_block(resolver, body);
    FOR_EACH (copy, branch->copies) {
        if (copy->equation == NULL) {
            Term *last =
                term_of_variable(resolver->arena, variable_last(resolver, copy), branch->span);
            Pattern *left = pattern_of_variable(resolver->arena, copy, branch->span);
            equation_defining(resolver, left, last)->is_implicit = true;
        }
    }
}

static Branch *add_branch(Resolver *resolver, Equation *equation, const BranchSyntax *syntax) {
    Branch *branch = MAKE(resolver->arena, Branch, .span = syntax->span, .name = syntax->name.text);
    PUSH(resolver->arena, equation->branches, branch);
    return branch;
}

static void resolve_branch(Resolver *resolver, Equation *equation, const BranchSyntax *syntax) {
    Scope *outer = resolver->scope;
    Branch *branch = add_branch(resolver, equation, syntax);
    enter_branch(resolver, equation, branch,
                 syntax->pattern == NULL
                     ? "the case that no branch takes"
                     : text_format(resolver->arena, "the branch `%s`",
                                   span_excerpt(resolver->arena, syntax->span)));
    Scope *bindings = scope_enter(resolver);
    if (equation->kind == EQUATION_SWITCH) {
        branch->pattern = resolve_case(resolver, syntax->pattern);
        if (syntax->condition != NULL) {
            // The condition is tested before the branch is chosen, so it must not see the branch's
            // copies. It does see what the pattern binds.
            resolver->scope = scope_create(resolver, outer);
            scope_import(resolver, resolver->scope, bindings);
            PUSH(resolver->arena, branch->guard,
                 (Condition){.term = resolve_expr(resolver, syntax->condition)});
            resolver->scope = bindings;
        }
    } else {
        resolver->scope = outer;
        // A guard is tested before its branch is chosen, so it reads the variables outside.
        branch->guard = resolve_guard(resolver, syntax->pattern, bindings);
        resolver->scope = bindings;
    }
    resolve_branch_body(resolver, branch, &syntax->body);
    resolver->scope = outer;
}

// An automaton whose states are being resolved.
typedef struct {
    const Statement *syntax;
    Equation *equation;
    PointerMap states; // from each name to the first BranchSyntax that has it
} Automaton;

// The index of the target state. After a mistake it marks the automaton faulty.
static uint32_t resolve_target(Resolver *resolver, const Automaton *automaton,
                               const TransitionSyntax *transition) {
    const BranchSyntax *target = pointer_map_get(&automaton->states, transition->target.text);
    if (target != NULL) {
        if ((target->pattern == NULL) != (transition->argument == NULL)) {
            report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, transition->target.span,
                         "state `%s` %s", target->name.text,
                         target->pattern == NULL ? "has no parameter" : "needs an argument");
            automaton->equation->is_faulty = true;
        }
        return (uint32_t)(target - automaton->syntax->branches.items);
    }
    Suggestion suggestion = {.written = transition->target.text};
    FOR_EACH (state, automaton->syntax->branches) {
        suggestion_offer(&suggestion, state.name.text);
    }
    diagnostic_suggest(report_error(resolver->diagnostics, DIAGNOSTIC_NAME, transition->target.span,
                                    "this automaton has no state `%s`", transition->target.text),
                       &suggestion);
    automaton->equation->is_faulty = true;
    return 0;
}

// What a guard binds is visible only in the argument of its own transition.
static Transitions resolve_transitions(Resolver *resolver, const Automaton *automaton,
                                       TransitionSyntaxes syntaxes) {
    Transitions transitions = {0};
    FOR_EACH (syntax, syntaxes) {
        Scope *outer = resolver->scope;
        Scope *bindings = scope_create(resolver, outer);
        Transition transition = {.span = syntax.span, .restarts = syntax.restarts};
        transition.guard = resolve_guard(resolver, syntax.guard, bindings);
        transition.target = resolve_target(resolver, automaton, &syntax);
        if (syntax.argument != NULL) {
            resolver->scope = bindings;
            transition.argument = resolve_expr(resolver, syntax.argument);
            resolver->scope = outer;
        }
        PUSH(resolver->arena, transitions, transition);
    }
    return transitions;
}

// A strong guard runs before its state, so it cannot read the state's locals. Among the errors from
// number `first` on, those that name such a local get a note that says so.
static void explain_missing_locals(Resolver *resolver, size_t first, const Scope *body) {
    for (size_t i = first; i < resolver->diagnostics->reported.count; i++) {
        Diagnostic *error = resolver->diagnostics->reported.items[i];
        const char *name = scope_intern(resolver, span_excerpt(resolver->arena, error->span));
        const Symbol *local = NULL;
        for (const Scope *scope = body; scope->region == body->region && local == NULL;
             scope = scope->parent) {
            local = scope_get(scope, SPACE_VALUE, name);
        }
        if (error->kind == DIAGNOSTIC_NAME && symbol_is(local, SYMBOL_VARIABLE) &&
            local->variable->role == ROLE_LOCAL) {
            error->notes.count = 0;
            diagnostic_note(error, local->name.span,
                            "the state has one, but `unless` is tested before the state runs; "
                            "`until` can read it");
        }
    }
}

// Weak transitions are tested after the body has run, so they are resolved in its scope and see its
// locals and copies. Strong ones are tested before, so they get a region and a scope of their own,
// where the parameter is bound a second time.
static void resolve_state(Resolver *resolver, const Automaton *automaton,
                          const BranchSyntax *syntax) {
    Equation *equation = automaton->equation;
    Scope *outer = resolver->scope;
    Branch *state = add_branch(resolver, equation, syntax);
    enter_branch(resolver, equation, state,
                 text_format(resolver->arena, "state `%s`", state->name));
    scope_enter(resolver);
    if (syntax->pattern != NULL) {
        state->pattern = resolve_pattern(resolver, syntax->pattern, ROLE_BOUND);
    }
    resolve_branch_body(resolver, state, &syntax->body);
    state->weak = resolve_transitions(resolver, automaton, syntax->weak);
    const Scope *body = resolver->scope;
    resolver->scope = outer;

    state->strong_region =
        region_create(resolver, REGION_GUARDS, equation,
                      text_format(resolver->arena, "an `unless` of state `%s`", state->name));
    state->strong_body = block_enter(resolver, state->strong_region);
    if (syntax->pattern != NULL) {
        state->strong_pattern = resolve_pattern(resolver, syntax->pattern, ROLE_BOUND);
    }
    size_t first_diagnostic = resolver->diagnostics->reported.count;
    state->strong = resolve_transitions(resolver, automaton, syntax->strong);
    explain_missing_locals(resolver, first_diagnostic, body);
    resolver->scope = outer;
}

static void resolve_automaton(Resolver *resolver, const Statement *statement, Equation *equation) {
    Automaton automaton = {.syntax = statement, .equation = equation};
    // Backwards, so that the first of two states with one name is the one that stays.
    for (size_t i = statement->branches.count; i-- > 0;) {
        BranchSyntax *state = &statement->branches.items[i];
        pointer_map_put(resolver->arena, &automaton.states, state->name.text, state);
    }
    // This scope only serves to report a state that is declared twice.
    Scope *state_names = scope_create(resolver, NULL);
    FOR_EACH (state, statement->branches) {
        Symbol *symbol = symbol_create(resolver, SYMBOL_MEMBER, state.name);
        if (!scope_declare(resolver, state_names, SPACE_VALUE, symbol)) {
            equation->is_faulty = true;
        }
        resolve_state(resolver, &automaton, &state);
    }
    TransitionSyntaxes initially = statement->initially;
    if (initially.count == 0) {
        Name first = statement->branches.items[0].name;
        PUSH(resolver->arena, initially,
             (TransitionSyntax){.span = first.span, .target = first, .restarts = true});
    }
    equation->initially = resolve_transitions(resolver, &automaton, initially);
    if (!equation->is_faulty) {
        check_reachability(resolver->checker, equation);
    }
}

void resolve_control(Resolver *resolver, const Statement *statement) {
    EquationKind kind = statement->kind == STATEMENT_SWITCH    ? EQUATION_SWITCH
                        : statement->kind == STATEMENT_PRESENT ? EQUATION_PRESENT
                                                               : EQUATION_AUTOMATON;
    Equation *equation = equation_create(resolver, kind, statement->span);
    claim_shared_variables(resolver, statement, equation);
    allow_for_copies(resolver, statement, equation);
    if (kind == EQUATION_AUTOMATON) {
        resolve_automaton(resolver, statement, equation);
        return;
    }
    if (kind == EQUATION_SWITCH) {
        equation->term = resolve_expr(resolver, statement->expr);
    }
    FOR_EACH (branch, statement->branches) {
        resolve_branch(resolver, equation, &branch);
    }
    // Some branch must always run, so a `present` without a default gets an empty one.
    if (kind == EQUATION_PRESENT && LAST(equation->branches)->guard.count > 0) {
        resolve_branch(resolver, equation, &(BranchSyntax){.span = statement->span});
    }
}

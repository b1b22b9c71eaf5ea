// The types of blocks, equations, control structures and patterns. Only local functions are
// generalised: any other variable is one stream, and has one type.
#include "frontend/check/types/typer.h"

// Let-polymorphism: the function is typed one level deeper, so that the variables that only it
// mentions can be generalised. If an earlier use has already given it a type, it must keep that.
static void infer_local_function(Typer *typer, Equation *equation) {
    Variable *variable = equation->pattern->variable;
    typer->level++;
    Type *type = infer_term(typer, equation->term, NULL);
    typer->level--;
    if (variable->type == NULL) {
        typer_generalise(typer, type);
        variable->type = type;
    } else {
        EXPECT_TYPE(typer, equation->term, variable->type, "`%s` is used as", variable->name);
    }
    equation->pattern->type = type;
}

// pattern = term. Flat tuples are compared value by value, so that a message names the variable.
static void infer_definition_equation(Typer *typer, Equation *equation) {
    Pattern *pattern = equation->pattern;
    Term *term = equation->term;
    Type *wanted = infer_pattern(typer, pattern);
    infer_term(typer, term, wanted);
    if (!typer->language->has_flat_tuples) {
        EXPECT_TYPE(typer, term, wanted, "`%s` has type",
                    span_excerpt(typer->arena, pattern->span));
        typer_check_irrefutable(typer, pattern);
        return;
    }
    Slots values = term_slots(typer->arena, term);
    size_t count = pattern->kind == PATTERN_TUPLE ? pattern->parts.count : 1;
    if (values.count != count) {
        typer_fail(typer, term->span, "this gives %zu value%s, but %zu %s needed", values.count,
                   text_plural(values.count), count, count == 1 ? "is" : "are");
        return;
    }
    FOR_EACH (value, values) {
        const Pattern *left = count == 1 ? pattern : pattern->parts.items[value_index];
        typer_expect(typer, value.term->span, value.type, left->type, "`%s` has type",
                     left->kind == PATTERN_VARIABLE ? left->variable->name : "_");
    }
}

static void infer_condition(Typer *typer, Term *condition, const char *what) {
    infer_term(typer, condition, NULL);
    EXPECT_TYPE(typer, condition, typer->checker->bool_type, "%s must be a", what);
}

static void infer_guard(Typer *typer, Guard guard) {
    FOR_EACH (condition, guard) {
        if (condition.pattern == NULL) {
            infer_condition(typer, condition.term, "a guard");
            continue;
        }
        infer_term(typer, condition.term, NULL);
        EXPECT_TYPE(typer, condition.term,
                    type_signal(typer->arena, infer_pattern(typer, condition.pattern)),
                    "this pattern matches a");
    }
}

static void infer_transitions(Typer *typer, const Equation *automaton, Transitions transitions) {
    FOR_EACH (transition, transitions) {
        infer_guard(typer, transition.guard);
        if (transition.argument != NULL) {
            const Branch *target = automaton->branches.items[transition.target];
            infer_term(typer, transition.argument, target->pattern->type);
            EXPECT_TYPE(typer, transition.argument, target->pattern->type,
                        "the parameter of state `%s` has type", target->name);
        }
    }
}

// The parameters of all states are typed first, since any transition may pass an argument to any
// state. A state binds its parameter twice, for its body and for its strong transitions.
static void infer_automaton(Typer *typer, Equation *automaton) {
    typer_note_state(typer, automaton->span, "automaton");
    FOR_EACH (state, automaton->branches) {
        if (state->pattern != NULL) {
            typer_unify(infer_pattern(typer, state->pattern),
                        infer_pattern(typer, state->strong_pattern));
            typer_constrain(state->pattern->type, TAKES_STREAM);
            typer_check_irrefutable(typer, state->pattern);
        }
    }
    infer_transitions(typer, automaton, automaton->initially);
    FOR_EACH (state, automaton->branches) {
        infer_block(typer, state->strong_body);
        infer_transitions(typer, automaton, state->strong);
        infer_block(typer, state->body);
        infer_transitions(typer, automaton, state->weak);
    }
}

static void infer_branches(Typer *typer, Equation *equation) {
    Patterns patterns = {0};
    if (equation->kind == EQUATION_SWITCH) {
        infer_term(typer, equation->term, NULL);
    }
    FOR_EACH (branch, equation->branches) {
        if (branch->pattern != NULL) {
            typer_expect(typer, branch->pattern->span, infer_pattern(typer, branch->pattern),
                         equation->term->type, "`%s` has type",
                         span_excerpt(typer->arena, equation->term->span));
        }
        // A case with a `when` may fail, so it does not count towards coverage.
        if (branch->pattern != NULL && branch->guard.count == 0) {
            PUSH(typer->arena, patterns, branch->pattern);
        }
        infer_guard(typer, branch->guard);
        infer_block(typer, branch->body);
    }
    if (equation->kind == EQUATION_SWITCH) {
        typer_check_coverage(typer, patterns, equation->span, typer->language->switch_keyword);
    }
}

static void infer_equation(Typer *typer, Equation *equation) {
    switch (equation->kind) {
    case EQUATION_DEFINE:
        if (equation_defines_function(equation)) {
            infer_local_function(typer, equation);
        } else {
            infer_definition_equation(typer, equation);
        }
        break;
    case EQUATION_ASSERT:
        infer_condition(typer, equation->term, "an assertion");
        break;
    case EQUATION_RESET:
        infer_block(typer, equation->body);
        infer_condition(typer, equation->term, "the condition of a reset");
        break;
    case EQUATION_BLOCK:
        infer_block(typer, equation->body);
        break;
    case EQUATION_SWITCH:
    case EQUATION_PRESENT:
        infer_branches(typer, equation);
        break;
    case EQUATION_AUTOMATON:
        infer_automaton(typer, equation);
        break;
    }
    // What a control structure defines depends on the branch that runs, so it cannot be a function.
    FOR_EACH (variable, equation->defined) {
        if (!typer_constrain(infer_variable(typer, variable), TAKES_STREAM)) {
            typer_fail(
                typer, equation->span,
                "this would choose a function at run time, but functions are fixed at compile "
                "time");
        }
    }
}

// A variable gets its type at the level of its block, so that a local function that reads it cannot
// generalise it. A local function gets no type yet, so that its equation can give it a generic one.
static void declare_variable(Typer *typer, Variable *variable) {
    if (!variable_is_function(variable)) {
        infer_variable(typer, variable);
    }
    if (variable->is_clock) {
        typer_unify(infer_variable(typer, variable), typer->checker->bool_type);
    }
    Sampling *clock = &variable->declared_clock;
    if (clock->selector != NULL) {
        typer->has_failed = false;
        infer_selector(typer, clock->selector, clock->constructor, "when");
        if (typer->has_failed) {
            // The clock calculus then passes over this declaration.
            clock->selector->kind = TERM_ERROR;
            typer->definition->is_faulty = true;
        }
    }
}

// Types either the equations that define functions, or all the others. Each starts with
// `has_failed` clear, so that independent mistakes are all reported.
static void infer_equations(Typer *typer, const Block *block, bool wants_functions) {
    FOR_EACH (equation, block->equations) {
        if (equation_defines_function(equation) == wants_functions && !equation->is_faulty) {
            typer->has_failed = false;
            infer_equation(typer, equation);
            equation->is_faulty = typer->has_failed;
            typer->definition->is_faulty |= equation->is_faulty;
        }
    }
}

void infer_block(Typer *typer, Block *block) {
    bool had_failed = typer->has_failed;
    FOR_EACH (variable, block->variables) {
        declare_variable(typer, variable);
    }
    // Functions come first, so that the other equations can use each at several types.
    infer_equations(typer, block, true);
    infer_equations(typer, block, false);
    typer->has_failed = had_failed;
}

Type *infer_arrows(Typer *typer, const Term *term) {
    if (term->kind != TERM_FUNCTION) {
        return typer_fresh(typer, TAKES_ANYTHING);
    }
    return type_function(typer->arena, typer_fresh(typer, TAKES_ANYTHING),
                         infer_arrows(typer, term_operand(term, 0)), term->is_stateful);
}

// A variable without a declared type gets one at its first use. A copy or a `last` shares that of
// its origin.
Type *infer_variable(Typer *typer, Variable *variable) {
    if (variable->type == NULL && variable->origin != NULL) {
        variable->type = infer_variable(typer, variable->origin);
    } else if (variable->type == NULL && variable_is_function(variable)) {
        // A local function that is used before its equation has been typed is monomorphic: its
        // variables get the outermost level, which no local definition generalises.
        int level = typer->level;
        typer->level = LEVEL_OUTERMOST;
        variable->type = infer_arrows(typer, variable->equation->term);
        typer->level = level;
    } else if (variable->type == NULL) {
        variable->type = typer_fresh(typer, TAKES_ANYTHING);
    }
    return variable->type;
}

static Type *infer_member_patterns(Typer *typer, Pattern *pattern) {
    bool is_record = pattern->kind == PATTERN_RECORD;
    Type *type =
        typer_fresh_named(typer, is_record ? pattern->record : pattern->constructor->owner);
    if (!is_record && (pattern->constructor->type == NULL) != (pattern->parts.count == 0)) {
        return typer_fail(typer, pattern->span, "`%s` %s", pattern->constructor->name,
                          pattern->parts.count == 0 ? "needs an argument" : "takes no argument");
    }
    FOR_EACH (part, pattern->parts) {
        const Member *member =
            is_record ? pattern->record->members.items[part_index] : pattern->constructor;
        typer_expect(typer, part->span, infer_pattern(typer, part),
                     member_type(typer->arena, member, type), "`%s` holds a value of type",
                     member->name);
    }
    return type;
}

// The alternatives of an or-pattern have one type, and so do the two sides of an alias.
static Type *infer_pattern_by_kind(Typer *typer, Pattern *pattern) {
    Types parts = {0};
    switch (pattern->kind) {
    case PATTERN_ANY:
        return typer_fresh(typer, TAKES_ANYTHING);
    case PATTERN_VARIABLE:
        return infer_variable(typer, pattern->variable);
    case PATTERN_LITERAL:
        return infer_term(typer, pattern->literal, NULL);
    case PATTERN_CONSTRUCTOR:
    case PATTERN_RECORD:
        return infer_member_patterns(typer, pattern);
    case PATTERN_TUPLE:
    case PATTERN_EITHER:
    case PATTERN_ALIAS:
        break;
    }
    FOR_EACH (part, pattern->parts) {
        PUSH(typer->arena, parts, infer_pattern(typer, part));
        if (pattern->kind != PATTERN_TUPLE) {
            typer_expect(typer, part->span, part->type, AT(parts, 0), "%s has type",
                         pattern->kind == PATTERN_EITHER ? "the first alternative"
                                                         : "what it names");
        }
    }
    return pattern->kind == PATTERN_TUPLE ? type_of_parts(typer->arena, parts) : AT(parts, 0);
}

Type *infer_pattern(Typer *typer, Pattern *pattern) {
    pattern->type = infer_pattern_by_kind(typer, pattern);
    if (pattern->annotation != NULL) {
        typer_expect(typer, pattern->span, pattern->type, pattern->annotation,
                     "it is annotated with");
    }
    typer->has_failed |= type_mentions(pattern->type, TYPE_ERROR);
    return pattern->type;
}

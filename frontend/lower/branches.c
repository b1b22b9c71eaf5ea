// Switches and presents become clocks: each branch runs on its own, and merges gather their copies
// (EMSOFT 2005, figure 5).
//
//     switch e | A do x = a | B do x = b end   =>   x = merge e (A -> a) (B -> b)
//
// Guards and general patterns become a *cascade* of tests, each on the clock where all the earlier
// ones have failed:
//
//     present | c do x = a | d do x = b | _ do x = z end   =>   x = merge c a (merge d b z)
#include "frontend/lower/lowerer.h"

enum {
    LONGEST_CASCADE = 300, // past which branches are tried in groups
    BRANCHES_IN_GROUP = 100,
};

// A constant condition makes no clock: a false one drops its branch, and a true one all the later
// ones.
IrClock *cascade_add(Lowerer *lowerer, Cascade *cascade, IrValue *condition) {
    bool is_known = condition == NULL || condition->kind == IR_CONSTANT;
    if (cascade->is_closed || (condition != NULL && is_known && condition->scalar.integer == 0)) {
        return NULL;
    }
    IrClock *tested = cascade->rest;
    if (is_known) {
        cascade->is_closed = true;
        return tested;
    }
    condition = lower_lift(lowerer, condition, tested);
    PUSH(lowerer->arena, cascade->conditions, condition);
    PUSH(lowerer->arena, cascade->tested, tested);
    cascade->rest = ir_clock_on(lowerer->node, tested, condition, 0);
    return ir_clock_on(lowerer->node, tested, condition, 1);
}

// From the innermost test outwards. Arm 0 of a merge is the one for false.
Value *cascade_merge(Lowerer *lowerer, const Cascade *cascade, Span span) {
    Value *merged = LAST(cascade->outcomes);
    for (size_t i = cascade->conditions.count; i-- > 0;) {
        Value *arms[] = {merged, cascade->outcomes.items[i]};
        merged = value_merge(lowerer, lower_place(lowerer, cascade->tested.items[i], span),
                             cascade->conditions.items[i], arms);
    }
    return merged;
}

void branch_enter(Lowerer *lowerer, const Equation *equation, IrClock *clock, const Block *body) {
    lowerer->site.active = clock;
    lowerer->site.branch_clock = equation->clock;
    frame_declare(lowerer, body);
}

Value *branch_copies(Lowerer *lowerer, const Branch *branch) {
    Values copies = {0};
    FOR_EACH (copy, branch->copies) {
        PUSH(lowerer->arena, copies, frame_read(lowerer, copy));
    }
    return value_tuple(lowerer, copies);
}

void branch_define(Lowerer *lowerer, const Equation *equation, const Value *merged) {
    FOR_EACH (variable, equation->defined) {
        frame_define(lowerer, variable, merged->parts.items[variable_index]);
    }
}

// Lowers the branch on `clock`, and returns the tuple of its copies.
static Value *lower_branch(Lowerer *lowerer, const Equation *equation, const Branch *branch,
                           IrClock *clock, Match match) {
    Site site = lowerer->site;
    branch_enter(lowerer, equation, clock, branch->body);
    match_bind(lowerer, match);
    lower_equations(lowerer, branch->body);
    Value *copies = branch_copies(lowerer, branch);
    lowerer->site = site;
    return copies;
}

// Whether there is one branch for each value of a bool or an enumeration, which is then the clock.
static bool has_branch_per_case(const Equation *equation, const Value *subject) {
    if (subject == NULL || subject->kind != VALUE_STREAM || subject->stream->kind == IR_CONSTANT) {
        return false;
    }
    const IrType *type = subject->stream->type;
    bool is_simple = (type->kind == IR_TYPE_BOOL || type->kind == IR_TYPE_ENUM) &&
                     equation->branches.count == ir_type_case_count(type);
    FOR_EACH (branch, equation->branches) {
        is_simple &= branch->guard.count == 0;
        is_simple &= branch->pattern->kind == PATTERN_CONSTRUCTOR ||
                     branch->pattern->kind == PATTERN_LITERAL;
    }
    return is_simple;
}

static Value *lower_cases(Lowerer *lowerer, const Equation *equation, IrPlace place,
                          IrValue *selector) {
    Value **arms = NEW_ARRAY(lowerer->arena, Value *, equation->branches.count);
    FOR_EACH (branch, equation->branches) {
        uint32_t when = label_case(branch->pattern);
        arms[when] = lower_branch(lowerer, equation, branch,
                                  ir_clock_on(place.node, place.clock, selector, when), (Match){0});
    }
    return value_merge(lowerer, place, selector, arms);
}

static Match match_branch(Lowerer *lowerer, IrPlace place, const Branch *branch, Value *subject) {
    return subject != NULL ? match_case(lowerer, place, branch, subject)
                           : match_guard(lowerer, place, branch->guard);
}

// The branches from `first` up to `end`, of which one is known to match.
typedef struct {
    const Equation *equation;
    IrPlace place;
    Value *subject;       // NULL for a `present`
    const Match *matches; // for all the equation's branches; NULL if they are yet to be made
    size_t first;
    size_t end;
} Choice;

// The last branch is not tested, since one of them is known to match.
static Value *lower_cascade(Lowerer *lowerer, Choice choice, IrClock *clock) {
    Cascade cascade = {.rest = clock};
    for (size_t i = choice.first; i < choice.end; i++) {
        const Branch *branch = choice.equation->branches.items[i];
        Match match = choice.matches != NULL
                          ? choice.matches[i]
                          : match_branch(lowerer, choice.place, branch, choice.subject);
        IrClock *taken = cascade_add(lowerer, &cascade, i + 1 == choice.end ? NULL : match.holds);
        if (taken != NULL) {
            PUSH(lowerer->arena, cascade.outcomes,
                 lower_branch(lowerer, choice.equation, branch, taken, match));
        }
    }
    return cascade_merge(lowerer, &cascade, choice.place.span);
}

// Whether one of the branches matches; NULL if one always does.
static IrValue *any_holds(Lowerer *lowerer, Choice choice) {
    IrValue *any = choice.matches[choice.first].holds;
    for (size_t i = choice.first + 1; any != NULL && i < choice.end; i++) {
        IrValue *holds = choice.matches[i].holds;
        any =
            holds == NULL ? NULL : lower_fold(lowerer, ir_binary(choice.place, OP_OR, any, holds));
    }
    return any;
}

// Each test of a cascade lies a clock below the one before, and LLVM's time is cubic in that depth.
// So a long one first picks a group of branches, then a branch of that group.
static Value *lower_in_groups(Lowerer *lowerer, Choice whole) {
    Match *matches = NEW_ARRAY(lowerer->arena, Match, whole.end);
    FOR_EACH (branch, whole.equation->branches) {
        matches[branch_index] = match_branch(lowerer, whole.place, branch, whole.subject);
    }
    Cascade cascade = {.rest = whole.place.clock};
    Choice group = whole;
    group.matches = matches;
    for (; group.first < whole.end; group.first = group.end) {
        bool is_last = whole.end - group.first <= BRANCHES_IN_GROUP;
        group.end = is_last ? whole.end : group.first + BRANCHES_IN_GROUP;
        IrClock *taken = cascade_add(lowerer, &cascade, is_last ? NULL : any_holds(lowerer, group));
        if (taken != NULL) {
            PUSH(lowerer->arena, cascade.outcomes, lower_cascade(lowerer, group, taken));
        }
    }
    return cascade_merge(lowerer, &cascade, whole.place.span);
}

static Value *lower_branches(Lowerer *lowerer, const Equation *equation, IrPlace place,
                             Value *subject) {
    if (has_branch_per_case(equation, subject)) {
        return lower_cases(lowerer, equation, place,
                           lower_lift(lowerer, subject->stream, place.clock));
    }
    Choice choice = {equation, place, subject, NULL, 0, equation->branches.count};
    return choice.end > LONGEST_CASCADE ? lower_in_groups(lowerer, choice)
                                        : lower_cascade(lowerer, choice, place.clock);
}

void lower_switch(Lowerer *lowerer, const Equation *equation) {
    IrPlace place = lower_place(lowerer, lower_clock(lowerer, equation->clock), equation->span);
    Value *subject = equation->term != NULL ? lower_term(lowerer, equation->term) : NULL;
    branch_define(lowerer, equation, lower_branches(lowerer, equation, place, subject));
}

// Draws a control automaton. A state shows what all its members remember. A transition shows its
// guard and, after a slash, the outputs that are then true, present or of some constructor.
#include "proof/automaton/automaton.h"

#include "proof/automaton/formula.h"
#include "support/label.h"

enum {
    MOST_TRANSITIONS = 512,
    MOST_FACTS = 6, // in a state or on a transition
    WRAP_AFTER = 32,
};

typedef struct {
    ProofModel *model;
    const ProofAutomaton *automaton;
    FormulaNames names;
    Arena *arena;
    BddManager *bdds;
    TextBuilder text;
} Drawing;

// Long lines break before an `and` or an `or` that is outside brackets.
static void write_line(Drawing *drawing, const char *line) {
    Arena *arena = drawing->arena;
    int depth = 0;
    for (size_t at = 0; line[at]; at++) {
        depth += (line[at] == '(') - (line[at] == ')');
        bool is_joint = text_starts_with(line + at, " and ") || text_starts_with(line + at, " or ");
        if (is_joint && depth == 0 && at > (line[at + 1] == 'o' ? WRAP_AFTER / 2 : WRAP_AFTER)) {
            text_append(&drawing->text, "%s\\n", label_of_text(arena, text_copy(arena, line, at)));
            line += at + 1;
            at = 0;
        }
    }
    text_append(&drawing->text, "%s\\n", label_of_text(arena, line));
}

static void write_facts(Drawing *drawing, const char *lead, Strings facts) {
    for (size_t i = 0; i < facts.count && i < MOST_FACTS; i++) {
        bool is_cut = i + 1 == MOST_FACTS && facts.count > MOST_FACTS;
        write_line(drawing,
                   text_format(drawing->arena, "%s%s", lead, is_cut ? "..." : facts.items[i]));
    }
}

// What a state's label says of a register. NULL for a bool that is false, or that has no name.
static const char *register_fact(Arena *arena, const ProofTerm *reg, IrScalar value) {
    if (reg->type->kind == IR_TYPE_ENUM) {
        const char *constructor = AT(reg->type->constructors, value.integer);
        return reg->name ? text_format(arena, "%s = %s", reg->name, constructor) : constructor;
    }
    if (!value.integer) {
        return NULL;
    }
    // A bool that starts true and is then constant is the flag of an arrow.
    bool is_first_flag = reg->scalar.integer && reg->next->kind == PROOF_CONSTANT;
    return is_first_flag ? "first step" : reg->name;
}

static void draw_state(Drawing *drawing, size_t number, const ControlState *state) {
    const System *system = drawing->automaton->system;
    bool *truths = NEW_ARRAY(drawing->arena, bool, system->variables.level_count);
    system_pick(system, state->example, truths);
    Strings facts = {0};
    FOR_EACH (variable, system->variables.all) {
        if (variable.term->kind != PROOF_REGISTER) {
            continue;
        }
        IrScalar value = system_read(&variable, truths);
        Bdd holds =
            word_is(drawing->bdds, system->words[variable.term->id], (uint64_t)value.integer);
        const char *fact = register_fact(drawing->arena, variable.term, value);
        if (fact && bdd_without(drawing->bdds, state->members, holds) == BDD_FALSE) {
            PUSH(drawing->arena, facts, fact);
        }
    }
    text_append(&drawing->text, "s%zu [label=\"%zu\\n", number, number);
    write_facts(drawing, "", facts);
    text_append(&drawing->text, "\"];\n");
}

// Adds the event if it can happen on the transition, with its condition if it does not always.
static void add_event(const Drawing *drawing, const char *event, Bdd happens, Bdd guard,
                      Strings *facts) {
    if (facts->count > MOST_FACTS || bdd_and(drawing->bdds, guard, happens) == BDD_FALSE) {
        return;
    }
    if (bdd_without(drawing->bdds, guard, happens) != BDD_FALSE) {
        event = text_format(drawing->arena, "%s if %s", event,
                            formula_text(drawing->names, happens, guard));
    }
    PUSH(drawing->arena, *facts, event);
}

static void add_output(const Drawing *drawing, const IrLeaf *output, const ControlState *state,
                       Bdd guard, Strings *facts) {
    const ProofAutomaton *automaton = drawing->automaton;
    Bdd is_present = system_bool(automaton->system, model_presence(drawing->model, output));
    is_present = automaton_in_state(automaton, is_present, state);
    if (!ir_type_is_finite(output->type)) {
        if (output->guard) {
            add_event(drawing, output->name, is_present, guard, facts);
        }
        return;
    }
    BddWord word = automaton->system->words[model_shown(drawing->model, output)->id];
    if (output->type->kind == IR_TYPE_BOOL) {
        add_event(drawing, output->name, automaton_in_state(automaton, word.bits[0], state), guard,
                  facts);
    }
    FOR_EACH (constructor, output->type->constructors) {
        Bdd is_case =
            automaton_in_state(automaton, word_is(drawing->bdds, word, constructor_index), state);
        add_event(drawing, text_format(drawing->arena, "%s = %s", output->name, constructor),
                  bdd_and(drawing->bdds, is_present, is_case), guard, facts);
    }
}

// Steps that cannot happen, or that the assumption forbids, are don't-cares when a guard is
// written.
static void draw_transitions(Drawing *drawing, size_t number, const ControlState *state) {
    Bdd allowed = BDD_FALSE;
    FOR_EACH (transition, state->transitions) {
        allowed = bdd_or(drawing->bdds, allowed, transition.guard);
    }
    FOR_EACH (transition, state->transitions) {
        Strings facts = {0};
        FOR_EACH (output, drawing->model->visible) {
            add_output(drawing, &output, state, transition.guard, &facts);
        }
        text_append(&drawing->text, "s%zu -> s%u [label=\"", number, transition.target);
        if (state->transitions.count > 1) {
            write_line(drawing, formula_text(drawing->names, transition.guard, allowed));
        }
        write_facts(drawing, "/ ", facts);
        text_append(&drawing->text, "\"];\n");
    }
}

const char *proof_automaton_dot(ProofModel *model, const ProofAutomaton *automaton,
                                const char *title, size_t budget) {
    size_t transition_count = 0;
    FOR_EACH (state, automaton->states) {
        transition_count += state.transitions.count;
    }
    if (transition_count > MOST_TRANSITIONS * (budget / USUAL_BUDGET)) {
        return NULL;
    }
    const System *system = automaton->system;
    Drawing drawing = {model,         automaton,    formula_names(system),
                       system->arena, system->bdds, {.arena = system->arena}};
    text_append(&drawing.text,
                "digraph {\ngraph [label=\"%s\" labelloc=t rankdir=LR fontname=Helvetica];\n"
                "node [shape=box style=\"rounded,filled\" fillcolor=gray95 fontname=Helvetica "
                "fontsize=11];\n"
                "edge [fontname=Helvetica fontsize=10 color=gray40];\n"
                "start [shape=point fillcolor=black];\nstart -> s0;\n",
                label_of_text(system->arena, title));
    FOR_EACH (state, automaton->states) {
        draw_state(&drawing, state_index, &state);
        draw_transitions(&drawing, state_index, &state);
    }
    text_append(&drawing.text, "}\n");
    return bdd_is_spent(system->bdds) ? NULL : text_finish(&drawing.text);
}

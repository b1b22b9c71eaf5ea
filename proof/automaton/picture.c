// A state shows what all its members remember. A transition shows its guard and, after a slash, the
// outputs that are then true, present or of some case.
#include "proof/automaton/automaton.h"
#include "proof/automaton/formula.h"
#include "support/label.h"

#include <string.h>

enum {
    MOST_TRANSITIONS = 512,
    MOST_FACTS = 6, // in a state or on a transition
    WRAP_AFTER = 32,
};

typedef struct {
    ProofModel *model;
    const ControlAutomaton *automaton;
    Vocabulary vocabulary;
    Logic logic;
    TextBuilder text;
} Picture;

// Long lines break before an `and` or an `or` that is outside brackets.
static void write_line(Picture *picture, const char *line) {
    Arena *arena = picture->logic.arena;
    int depth = 0;
    for (size_t at = 0; line[at]; at++) {
        depth += (line[at] == '(') - (line[at] == ')');
        bool is_joint = text_starts_with(line + at, " and ") || text_starts_with(line + at, " or ");
        if (is_joint && depth == 0 && at > (line[at + 1] == 'o' ? WRAP_AFTER / 2 : WRAP_AFTER)) {
            text_append(&picture->text, "%s\\n", label_of_text(arena, text_copy(arena, line, at)));
            line += at + 1;
            at = 0;
        }
    }
    text_append(&picture->text, "%s\\n", label_of_text(arena, line));
}

static void write_facts(Picture *picture, const char *lead, IrNames facts) {
    FOR_EACH (fact, facts) {
        bool is_cut = fact_index + 1 == MOST_FACTS && facts.count > MOST_FACTS;
        write_line(picture, text_format(picture->logic.arena, "%s%s", lead, is_cut ? "..." : fact));
        if (is_cut) {
            break;
        }
    }
}

// NULL for a bool that is false, or that the user would not know.
static const char *register_fact(Arena *arena, const ProofTerm *reg, Scalar value) {
    if (reg->type->kind == IR_TYPE_ENUM) {
        const char *constructor = AT(reg->type->constructors, value.integer);
        return reg->name ? text_format(arena, "%s = %s", reg->name, constructor) : constructor;
    }
    bool is_first_flag = reg->scalar.integer && reg->next->kind == PROOF_CONSTANT;
    if (!value.integer) {
        return NULL;
    }
    return is_first_flag ? "first step" : reg->name;
}

static void draw_state(Picture *picture, size_t number, const ControlState *state) {
    const System *system = picture->automaton->system;
    Logic logic = picture->logic;
    bool *truths = NEW_ARRAY(logic.arena, bool, system->variables.level_count);
    system_pick(system, state->example, truths);
    IrNames facts = {0};
    FOR_EACH (variable, system->variables.all) {
        if (variable.term->kind != PROOF_REGISTER) {
            continue;
        }
        Scalar value = system_read(&variable, truths);
        Bdd holds = word_is(logic, system->words[variable.term->id], (uint64_t)value.integer);
        const char *fact = register_fact(logic.arena, variable.term, value);
        if (fact && bdd_without(logic.bdds, state->members, holds) == BDD_FALSE) {
            PUSH(logic.arena, facts, fact);
        }
    }
    text_append(&picture->text, "s%zu [label=\"%zu\\n", number, number);
    write_facts(picture, "", facts);
    text_append(&picture->text, "\"];\n");
}

static void add_event(const Picture *picture, const char *event, Bdd happens, Bdd guard,
                      IrNames *facts) {
    Logic logic = picture->logic;
    if (facts->count > MOST_FACTS || bdd_and(logic.bdds, guard, happens) == BDD_FALSE) {
        return;
    }
    if (bdd_without(logic.bdds, guard, happens) != BDD_FALSE) {
        event = text_format(logic.arena, "%s if %s", event,
                            formula_text(picture->vocabulary, happens, guard));
    }
    PUSH(logic.arena, *facts, event);
}

static void add_output(const Picture *picture, const IrLeaf *output, const ControlState *state,
                       Bdd guard, IrNames *facts) {
    const ControlAutomaton *automaton = picture->automaton;
    Logic logic = picture->logic;
    Bdd is_present = system_bool(automaton->system, model_presence(picture->model, output));
    is_present = automaton_in_state(automaton, is_present, state);
    if (!ir_type_is_finite(output->type)) {
        if (output->guard) {
            add_event(picture, output->name, is_present, guard, facts);
        }
        return;
    }
    BddWord word = automaton->system->words[model_shown(picture->model, output)->id];
    if (output->type->kind == IR_TYPE_BOOL) {
        add_event(picture, output->name, automaton_in_state(automaton, word.bits[0], state), guard,
                  facts);
    }
    FOR_EACH (constructor, output->type->constructors) {
        Bdd is_case = automaton_in_state(automaton, word_is(logic, word, constructor_index), state);
        add_event(picture, text_format(logic.arena, "%s = %s", output->name, constructor),
                  bdd_and(logic.bdds, is_present, is_case), guard, facts);
    }
}

// Guards are simplified by what cannot happen, which includes what the assumption forbids.
static void draw_transitions(Picture *picture, size_t number, const ControlState *state) {
    Bdd allowed = BDD_FALSE;
    FOR_EACH (transition, state->transitions) {
        allowed = bdd_or(picture->logic.bdds, allowed, transition.guard);
    }
    FOR_EACH (transition, state->transitions) {
        IrNames facts = {0};
        FOR_EACH (output, picture->model->visible) {
            add_output(picture, &output, state, transition.guard, &facts);
        }
        text_append(&picture->text, "s%zu -> s%u [label=\"", number, transition.target);
        if (state->transitions.count > 1) {
            write_line(picture, formula_text(picture->vocabulary, transition.guard, allowed));
        }
        write_facts(picture, "/ ", facts);
        text_append(&picture->text, "\"];\n");
    }
}

const char *automaton_dot(ProofModel *model, const ControlAutomaton *automaton, const char *title,
                          size_t budget) {
    size_t transition_count = 0;
    FOR_EACH (state, automaton->states) {
        transition_count += state.transitions.count;
    }
    if (transition_count > MOST_TRANSITIONS * (budget / USUAL_BUDGET)) {
        return NULL;
    }
    Logic logic = automaton->system->logic;
    Picture picture = {
        model, automaton, vocabulary_of(automaton->system), logic, {.arena = logic.arena}};
    text_append(&picture.text,
                "digraph {\ngraph [label=\"%s\" labelloc=t rankdir=LR fontname=Helvetica];\n"
                "node [shape=box style=\"rounded,filled\" fillcolor=gray95 fontname=Helvetica "
                "fontsize=11];\n"
                "edge [fontname=Helvetica fontsize=10 color=gray40];\n"
                "start [shape=point fillcolor=black];\nstart -> s0;\n",
                label_of_text(logic.arena, title));
    FOR_EACH (state, automaton->states) {
        draw_state(&picture, state_index, &state);
        draw_transitions(&picture, state_index, &state);
    }
    text_append(&picture.text, "}\n");
    return bdds_are_spent(logic.bdds) ? NULL : text_finish(&picture.text);
}

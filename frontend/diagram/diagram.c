// At the top of a node each equation is a block, and each variable a wire from the block that
// defines it to those that read it; a wire is dashed if it is only read through a delay. A control
// structure is one block, drawn as a frame. Inside a frame wires would hide the transitions, so
// there each state or branch lists its equations as text, beside the frames nested in it.
//
// Edges of dot join nodes, and its clipping of them at a frame is prone to crash. So each frame has
// a heading node that takes its edges.
#include "frontend/diagram/diagram.h"

#include "support/label.h"

// The number of a node of dot.
typedef unsigned Shape;

typedef struct {
    const Variable *variable;
    bool is_delayed;
} Read;

typedef struct {
    Shape shape;
    VECTOR(Read) reads;
} Reader;

typedef struct {
    Arena *arena;
    TextBuilder text;
    unsigned shape_count;
    PointerMap sources; // from each variable to the shape that defines it
    VECTOR(Reader *) readers;
} Drawing;

static Shape draw_control(Drawing *drawing, const Equation *equation);
static void collect_contents(Drawing *drawing, Reader *reader, Contents contents);

static Shape draw_node(Drawing *drawing, const char *label, const char *attributes) {
    text_append(&drawing->text, "n%u [label=\"%s\" %s];\n", drawing->shape_count, label,
                attributes);
    return drawing->shape_count++;
}

static void open_frame(Drawing *drawing, const char *colour) {
    text_append(&drawing->text,
                "subgraph cluster%u {\ngraph [label=\"\" style=\"rounded,filled\" color=gray50 "
                "fillcolor=\"%s\"];\n",
                drawing->shape_count, colour);
}

static void draw_edge(Drawing *drawing, Shape from, Shape to, const char *label,
                      const char *attributes) {
    text_append(&drawing->text, "n%u -> n%u [label=\"%s\" %s];\n", from, to, label, attributes);
}

// Whether the user wrote it, as opposed to the compiler.
static bool is_written(const Equation *equation) {
    if (equation->kind != EQUATION_DEFINE || equation->pattern->kind != PATTERN_VARIABLE) {
        return true;
    }
    return !equation->is_implicit &&
           (equation->pattern->variable->role != ROLE_LAST || equation->term->kind == TERM_ARROW);
}

static bool is_simple(const Equation *equation) {
    return equation->kind == EQUATION_DEFINE || equation->kind == EQUATION_ASSERT;
}

// A state, a branch, or a block inside one.
static Shape draw_body(Drawing *drawing, const char *title, const Block *body, const char *colour) {
    TextBuilder listing = {.arena = drawing->arena};
    bool has_frames = false;
    FOR_EACH (equation, body->equations) {
        has_frames |= !is_simple(equation);
        if (is_simple(equation) && is_written(equation)) {
            text_append(&listing, "%s", label_of_source(drawing->arena, equation->span));
        }
    }
    const char *style = text_format(
        drawing->arena, "style=\"rounded,filled\" color=gray20 fillcolor=\"%s\"", colour);
    const char *label = text_format(drawing->arena, "%s%s%s", title,
                                    listing.length > 0 ? "\\n\\n" : "", text_finish(&listing));
    if (!has_frames) {
        return draw_node(drawing, label, style);
    }
    open_frame(drawing, colour);
    Shape heading = draw_node(drawing, label, style);
    FOR_EACH (equation, body->equations) {
        if (!is_simple(equation)) {
            draw_edge(drawing, heading, draw_control(drawing, equation), "", "style=invis");
        }
    }
    text_append(&drawing->text, "}\n");
    return heading;
}

static const char *guard_label(Drawing *drawing, Transition transition) {
    TextBuilder label = {.arena = drawing->arena};
    FOR_EACH (condition, transition.guard) {
        Span span = condition.pattern == NULL
                        ? condition.term->span
                        : span_join(condition.term->span, condition.pattern->span);
        const char *joint = condition.starts_alternative ? " | " : " & ";
        text_append(&label, "%s%s", condition_index > 0 ? joint : "",
                    span_excerpt(drawing->arena, span));
    }
    if (transition.argument != NULL) {
        text_append(&label, " / %s", span_excerpt(drawing->arena, transition.argument->span));
    }
    return label_of_text(drawing->arena, text_finish(&label));
}

// As in SCADE, a strong transition starts with a red dot. One that resumes its target has a hollow
// head.
static void draw_transitions(Drawing *drawing, Shape from, const Shape *states,
                             Transitions transitions, const char *word) {
    bool is_strong = text_equal(word, "unless ");
    FOR_EACH (transition, transitions) {
        const char *rank =
            transitions.count > 1 ? text_format(drawing->arena, "%zu. ", transition_index + 1) : "";
        const char *label =
            text_format(drawing->arena, "%s%s%s", rank, transition.guard.count > 0 ? word : "",
                        guard_label(drawing, transition));
        const char *colour = is_strong ? "firebrick" : "royalblue4";
        draw_edge(drawing, from, states[transition.target], label,
                  text_format(drawing->arena, "color=%s fontcolor=%s arrowhead=%s%s", colour,
                              colour, transition.restarts ? "normal" : "empty",
                              is_strong ? " dir=both arrowtail=dot" : ""));
    }
}

static void draw_states(Drawing *drawing, const Equation *automaton, Shape start) {
    Shape *states = NEW_ARRAY(drawing->arena, Shape, automaton->branches.count);
    FOR_EACH (state, automaton->branches) {
        Span heading =
            state->pattern == NULL ? state->span : span_join(state->span, state->pattern->span);
        states[state_index] =
            draw_body(drawing, label_of_text(drawing->arena, span_excerpt(drawing->arena, heading)),
                      state->body, "#fff6d8");
    }
    draw_transitions(drawing, start, states, automaton->initially, "if ");
    FOR_EACH (state, automaton->branches) {
        draw_transitions(drawing, states[state_index], states, state->strong, "unless ");
        draw_transitions(drawing, states[state_index], states, state->weak, "until ");
    }
}

static Shape draw_control(Drawing *drawing, const Equation *equation) {
    Arena *arena = drawing->arena;
    const char *subject = equation->term == NULL
                              ? ""
                              : label_of_text(arena, span_excerpt(arena, equation->term->span));
    if (equation->kind == EQUATION_RESET || equation->kind == EQUATION_BLOCK) {
        const char *title = equation->kind == EQUATION_RESET
                                ? text_format(arena, "reset every %s", subject)
                                : "block";
        return draw_body(drawing, title, equation->body, "#fde9e7");
    }
    const char *keyword = label_of_text(arena, span_excerpt(arena, equation->span));
    open_frame(drawing, "#f4f4f4");
    Shape heading = draw_node(drawing, text_format(arena, "%s %s", keyword, subject),
                              "style=filled fillcolor=gray25 fontcolor=white");
    if (equation->kind == EQUATION_AUTOMATON) {
        draw_states(drawing, equation, heading);
    } else {
        FOR_EACH (branch, equation->branches) {
            bool is_added = branch->span.start == equation->span.start;
            const char *title =
                is_added ? "otherwise" : label_of_text(arena, span_excerpt(arena, branch->span));
            draw_edge(drawing, heading, draw_body(drawing, title, branch->body, "#e6f4e6"), "",
                      "color=gray40 arrowhead=none");
        }
    }
    text_append(&drawing->text, "}\n");
    return heading;
}

static void collect_term(Drawing *drawing, Reader *reader, const Term *term, bool is_delayed) {
    if (term->kind == TERM_VARIABLE) {
        bool is_last = term->variable->role == ROLE_LAST;
        Variable *variable = variable_original(is_last ? term->variable->origin : term->variable);
        PUSH(drawing->arena, reader->reads, (Read){variable, is_delayed || is_last});
    }
    if (term->kind == TERM_LET) {
        Contents contents = {0};
        contents_add_block(drawing->arena, &contents, term->block);
        collect_contents(drawing, reader, contents);
    }
    FOR_EACH (part, term->operands) {
        collect_term(drawing, reader, part, is_delayed || term->kind == TERM_PRE);
    }
}

// Records what the equations read, and that the reader's shape is the source of what they define.
static void collect_contents(Drawing *drawing, Reader *reader, Contents contents) {
    FOR_EACH (equation, contents.equations) {
        Variables defined = equation_variables(drawing->arena, equation);
        FOR_EACH (variable, defined) {
            pointer_map_put(drawing->arena, &drawing->sources, variable, &reader->shape);
        }
    }
    FOR_EACH (term, contents.terms) {
        collect_term(drawing, reader, term, false);
    }
}

static Reader *add_reader(Drawing *drawing, Shape shape) {
    PUSH(drawing->arena, drawing->readers, MAKE(drawing->arena, Reader, .shape = shape));
    return LAST(drawing->readers);
}

static void draw_blocks(Drawing *drawing, const Block *block) {
    FOR_EACH (equation, block->equations) {
        bool is_first_value = equation->kind == EQUATION_DEFINE &&
                              equation->pattern->kind == PATTERN_VARIABLE &&
                              equation->pattern->variable->role == ROLE_LAST;
        if (is_first_value) {
            continue;
        }
        const char *style = equation->kind == EQUATION_ASSERT ? "shape=note"
                            : !is_simple(equation)            ? NULL
                            : equation->term->kind == TERM_APPLY
                                ? "style=filled fillcolor=\"#dfe9f8\" penwidth=1.5"
                                : "color=gray40";
        Shape shape =
            style == NULL
                ? draw_control(drawing, equation)
                : draw_node(drawing, label_of_source(drawing->arena, equation->span), style);
        Contents contents = {0};
        contents_add_equation(drawing->arena, &contents, equation);
        collect_contents(drawing, add_reader(drawing, shape), contents);
    }
}

// One wire for each variable that it reads, dashed only if every read is delayed.
static void draw_wires(Drawing *drawing, const Reader *reader) {
    PointerMap first_reads = {0};
    for (size_t i = 0; i < reader->reads.count; i++) {
        Read *read = &reader->reads.items[i];
        Read *first = pointer_map_get(&first_reads, read->variable);
        if (first == NULL) {
            pointer_map_put(drawing->arena, &first_reads, read->variable, read);
        } else {
            first->is_delayed &= read->is_delayed;
            read->variable = NULL;
        }
    }
    FOR_EACH (read, reader->reads) {
        const Shape *source =
            read.variable == NULL ? NULL : pointer_map_get(&drawing->sources, read.variable);
        if (source != NULL && source != &reader->shape) {
            const char *label = read.variable->role == ROLE_INPUT
                                    ? ""
                                    : label_of_text(drawing->arena, read.variable->name);
            draw_edge(drawing, *source, reader->shape, label,
                      read.is_delayed ? "style=dashed" : "");
        }
    }
}

static Shape draw_port(Drawing *drawing, const char *name) {
    return draw_node(drawing, label_of_text(drawing->arena, name),
                     "shape=cds style=filled fillcolor=gray90 margin=\"0.15,0.1\"");
}

static void draw_result(Drawing *drawing, const Term *result) {
    if (result->kind == TERM_LET) {
        draw_blocks(drawing, result->block);
        draw_result(drawing, term_operand(result, 0));
    } else if (result->kind == TERM_TUPLE) {
        FOR_EACH (part, result->operands) {
            draw_result(drawing, part);
        }
    } else {
        const char *name = result->kind == TERM_VARIABLE
                               ? result->variable->name
                               : span_excerpt(drawing->arena, result->span);
        collect_term(drawing, add_reader(drawing, draw_port(drawing, name)), result, false);
    }
}

const char *diagram_text(Arena *arena, Definition *definition, const char *name) {
    Drawing drawing = {.arena = arena, .text = {.arena = arena}};
    text_append(&drawing.text,
                "digraph {\ngraph [label=\"%s\" labelloc=t rankdir=LR fontname=Helvetica];\n"
                "node [shape=box fontname=Helvetica fontsize=11];\n"
                "edge [fontname=Helvetica fontsize=10 color=gray40];\n",
                label_of_text(arena, name));
    const Term *body = definition->body;
    for (; body->kind == TERM_FUNCTION; body = term_operand(body, 0)) {
        Variables inputs = pattern_variables(arena, body->parameter);
        FOR_EACH (input, inputs) {
            pointer_map_put(arena, &drawing.sources, input,
                            &add_reader(&drawing, draw_port(&drawing, input->name))->shape);
        }
    }
    draw_result(&drawing, body);
    FOR_EACH (reader, drawing.readers) {
        draw_wires(&drawing, reader);
    }
    text_append(&drawing.text, "}\n");
    return text_finish(&drawing.text);
}

// A nil must not reach an output, a clock or an assertion. nils.c finds where each can go; this
// file reports those that do, with the path from the `pre`, `current` or `last` that they start in.
//
// In Lucid Synchrone that is an error if the summaries show it. If it shows only where functions
// are expanded it is a warning, as all are in Lustre, so that programs that rely on it still
// compile.
#include "frontend/check/flow/flow.h"

enum {
    NAMES_SHOWN = 12
};

// The variables that a nil passed through, from the last to the first.
typedef struct {
    VECTOR(const char *) names;
    FlowVertex *source;          // where the nil starts
    const FlowVertex *last_read; // the read of a `last x` that is nearest to the source, if any
} Path;

// Follows a nil back to its source, into the callee if it comes out of a call.
static void follow_back(Checker *checker, Flow *flow, uint32_t index, const char *prefix,
                        Path *path) {
    for (;; index = flow->nils[index].from) {
        FlowVertex *vertex = &flow->vertices.items[index];
        const Variable *variable = vertex->variable;
        if (variable != NULL && variable->role != ROLE_TEMPORARY) {
            const char *name = text_format(checker->arena, "%s%s", prefix, variable->name);
            if (path->names.count == 0 || !text_equal(name, LAST(path->names))) {
                PUSH(checker->arena, path->names, name);
            }
        }
        if (vertex->term != NULL && vertex->term->kind == TERM_VARIABLE && vertex->sink == NULL) {
            path->last_read = vertex;
        }
        if (flow->nils[index].from == index) {
            break;
        }
    }
    path->source = &flow->vertices.items[index];
    const FlowCall *call = path->source->call;
    if (call != NULL) {
        follow_back(checker, call->callee, call->callee->outputs.items[path->source->output],
                    text_format(checker->arena, "%s.", call->callee->definition->name), path);
    }
}

// Notes the path as "pre -> x -> y", without the middle of a long one.
static void note_path(Checker *checker, Diagnostic *diagnostic, const Path *path, Span sink) {
    TextBuilder text = {.arena = checker->arena};
    text_append(&text, "%s", path->source->term->spelling);
    for (size_t i = path->names.count; i-- > 0;) {
        if (i == 0 || path->names.count - i < NAMES_SHOWN) {
            text_append(&text, " -> %s", path->names.items[i]);
        } else if (i == 1) {
            text_append(&text, " -> ...");
        }
    }
    bool is_elsewhere = sink.source != diagnostic->span.source ||
                        sink.start > diagnostic->span.start || sink.end < diagnostic->span.end;
    if (path->names.count > 0 || is_elsewhere) {
        diagnostic_note(diagnostic, is_elsewhere ? sink : NO_SPAN, "the nil gets there by %s",
                        text_finish(&text));
    }
}

// `last_name` is NULL unless the nil comes from a `last`.
static const char *remedy(const Checker *checker, const Path *path, const char *last_name) {
    const Term *source = path->source->term;
    if (last_name != NULL) {
        return text_format(checker->arena, "give it one with the equation `%s = ...`", last_name);
    }
    if (source->kind == TERM_CURRENT) {
        return "make the clock true at the first step, or use `merge`, which says what to give "
               "meanwhile";
    }
    return text_equal(source->spelling, "condact")
               ? "give the `condact` its default values"
               : "give it a first value, as in `0 -> pre x`; a `->` further out "
                 "does not hide a nil that is delayed again";
}

typedef struct {
    const char *what; // such as "a clock"
    Span span;
    bool shows_in_summary; // the nil gets here even with no function expanded
} Sink;

// Each source of a nil is reported once. A term that is expanded in several places has a vertex in
// each, so there the term itself is remembered.
static bool is_first_report(Checker *checker, const Flow *flow, FlowVertex *source) {
    bool is_expanded = flow != flow->definition->flow;
    if (source->is_reported ||
        (is_expanded && pointer_map_get(&checker->reported_nils, source->term))) {
        return false;
    }
    source->is_reported = true;
    pointer_map_put(checker->arena, &checker->reported_nils, source->term, source);
    return true;
}

static void report_nil(Checker *checker, Flow *flow, uint32_t vertex, Sink sink) {
    Path path = {0};
    follow_back(checker, flow, vertex, "", &path);
    if (!is_first_report(checker, flow, path.source)) {
        return;
    }
    const Term *source = path.source->term;
    Span span = source->span;
    const char *last_name = NULL;
    const char *cause =
        source->kind == TERM_CURRENT
            ? "`current` has no value until its clock first ticks"
            : text_format(checker->arena, "`%s` has no value at its first step", source->spelling);
    const FlowVertex *read = path.last_read;
    if (read != NULL && text_equal(source->spelling, "last")) {
        const Variable *last = read->term->variable;
        span = read->term->span;
        last_name = last->name;
        if (read->implicit == NULL) {
            cause = text_format(checker->arena, "`%s` has no first value", last_name);
        } else if (last->origin->role != ROLE_TEMPORARY) {
            cause =
                text_format(checker->arena, "%s does not define `%s`, and `%s` has no first value",
                            read->implicit->region->title, last->origin->name, last_name);
        } else {
            // The variable is the one that the parser made for the value of a `present`.
            Diagnostic *diagnostic = (sink.shows_in_summary ? report_error : report_doubt)(
                checker->diagnostics, DIAGNOSTIC_INIT, span,
                "this `present` has no value when none of its guards holds");
            diagnostic_note(diagnostic, NO_SPAN,
                            "end it with `| _ -> ...`, or `emit` a signal in each branch");
            return;
        }
    }
    bool is_error = sink.shows_in_summary && flow->definition->language->nil_is_error;
    Diagnostic *diagnostic =
        (is_error ? report_error : report_doubt)(checker->diagnostics, DIAGNOSTIC_INIT, span,
                                                 "%s, and this nil can reach %s", cause, sink.what);
    note_path(checker, diagnostic, &path, sink.span);
    diagnostic_note(diagnostic, NO_SPAN, "%s", remedy(checker, &path, last_name));
}

void check_initialisation(Checker *checker, Definition *definition) {
    Flow *summary = definition->flow;
    if (summary == NULL) {
        return;
    }
    flow_propagate_nils(summary);
    summary->reaches_sink = summary->leaks.count > 0;
    if (summary->is_approximate) {
        flow_expand(checker, summary);
    }
    Flow *flow = flow_most_exact(summary);
    FOR_EACH (leak, flow->leaks) {
        report_nil(checker, flow, leak.vertex,
                   (Sink){leak.sink->sink, leak.sink->term->span, flow->reaches_sink});
    }
}

void check_outputs_are_initialised(Checker *checker, Definition *definition) {
    const Flow *summary = definition->flow;
    if (summary == NULL) {
        return;
    }
    Flow *flow = flow_most_exact(definition->flow);
    FOR_EACH (output, flow->outputs) {
        if (flow->nils[output].time == NIL_NEVER) {
            continue;
        }
        const Variable *variable = flow->vertices.items[flow->nils[output].from].variable;
        Sink sink = {
            .what = variable != NULL
                        ? text_format(checker->arena, "the output `%s`", variable->name)
                        : text_format(checker->arena, "the result of `%s`", definition->name),
            .span = variable != NULL ? variable->span : definition->span,
            .shows_in_summary = summary->nils[AT(summary->outputs, output_index)].time != NIL_NEVER,
        };
        report_nil(checker, flow, output, sink);
    }
}

void check_expansion_limit(const Checker *checker) {
    const Definition *definition = checker->unexpanded;
    if (definition != NULL) {
        Diagnostic *warning = report_warning(
            checker->diagnostics, DIAGNOSTIC_LIMIT, definition->span,
            "`%s` expands too far to follow nils through the functions that it applies",
            definition->name);
        diagnostic_note(warning, NO_SPAN,
                        "from here on, a nil behind a node argument or a recursion may be missed; "
                        "`run --engine interp` shows any that reaches an output");
    }
}

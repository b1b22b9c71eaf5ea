// Vertices, and the edges between bundles of them. Bundles are connected leaf by leaf, and a single
// vertex on one side is connected to every leaf on the other.
#include "frontend/check/flow/tracer.h"

Bundle *bundle_of_vertex(Tracer *tracer, FlowVertex vertex) {
    PUSH(tracer->scratch, tracer->flow->vertices, vertex);
    return MAKE(tracer->scratch, Bundle, .vertex = graph_add_vertex(&tracer->flow->needs));
}

Bundle *bundle_create(Tracer *tracer) {
    return bundle_of_vertex(tracer, (FlowVertex){0});
}

static FlowVertex *vertex_of(const Tracer *tracer, const Bundle *leaf) {
    return &tracer->flow->vertices.items[leaf->vertex];
}

// `frame` says what type variables stand for, unless it is NULL.
static Bundle *bundle_for_type_in(Tracer *tracer, Type *type, CallFrame *frame) {
    type = type != NULL ? evaluator_type(type, &frame) : NULL;
    if (type == NULL || !type_is(type, TYPE_TUPLE) || type_is_unit(type)) {
        return bundle_create(tracer);
    }
    Bundle *bundle = NEW(tracer->scratch, Bundle);
    FOR_EACH (part, type->parts) {
        PUSH(tracer->scratch, bundle->parts, bundle_for_type_in(tracer, part, frame));
    }
    return bundle;
}

Bundle *bundle_for_type(Tracer *tracer, Type *type) {
    return bundle_for_type_in(tracer, type, tracer->frame);
}

Bundle *bundle_like(Tracer *tracer, const Bundle *model) {
    if (model->parts.count == 0) {
        return bundle_create(tracer);
    }
    Bundle *bundle = NEW(tracer->scratch, Bundle);
    FOR_EACH (part, model->parts) {
        PUSH(tracer->scratch, bundle->parts, bundle_like(tracer, part));
    }
    return bundle;
}

void bundle_leaves(Arena *arena, Vertices *leaves, const Bundle *bundle) {
    if (bundle->parts.count == 0) {
        PUSH(arena, *leaves, bundle->vertex);
    }
    FOR_EACH (part, bundle->parts) {
        bundle_leaves(arena, leaves, part);
    }
}

// Names the vertices after the variable. One for a whole array or record is coarse.
static void label(Tracer *tracer, const Bundle *bundle, const Variable *variable) {
    FOR_EACH (part, bundle->parts) {
        label(tracer, part, variable);
    }
    if (bundle->parts.count == 0) {
        vertex_of(tracer, bundle)->variable = variable;
        vertex_of(tracer, bundle)->is_coarse =
            variable->type != NULL && type_has_cells(variable->type);
    }
}

// Made on first use, since equations come in any order. In an expanded graph each application of a
// function has its own vertices for that function's variables.
Bundle *bundle_of_variable(Tracer *tracer, const Variable *variable) {
    CallFrame *frame = tracer->frame != NULL ? evaluator_frame_of(variable, tracer->frame) : NULL;
    PointerMap *bundles = frame != NULL ? &frame->bundles : &tracer->bundles;
    Bundle *bundle = pointer_map_get(bundles, variable);
    if (bundle == NULL) {
        bundle = bundle_for_type_in(tracer, variable->type, frame);
        pointer_map_put(tracer->scratch, bundles, variable, bundle);
        label(tracer, bundle, variable);
        // A variable cannot be computed until it is known to be present, so it needs its clock.
        if (variable->clock != NULL && !variable_is_function(variable)) {
            trace_clock(tracer, variable->clock, bundle);
        }
    }
    return bundle;
}

Bundle *bundle_of_carrier_term(Tracer *tracer, const Term *term) {
    Bundle *bundle = pointer_map_get(&tracer->bundles, term);
    if (bundle == NULL) {
        bundle = bundle_for_type(tracer, term->type);
        pointer_map_put(tracer->scratch, &tracer->bundles, term, bundle);
    }
    return bundle;
}

// A tuple keeps its parts apart. Any other pattern is one vertex that flows into all that it binds.
Bundle *bundle_of_pattern(Tracer *tracer, const Pattern *pattern) {
    if (pattern->kind == PATTERN_VARIABLE) {
        return bundle_of_variable(tracer, pattern->variable);
    }
    bool is_tuple = pattern->kind == PATTERN_TUPLE && pattern->parts.count > 0;
    Bundle *bundle = is_tuple ? NEW(tracer->scratch, Bundle) : bundle_create(tracer);
    FOR_EACH (part, pattern->parts) {
        if (is_tuple) {
            PUSH(tracer->scratch, bundle->parts, bundle_of_pattern(tracer, part));
        } else {
            bundle_connect(tracer, bundle, bundle_of_pattern(tracer, part));
        }
    }
    return bundle;
}

Bundle *bundle_part(Bundle *bundle, size_t index) {
    return bundle->parts.count == 0 ? bundle : bundle->parts.items[index];
}

Bundle *bundle_fan_out(Tracer *tracer, Bundle *to) {
    if (to->parts.count == 0) {
        return to;
    }
    Bundle *single = bundle_create(tracer);
    bundle_connect(tracer, single, to);
    return single;
}

// The two kinds of edge point opposite ways: `to` needs `from`, and a nil goes from `from` to `to`.
// An expanded graph serves only initialisation, so it gets none of the first kind.
static void add_edges(Tracer *tracer, Bundle *from, Bundle *to, bool is_needed,
                      const NilEdge *edge) {
    size_t count = from->parts.count > 0 ? from->parts.count : to->parts.count;
    for (size_t i = 0; i < count; i++) {
        add_edges(tracer, bundle_part(from, i), bundle_part(to, i), is_needed, edge);
    }
    if (count == 0 && is_needed && tracer->evaluator == NULL) {
        graph_add_edge(&tracer->flow->needs, to->vertex, from->vertex);
    }
    if (count == 0 && edge != NULL) {
        PUSH(tracer->scratch, vertex_of(tracer, from)->nil_edges, *edge);
        LAST(vertex_of(tracer, from)->nil_edges).to = to->vertex;
    }
}

void bundle_connect(Tracer *tracer, Bundle *from, Bundle *to) {
    add_edges(tracer, from, to, true, &(NilEdge){.kind = EDGE_PLAIN});
}

void bundle_pass(Tracer *tracer, Bundle *from, Bundle *to, NilEdge edge) {
    add_edges(tracer, from, to, true, &edge);
}

void bundle_depend(Tracer *tracer, Bundle *from, Bundle *to) {
    add_edges(tracer, from, to, true, NULL);
}

void bundle_pass_nil(Tracer *tracer, Bundle *from, Bundle *to, NilEdge edge) {
    add_edges(tracer, from, to, false, &edge);
}

void trace_clock(Tracer *tracer, const ClockShape *shape, Bundle *to) {
    if (tracer->evaluator != NULL) {
        return;
    }
    if (shape->kind == SHAPE_TUPLE) {
        FOR_EACH (part, shape->parts) {
            trace_clock(tracer, part, bundle_part(to, part_index));
        }
    }
    if (shape->kind != SHAPE_STREAM) {
        return;
    }
    for (Clock *clock = clock_head(shape->clock); clock->kind == CLOCK_ON;
         clock = clock_parent(clock)) {
        const Carrier *carrier = carrier_head(clock->carrier);
        if (carrier->variable != NULL) {
            bundle_depend(tracer, bundle_of_variable(tracer, carrier->variable), to);
        } else if (carrier->term != NULL) {
            bundle_depend(
                tracer,
                bundle_part(bundle_of_carrier_term(tracer, carrier->term), carrier->component), to);
        }
    }
}

// The innermost reset is enough, since its condition needs that of the next one out.
void trace_resets(Tracer *tracer, Bundle *to) {
    if (tracer->evaluator != NULL) {
        return;
    }
    for (const Region *region = tracer->region; region != NULL; region = region->parent) {
        if (region->kind == REGION_RESET) {
            bundle_depend(tracer, pointer_map_get(&tracer->bundles, region), to);
            return;
        }
    }
}

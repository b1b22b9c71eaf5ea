// Merges the state that is equal by induction, such as two counters of the same events.
//
// This is optimistic value numbering by partition refinement, after Alpern, Wegman and Zadeck. All
// values, clocks and domains with one signature are supposed equal, and are told apart only when
// what they read is. Two values that stay together are equal at every step where both are computed,
// so the clock matters only to state and to restarts.
#include "ir/passes/passes.h"

#include "ir/build.h"
#include "ir/dependencies.h"
#include "ir/passes/common/patterns.h"
#include "ir/passes/common/rewrite.h"

enum {
    SIGNATURE_CLOCK = IR_KIND_COUNT,
    SIGNATURE_DOMAIN,
    SIGNATURE_UNIQUE,
};

typedef struct {
    uint64_t kind; // an IrKind, or one of the above
    uint64_t type_or_callee;
    uint64_t details;
    uint64_t edge_count;
} Signature;

typedef struct {
    Arena *scratch;
    IrNode *node;
    uint32_t *classes; // by vertex, numbered as in dependencies.h
    uint32_t class_count;
    BytesMap signatures;
    BytesMap kept; // a value for each class and clock
} Induction;

static void add_reads(Graph *graph, const IrNode *node, const IrValue *value) {
    FOR_EACH (operand, ir_operands(value)) {
        graph_add_edge(graph, value->id, operand->id);
    }
    if (ir_has_state(value) || value->kind == IR_RESTART) {
        graph_add_edge(graph, value->id, ir_clock_vertex(node, value->clock));
    }
    if (ir_has_state(value)) {
        graph_add_edge(graph, value->id, ir_domain_vertex(node, value->domain));
    } else if (value->kind == IR_RESTART) {
        graph_add_edge(graph, ir_domain_vertex(node, value->domain), value->id);
    }
}

static Signature signature_of(const IrNode *node, uint32_t vertex) {
    if (vertex >= node->values.count + node->clocks.count) {
        return (Signature){SIGNATURE_DOMAIN,
                           .details = vertex == node->values.count + node->clocks.count};
    }
    if (vertex >= node->values.count) {
        return (Signature){SIGNATURE_CLOCK,
                           .details = node->clocks.items[vertex - node->values.count]->when};
    }
    const IrValue *value = node->values.items[vertex];
    if (ir_has_effects(value)) {
        return (Signature){SIGNATURE_UNIQUE, .details = vertex};
    }
    uintptr_t owner = ir_is_call(value) ? (uintptr_t)value->callee : (uintptr_t)value->type;
    return (Signature){value->kind, owner, .details = value_details(value)};
}

static void classify(Induction *induction, uint32_t vertex, Signature signature) {
    const uint32_t *known = bytes_map_get(&induction->signatures, &signature, sizeof signature);
    induction->classes[vertex] = known ? *known : induction->class_count++;
    if (!known) {
        bytes_map_put(induction->scratch, &induction->signatures, &signature, sizeof signature,
                      &induction->classes[vertex]);
    }
}

static bool has_equal_state(const Induction *induction, size_t vertex_count) {
    bool *is_taken = NEW_ARRAY(induction->scratch, bool, vertex_count);
    FOR_EACH (value, induction->node->values) {
        if (ir_has_state(value)) {
            if (is_taken[induction->classes[value->id]]) {
                return true;
            }
            is_taken[induction->classes[value->id]] = true;
        }
    }
    return false;
}

static IrValue *read_as_is(void *context, IrValue *value, IrClock *clock) {
    (void)context;
    (void)clock;
    return value;
}

static IrClock *intern_clock(void *context, IrClock *parent, IrValue *selector, uint32_t when) {
    const Induction *induction = context;
    return ir_clock_on(induction->node, parent, selector, when);
}

// A restart stays with its own domain, which may hold other state.
static IrValue *first_of_class(void *context, IrValue *value) {
    Induction *induction = context;
    uint32_t key[] = {induction->classes[value->id], value->clock->id};
    IrValue *first = bytes_map_get(&induction->kept, key, sizeof key);
    if (first && value->kind != IR_RESTART) {
        return first;
    }
    bytes_map_put(induction->scratch, &induction->kept, key, sizeof key, value);
    return value;
}

static bool has_several_states(const IrNode *node) {
    size_t count = 0;
    FOR_EACH (value, node->values) {
        count += ir_has_state(value);
    }
    return count > 1;
}

void merge_equal_state(IrNode *node, const IrPipelineOptions *options) {
    if (!has_several_states(node)) {
        return;
    }
    Arena *scratch = arena_create();
    Graph graph = ir_graph_with(scratch, node, add_reads);
    Induction induction = {scratch, node,
                           .classes = NEW_ARRAY(scratch, uint32_t, graph.needs.count)};
    FOR_EACH (reads, graph.needs) {
        Signature signature = signature_of(node, (uint32_t)reads_index);
        signature.edge_count = reads.count;
        classify(&induction, (uint32_t)reads_index, signature);
    }
    partition_refine(&graph, induction.classes);
    if (has_equal_state(&induction, graph.needs.count)) {
        rewrite_node(node, (RewriteRules){&induction, read_as_is, intern_clock, first_of_class});
        remove_dead_code(node, options);
    }
    arena_destroy(scratch);
}

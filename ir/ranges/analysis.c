// Abstract interpretation over intervals, with widening by thresholds and then narrowing.
//
// The strongly connected components of the graph, with an edge from each register to its next
// value, are solved in topological order. One without registers is computed once. Any other is
// computed in rounds, from the initial values up, until no register grows. So that this ends soon,
// a bound that moves is widened to the next threshold: a constant that the register's update
// compares with, or the limit of a small type. Two rounds of narrowing then recover some of the
// precision that widening lost.
#include "ir/ranges/analysis.h"

#include "ir/dependencies.h"

enum {
    MOST_ROUNDS = 40,
    MOST_FINE_WIDENINGS = 12, // of one register; after that only the limits of types are thresholds
    NARROWING_ROUNDS = 2,
    LONGEST_SEARCH = 48, // for the constants of a register
};

typedef struct {
    const IrNode *node;
    bool trusts_subranges;
    IrRange *ranges;
    PathFacts *facts;
    uint8_t *widenings; // by register: how often it has grown
} Analysis;

static bool is_tracked_register(const IrValue *value) {
    return value && value->kind == IR_REGISTER && range_is_tracked(value->type);
}

static IrRange of_input(const Analysis *analysis, const IrValue *value) {
    const IrVariable *input = &analysis->node->inputs.items[value->index];
    bool is_always_present = !input->clock || !input->clock->parent;
    IrRange all = range_of_type(value->type);
    if (analysis->trusts_subranges && input->has_range && is_always_present) {
        return range_meet(all, range_between(input->low, input->high));
    }
    return all;
}

// The facts of a clock, or the range of a value other than a register.
static void compute(const Analysis *analysis, uint32_t vertex) {
    const IrNode *node = analysis->node;
    const IrValue *value = ir_vertex_value(node, vertex);
    if (!value) {
        const IrClock *clock = node->clocks.items[vertex - node->values.count];
        if (clock->parent) {
            analysis->facts[clock->id] = analysis->facts[clock->parent->id];
            facts_assume(&analysis->facts[clock->id], clock->selector, clock->when);
        }
    } else if (!range_is_tracked(value->type)) {
        analysis->ranges[vertex] = range_of_type(value->type);
    } else if (value->kind == IR_INPUT) {
        analysis->ranges[vertex] = of_input(analysis, value);
    } else if (value->kind != IR_REGISTER) {
        analysis->ranges[vertex] = range_from_operands(&analysis->facts[value->clock->id], value);
    }
}

static IrRange of_register(const Analysis *analysis, const IrValue *value) {
    IrRange next = range_given(&analysis->facts[value->clock->id], value->operands[1]);
    return range_join(value->type, analysis->ranges[value->operands[0]->id], next);
}

// Brings the bounds of `wide` in to a threshold, if `needed` still fits.
static void try_threshold(IrRange *wide, IrRange needed, int64_t threshold) {
    if (needed.high <= threshold && threshold < wide->high) {
        wide->high = threshold;
    }
    if (wide->low < threshold && threshold <= needed.low) {
        wide->low = threshold;
    }
}

// A counter may stop at the constant or on either side of it, as the comparison is strict or not.
static void try_around(IrRange *wide, IrRange needed, int64_t constant) {
    if (constant > INT64_MIN && constant < INT64_MAX) {
        try_threshold(wide, needed, constant - 1);
        try_threshold(wide, needed, constant);
        try_threshold(wide, needed, constant + 1);
    }
}

// Searches breadth first, from a register's next value, for comparisons and remainders.
static void try_nearby_constants(IrRange *wide, IrRange needed, const IrValue *next) {
    const IrValue *queue[LONGEST_SEARCH] = {next};
    size_t count = 1;
    for (size_t i = 0; i < count; i++) {
        const IrValue *value = queue[i];
        bool compares =
            value->kind == IR_OPERATOR && (value->type->kind == IR_TYPE_BOOL ||
                                           value->op == OP_MODULO || value->op == OP_EUCLID_MODULO);
        for (uint32_t k = 0; k < value->operand_count && k < LONGEST_SEARCH; k++) {
            const IrValue *operand = value->operands[k];
            if (compares && operand->kind == IR_CONSTANT &&
                operand->type->kind == IR_TYPE_INTEGER) {
                try_around(wide, needed, range_of_case(operand->type, operand->scalar.integer).low);
            } else if (count < LONGEST_SEARCH && operand->operand_count > 0 &&
                       operand->kind != IR_REGISTER && range_is_tracked(operand->type)) {
                queue[count++] = operand;
            }
        }
    }
}

// The first growth is taken exactly, and so is any of an enumeration, which has few values.
static IrRange widened(const Analysis *analysis, const IrValue *value, IrRange needed) {
    static const int64_t storable[] = {INT16_MIN, INT8_MIN,  0,         INT8_MAX,
                                       UINT8_MAX, INT16_MAX, UINT16_MAX};
    IrRange old = analysis->ranges[value->id];
    uint8_t widenings = analysis->widenings[value->id]++;
    if (widenings == 0 || value->type->kind == IR_TYPE_ENUM) {
        return needed;
    }
    IrRange wide = range_of_type(value->type);
    for (size_t i = 0; i < COUNT_OF(storable); i++) {
        try_threshold(&wide, needed, storable[i]);
    }
    if (widenings < MOST_FINE_WIDENINGS) {
        try_nearby_constants(&wide, needed, value->operands[1]);
    }
    return range_between(needed.low < old.low ? wide.low : old.low,
                         needed.high > old.high ? wide.high : old.high);
}

static void compute_all(const Analysis *analysis, Vertices component) {
    FOR_EACH (vertex, component) {
        compute(analysis, vertex);
    }
}

static bool grow(const Analysis *analysis, IrValues registers) {
    bool has_grown = false;
    FOR_EACH (value, registers) {
        IrRange old = analysis->ranges[value->id];
        IrRange needed = range_join(value->type, old, of_register(analysis, value));
        if (!range_includes(old, needed)) {
            analysis->ranges[value->id] = widened(analysis, value, needed);
            has_grown = true;
        }
    }
    return has_grown;
}

static bool narrow(const Analysis *analysis, IrValues registers) {
    bool has_shrunk = false;
    FOR_EACH (value, registers) {
        IrRange old = analysis->ranges[value->id];
        analysis->ranges[value->id] = range_meet(old, of_register(analysis, value));
        has_shrunk |= !range_includes(analysis->ranges[value->id], old);
    }
    return has_shrunk;
}

static void solve(const Analysis *analysis, Vertices component, IrValues registers) {
    FOR_EACH (value, registers) {
        analysis->ranges[value->id] = analysis->ranges[value->operands[0]->id];
    }
    compute_all(analysis, component);
    for (int round = 0; grow(analysis, registers); round++) {
        if (round == MOST_ROUNDS) { // give up; nothing can grow after this
            FOR_EACH (value, registers) {
                analysis->ranges[value->id] = range_of_type(value->type);
            }
        }
        compute_all(analysis, component);
    }
    for (int round = 0; round < NARROWING_ROUNDS && narrow(analysis, registers); round++) {
        compute_all(analysis, component);
    }
}

// The components of the graph that includes the edges to next values. Within each, values and
// clocks are in the topological order of one step.
static Components find_components(Arena *arena, const IrNode *node) {
    Graph graph = ir_dependency_graph(arena, node);
    Components in_step = graph_components(&graph);
    FOR_EACH (value, node->values) {
        if (is_tracked_register(value)) {
            graph_add_edge(&graph, value->id, value->operands[1]->id);
        }
    }
    Components over_time = graph_components(&graph);
    for (size_t i = 0; i < over_time.in_order.count; i++) {
        over_time.in_order.items[i].vertices.count = 0;
    }
    FOR_EACH (component, in_step.in_order) {
        uint32_t vertex = component.vertices.items[0];
        if (vertex < node->values.count + node->clocks.count) {
            PUSH(arena, over_time.in_order.items[over_time.component_of[vertex]].vertices, vertex);
        }
    }
    return over_time;
}

NodeRanges find_ranges(Arena *arena, const IrNode *node, bool trusts_subranges) {
    Analysis analysis = {
        .node = node,
        .trusts_subranges = trusts_subranges && node == node->program->main,
        .ranges = NEW_ARRAY(arena, IrRange, node->values.count),
        .facts = NEW_ARRAY(arena, PathFacts, node->clocks.count),
        .widenings = NEW_ARRAY(arena, uint8_t, node->values.count),
    };
    analysis.facts[0].ranges = analysis.ranges; // every other clock starts from its parent's facts
    Components components = find_components(arena, node);
    IrValues registers = {0};
    FOR_EACH (component, components.in_order) {
        registers.count = 0;
        FOR_EACH (vertex, component.vertices) {
            if (is_tracked_register(ir_vertex_value(node, vertex))) {
                PUSH(arena, registers, ir_vertex_value(node, vertex));
            }
        }
        solve(&analysis, component.vertices, registers);
    }
    return (NodeRanges){analysis.ranges, analysis.facts};
}

IrRange range_of_operand(const NodeRanges *known, const IrValue *value, uint32_t index) {
    return range_given(&known->facts[value->clock->id], value->operands[index]);
}

// Abstract interpretation. What needs no earlier step of itself is computed once. Each group of
// values that feed each other through registers is computed in rounds, from the initial values up,
// until no register grows. So that this ends soon, a bound that moves jumps to the next constant
// that the register's update compares with; two more rounds then take back what was too much.
#include "ir/ranges/analysis.h"

#include "ir/dependencies.h"

enum {
    MOST_ROUNDS = 40,
    MOST_FINE_JUMPS = 12,
    SHRINKING_ROUNDS = 2,
    LONGEST_SEARCH = 48, // for the constants of a register
};

typedef struct {
    const IrNode *node;
    bool trusts_subranges;
    IrRange *ranges;
    PathFacts *facts;
    uint8_t *jumps; // by register
} Analysis;

static IrValue *value_at(const Analysis *analysis, uint32_t vertex) {
    return vertex < analysis->node->values.count ? analysis->node->values.items[vertex] : NULL;
}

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

// Of a value other than a register, or of a clock.
static void compute(const Analysis *analysis, uint32_t vertex) {
    const IrNode *node = analysis->node;
    const IrValue *value = value_at(analysis, vertex);
    if (!value) {
        const IrClock *clock = node->clocks.items[vertex - node->values.count];
        if (clock->parent) {
            analysis->facts[clock->id] = analysis->facts[clock->parent->id];
            facts_assume(&analysis->facts[clock->id], analysis->ranges, clock->selector,
                         clock->when);
        }
    } else if (!range_is_tracked(value->type)) {
        analysis->ranges[vertex] = range_of_type(value->type);
    } else if (value->kind == IR_INPUT) {
        analysis->ranges[vertex] = of_input(analysis, value);
    } else if (value->kind != IR_REGISTER) {
        analysis->ranges[vertex] =
            range_from_operands(&analysis->facts[value->clock->id], analysis->ranges, value);
    }
}

static IrRange of_register(const Analysis *analysis, const IrValue *value) {
    IrRange next =
        range_given(&analysis->facts[value->clock->id], analysis->ranges, value->operands[1]);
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

static void try_bounds_of(IrRange *wide, IrRange needed, IrRange compared) {
    const int64_t bounds[] = {compared.low, compared.high};
    for (size_t i = 0; i < COUNT_OF(bounds); i++) {
        if (bounds[i] > INT64_MIN && bounds[i] < INT64_MAX) {
            try_threshold(wide, needed, bounds[i] - 1);
            try_threshold(wide, needed, bounds[i]);
            try_threshold(wide, needed, bounds[i] + 1);
        }
    }
}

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
                try_bounds_of(wide, needed, range_of_case(operand->type, operand->scalar.integer));
            } else if (count < LONGEST_SEARCH && operand->operand_count > 0 &&
                       operand->kind != IR_REGISTER && range_is_tracked(operand->type)) {
                queue[count++] = operand;
            }
        }
    }
}

static IrRange widened(const Analysis *analysis, const IrValue *value, IrRange needed) {
    static const int64_t storable[] = {INT16_MIN, INT8_MIN,  0,         INT8_MAX,
                                       UINT8_MAX, INT16_MAX, UINT16_MAX};
    IrRange old = analysis->ranges[value->id];
    uint8_t jumps = analysis->jumps[value->id]++;
    if (jumps == 0 || value->type->kind == IR_TYPE_ENUM) {
        return needed;
    }
    IrRange wide = range_of_type(value->type);
    for (size_t i = 0; i < COUNT_OF(storable); i++) {
        try_threshold(&wide, needed, storable[i]);
    }
    if (jumps < MOST_FINE_JUMPS) {
        try_nearby_constants(&wide, needed, value->operands[1]);
    }
    return range_between(needed.low < old.low ? wide.low : old.low,
                         needed.high > old.high ? wide.high : old.high);
}

static void compute_all(const Analysis *analysis, Vertices group) {
    FOR_EACH (vertex, group) {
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

static bool shrink(const Analysis *analysis, IrValues registers) {
    bool has_shrunk = false;
    FOR_EACH (value, registers) {
        IrRange old = analysis->ranges[value->id];
        analysis->ranges[value->id] = range_meet(old, of_register(analysis, value));
        has_shrunk |= !range_includes(analysis->ranges[value->id], old);
    }
    return has_shrunk;
}

static void solve(const Analysis *analysis, Vertices group, IrValues registers) {
    FOR_EACH (value, registers) {
        analysis->ranges[value->id] = analysis->ranges[value->operands[0]->id];
    }
    compute_all(analysis, group);
    for (int round = 0; grow(analysis, registers); round++) {
        if (round == MOST_ROUNDS) {
            FOR_EACH (value, registers) {
                analysis->ranges[value->id] = range_of_type(value->type);
            }
        }
        compute_all(analysis, group);
    }
    for (int round = 0; round < SHRINKING_ROUNDS && shrink(analysis, registers); round++) {
        compute_all(analysis, group);
    }
}

// The groups in the order in which they feed each other, each in the order of a step.
static Vertices *find_groups(Arena *arena, const IrNode *node, size_t *count) {
    Graph graph = ir_dependency_graph(arena, node);
    Components in_step = graph_components(&graph);
    FOR_EACH (value, node->values) {
        if (is_tracked_register(value)) {
            graph_add_edge(&graph, value->id, value->operands[1]->id);
        }
    }
    Components over_time = graph_components(&graph);
    size_t vertex_count = node->values.count + node->clocks.count;
    *count = over_time.in_order.count;
    Vertices *groups = NEW_ARRAY(arena, Vertices, *count);
    FOR_EACH (component, over_time.in_order) {
        groups[component_index].capacity = component.vertices.count;
        groups[component_index].items = NEW_ARRAY(arena, uint32_t, component.vertices.count);
    }
    FOR_EACH (component, in_step.in_order) {
        uint32_t vertex = component.vertices.items[0];
        if (vertex < vertex_count) {
            PUSH(arena, groups[over_time.component_of[vertex]], vertex);
        }
    }
    return groups;
}

NodeRanges find_ranges(Arena *arena, const IrNode *node, bool trusts_subranges) {
    Analysis analysis = {
        .node = node,
        .trusts_subranges = trusts_subranges && node == node->program->main,
        .ranges = NEW_ARRAY(arena, IrRange, node->values.count),
        .facts = NEW_ARRAY(arena, PathFacts, node->clocks.count),
        .jumps = NEW_ARRAY(arena, uint8_t, node->values.count),
    };
    size_t count = 0;
    const Vertices *groups = find_groups(arena, node, &count);
    IrValues registers = {0};
    for (size_t i = 0; i < count; i++) {
        registers.count = 0;
        FOR_EACH (vertex, groups[i]) {
            if (is_tracked_register(value_at(&analysis, vertex))) {
                PUSH(arena, registers, value_at(&analysis, vertex));
            }
        }
        solve(&analysis, groups[i], registers);
    }
    return (NodeRanges){analysis.ranges, analysis.facts};
}

IrRange range_of_operand(const NodeRanges *known, const IrValue *value, uint32_t index) {
    return range_given(&known->facts[value->clock->id], known->ranges, value->operands[index]);
}

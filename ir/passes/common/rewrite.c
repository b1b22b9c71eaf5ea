// Values and clocks are visited together, in a topological order of the dependency graph.
// Registers' next values are not in that graph, so they are redirected last.
#include "ir/passes/common/rewrite.h"

#include "ir/build.h"
#include "ir/dependencies.h"

typedef struct {
    IrNode *node;
    RewriteRules rules;
    IrValue **values; // the replacements, by id
    IrClock **clocks;
} Rewriter;

static IrValue *read_on(const Rewriter *rewriter, const IrValue *value, IrClock *clock) {
    return rewriter->rules.read(rewriter->rules.context, rewriter->values[value->id], clock);
}

static void rewrite_clock(const Rewriter *rewriter, IrClock *clock) {
    IrClock *parent = clock->parent ? rewriter->clocks[clock->parent->id] : NULL;
    if (parent) {
        IrValue *selector = read_on(rewriter, clock->selector, parent);
        rewriter->clocks[clock->id] =
            rewriter->rules.clock(rewriter->rules.context, parent, selector, clock->when);
    }
}

static void rewrite_operands(const Rewriter *rewriter, IrValue *value) {
    for (uint32_t i = 0; i < ir_instant_operand_count(value); i++) {
        IrClock *clock = value->clock;
        if (ir_operand_role(value, i) == IR_OPERAND_ARM) {
            clock =
                rewriter->rules.clock(rewriter->rules.context, clock, value->operands[0], i - 1);
        }
        value->operands[i] = clock ? read_on(rewriter, value->operands[i], clock)
                                   : ir_undefined(ir_place_of(rewriter->node, value), value->type);
    }
}

static void rewrite_value(const Rewriter *rewriter, IrValue *value) {
    value->clock = rewriter->clocks[value->clock->id];
    if (!value->clock) {
        ir_discard(rewriter->node, value);
    }
    rewrite_operands(rewriter, value);
    IrValue *replacement = rewriter->rules.value(rewriter->rules.context, value);
    rewriter->values[value->id] = replacement;
    // A constant is left as it is, so that a rule may look at a register's constant next value.
    if (replacement != value && value->kind != IR_CONSTANT) {
        if (!replacement->name && replacement->operand_count > 0) {
            replacement->name = value->name;
        }
        ir_discard(rewriter->node, value);
    }
}

// A variable that is never present keeps its place, on the base clock and with no meaning.
static void rewrite_variables(const Rewriter *rewriter, IrVariables variables) {
    for (size_t i = 0; i < variables.count; i++) {
        IrVariable *variable = &variables.items[i];
        IrClock *clock = variable->clock ? rewriter->clocks[variable->clock->id] : NULL;
        variable->value = rewriter->values[variable->value->id];
        variable->clock = clock ? clock : ir_base_clock(rewriter->node);
    }
}

void rewrite_node(IrNode *node, RewriteRules rules) {
    Arena *scratch = arena_create();
    size_t value_count = node->values.count;
    size_t clock_count = node->clocks.count;
    Rewriter rewriter = {
        .node = node,
        .rules = rules,
        .values = NEW_ARRAY(scratch, IrValue *, value_count),
        .clocks = NEW_ARRAY(scratch, IrClock *, clock_count),
    };
    rewriter.clocks[0] = ir_base_clock(node);
    Graph graph = ir_dependency_graph(scratch, node);
    Components components = graph_components(&graph);
    FOR_EACH (component, components.in_order) {
        uint32_t vertex = component.vertices.items[0];
        if (vertex < value_count) {
            rewrite_value(&rewriter, node->values.items[vertex]);
        } else if (vertex < value_count + clock_count) {
            rewrite_clock(&rewriter, node->clocks.items[vertex - value_count]);
        }
    }
    for (size_t id = 0; id < value_count; id++) {
        IrValue *value = node->values.items[id];
        if (ir_is_delay(value)) {
            value->operands[1] = read_on(&rewriter, value->operands[1], value->clock);
        }
    }
    rewrite_variables(&rewriter, node->inputs);
    rewrite_variables(&rewriter, node->outputs);
    rewrite_variables(&rewriter, node->locals);
    arena_destroy(scratch);
}

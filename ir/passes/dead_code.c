// The passes that only remove: dead code, assertions, and unreachable nodes.
//
// Dead code is found by mark and sweep, from the ports and the effects. A restart is live only if
// some state that it restarts is, and a domain only if it is ever restarted. At -O0 the user's
// variables are roots too, for the debugger.
#include "ir/passes/passes.h"

#include "ir/build.h"
#include "ir/dependencies.h"

typedef struct {
    Arena *scratch;
    IrValues *restarts; // by domain
    bool *values;
    bool *clocks;
    bool *domains;
    IrValues worklist;
} Liveness;

static void keep_value(Liveness *live, IrValue *value) {
    if (!live->values[value->id]) {
        live->values[value->id] = true;
        PUSH(live->scratch, live->worklist, value);
    }
}

static void keep_clock(Liveness *live, const IrClock *clock) {
    for (; clock && !live->clocks[clock->id]; clock = clock->parent) {
        live->clocks[clock->id] = true;
        keep_value(live, clock->selector);
    }
}

static void keep_domain(Liveness *live, const IrDomain *domain) {
    for (; domain && !live->domains[domain->id]; domain = domain->parent) {
        live->domains[domain->id] = true;
        FOR_EACH (restart, live->restarts[domain->id]) {
            keep_value(live, restart);
        }
    }
}

// Only the main node's ports are seen by the user, so only they keep their clocks.
static void keep_ports(Liveness *live, const IrNode *node, IrVariables ports) {
    for (size_t i = 0; i < ports.count; i++) {
        if (node != node->program->main) {
            ports.items[i].clock = ir_base_clock(node);
        }
        keep_value(live, ports.items[i].value);
        keep_clock(live, ports.items[i].clock);
    }
}

static void keep_roots(Liveness *live, const IrNode *node, bool keep_named) {
    live->clocks[0] = true;
    keep_ports(live, node, node->inputs);
    keep_ports(live, node, node->outputs);
    FOR_EACH (value, node->values) {
        if (value->kind != IR_RESTART && (ir_has_effects(value) || (keep_named && value->name))) {
            keep_value(live, value);
        }
    }
}

static void keep_dependencies(Liveness *live) {
    while (live->worklist.count > 0) {
        const IrValue *value = live->worklist.items[--live->worklist.count];
        FOR_EACH (operand, ir_operands(value)) {
            keep_value(live, operand);
        }
        keep_clock(live, value->clock);
        if (ir_has_state(value)) {
            keep_domain(live, value->domain);
        }
    }
}

// The state of a domain that is never restarted moves up to the nearest one that is.
static void sweep_domains(const Liveness *live, IrNode *node) {
    IrDomain **survivors = NEW_ARRAY(live->scratch, IrDomain *, node->domains.count);
    FOR_EACH (domain, node->domains) {
        bool is_restarted = live->domains[domain->id] && live->restarts[domain->id].count > 0;
        domain->parent = domain->parent ? survivors[domain->parent->id] : NULL;
        survivors[domain->id] = is_restarted || !domain->parent ? domain : domain->parent;
    }
    FOR_EACH (value, node->values) {
        if (ir_may_have_state(value)) {
            value->domain = survivors[ir_has_state(value) ? value->domain->id : 0];
        }
    }
    uint32_t count = 0;
    FOR_EACH (domain, node->domains) {
        if (survivors[domain_index] == domain) {
            domain->id = count;
            node->domains.items[count++] = domain;
        }
    }
    node->domains.count = count;
}

static void sweep_locals(const Liveness *live, IrNode *node) {
    size_t count = 0;
    FOR_EACH (local, node->locals) {
        if (live->values[local.value->id] && (!local.clock || live->clocks[local.clock->id])) {
            node->locals.items[count++] = local;
        }
    }
    node->locals.count = count;
}

static void sweep_clocks(const Liveness *live, IrNode *node) {
    size_t count = 0;
    FOR_EACH (clock, node->clocks) {
        if (live->clocks[clock_index]) {
            node->clocks.items[count++] = clock;
        }
    }
    if (count < node->clocks.count) {
        node->clocks.count = count;
        ir_reindex_clocks(node);
    }
}

static void sweep_values(const Liveness *live, IrNode *node) {
    uint32_t count = 0;
    FOR_EACH (value, node->values) {
        if (live->values[value_index]) {
            value->id = count;
            node->values.items[count++] = value;
        }
    }
    node->values.count = count;
}

void remove_dead_code(IrNode *node, const IrPipelineOptions *options) {
    Arena *scratch = arena_create();
    Liveness live = {
        .scratch = scratch,
        .restarts = ir_restarts_by_domain(scratch, node),
        .values = NEW_ARRAY(scratch, bool, node->values.count),
        .clocks = NEW_ARRAY(scratch, bool, node->clocks.count),
        .domains = NEW_ARRAY(scratch, bool, node->domains.count),
    };
    keep_roots(&live, node, options->level == OPTIMISE_NONE);
    keep_dependencies(&live);
    sweep_locals(&live, node);
    sweep_values(&live, node);
    sweep_clocks(&live, node);
    sweep_domains(&live, node);
    arena_destroy(scratch);
}

// What only the assertions read is left as dead code.
void drop_assertions(IrNode *node, const IrPipelineOptions *options) {
    (void)options;
    FOR_EACH (value, node->values) {
        if (value->kind == IR_ASSERT) {
            ir_discard(node, value);
        }
    }
}

void drop_unreachable_nodes(IrProgram *program, const IrPipelineOptions *options) {
    (void)options;
    program->nodes = ir_reachable_nodes(program->arena, program);
}

// Control synthesis. A group of bool and enumerated registers, with the logic around them, becomes
// one register that holds the number of a reachable state, and one look-up in a table. The best
// group is taken, again and again, while one is worth its bytes. See ir/control/.
#include "ir/passes/passes.h"

#include "ir/control/control.h"

#include <sys/param.h>

enum {
    LARGEST_NODE = 5000,   // in values; the analysis is quadratic
    MOST_ROWS = 6144,      // before minimising
    LARGEST_TABLE = 4096,  // in bytes
    PROGRAM_BYTES = 16384, // of all tables together
    MOST_TRIALS = 60,      // for one table
    TRIALS_AFTER_SUCCESS = 5,
    PROGRAM_EFFORT = 12000000,
    // How many bytes of table one saved cycle pays for. When optimising for size, that is the size
    // of the code that took the cycle.
    BYTES_FOR_SPEED = 256,
    BYTES_FOR_SIZE = 3,
    LEAST_PROFIT = 15, // in tenths of a cycle, since the costs are estimates
};

typedef struct {
    const IrPipelineOptions *options;
    size_t bytes_left;
    int64_t effort;
} Budget;

static size_t bytes_per_cycle(const Budget *budget) {
    return budget->options->level == OPTIMISE_SPEED ? BYTES_FOR_SPEED : BYTES_FOR_SIZE;
}

static int profit_of(const Budget *budget, const ControlTable *table) {
    size_t size = table_size(table);
    if (size > LARGEST_TABLE || size > budget->bytes_left) {
        return 0;
    }
    return table->group->gain - (int)(10 * size / bytes_per_cycle(budget));
}

// Whether the group contains one that had too many states, and so is unlikely to have fewer.
static bool contains_failed(const ControlGroup *group, const ControlGroup *failed) {
    size_t shared = 0;
    size_t registers = 0;
    FOR_EACH (member, failed->members) {
        for (size_t i = 0; member->kind == IR_REGISTER && i < group->members.count; i++) {
            shared += group->members.items[i] == member;
        }
        registers += member->kind == IR_REGISTER;
    }
    return shared == registers && group->inputs.count >= failed->inputs.count;
}

static bool find_best_table(Arena *arena, Budget *budget, const ControlInfo *info,
                            ControlTable *best) {
    ControlGroups groups = control_find_groups(arena, info, &budget->effort);
    VECTOR(const ControlGroup *) failures = {0};
    int best_profit = LEAST_PROFIT;
    int trials = 0;
    for (size_t i = 0;
         i < groups.count && groups.items[i].gain > best_profit && trials < MOST_TRIALS; i++) {
        const ControlGroup *group = &groups.items[i];
        bool is_hopeless = group->likely_rows > (uint64_t)group->gain * bytes_per_cycle(budget);
        FOR_EACH (failed, failures) {
            is_hopeless = is_hopeless || contains_failed(group, failed);
        }
        if (is_hopeless) {
            continue;
        }
        trials++;
        budget->effort -= MOST_ROWS;
        ControlTable table;
        if (!table_build(arena, info, group, MOST_ROWS, &table)) {
            PUSH(arena, failures, group);
        } else if (profit_of(budget, &table) > best_profit) {
            best_profit = profit_of(budget, &table);
            *best = table;
            trials = MAX(trials, MOST_TRIALS - TRIALS_AFTER_SUCCESS);
        }
    }
    return best_profit > LEAST_PROFIT;
}

static bool add_table(Budget *budget, IrNode *node) {
    Arena *scratch = arena_create();
    ControlInfo info = control_analyse(scratch, node, budget->options);
    budget->effort -= (int64_t)(node->values.count * (info.set_size + 8));
    ControlTable table;
    bool is_found = find_best_table(scratch, budget, &info, &table);
    if (is_found) {
        budget->bytes_left -= table_size(&table);
        table_install(node, &table);
        simplify_node(node, budget->options);
    }
    arena_destroy(scratch);
    return is_found;
}

static bool is_cheap_comparison(const IrCosts *costs, const IrValue *value) {
    if (value->kind != IR_OPERATOR || value->type->kind != IR_TYPE_BOOL) {
        return false;
    }
    const IrType *type = value->operands[0]->type;
    unsigned cost = type->bits == 64 ? costs->double_operation : costs->single_operation;
    return type->kind == IR_TYPE_INTEGER || (type->kind == IR_TYPE_FLOAT && cost <= costs->select);
}

// Moves each cheap comparison up to the clock of its operands. One inside an automaton's state can
// then be a table's input without a branch on that state, and equal ones in several states become
// one input. Those that no table takes sink back later.
static void hoist_comparisons(IrNode *node, const IrPipelineOptions *options) {
    bool has_hoisted = false;
    FOR_EACH (value, node->values) {
        if (value->clock->parent && is_cheap_comparison(&options->costs, value)) {
            IrClock *left = value->operands[0]->clock;
            IrClock *right = value->operands[1]->clock;
            value->clock = left->depth > right->depth ? left : right;
            has_hoisted = true;
        }
    }
    if (has_hoisted) {
        simplify_node(node, options);
    }
}

void synthesise_tables(IrProgram *program, const IrPipelineOptions *options) {
    Budget budget = {options, PROGRAM_BYTES, PROGRAM_EFFORT};
    FOR_EACH (node, program->nodes) {
        bool is_promising = node->linkage == IR_DEFINED && node->values.count <= LARGEST_NODE;
        if (is_promising && budget.effort > 0) {
            hoist_comparisons(node, options);
        }
        while (is_promising && budget.effort > 0) {
            is_promising = add_table(&budget, node);
        }
    }
}

// List scheduling of each basic block, for low register pressure on a small in-order core. LLVM's
// scheduler hides the latency of loads by starting them early, and so takes registers that the step
// must save and restore; on Cortex-M, a load is cheap when it follows another access.
//
// A ready instruction is scheduled at once if it starts no more live ranges than it ends. Otherwise
// the next is taken by rank, which is a postorder of the dependence graph. Three such orders are
// tried, and the one with the least pressure is kept. A last pass then uses the registers that are
// idle to move loads next to other accesses.
#include "llvm_backend/tune/tune.h"

#include "llvm_backend/tune/dependences.h"

#include <string.h>
#include <sys/param.h>

enum {
    LOOK_AHEAD = 24, // how many instructions a load may be moved up
    // A function of this size saves all the callee-saved registers in any case.
    LARGE_FUNCTION = 80,
    SPARE_IN_LARGE_FUNCTION = 7, // so it may keep this many integers live at no further cost
    SPARE_REALS = 14,
    FREE_INTEGERS = 4,  // the caller-saved ones, which cost nothing to use
    MOST_INTEGERS = 11, // no load is moved up if that would keep more than this many live
};

// The order in which the depth-first walk that ranks the instructions takes its roots.
typedef enum {
    WALK_FROM_FIRST_EFFECT,
    WALK_FROM_LAST_EFFECT,
    WALK_AS_IT_IS,
    WALK_COUNT,
} Walk;

typedef struct {
    Arena *arena;
    BlockDag graph;
    DagNodes ranked; // by priority

    DagNodes order;
    DagNodes candidates; // instructions that may have become ready, and may add no pressure
    int live[CLASS_COUNT];
    int peak;             // of the live integers
    size_t pressure_cost; // grows with the live values beyond those that registers hold for free
} Scheduler;

// As in Sethi-Ullman numbering, the deepest operand goes first, since the others would have to be
// held while it is computed.
static DagNode *deepest_unranked_predecessor(const DagNode *node) {
    DagNode *deepest = NULL;
    FOR_EACH (predecessor, node->predecessors) {
        if (!predecessor->is_ranked && (!deepest || predecessor->depth > deepest->depth)) {
            deepest = predecessor;
        }
    }
    return deepest;
}

// A depth-first walk with an explicit stack, which ranks each instruction after its predecessors.
static void rank_from(Scheduler *scheduler, DagNode *root) {
    DagNodes path = VECTOR_OF(scheduler->arena, DagNodes, root);
    while (path.count > 0) {
        DagNode *predecessor = deepest_unranked_predecessor(LAST(path));
        if (predecessor) {
            PUSH(scheduler->arena, path, predecessor);
            continue;
        }
        LAST(path)->is_ranked = true;
        PUSH(scheduler->arena, scheduler->ranked, LAST(path));
        path.count--;
    }
}

static bool has_effect(const DagNode *node) {
    return LLVMIsAStoreInst(node->value) || LLVMIsACallInst(node->value);
}

static void rank(Scheduler *scheduler, Walk walk) {
    scheduler->ranked = (DagNodes){0};
    DagNodes locals = scheduler->graph.locals;
    FOR_EACH (node, locals) {
        node->is_ranked = false;
    }
    for (size_t i = 0; i < locals.count; i++) {
        DagNode *node = locals.items[walk == WALK_FROM_LAST_EFFECT ? locals.count - 1 - i : i];
        if (!node->is_ranked && (walk == WALK_AS_IT_IS || has_effect(node))) {
            rank_from(scheduler, node);
        }
    }
    // What only later blocks use comes last.
    FOR_EACH (node, locals) {
        if (!node->is_ranked) {
            rank_from(scheduler, node);
        }
    }
}

static bool dies_at_next_use(const DagNode *node) {
    return node->uses_left == 1 && !node->is_live_out;
}

// Whether the instruction has no result, or can take the register of an operand that dies with it.
static bool adds_no_pressure(const DagNode *node) {
    // A comparison stays next to its user, since other instructions overwrite the flags.
    if (LLVMIsACmpInst(node->value)) {
        return false;
    }
    bool is_neutral = node->class == CLASS_NONE;
    FOR_EACH (operand, node->operands) {
        is_neutral |= operand->class == node->class && dies_at_next_use(operand);
    }
    return is_neutral;
}

static void append_to_order(Scheduler *scheduler, DagNode *node) {
    node->is_scheduled = true;
    PUSH(scheduler->arena, scheduler->order, node);
    FOR_EACH (operand, node->operands) {
        scheduler->live[operand->class] -= dies_at_next_use(operand);
        operand->uses_left--;
        // The one use that is left will free a register, so it becomes a candidate.
        for (size_t i = 0; dies_at_next_use(operand) && i < operand->users.count; i++) {
            PUSH(scheduler->arena, scheduler->candidates, operand->users.items[i]);
        }
    }
    scheduler->live[node->class]++;
    if (node->class == CLASS_INTEGER) {
        scheduler->peak = MAX(scheduler->peak, scheduler->live[CLASS_INTEGER]);
    }
    size_t excess_integers = MAX(scheduler->live[CLASS_INTEGER] - FREE_INTEGERS, 0);
    size_t excess_reals = MAX(scheduler->live[CLASS_REAL] - SPARE_REALS, 0);
    // The square makes a high peak cost more than a long stretch at a low one.
    scheduler->pressure_cost += excess_integers * excess_integers + excess_reals;
    FOR_EACH (successor, node->successors) {
        successor->predecessors_left--;
        PUSH(scheduler->arena, scheduler->candidates, successor);
    }
}

static bool is_ready(const DagNode *node) {
    return !node->is_scheduled && node->predecessors_left == 0;
}

static bool accesses_memory(const DagNode *node) {
    return LLVMIsALoadInst(node->value) || LLVMIsAStoreInst(node->value);
}

// Finds a load that is due soon, and for which a register is idle until then. `profile` has the
// pressure at each rank, and is raised to count the load that is returned.
static DagNode *early_load(const Scheduler *scheduler, size_t first, int (*profile)[CLASS_COUNT],
                           const int *limits) {
    int most[CLASS_COUNT] = {0, scheduler->live[CLASS_INTEGER], scheduler->live[CLASS_REAL]};
    for (size_t i = first; i < scheduler->ranked.count && i < first + LOOK_AHEAD; i++) {
        DagNode *node = scheduler->ranked.items[i];
        if (is_ready(node) && LLVMIsALoadInst(node->value) &&
            most[node->class] < limits[node->class]) {
            for (size_t j = first; j < i; j++) {
                profile[j][node->class]++;
            }
            return node;
        }
        for (int kind = 0; !node->is_scheduled && kind < CLASS_COUNT; kind++) {
            most[kind] = MAX(most[kind], profile[i][kind]);
        }
    }
    return NULL;
}

static DagNode *take_neutral_candidate(Scheduler *scheduler) {
    while (scheduler->candidates.count > 0) {
        DagNode *node = LAST(scheduler->candidates);
        scheduler->candidates.count--;
        if (is_ready(node) && adds_no_pressure(node)) {
            return node;
        }
    }
    return NULL;
}

// Resets the scheduler's counts. The values that come from outside the block start as live.
static void begin_pass(Scheduler *scheduler) {
    scheduler->order = (DagNodes){0};
    scheduler->pressure_cost = 0;
    scheduler->peak = 0;
    memset(scheduler->live, 0, sizeof scheduler->live);
    FOR_EACH (node, scheduler->graph.all) {
        node->is_scheduled = !node->is_local;
        node->predecessors_left = node->predecessors.count;
        node->uses_left = node->users.count;
        scheduler->live[node->class] += !node->is_local;
    }
    FOR_EACH (node, scheduler->graph.locals) {
        if (node->class == CLASS_NONE) {
            PUSH(scheduler->arena, scheduler->candidates, node);
        }
    }
}

// Records the pressure after each instruction in `profile`. The order found becomes the ranking.
static void schedule_for_pressure(Scheduler *scheduler, int (*profile)[CLASS_COUNT]) {
    begin_pass(scheduler);
    for (size_t next = 0; next < scheduler->ranked.count;) {
        DagNode *node = take_neutral_candidate(scheduler);
        node = node ? node : scheduler->ranked.items[next++];
        if (!node->is_scheduled) {
            append_to_order(scheduler, node);
            memcpy(profile[scheduler->order.count - 1], scheduler->live, sizeof scheduler->live);
        }
    }
    scheduler->ranked = scheduler->order;
}

// Follows the order already found, and pulls later loads up behind each access to memory while the
// pressure stays below `limits`.
static void pair_loads(Scheduler *scheduler, int (*profile)[CLASS_COUNT], const int *limits) {
    begin_pass(scheduler);
    FOR_EACH (node, scheduler->ranked) {
        if (node->is_scheduled) {
            continue;
        }
        append_to_order(scheduler, node);
        for (DagNode *load = node; accesses_memory(node) && load;) {
            load = early_load(scheduler, node_index + 1, profile, limits);
            if (load) {
                append_to_order(scheduler, load);
            }
        }
    }
}

// LLVM's code generator gathers the accesses to one struct, and so undoes the order, unless they
// are volatile. Stores of constants hold no register, so they are left for it to merge.
static bool must_stay_in_order(const DagNode *node) {
    return LLVMIsALoadInst(node->value) ||
           (LLVMIsAStoreInst(node->value) && !LLVMIsConstant(LLVMGetOperand(node->value, 0)));
}

static void apply_order(Codegen *codegen, const Scheduler *scheduler) {
    LLVMPositionBuilderBefore(codegen->builder,
                              LLVMGetBasicBlockTerminator(scheduler->graph.block));
    LLVMSetCurrentDebugLocation2(codegen->builder, NULL); // so that each keeps its own line
    FOR_EACH (node, scheduler->order) {
        if (codegen->machine->is_bare_metal && must_stay_in_order(node)) {
            LLVMSetVolatile(node->value, true);
        }
        LLVMInstructionRemoveFromParent(node->value);
        LLVMInsertIntoBuilder(codegen->builder, node->value);
    }
}

static void find_order(Scheduler *scheduler, bool is_large) {
    int(*profile)[CLASS_COUNT] =
        arena_allocate(scheduler->arena, scheduler->graph.locals.count, sizeof *profile);
    Walk best = WALK_FROM_FIRST_EFFECT;
    size_t least_cost = SIZE_MAX;
    for (Walk walk = 0; walk < WALK_COUNT && least_cost > 0; walk++) {
        rank(scheduler, walk);
        schedule_for_pressure(scheduler, profile);
        best = scheduler->pressure_cost < least_cost ? walk : best;
        least_cost = MIN(least_cost, scheduler->pressure_cost);
    }
    rank(scheduler, best);
    schedule_for_pressure(scheduler, profile);
    int integers = is_large ? MAX(scheduler->peak, SPARE_IN_LARGE_FUNCTION) : scheduler->peak;
    int limits[CLASS_COUNT] = {0, MIN(integers, MOST_INTEGERS), SPARE_REALS};
    pair_loads(scheduler, profile, limits);
}

static void schedule_function(Codegen *codegen, LLVMValueRef function) {
    Arena *arena = arena_create();
    PointerMap positions = {0};
    // Only the addresses of these bytes are used: they number the blocks in a map of pointers.
    char *position = NEW_ARRAY(arena, char, LLVMCountBasicBlocks(function) + 1);
    size_t size = 0;
    FOR_EACH_BLOCK (block, function) {
        pointer_map_put(arena, &positions, block, position++);
        FOR_EACH_INSTRUCTION (next, block) {
            size += !is_constant_offset(next);
        }
    }
    FOR_EACH_BLOCK (block, function) {
        Scheduler scheduler = {
            .arena = arena,
            .graph = {arena, &positions, LLVMGetModuleDataLayout(codegen->module), .block = block}};
        if (block_dag_fill(&scheduler.graph)) {
            find_order(&scheduler, size > LARGE_FUNCTION);
            apply_order(codegen, &scheduler);
        }
    }
    arena_destroy(arena);
}

void schedule_instructions(Codegen *codegen) {
    FOR_EACH_FUNCTION (function, codegen->module) {
        schedule_function(codegen, function);
    }
}

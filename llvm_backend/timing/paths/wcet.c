// Abstract execution (Gustafsson and Ermedahl): abstract interpretation that runs each iteration of
// a loop and each call separately, with no widening and no fixed point. The step runs on unknown
// inputs and an unknown state. A branch that cannot be decided forks the path, and paths are merged
// when too many meet. Loop counters are exact, so loops end by themselves, whatever shape LLVM gave
// them.
//
// The bound is sound because every real execution stays within some path. A path is dropped only if
// it is infeasible, and a merge keeps the greater cost and only the facts that both sides share.
//
// Each instruction has a worklist of paths. Instructions are visited in weak topological order, so
// all the paths that reach one in a given iteration of its loops are there together.
#include "llvm_backend/timing/paths/wcet.h"

#include "llvm_backend/timing/paths/execute.h"

#include <sys/param.h>

enum {
    MOST_EFFORT = 200000000,
    // A loop is taken to be unbounded after this many iterations that decided none of its branches.
    MOST_UNDECIDED_ITERATIONS = 1000,
    CELLS_PER_EFFORT = 32, // a fork copies the tracked cells of memory, and costs more for many
    CALLER_ADDRESS = 2,    // where the step returns to; no code is there
};

// A call in progress.
typedef struct {
    const Routine *routine;
    uint32_t return_address;
    PathStates *returned;                  // where the paths go that return from it
    const MachineInstruction *instruction; // the one being visited
    uint64_t decisions;                    // how many conditions have had only one feasible outcome
} Activation;

typedef struct {
    Arena *arena; // of the result
    Arena *scratch;
    const WcetProblem *problem;
    size_t width;
    Executor executor;
    PathStates *waiting;   // the worklist of each instruction
    PathStates *leaving;   // for each instruction, the paths that are about to make its call
    PathStates *returning; // for each instruction, the paths that have come back from its call
    PathStates running;    // a spare list, which `visit` swaps with a worklist
    bool *is_running;      // of each routine
    FrameTops frames;
    PathState *abandoned; // the merge of all the paths that ended at a gap
    WcetBound result;
} Analysis;

// Ends a path at a gap. Its cost so far still counts towards the bound. An instruction is reported
// only once, and so is GAP_LENGTH, which stops every path wherever it is.
static void abandon(Analysis *analysis, const Activation *activation, PathState *path,
                    WcetGapKind kind) {
    WcetGap gap = {kind, activation->routine, activation->instruction};
    bool is_new = true;
    FOR_EACH (known, analysis->result.gaps) {
        is_new &= known.instruction != gap.instruction &&
                  (known.kind != GAP_LENGTH || gap.kind != GAP_LENGTH);
    }
    if (is_new) {
        PUSH(analysis->arena, analysis->result.gaps, gap);
    }
    if (analysis->abandoned) {
        path_join(&analysis->executor.pool, analysis->abandoned, path);
    } else {
        analysis->abandoned = path;
    }
}

static void abandon_all(Analysis *analysis, const Activation *activation, PathStates *paths,
                        WcetGapKind kind) {
    FOR_EACH (path, *paths) {
        abandon(analysis, activation, path, kind);
    }
    paths->count = 0;
}

// Leaves at most `width` paths. It sorts them, costliest first, and merges the cheapest into one.
// The costliest stay apart, since only their facts can rule out a later branch and so lower the
// bound.
static void merge_down_to(Analysis *analysis, PathStates *paths, size_t width) {
    if (paths->count <= width) {
        return;
    }
    for (size_t i = 1; i < paths->count; i++) {
        PathState *path = paths->items[i];
        size_t position = i;
        for (; position > 0 && cost_exceeds(path->cost, paths->items[position - 1]->cost);
             position--) {
            paths->items[position] = paths->items[position - 1];
        }
        paths->items[position] = path;
    }
    for (; paths->count > width; paths->count--) {
        path_join(&analysis->executor.pool, paths->items[width - 1], LAST(*paths));
    }
}

// The list may grow to twice the width, so that it is not sorted at each addition. `may_join` is
// false within an IT block, since a merge there would forget which outcome of the condition the
// earlier instructions followed.
static void add_to_worklist(Analysis *analysis, PathStates *paths, PathState *path, bool may_join) {
    PUSH(analysis->scratch, *paths, path);
    if (may_join && paths->count > 2 * analysis->width) {
        merge_down_to(analysis, paths, analysis->width);
    }
}

static void go_to(Analysis *analysis, const Activation *activation, PathState *path,
                  uint32_t address) {
    const MachineInstruction *next = listing_instruction_at(analysis->problem->listing, address);
    if (next && routine_contains(activation->routine, address)) {
        add_to_worklist(analysis, &analysis->waiting[next->id], path, !next->is_predicated);
    } else {
        abandon(analysis, activation, path, GAP_JUMP);
    }
}

static void charge(Analysis *analysis, PathState *path, const MachineInstruction *instruction,
                   BackendCost cost) {
    cost_add(&path->cost, cost);
    path->history =
        history_extend(&analysis->executor.pool.histories, path->history, instruction->id, cost);
}

static AbstractValue stack_pointer(const Analysis *analysis, const PathState *path) {
    return path->registers[analysis->problem->listing->convention->stack_pointer];
}

// From the stack pointer at the step's entry. The stack grows down, so it is not positive.
static int32_t stack_offset(const Analysis *analysis, const PathState *path) {
    return (int32_t)stack_pointer(analysis, path).low;
}

// Raises the bound on the stack to its present depth, plus `more` bytes for an external.
static void note_stack(Analysis *analysis, const PathState *path, uint32_t more) {
    int64_t depth = more - (int64_t)stack_offset(analysis, path);
    analysis->result.stack_bytes = (uint64_t)MAX(depth, (int64_t)analysis->result.stack_bytes);
}

// The address that a jump to the value reaches, or 0 if it is not known. The lowest bit is dropped,
// since it only says that the code is Thumb.
static uint32_t code_address(AbstractValue value) {
    return value.base == BASE_IMAGE && value_is_exact(value) ? value.low & ~1U : 0;
}

static bool is_a_case(const MachineInstruction *instruction, uint32_t address) {
    FOR_EACH (option, instruction->cases) {
        if (option.address == address) {
            return true;
        }
    }
    return false;
}

// Forks the path for each feasible case of a jump table that lies among the instructions. The code
// is trusted to index the table within its bounds. An entry that leads to no instruction of the
// routine is padding.
static void take_cases(Analysis *analysis, const Activation *activation, PathState *path) {
    PathPool *pool = &analysis->executor.pool;
    AbstractValue index = path_give_symbol(pool, &path->registers[REGISTER_CASE]);
    bool has_gone = false;
    FOR_EACH (option, activation->instruction->cases) {
        if (!listing_instruction_at(analysis->problem->listing, option.address) ||
            !routine_contains(activation->routine, option.address)) {
            continue;
        }
        has_gone = true;
        PathState *fork = path_fork(pool, path);
        if (option.index.kind == OPERAND_UNKNOWN || index.base != BASE_NONE ||
            path_assume(fork, index, value_exact(BASE_NONE, option.index.value))) {
            go_to(analysis, activation, fork, option.address);
        } else {
            path_release(pool, fork);
        }
    }
    if (has_gone) {
        path_release(pool, path);
    } else {
        abandon(analysis, activation, path, GAP_JUMP);
    }
}

// Forks the path for each entry of a table in read-only data. The table's length is not recorded,
// so it is taken to end at the next address that some instruction refers to.
static void take_entries(Analysis *analysis, const Activation *activation, PathState *path,
                         uint32_t table) {
    const Image *image = analysis->problem->listing->image;
    for (uint32_t at = table; image_has_mark(image, at, MARK_ADDRESS) &&
                              (at == table || !image_has_mark(image, at, MARK_REFERENCED));
         at += WORD_BYTES) {
        uint32_t address = image_read(image, at, WORD_BYTES);
        if (is_a_case(activation->instruction, address)) {
            go_to(analysis, activation, path_fork(&analysis->executor.pool, path), address);
        }
    }
    path_release(&analysis->executor.pool, path);
}

// A jump is a return, a branch within the routine, a jump through a table, or else a tail call. A
// jump to an unknown address is taken for a tail call too, and `enter` finds it to be a gap.
static void jump(Analysis *analysis, const Activation *activation, PathState *path) {
    const MachineInstruction *instruction = activation->instruction;
    AbstractValue target = execute_operand(&analysis->executor, path, instruction->target);
    uint32_t address = code_address(target);
    bool is_direct = instruction->target.kind == OPERAND_ADDRESS;
    if (!is_direct && address == activation->return_address) {
        memory_pop(path, stack_offset(analysis, path));
        add_to_worklist(analysis, activation->returned, path, true);
    } else if (is_direct ? routine_contains(activation->routine, address)
                         : is_a_case(instruction, address)) {
        go_to(analysis, activation, path, address);
    } else if (target.base == BASE_CASE && target.origin && instruction->cases.count > 0) {
        take_entries(analysis, activation, path, target.origin);
    } else {
        PUSH(analysis->scratch, analysis->leaving[instruction->id], path);
    }
}

// Runs the instruction for one outcome of its condition, and sends the path on to its successors.
static void advance(Analysis *analysis, const Activation *activation, PathState *path, bool holds) {
    const WcetProblem *problem = analysis->problem;
    const MachineInstruction *instruction = activation->instruction;
    RunEffects effects = execute_micro_ops(&analysis->executor, path, instruction, holds);
    uint32_t cycles =
        problem->core ? core_cycles(problem->core, instruction, effects, problem->wait_states) : 0;
    charge(analysis, path, instruction, (BackendCost){1, cycles});
    AbstractValue stack = stack_pointer(analysis, path);
    if (stack.base != BASE_STACK || !value_is_exact(stack)) {
        abandon(analysis, activation, path, GAP_STACK);
        return;
    }
    note_stack(analysis, path, 0);
    ControlFlow flow = holds ? instruction->flow : FLOW_NEXT;
    switch (flow) {
    case FLOW_NEXT:
        go_to(analysis, activation, path, instruction->address + instruction->size);
        break;
    case FLOW_JUMP:
        jump(analysis, activation, path);
        break;
    case FLOW_CALL:
        PUSH(analysis->scratch, analysis->leaving[instruction->id], path);
        break;
    case FLOW_TABLE:
        take_cases(analysis, activation, path);
        break;
    case FLOW_UNKNOWN:
        abandon(analysis, activation, path, GAP_INSTRUCTION);
        break;
    }
}

static uint32_t callee_address(Analysis *analysis, PathState *path,
                               const MachineInstruction *instruction) {
    return code_address(execute_operand(&analysis->executor, path, instruction->target));
}

static void run_routine(Analysis *analysis, Activation activation, PathStates *paths);

// Runs the routine or the external at that address. It empties `paths`, and those that return go to
// `callee.returned`. A recursive call is a gap, since a routine's worklists serve one call at a
// time.
static void enter(Analysis *analysis, const Activation *caller, Activation callee, uint32_t address,
                  PathStates *paths) {
    const WcetProblem *problem = analysis->problem;
    const Listing *listing = problem->listing;
    callee.routine = listing_routine_at(listing, address);
    if (callee.routine && !analysis->is_running[callee.routine - listing->routines.items]) {
        run_routine(analysis, callee, paths);
        return;
    }
    uint32_t external = 0;
    if (!image_external_at(listing->image, address, &external)) {
        abandon_all(analysis, caller, paths, GAP_JUMP);
    }
    FOR_EACH (path, *paths) {
        path->calls[external]++;
        charge(analysis, path, caller->instruction, problem->external_costs[external]);
        note_stack(analysis, path, problem->external_stacks[external]);
        path_call_external(listing, path, external, &analysis->frames);
        add_to_worklist(analysis, callee.returned, path, true);
    }
    paths->count = 0;
}

// The paths that leave by a call or a tail call are grouped by callee, and each group is run
// together.
static void make_calls(Analysis *analysis, const Activation *activation) {
    const MachineInstruction *instruction = activation->instruction;
    PathStates *leaving = &analysis->leaving[instruction->id];
    // A call is never its own successor, so its worklist is empty, and can hold one group.
    PathStates *spare = &analysis->waiting[instruction->id];
    uint32_t next = instruction->address + instruction->size;
    while (leaving->count > 0) {
        uint32_t address = callee_address(analysis, leaving->items[0], instruction);
        size_t kept = 0;
        FOR_EACH (path, *leaving) {
            if (callee_address(analysis, path, instruction) == address) {
                PUSH(analysis->scratch, *spare, path);
            } else {
                leaving->items[kept++] = path;
            }
        }
        leaving->count = kept;
        if (instruction->flow == FLOW_JUMP) {
            // A tail call returns to where this routine would have.
            enter(analysis, activation, *activation, address, spare);
            continue;
        }
        PathStates *back = &analysis->returning[instruction->id];
        enter(analysis, activation, (Activation){.return_address = next, .returned = back}, address,
              spare);
        FOR_EACH (path, *back) {
            go_to(analysis, activation, path, next);
        }
        back->count = 0;
    }
}

// Runs one instruction on all the paths that wait for it.
static void visit(Analysis *analysis, Activation *activation,
                  const MachineInstruction *instruction) {
    activation->instruction = instruction;
    PathStates *waiting = &analysis->waiting[instruction->id];
    if (analysis->result.effort > MOST_EFFORT) {
        abandon_all(analysis, activation, waiting, GAP_LENGTH);
    }
    if (!instruction->is_predicated) {
        merge_down_to(analysis, waiting, analysis->width);
    }
    // An instruction may be its own successor, so its worklist is swapped for an empty one first.
    PathStates paths = *waiting;
    *waiting = analysis->running;
    FOR_EACH (path, paths) {
        size_t cell_count = path->cells.count;
        BranchOutcomes outcomes = execute_condition(&analysis->executor, path, instruction);
        bool has_forked = outcomes.holds && outcomes.fails;
        analysis->result.effort += 1 + (has_forked ? 2 + cell_count / CELLS_PER_EFFORT : 0);
        if (instruction->condition != IF_ALWAYS && !has_forked) {
            activation->decisions++;
        }
        if (outcomes.holds) {
            advance(analysis, activation, outcomes.holds, true);
        }
        if (outcomes.fails) {
            advance(analysis, activation, outcomes.fails, false);
        }
    }
    paths.count = 0;
    analysis->running = paths;
    make_calls(analysis, activation);
}

static void run_between(Analysis *analysis, Activation *activation, size_t start, size_t end);

// Runs the loop whose head is at that position, an iteration at a time, until no path comes back to
// the head. A counted loop decides its exit test in every iteration. One that decides nothing may
// go on for ever, so it is given up after a while.
static void run_loop(Analysis *analysis, Activation *activation, size_t position) {
    OrderEntry head = activation->routine->order.items[position];
    PathStates *waiting = &analysis->waiting[head.instruction->id];
    uint32_t undecided_iterations = 0;
    do { // once at least, since a loop may also be entered in its middle
        uint64_t decisions = activation->decisions;
        visit(analysis, activation, head.instruction);
        run_between(analysis, activation, position + 1, head.loop_end);
        if (activation->decisions == decisions) {
            undecided_iterations++;
        }
    } while (waiting->count > 0 && undecided_iterations < MOST_UNDECIDED_ITERATIONS);
    activation->instruction = head.instruction;
    abandon_all(analysis, activation, waiting, GAP_LOOP);
}

// Visits the positions from `start` up to `end` in the routine's order.
static void run_between(Analysis *analysis, Activation *activation, size_t start, size_t end) {
    for (size_t position = start; position < end;) {
        OrderEntry next = activation->routine->order.items[position];
        if (next.loop_end) {
            run_loop(analysis, activation, position);
        } else if (analysis->waiting[next.instruction->id].count > 0) {
            visit(analysis, activation, next.instruction);
        }
        position = next.loop_end ? next.loop_end : position + 1;
    }
}

// Runs a routine from its entry on the given paths, and empties their list.
static void run_routine(Analysis *analysis, Activation activation, PathStates *paths) {
    const Routine *routine = activation.routine;
    bool *is_running = &analysis->is_running[routine - analysis->problem->listing->routines.items];
    activation.instruction = routine->instructions.items;
    // The paths may enter at different depths. The highest stack pointer bounds all their frames.
    int32_t top = INT32_MIN;
    FOR_EACH (path, *paths) {
        top = MAX(top, stack_offset(analysis, path));
        go_to(analysis, &activation, path, routine->extent.start);
    }
    paths->count = 0;
    *is_running = true;
    PUSH(analysis->scratch, analysis->frames, top);
    run_between(analysis, &activation, 0, routine->order.count);
    analysis->frames.count--;
    *is_running = false;
}

// The state at the step's entry, where its three arguments point to the state, the inputs and the
// outputs.
static PathState *first_path(Analysis *analysis) {
    const CallingConvention *convention = analysis->problem->listing->convention;
    PathState *path = path_create(&analysis->executor.pool);
    path->registers[convention->stack_pointer] = value_exact(BASE_STACK, 0);
    path->registers[convention->link] = value_exact(BASE_IMAGE, CALLER_ADDRESS);
    for (AddressBase base = BASE_STATE; base <= BASE_OUTPUTS; base++) {
        path->registers[convention->first_argument + base - BASE_STATE] = value_exact(base, 0);
    }
    return path;
}

WcetBound wcet_analyse(Arena *arena, const WcetProblem *problem, size_t width) {
    const Listing *listing = problem->listing;
    uint32_t count = listing->instruction_count;
    size_t external_count = listing->image->externals.count;
    Arena *scratch = arena_create();
    Analysis analysis = {
        .arena = arena,
        .scratch = scratch,
        .problem = problem,
        .width = width,
        .executor = {.listing = listing,
                     .alignments = problem->alignments,
                     .pool = {scratch, external_count,
                              .histories = {scratch, .instruction_count = count}},
                     .address_histories = NEW_ARRAY(scratch, AddressHistory, count)},
        .waiting = NEW_ARRAY(scratch, PathStates, count),
        .leaving = NEW_ARRAY(scratch, PathStates, count),
        .returning = NEW_ARRAY(scratch, PathStates, count),
        .is_running = NEW_ARRAY(scratch, bool, listing->routines.count),
    };
    PathStates start = {0};
    PathStates ended = {0};
    PUSH(scratch, start, first_path(&analysis));
    run_routine(&analysis, (Activation){problem->step, CALLER_ADDRESS, .returned = &ended}, &start);
    if (analysis.abandoned) {
        PUSH(scratch, ended, analysis.abandoned);
    }
    merge_down_to(&analysis, &ended, 1);
    const PathState *worst = AT(ended, 0);
    WcetBound result = analysis.result;
    result.cost = worst->cost;
    result.calls = arena_copy(arena, worst->calls, external_count * sizeof *worst->calls);
    result.profile = NEW_ARRAY(arena, BackendCost, count);
    history_total(&analysis.executor.pool.histories, worst->history, result.profile);
    arena_destroy(scratch);
    return result;
}

// Inlines the callees that are called once or are small, while the caller stays within a bound.
//
// Calls are chosen from the leaves up, on sizes alone, and then expanded from the main node down.
// So a body is copied straight to where it ends up, not once for each level of a deep chain.
#include "ir/passes/passes.h"

#include "ir/expand.h"
#include "ir/size.h"

// Sizes are in operations. LLVM's time is more than linear in the size of a function.
enum {
    LARGEST_NODE = 4000,
    LARGEST_NODE_OF_LARGE_PROGRAM = 300,
    TINY_IN_LARGE_PROGRAM = 40, // LLVM takes longer over one more function than over so many
    SMALL_FOR_SPEED = 600,
    CALL_OVERHEAD = 4, // what a call costs, besides its arguments and results
};

typedef struct {
    size_t call_sites;
    size_t size;    // once its chosen calls are expanded
    bool is_needed; // as a node of its own
} NodeCounts;

typedef struct {
    PointerMap counts;
    size_t largest;
    size_t tiny; // a callee this small, if it is called once, fits any caller
    size_t small;
    size_t growth_left;
} Inliner;

static NodeCounts *counts_of(const Inliner *inliner, const IrNode *node) {
    return pointer_map_get(&inliner->counts, node);
}

// Inlining is free if the callee is no larger than the call, or is called only once. Otherwise its
// size is taken from `growth_left`.
static bool should_inline(Inliner *inliner, const NodeCounts *caller, const IrNode *callee) {
    const NodeCounts *counts = counts_of(inliner, callee);
    bool is_free = counts->size <= CALL_OVERHEAD + callee->inputs.count + callee->outputs.count;
    bool fits = caller->size + counts->size <= inliner->largest;
    if (is_free && (fits || counts->size <= CALL_OVERHEAD)) {
        return true;
    }
    if (counts->call_sites == 1 && (fits || counts->size <= inliner->tiny)) {
        return true;
    }
    if (!fits || counts->size > inliner->small || counts->size > inliner->growth_left) {
        return false;
    }
    inliner->growth_left -= counts->size;
    return true;
}

static void choose_calls(Inliner *inliner, const IrNode *node) {
    NodeCounts *counts = counts_of(inliner, node);
    FOR_EACH (value, node->values) {
        if (!ir_can_inline(value)) {
            continue;
        }
        value->is_expanded = should_inline(inliner, counts, value->callee);
        if (value->is_expanded) {
            counts->size += counts_of(inliner, value->callee)->size;
        }
    }
}

static void expand_from_main(const Inliner *inliner, IrProgram *program) {
    counts_of(inliner, program->main)->is_needed = true;
    for (size_t i = program->nodes.count; i-- > 0;) {
        IrNode *node = program->nodes.items[i];
        if (!counts_of(inliner, node)->is_needed) {
            continue;
        }
        ir_expand_calls(node, false);
        FOR_EACH (value, node->values) {
            if (ir_is_call(value)) {
                const IrNode *callee = value->callee;
                counts_of(inliner, callee->original ? callee->original : callee)->is_needed = true;
            }
        }
    }
}

// An ordinary program stays ordinary, and a large one grows by half at most.
static Inliner inliner_for(const IrProgram *program, const IrPipelineOptions *options) {
    size_t size = ir_program_size(program);
    bool is_large = size > IR_LARGEST_ORDINARY_PROGRAM;
    return (Inliner){
        .largest = is_large ? LARGEST_NODE_OF_LARGE_PROGRAM : LARGEST_NODE,
        .tiny = is_large ? TINY_IN_LARGE_PROGRAM : 0,
        .small = options->level == OPTIMISE_SPEED ? SMALL_FOR_SPEED : 0,
        .growth_left = is_large ? size / 2 : IR_LARGEST_ORDINARY_PROGRAM - size,
    };
}

void inline_calls(IrProgram *program, const IrPipelineOptions *options) {
    drop_unreachable_nodes(program, options);
    Arena *scratch = arena_create();
    Inliner inliner = inliner_for(program, options);
    FOR_EACH (node, program->nodes) {
        NodeCounts *counts = MAKE(scratch, NodeCounts, .size = ir_node_size(node));
        pointer_map_put(scratch, &inliner.counts, node, counts);
        FOR_EACH (value, node->values) {
            if (ir_is_call(value)) {
                counts_of(&inliner, value->callee)->call_sites++;
            }
        }
    }
    FOR_EACH (node, program->nodes) {
        choose_calls(&inliner, node);
    }
    expand_from_main(&inliner, program);
    drop_unreachable_nodes(program, options);
    arena_destroy(scratch);
}

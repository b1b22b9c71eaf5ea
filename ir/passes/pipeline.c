// One table lists the passes, in order, with when each runs. Dumps and timings come from it too.
#include "ir/passes/passes.h"

#include "ir/dependencies.h"
#include "ir/text/text.h"
#include "ir/verify.h"
#include "support/monotonic.h"
#include "support/text.h"

#include <stdlib.h>

typedef enum {
    ALWAYS,
    IF_OPTIMISING,
    IF_USING_ASSERTIONS, // to check them, or to assume them
    IF_IGNORING_ASSERTIONS,
    IF_ONLY_ASSUMING_ASSERTIONS,
} Condition;

typedef struct {
    const char *name;
    Condition condition;
    void (*on_program)(IrProgram *, const IrPipelineOptions *);
    void (*on_node)(IrNode *, const IrPipelineOptions *);
} Pass;

// The first entry is named `lower` so that its dump shows the program as the front end gave it.
// Simplifying before inlining shrinks each callee once, and gives the inliner its true size.
// `registers` runs again after `ranges`, because folding by ranges can make registers constant or
// equal. Narrowing comes late, since what it marks holds only while no value moves to a faster
// clock.
static const Pass passes[] = {
    {"lower", ALWAYS, .on_program = drop_unreachable_nodes},
    {"reroll", ALWAYS, .on_program = reroll_cells},
    {"drop-assertions", IF_IGNORING_ASSERTIONS, .on_node = drop_assertions},
    {"nil-guards", IF_USING_ASSERTIONS, .on_program = guard_assertions},
    {"dead-code", ALWAYS, .on_node = remove_dead_code},
    {"simplify", IF_OPTIMISING, .on_node = simplify_node},
    {"registers", IF_OPTIMISING, .on_node = reduce_registers},
    {"simplify", IF_OPTIMISING, .on_node = simplify_node},
    {"inline", IF_OPTIMISING, .on_program = inline_calls},
    {"split", IF_OPTIMISING, .on_node = split_aggregates},
    {"simplify", IF_OPTIMISING, .on_node = simplify_node},
    {"ports", IF_OPTIMISING, .on_program = trim_ports},
    {"registers", IF_OPTIMISING, .on_node = reduce_registers},
    {"arrows", IF_OPTIMISING, .on_node = remove_arrows},
    {"restarts", IF_OPTIMISING, .on_node = select_for_restarts},
    {"simplify", IF_OPTIMISING, .on_node = simplify_node},
    {"induction", IF_OPTIMISING, .on_node = merge_equal_state},
    {"ranges", IF_OPTIMISING, .on_node = use_ranges},
    {"simplify", IF_OPTIMISING, .on_node = simplify_node},
    {"registers", IF_OPTIMISING, .on_node = reduce_registers},
    {"retime", IF_OPTIMISING, .on_node = retime_registers},
    {"simplify", IF_OPTIMISING, .on_node = simplify_node},
    {"tables", IF_OPTIMISING, .on_program = synthesise_tables},
    {"drop-assertions", IF_ONLY_ASSUMING_ASSERTIONS, .on_node = drop_assertions},
    {"dead-code", IF_ONLY_ASSUMING_ASSERTIONS, .on_node = remove_dead_code},
    {"fuse", IF_OPTIMISING, .on_program = fuse_loops},
    {"hoist", IF_OPTIMISING, .on_program = hoist_registers},
    {"narrow", IF_OPTIMISING, .on_node = narrow_to_ranges},
    {"branches", IF_OPTIMISING, .on_node = make_branches},
    {"unreachable", ALWAYS, .on_program = drop_unreachable_nodes},
};

static bool applies(const Pass *pass, const IrPipelineOptions *options) {
    switch (pass->condition) {
    case IF_OPTIMISING:
        return options->level != OPTIMISE_NONE;
    case IF_USING_ASSERTIONS:
        return options->keep_assertions || options->assumes_assertions;
    case IF_IGNORING_ASSERTIONS:
        return !options->keep_assertions && !options->assumes_assertions;
    case IF_ONLY_ASSUMING_ASSERTIONS:
        return !options->keep_assertions && options->assumes_assertions;
    case ALWAYS:
        break;
    }
    return true;
}

static void run(const Pass *pass, IrProgram *program, const IrPipelineOptions *options) {
    if (pass->on_program) {
        pass->on_program(program, options);
    }
    // Callees come first, so a caller sees that one has just lost its state or its effects.
    FOR_EACH (node, program->nodes) {
        if (pass->on_node && node->linkage == IR_DEFINED) {
            pass->on_node(node, options);
        }
        ir_summarise_node(node);
    }
}

static size_t count_values(const IrProgram *program) {
    size_t count = 0;
    FOR_EACH (node, program->nodes) {
        count += node->values.count;
    }
    return count;
}

static void verify_after(const Pass *pass, const IrProgram *program) {
#ifdef NDEBUG
    (void)pass;
    (void)program;
#else
    const char *fault = ir_verify(program);
    if (fault) {
        fprintf(stderr, "internal error after the pass '%s': %s\n", pass->name, fault);
        abort();
    }
#endif
}

void ir_optimise(IrProgram *program, const IrPipelineOptions *options) {
    for (const Pass *pass = passes; pass < passes + COUNT_OF(passes); pass++) {
        if (!applies(pass, options)) {
            continue;
        }
        uint64_t start = monotonic_nanoseconds();
        run(pass, program, options);
        if (options->time_passes) {
            fprintf(options->log, "%-16s %9.2f ms %9zu values\n", pass->name,
                    (double)(monotonic_nanoseconds() - start) / 1e6, count_values(program));
        }
        if (options->dump_after && text_equal(options->dump_after, pass->name)) {
            fprintf(options->log, "-- after %s\n", pass->name);
            ir_print_program(options->log, program);
        }
        verify_after(pass, program);
    }
}

bool ir_run_pass(IrProgram *program, const char *name, const IrPipelineOptions *options) {
    for (const Pass *pass = passes; pass < passes + COUNT_OF(passes); pass++) {
        if (text_equal(pass->name, name)) {
            run(pass, program, options);
            return true;
        }
    }
    return false;
}

Strings ir_pass_names(Arena *arena) {
    Strings names = {0};
    for (const Pass *pass = passes; pass < passes + COUNT_OF(passes); pass++) {
        bool is_listed = false;
        FOR_EACH (name, names) {
            is_listed |= text_equal(name, pass->name);
        }
        if (!is_listed) {
            PUSH(arena, names, pass->name);
        }
    }
    return names;
}

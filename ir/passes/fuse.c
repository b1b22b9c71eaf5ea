// Loop fusion. A loop joins the one loop that consumes all its results cell by cell, so that the
// arrays between them are never made. A tree of such loops becomes one, whose new callee steps each
// of theirs.
#include "ir/passes/passes.h"

#include "ir/build.h"
#include "ir/dependencies.h"
#include "ir/expand.h"
#include "support/text.h"

enum {
    LARGEST_FUSED_BODY = 1000 // in values
};

typedef struct {
    IrValue *consumer; // the only loop that reads its results
    bool escapes;      // something else reads one
    IrValue *root;     // of the tree of loops that it is fused with
    IrValue *call;     // what it became in the new callee
    uint32_t first_accumulator;
    // These describe the whole tree, and are set only at its root.
    IrValues members; // consumers first
    size_t size;      // of their bodies
    IrDomain *domain; // of their state, if they have any
} LoopInfo;

typedef struct {
    Arena *scratch;
    IrProgram *program;
    const IrPipelineOptions *options;
} Fuser;

static void fuse_in(const Fuser *fuser, IrNode *node);

// `reader` is NULL unless it is a loop that takes the value cell by cell.
static void note_read(LoopInfo *loops, const IrValue *value, IrValue *reader) {
    const IrValue *producer = ir_producing_loop(value);
    if (producer) {
        LoopInfo *info = &loops[producer->id];
        info->escapes |= !reader || value->index < producer->accumulators ||
                         (info->consumer && info->consumer != reader);
        info->consumer = reader;
    }
}

static void find_consumers(LoopInfo *loops, const IrNode *node) {
    FOR_EACH (value, node->values) {
        for (uint32_t i = 0; i < value->operand_count; i++) {
            note_read(loops, value->operands[i], ir_is_per_iteration(value, i) ? value : NULL);
        }
    }
    FOR_EACH (output, node->outputs) {
        note_read(loops, output.value, NULL);
    }
    FOR_EACH (clock, node->clocks) {
        if (clock->selector) {
            note_read(loops, clock->selector, NULL);
        }
    }
}

static bool can_join(const LoopInfo *loops, const IrValue *loop) {
    const LoopInfo *info = &loops[loop->id];
    if (!info->consumer || info->escapes || info->consumer->clock != loop->clock ||
        ir_has_effects(loop) || ir_has_effects(info->consumer)) {
        return false;
    }
    const LoopInfo *group = &loops[loops[info->consumer->id].root->id];
    return group->size + loop->callee->values.count <= LARGEST_FUSED_BODY &&
           (!ir_has_state(loop) || !group->domain || group->domain == loop->domain);
}

static void form_groups(Arena *scratch, LoopInfo *loops, IrValues order) {
    for (size_t i = order.count; i-- > 0;) {
        IrValue *loop = order.items[i];
        if (loop->kind != IR_LOOP) {
            continue;
        }
        LoopInfo *info = &loops[loop->id];
        info->root = can_join(loops, loop) ? loops[info->consumer->id].root : loop;
        LoopInfo *group = &loops[info->root->id];
        PUSH(scratch, group->members, loop);
        group->size += loop->callee->values.count;
        group->domain = ir_has_state(loop) ? loop->domain : group->domain;
    }
}

// The new callee while it is made, and the arguments of the loop over it.
typedef struct {
    Arena *arena;
    LoopInfo *loops;
    IrNode *body;
    IrValues arguments;
} Fusion;

static IrValue *add_port(Fusion *fusion, const IrValue *member, uint32_t index) {
    const IrVariable *port = &member->callee->inputs.items[index];
    const char *name = text_format(fusion->arena, "in%zu", fusion->arguments.count);
    PUSH(fusion->arena, fusion->arguments, member->operands[index]);
    return ir_add_input(fusion->body, name, port->value->type, port->span);
}

static void add_results(Fusion *fusion, const IrValue *member, size_t first, size_t end) {
    IrValue *call = fusion->loops[member->id].call;
    for (size_t i = first; i < end; i++) {
        const char *name = text_format(fusion->arena, "out%zu", fusion->body->outputs.count);
        IrValue *result = ir_result(ir_place_of(fusion->body, call), call, (uint32_t)i);
        ir_add_output(fusion->body, name, result, member->span);
    }
}

static void add_call(Fusion *fusion, const IrValue *member) {
    LoopInfo *info = &fusion->loops[member->id];
    IrNode *body = fusion->body;
    IrPlace place = ir_base_place(body, member->span);
    IrValue **cells = NEW_ARRAY(fusion->arena, IrValue *, member->operand_count);
    for (uint32_t i = 0; i < member->operand_count; i++) {
        const IrValue *producer = ir_producing_loop(member->operands[i]);
        if (i < member->accumulators) {
            cells[i] = AT(body->inputs, info->first_accumulator + i).value;
        } else if (producer && fusion->loops[producer->id].root == info->root) {
            IrValue *call = fusion->loops[producer->id].call;
            cells[i] = ir_result(place, call, member->operands[i]->index);
        } else {
            cells[i] = add_port(fusion, member, i);
        }
    }
    info->call = ir_call(place, ir_root_domain(body), member->callee, cells);
    info->call->is_expanded = ir_can_inline(info->call);
}

// The root loop becomes the fused one. Its accumulators stay first, and the others' follow.
static void fuse_group(const Fuser *fuser, LoopInfo *loops, IrValue *root) {
    Arena *arena = fuser->program->arena;
    const LoopInfo *group = &loops[root->id];
    const char *name =
        text_format(arena, "%s.fused%zu", root->callee->name, fuser->program->nodes.count);
    Fusion fusion = {arena, loops, ir_node_create(fuser->program, name, root->span), {0}};
    FOR_EACH (member, group->members) {
        loops[member->id].first_accumulator = (uint32_t)fusion.arguments.count;
        for (uint32_t i = 0; i < member->accumulators; i++) {
            add_port(&fusion, member, i);
        }
    }
    uint32_t accumulators = (uint32_t)fusion.arguments.count;
    for (size_t i = group->members.count; i-- > 0;) {
        add_call(&fusion, group->members.items[i]);
    }
    FOR_EACH (member, group->members) {
        add_results(&fusion, member, 0, member->accumulators);
    }
    add_results(&fusion, root, root->accumulators, root->callee->outputs.count);
    ir_expand_calls(fusion.body, false);
    simplify_node(fusion.body, fuser->options);
    fuse_in(fuser, fusion.body); // the loops over the rows of matrices have just come together

    root->callee = fusion.body;
    root->operands = fusion.arguments.items;
    root->operand_count = (uint32_t)fusion.arguments.count;
    root->accumulators = accumulators;
    root->domain = group->domain ? group->domain : root->domain;
}

// Moves each array result of a fused loop past the accumulators that the loop has gained.
static void renumber_results(const LoopInfo *loops, const IrNode *node) {
    FOR_EACH (value, node->values) {
        const IrValue *loop = ir_producing_loop(value);
        if (loop && loops[loop->id].members.count > 1) {
            uint32_t own = loops[AT(loops[loop->id].members, 1)->id].first_accumulator;
            value->index += value->index >= own ? loop->accumulators - own : 0;
        }
    }
}

// Adds the node to the program, after the callees that it gains.
static void fuse_in(const Fuser *fuser, IrNode *node) {
    bool has_loops = false;
    FOR_EACH (value, node->values) {
        has_loops |= value->kind == IR_LOOP;
    }
    if (has_loops) {
        LoopInfo *loops = NEW_ARRAY(fuser->scratch, LoopInfo, node->values.count);
        IrValues order = ir_order(fuser->scratch, node);
        find_consumers(loops, node);
        form_groups(fuser->scratch, loops, order);
        FOR_EACH (value, order) {
            if (loops[value->id].members.count > 1) {
                fuse_group(fuser, loops, value);
            }
        }
        renumber_results(loops, node);
        remove_dead_code(node, fuser->options);
    }
    ir_add_node(node);
}

void fuse_loops(IrProgram *program, const IrPipelineOptions *options) {
    Fuser fuser = {arena_create(), program, options};
    IrNodes nodes = program->nodes;
    program->nodes = (IrNodes){0};
    FOR_EACH (node, nodes) {
        fuse_in(&fuser, node);
    }
    arena_destroy(fuser.scratch);
}

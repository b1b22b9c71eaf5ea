// Replaces the restarts of a small domain by selects:
//
//     r = register(k, x), restarted at once when c    is    select(c, k, register(k, x))
//     r = register(k, x), restarted later when c      is    register(k, select(c, k, x))
//
// That is cheaper than a branch, and the passes that follow see through it. It needs the registers
// to tick whenever a restart could, and no other state in the domain or below it.
#include "ir/passes/passes.h"

#include "ir/build.h"

typedef struct {
    IrValues registers;
    IrValues restarts;
    bool has_other_state;
} DomainContents;

static DomainContents *find_contents(Arena *scratch, const IrNode *node) {
    DomainContents *contents = NEW_ARRAY(scratch, DomainContents, node->domains.count);
    FOR_EACH (value, node->values) {
        if (value->kind == IR_RESTART) {
            PUSH(scratch, contents[value->domain->id].restarts, value);
        } else if (value->kind == IR_REGISTER && !ir_type_is_in_memory(value->type)) {
            PUSH(scratch, contents[value->domain->id].registers, value);
        } else if (ir_has_state(value)) {
            contents[value->domain->id].has_other_state = true;
        }
    }
    return contents;
}

static bool is_small(const IrCosts *costs, const DomainContents *contents) {
    size_t selects = contents->registers.count * contents->restarts.count;
    if (contents->has_other_state || (selects > 2 && selects * costs->select > costs->branch / 2)) {
        return false;
    }
    FOR_EACH (restart, contents->restarts) {
        FOR_EACH (reg, contents->registers) {
            if (restart->clock->parent != reg->clock ||
                restart->clock->selector->type->kind != IR_TYPE_BOOL) {
                return false;
            }
        }
    }
    return true;
}

static IrValue *unless_restarted(IrPlace place, const DomainContents *contents, bool is_deferred,
                                 IrValue *initial, IrValue *value) {
    FOR_EACH (restart, contents->restarts) {
        if (restart->is_deferred == is_deferred) {
            bool when = restart->clock->when;
            value = ir_select(place, restart->clock->selector, when ? initial : value,
                              when ? value : initial);
        }
    }
    return value;
}

static void replace_register(IrNode *node, const DomainContents *contents, IrValue *reg) {
    IrPlace place = ir_place_of(node, reg);
    IrValue *initial = reg->operands[0];
    IrValue *next = unless_restarted(place, contents, true, initial, reg->operands[1]);
    IrValue *stored = ir_register(place, reg->domain, initial, next);
    IrValue *value = unless_restarted(place, contents, false, initial, stored);
    ir_replace(node, reg, value);
}

void select_for_restarts(IrNode *node, const IrPipelineOptions *options) {
    Arena *scratch = arena_create();
    DomainContents *contents = find_contents(scratch, node);
    for (size_t i = node->domains.count; i-- > 1;) {
        // Children come first here, and a domain that has one is left as it is.
        contents[node->domains.items[i]->parent->id].has_other_state = true;
        if (!is_small(&options->costs, &contents[i])) {
            continue;
        }
        FOR_EACH (reg, contents[i].registers) {
            replace_register(node, &contents[i], reg);
        }
        FOR_EACH (restart, contents[i].restarts) {
            ir_discard(node, restart);
        }
    }
    arena_destroy(scratch);
}

// Variables and frames. Equations come in any order, so a variable that is read before it is
// defined gets a placeholder: a sample with no operand yet, which its equation fills in. That is
// also how a loop is closed: in `n = 0 -> pre n + 1`, the register reads the placeholder of n.
#include "frontend/lower/lowerer.h"

typedef struct {
    Site site;    // of its declaration
    Value *value; // NULL until it is first read or defined
} Binding;

Frame *frame_create(Lowerer *lowerer, Frame *parent) {
    return MAKE(lowerer->arena, Frame, .parent = parent, .is_expansion = true);
}

Frame *frame_for_use(Lowerer *lowerer, Frame *parent, const Instantiation *use) {
    Frame *frame = frame_create(lowerer, parent);
    if (use == NULL) {
        return frame;
    }
    FOR_EACH (argument, use->types) {
        pointer_map_put(lowerer->arena, &frame->types, argument.generic,
                        lower_ground(lowerer, argument.actual));
    }
    FOR_EACH (argument, use->clocks) {
        pointer_map_put(lowerer->arena, &frame->clocks, argument.generic,
                        lower_clock(lowerer, argument.actual));
    }
    return frame;
}

static Binding *find_binding(const Lowerer *lowerer, const Variable *variable) {
    for (const Frame *frame = lowerer->site.frame; frame != NULL; frame = frame->parent) {
        Binding *binding = pointer_map_get(&frame->bindings, variable);
        if (binding != NULL) {
            return binding;
        }
    }
    return NULL;
}

static Binding *declare(Lowerer *lowerer, const Variable *variable) {
    Site site = lowerer->site;
    Binding *binding = pointer_map_get(&site.frame->bindings, variable);
    if (binding == NULL) {
        binding = MAKE(lowerer->arena, Binding, .site = site);
        pointer_map_put(lowerer->arena, &site.frame->bindings, variable, binding);
    }
    return binding;
}

void frame_declare(Lowerer *lowerer, const Block *block) {
    FOR_EACH (variable, block->variables) {
        declare(lowerer, variable);
    }
}

void lower_add_local(Lowerer *lowerer, const char *name, Span span, IrValue *value,
                     IrClock *clock) {
    if (!lowerer->site.frame->is_expansion) {
        name = text_format(lowerer->program->arena, "%s%s", lowerer->site.prefix, name);
        name = lower_unique_name(lowerer, &lowerer->local_names, name);
        PUSH(lowerer->program->arena, lowerer->node->locals,
             (IrVariable){.name = name, .span = span, .value = value, .clock = clock});
    }
}

// Whether it keeps its name in the IR, for messages and for --locals.
static bool is_shown(const Variable *variable) {
    return variable->role == ROLE_LOCAL || variable->role == ROLE_OUTPUT ||
           variable->role == ROLE_PART;
}

static bool is_local_constant(const Variable *variable) {
    return variable->is_static && variable->role == ROLE_LOCAL;
}

static Value *placeholder(Lowerer *lowerer, const Variable *variable, Type *type) {
    Values leaves = {0};
    Value *value = value_skeleton(lowerer, type, &leaves);
    IrClocks clocks = {0};
    lower_stream_clocks(lowerer, &clocks, variable->clock, type);
    FOR_EACH (leaf, leaves) {
        IrPlace place = lower_place(lowerer, AT(clocks, leaf_index), variable->span);
        leaf->stream = ir_value(place, IR_SAMPLE, lower_ir_type(lowerer, leaf->type), 1);
        leaf->stream->name = variable->role == ROLE_TEMPORARY ? NULL : variable->name;
    }
    return value;
}

Value *frame_read(Lowerer *lowerer, Variable *variable) {
    Binding *binding = find_binding(lowerer, variable);
    if (binding->value != NULL) {
        return binding->value;
    }
    Site site = lowerer->site;
    // The read may be deep inside some branch, but the variable lives where it was declared.
    lowerer->site = binding->site;
    Type *type = lower_ground(lowerer, variable->type);
    if (type_mentions(type, TYPE_FUNCTION) || is_local_constant(variable)) {
        // These need their real values, so their equations are lowered at once. Causality has
        // ruled out a cycle through either.
        lower_equation(lowerer, variable->equation);
    } else {
        binding->value = placeholder(lowerer, variable, type);
    }
    lowerer->site = site;
    return binding->value;
}

void lower_show_local(Lowerer *lowerer, Variable *variable) {
    if (variable->role != ROLE_LOCAL || is_local_constant(variable) ||
        type_mentions(lower_ground(lowerer, variable->type), TYPE_FUNCTION)) {
        return;
    }
    IrValues streams = value_flatten(lowerer, frame_read(lowerer, variable));
    FOR_EACH (stream, streams) {
        lower_add_local(lowerer, variable->name, variable->span, stream, stream->clock);
    }
}

void frame_define(Lowerer *lowerer, Variable *variable, Value *value) {
    // A parameter is declared by being given its argument.
    Binding *binding = variable->role == ROLE_INPUT ? NULL : find_binding(lowerer, variable);
    binding = binding != NULL ? binding : declare(lowerer, variable);
    bool holds_function = variable_is_function(variable) ||
                          type_mentions(lower_ground(lowerer, variable->type), TYPE_FUNCTION);
    // The value is bound directly if no placeholder has been handed out, and none is wanted to
    // carry the variable's name. Functions and constants never have one.
    if (holds_function || is_local_constant(variable) ||
        (binding->value == NULL && (binding->site.frame->is_expansion || !is_shown(variable)))) {
        binding->value = value;
        return;
    }
    IrValues samples = value_flatten(lowerer, frame_read(lowerer, variable));
    IrValues streams = value_flatten(lowerer, value);
    FOR_EACH (sample, samples) {
        sample->operands[0] = streams.items[sample_index];
        sample->span = variable->equation != NULL ? variable->equation->span : sample->span;
    }
}

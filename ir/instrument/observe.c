// Adds an output for each local that is shown, and a bool output `x?` for each variable x on a
// slower clock. Where each lies is known only once all are there, so offsets are filled in last.
#include "ir/instrument/instrument.h"

#include "ir/build.h"
#include "ir/expand.h"
#include "support/text.h"

#include <string.h>

static bool can_be_shown(const IrType *type) {
    if (type->kind == IR_TYPE_ARRAY) {
        return can_be_shown(type->element);
    }
    FOR_EACH (field, type->fields) {
        if (!can_be_shown(field.type)) {
            return false;
        }
    }
    return type->kind != IR_TYPE_STRING && type->kind != IR_TYPE_NONE;
}

// Until the interface is laid out, the offsets hold the numbers of the ports.
static IrObserved describe(IrNode *node, IrVariable variable, IrRole role, size_t port) {
    IrObserved observed = {
        .name = variable.name,
        .span = variable.span,
        .role = role,
        .type = variable.value->type,
        .has_range = variable.has_range,
        .low = variable.low,
        .high = variable.high,
        .leaf_ranges = variable.leaf_ranges,
        .offset = port,
        .has_presence = variable.clock && variable.clock != ir_base_clock(node),
    };
    if (observed.has_presence) {
        IrPlace place = ir_base_place(node, variable.span);
        const char *name = text_format(node->program->arena, "%s?", variable.name);
        observed.presence_offset = node->outputs.count;
        ir_add_output(node, name, ir_presence(place, variable.clock), variable.span);
    }
    return observed;
}

// A local may hide a port, or be an instance's input and output at once. It becomes `x_2`.
static void tell_names_apart(Arena *arena, IrObservation *observation) {
    BytesMap owners = {0}; // filled backwards, so that the first with a name keeps it
    for (size_t i = observation->variables.count; i-- > 0;) {
        IrObserved *observed = &observation->variables.items[i];
        text_map_put(arena, &owners, observed->name, observed);
    }
    for (size_t i = 0; i < observation->variables.count; i++) {
        IrObserved *observed = &observation->variables.items[i];
        const char *name = observed->name;
        if (observed->role != IR_ROLE_LOCAL || text_map_get(&owners, name) == observed) {
            continue;
        }
        for (unsigned n = 2; text_map_get(&owners, observed->name); n++) {
            observed->name = text_format(arena, "%s_%u", name, n);
        }
        text_map_put(arena, &owners, observed->name, observed);
    }
}

size_t ir_open_instances(IrProgram *program) {
    IrNode *node = program->main;
    size_t closed_count = ir_expand_instances(node);
    for (size_t i = 0; i < node->locals.count; i++) {
        node->locals.items[i].is_inlined = false;
    }
    return closed_count;
}

IrObservation ir_observe(IrProgram *program, bool with_locals) {
    IrNode *node = program->main;
    IrVariables outputs = node->outputs;
    IrObservation observation = {0};
    FOR_EACH (input, node->inputs) {
        PUSH(program->arena, observation.variables,
             describe(node, input, IR_ROLE_INPUT, input_index));
    }
    FOR_EACH (output, outputs) {
        PUSH(program->arena, observation.variables,
             describe(node, output, IR_ROLE_OUTPUT, output_index));
    }
    FOR_EACH (local, node->locals) {
        if (with_locals && !local.is_inlined && can_be_shown(local.value->type)) {
            IrPlace place = ir_base_place(node, local.span);
            size_t port = node->outputs.count;
            ir_add_output(node, local.name, ir_lift(place, local.value, NULL), local.span);
            PUSH(program->arena, observation.variables, describe(node, local, IR_ROLE_LOCAL, port));
        }
    }
    tell_names_apart(program->arena, &observation);

    observation.interface = ir_interface(node);
    const IrField *in = observation.interface.inputs->fields.items;
    const IrField *out = observation.interface.outputs->fields.items;
    for (size_t i = 0; i < observation.variables.count; i++) {
        IrObserved *observed = &observation.variables.items[i];
        observed->offset = (observed->role == IR_ROLE_INPUT ? in : out)[observed->offset].offset;
        if (observed->has_presence) {
            observed->presence_offset = out[observed->presence_offset].offset;
        }
    }
    return observation;
}

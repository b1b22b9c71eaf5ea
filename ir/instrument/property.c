// Resolves the name of each property to a bool of the main node, through fields and cells, and
// asserts it.
#include "ir/instrument/instrument.h"

#include "ir/build.h"
#include "ir/leaves.h"
#include "support/text.h"

#include <ctype.h>
#include <string.h>

// Which part of the type the path starts with, and the rest of the path; or NULL.
static const char *step_into(const IrType *type, const char *path, uint32_t *index) {
    if (type->kind == IR_TYPE_ARRAY && path[0] == '[' && isdigit((unsigned char)path[1])) {
        char *end = NULL;
        unsigned long cell = strtoul(path + 1, &end, 10);
        *index = (uint32_t)cell;
        return *end == ']' && cell < type->length ? end + 1 : NULL;
    }
    bool has_plain_fields = type->flavour == IR_FLAVOUR_PLAIN || type->flavour == IR_FLAVOUR_TUPLE;
    FOR_EACH (field, type->fields) {
        if (has_plain_fields && path[0] == '.' && ir_leaf_is_within(path + 1, field.name)) {
            *index = (uint32_t)field_index;
            return path + 1 + strlen(field.name);
        }
    }
    return NULL;
}

// False if the path does not lead to a bool.
static bool assert_part(IrNode *node, IrVariable variable, const char *path) {
    IrPlace place = {node, variable.clock ? variable.clock : variable.value->clock, variable.span};
    IrValue *value = ir_lift(place, variable.value, NULL);
    while (path && *path) {
        uint32_t index = 0;
        path = step_into(value->type, path, &index);
        value = path ? ir_extract(place, value, index) : value;
    }
    if (!path || value->type->kind != IR_TYPE_BOOL) {
        return false;
    }
    ir_assert(place, value);
    node->has_effects = true;
    return true;
}

static bool assert_among(IrNode *node, IrVariables variables, const char *name, bool is_former) {
    FOR_EACH (variable, variables) {
        const char *own = is_former ? variable.former_name : variable.name;
        if (own && text_starts_with(name, own) && assert_part(node, variable, name + strlen(own))) {
            return true;
        }
    }
    return false;
}

const char *ir_assert_properties(IrProgram *program, Strings names) {
    IrNode *node = program->main;
    FOR_EACH (name, names) {
        if (!assert_among(node, node->outputs, name, false) &&
            !assert_among(node, node->locals, name, false) &&
            !assert_among(node, node->locals, name, true)) {
            return name;
        }
        PUSH(program->arena, program->properties, name);
    }
    return NULL;
}

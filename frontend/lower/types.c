// Source types to IR types. Tuples, rows, signals and variants with arguments all become records.
#include "frontend/lower/lowerer.h"

// A value of an external type is a handle: as large as a pointer or a number on any target.
enum {
    EXTERNAL_TYPE_SIZE = 8
};

Type *lower_ground(Lowerer *lowerer, Type *type) {
    type = type_head(type);
    if (type->kind == TYPE_VARIABLE) {
        for (const Frame *frame = lowerer->site.frame; frame != NULL; frame = frame->parent) {
            Type *argument = pointer_map_get(&frame->types, type);
            if (argument != NULL) {
                return argument;
            }
        }
        return lowerer->checker->int_type;
    }
    if (!type_mentions(type, TYPE_VARIABLE)) {
        return type;
    }
    Type *copy = arena_copy(lowerer->arena, type, sizeof *type);
    copy->parts = (Types){0};
    FOR_EACH (part, type->parts) {
        PUSH(lowerer->arena, copy->parts, lower_ground(lowerer, part));
    }
    return copy;
}

// A tuple or a row, with the fields _0, _1 and so on.
static const IrType *positional_record(Lowerer *lowerer, const Type *type) {
    IrFields fields = {0};
    FOR_EACH (part, type->parts) {
        PUSH(lowerer->arena, fields,
             (IrField){.name = text_format(lowerer->program->arena, "_%zu", part_index),
                       .type = lower_ir_type(lowerer, part)});
    }
    return ir_type_record(&lowerer->program->types, NULL,
                          fields.count == 0 ? IR_FLAVOUR_UNIT : IR_FLAVOUR_TUPLE, fields);
}

static const IrType *signal_record(Lowerer *lowerer, Type *type) {
    IrTypes *types = &lowerer->program->types;
    IrFields fields = {0};
    PUSH(lowerer->arena, fields, (IrField){.name = "present", .type = ir_type_bool(types)});
    PUSH(lowerer->arena, fields,
         (IrField){.name = "value", .type = lower_ir_type(lowerer, type_part(type, 0))});
    return ir_type_record(types, NULL, IR_FLAVOUR_SIGNAL, fields);
}

static const IrType *declared_type(Lowerer *lowerer, Type *type) {
    IrTypes *types = &lowerer->program->types;
    const TypeDeclaration *declaration = type->declaration;
    if (declaration->kind == DECLARED_EXTERNAL) {
        return ir_type_opaque(types, declaration->name, EXTERNAL_TYPE_SIZE);
    }
    IrFields fields = {0};
    if (declaration->kind == DECLARED_VARIANT) {
        Strings constructors = {0};
        FOR_EACH (member, declaration->members) {
            PUSH(lowerer->arena, constructors, member->name);
        }
        if (!declaration->has_arguments) {
            return ir_type_enum(types, declaration->name, constructors);
        }
        const char *tag_name = text_format(lowerer->program->arena, "%s_tag", declaration->name);
        PUSH(lowerer->arena, fields,
             (IrField){.name = "tag", .type = ir_type_enum(types, tag_name, constructors)});
    }
    FOR_EACH (member, declaration->members) {
        if (member->type != NULL) {
            const IrType *field_type =
                lower_ir_type(lowerer, member_type(lowerer->arena, member, type));
            PUSH(lowerer->arena, fields, (IrField){.name = member->name, .type = field_type});
        }
    }
    bool is_variant = declaration->kind == DECLARED_VARIANT;
    return ir_type_record(types, declaration->name,
                          is_variant ? IR_FLAVOUR_VARIANT : IR_FLAVOUR_PLAIN, fields);
}

static const IrType *translate(Lowerer *lowerer, Type *type) {
    IrTypes *types = &lowerer->program->types;
    switch (type->kind) {
    case TYPE_BOOL:
        return ir_type_bool(types);
    case TYPE_INTEGER:
        return ir_type_integer(types, type->bits, type->is_signed);
    case TYPE_FLOAT:
        return ir_type_float(types, type->bits);
    case TYPE_CHAR:
        return ir_type_char(types);
    case TYPE_STRING:
        return ir_type_string(types);
    case TYPE_TUPLE:
    case TYPE_ROW:
        return positional_record(lowerer, type);
    case TYPE_ARRAY:
        return ir_type_array(types, lower_ir_type(lowerer, type_part(type, 0)), type->length);
    case TYPE_NAMED:
        return declared_type(lowerer, type);
    case TYPE_SIGNAL:
        return signal_record(lowerer, type);
    case TYPE_ERROR:
    case TYPE_VARIABLE:
    case TYPE_FUNCTION:
        break;
    }
    return ir_type_none(types);
}

const IrType *lower_ir_type(Lowerer *lowerer, Type *ground) {
    ground = type_head(ground);
    const IrType *type = pointer_map_get(&lowerer->whole->ir_types, ground);
    if (type == NULL) {
        type = translate(lowerer, ground);
        pointer_map_put(lowerer->arena, &lowerer->whole->ir_types, ground, (void *)type);
    }
    return type;
}

const IrType *lower_type(Lowerer *lowerer, Type *type) {
    return lower_ir_type(lowerer, lower_ground(lowerer, type));
}

// Adds the subranges in `count` parts of `whole`, from number `first` on. All those have type
// `part`.
static void add_ranges_of_part(Lowerer *lowerer, IrLeafRanges *ranges, Type *part,
                               const IrType *whole, uint32_t first, uint32_t count) {
    part = type_head(part);
    IrLeafRanges own = lower_leaf_ranges(lowerer, part);
    if (part->kind == TYPE_INTEGER && part->range.is_set) {
        PUSH(lowerer->arena, own, (IrLeafRange){0, part->range.low, part->range.high});
    }
    for (uint32_t index = first; own.count > 0 && index < first + count; index++) {
        FOR_EACH (range, own) {
            range.offset += ir_type_part_offset(whole, index);
            PUSH(lowerer->program->arena, *ranges, range);
        }
    }
}

IrLeafRanges lower_leaf_ranges(Lowerer *lowerer, Type *ground) {
    Type *type = type_head(ground);
    const IrType *whole = lower_ir_type(lowerer, type);
    IrLeafRanges ranges = {0};
    if (type->kind == TYPE_NAMED) {
        uint32_t field = type->declaration->kind == DECLARED_VARIANT ? 1 : 0; // after the tag
        FOR_EACH (member, type->declaration->members) {
            if (member->type != NULL) {
                Type *part = member_type(lowerer->arena, member, type);
                add_ranges_of_part(lowerer, &ranges, part, whole, field++, 1);
            }
        }
    } else if (type->kind == TYPE_ARRAY) {
        add_ranges_of_part(lowerer, &ranges, type_part(type, 0), whole, 0, type->length);
    } else if (type->kind == TYPE_ROW) {
        FOR_EACH (part, type->parts) {
            add_ranges_of_part(lowerer, &ranges, part, whole, (uint32_t)part_index, 1);
        }
    }
    return ranges;
}

uint32_t lower_argument_field(const Member *constructor) {
    uint32_t field = 1;
    for (uint32_t i = 0; i < constructor->index; i++) {
        field += constructor->owner->members.items[i]->type != NULL ? 1 : 0;
    }
    return field;
}

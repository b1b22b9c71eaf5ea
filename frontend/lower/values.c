// Tuples of streams. The IR has none, so whatever is done to a tuple is done to each of its
// streams.
#include "frontend/lower/lowerer.h"

IrPlace lower_place(const Lowerer *lowerer, IrClock *clock, Span span) {
    return (IrPlace){lowerer->node, clock, span};
}

Value *value_stream(Lowerer *lowerer, IrValue *stream) {
    return MAKE(lowerer->arena, Value, .kind = VALUE_STREAM, .stream = stream);
}

Value *value_tuple(Lowerer *lowerer, Values parts) {
    return MAKE(lowerer->arena, Value, .kind = VALUE_TUPLE, .parts = parts);
}

static void add_streams(Lowerer *lowerer, IrValues *streams, const Value *value) {
    if (value->kind == VALUE_STREAM) {
        PUSH(lowerer->arena, *streams, value->stream);
        return;
    }
    FOR_EACH (part, value->parts) {
        add_streams(lowerer, streams, part);
    }
}

IrValues value_flatten(Lowerer *lowerer, const Value *value) {
    IrValues streams = {0};
    add_streams(lowerer, &streams, value);
    return streams;
}

static Value *refill(Lowerer *lowerer, const Value *shape, IrValues streams, size_t *next) {
    if (shape->kind == VALUE_STREAM) {
        size_t index = (*next)++;
        return value_stream(lowerer, AT(streams, index));
    }
    Values parts = {0};
    FOR_EACH (part, shape->parts) {
        PUSH(lowerer->arena, parts, refill(lowerer, part, streams, next));
    }
    return value_tuple(lowerer, parts);
}

Value *value_refill(Lowerer *lowerer, const Value *shape, IrValues streams) {
    size_t next = 0;
    return refill(lowerer, shape, streams, &next);
}

Value *value_blank(Lowerer *lowerer, Type *ground) {
    if (!type_is(ground, TYPE_TUPLE)) {
        return value_stream(lowerer, NULL);
    }
    Values parts = {0};
    FOR_EACH (part, type_head(ground)->parts) {
        PUSH(lowerer->arena, parts, value_blank(lowerer, part));
    }
    return value_tuple(lowerer, parts);
}

static void add_stream_types(Lowerer *lowerer, Types *types, Type *type) {
    if (!type_is(type, TYPE_TUPLE)) {
        PUSH(lowerer->arena, *types, type_head(type));
        return;
    }
    FOR_EACH (part, type_head(type)->parts) {
        add_stream_types(lowerer, types, part);
    }
}

Types lower_stream_types(Lowerer *lowerer, Type *ground) {
    Types types = {0};
    add_stream_types(lowerer, &types, ground);
    return types;
}

Value *value_nil(Lowerer *lowerer, IrPlace place, Type *ground) {
    IrValues nils = {0};
    Types types = lower_stream_types(lowerer, ground);
    FOR_EACH (type, types) {
        PUSH(lowerer->arena, nils, ir_nil(place, lower_ir_type(lowerer, type)));
    }
    return value_refill(lowerer, value_blank(lowerer, ground), nils);
}

IrValue *value_pack(Lowerer *lowerer, IrPlace place, const Value *value, const IrType *type) {
    if (value->kind == VALUE_STREAM) {
        return value->stream;
    }
    IrValues parts = {0};
    FOR_EACH (part, value->parts) {
        PUSH(lowerer->arena, parts,
             value_pack(lowerer, place, part, ir_type_part(type, (uint32_t)part_index)));
    }
    return ir_build(place, type, parts.items);
}

Value *value_unpack(Lowerer *lowerer, IrPlace place, IrValue *packed, Type *ground) {
    if (!type_is(ground, TYPE_TUPLE)) {
        return value_stream(lowerer, packed);
    }
    Values parts = {0};
    FOR_EACH (part, type_head(ground)->parts) {
        PUSH(lowerer->arena, parts,
             value_unpack(lowerer, place, ir_extract(place, packed, (uint32_t)part_index), part));
    }
    return value_tuple(lowerer, parts);
}

Value *value_select(Lowerer *lowerer, IrPlace place, IrValue *condition, Value *if_true,
                    Value *if_false) {
    IrValues streams = value_flatten(lowerer, if_true);
    IrValues others = value_flatten(lowerer, if_false);
    FOR_EACH (stream, streams) {
        AT(streams, stream_index) = ir_select(place, condition, stream, AT(others, stream_index));
    }
    return value_refill(lowerer, if_true, streams);
}

Value *value_merge(Lowerer *lowerer, IrPlace place, IrValue *selector, Value *const *arms) {
    uint32_t count = ir_type_case_count(selector->type);
    if (arms[0]->kind == VALUE_STREAM) {
        IrValue **streams = NEW_ARRAY(lowerer->arena, IrValue *, count);
        for (uint32_t i = 0; i < count; i++) {
            streams[i] = arms[i]->stream;
        }
        return value_stream(lowerer, ir_merge(place, selector, streams));
    }
    Values parts = {0};
    Value **column = NEW_ARRAY(lowerer->arena, Value *, count);
    for (size_t part = 0; part < arms[0]->parts.count; part++) {
        for (uint32_t i = 0; i < count; i++) {
            column[i] = arms[i]->parts.items[part];
        }
        PUSH(lowerer->arena, parts, value_merge(lowerer, place, selector, column));
    }
    return value_tuple(lowerer, parts);
}

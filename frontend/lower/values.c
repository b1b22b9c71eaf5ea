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

static Value *unflatten(Lowerer *lowerer, const Value *shape, IrValues streams, size_t *next) {
    if (shape->kind == VALUE_STREAM) {
        size_t index = (*next)++;
        return value_stream(lowerer, AT(streams, index));
    }
    Values parts = {0};
    FOR_EACH (part, shape->parts) {
        PUSH(lowerer->arena, parts, unflatten(lowerer, part, streams, next));
    }
    return value_tuple(lowerer, parts);
}

Value *value_unflatten(Lowerer *lowerer, const Value *shape, IrValues streams) {
    size_t next = 0;
    return unflatten(lowerer, shape, streams, &next);
}

Value *value_skeleton(Lowerer *lowerer, Type *ground, Values *leaves) {
    if (!type_is(ground, TYPE_TUPLE)) {
        PUSH(lowerer->arena, *leaves, MAKE(lowerer->arena, Value, .type = type_head(ground)));
        return LAST(*leaves);
    }
    Values parts = {0};
    FOR_EACH (part, type_head(ground)->parts) {
        PUSH(lowerer->arena, parts, value_skeleton(lowerer, part, leaves));
    }
    return value_tuple(lowerer, parts);
}

Value *value_nil(Lowerer *lowerer, IrPlace place, Type *ground) {
    Values leaves = {0};
    Value *value = value_skeleton(lowerer, ground, &leaves);
    FOR_EACH (leaf, leaves) {
        leaf->stream = ir_nil(place, lower_ir_type(lowerer, leaf->type));
    }
    return value;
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
    return value_unflatten(lowerer, if_true, streams);
}

// One IR merge for each stream: `rows` has the streams of each arm, and `column` one stream of all
// the arms.
Value *value_merge(Lowerer *lowerer, IrPlace place, IrValue *selector, Value *const *arms) {
    uint32_t count = ir_type_case_count(selector->type);
    IrValues *rows = NEW_ARRAY(lowerer->arena, IrValues, count);
    for (uint32_t i = 0; i < count; i++) {
        rows[i] = value_flatten(lowerer, arms[i]);
    }
    IrValue **column = NEW_ARRAY(lowerer->arena, IrValue *, count);
    IrValues merged = {0};
    for (size_t stream = 0; stream < rows[0].count; stream++) {
        for (uint32_t i = 0; i < count; i++) {
            column[i] = AT(rows[i], stream);
        }
        PUSH(lowerer->arena, merged, ir_merge(place, selector, column));
    }
    return value_unflatten(lowerer, arms[0], merged);
}

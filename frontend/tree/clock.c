// Building clocks, asking about them, and writing them as Lucid Synchrone does.
#include "frontend/tree/clock.h"

#include "frontend/tree/tree.h"
#include "support/text.h"

Clock *clock_create(Arena *arena, ClockKind kind, int level) {
    return MAKE(arena, Clock, .kind = kind, .level = level);
}

Clock *clock_on(Arena *arena, Clock *parent, Carrier *carrier, uint32_t when,
                const Member *constructor) {
    return MAKE(arena, Clock, .kind = CLOCK_ON, .parent = parent, .carrier = carrier, .when = when,
                .constructor = constructor);
}

// The "find" of union-find, with path compression.
Clock *clock_head(Clock *clock) {
    budget_spend(1);
    Clock *head = clock;
    while (head->link != NULL) {
        head = head->link;
    }
    while (clock != head) {
        Clock *next = clock->link;
        clock->link = head;
        clock = next;
    }
    return head;
}

Carrier *carrier_head(Carrier *carrier) {
    while (carrier->link != NULL) {
        carrier = carrier->link;
    }
    return carrier;
}

bool carrier_is_open(Carrier *carrier) {
    carrier = carrier_head(carrier);
    return carrier->variable == NULL && carrier->global == NULL && carrier->term == NULL;
}

Clock *clock_root(Clock *clock) {
    clock = clock_head(clock);
    while (clock->kind == CLOCK_ON) {
        clock = clock_parent(clock);
    }
    return clock;
}

uint32_t clock_depth(Clock *clock) {
    uint32_t depth = 0;
    for (clock = clock_head(clock); clock->kind == CLOCK_ON; clock = clock_parent(clock)) {
        depth++;
    }
    return depth;
}

Clock *clock_parent(const Clock *clock) {
    return clock_head(clock->parent);
}

Clock *clock_ancestor(Clock *clock, uint32_t depth) {
    clock = clock_head(clock);
    for (uint32_t own = clock_depth(clock); own > depth; own--) {
        clock = clock_parent(clock);
    }
    return clock;
}

ClockShape *shape_stream(Arena *arena, Clock *clock) {
    return MAKE(arena, ClockShape, .kind = SHAPE_STREAM, .clock = clock);
}

ClockShape *shape_with_parts(Arena *arena, ShapeKind kind, ClockShapes parts) {
    return MAKE(arena, ClockShape, .kind = kind, .parts = parts);
}

ClockShape *shape_function(Arena *arena, ClockShape *parameter, ClockShape *result) {
    ClockShapes parts = VECTOR_OF(arena, ClockShapes, parameter, result);
    return shape_with_parts(arena, SHAPE_FUNCTION, parts);
}

ClockShape *shape_part(ClockShape *shape, size_t index) {
    return shape->kind == SHAPE_STREAM ? shape : shape->parts.items[index];
}

Clock *shape_first_clock(const ClockShape *shape) {
    return shape->kind == SHAPE_STREAM ? shape->clock : shape_first_clock(shape->parts.items[0]);
}

static const char *carrier_text(ClockPrinter *printer, Carrier *carrier) {
    carrier = carrier_head(carrier);
    const char *name = pointer_map_get(&printer->carriers, carrier);
    if (name != NULL) {
        return name;
    }
    if (carrier->variable != NULL) {
        return carrier->variable->name;
    }
    if (carrier->global != NULL) {
        return carrier->global->name;
    }
    if (carrier->term == NULL) {
        return "_";
    }
    const char *excerpt = span_excerpt(printer->arena, carrier->term->span);
    if (type_is(carrier->term->type, TYPE_TUPLE)) {
        return text_format(printer->arena, "(value %u of %s)", carrier->component + 1, excerpt);
    }
    return excerpt[0] == '(' ? excerpt : text_format(printer->arena, "(%s)", excerpt);
}

const char *clock_text(ClockPrinter *printer, Clock *clock) {
    clock = clock_head(clock);
    if (clock->kind != CLOCK_ON) {
        return printer->base_name != NULL
                   ? printer->base_name
                   : type_variable_name(printer->arena, &printer->letters, clock);
    }
    const char *parent = clock_text(printer, clock->parent);
    const char *carrier = carrier_text(printer, clock->carrier);
    if (clock->constructor != NULL) {
        return text_format(printer->arena, "%s on %s(%s)", parent, clock->constructor->name,
                           carrier);
    }
    return text_format(printer->arena, "%s on %s%s", parent, clock->when != 0 ? "" : "not ",
                       carrier);
}

static void number_carriers(ClockPrinter *printer, const ClockShape *shape) {
    if (shape->carrier != NULL) {
        pointer_map_put(printer->arena, &printer->carriers, carrier_head(shape->carrier),
                        text_format(printer->arena, "_c%zu", printer->carriers.count));
    }
    FOR_EACH (part, shape->parts) {
        number_carriers(printer, part);
    }
}

static void write_shape(ClockPrinter *printer, TextBuilder *text, ClockShape *shape, Type *type);

static void write_part(ClockPrinter *printer, TextBuilder *text, ClockShape *whole, Type *type,
                       size_t index) {
    ClockShape *part = whole->parts.items[index];
    bool is_result = whole->kind == SHAPE_FUNCTION && index == 1;
    bool needs_parentheses = (part->kind == SHAPE_FUNCTION && !is_result) ||
                             (part->kind == SHAPE_TUPLE && whole->kind == SHAPE_TUPLE);
    text_append(text, "%s", needs_parentheses ? "(" : "");
    write_shape(printer, text, part, type_part(type, index));
    text_append(text, "%s", needs_parentheses ? ")" : "");
}

static void write_shape(ClockPrinter *printer, TextBuilder *text, ClockShape *shape, Type *type) {
    if (shape->kind != SHAPE_STREAM) {
        for (size_t i = 0; i < shape->parts.count; i++) {
            text_append(text, "%s", i == 0 ? "" : shape->kind == SHAPE_TUPLE ? " * " : " -> ");
            write_part(printer, text, shape, type, i);
        }
    } else if (shape->carrier != NULL) {
        text_append(text, "(%s:%s)", carrier_text(printer, shape->carrier),
                    clock_text(printer, shape->clock));
    } else {
        text_append(text, "%s%s", clock_text(printer, shape->clock),
                    type_is(type, TYPE_SIGNAL) ? " sig" : "");
    }
}

const char *shape_text(Arena *arena, ClockShape *shape, Type *type) {
    ClockPrinter printer = {.arena = arena};
    TextBuilder text = {.arena = arena};
    number_carriers(&printer, shape);
    write_shape(&printer, &text, shape, type);
    return text_finish(&text);
}

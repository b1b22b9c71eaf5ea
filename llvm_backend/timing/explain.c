// Maps each instruction of the worst-case path to a position in the source, through DWARF's line
// table, and adds up the costs by line and by clock.
#include "llvm_backend/timing/explain.h"

#include "support/text.h"

#include <string.h>

// What an instruction costs on the path, and where its expression starts in the source.
typedef struct {
    Span span;
    BackendCost cost;
} SpanCost;

typedef VECTOR(SpanCost) SpanCosts;

typedef VECTOR(const IrClock *) Clocks;

typedef struct {
    const IrClock *clock;
    BackendCost cost;
} ClockCost;

typedef VECTOR(ClockCost *) ClockCosts;

// DWARF gives only where an expression starts, so spans are keyed by their start.
static Span start_of(Span span) {
    return (Span){span.source, span.start, span.start};
}

static bool start_together(Span left, Span right) {
    return left.source == right.source && left.start == right.start;
}

// NULL for a clock that has no name in the source.
static const char *clock_text(Arena *arena, const IrClock *clock) {
    const IrValue *selector = clock->selector;
    const IrType *type = selector->type;
    if (type->kind == IR_TYPE_ENUM) {
        const char *constructor = AT(type->constructors, clock->when);
        if (text_equal(type->name, "state")) {
            return text_format(arena, "state %s", constructor);
        }
        return selector->name ? text_format(arena, "when %s(%s)", constructor, selector->name)
                              : text_format(arena, "case %s", constructor);
    }
    return selector->name && type->kind == IR_TYPE_BOOL
               ? text_format(arena, "when %s%s", clock->when ? "" : "not ", selector->name)
               : NULL;
}

// Whether two clocks may be copies that inlining made of one: they test for the same case, on
// selectors of one type and one position in the source.
static bool are_alike(const IrClock *left, const IrClock *right) {
    return left->when == right->when && left->selector->type == right->selector->type &&
           start_together(left->selector->span, right->selector->span);
}

// The clock itself counts as one of its ancestors.
static bool has_alike_ancestor(const IrClock *clock, const IrClock *model) {
    for (; clock->parent; clock = clock->parent) {
        if (are_alike(clock, model)) {
            return true;
        }
    }
    return false;
}

// Records under which clocks the code at the value's position runs. A node that is inlined twice
// has two values at each position, and nothing tells their code apart. So a position keeps only the
// clocks that enclose all its values.
static void note_value(Arena *arena, BytesMap *clocks_by_start, const IrValue *value) {
    Span key = start_of(value->span);
    Clocks *clocks = bytes_map_get(clocks_by_start, &key, sizeof key);
    if (!clocks) {
        clocks = NEW(arena, Clocks);
        for (const IrClock *clock = value->clock; clock->parent; clock = clock->parent) {
            PUSH(arena, *clocks, clock);
        }
        bytes_map_put(arena, clocks_by_start, &key, sizeof key, clocks);
        return;
    }
    size_t kept = 0;
    FOR_EACH (clock, *clocks) {
        if (has_alike_ancestor(value->clock, clock)) {
            clocks->items[kept++] = clock;
        }
    }
    clocks->count = kept;
}

static Clocks clocks_at(const BytesMap *clocks_by_start, Span span) {
    Span key = start_of(span);
    const Clocks *clocks = bytes_map_get(clocks_by_start, &key, sizeof key);
    return clocks ? *clocks : (Clocks){0};
}

// The cost of each clock. An instruction counts for every clock that encloses it.
static ClockCosts add_up(Arena *arena, const BytesMap *clocks_by_start, SpanCosts path) {
    ClockCosts totals = {0};
    PointerMap by_clock = {0};
    FOR_EACH (code, path) {
        Clocks clocks = clocks_at(clocks_by_start, code.span);
        FOR_EACH (clock, clocks) {
            ClockCost *total = pointer_map_get(&by_clock, clock);
            if (!total) {
                total = MAKE(arena, ClockCost, .clock = clock);
                pointer_map_put(arena, &by_clock, clock, total);
                PUSH(arena, totals, total);
            }
            cost_add(&total->cost, code.cost);
        }
    }
    return totals;
}

// LLVM may hoist a few instructions of one case above the branch, so several cases can seem to run.
// Only the costliest case of each selector is taken to be active, and the code of the others is
// dropped.
static SpanCosts in_costliest_cases(Arena *arena, const BytesMap *clocks_by_start, SpanCosts path) {
    PointerMap costliest = {0};
    ClockCosts totals = add_up(arena, clocks_by_start, path);
    FOR_EACH (total, totals) {
        const ClockCost *rival = pointer_map_get(&costliest, total->clock->selector);
        if (!rival || cost_exceeds(total->cost, rival->cost)) {
            pointer_map_put(arena, &costliest, total->clock->selector, total);
        }
    }
    SpanCosts kept = {0};
    FOR_EACH (code, path) {
        bool is_active = true;
        Clocks clocks = clocks_at(clocks_by_start, code.span);
        FOR_EACH (clock, clocks) {
            const ClockCost *winner = pointer_map_get(&costliest, clock->selector);
            is_active &= winner->clock->when == clock->when;
        }
        if (is_active) {
            PUSH(arena, kept, code);
        }
    }
    return kept;
}

// A state's strong guards and its body are on two clocks that have the same text, so they are added
// together.
static void add_active(Arena *arena, BackendTiming *timing, BackendActiveClock active) {
    FOR_EACH (other, timing->clocks) {
        if (text_equal(other.text, active.text) && start_together(other.span, active.span)) {
            cost_add(&timing->clocks.items[other_index].cost, active.cost);
            return;
        }
    }
    PUSH(arena, timing->clocks, active);
}

// An instruction has the position of the IR value that it computes, and that value has a clock. So
// a clock is active on a path if some of its code is.
static void find_active_clocks(const IrProgram *program, SpanCosts path, BackendTiming *timing) {
    Arena *arena = program->arena;
    BytesMap clocks_by_start = {0};
    FOR_EACH (node, program->nodes) {
        FOR_EACH (value, node->values) {
            if (value->span.source && value->kind != IR_CONSTANT) {
                note_value(arena, &clocks_by_start, value);
            }
        }
    }
    ClockCosts totals =
        add_up(arena, &clocks_by_start, in_costliest_cases(arena, &clocks_by_start, path));
    FOR_EACH (total, totals) {
        const char *text = clock_text(arena, total->clock);
        if (text) {
            add_active(arena, timing,
                       (BackendActiveClock){text, total->clock->selector->span, total->cost});
        }
    }
}

typedef struct {
    Arena *arena;
    VECTOR(const Source *) sources;
    PointerMap known_sources;
    Span *spans; // of each instruction
    BytesMap line_costs;
    VECTOR(BackendLineCost *) lines;
} Explainer;

static void note_source(Explainer *explainer, const Source *source) {
    if (source && !pointer_map_get(&explainer->known_sources, source)) {
        pointer_map_put(explainer->arena, &explainer->known_sources, source, (void *)source);
        PUSH(explainer->arena, explainer->sources, source);
    }
}

// Finds the span of a position in the line table. The REPL's entries are separate sources with one
// path, each holding some of its lines, so the line decides too. DWARF's columns count bytes.
static Span locate(const Explainer *explainer, const LineRange *origin) {
    Span found = NO_SPAN;
    FOR_EACH (source, explainer->sources) {
        uint32_t line = origin->position.line;
        if (text_equal(source->path, origin->path) && line > source->lines_before &&
            line - source->lines_before <= source->line_count &&
            (!found.source || source->lines_before > found.source->lines_before)) {
            uint32_t start = source->line_starts[line - source->lines_before - 1];
            start += origin->position.column > 0 ? origin->position.column - 1 : 0;
            found = (Span){source, start, start};
        }
    }
    return found;
}

// Gives each instruction the span of the one at the same offset in the same function of the debug
// image. A function whose name or size differs between the two images is left without spans.
static void find_spans(Explainer *explainer, const Listing *listing, const Image *debug_image) {
    const LineRange **origins = NEW_ARRAY(explainer->arena, const LineRange *, debug_image->size);
    FOR_EACH (range, debug_image->lines) {
        for (uint64_t at = range.start; at < range.end && at < debug_image->size; at++) {
            origins[at] = &debug_image->lines.items[range_index];
        }
    }
    FOR_EACH (counterpart, debug_image->functions) {
        if (counterpart_index >= listing->routines.count) {
            break;
        }
        Routine routine = listing->routines.items[counterpart_index];
        if (!text_equal(routine.name, counterpart.name) ||
            routine.extent.end - routine.extent.start !=
                counterpart.extent.end - counterpart.extent.start) {
            continue;
        }
        FOR_EACH (instruction, routine.instructions) {
            const LineRange *origin =
                origins[counterpart.extent.start + instruction.address - routine.extent.start];
            explainer->spans[instruction.id] = origin ? locate(explainer, origin) : NO_SPAN;
        }
    }
}

// The whole line on which the span starts, without its indentation.
static Span line_span(Span span) {
    const Source *source = span.source;
    if (!source) {
        return NO_SPAN;
    }
    uint32_t start = source->line_starts[span_line(span) - 1];
    start += (uint32_t)strspn(source->text + start, " \t");
    return (Span){source, start, start + (uint32_t)strcspn(source->text + start, "\r\n")};
}

static void charge_line(Explainer *explainer, SpanCost code) {
    Span key = line_span(code.span);
    BackendLineCost *line = bytes_map_get(&explainer->line_costs, &key, sizeof key);
    if (!line) {
        line = MAKE(explainer->arena, BackendLineCost, .line = key);
        bytes_map_put(explainer->arena, &explainer->line_costs, &key, sizeof key, line);
        PUSH(explainer->arena, explainer->lines, line);
    }
    cost_add(&line->cost, code.cost);
}

static int compare_spans(Span left, Span right) {
    if (left.source != right.source) {
        if (!left.source || !right.source) {
            return left.source ? 1 : -1;
        }
        int order = strcmp(left.source->path, right.source->path);
        return order ? order : (int)left.source->lines_before - (int)right.source->lines_before;
    }
    return COMPARE(left.start, right.start);
}

// The costliest comes first, and lines of equal cost are in the order of the source.
static int compare_lines(const void *left, const void *right) {
    const BackendLineCost *first = left;
    const BackendLineCost *second = right;
    int order = cost_exceeds(second->cost, first->cost) - cost_exceeds(first->cost, second->cost);
    return order ? order : compare_spans(first->line, second->line);
}

static int compare_clocks(const void *left, const void *right) {
    const BackendActiveClock *first = left;
    const BackendActiveClock *second = right;
    int order = compare_spans(first->span, second->span);
    return order ? order : strcmp(first->text, second->text);
}

static const char *gap_message(Arena *arena, WcetGap gap) {
    const char *name = gap.routine->name;
    switch (gap.kind) {
    case GAP_LOOP:
        return text_format(arena, "no bound was found for a loop in `%s`", name);
    case GAP_JUMP:
        return text_format(arena, "the target of a jump in `%s` is not known", name);
    case GAP_INSTRUCTION:
        return text_format(arena, "the instruction `%s` in `%s` is not known",
                           gap.instruction->mnemonic, name);
    case GAP_STACK:
        return text_format(arena, "the stack pointer of `%s` is not known", name);
    case GAP_LENGTH:
        break;
    }
    return text_format(arena, "the step is too long to follow to its end, in `%s`", name);
}

void explain_bound(const IrProgram *program, const Listing *listing, const Image *debug_image,
                   const WcetBound *bound, BackendTiming *timing) {
    Arena *arena = program->arena;
    Explainer explainer = {arena, .spans = NEW_ARRAY(arena, Span, listing->instruction_count)};
    FOR_EACH (node, program->nodes) {
        note_source(&explainer, node->span.source);
        FOR_EACH (value, node->values) {
            note_source(&explainer, value->span.source);
        }
    }
    find_spans(&explainer, listing, debug_image);
    SpanCosts path = {0};
    for (uint32_t i = 0; i < listing->instruction_count; i++) {
        if (bound->profile[i].instructions > 0) {
            PUSH(arena, path, (SpanCost){explainer.spans[i], bound->profile[i]});
            charge_line(&explainer, LAST(path));
        }
    }
    find_active_clocks(program, path, timing);
    FOR_EACH (gap, bound->gaps) {
        PUSH(arena, timing->gaps,
             (BackendTimingGap){gap_message(arena, gap),
                                line_span(explainer.spans[gap.instruction->id])});
    }
    FOR_EACH (line, explainer.lines) {
        PUSH(arena, timing->lines, *line);
    }
    SORT_WITH(timing->lines, compare_lines);
    SORT_WITH(timing->clocks, compare_clocks);
}

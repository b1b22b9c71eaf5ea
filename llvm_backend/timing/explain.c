#include "llvm_backend/timing/explain.h"

#include "llvm_backend/timing/clocks.h"
#include "support/text.h"

#include <string.h>

typedef struct {
    Arena *arena;
    VECTOR(const Source *) sources;
    PointerMap known_sources;
    Span *places; // of each instruction
    BytesMap line_costs;
    VECTOR(LineCost *) lines;
} Explainer;

static void note_source(Explainer *explainer, const Source *source) {
    if (source && !pointer_map_get(&explainer->known_sources, source)) {
        pointer_map_put(explainer->arena, &explainer->known_sources, source, (void *)source);
        PUSH(explainer->arena, explainer->sources, source);
    }
}

// The REPL's entries share one path, and each has some of its lines. DWARF's columns count bytes.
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

// A function whose code is not the same in both images is left without places.
static void find_places(Explainer *explainer, const Listing *listing, const Image *described) {
    const LineRange **origins = NEW_ARRAY(explainer->arena, const LineRange *, described->size);
    FOR_EACH (range, described->lines) {
        for (uint64_t at = range.start; at < range.end && at < described->size; at++) {
            origins[at] = &described->lines.items[range_index];
        }
    }
    FOR_EACH (twin, described->functions) {
        if (twin_index >= listing->routines.count) {
            break;
        }
        Routine routine = listing->routines.items[twin_index];
        if (!text_equal(routine.name, twin.name) ||
            routine.extent.end - routine.extent.start != twin.extent.end - twin.extent.start) {
            continue;
        }
        FOR_EACH (instruction, routine.instructions) {
            const LineRange *origin =
                origins[twin.extent.start + instruction.address - routine.extent.start];
            explainer->places[instruction.id] = origin ? locate(explainer, origin) : NO_SPAN;
        }
    }
}

static Span line_span(Span place) {
    const Source *source = place.source;
    if (!source) {
        return NO_SPAN;
    }
    uint32_t start = source->line_starts[span_line(place) - 1];
    start += (uint32_t)strspn(source->text + start, " \t");
    return (Span){source, start, start + (uint32_t)strcspn(source->text + start, "\r\n")};
}

static void charge_line(Explainer *explainer, PlacedCost code) {
    Span key = line_span(code.place);
    LineCost *line = bytes_map_get(&explainer->line_costs, &key, sizeof key);
    if (!line) {
        line = NEW(explainer->arena, LineCost);
        line->line = key;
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
    return (left.start > right.start) - (left.start < right.start);
}

static int compare_lines(const void *left, const void *right) {
    const LineCost *first = left;
    const LineCost *second = right;
    int order = cost_exceeds(second->cost, first->cost) - cost_exceeds(first->cost, second->cost);
    return order ? order : compare_spans(first->line, second->line);
}

static int compare_clocks(const void *left, const void *right) {
    const ActiveClock *first = left;
    const ActiveClock *second = right;
    int order = compare_spans(first->span, second->span);
    return order ? order : strcmp(first->text, second->text);
}

static const char *obstacle_text(Arena *arena, Obstacle obstacle) {
    const char *name = obstacle.routine->name;
    switch (obstacle.kind) {
    case OBSTACLE_LOOP:
        return text_format(arena, "no bound was found for a loop in `%s`", name);
    case OBSTACLE_JUMP:
        return text_format(arena, "the target of a jump in `%s` is not known", name);
    case OBSTACLE_INSTRUCTION:
        return text_format(arena, "the instruction `%s` in `%s` is not known",
                           obstacle.instruction->text, name);
    case OBSTACLE_STACK:
        return text_format(arena, "the stack pointer of `%s` is not known", name);
    case OBSTACLE_LENGTH:
        break;
    }
    return text_format(arena, "the step is too long to follow to its end, in `%s`", name);
}

void explain(const IrProgram *program, const Listing *listing, const Image *described,
             const Exploration *exploration, Timing *timing) {
    Arena *arena = program->arena;
    Explainer explainer = {arena, .places = NEW_ARRAY(arena, Span, listing->instruction_count)};
    FOR_EACH (node, program->nodes) {
        note_source(&explainer, node->span.source);
        FOR_EACH (value, node->values) {
            note_source(&explainer, value->span.source);
        }
    }
    find_places(&explainer, listing, described);
    PlacedCosts path = {0};
    for (uint32_t i = 0; i < listing->instruction_count; i++) {
        if (exploration->profile[i].instructions > 0) {
            PUSH(arena, path, (PlacedCost){explainer.places[i], exploration->profile[i]});
            charge_line(&explainer, LAST(path));
        }
    }
    find_active_clocks(program, path, timing);
    FOR_EACH (obstacle, exploration->obstacles) {
        PUSH(arena, timing->gaps,
             (TimingGap){obstacle_text(arena, obstacle),
                         line_span(explainer.places[obstacle.instruction->id])});
    }
    FOR_EACH (line, explainer.lines) {
        PUSH(arena, timing->lines, *line);
    }
    if (timing->lines.count > 1) {
        qsort(timing->lines.items, timing->lines.count, sizeof(LineCost), compare_lines);
    }
    if (timing->clocks.count > 1) {
        qsort(timing->clocks.items, timing->clocks.count, sizeof(ActiveClock), compare_clocks);
    }
}

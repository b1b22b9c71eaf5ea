// A lane is drawn stretch by stretch, where a stretch is a run of slots that look alike: those with
// a value for a line, those with one constructor for a band. What lies between them stays a gap.
#include "simulation/trace/write/svg_lanes.h"

#include "simulation/trace/row/cell.h"
#include "support/unicode.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    CURVE_HEIGHT = 56,
    STRIP_HEIGHT = 18,
    NARROWEST_DOTTED_STEP = 8,
    FEWEST_DIGITS = 4,
};

static const double character_width = 7.25;
static const double baseline_drop = 4; // from the middle of a line of text
static const char *const band_colours[] = {"#4493f8", "#f0883e", "#3fb950", "#ab7df8",
                                           "#e3b341", "#39c5cf", "#f778ba", "#a5835a"};
static const char blur_colour[] = "#818b98";
static const char alarm_colour[] = "#f85149";

typedef struct {
    Arena *arena;
    FILE *stream;
    const Outline *outline;
    Box box;
    Scale scale;
} Lane;

// Slots from `start` up to, but without, `end`.
typedef struct {
    size_t start, end;
} Stretch;

int svg_text_width(const char *text) {
    return (int)ceil(character_width * (double)unicode_width(text, strlen(text)));
}

static void print_escaped(FILE *stream, const char *text) {
    for (size_t left = strlen(text); left > 0;) {
        Character character = unicode_decode(text, left);
        uint32_t code = character.code;
        if (code < ' ' || code == 0xFFFE || code == 0xFFFF) { // XML has no way to hold these
            fputs("&#xFFFD;", stream);
        } else if (code > '~' || code == '<' || code == '>' || code == '&') {
            fprintf(stream, "&#x%X;", code);
        } else {
            fputc((int)code, stream);
        }
        text += character.size;
        left -= character.size;
    }
}

void svg_text(FILE *stream, const char *attributes, double x, double y, const char *text) {
    fprintf(stream, "<text %s x=\"%.1f\" y=\"%.1f\">", attributes, x, y + baseline_drop);
    print_escaped(stream, text);
    fputs("</text>\n", stream);
}

static bool is_number(const Column *column) {
    return column->kind == COLUMN_SIGNED || column->kind == COLUMN_UNSIGNED ||
           column->kind == COLUMN_REAL;
}

int svg_lane_height(const Outline *outline) {
    OutlineSlot whole = outline_whole(outline);
    return is_number(outline->column) && whole.low < whole.high ? CURVE_HEIGHT : STRIP_HEIGHT;
}

Scale svg_scale(Arena *arena, const Outline *outline) {
    OutlineSlot whole = outline_whole(outline);
    if (!is_number(outline->column) || !whole.seen[SEEN_VALUE]) {
        return (Scale){0, 1, "", ""};
    }
    // Integers are exact, and reals get the digits that it takes to tell the two ends apart.
    Scale scale = {.low = whole.low, .high = whole.high};
    int digits = outline->column->kind == COLUMN_REAL ? FEWEST_DIGITS : DECIMAL_DIG;
    do {
        scale.low_label = text_format(arena, "%.*Lg", digits, scale.low);
        scale.high_label = text_format(arena, "%.*Lg", digits++, scale.high);
    } while (scale.low < scale.high && text_equal(scale.low_label, scale.high_label));
    return scale;
}

// Where a slot starts.
static double x_of(const Lane *lane, size_t slot) {
    const Outline *outline = lane->outline;
    double share = (double)slot * (double)outline->steps_per_slot / (double)outline->step_count;
    return lane->box.left + (lane->box.width * fmin(share, 1));
}

static double middle_of(const Lane *lane, size_t slot) {
    return (x_of(lane, slot) + x_of(lane, slot + 1)) / 2;
}

static double y_of(const Lane *lane, Number value) {
    Scale scale = lane->scale;
    Number share = scale.low < scale.high ? (value - scale.low) / (scale.high - scale.low) : 0.5L;
    return lane->box.top + (lane->box.height * (double)(1 - share));
}

// Moves on to the next slots where `kind` was seen. Returns false if there are none.
static bool next_stretch(const Lane *lane, Seen kind, Stretch *stretch) {
    const Outline *outline = lane->outline;
    size_t at = stretch->end;
    while (at < outline->slot_count && !outline->slots[at].seen[kind]) {
        at++;
    }
    stretch->start = at;
    while (at < outline->slot_count && outline->slots[at].seen[kind]) {
        at++;
    }
    stretch->end = at;
    return stretch->start < stretch->end;
}

static void trace_extremes(const Lane *lane, const OutlineSlot *slot) {
    if (slot->low < slot->high) {
        fprintf(lane->stream, "V%.1fV%.1fV%.1f", y_of(lane, slot->low), y_of(lane, slot->high),
                y_of(lane, slot->last));
    }
}

// Each value holds for the length of its step.
static void trace_stairs(const Lane *lane, Stretch stretch) {
    const OutlineSlot *slots = lane->outline->slots;
    Number level = slots[stretch.start].first;
    fprintf(lane->stream, "M%.1f %.1f", x_of(lane, stretch.start), y_of(lane, level));
    for (size_t i = stretch.start; i < stretch.end; i++) {
        if (slots[i].low != level || slots[i].high != level) {
            fprintf(lane->stream, "H%.1fV%.1f", x_of(lane, i), y_of(lane, slots[i].first));
            trace_extremes(lane, &slots[i]);
        }
        level = slots[i].last;
    }
    fprintf(lane->stream, "H%.1f", x_of(lane, stretch.end));
}

// The values are joined by straight lines. A lone one is a line of no length, which shows as a dot.
static void trace_curve(const Lane *lane, Stretch stretch) {
    for (size_t i = stretch.start; i < stretch.end; i++) {
        const OutlineSlot *slot = &lane->outline->slots[i];
        fprintf(lane->stream, "%c%.1f %.1f", i == stretch.start ? 'M' : 'L', middle_of(lane, i),
                y_of(lane, slot->first));
        trace_extremes(lane, slot);
    }
    fputs("h0", lane->stream);
}

static void trace_dots(const Lane *lane, Stretch stretch) {
    for (size_t i = stretch.start; i < stretch.end; i++) {
        trace_curve(lane, (Stretch){i, i + 1});
    }
}

static void trace_area(const Lane *lane, Stretch stretch) {
    trace_stairs(lane, stretch);
    fprintf(lane->stream, "V%.1fH%.1fZ", y_of(lane, 0), x_of(lane, stretch.start));
}

static void draw_path(const Lane *lane, const char *class, void (*trace)(const Lane *, Stretch)) {
    fprintf(lane->stream, "<path class=\"%s\" d=\"", class);
    for (Stretch stretch = {0}; next_stretch(lane, SEEN_VALUE, &stretch);) {
        trace(lane, stretch);
    }
    fputs("\"/>\n", lane->stream);
}

static void draw_level(const Lane *lane, Number value, const char *label) {
    double y = y_of(lane, value);
    fprintf(lane->stream, "<path class=\"grid\" d=\"M%.1f %.1fh%.1f\"/>\n", lane->box.left, y,
            lane->box.width);
    // The labels of the two ends stay inside the lane.
    y = fmin(fmax(y, lane->box.top + baseline_drop),
             lane->box.top + lane->box.height - baseline_drop);
    svg_text(lane->stream, "class=\"note\"", lane->box.left + lane->box.width + SVG_LABEL_GAP, y,
             label);
}

static void draw_scale(const Lane *lane) {
    Scale scale = lane->scale;
    if (*scale.high_label) {
        draw_level(lane, scale.high, scale.high_label);
    }
    if (*scale.low_label && scale.low < scale.high) {
        draw_level(lane, scale.low, scale.low_label);
    }
    if (scale.low < 0 && scale.high > 0) {
        double from_middle = fabs(y_of(lane, 0) - lane->box.top - (lane->box.height / 2));
        draw_level(lane, 0, from_middle < lane->box.height / 5 ? "0" : "");
    }
}

// A label that does not fit is left to the tooltip.
static void draw_band(const Lane *lane, Stretch stretch, const char *colour, const char *label) {
    double left = x_of(lane, stretch.start);
    double width = x_of(lane, stretch.end) - left;
    double drawn = width > 4 ? width - 1 : fmax(width, 1);
    fprintf(lane->stream,
            "<rect class=\"band\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" rx=\"%d\""
            " fill=\"%s\"><title>",
            left, lane->box.top, drawn, lane->box.height, width > 4 ? 2 : 0, colour);
    print_escaped(lane->stream, label);
    fputs("</title></rect>\n", lane->stream);
    if (svg_text_width(label) + 2 <= width) {
        svg_text(lane->stream, "text-anchor=\"middle\"", left + (drawn / 2),
                 lane->box.top + (lane->box.height / 2), label);
    }
}

static bool is_steady(const OutlineSlot *slot) {
    return slot->low == slot->high;
}

static bool share_a_band(const OutlineSlot *left, const OutlineSlot *right) {
    return is_steady(left) ? is_steady(right) && left->low == right->low : !is_steady(right);
}

static const char *label_of(const Lane *lane, uint64_t bits) {
    Column column = *lane->outline->column;
    column.offset = 0;
    column.guard = NULL;
    char *label = arena_allocate(lane->arena, cell_longest(&column) + 1, 1);
    cell_print(&column, (Row){.bytes = (unsigned char *)&bits}, label);
    return label;
}

static void draw_bands(const Lane *lane, Stretch stretch) {
    const OutlineSlot *slots = lane->outline->slots;
    for (Stretch band = {stretch.start, stretch.start}; band.end < stretch.end;) {
        band.start = band.end;
        const OutlineSlot *first = &slots[band.start];
        while (band.end < stretch.end && share_a_band(first, &slots[band.end])) {
            band.end++;
        }
        uint64_t bits = (uint64_t)first->low;
        if (is_steady(first)) {
            draw_band(lane, band, band_colours[bits % COUNT_OF(band_colours)],
                      label_of(lane, bits));
        } else {
            draw_band(lane, band, blur_colour, "(changing)");
        }
    }
}

static void draw_values(const Lane *lane) {
    switch (lane->outline->column->kind) {
    case COLUMN_BOOL:
    case COLUMN_UNIT:
        draw_path(lane, "area", trace_area);
        draw_path(lane, "line", trace_stairs);
        break;
    case COLUMN_SIGNED:
    case COLUMN_UNSIGNED:
        draw_path(lane, "line", trace_stairs);
        break;
    case COLUMN_REAL:
        draw_path(lane, "line", trace_curve);
        if ((double)lane->outline->step_count * NARROWEST_DOTTED_STEP <= lane->box.width) {
            draw_path(lane, "dots", trace_dots);
        }
        break;
    case COLUMN_CHAR:
    case COLUMN_ENUM:
        for (Stretch stretch = {0}; next_stretch(lane, SEEN_VALUE, &stretch);) {
            draw_bands(lane, stretch);
        }
        break;
    }
}

// What has no place on a scale.
static void draw_alarms(const Lane *lane, Seen kind, const char *label) {
    for (Stretch stretch = {0}; next_stretch(lane, kind, &stretch);) {
        draw_band(lane, stretch, alarm_colour, label);
    }
}

void svg_draw_lane(Arena *arena, FILE *stream, const Outline *outline, Box box) {
    Lane lane = {arena, stream, outline, box, svg_scale(arena, outline)};
    draw_scale(&lane);
    draw_values(&lane);
    draw_alarms(&lane, SEEN_NIL, "nil");
    draw_alarms(&lane, SEEN_NAN, "nan");
    lane.box.height = STRIP_HEIGHT;
    draw_alarms(&lane, SEEN_PLUS_INFINITY, "inf");
    lane.box.top += box.height - STRIP_HEIGHT;
    draw_alarms(&lane, SEEN_MINUS_INFINITY, "-inf");
}

// A plot with a lane for each column: names on the left, time across, scales on the right. The run
// is gathered in envelopes, and drawn when it ends. The picture has a background of its own, so it
// can be read on any page, and turns dark if the reader prefers that.
//
// A lane is drawn stretch by stretch, where a stretch is a run of bins that look alike: those with
// a value for a line, those with one constructor for a band. What lies between them stays a gap.
#include "simulation/trace/write/writer.h"

#include "simulation/trace/row/cell.h"
#include "simulation/trace/write/envelope.h"
#include "support/unicode.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <sys/param.h>

enum {
    MOST_LANES = 256,
    MOST_TICKS = 12,
    FEWEST_DIGITS = 4,
    // In pixels:
    MARGIN = 14,
    PLOT_WIDTH = 680,
    AXIS_HEIGHT = 22,
    LANE_GAP = 16,
    LABEL_GAP = 8, // between a lane and its scale
    CURVE_HEIGHT = 56,
    STRIP_HEIGHT = 18,
    NARROWEST_DOTTED_STEP = 8,
};

static const double character_width = 7.25;
static const double baseline_drop = 4; // from the middle of a line of text
static const char *const band_colours[] = {"#4493f8", "#f0883e", "#3fb950", "#ab7df8",
                                           "#e3b341", "#39c5cf", "#f778ba", "#a5835a"};
static const char changing_colour[] = "#818b98";
static const char off_scale_colour[] = "#f85149";

static const char style[] =
    "<style>\n"
    "text { font: 12px 'DejaVu Sans Mono', Menlo, Consolas, monospace; fill: #1f2328 }\n"
    ".page { fill: #fff; stroke: #d1d9e0 }\n"
    ".title { font-weight: bold }\n"
    ".note { fill: #59636e }\n"
    ".grid { fill: none; stroke: #818b98; stroke-opacity: .22 }\n"
    ".rule { fill: none; stroke: #818b98; stroke-opacity: .7 }\n"
    ".input { color: #bc4c00 }\n"
    ".output { color: #0969da }\n"
    ".line { fill: none; stroke: currentColor; stroke-width: 1.5; stroke-linejoin: round;"
    " stroke-linecap: round }\n"
    ".area { fill: currentColor; fill-opacity: .16 }\n"
    ".dots { fill: none; stroke: currentColor; stroke-width: 4; stroke-linecap: round }\n"
    ".band { fill-opacity: .35 }\n"
    "@media (prefers-color-scheme: dark) {\n"
    "  text { fill: #e6edf3 }\n"
    "  .page { fill: #0d1117; stroke: #3d444d }\n"
    "  .note { fill: #9198a1 }\n"
    "  .input { color: #f0883e }\n"
    "  .output { color: #58a6ff }\n"
    "}\n"
    "</style>\n";

// Lanes

// In pixels.
typedef struct {
    double left, top, width, height;
} Box;

// What the bottom and the top of a lane stand for. A label may be empty.
typedef struct {
    Number low, high;
    const char *low_label, *high_label;
} Scale;

typedef struct {
    Arena *arena;
    FILE *stream;
    const Envelope *envelope;
    Box box;
    Scale scale;
} Lane;

// The bins from `start` to just before `end`.
typedef struct {
    size_t start, end;
} Stretch;

static int text_width(const char *text) {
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

// `y` is the middle of the line. The text is escaped, and the attributes are not.
static void draw_text(FILE *stream, const char *attributes, double x, double y, const char *text) {
    fprintf(stream, "<text %s x=\"%.1f\" y=\"%.1f\">", attributes, x, y + baseline_drop);
    print_escaped(stream, text);
    fputs("</text>\n", stream);
}

static int lane_height(const Envelope *envelope) {
    EnvelopeBin whole = envelope_whole(envelope);
    return column_is_number(envelope->column) && whole.low < whole.high ? CURVE_HEIGHT
                                                                        : STRIP_HEIGHT;
}

static Scale scale_of(Arena *arena, const Envelope *envelope) {
    EnvelopeBin whole = envelope_whole(envelope);
    if (!column_is_number(envelope->column) || !whole.has[SAMPLE_FINITE]) {
        return (Scale){0, 1, "", ""};
    }
    // Integers are exact, and reals get the digits that it takes to tell the two ends apart.
    Scale scale = {.low = whole.low, .high = whole.high};
    int digits = envelope->column->kind == COLUMN_REAL ? FEWEST_DIGITS : DECIMAL_DIG;
    do {
        scale.low_label = text_format(arena, "%.*Lg", digits, scale.low);
        scale.high_label = text_format(arena, "%.*Lg", digits, scale.high);
        digits++;
    } while (scale.low < scale.high && text_equal(scale.low_label, scale.high_label));
    return scale;
}

// Where a bin starts.
static double x_of(const Lane *lane, size_t bin) {
    const Envelope *envelope = lane->envelope;
    double share = (double)bin * (double)envelope->steps_per_bin / (double)envelope->step_count;
    return lane->box.left + (lane->box.width * fmin(share, 1));
}

static double middle_of(const Lane *lane, size_t bin) {
    return (x_of(lane, bin) + x_of(lane, bin + 1)) / 2;
}

static double y_of(const Lane *lane, Number value) {
    Scale scale = lane->scale;
    Number share = scale.low < scale.high ? (value - scale.low) / (scale.high - scale.low) : 0.5L;
    return lane->box.top + (lane->box.height * (double)(1 - share));
}

// Moves on to the next bins that hold a sample of that kind. Returns false if there are none.
static bool next_stretch(const Lane *lane, SampleKind kind, Stretch *stretch) {
    const Envelope *envelope = lane->envelope;
    size_t at = stretch->end;
    while (at < envelope->bin_count && !envelope->bins[at].has[kind]) {
        at++;
    }
    stretch->start = at;
    while (at < envelope->bin_count && envelope->bins[at].has[kind]) {
        at++;
    }
    stretch->end = at;
    return stretch->start < stretch->end;
}

// A vertical stroke through the least and the greatest value of a bin, which ends at its last.
static void trace_extremes(const Lane *lane, const EnvelopeBin *bin) {
    if (bin->low < bin->high) {
        fprintf(lane->stream, "V%.1fV%.1fV%.1f", y_of(lane, bin->low), y_of(lane, bin->high),
                y_of(lane, bin->last));
    }
}

// Each value holds for the length of its step.
static void trace_stairs(const Lane *lane, Stretch stretch) {
    const EnvelopeBin *bins = lane->envelope->bins;
    Number level = bins[stretch.start].first;
    fprintf(lane->stream, "M%.1f %.1f", x_of(lane, stretch.start), y_of(lane, level));
    for (size_t i = stretch.start; i < stretch.end; i++) {
        if (bins[i].low != level || bins[i].high != level) {
            fprintf(lane->stream, "H%.1fV%.1f", x_of(lane, i), y_of(lane, bins[i].first));
            trace_extremes(lane, &bins[i]);
        }
        level = bins[i].last;
    }
    fprintf(lane->stream, "H%.1f", x_of(lane, stretch.end));
}

// The values are joined by straight lines. A lone one is a line of no length, which shows as a dot.
static void trace_curve(const Lane *lane, Stretch stretch) {
    for (size_t i = stretch.start; i < stretch.end; i++) {
        const EnvelopeBin *bin = &lane->envelope->bins[i];
        fprintf(lane->stream, "%c%.1f %.1f", i == stretch.start ? 'M' : 'L', middle_of(lane, i),
                y_of(lane, bin->first));
        trace_extremes(lane, bin);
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
    for (Stretch stretch = {0}; next_stretch(lane, SAMPLE_FINITE, &stretch);) {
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
    draw_text(lane->stream, "class=\"note\"", lane->box.left + lane->box.width + LABEL_GAP, y,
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
    if (text_width(label) + 2 <= width) {
        draw_text(lane->stream, "text-anchor=\"middle\"", left + (drawn / 2),
                  lane->box.top + (lane->box.height / 2), label);
    }
}

static bool is_steady(const EnvelopeBin *bin) {
    return bin->low == bin->high;
}

static bool share_a_band(const EnvelopeBin *left, const EnvelopeBin *right) {
    return is_steady(left) ? is_steady(right) && left->low == right->low : !is_steady(right);
}

// A band for each run of bins that hold one constructor, or in which the value keeps changing.
static void draw_bands(const Lane *lane, Stretch stretch) {
    const EnvelopeBin *bins = lane->envelope->bins;
    for (Stretch band = {stretch.start, stretch.start}; band.end < stretch.end;) {
        band.start = band.end;
        const EnvelopeBin *first = &bins[band.start];
        while (band.end < stretch.end && share_a_band(first, &bins[band.end])) {
            band.end++;
        }
        uint64_t bits = (uint64_t)first->low;
        if (is_steady(first)) {
            draw_band(lane, band, band_colours[bits % COUNT_OF(band_colours)],
                      cell_spelling_of_bits(lane->arena, *lane->envelope->column, bits));
        } else {
            draw_band(lane, band, changing_colour, "(changing)");
        }
    }
}

static void draw_values(const Lane *lane) {
    switch (lane->envelope->column->kind) {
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
        if ((double)lane->envelope->step_count * NARROWEST_DOTTED_STEP <= lane->box.width) {
            draw_path(lane, "dots", trace_dots);
        }
        break;
    case COLUMN_CHAR:
    case COLUMN_ENUM:
        for (Stretch stretch = {0}; next_stretch(lane, SAMPLE_FINITE, &stretch);) {
            draw_bands(lane, stretch);
        }
        break;
    }
}

// Nil, NaN and the infinities have no place on a scale, so each is a band.
static void draw_off_scale(const Lane *lane, SampleKind kind, const char *label) {
    for (Stretch stretch = {0}; next_stretch(lane, kind, &stretch);) {
        draw_band(lane, stretch, off_scale_colour, label);
    }
}

static void draw_lane(Arena *arena, FILE *stream, const Envelope *envelope, Box box) {
    Lane lane = {arena, stream, envelope, box, scale_of(arena, envelope)};
    draw_scale(&lane);
    draw_values(&lane);
    draw_off_scale(&lane, SAMPLE_NIL, "nil");
    draw_off_scale(&lane, SAMPLE_NAN, "nan");
    lane.box.height = STRIP_HEIGHT;
    draw_off_scale(&lane, SAMPLE_PLUS_INFINITY, "inf");
    lane.box.top += box.height - STRIP_HEIGHT;
    draw_off_scale(&lane, SAMPLE_MINUS_INFINITY, "-inf");
}

// The page

typedef struct {
    SimWriter interface;
    Arena *arena;
    VECTOR(Envelope) envelopes;
    size_t columns_left_out;
    uint64_t step_count;
} SvgWriter;

// In pixels.
typedef struct {
    int left; // of the lanes
    int width;
    int height;
    int lanes_bottom;
} Page;

static void add_step(SimWriter *interface, SimRow row) {
    SvgWriter *writer = (SvgWriter *)interface;
    for (size_t i = 0; i < writer->envelopes.count; i++) {
        envelope_add(&writer->envelopes.items[i], row);
    }
    writer->step_count++;
}

static const char *title_of(const SvgWriter *writer) {
    return writer->interface.output.title ? writer->interface.output.title : "step";
}

static bool starts_outputs(const SvgWriter *writer, size_t index) {
    const Envelope *envelopes = writer->envelopes.items;
    return index > 0 && envelopes[index - 1].column->is_input != envelopes[index].column->is_input;
}

// Returns NULL if the picture shows every step of every column.
static const char *footnote(const SvgWriter *writer) {
    TextBuilder note = {.arena = writer->arena};
    if (writer->envelopes.count > 0 && writer->envelopes.items[0].steps_per_bin > 1) {
        text_append(&note, "Each stroke spans the extremes of %" PRIu64 " steps. ",
                    writer->envelopes.items[0].steps_per_bin);
    }
    if (writer->columns_left_out > 0) {
        text_append(&note, "Columns not shown: %zu.", writer->columns_left_out);
    }
    return note.length > 0 ? text_finish(&note) : NULL;
}

static Page measure_page(const SvgWriter *writer) {
    int name_width = text_width(title_of(writer));
    int scale_width = MARGIN;
    int bottom = MARGIN + AXIS_HEIGHT;
    FOR_EACH (envelope, writer->envelopes) {
        Scale scale = scale_of(writer->arena, &envelope);
        name_width = MAX(name_width, text_width(envelope.column->name));
        scale_width = MAX(scale_width, text_width(scale.low_label));
        scale_width = MAX(scale_width, text_width(scale.high_label));
        bottom += lane_height(&envelope) + LANE_GAP;
        bottom += starts_outputs(writer, envelope_index) ? LANE_GAP : 0;
    }
    int left = MARGIN + name_width + MARGIN;
    return (Page){
        .left = left,
        .width = left + PLOT_WIDTH + LABEL_GAP + scale_width + MARGIN,
        .height = bottom + (footnote(writer) ? AXIS_HEIGHT : 0) + (MARGIN / 2),
        .lanes_bottom = bottom - (LANE_GAP / 2),
    };
}

// 1, 2, 5, 10, 20 and so on: the first for which the steps' numbers have room.
static uint64_t tick_interval(const SvgWriter *writer) {
    const char *longest = text_format(writer->arena, "%" PRIu64 "  ", writer->step_count);
    uint64_t room = (uint64_t)(PLOT_WIDTH / text_width(longest));
    uint64_t most = MIN(room, MOST_TICKS);
    uint64_t interval = 1;
    for (unsigned i = 0; writer->step_count / interval > most; i++) {
        interval = i % 3 == 1 ? interval / 2 * 5 : interval * 2;
    }
    return interval;
}

static void draw_axis(const SvgWriter *writer, Page page) {
    FILE *stream = writer->interface.output.stream;
    uint64_t interval = tick_interval(writer);
    for (uint64_t step = interval; step <= writer->step_count; step += interval) {
        double x = page.left + (PLOT_WIDTH * ((double)step - 0.5) / (double)writer->step_count);
        fprintf(stream, "<path class=\"grid\" d=\"M%.1f %dV%d\"/>\n", x,
                MARGIN + AXIS_HEIGHT - (LANE_GAP / 2), page.lanes_bottom);
        draw_text(stream, "class=\"note\" text-anchor=\"middle\"", x, MARGIN + 4,
                  text_format(writer->arena, "%" PRIu64, step));
    }
}

static void draw_lanes(const SvgWriter *writer, Page page) {
    FILE *stream = writer->interface.output.stream;
    int top = MARGIN + AXIS_HEIGHT;
    FOR_EACH (envelope, writer->envelopes) {
        if (starts_outputs(writer, envelope_index)) {
            fprintf(stream, "<path class=\"rule\" d=\"M%d %d.5H%d\"/>\n", MARGIN, top,
                    page.width - MARGIN);
            top += LANE_GAP;
        }
        int height = lane_height(&envelope);
        fprintf(stream, "<g class=\"%s\">\n", envelope.column->is_input ? "input" : "output");
        draw_text(stream, "class=\"name\"", MARGIN, top + (height / 2.0), envelope.column->name);
        draw_lane(writer->arena, stream, &envelope, (Box){page.left, top, PLOT_WIDTH, height});
        fputs("</g>\n", stream);
        top += height + LANE_GAP;
    }
}

static void draw(SimWriter *interface) {
    const SvgWriter *writer = (SvgWriter *)interface;
    FILE *stream = interface->output.stream;
    Page page = measure_page(writer);
    fprintf(stream,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\""
            " viewBox=\"0 0 %d %d\">\n%s",
            page.width, page.height, page.width, page.height, style);
    fprintf(stream,
            "<rect class=\"page\" x=\".5\" y=\".5\" width=\"%d\" height=\"%d\" rx=\"6\"/>\n",
            page.width - 1, page.height - 1);
    draw_text(stream, "class=\"title\"", MARGIN, MARGIN + 4, title_of(writer));
    draw_axis(writer, page);
    draw_lanes(writer, page);
    const char *note = footnote(writer);
    if (note) {
        draw_text(stream, "class=\"note\"", page.left, page.lanes_bottom + MARGIN, note);
    }
    fputs("</svg>\n", stream);
}

SimWriter *svg_writer_create(Arena *arena, SimColumns columns, SimTraceOutput output) {
    SvgWriter *writer = MAKE(arena, SvgWriter, .arena = arena);
    writer->interface = (SimWriter){.output = output, .write = add_step, .finish = draw};

    for (size_t i = 0; i < columns.count && i < MOST_LANES; i++) {
        PUSH(arena, writer->envelopes, envelope_create(arena, &columns.items[i]));
    }
    writer->columns_left_out = columns.count - writer->envelopes.count;
    return &writer->interface;
}

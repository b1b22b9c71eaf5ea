// A plot with a lane for each column: names on the left, time across, scales on the right. The run
// is gathered in outlines, and drawn when it ends. The picture has a background of its own, so it
// can be read on any page, and turns dark if the reader prefers that.
#include "simulation/trace/write/writer.h"

#include "simulation/trace/write/outline.h"
#include "simulation/trace/write/svg_lanes.h"
#include "support/text.h"

#include <inttypes.h>

enum {
    MOST_LANES = 256,
    MOST_TICKS = 12,
    // In pixels:
    MARGIN = 14,
    PLOT_WIDTH = 680,
    AXIS_HEIGHT = 22,
    LANE_GAP = 16,
};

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

typedef struct {
    TraceWriter interface;
    Arena *arena;
    VECTOR(Outline) outlines;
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

static void add_step(TraceWriter *interface, Row row) {
    SvgWriter *writer = (SvgWriter *)interface;
    for (size_t i = 0; i < writer->outlines.count; i++) {
        outline_add(&writer->outlines.items[i], row);
    }
    writer->step_count++;
}

static const char *title_of(const SvgWriter *writer) {
    return writer->interface.output.title ? writer->interface.output.title : "step";
}

static int wider(int width, const char *text) {
    return svg_text_width(text) > width ? svg_text_width(text) : width;
}

static bool starts_outputs(const SvgWriter *writer, size_t index) {
    const Outline *outlines = writer->outlines.items;
    return index > 0 && outlines[index - 1].column->is_input != outlines[index].column->is_input;
}

// Returns NULL if the picture shows every step of every column.
static const char *footnote(const SvgWriter *writer) {
    TextBuilder note = {.arena = writer->arena};
    if (writer->outlines.count > 0 && writer->outlines.items[0].steps_per_slot > 1) {
        text_append(&note, "Each stroke spans the extremes of %" PRIu64 " steps. ",
                    writer->outlines.items[0].steps_per_slot);
    }
    if (writer->columns_left_out > 0) {
        text_append(&note, "Columns not shown: %zu.", writer->columns_left_out);
    }
    return note.length > 0 ? text_finish(&note) : NULL;
}

static Page measure_page(const SvgWriter *writer) {
    int name_width = svg_text_width(title_of(writer));
    int scale_width = MARGIN;
    int bottom = MARGIN + AXIS_HEIGHT;
    FOR_EACH (outline, writer->outlines) {
        Scale scale = svg_scale(writer->arena, &outline);
        name_width = wider(name_width, outline.column->name);
        scale_width = wider(wider(scale_width, scale.low_label), scale.high_label);
        bottom += svg_lane_height(&outline) + LANE_GAP;
        bottom += starts_outputs(writer, outline_index) ? LANE_GAP : 0;
    }
    int left = MARGIN + name_width + MARGIN;
    return (Page){
        .left = left,
        .width = left + PLOT_WIDTH + SVG_LABEL_GAP + scale_width + MARGIN,
        .height = bottom + (footnote(writer) ? AXIS_HEIGHT : 0) + (MARGIN / 2),
        .lanes_bottom = bottom - (LANE_GAP / 2),
    };
}

// 1, 2, 5, 10, 20 and so on: the first for which the steps' numbers have room.
static uint64_t tick_interval(const SvgWriter *writer) {
    const char *longest = text_format(writer->arena, "%" PRIu64 "  ", writer->step_count);
    uint64_t room = (uint64_t)(PLOT_WIDTH / svg_text_width(longest));
    uint64_t most = room < MOST_TICKS ? room : MOST_TICKS;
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
        svg_text(stream, "class=\"note\" text-anchor=\"middle\"", x, MARGIN + 4,
                 text_format(writer->arena, "%" PRIu64, step));
    }
}

static void draw_lanes(const SvgWriter *writer, Page page) {
    FILE *stream = writer->interface.output.stream;
    int top = MARGIN + AXIS_HEIGHT;
    FOR_EACH (outline, writer->outlines) {
        if (starts_outputs(writer, outline_index)) {
            fprintf(stream, "<path class=\"rule\" d=\"M%d %d.5H%d\"/>\n", MARGIN, top,
                    page.width - MARGIN);
            top += LANE_GAP;
        }
        int height = svg_lane_height(&outline);
        fprintf(stream, "<g class=\"%s\">\n", outline.column->is_input ? "input" : "output");
        svg_text(stream, "class=\"name\"", MARGIN, top + (height / 2.0), outline.column->name);
        svg_draw_lane(writer->arena, stream, &outline, (Box){page.left, top, PLOT_WIDTH, height});
        fputs("</g>\n", stream);
        top += height + LANE_GAP;
    }
}

static void draw(TraceWriter *interface) {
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
    svg_text(stream, "class=\"title\"", MARGIN, MARGIN + 4, title_of(writer));
    draw_axis(writer, page);
    draw_lanes(writer, page);
    const char *note = footnote(writer);
    if (note) {
        svg_text(stream, "class=\"note\"", page.left, page.lanes_bottom + MARGIN, note);
    }
    fputs("</svg>\n", stream);
}

TraceWriter *svg_writer_create(Arena *arena, Columns columns, TraceOutput output) {
    SvgWriter *writer = NEW(arena, SvgWriter);
    writer->interface = (TraceWriter){.output = output, .write = add_step, .finish = draw};
    writer->arena = arena;
    for (size_t i = 0; i < columns.count && i < MOST_LANES; i++) {
        PUSH(arena, writer->outlines, outline_create(arena, &columns.items[i]));
    }
    writer->columns_left_out = columns.count - writer->outlines.count;
    return &writer->interface;
}

// Steps are gathered until the window's width is full, then printed as one block:
//
//     step  |  1  2  3  4
//     ------+------------
//     reset | __/^^\_____
//     ------+------------
//     count |  7  0     1
//
// Each step is as wide as its widest value, after a margin of one character, where a wave has its
// edge. An absent value leaves a gap.
#include "simulation/trace/write/writer.h"

#include "simulation/trace/row/cell.h"
#include "simulation/trace/row/decimal.h"
#include "support/unicode.h"

#include <sys/param.h>

enum {
    USUAL_WIDTH = 100,
    NARROWEST_WINDOW = 12,
    NARROWEST_WAVE = 2,
    BAR_WIDTH = 2, // between the names and the steps
};

typedef struct {
    const char *low, *high, *rise, *fall;
    const char *bar, *rule, *crossing;
    const char *cut; // stands for the middle of a text that does not fit
} Glyphs;

static const Glyphs ascii_glyphs = {"_", "^", "/", "\\", "|", "-", "+", "~"};
static const Glyphs unicode_glyphs = {"▁", "▔", "╱", "╲", "│", "─", "┼", "…"};

// What a cell holds, which decides its colour too.
typedef enum {
    STYLE_GAP,
    STYLE_VALUE,
    STYLE_NAME, // a constructor
    STYLE_NIL,
    STYLE_LOW,
    STYLE_HIGH,
    STYLE_FRAME,
} Style;

typedef struct {
    const SimColumn *column; // NULL for the steps' numbers
    const char *name;
    bool is_under_rule;
    Style style; // of the step being added
    Style previous_style;
    char *cell;
    size_t cell_length;
    TextBuilder cells;     // of the block
    size_t pending_blanks; // written only if something follows them
    Style last_colour;     // the colour in which `cells` ends; STYLE_VALUE is the terminal's own
} Line;

typedef struct {
    SimWriter interface;
    const Glyphs *glyphs;
    VECTOR(Line) lines;
    size_t name_width;
    size_t room;        // for the cells of a block
    size_t block_width; // of those gathered so far
    uint64_t step_count;
    bool has_printed;
} TableWriter;

static size_t width_of(const char *text) {
    return unicode_width(text, strlen(text));
}

static void append_repeated(TextBuilder *text, const char *glyph, size_t count) {
    for (size_t i = 0; i < count; i++) {
        text_append_bytes(text, glyph, strlen(glyph));
    }
}

// Appends exactly `room` columns of a text that is wider. Both ends are kept, since an index or an
// exponent tells as much as the start.
static void append_cut(const TableWriter *writer, TextBuilder *to, const char *text, size_t length,
                       size_t room) {
    size_t head_room = room / 2;
    size_t tail_start = unicode_width(text, length) - (room - 1 - head_room);
    size_t head = 0;
    size_t at = 0;
    for (size_t passed = 0; at < length && passed < tail_start;) {
        size_t size = unicode_decode(text + at, length - at).size;
        passed += unicode_width(text + at, size);
        at += size;
        head = passed <= head_room ? at : head;
    }
    text_append_bytes(to, text, head);
    append_repeated(to, writer->glyphs->cut,
                    room - unicode_width(text, head) - unicode_width(text + at, length - at));
    text_append_bytes(to, text + at, length - at);
}

static const char *colour_of(const TableWriter *writer, Style style) {
    static const char *const colours[] = {
        [STYLE_GAP] = "\033[0m",     [STYLE_VALUE] = "\033[0m",  [STYLE_NAME] = "\033[0;36m",
        [STYLE_NIL] = "\033[0;31m",  [STYLE_LOW] = "\033[0;32m", [STYLE_HIGH] = "\033[0;1;32m",
        [STYLE_FRAME] = "\033[0;2m",
    };
    return writer->interface.output.has_colour ? colours[style] : "";
}

static void print_repeated(FILE *stream, const char *glyph, size_t count) {
    for (size_t i = 0; i < count; i++) {
        fputs(glyph, stream);
    }
}

static void print_rule(const TableWriter *writer) {
    FILE *stream = writer->interface.output.stream;
    fputs(colour_of(writer, STYLE_FRAME), stream);
    print_repeated(stream, writer->glyphs->rule, writer->name_width + 1);
    fputs(writer->glyphs->crossing, stream);
    print_repeated(stream, writer->glyphs->rule, writer->block_width);
    fprintf(stream, "%s\n", colour_of(writer, STYLE_VALUE));
}

static void print_line(const TableWriter *writer, Line *line) {
    FILE *stream = writer->interface.output.stream;
    fputs(line->name, stream);
    print_repeated(stream, " ", writer->name_width + 1 - width_of(line->name));
    fprintf(stream, "%s%s%s%s\n", colour_of(writer, STYLE_FRAME), writer->glyphs->bar,
            text_finish(&line->cells), colour_of(writer, STYLE_VALUE));
    line->cells.length = 0;
    line->pending_blanks = 0;
    line->last_colour = STYLE_FRAME;
}

static void print_block(SimWriter *interface) {
    TableWriter *writer = (TableWriter *)interface;
    if (writer->block_width == 0) {
        return;
    }
    fputs(writer->has_printed ? "\n" : "", interface->output.stream);
    for (size_t i = 0; i < writer->lines.count; i++) {
        if (writer->lines.items[i].is_under_rule) {
            print_rule(writer);
        }
        print_line(writer, &writer->lines.items[i]);
    }
    writer->block_width = 0;
    writer->has_printed = true;
}

static bool is_wave(Style style) {
    return style == STYLE_LOW || style == STYLE_HIGH;
}

static Style style_of(const SimColumn *column, SimRow row) {
    Presence status = column_status(column, row);
    if (status != PRESENCE_PRESENT) {
        return status == PRESENCE_ABSENT ? STYLE_GAP : STYLE_NIL;
    }
    if (column->kind == COLUMN_BOOL) {
        return row_load(row, column->offset, column->size) ? STYLE_HIGH : STYLE_LOW;
    }
    return column->kind == COLUMN_ENUM ? STYLE_NAME : STYLE_VALUE;
}

// Returns the width that the cell needs.
static size_t read_cell(const TableWriter *writer, Line *line, SimRow row) {
    line->previous_style = line->style;
    line->style = line->column ? style_of(line->column, row) : STYLE_FRAME;
    if (line->column && line->column->kind == COLUMN_BOOL && line->style != STYLE_NIL) {
        return NARROWEST_WAVE;
    }
    line->cell_length = line->column ? sim_cell_print(line->column, row, line->cell)
                                     : decimal_of_integer(writer->step_count, line->cell);
    return unicode_width(line->cell, line->cell_length);
}

// Writes the blanks that were held back, and changes to the colour of the cell.
static void start_drawing(const TableWriter *writer, Line *line) {
    append_repeated(&line->cells, " ", line->pending_blanks);
    line->pending_blanks = 0;
    if (line->last_colour != line->style) {
        append_repeated(&line->cells, colour_of(writer, line->style), 1);
        line->last_colour = line->style;
    }
}

// The margin shows an edge if the level has changed, and continues the level if it has not.
static void draw_wave(const TableWriter *writer, Line *line, size_t width) {
    const Glyphs *glyphs = writer->glyphs;
    const char *level = line->style == STYLE_HIGH ? glyphs->high : glyphs->low;
    const char *edge = line->style == STYLE_HIGH ? glyphs->rise : glyphs->fall;
    const char *margin = " ";
    if (line->style != line->previous_style && is_wave(line->previous_style)) {
        margin = edge;
    } else if (line->style == line->previous_style && writer->block_width > 0) {
        margin = level;
    }
    start_drawing(writer, line);
    append_repeated(&line->cells, margin, 1);
    append_repeated(&line->cells, level, width);
}

static void draw_text(const TableWriter *writer, Line *line, size_t width) {
    size_t needed = unicode_width(line->cell, line->cell_length);
    line->pending_blanks += 1 + MAX(width, needed) - needed;
    start_drawing(writer, line);
    if (needed > width) {
        append_cut(writer, &line->cells, line->cell, line->cell_length, width);
    } else {
        text_append_bytes(&line->cells, line->cell, line->cell_length);
    }
}

static void add_step(SimWriter *interface, SimRow row) {
    TableWriter *writer = (TableWriter *)interface;
    writer->step_count++;
    size_t width = 0;
    for (size_t i = 0; i < writer->lines.count; i++) {
        size_t needed = read_cell(writer, &writer->lines.items[i], row);
        width = MAX(width, needed);
    }
    if (width >= writer->room && !interface->output.is_file) {
        width = writer->room - 1;
    }
    if (writer->block_width + 1 + width > writer->room) {
        print_block(interface);
    }
    for (size_t i = 0; i < writer->lines.count; i++) {
        Line *line = &writer->lines.items[i];
        if (line->style == STYLE_GAP) {
            line->pending_blanks += 1 + width;
        } else if (is_wave(line->style)) {
            draw_wave(writer, line, width);
        } else {
            draw_text(writer, line, width);
        }
    }
    writer->block_width += 1 + width;
}

static void add_line(TableWriter *writer, Arena *arena, const SimColumn *column, bool is_under_rule,
                     size_t name_room) {
    const char *name = column ? unicode_visible(arena, column->name, strlen(column->name)) : "step";
    if (width_of(name) > name_room) {
        TextBuilder cut = {.arena = arena};
        append_cut(writer, &cut, name, strlen(name), name_room);
        name = text_finish(&cut);
    }
    Line line = {
        .column = column,
        .name = name,
        .is_under_rule = is_under_rule,
        .cell = arena_allocate(arena, column ? sim_cell_longest(column) : LONGEST_DECIMAL, 1),
        .cells = {.arena = arena},
        .last_colour = STYLE_FRAME,
    };
    PUSH(arena, writer->lines, line);
    writer->name_width = MAX(writer->name_width, width_of(name));
}

SimWriter *sim_table_writer_create(Arena *arena, SimColumns columns, SimTraceOutput output) {
    TableWriter *writer = NEW(arena, TableWriter);
    writer->step_count = output.steps_before;
    writer->interface = (SimWriter){.output = output, .write = add_step, .release = print_block};
    writer->glyphs = output.has_unicode ? &unicode_glyphs : &ascii_glyphs;
    size_t window = output.width > 0 ? MAX(output.width, NARROWEST_WINDOW) : USUAL_WIDTH;
    size_t name_room = output.is_file ? SIZE_MAX : (window - BAR_WIDTH) / 2;
    add_line(writer, arena, NULL, false, name_room);
    for (size_t i = 0; i < columns.count; i++) {
        const SimColumn *column = &columns.items[i];
        bool starts_group = i == 0 || column->is_input != column[-1].is_input;
        add_line(writer, arena, column, starts_group, name_room);
    }
    // In a file, names are not cut and may fill the window. The cells then get half a window beside
    // them.
    size_t taken = writer->name_width + BAR_WIDTH;
    writer->room = taken <= window / 2 + 1 ? window - taken : window / 2;
    return &writer->interface;
}

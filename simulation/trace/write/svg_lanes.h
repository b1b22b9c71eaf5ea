// One column of a plot, in SVG: a curve, a wave or bands. svg_writer.c defines the classes.
#pragma once

#include "simulation/trace/write/outline.h"

#include <stdio.h>

enum {
    SVG_LABEL_GAP = 8 // between a lane and its scale
};

// In pixels, like all lengths here.
typedef struct {
    double left, top, width, height;
} Box;

// What the bottom and the top of a lane stand for. A label may be empty.
typedef struct {
    Number low, high;
    const char *low_label, *high_label;
} Scale;

Scale svg_scale(Arena *arena, const Outline *outline);
int svg_lane_height(const Outline *outline);
void svg_draw_lane(Arena *arena, FILE *stream, const Outline *outline, Box box);

int svg_text_width(const char *text);
// `y` is the middle of the line. The text is escaped, and the attributes are not.
void svg_text(FILE *stream, const char *attributes, double x, double y, const char *text);

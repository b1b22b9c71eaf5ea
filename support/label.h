// The user's text as labels in Graphviz's dot language.
#pragma once

#include "support/source.h"
#include "support/text.h"

// Both give the inside of a quoted string. The second keeps the source's lines, flush left, and
// cuts what would make a box too large.
const char *label_of_text(Arena *arena, const char *text);
const char *label_of_source(Arena *arena, Span span);

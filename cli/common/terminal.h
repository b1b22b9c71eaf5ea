// What a stream can show.
#pragma once

#include "simulation/trace/write/writer.h"

size_t terminal_width(FILE *stream);
// Whether it is a terminal that has colours, and NO_COLOR does not forbid them.
bool takes_colour(FILE *stream);
// What a writer may assume of the stream. The title is the node's name, or NULL.
TraceOutput trace_output_to(FILE *stream, const char *title);

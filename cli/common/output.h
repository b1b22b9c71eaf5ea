// Where a command's result goes, and in what form.
#pragma once

#include "cli/common/command.h"

// False for NULL, and for the names of standard output.
bool names_a_file(const char *path);
// That of --format, else of the output's extension, else a table on a terminal, else CSV.
const SimFormat *choose_format(const Options *options, FILE *stream);
// Refuses an output that would replace a source or the input trace.
Status check_output_path(const Invocation *invocation, const char *path);

// Sends standard output to standard error, so that what the user's C prints stays out of the
// results. Returns a stream to the original standard output, or NULL with errno set.
FILE *divert_standard_output(void);

size_t terminal_width(FILE *stream);
// Whether it is a terminal that has colours, and NO_COLOR does not forbid them.
bool takes_colour(FILE *stream);
// What a writer may assume of the stream. The title is the node's name, or NULL.
SimTraceOutput trace_output_to(FILE *stream, const char *title);

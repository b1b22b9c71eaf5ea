// The user's C, for the commands that run a program.
#pragma once

#include "cli/common/command.h"
#include "simulation/link/link.h"

bool is_emulated(const Options *options);

// Whether the program calls one of Pervasives' text functions whose name starts so.
bool uses_console(const IrProgram *program, const char *prefix);

LinkOptions link_options(Invocation *invocation, FILE *console);
// Dispose of `linked` whatever the status.
Status link_program(Invocation *invocation, IrProgram *program, FILE *console, Linked *linked);

// The user's C shares this process. What it prints goes to standard error from now on, so that it
// stays out of the results. Returns a stream that leads where standard output did, or NULL with
// errno set.
FILE *divert_standard_output(void);

// A program, compiled and described for a board's harness.
#pragma once

#include "simulation/board/image.h"
#include "simulation/engines/engine.h"

// Unless it is a simulation, the object is that of `sheen build`, and the harness measures it.
// Returns NULL, or what went wrong.
const char *compile_for_board(const EngineOptions *options, bool is_simulation,
                              ImageOptions *image);

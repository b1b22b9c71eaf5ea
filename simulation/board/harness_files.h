// The files of runtime/cortex_m/, which the build copies into sheen so that it works wherever it is
// put.
#pragma once

#include "support/files.h"

extern const FileContents harness_files[];
extern const size_t harness_file_count;

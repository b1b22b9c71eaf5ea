// The rules that `--depfile` writes, for make and Ninja.
#pragma once

#include "cli/common/command.h"

// They make the outputs depend on the files that were read. It may make symbolic links beside the
// depfile. Returns NULL after reporting a path that the rules cannot hold.
const char *dependency_rules(Invocation *invocation, Strings outputs);

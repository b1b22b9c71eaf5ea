// Other programs. No shell is involved, so an argument is never split or expanded.
#pragma once

#include "support/vector.h"

#include <stdbool.h>
#include <sys/types.h>

typedef struct {
    const char *working;
    // Its TMPDIR. The user's may be relative, or start as an option does, and tools leave files
    // there.
    const char *temporary;
} ProcessFolders;

typedef struct {
    Strings arguments; // the first names the program, which is looked for in PATH
    ProcessFolders folders;
    int input; // descriptors that become its standard streams
    int output;
    int errors;
} ProcessOptions;

// Returns -1 and sets errno on failure.
pid_t process_start(Arena *arena, const ProcessOptions *options);
// Waits for its end, and says whether it succeeded.
bool process_wait(pid_t process);
// Ends it, if it has not ended, and waits for that.
void process_stop(pid_t process);

// Files that appear whole or not at all, and folders that leave nothing behind. A function that
// fails here sets errno.
#pragma once

#include "support/text.h"
#include "support/vector.h"

#include <signal.h>
#include <stdbool.h>

typedef struct {
    const char *path;
    const char *bytes;
    size_t size;
} FileContents;

// Writes each file beside its destination, and moves them into place once all are written. Returns
// NULL, or the path that failed.
const char *files_replace(Arena *arena, const FileContents *files, size_t count);

// Appends the whole file, which may be a pipe. Returns 0, or an errno: EFBIG if `contents` would
// grow beyond `most` bytes.
int file_read(const char *path, size_t most, TextBuilder *contents);

// Whether both paths lead to one regular file.
bool files_are_same(const char *left, const char *right);
// Whether the path leads to a device, a pipe or a socket.
bool file_is_stream(const char *path);

// The last part of a path, and a path without its extension.
const char *path_name(const char *path);
const char *path_without_extension(Arena *arena, const char *path);
// In either case of letters. `extension` has no dot.
bool path_has_extension(const char *path, const char *extension);

// While one exists, this thread puts off the signals that would end the process.
typedef struct {
    const char *path; // absolute
    sigset_t signals_before;
} TemporaryFolder;

bool temporary_folder_create(Arena *arena, TemporaryFolder *folder);
// Removes it with the files in it.
void temporary_folder_remove(const TemporaryFolder *folder);

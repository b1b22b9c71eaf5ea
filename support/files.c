// A file is replaced by writing a temporary one beside it and renaming that, which is atomic. While
// a temporary file or folder exists, the signals that would end the process are blocked.
#include "support/files.h"

#include "support/text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// Blocks them in this thread, and returns the mask to restore.
static sigset_t put_off_signals(void) {
    sigset_t ending;
    sigset_t before;
    sigemptyset(&ending);
    sigaddset(&ending, SIGHUP);
    sigaddset(&ending, SIGINT);
    sigaddset(&ending, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &ending, &before);
    return before;
}

static bool write_and_close(FILE *stream, const FileContents *file) {
    if (!stream) {
        return false;
    }
    bool is_written = fwrite(file->bytes, 1, file->size, stream) == file->size;
    return fclose(stream) == 0 && is_written;
}

typedef struct {
    const char *temporary; // NULL if there is nothing to move or remove
    const char *destination;
} StagedFile;

// Writes the contents to a new temporary file, in the destination's folder so that it can be
// renamed.
static bool stage(Arena *arena, const FileContents *file, StagedFile *staged) {
    struct stat status;
    if (stat(file->path, &status) == 0 && !S_ISREG(status.st_mode)) {
        // A device must not be replaced, and a folder makes this fail.
        return write_and_close(fopen(file->path, "wb"), file);
    }
    // Writing through a symbolic link keeps the link.
    char resolved[PATH_MAX];
    const char *path = realpath(file->path, resolved) ? resolved : file->path;
    staged->destination = text_duplicate(arena, path);
    int folder_length = (int)(path_name(path) - path);
    for (unsigned attempt = 0;; attempt++) {
        const char *temporary =
            text_format(arena, "%.*s.sheen-%d-%u", folder_length, path, getpid(), attempt);
        FILE *stream = fopen(temporary, "wbx");
        if (stream) {
            staged->temporary = temporary;
            return write_and_close(stream, file);
        }
        if (errno != EEXIST) {
            return false;
        }
    }
}

const char *files_replace(Arena *arena, const FileContents *files, size_t count) {
    sigset_t signals_before = put_off_signals();
    StagedFile *staged = NEW_ARRAY(arena, StagedFile, count);
    const char *failed = NULL;
    int error = 0;
    for (size_t i = 0; i < count && !failed; i++) {
        if (!stage(arena, &files[i], &staged[i])) {
            failed = files[i].path;
            error = errno;
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (!staged[i].temporary) {
            continue;
        }
        if (!failed && rename(staged[i].temporary, staged[i].destination) != 0) {
            failed = files[i].path;
            error = errno;
        }
        if (failed) {
            unlink(staged[i].temporary);
        }
    }
    pthread_sigmask(SIG_SETMASK, &signals_before, NULL);
    errno = error;
    return failed;
}

int file_read(const char *path, size_t most, TextBuilder *contents) {
    FILE *file = fopen(path, "rbe");
    if (!file) {
        return errno;
    }
    char chunk[16 * 1024];
    int error = 0;
    while (error == 0 && !feof(file)) {
        size_t size = fread(chunk, 1, sizeof chunk, file);
        if (ferror(file)) {
            error = errno;
        } else if (contents->length + size > most) {
            error = EFBIG;
        } else {
            text_append_bytes(contents, chunk, size);
        }
    }
    fclose(file);
    return error;
}

bool files_are_same(const char *left, const char *right) {
    struct stat first;
    struct stat second;
    return stat(left, &first) == 0 && stat(right, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool file_is_stream(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_without_extension(Arena *arena, const char *path) {
    const char *name = path_name(path);
    const char *dot = strrchr(name, '.');
    return dot && dot != name ? text_copy(arena, path, (size_t)(dot - path)) : path;
}

bool path_has_extension(const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot + 1, extension) == 0;
}

bool temporary_folder_create(Arena *arena, TemporaryFolder *folder) {
    const char *chosen = getenv("TMPDIR");
    char parent[PATH_MAX];
    if (!realpath(chosen && *chosen ? chosen : "/tmp", parent)) {
        return false;
    }
    folder->signals_before = put_off_signals();
    folder->path = mkdtemp(text_format(arena, "%s/sheen-XXXXXX", parent));
    if (!folder->path) {
        pthread_sigmask(SIG_SETMASK, &folder->signals_before, NULL);
    }
    return folder->path != NULL;
}

void temporary_folder_remove(const TemporaryFolder *folder) {
    DIR *entries = opendir(folder->path);
    if (entries) {
        int descriptor = dirfd(entries);
        for (const struct dirent *entry = readdir(entries); entry && descriptor >= 0;
             entry = readdir(entries)) {
            unlinkat(descriptor, entry->d_name, 0);
        }
        closedir(entries);
    }
    rmdir(folder->path);
    pthread_sigmask(SIG_SETMASK, &folder->signals_before, NULL);
}

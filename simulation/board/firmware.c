// Writes the project's folder. Its Makefile is the one in runtime/cortex_m/, unchanged; all that
// depends on the node is in a file that it includes.
#include "simulation/board/firmware.h"

#include "support/text.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SETTINGS "sheen-node.mk"

enum {
    LEAST_STACK = 4096
};

static bool has_file(Arena *arena, const char *folder, const char *name) {
    return access(text_format(arena, "%s/%s", folder, name), F_OK) == 0;
}

static const char *prepare_folder(Arena *arena, const char *folder) {
    bool exists = mkdir(folder, 0777) == 0 || errno == EEXIST;
    DIR *listing = exists ? opendir(folder) : NULL;
    if (!listing) {
        return text_format(arena, "cannot write to the folder `%s`: %s", folder, strerror(errno));
    }
    bool is_empty = true;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        is_empty &= text_equal(entry->d_name, ".") || text_equal(entry->d_name, "..");
    }
    closedir(listing);
    if (is_empty || has_file(arena, folder, SETTINGS)) {
        return NULL;
    }
    return text_format(arena, "`%s` holds other files, which could be lost; name a new folder",
                       folder);
}

static void append_words(TextBuilder *text, Arguments words) {
    FOR_EACH (word, words) {
        text_append(text, " \\\n    %s", word);
    }
    text_append(text, "\n");
}

static FileContents settings(Arena *arena, const ImageOptions *image, size_t step_count) {
    TextBuilder text = {.arena = arena};
    text_append(&text, "# Written by sheen, which will overwrite it.\nGCC = %s\n", image->gcc);
    text_append(&text, "FLAGS = -DSTEP_COUNT=%zu", step_count);
    append_words(&text, image_flags(arena, image));
    text_append(&text, "SOURCES = firmware.c");
    append_words(&text, image_sources(arena, image));
    return (FileContents){SETTINGS, text_finish(&text), text.length};
}

const char *firmware_write(Arena *arena, const ImageOptions *image, const char *inputs,
                           size_t step_count, const char *folder) {
    bool is_new = access(folder, F_OK) != 0;
    const char *error = prepare_folder(arena, folder);
    if (error) {
        return error;
    }
    ImageFiles all = image_files(arena, image);
    ImageFiles files = {0};
    FOR_EACH (file, all) {
        if (!text_equal(file.path, "main.c")) { // the emulator's
            PUSH(arena, files, file);
        }
    }
    PUSH(arena, files, settings(arena, image, step_count));
    PUSH(arena, files, (FileContents){"inputs.bin", inputs, step_count * image->input_size});
    // A step's temporaries are seldom larger than its data.
    uint64_t stack = LEAST_STACK + image->state_size + image->input_size + image->output_size;
    FileContents memory = image_memory_script(arena, image->board, stack);
    if (!has_file(arena, folder, memory.path)) {
        PUSH(arena, files, memory);
    }
    error = image_write_files(arena, files, folder);
    if (error && is_new) {
        rmdir(folder);
    }
    return error;
}

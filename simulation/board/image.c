// Writes the node's object, the user's objects and the harness's sources to a folder, and then
// either runs GCC there or leaves a Makefile. The harness learns the node's symbols and sizes from
// macros on GCC's command line.
#include "simulation/board/image.h"

#include "simulation/board/object.h"
#include "simulation/board/tool.h"
#include "support/text.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SETTINGS "sheen-node.mk"

enum {
    LIBRARY_RAM = 64 * 1024, // for newlib's variables and heap
    SMALLEST_STACK = 64 * 1024,
    LARGEST_NODE_RAM = BOARD_MEMORY_SIZE - LIBRARY_RAM - SMALLEST_STACK,
    LEAST_HARDWARE_STACK = 4096,
};

static uint64_t node_ram(const SimImageOptions *options) {
    return options->state_size + options->input_size + options->output_size;
}

bool image_has_externals(const SimImageOptions *options) {
    return options->user_objects.count + options->defaults.count > 0;
}

// The stack gets all the RAM that nothing else needs, or half if the user's C may want the rest.
static uint64_t emulated_stack_size(const SimImageOptions *options) {
    uint64_t spare = BOARD_MEMORY_SIZE - LIBRARY_RAM - node_ram(options);
    return image_has_externals(options) ? spare / 2 : spare;
}

static FileContents memory_script(Arena *arena, const SimBoard *board, uint64_t stack_size) {
    const char *text = text_format(arena,
                                   "MEMORY {\n"
                                   "    FLASH (rx) : ORIGIN = 0x%" PRIx32 ", LENGTH = %dK\n"
                                   "    RAM (rw) : ORIGIN = 0x%" PRIx32 ", LENGTH = %dK\n"
                                   "}\n"
                                   "STACK_SIZE = %" PRIu64 ";\n",
                                   board->flash, BOARD_MEMORY_SIZE / 1024, board->ram,
                                   BOARD_MEMORY_SIZE / 1024, stack_size / 8 * 8);
    return (FileContents){"memory.ld", text, strlen(text)};
}

static const char *user_object_name(Arena *arena, size_t index) {
    return text_format(arena, "user%zu.o", index);
}

// The files have bare names.
static ImageFiles image_files(Arena *arena, const SimImageOptions *options) {
    ImageFiles files =
        VECTOR_OF(arena, ImageFiles, {"node.o", options->object, options->object_size});
    for (size_t i = 0; i < harness_file_count; i++) {
        PUSH(arena, files, harness_files[i]);
    }
    FOR_EACH (object, options->user_objects) {
        object.path = user_object_name(arena, object_index);
        PUSH(arena, files, object);
    }
    return files;
}

static const char *write_files(Arena *arena, ImageFiles files, const char *folder) {
    MOVE_TO(arena, files);
    FOR_EACH (file, files) {
        files.items[file_index].path = text_format(arena, "%s/%s", folder, file.path);
    }
    const char *failed = files_replace(arena, files.items, files.count);
    return failed ? text_format(arena, "cannot write %s: %s", failed, strerror(errno)) : NULL;
}

// The flags that the image shares with the link that only measures the flash. Each external that
// the user left to sheen is made an alias of a function of console.c.
static Strings flags_of_any_link(Arena *arena, const SimImageOptions *options) {
    Strings flags = {0};
    arguments_add(arena, &flags, options->gcc_flags);
    ADD_ARGUMENTS(arena, &flags, "-O1", "-ffreestanding", "-nostartfiles", "--specs=nosys.specs",
                  "-Wl,--gc-sections");
    FOR_EACH (function, options->defaults) {
        PUSH(arena, flags,
             text_format(arena, "-Wl,--defsym=%s=%s", function->name, function->symbol));
    }
    if (options->defaults.count > 0) {
        PUSH(arena, flags, "-DCONSOLE_ON_BOARD");
    }
    return flags;
}

static Strings image_flags(Arena *arena, const SimImageOptions *options) {
    Strings flags = flags_of_any_link(arena, options);
    ADD_ARGUMENTS(arena, &flags, "-Timage.ld", text_format(arena, "-DNODE_STEP=%s", options->step),
                  text_format(arena, "-DNODE_RESET=%s", options->reset),
                  text_format(arena, "-DSTATE_SIZE=%" PRIu64, options->state_size),
                  text_format(arena, "-DINPUT_SIZE=%" PRIu64, options->input_size),
                  text_format(arena, "-DOUTPUT_SIZE=%" PRIu64, options->output_size));
    if (image_has_externals(options)) {
        PUSH(arena, flags, "-DHAS_USER_CODE");
    }
    return flags;
}

// Appends the node's object, and what defines its externals.
static Strings with_node_sources(Arena *arena, const SimImageOptions *options, Strings sources) {
    for (size_t i = 0; i < options->user_objects.count; i++) {
        PUSH(arena, sources, user_object_name(arena, i));
    }
    if (options->defaults.count > 0) {
        PUSH(arena, sources, "console.c");
    }
    PUSH(arena, sources, "node.o");
    return sources;
}

// Appends all the sources but the one that has `main`.
static Strings with_sources(Arena *arena, const SimImageOptions *options, Strings arguments) {
    Strings sources = with_node_sources(arena, options, arguments);
    PUSH(arena, sources, "startup.c");
    if (image_has_externals(options)) {
        PUSH(arena, sources, "system.c");
    }
    if (options->is_measured) {
        PUSH(arena, sources, "meter.c");
    }
    return sources;
}

static const char *run_gcc(Arena *arena, const SimImageOptions *options, Strings arguments,
                           const char *folder) {
    Strings command = VECTOR_OF(arena, Strings, options->gcc);
    PUSH_ALL(arena, command, arguments);
    PUSH(arena, command, "-lm");
    Tool gcc;
    const char *error = tool_start(arena, &gcc, command, (ProcessFolders){folder, folder}, -1,
                                   "gcc-arm-none-eabi libnewlib-arm-none-eabi");
    if (error) {
        return error;
    }
    bool is_linked = process_wait(gcc.process);
    const char *log = tool_close(arena, &gcc);
    if (is_linked) {
        return NULL;
    }
    if (strstr(log, "nosys.specs")) {
        return "newlib is not installed; on Debian or Ubuntu: "
               "sudo apt install libnewlib-arm-none-eabi";
    }
    return text_format(arena, "%s could not link the program:\n%s", options->gcc, log);
}

const char *image_link(Arena *arena, const SimImageOptions *options, const char *folder) {
    if (node_ram(options) > LARGEST_NODE_RAM) {
        return text_format(arena,
                           "the node's state, inputs and outputs take %" PRIu64
                           " bytes, but the emulated board has room for %d",
                           node_ram(options), LARGEST_NODE_RAM);
    }
    const SimBoard *board = options->board;
    ImageFiles files = image_files(arena, options);
    PUSH(arena, files, memory_script(arena, board, emulated_stack_size(options)));
    const char *error = write_files(arena, files, folder);
    if (error) {
        return error;
    }
    Strings flags = image_flags(arena, options);
    PUSH(arena, flags, "-o" IMAGE_NAME);
    if (options->is_measured) {
        ADD_ARGUMENTS(
            arena, &flags, text_format(arena, "-D%s", board->timer),
            text_format(arena, "-DTIMER_HERTZ=%" PRIu32, board->timer_hertz),
            text_format(arena, "-DNANOSECONDS_PER_INSTRUCTION=%d", 1 << INSTRUCTION_TIME_LOG2));
    }
    Strings arguments = with_sources(arena, options, flags);
    PUSH(arena, arguments, "main.c");
    return run_gcc(arena, options, arguments, folder);
}

// Links the node alone, with its step and reset as the only roots, and measures what the linker
// keeps.
const char *image_flash_size(Arena *arena, const SimImageOptions *options, const char *folder,
                             uint64_t *size) {
    Strings flags = flags_of_any_link(arena, options);
    ADD_ARGUMENTS(arena, &flags, "--specs=nano.specs", "-oalone.elf",
                  text_format(arena, "-Wl,-e,%s,-u,%s", options->step, options->reset));
    const char *error = run_gcc(arena, options, with_node_sources(arena, options, flags), folder);
    if (error || object_flash_size(arena, text_format(arena, "%s/alone.elf", folder), size)) {
        return error;
    }
    return text_format(arena, "cannot read what %s has linked", options->gcc);
}

static bool has_file(Arena *arena, const char *folder, const char *name) {
    return access(text_format(arena, "%s/%s", folder, name), F_OK) == 0;
}

// Creates the folder if need be. One with files in it is accepted only if sheen wrote a project
// there.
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

static void append_words(TextBuilder *text, Strings words) {
    FOR_EACH (word, words) {
        text_append(text, " \\\n    %s", word);
    }
    text_append(text, "\n");
}

// The project's Makefile is the one in runtime/cortex_m/, unchanged. It includes this file, which
// holds all that depends on the node.
static FileContents settings(Arena *arena, const SimImageOptions *image, size_t step_count) {
    TextBuilder text = {.arena = arena};
    text_append(&text, "# Written by sheen, which will overwrite it.\nGCC = %s\n", image->gcc);
    text_append(&text, "FLAGS = -DSTEP_COUNT=%zu", step_count);
    append_words(&text, image_flags(arena, image));
    text_append(&text, "SOURCES = firmware.c");
    append_words(&text, with_sources(arena, image, (Strings){0}));
    return (FileContents){SETTINGS, text_finish(&text), text.length};
}

const char *sim_firmware_write(Arena *arena, const SimImageOptions *image, const char *inputs,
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
    FileContents memory =
        memory_script(arena, image->board, LEAST_HARDWARE_STACK + node_ram(image));
    if (!has_file(arena, folder, memory.path)) {
        PUSH(arena, files, memory);
    }
    error = write_files(arena, files, folder);
    if (error && is_new) {
        rmdir(folder);
    }
    return error;
}

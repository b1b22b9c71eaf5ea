// Writes the node's object, the user's objects and the harness's sources to a folder, and runs GCC
// there. The harness learns the node's symbols and sizes from macros on the command line.
#include "simulation/board/image.h"

#include "simulation/board/object.h"
#include "simulation/board/tool.h"
#include "support/text.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

enum {
    LIBRARY_RAM = 64 * 1024, // for newlib's variables and heap
    SMALLEST_STACK = 64 * 1024,
    LARGEST_NODE_RAM = BOARD_MEMORY_SIZE - LIBRARY_RAM - SMALLEST_STACK,
};

static uint64_t node_ram(const ImageOptions *options) {
    return options->state_size + options->input_size + options->output_size;
}

bool image_has_externals(const ImageOptions *options) {
    return options->user_object_count + options->default_count > 0;
}

// The stack gets all the RAM that nothing else needs, or half if the user's C may want the rest.
static uint64_t emulated_stack_size(const ImageOptions *options) {
    uint64_t spare = BOARD_MEMORY_SIZE - LIBRARY_RAM - node_ram(options);
    return image_has_externals(options) ? spare / 2 : spare;
}

FileContents image_memory_script(Arena *arena, const Board *board, uint64_t stack_size) {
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

ImageFiles image_files(Arena *arena, const ImageOptions *options) {
    ImageFiles files = {0};
    PUSH(arena, files, (FileContents){"node.o", options->object, options->object_size});
    for (size_t i = 0; i < harness_file_count; i++) {
        PUSH(arena, files, harness_files[i]);
    }
    for (size_t i = 0; i < options->user_object_count; i++) {
        PUSH(arena, files, options->user_objects[i]);
        LAST(files).path = user_object_name(arena, i);
    }
    return files;
}

const char *image_write_files(Arena *arena, ImageFiles files, const char *folder) {
    MOVE_TO(arena, files);
    FOR_EACH (file, files) {
        files.items[file_index].path = text_format(arena, "%s/%s", folder, file.path);
    }
    const char *failed = files_replace(arena, files.items, files.count);
    return failed ? text_format(arena, "cannot write %s: %s", failed, strerror(errno)) : NULL;
}

static Arguments flags_of_any_link(Arena *arena, const ImageOptions *options) {
    Arguments flags = {0};
    arguments_add(arena, &flags, options->gcc_flags);
    arguments_add(arena, &flags,
                  (const char *[]){"-O1", "-ffreestanding", "-nostartfiles", "--specs=nosys.specs",
                                   "-Wl,--gc-sections", NULL});
    for (size_t i = 0; i < options->default_count; i++) {
        const ConsoleFunction *function = options->defaults[i];
        PUSH(arena, flags,
             text_format(arena, "-Wl,--defsym=%s=%s", function->name, function->symbol));
    }
    if (options->default_count > 0) {
        PUSH(arena, flags, "-DCONSOLE_ON_BOARD");
    }
    return flags;
}

Arguments image_flags(Arena *arena, const ImageOptions *options) {
    Arguments flags = flags_of_any_link(arena, options);
    PUSH(arena, flags, "-Timage.ld");
    PUSH(arena, flags, text_format(arena, "-DNODE_STEP=%s", options->step));
    PUSH(arena, flags, text_format(arena, "-DNODE_RESET=%s", options->reset));
    PUSH(arena, flags, text_format(arena, "-DSTATE_SIZE=%" PRIu64, options->state_size));
    PUSH(arena, flags, text_format(arena, "-DINPUT_SIZE=%" PRIu64, options->input_size));
    PUSH(arena, flags, text_format(arena, "-DOUTPUT_SIZE=%" PRIu64, options->output_size));
    if (image_has_externals(options)) {
        PUSH(arena, flags, "-DHAS_USER_CODE");
    }
    return flags;
}

static Arguments node_sources(Arena *arena, const ImageOptions *options) {
    Arguments sources = {0};
    for (size_t i = 0; i < options->user_object_count; i++) {
        PUSH(arena, sources, user_object_name(arena, i));
    }
    if (options->default_count > 0) {
        PUSH(arena, sources, "console.c");
    }
    PUSH(arena, sources, "node.o");
    return sources;
}

Arguments image_sources(Arena *arena, const ImageOptions *options) {
    Arguments sources = node_sources(arena, options);
    PUSH(arena, sources, "startup.c");
    if (image_has_externals(options)) {
        PUSH(arena, sources, "system.c");
    }
    if (options->is_measured) {
        PUSH(arena, sources, "meter.c");
    }
    return sources;
}

static const char *run_gcc(Arena *arena, const ImageOptions *options, Arguments flags,
                           Arguments sources, const char *folder) {
    Arguments command = {0};
    PUSH(arena, command, options->gcc);
    FOR_EACH (flag, flags) {
        PUSH(arena, command, flag);
    }
    FOR_EACH (source, sources) {
        PUSH(arena, command, source);
    }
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

const char *image_link(Arena *arena, const ImageOptions *options, const char *folder) {
    if (node_ram(options) > LARGEST_NODE_RAM) {
        return text_format(arena,
                           "the node's state, inputs and outputs take %" PRIu64
                           " bytes, but the emulated board has room for %d",
                           node_ram(options), LARGEST_NODE_RAM);
    }
    const Board *board = options->board;
    ImageFiles files = image_files(arena, options);
    PUSH(arena, files, image_memory_script(arena, board, emulated_stack_size(options)));
    const char *error = image_write_files(arena, files, folder);
    if (error) {
        return error;
    }
    Arguments flags = image_flags(arena, options);
    PUSH(arena, flags, "-o" IMAGE_NAME);
    if (options->is_measured) {
        PUSH(arena, flags, text_format(arena, "-D%s", board->timer));
        PUSH(arena, flags, text_format(arena, "-DTIMER_HERTZ=%" PRIu32, board->timer_hertz));
        PUSH(arena, flags,
             text_format(arena, "-DNANOSECONDS_PER_INSTRUCTION=%d", 1 << INSTRUCTION_TIME_LOG2));
    }
    Arguments sources = image_sources(arena, options);
    PUSH(arena, sources, "main.c");
    return run_gcc(arena, options, flags, sources, folder);
}

// Links the node alone, with its step and reset as the only roots, and measures what the linker
// keeps.
const char *image_flash_size(Arena *arena, const ImageOptions *options, const char *folder,
                             uint64_t *size) {
    Arguments flags = flags_of_any_link(arena, options);
    PUSH(arena, flags, "--specs=nano.specs");
    PUSH(arena, flags, "-oalone.elf");
    PUSH(arena, flags, text_format(arena, "-Wl,-e,%s,-u,%s", options->step, options->reset));
    const char *error = run_gcc(arena, options, flags, node_sources(arena, options), folder);
    if (error || object_flash_size(arena, text_format(arena, "%s/alone.elf", folder), size)) {
        return error;
    }
    return text_format(arena, "cannot read what %s has linked", options->gcc);
}

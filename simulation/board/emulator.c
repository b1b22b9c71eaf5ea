// QEMU's standard input and output are one end of a socket pair, which the harness reaches through
// semihosting. Whatever ends the guest ends QEMU and closes the socket, so nothing waits in vain;
// and if sheen dies first, the harness reads the end of its input and exits.
#include "simulation/board/emulator.h"

#include "simulation/board/tool.h"
#include "support/files.h"
#include "support/text.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

struct Emulator {
    Arena *arena;
    Tool qemu;
    int channel;   // -1 unless QEMU runs
    FILE *console; // NULL unless the user's C is on the board
    uint64_t flash_size;
    SimImageOptions image;
};

static bool send_all(const Emulator *emulator, const char *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t sent = send(emulator->channel, bytes + done, size - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR) {
            return false;
        }
        done += sent > 0 ? (size_t)sent : 0;
    }
    return true;
}

static bool receive_all(const Emulator *emulator, void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t received = recv(emulator->channel, (char *)bytes + done, size - done, 0);
        if (received == 0 || (received < 0 && errno != EINTR)) {
            return false;
        }
        done += received > 0 ? (size_t)received : 0;
    }
    return true;
}

// Copies what the board has printed from QEMU's log to the console. The board is waiting for its
// next step, so the log can be emptied without a race.
static const char *pass_on_prints(Emulator *emulator) {
    int log = fileno(emulator->qemu.log);
    if (!emulator->console || lseek(log, 0, SEEK_CUR) <= 0 || lseek(log, 0, SEEK_SET) != 0) {
        return NULL;
    }
    char text[BUFSIZ];
    for (ssize_t size = 0; (size = read(log, text, sizeof text)) > 0;) {
        fwrite(text, 1, (size_t)size, emulator->console);
    }
    bool is_empty = ftruncate(log, 0) == 0 && lseek(log, 0, SEEK_SET) == 0;
    return is_empty ? NULL
                    : text_format(emulator->arena, "cannot empty QEMU's log: %s", strerror(errno));
}

// Returns what QEMU printed.
static const char *shut_down(Emulator *emulator) {
    process_stop(emulator->qemu.process);
    close(emulator->channel);
    emulator->channel = -1;
    return tool_close(emulator->arena, &emulator->qemu);
}

static const char *explain_stop(Emulator *emulator) {
    const char *log = shut_down(emulator);
    return text_format(emulator->arena, "the emulated board stopped%s%s", *log ? ": " : "", log);
}

static Strings qemu_command(Arena *arena, const SimImageOptions *options) {
    const SimBoard *board = options->board;
    Strings command =
        VECTOR_OF(arena, Strings, "qemu-system-arm", "-M", board->name, "-display", "none",
                  "-monitor", "none", "-serial", "null", "-no-reboot", "-semihosting-config",
                  "enable=on,target=native", "-kernel", IMAGE_NAME);
    if (options->is_measured) {
        const char *pace = text_format(arena, "shift=%d,sleep=off", INSTRUCTION_TIME_LOG2);
        ADD_ARGUMENTS(arena, &command, "-icount", pace);
    }
    if (board->resizable_chip) {
        const char *chip = board->resizable_chip;
        const char *flash = text_format(arena, "%s.flash-size=%d", chip, BOARD_MEMORY_SIZE);
        const char *ram = text_format(arena, "%s.sram-size=%d", chip, BOARD_MEMORY_SIZE);
        ADD_ARGUMENTS(arena, &command, "-global", flash, "-global", ram);
    }
    return command;
}

static const char *boot(Emulator *emulator, const SimImageOptions *options, const char *folder) {
    Arena *arena = emulator->arena;
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        return text_format(arena, "cannot connect to QEMU: %s", strerror(errno));
    }
    const char *error = tool_start(arena, &emulator->qemu, qemu_command(arena, options),
                                   (ProcessFolders){folder, folder}, ends[1], "qemu-system-arm");
    close(ends[1]);
    if (error) {
        close(ends[0]);
        return error;
    }
    emulator->channel = ends[0];
    // The harness sends a byte once it has started. From then on, the image's file is not needed.
    char ready = 0;
    return receive_all(emulator, &ready, sizeof ready) ? NULL : explain_stop(emulator);
}

Emulator *emulator_start(Arena *arena, const SimImageOptions *options, const char **error) {
    TemporaryFolder folder;
    if (!temporary_folder_create(arena, &folder)) {
        *error = text_format(arena, "cannot create a temporary folder: %s", strerror(errno));
        return NULL;
    }
    Emulator *emulator = MAKE(arena, Emulator, .arena = arena, .channel = -1, .image = *options,
                              .console = image_has_externals(options) ? options->console : NULL);
    *error = image_link(arena, options, folder.path);
    if (!*error && options->is_measured) {
        *error = image_flash_size(arena, options, folder.path, &emulator->flash_size);
    }
    if (!*error) {
        *error = boot(emulator, options, folder.path);
    }
    temporary_folder_remove(&folder);
    return *error ? NULL : emulator;
}

const char *emulator_step(Emulator *emulator, const void *inputs, void *outputs, uint32_t *word) {
    bool has_stepped = send_all(emulator, inputs, emulator->image.input_size) &&
                       receive_all(emulator, outputs, emulator->image.output_size) &&
                       receive_all(emulator, word, sizeof *word);
    return has_stepped ? pass_on_prints(emulator) : explain_stop(emulator);
}

const char *emulator_footprint(Emulator *emulator, SimFootprint *footprint) {
    footprint->flash_size = emulator->flash_size;
    // At the end of its input, the harness answers with the depth of its stack.
    shutdown(emulator->channel, SHUT_WR);
    bool has_answered = receive_all(emulator, &footprint->stack_size, sizeof footprint->stack_size);
    return has_answered ? NULL : explain_stop(emulator);
}

void emulator_stop(Emulator *emulator) {
    if (emulator->channel >= 0) {
        pass_on_prints(emulator);
        shut_down(emulator);
    }
}

const char *emulator_reset(Emulator *emulator) {
    emulator_stop(emulator);
    const char *error = NULL;
    const Emulator *fresh = emulator_start(emulator->arena, &emulator->image, &error);
    if (fresh) {
        *emulator = *fresh;
    }
    return error;
}

// A tool prints to an unnamed temporary file, which cannot fill up and block it as a pipe would.
#include "simulation/board/tool.h"

#include "support/text.h"

#include <errno.h>
#include <string.h>

enum {
    LONGEST_LOG = 4096
};

const char *tool_start(Arena *arena, Tool *tool, Strings arguments, ProcessFolders folders,
                       int channel, const char *packages) {
    tool->log = tmpfile();
    if (!tool->log) {
        return text_format(arena, "cannot create a temporary file: %s", strerror(errno));
    }
    int log = fileno(tool->log);
    int stream = channel >= 0 ? channel : log;
    tool->process =
        process_start(arena, &(ProcessOptions){arguments, folders, stream, stream, log});
    if (tool->process >= 0) {
        return NULL;
    }
    int error = errno;
    fclose(tool->log);
    if (error == ENOENT) {
        return text_format(arena, "%s is not installed; on Debian or Ubuntu: sudo apt install %s",
                           arguments.items[0], packages);
    }
    return text_format(arena, "cannot start %s: %s", arguments.items[0], strerror(error));
}

const char *tool_close(Arena *arena, Tool *tool) {
    char text[LONGEST_LOG];
    size_t length = fseek(tool->log, 0, SEEK_SET) == 0 ? fread(text, 1, sizeof text, tool->log) : 0;
    fclose(tool->log);
    while (length > 0 && text[length - 1] == '\n') {
        length--;
    }
    return text_copy(arena, text, length);
}

void arguments_add(Arena *arena, Strings *arguments, const char *const *words) {
    for (; *words; words++) {
        PUSH(arena, *arguments, *words);
    }
}

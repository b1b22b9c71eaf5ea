#include "simulation/link/compiler.h"

#include "llvm_backend/c_interface/header.h"
#include "simulation/board/tool.h"

#include <errno.h>
#include <string.h>

const char *explicit_path(Arena *arena, const char *path) {
    return path[0] == '/' || path[0] == '.' ? path : text_format(arena, "./%s", path);
}

static const char *in_folder(const Compiler *compiler, const char *name) {
    return text_format(compiler->arena, "%s/%s", compiler->folder.path, name);
}

const char *compiler_open(Compiler *compiler, const IrProgram *program,
                          const LinkOptions *options) {
    Arena *arena = program->arena;
    *compiler = (Compiler){.arena = arena, .options = options};
    if (!temporary_folder_create(arena, &compiler->folder)) {
        return text_format(arena, "cannot create a temporary folder: %s", strerror(errno));
    }
    const char *text = link_header_text(program);
    const char *stem = path_without_extension(arena, path_name(options->source));
    FileContents headers[] = {
        {in_folder(compiler, LINK_HEADER), text, strlen(text)},
        {in_folder(compiler, text_format(arena, "%s.h", stem)), text, strlen(text)},
    };
    const char *failed = files_replace(arena, headers, COUNT_OF(headers));
    if (!failed) {
        return NULL;
    }
    const char *error = text_format(arena, "cannot write %s: %s", failed, strerror(errno));
    compiler_close(compiler);
    return error;
}

void compiler_close(const Compiler *compiler) {
    temporary_folder_remove(&compiler->folder);
}

// Reals are not fused, so that the user's C too gives the same results on every target.
static Arguments begin_command(const Compiler *compiler, const char *program, const char *output) {
    Arguments command = {0};
    arguments_add(compiler->arena, &command,
                  (const char *[]){program, "-O2", "-ffp-contract=off", "-DSHEEN_LINK=SHEEN_LINK",
                                   "-iquote", compiler->folder.path, "-o", output, NULL});
    FOR_EACH (directory, compiler->options->include_directories) {
        arguments_add(compiler->arena, &command,
                      (const char *[]){"-I", explicit_path(compiler->arena, directory), NULL});
    }
    return command;
}

static const char *run(const Compiler *compiler, Arguments command, const char *packages) {
    Tool tool;
    const char *error = tool_start(compiler->arena, &tool, command,
                                   (ProcessFolders){".", compiler->folder.path}, -1, packages);
    if (error) {
        return error;
    }
    bool has_succeeded = process_wait(tool.process);
    const char *log = tool_close(compiler->arena, &tool);
    if (!has_succeeded) {
        return text_format(compiler->arena, "%s refused the code of --link:\n%s", command.items[0],
                           log);
    }
    if (*log) {
        fprintf(compiler->options->console, "%s\n", log);
    }
    return NULL;
}

const char *compile_library(const Compiler *compiler, IrNames files, const char **library) {
    *library = in_folder(compiler, "externals.so");
    Arguments command = begin_command(compiler, "cc", *library);
    FOR_EACH (file, files) {
        PUSH(compiler->arena, command, explicit_path(compiler->arena, file));
    }
    // -Bsymbolic: the user's calls reach the user's definitions, as they would in firmware.
    arguments_add(compiler->arena, &command,
                  (const char *[]){"-shared", "-fPIC", "-Wl,-Bsymbolic", "-lm", NULL});
    return run(compiler, command, "build-essential");
}

const char *compile_object(const Compiler *compiler, const char *source, const char **object) {
    const Target *board = compiler->options->board;
    *object = in_folder(compiler, "externals.o");
    Arguments command = begin_command(compiler, board->gcc, *object);
    arguments_add(compiler->arena, &command, board->gcc_flags);
    arguments_add(compiler->arena, &command,
                  (const char *[]){"-c", explicit_path(compiler->arena, source), NULL});
    return run(compiler, command, "gcc-arm-none-eabi libnewlib-arm-none-eabi");
}

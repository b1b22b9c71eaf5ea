// For this machine, a C compiler makes the user's sources and objects into one shared library,
// which is loaded. For a board, they become objects that go into its image. The compiler works in a
// temporary folder, which offers it the program's header.
#include "simulation/engines/link.h"

#include "llvm_backend/c_interface/header.h"
#include "simulation/board/object.h"
#include "simulation/board/tool.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    Arena *arena;
    const SimLinkOptions *options;
    Diagnostics *diagnostics;
    SimExternals *linked;
    TemporaryFolder folder;
    BytesMap board_symbols;
} Linker;

// The C compiler

// The same file, written so that nothing takes it for an option or searches for it.
static const char *explicit_path(const Linker *linker, const char *path) {
    return path[0] == '/' || path[0] == '.' ? path : text_format(linker->arena, "./%s", path);
}

static const char *in_folder(const Linker *linker, const char *name) {
    return text_format(linker->arena, "%s/%s", linker->folder.path, name);
}

// The header is written under two names, since the user's C may include either.
static bool write_headers(const Linker *linker, const IrProgram *program) {
    Arena *arena = linker->arena;
    const char *text = backend_link_header(program);
    const char *stem = path_without_extension(arena, path_name(linker->options->source));
    FileContents headers[] = {
        {in_folder(linker, LINK_HEADER), text, strlen(text)},
        {in_folder(linker, text_format(arena, "%s.h", stem)), text, strlen(text)},
    };
    const char *failed = files_replace(arena, headers, COUNT_OF(headers));
    if (failed) {
        return report_failure(linker->diagnostics, "cannot write %s: %s", failed, strerror(errno));
    }
    return true;
}

// Reals are not fused, so that the user's C too gives the same results on every target.
static Strings begin_command(const Linker *linker, const char *compiler, const char *output) {
    Strings command =
        VECTOR_OF(linker->arena, Strings, compiler, "-O2", "-ffp-contract=off",
                  "-DSHEEN_LINK=SHEEN_LINK", "-iquote", linker->folder.path, "-o", output);
    FOR_EACH (directory, linker->options->include_directories) {
        ADD_ARGUMENTS(linker->arena, &command, "-I", explicit_path(linker, directory));
    }
    return command;
}

static bool run_compiler(const Linker *linker, Strings command, const char *packages) {
    Tool tool;
    const char *error = tool_start(linker->arena, &tool, command,
                                   (ProcessFolders){".", linker->folder.path}, -1, packages);
    if (error) {
        return report_failure(linker->diagnostics, "%s", error);
    }
    bool has_succeeded = process_wait(tool.process);
    const char *log = tool_close(linker->arena, &tool);
    if (!has_succeeded) {
        return report_failure(linker->diagnostics, "%s refused the code of --link:\n%s",
                              command.items[0], log);
    }
    if (*log && linker->options->console) {
        fprintf(linker->options->console, "%s\n", log);
    } else if (*log) {
        report_warning(linker->diagnostics, DIAGNOSTIC_FAILURE, NO_SPAN, "%s", log);
    }
    return true;
}

// The user's files

static bool is_library(const char *path) {
    return !text_ends_with(path, ".c") && !text_ends_with(path, ".o");
}

// Shared libraries are loaded first, so that the other files can call them.
static bool load_on_host(Linker *linker) {
    JitExternals *host = &linker->linked->host;
    const char *library = in_folder(linker, "externals.so");
    Strings command = begin_command(linker, "cc", library);
    size_t option_count = command.count;
    FOR_EACH (file, linker->options->files) {
        if (!is_library(file)) {
            PUSH(linker->arena, command, explicit_path(linker, file));
        } else if (!jit_load_library(host, explicit_path(linker, file), linker->diagnostics)) {
            return false;
        }
    }
    if (command.count == option_count) {
        return true;
    }
    // With -Bsymbolic the user's calls reach the user's definitions, as they would in firmware.
    ADD_ARGUMENTS(linker->arena, &command, "-shared", "-fPIC", "-Wl,-Bsymbolic", "-lm");
    return run_compiler(linker, command, "build-essential") &&
           jit_load_library(host, library, linker->diagnostics);
}

static bool add_to_board(Linker *linker, const char *file) {
    const BackendTarget *board = linker->options->board;
    if (is_library(file)) {
        return report_failure(linker->diagnostics,
                              "`%s` is a shared library, which %s cannot load; "
                              "give --link its C source",
                              file, board->name);
    }
    const char *path = file;
    if (text_ends_with(file, ".c")) {
        path = in_folder(linker, "externals.o");
        Strings command = begin_command(linker, board->gcc, path);
        arguments_add(linker->arena, &command, board->gcc_flags);
        ADD_ARGUMENTS(linker->arena, &command, "-c", explicit_path(linker, file));
        if (!run_compiler(linker, command, "gcc-arm-none-eabi libnewlib-arm-none-eabi")) {
            return false;
        }
    }
    FileContents object = {0};
    if (!object_read(linker->arena, path, &object, &linker->board_symbols)) {
        return report_failure(linker->diagnostics,
                              "`%s` is not an object file for %s; give --link its C source, "
                              "or compile that with %s",
                              file, board->name, board->gcc);
    }
    PUSH(linker->arena, linker->linked->objects, object);
    return true;
}

static bool load_on_board(Linker *linker) {
    FOR_EACH (file, linker->options->files) {
        if (!add_to_board(linker, file)) {
            return false;
        }
    }
    return true;
}

static bool load_files(Linker *linker, const IrProgram *program) {
    FOR_EACH (file, linker->options->files) {
        if (access(file, R_OK) != 0) {
            return report_failure(linker->diagnostics, "cannot read `%s`: %s", file,
                                  strerror(errno));
        }
    }
    if (!temporary_folder_create(linker->arena, &linker->folder)) {
        return report_failure(linker->diagnostics, "cannot create a temporary folder: %s",
                              strerror(errno));
    }
    bool is_loaded = write_headers(linker, program) &&
                     (linker->options->board ? load_on_board(linker) : load_on_host(linker));
    temporary_folder_remove(&linker->folder);
    return is_loaded;
}

// The externals

static bool find_definition(Linker *linker, const char *symbol) {
    return text_map_get(&linker->board_symbols, symbol) ||
           jit_define_from_libraries(linker->arena, &linker->linked->host, symbol);
}

// The user may define a function of libm, which then takes its place.
static void find_replacement(Linker *linker, IrNode *function) {
    function->is_replaced = find_definition(linker, function->name);
    if (function->is_replaced || function->outputs.items[0].value->type->bits != 32) {
        return;
    }
    // libm names the version for 32 bits with a final `f`.
    const char *in_double = text_copy(linker->arena, function->name, strlen(function->name) - 1);
    if (find_definition(linker, in_double)) {
        report_warning(linker->diagnostics, DIAGNOSTIC_NAME, function->span,
                       "on 32-bit reals this is libm's `%s`, so your `%s` is not called",
                       function->name, in_double);
    }
}

// Supplies one of Pervasives' text functions from runtime/console/. The width of its result, or
// else of its argument, chooses the version.
static bool find_default(Linker *linker, const IrNode *external, const char *symbol) {
    if (!external->has_default || !linker->options->console) {
        return false;
    }
    IrVariables ports = external->outputs.count > 0 ? external->outputs : external->inputs;
    const RuntimeConsoleFunction *function =
        runtime_console_function(external->name, ports.items[0].value->type->bits);
    if (function) {
        PUSH(linker->arena, linker->linked->defaults, function);
        jit_define(linker->arena, &linker->linked->host, symbol, (void *)function->address);
    }
    return function != NULL;
}

static bool find_external(Linker *linker, IrNode *external) {
    if (external->linkage == IR_LIBRARY_FUNCTION) {
        find_replacement(linker, external);
        return true;
    }
    BackendCSymbols symbols = backend_c_symbols(external);
    const char *wanted[] = {symbols.function, symbols.reset};
    for (size_t i = 0; i < COUNT_OF(wanted) && wanted[i]; i++) {
        if (!find_definition(linker, wanted[i]) && !find_default(linker, external, wanted[i])) {
            jit_report_missing(linker->diagnostics, external, wanted[i]);
            return false;
        }
    }
    return true;
}

bool sim_link_externals(IrProgram *program, const SimLinkOptions *options, SimExternals *linked) {
    *linked = (SimExternals){.console = options->console};
    Linker linker = {program->arena, options, options->diagnostics, .linked = linked};
    if (options->files.count > 0 && !load_files(&linker, program)) {
        return false;
    }
    bool has_all = true;
    FOR_EACH (external, program->externals) {
        has_all &= find_external(&linker, external);
    }
    return has_all;
}

// For this machine, the user's sources and objects become one shared library, which is loaded. For
// a board, they become objects that go into its image. Either way only the user's own definitions
// count: the C library must not answer for an external that happens to share a name with it.
#include "simulation/link/link.h"

#include "llvm_backend/c_interface/header.h"
#include "llvm_backend/c_interface/library.h"
#include "llvm_backend/c_interface/names.h"
#include "simulation/board/object.h"
#include "simulation/link/compiler.h"

#include <dlfcn.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    Arena *arena;
    const LinkOptions *options;
    Linked *linked;
    Compiler compiler;
    BytesMap board_symbols;
} Linker;

static bool is_library(const char *path) {
    return !text_ends_with(path, ".c") && !text_ends_with(path, ".o");
}

static const char *load_library(Linker *linker, const char *path, int visibility) {
    void *library = dlopen(path, RTLD_NOW | visibility);
    if (!library) {
        const char *reason = dlerror();
        const char *undefined = strstr(reason, "undefined symbol: ");
        return text_format(linker->arena, "cannot load the code of --link: %s",
                           undefined ? undefined : reason);
    }
    PUSH(linker->arena, linker->linked->libraries, library);
    return NULL;
}

// Shared libraries come first, so that the other files can call them.
static const char *load_on_host(Linker *linker) {
    IrNames pieces = {0};
    const char *error = NULL;
    FOR_EACH (file, linker->options->files) {
        if (!is_library(file)) {
            PUSH(linker->arena, pieces, file);
        } else if (!error) {
            error = load_library(linker, explicit_path(linker->arena, file), RTLD_GLOBAL);
        }
    }
    if (error || pieces.count == 0) {
        return error;
    }
    const char *library = NULL;
    error = compile_library(&linker->compiler, pieces, &library);
    return error ? error : load_library(linker, library, RTLD_LOCAL);
}

static const char *add_to_board(Linker *linker, const char *file) {
    Arena *arena = linker->arena;
    const char *board = linker->options->board->name;
    if (is_library(file)) {
        return text_format(arena,
                           "`%s` is a shared library, which %s cannot load; "
                           "give --link its C source",
                           file, board);
    }
    const char *path = file;
    const char *error =
        text_ends_with(file, ".c") ? compile_object(&linker->compiler, file, &path) : NULL;
    if (error) {
        return error;
    }
    FileContents object = {0};
    if (!object_read(arena, path, &object, &linker->board_symbols)) {
        return text_format(arena,
                           "`%s` is not an object file for %s; give --link its C source, "
                           "or compile that with %s",
                           file, board, linker->options->board->gcc);
    }
    PUSH(arena, linker->linked->objects, object);
    return NULL;
}

static const char *load_files(Linker *linker, const IrProgram *program) {
    const LinkOptions *options = linker->options;
    FOR_EACH (file, options->files) {
        if (access(file, R_OK) != 0) {
            return text_format(linker->arena, "cannot read `%s`: %s", file, strerror(errno));
        }
    }
    const char *error = compiler_open(&linker->compiler, program, options);
    if (error) {
        return error;
    }
    if (!options->board) {
        error = load_on_host(linker);
    }
    for (size_t i = 0; options->board && !error && i < options->files.count; i++) {
        error = add_to_board(linker, options->files.items[i]);
    }
    compiler_close(&linker->compiler);
    return error;
}

// dlsym also searches the libraries that this one needs.
static void *own_symbol(void *library, const char *symbol) {
    void *address = dlsym(library, symbol);
    void *own_map = NULL;
    void *found_map = NULL;
    Dl_info information;
    bool is_known = address && dlinfo(library, RTLD_DI_LINKMAP, (void *)&own_map) == 0 &&
                    dladdr1(address, &information, &found_map, RTLD_DL_LINKMAP) != 0;
    return is_known && own_map == found_map ? address : NULL;
}

static bool find_definition(Linker *linker, const char *symbol) {
    void *definition = bytes_map_get(&linker->board_symbols, symbol, strlen(symbol));
    FOR_EACH (library, linker->linked->libraries) {
        definition = definition ? definition : own_symbol(library, symbol);
    }
    if (definition) {
        bytes_map_put(linker->arena, &linker->linked->definitions, symbol, strlen(symbol),
                      definition);
    }
    return definition != NULL;
}

static void find_replacement(Linker *linker, IrNode *function) {
    function->is_replaced = find_definition(linker, function->name);
    if (function->is_replaced || function->outputs.items[0].value->type->bits != 32) {
        return;
    }
    const char *in_double = text_copy(linker->arena, function->name, strlen(function->name) - 1);
    if (find_definition(linker, in_double)) {
        report_warning(linker->options->diagnostics, DIAGNOSTIC_NAME, function->span,
                       "on 32-bit reals this is libm's `%s`, so your `%s` is not called",
                       function->name, in_double);
    }
}

static bool find_default(Linker *linker, const IrNode *external, const char *symbol) {
    if (!external->has_default) {
        return false;
    }
    IrVariables ports = external->outputs.count > 0 ? external->outputs : external->inputs;
    const ConsoleFunction *function =
        console_function(external->name, ports.items[0].value->type->bits);
    if (function) {
        PUSH(linker->arena, linker->linked->defaults, function);
        bytes_map_put(linker->arena, &linker->linked->definitions, symbol, strlen(symbol),
                      (void *)function->address);
    }
    return function != NULL;
}

static bool find_external(Linker *linker, IrNode *external) {
    if (external->linkage == IR_LIBRARY_FUNCTION) {
        find_replacement(linker, external);
        return true;
    }
    CSymbols symbols = c_symbols(external);
    const char *wanted[] = {symbols.function, symbols.reset};
    for (size_t i = 0; i < COUNT_OF(wanted) && wanted[i]; i++) {
        if (!find_definition(linker, wanted[i]) && !find_default(linker, external, wanted[i])) {
            report_missing_external(linker->options->diagnostics, external, wanted[i]);
            return false;
        }
    }
    return true;
}

bool link_externals(IrProgram *program, const LinkOptions *options, Linked *linked,
                    const char **error) {
    *linked = (Linked){.console = options->console};
    Linker linker = {.arena = program->arena, .options = options, .linked = linked};
    *error = options->files.count > 0 ? load_files(&linker, program) : NULL;
    if (*error) {
        return false;
    }
    bool has_all = true;
    FOR_EACH (external, program->externals) {
        has_all &= find_external(&linker, external);
    }
    return has_all;
}

void linked_dispose(Linked *linked) {
    while (linked->libraries.count > 0) {
        dlclose(linked->libraries.items[--linked->libraries.count]);
    }
}

void *linked_address(const Linked *linked, const IrNode *external, const char *symbol) {
    void *address = bytes_map_get(&linked->definitions, symbol, strlen(symbol));
    return !address && external->linkage == IR_LIBRARY_FUNCTION ? dlsym(RTLD_DEFAULT, symbol)
                                                                : address;
}

Jit *linked_jit(const Linked *linked, const IrProgram *program, JitOptions options,
                Diagnostics *diagnostics, const char **error) {
    FOR_EACH (external, program->externals) {
        CSymbols symbols = c_symbols(external);
        const char *names[] = {symbols.function, symbols.reset};
        for (size_t i = 0; i < COUNT_OF(names) && names[i]; i++) {
            PUSH(program->arena, options.symbols,
                 (JitSymbol){names[i], linked_address(linked, external, names[i])});
        }
    }
    JitError failure = {0};
    Jit *jit = jit_create(program, &options, &failure);
    if (failure.missing) {
        report_missing_external(diagnostics, failure.missing, c_symbols(failure.missing).function);
    } else {
        *error = failure.message;
    }
    return jit;
}

void report_missing_external(Diagnostics *diagnostics, const IrNode *external, const char *symbol) {
    Diagnostic *error = report_error(diagnostics, DIAGNOSTIC_NAME, external->span,
                                     "`%s` is external, and no file given to --link defines `%s`",
                                     external->name, symbol);
    IrNames declarations = external_declarations(external);
    FOR_EACH (declaration, declarations) {
        diagnostic_note(error, NO_SPAN, "in C, it is `%s`", declaration);
    }
    if (external->linkage != IR_EXTERN_NODE && c_library_has(external->name)) {
        diagnostic_note(error, NO_SPAN,
                        "the C library has a `%s` of its own, so yours gets a trailing `_`",
                        external->name);
    }
}

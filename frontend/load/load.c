// A file is sought in each folder in turn, and the first that can be read is taken.
#include "frontend/load/load.h"

#include "frontend/limits.h"
#include "frontend/syntax/parser.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <string.h>

static const char *const module_extensions[] = {"ls", "lus", "lsi", "mli"};

FrontendLanguage load_language_of(const Source *source) {
    const char *path = source->path;
    bool is_lucid = path_has_extension(path, "ls") || path_has_extension(path, "lsi") ||
                    path_has_extension(path, "mli");
    return is_lucid ? LANGUAGE_LUCID : LANGUAGE_LUSTRE;
}

const char *load_real_path(Loader *loader, const Source *source) {
    char buffer[PATH_MAX];
    const char *path = realpath(source->path, buffer) != NULL ? buffer : source->path;
    return text_intern(loader->syntax.arena, loader->syntax.names, path, strlen(path));
}

static void record_path(Loader *loader, const Source *source) {
    FOR_EACH (path, loader->files_read) {
        if (text_equal(path, source->path)) {
            return;
        }
    }
    PUSH(loader->syntax.arena, loader->files_read, source->path);
}

// Beside the file that asks for it, then in each -I directory. Returns NULL and sets errno.
static const Source *find_source(Loader *loader, const char *name, const Source *beside) {
    Arena *arena = loader->syntax.arena;
    const char *slash = strrchr(beside->path, '/');
    int folder_length = slash == NULL || name[0] == '/' ? 0 : (int)(slash - beside->path) + 1;
    const char *path = text_format(arena, "%.*s%s", folder_length, beside->path, name);
    const Source *source = source_read(arena, path);
    FOR_EACH (directory, loader->options->include_directories) {
        if (source == NULL && errno == ENOENT) {
            source = source_read(arena, text_format(arena, "%s/%s", directory, name));
        }
    }
    if (source != NULL) {
        record_path(loader, source);
    }
    return source;
}

const Source *load_library_file(Loader *loader, const char *name) {
    Arena *arena = loader->syntax.arena;
    for (size_t i = 0; i < library_file_count; i++) {
        FileContents file = library_files[i];
        if (text_equal(file.path, name)) {
            return source_from_text(arena, text_format(arena, "<%s>", name), file.bytes, file.size);
        }
    }
    return NULL;
}

const Source *load_include(Loader *loader, Name path, unsigned depth, bool *is_from_library) {
    Diagnostics *diagnostics = loader->syntax.diagnostics;
    if (depth > LIMIT_INCLUDE_DEPTH) {
        report_error(diagnostics, DIAGNOSTIC_LIMIT, path.span,
                     "files include each other more than %d deep", LIMIT_INCLUDE_DEPTH);
        loader->is_incomplete = true;
        return NULL;
    }
    const Source *source = find_source(loader, path.text, path.span.source);
    int cause = errno;
    *is_from_library = source == NULL && cause == ENOENT;
    source = *is_from_library ? load_library_file(loader, path.text) : source;
    if (source != NULL) {
        return source;
    }
    if (cause == EFBIG) {
        report_large_source(diagnostics, path.span, path.text);
    } else {
        Diagnostic *error = report_error(diagnostics, DIAGNOSTIC_NAME, path.span,
                                         "cannot include this file: %s", strerror(cause));
        diagnostic_note(error, NO_SPAN, "it is sought beside this one, then in each -I directory");
    }
    loader->is_incomplete = true;
    return NULL;
}

// For each extension in turn, it tries the name with a small first letter, and then as it is
// written.
const Source *load_module_file(Loader *loader, Name module) {
    Arena *arena = loader->syntax.arena;
    const char *name = module.text;
    for (size_t i = 0; i < COUNT_OF(module_extensions); i++) {
        const char *file =
            text_format(arena, "%c%s.%s", tolower(name[0]), name + 1, module_extensions[i]);
        const Source *source = find_source(loader, file, module.span.source);
        if (source == NULL && name_is_capital(name)) {
            file = text_format(arena, "%s.%s", name, module_extensions[i]);
            source = find_source(loader, file, module.span.source);
        }
        if (source != NULL) {
            return source;
        }
    }
    return text_equal(name, "Std") ? load_library_file(loader, "std.lus") : NULL;
}

Declarations load_declarations(Loader *loader, const Source *source, FrontendLanguage language) {
    size_t errors = loader->syntax.diagnostics->error_count;
    Declarations declarations = parse_source(&loader->syntax, source, language);
    if (loader->syntax.diagnostics->error_count > errors) {
        loader->is_incomplete = true;
        return (Declarations){0};
    }
    return declarations;
}

// Finds, reads and parses the files that a program is made of: those that it includes, the modules
// that it names, and the library that is built into sheen. It knows nothing of scopes.
#pragma once

#include "frontend/syntax/scanner.h"
#include "ir/ir.h"
#include "support/files.h"

// The sources in frontend/library/. The build copies them into sheen, so that it finds them
// wherever it is installed.
extern const FileContents library_files[];
extern const size_t library_file_count;

typedef struct {
    SyntaxContext syntax;
    const FrontendOptions *options;
    Strings files_read; // their paths, each once
    bool is_incomplete; // a file could not be read or parsed, so missing names prove nothing
} Loader;

// By the file's extension.
FrontendLanguage load_language_of(const Source *source);
// Interned, and the same however the file was reached.
const char *load_real_path(Loader *loader, const Source *source);

// The file that an `include` names, `depth` includes down. It is sought beside the file that
// includes it, then in each -I directory, then in the library. Returns NULL after an error.
const Source *load_include(Loader *loader, Name path, unsigned depth, bool *is_from_library);
// The file of the module M: m.ls, m.lus or an interface. Returns NULL if there is none.
const Source *load_module_file(Loader *loader, Name module);
// Returns NULL if the library has no such file.
const Source *load_library_file(Loader *loader, const char *name);

// Parses a file. After a syntax error it gives no declarations, and the program is incomplete.
Declarations load_declarations(Loader *loader, const Source *source, FrontendLanguage language);

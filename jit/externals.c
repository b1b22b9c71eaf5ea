// Libraries are loaded with dlopen, and only their own definitions count: the C library must not
// answer for an external that happens to share a name with one of its functions.
#include "jit/externals.h"

#include "llvm_backend/c_interface/header.h"
#include "llvm_backend/c_interface/names.h"

#include <dlfcn.h>
#include <gnu/lib-names.h>
#include <string.h>

// A library's symbols become global only when a later one may need them. Otherwise they would take
// the place of those of another program's libraries, in a process that runs several.
bool jit_load_library(JitExternals *externals, const char *path, Diagnostics *diagnostics) {
    void *earlier =
        externals->last_path ? dlopen(externals->last_path, RTLD_NOW | RTLD_GLOBAL) : NULL;
    if (earlier) {
        dlclose(earlier);
    }
    externals->last_path = path;
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!library) {
        const char *reason = dlerror();
        const char *undefined = strstr(reason, "undefined symbol: ");
        return report_failure(diagnostics, "cannot load the code of --link: %s",
                              undefined ? undefined : reason);
    }
    PUSH(diagnostics->arena, externals->libraries, library);
    return true;
}

void jit_unload_libraries(JitExternals *externals) {
    while (externals->libraries.count > 0) {
        dlclose(externals->libraries.items[--externals->libraries.count]);
    }
}

void jit_define(Arena *arena, JitExternals *externals, const char *symbol, void *address) {
    text_map_put(arena, &externals->addresses, symbol, address);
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

bool jit_define_from_libraries(Arena *arena, JitExternals *externals, const char *symbol) {
    FOR_EACH (library, externals->libraries) {
        void *address = own_symbol(library, symbol);
        if (address) {
            jit_define(arena, externals, symbol, address);
            return true;
        }
    }
    return false;
}

// It asks libm itself, since the host of libsheen may have its own function of that name. The
// address outlives the handle, because sheen is linked with libm.
static void *libm_symbol(const char *symbol) {
    void *libm = dlopen(LIBM_SO, RTLD_NOW | RTLD_NOLOAD);
    if (!libm) {
        return NULL;
    }
    void *address = dlsym(libm, symbol);
    dlclose(libm);
    return address;
}

void *jit_address(const JitExternals *externals, const IrNode *external, const char *symbol) {
    void *address = text_map_get(&externals->addresses, symbol);
    return !address && external->linkage == IR_LIBRARY_FUNCTION ? libm_symbol(symbol) : address;
}

void jit_report_missing(Diagnostics *diagnostics, const IrNode *external, const char *symbol) {
    Diagnostic *error = report_error(diagnostics, DIAGNOSTIC_NAME, external->span,
                                     "`%s` is external, and no file given to --link defines `%s`",
                                     external->name, symbol);
    Strings declarations = backend_external_declarations(external);
    FOR_EACH (declaration, declarations) {
        diagnostic_note(error, NO_SPAN, "in C, it is `%s`", declaration);
    }
    if (external->linkage != IR_EXTERN_NODE && backend_c_library_has(external->name)) {
        diagnostic_note(error, NO_SPAN,
                        "the C library has a `%s` of its own, so yours gets a trailing `_`",
                        external->name);
    }
}

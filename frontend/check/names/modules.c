// Modules: the file m.ls, m.lus or an interface, known as M in either language. A module is read
// when it is first named.
#include "frontend/check/names/resolve.h"
#include "frontend/syntax/parse.h"
#include "support/files.h"

#include <ctype.h>
#include <string.h>

static const char *const extensions[] = {"ls", "lus", "lsi", "mli"};

static const Source *find_module_source(Resolver *resolver, Name module) {
    const char *name = module.text;
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        const char *file =
            text_format(resolver->arena, "%c%s.%s", tolower(name[0]), name + 1, extensions[i]);
        const Source *source = find_source(resolver, file, module.span.source);
        if (source == NULL && is_capitalised(name)) {
            source =
                find_source(resolver, text_format(resolver->arena, "%s.%s", name, extensions[i]),
                            module.span.source);
        }
        if (source != NULL) {
            return source;
        }
    }
    return NULL;
}

Language language_of(const Source *source) {
    const char *path = source->path;
    bool is_lucid = path_has_extension(path, "ls") || path_has_extension(path, "lsi") ||
                    path_has_extension(path, "mli");
    return is_lucid ? LANGUAGE_LUCID : LANGUAGE_LUSTRE;
}

static void load_lucid(Resolver *resolver, Scope *exports, const Source *source) {
    size_t errors = resolver->diagnostics->error_count;
    Declarations phrases = parse_lucid(&resolver->syntax, source);
    if (resolver->diagnostics->error_count > errors) {
        resolver->is_incomplete = true;
    } else {
        resolve_phrases(resolver, exports, phrases);
    }
}

Scope *load_module(Resolver *resolver, const Source *source, Span use) {
    const char *key = real_path_of(resolver, source);
    Symbol *module = pointer_map_get(&resolver->modules, key);
    if (module != NULL && module->progress == PROGRESS_UNDER_WAY) {
        report_error(resolver->diagnostics, DIAGNOSTIC_NAME, use,
                     "`%s` needs this file, so this file cannot need it", source->path);
        resolver->is_incomplete = true;
    }
    if (module != NULL) {
        return module->package;
    }
    module = symbol_create(resolver, SYMBOL_PACKAGE, (Name){.text = key});
    pointer_map_put(resolver->arena, &resolver->modules, key, module);
    module->package = scope_create(resolver, resolver->library);
    module->package->language = language_of(source);
    module->package->is_imported = use.source != NULL;
    module->progress = PROGRESS_UNDER_WAY;
    if (module->package->language == LANGUAGE_LUCID) {
        load_lucid(resolver, module->package, source);
    } else {
        load_lustre(resolver, module->package, source);
    }
    module->progress = PROGRESS_DONE;
    return module->package;
}

Scope *pervasives(Resolver *resolver) {
    if (resolver->pervasives == NULL) {
        resolver->pervasives = scope_create(resolver, resolver->library);
        resolver->pervasives->is_imported = true;
        load_lucid(resolver, resolver->pervasives, library_source(resolver, "pervasives.ls"));
    }
    return resolver->pervasives;
}

Scope *find_module(Resolver *resolver, Name module) {
    Scope *members = find_package(resolver, module.text);
    if (members != NULL ||
        pointer_map_get(&resolver->predefined->by_name[SPACE_PACKAGE], module.text) != NULL) {
        return members;
    }
    if (text_equal(module.text, "Pervasives") || text_equal(module.text, "Stdlib")) {
        return pervasives(resolver);
    }
    // Remembered for each file that asks, since each has its own folder.
    const void *key[] = {module.text, module.span.source};
    Symbol *known = bytes_map_get(&resolver->modules_by_name, key, sizeof key);
    if (known == NULL) {
        const Source *source =
            text_equal(module.text, "Lustre") ? NULL : find_module_source(resolver, module);
        if (source == NULL && text_equal(module.text, "Std")) {
            source = library_source(resolver, "std.lus");
        }
        known = symbol_create(resolver, SYMBOL_PACKAGE, module);
        known->package = source == NULL ? NULL : load_module(resolver, source, module.span);
        bytes_map_put(resolver->arena, &resolver->modules_by_name, key, sizeof key, known);
    }
    return known->package;
}

void import_all(Resolver *resolver, Scope *into, const Scope *members) {
    for (Space space = 0; space < SPACE_COUNT; space++) {
        FOR_EACH (symbol, members->in_order[space]) {
            // Lucid Synchrone keeps its nodes among its values, where its own are already.
            bool is_value = space == SPACE_NODE && into->language == LANGUAGE_LUCID &&
                            symbol->declaration != NULL;
            if (!symbol->is_hidden) {
                scope_put(resolver, into, is_value ? SPACE_VALUE : space, symbol);
            }
        }
    }
}

// Gives each file its scope. An included Lustre file adds to the scope that includes it. A module,
// known as M in either language, has a scope of its own, and is read when it is first named.
#include "frontend/elaborate/resolver.h"

// Returns false if this scope has included the file before, under this path or another.
static bool is_first_inclusion(Resolver *resolver, const Scope *scope, const Source *source) {
    const void *key[] = {scope, load_real_path(&resolver->loader, source)};
    if (bytes_map_get(&resolver->included, key, sizeof key) != NULL) {
        return false;
    }
    bytes_map_put(resolver->arena, &resolver->included, key, sizeof key, resolver);
    return true;
}

// What is included from the library, or from Lucid Synchrone, goes in the library's scope.
void module_include(Resolver *resolver, Scope *scope, const Source *source, unsigned depth) {
    if (!is_first_inclusion(resolver, scope, source)) {
        return;
    }
    Declarations declarations = load_declarations(&resolver->loader, source, LANGUAGE_LUSTRE);
    FOR_EACH (declaration, declarations) {
        if (declaration->kind != DECLARATION_INCLUDE) {
            continue;
        }
        Name path = declaration->name;
        bool is_from_library = false;
        const Source *file = load_include(&resolver->loader, path, depth + 1, &is_from_library);
        if (file != NULL && !is_from_library && load_language_of(file) == LANGUAGE_LUCID) {
            scope_import(resolver, resolver->library, elaborate_module(resolver, file, path.span));
        } else if (file != NULL) {
            module_include(resolver, is_from_library ? resolver->library : scope, file, depth + 1);
        }
    }
    scope_declare_all(resolver, scope, declarations);
}

// Each file is elaborated once. To find one that is still under way is to find a cycle of modules.
Scope *elaborate_module(Resolver *resolver, const Source *source, Span use) {
    const char *key = load_real_path(&resolver->loader, source);
    Symbol *module = pointer_map_get(&resolver->modules, key);
    if (module != NULL && module->progress == PROGRESS_UNDER_WAY) {
        report_error(resolver->diagnostics, DIAGNOSTIC_NAME, use,
                     "`%s` needs this file, so this file cannot need it", source->path);
        resolver->loader.is_incomplete = true;
    }
    if (module != NULL) {
        return module->package;
    }
    module = symbol_create(resolver, SYMBOL_PACKAGE, (Name){.text = key});
    pointer_map_put(resolver->arena, &resolver->modules, key, module);
    module->package = scope_create(resolver, resolver->library);
    module->package->language = language_rules(load_language_of(source));
    module->package->is_imported = use.source != NULL;
    module->progress = PROGRESS_UNDER_WAY;
    if (module->package->language->has_ordered_declarations) {
        Declarations phrases = load_declarations(&resolver->loader, source, LANGUAGE_LUCID);
        resolve_phrases(resolver, module->package, phrases);
    } else {
        module_include(resolver, module->package, source, 0);
    }
    module->progress = PROGRESS_DONE;
    return module->package;
}

// Loaded on first use. `resolver->pervasives` is set before the phrases are resolved, since
// resolving them asks for Pervasives again.
Scope *module_pervasives(Resolver *resolver) {
    if (resolver->pervasives == NULL) {
        resolver->pervasives = scope_create(resolver, resolver->library);
        resolver->pervasives->is_imported = true;
        const Source *source = load_library_file(&resolver->loader, "pervasives.ls");
        Declarations phrases = load_declarations(&resolver->loader, source, LANGUAGE_LUCID);
        resolve_phrases(resolver, resolver->pervasives, phrases);
    }
    return resolver->pervasives;
}

Scope *module_find(Resolver *resolver, Name module) {
    Symbol *package = scope_get(resolver->predefined, SPACE_PACKAGE, module.text);
    if (package != NULL) {
        return package_members(resolver, package);
    }
    if (text_equal(module.text, "Pervasives") || text_equal(module.text, "Stdlib")) {
        return module_pervasives(resolver);
    }
    // Remembered for each file that asks, since each has its own folder.
    const void *key[] = {module.text, module.span.source};
    Symbol *known = bytes_map_get(&resolver->modules_by_name, key, sizeof key);
    if (known == NULL) {
        const Source *source =
            text_equal(module.text, "Lustre") ? NULL : load_module_file(&resolver->loader, module);
        known = symbol_create(resolver, SYMBOL_PACKAGE, module);
        known->package = source == NULL ? NULL : elaborate_module(resolver, source, module.span);
        bytes_map_put(resolver->arena, &resolver->modules_by_name, key, sizeof key, known);
    }
    return known->package;
}

void scope_import(Resolver *resolver, Scope *into, const Scope *members) {
    for (Space space = 0; space < SPACE_COUNT; space++) {
        FOR_EACH (symbol, members->in_order[space]) {
            // Where functions are values, a Lustre node is imported as one. A function of Lucid
            // Synchrone, which has no declaration here, is among the values already.
            bool is_value = space == SPACE_NODE && into->language->has_first_class_functions &&
                            symbol->declaration != NULL;
            if (!symbol->is_hidden) {
                scope_put(resolver, into, is_value ? SPACE_VALUE : space, symbol);
            }
        }
    }
}

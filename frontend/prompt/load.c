// Joins the entries into one scope. Lustre resolves a declaration only when it is needed, so each
// entry is declared in a scope of its own, and the latest symbol of each name is then moved to the
// joint scope. Lucid Synchrone's phrases are reordered instead: see phrases.c.
#include "frontend/elaborate/resolver.h"
#include "frontend/prompt/entry.h"

static void note_symbols(Arena *arena, FrontendEntry *entry, const Scope *scope) {
    for (Space space = 0; space < SPACE_COUNT; space++) {
        FOR_EACH (symbol, scope->in_order[space]) {
            PUSH(arena, entry->defined, symbol->name.text);
            if (space == SPACE_NODE) {
                PUSH(arena, entry->nodes, symbol->name.text);
            }
        }
    }
}

// Declares the entry in a scope of its own. Packages are declared in the predefined scope, so they
// are moved out of it, and a later entry can then declare one of the same name.
static Scope *declare_apart(Resolver *resolver, ParsedEntry parsed) {
    Scope *scope = scope_create(resolver, resolver->library);
    if (parsed.entry->kind == ENTRY_FILE || parsed.declarations.count > 0) {
        module_include(resolver, scope, parsed.entry->source, 0);
    }
    Scope *predefined = resolver->predefined;
    scope->in_order[SPACE_PACKAGE] = predefined->in_order[SPACE_PACKAGE];
    predefined->in_order[SPACE_PACKAGE] = (Symbols){0};
    predefined->by_name[SPACE_PACKAGE] = (PointerMap){0};
    note_symbols(resolver->arena, parsed.entry, scope);
    FOR_EACH (declaration, parsed.declarations) {
        // An include from the library defines nothing in this scope, but is still needed.
        parsed.entry->is_needed |=
            declaration->kind == DECLARATION_INCLUDE && parsed.entry->defined.count == 0;
    }
    return scope;
}

// Whether no later entry has replaced the symbol. A constructor or a field goes with its type.
static bool is_latest(const Scope *latest, Space space, const Symbol *symbol) {
    if (symbol->kind == SYMBOL_MEMBER) {
        const Symbol *type = scope_get(latest, SPACE_TYPE, symbol->declaration->name.text);
        return type != NULL && type->declaration == symbol->declaration;
    }
    return scope_get(latest, space, symbol->name.text) == symbol;
}

static void move_latest(Resolver *resolver, Scope *joined, const Scope *latest, const Scope *apart,
                        FrontendEntry *entry) {
    for (Space space = 0; space < SPACE_COUNT; space++) {
        FOR_EACH (symbol, apart->in_order[space]) {
            if (!is_latest(latest, space, symbol)) {
                continue;
            }
            // Its own names are then looked up among the latest definitions.
            symbol->home = joined;
            entry->is_needed = true;
            if (space == SPACE_VALUE) { // two types may not share a constructor
                scope_declare(resolver, joined, space, symbol);
            } else {
                scope_put(resolver, space == SPACE_PACKAGE ? resolver->predefined : joined, space,
                          symbol);
            }
        }
    }
}

static void join_lustre(Resolver *resolver, Scope *joined, ParsedEntries entries) {
    Scope **scopes = NEW_ARRAY(resolver->arena, Scope *, entries.count);
    Scope *latest = scope_create(resolver, NULL);
    FOR_EACH (parsed, entries) {
        scopes[parsed_index] = declare_apart(resolver, parsed);
        scope_import(resolver, latest, scopes[parsed_index]);
    }
    FOR_EACH (parsed, entries) {
        move_latest(resolver, joined, latest, scopes[parsed_index], parsed.entry);
    }
}

static void note_phrases(Arena *arena, ParsedEntry parsed) {
    FOR_EACH (declaration, parsed.declarations) {
        if (declaration->name.text[0] == '(') {
            continue;
        }
        PUSH(arena, parsed.entry->defined, declaration->name.text);
        if (declaration->value != NULL && declaration->value->kind == EXPR_FUNCTION) {
            PUSH(arena, parsed.entry->nodes, declaration->name.text);
        }
    }
}

static ParsedEntries parse_entries(Resolver *resolver, FrontendPrompt *prompt) {
    size_t errors = resolver->diagnostics->error_count;
    SyntaxContext typed = resolver->loader.syntax;
    typed.is_cut_short = NEW(resolver->arena, bool);
    ParsedEntries entries = {0};
    for (size_t i = 0; i < prompt->entries.count; i++) {
        FrontendEntry *entry = &prompt->entries.items[i];
        entry->is_needed = entry->kind == ENTRY_FILE || entry->language != prompt->language;
        entry->defined = entry->nodes = (Strings){0};
        if (entry->language == prompt->language) {
            PUSH(resolver->arena, entries,
                 entry_parse(entry->kind == ENTRY_FILE ? &resolver->loader.syntax : &typed, entry));
        }
    }
    resolver->loader.is_incomplete |= resolver->diagnostics->error_count > errors;
    return entries;
}

Scope *prompt_load(Resolver *resolver, FrontendPrompt *prompt) {
    Scope *joined = scope_create(resolver, resolver->library);
    joined->language = language_rules(prompt->language);
    bool is_ordered = joined->language->has_ordered_declarations;
    joined->is_imported = false;
    ParsedEntries entries = parse_entries(resolver, prompt);
    if (!resolver->loader.is_incomplete && !is_ordered) {
        join_lustre(resolver, joined, entries);
    }
    if (resolver->loader.is_incomplete) {
        return joined;
    }
    Scope *outer = resolver->scope;
    resolver->scope = joined;
    Declaration *node = prompt_node(resolver, prompt, entries);
    resolver->scope = outer;

    Declarations declarations = {0};
    if (is_ordered) {
        FOR_EACH (parsed, entries) {
            note_phrases(resolver->arena, parsed);
        }
        declarations = prompt_order_phrases(resolver->arena, entries);
    }
    if (node != NULL) {
        PUSH(resolver->arena, declarations, node);
    }
    if (is_ordered) {
        resolve_phrases(resolver, joined, declarations);
    } else {
        scope_declare_all(resolver, joined, declarations);
    }
    return joined;
}

// In Lucid Synchrone a definition is visible only to those after it. For the callers of an old
// definition to see the one that replaces it, the old one is taken out, and each phrase that
// depends on its name is moved to after the new one.
#include "frontend/prompt/entry.h"

typedef struct {
    Walker walker;
    Arena *arena;
    FrontendEntry *entry;
    Declarations declarations; // joined by `and`
    Names mentioned;           // the names that it reads
    PointerMap bound;          // those that it binds anywhere, which are taken to be its own
} Phrase;

typedef VECTOR(Phrase *) Phrases;

static void note_name(Walker *walker, Name name, Expr *expr, bool is_binding) {
    (void)expr;
    Phrase *phrase = (Phrase *)walker;
    if (name.text == NULL || name.module != NULL) {
        return;
    }
    if (is_binding && !name_is_capital(name.text)) {
        pointer_map_put(phrase->arena, &phrase->bound, name.text, phrase);
    } else {
        PUSH(phrase->arena, phrase->mentioned, name);
    }
}

static Phrases phrases_of(Arena *arena, ParsedEntry parsed) {
    Phrases phrases = {0};
    FOR_EACH (declaration, parsed.declarations) {
        if (!declaration->is_joined) {
            PUSH(arena, phrases,
                 MAKE(arena, Phrase, .walker = {note_name}, .arena = arena, .entry = parsed.entry));
        }
        PUSH(arena, LAST(phrases)->declarations, declaration);
        walk_declaration(&LAST(phrases)->walker, declaration);
    }
    return phrases;
}

static void add_defined(Arena *arena, PointerMap *names, Declarations declarations) {
    FOR_EACH (declaration, declarations) {
        pointer_map_put(arena, names, declaration->name.text, declaration);
        for (size_t i = 0; declaration->type != NULL && i < declaration->type->members.count; i++) {
            pointer_map_put(arena, names, declaration->type->members.items[i].name.text,
                            declaration);
        }
    }
}

static bool uses_any(const Phrase *phrase, const PointerMap *names) {
    FOR_EACH (name, phrase->mentioned) {
        if (pointer_map_get(names, name.text) && !pointer_map_get(&phrase->bound, name.text)) {
            return true;
        }
    }
    return false;
}

// Removes the latest declaration of the same kind and name. Returns the index of its phrase, or 0
// if there is none.
static size_t take_out(Phrases phrases, const Declaration *newer) {
    for (size_t i = phrases.count; newer->kind != DECLARATION_OPEN && i-- > 0;) {
        Declarations *group = &phrases.items[i]->declarations;
        FOR_EACH (older, *group) {
            if (older->kind == newer->kind && older->name.text == newer->name.text) {
                for (size_t k = older_index + 1; k < group->count; k++) {
                    group->items[k - 1] = group->items[k];
                }
                group->count--;
                return i;
            }
        }
    }
    return 0;
}

// Adds the entry's phrases after the earlier ones. Those that use a name that it defines, directly
// or through one another, are moved behind it.
static Phrases add_entry(Arena *arena, Phrases earlier, ParsedEntry parsed) {
    size_t first_user = earlier.count;
    FOR_EACH (declaration, parsed.declarations) {
        size_t place = take_out(earlier, declaration);
        first_user = place < first_user ? place : first_user;
    }
    PointerMap moved = {0};
    add_defined(arena, &moved, parsed.declarations);
    Phrases ordered = {0};
    Phrases last = phrases_of(arena, parsed);
    FOR_EACH (phrase, earlier) {
        if (phrase_index >= first_user && uses_any(phrase, &moved)) {
            add_defined(arena, &moved, phrase->declarations);
            PUSH(arena, last, phrase);
        } else {
            PUSH(arena, ordered, phrase);
        }
    }
    PUSH_ALL(arena, ordered, last);
    return ordered;
}

Declarations prompt_order_phrases(Arena *arena, ParsedEntries entries) {
    Phrases phrases = {0};
    FOR_EACH (parsed, entries) {
        phrases = add_entry(arena, phrases, parsed);
    }
    Declarations declarations = {0};
    FOR_EACH (phrase, phrases) {
        FOR_EACH (declaration, phrase->declarations) {
            declaration->is_joined = declaration_index > 0;
            phrase->entry->is_needed = true;
            PUSH(arena, declarations, declaration);
        }
    }
    return declarations;
}

// Turns the program's names into C identifiers. Other characters become underscores, and a name
// that is reserved or taken gets a suffix.
#include "llvm_backend/c_interface/names.h"

#include "ir/dependencies.h"
#include "llvm_backend/compile.h"
#include "support/text.h"
#include "support/words.h"

#include <ctype.h>

// The keywords of C and C++, and what the header's includes or the compiler itself define.
static const char reserved_words[] =
    "alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t"
    " char32_t class co_await co_return co_yield compl concept const const_cast consteval constexpr"
    " constinit continue decltype default delete do double dynamic_cast else enum explicit export"
    " extern false float for friend goto if inline int long mutable namespace new noexcept not"
    " not_eq nullptr operator or or_eq private protected public register reinterpret_cast requires"
    " restrict return short signed sizeof static static_assert static_cast struct switch template"
    " this thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned"
    " using virtual void volatile wchar_t while xor xor_eq"
    " NULL offsetof size_t ptrdiff_t max_align_t nullptr_t linux unix i386";

// Skips the likes of "int_least16" or "UINTPTR". Returns NULL if the name starts otherwise.
static const char *after_stdint_stem(const char *name) {
    static const char *const stems[] = {"int_least", "int_fast", "intptr", "intmax", "int",
                                        "INT_LEAST", "INT_FAST", "INTPTR", "INTMAX", "INT"};
    name += tolower((unsigned char)*name) == 'u';
    for (size_t i = 0; i < COUNT_OF(stems); i++) {
        if (text_starts_with(name, stems[i])) {
            name += strlen(stems[i]);
            return name + strspn(name, "0123456789");
        }
    }
    return NULL;
}

// Whether the name has the form of a type or a macro of <stdint.h>, such as `uint8_t` or
// `SIZE_MAX`.
static bool belongs_to_stdint(const char *name) {
    static const char *const limited[] = {"SIZE_", "PTRDIFF_", "SIG_ATOMIC_", "WCHAR_", "WINT_"};
    const char *ending = after_stdint_stem(name);
    for (size_t i = 0; i < COUNT_OF(limited); i++) {
        ending = text_starts_with(name, limited[i]) ? strrchr(name, '_') : ending;
    }
    return ending && word_is_in(ending, "_t _C _MIN _MAX _WIDTH");
}

static bool is_reserved(const char *name) {
    if (name[0] == '_' && (name[1] == '_' || isupper((unsigned char)name[1]))) {
        return true;
    }
    return word_is_in(name, reserved_words) || belongs_to_stdint(name);
}

static bool is_identifier_character(char character) {
    return isascii(character) && (isalnum((unsigned char)character) || character == '_');
}

// A run of other characters, such as the bytes of one in UTF-8, becomes a single underscore.
const char *c_spelling(Arena *arena, const char *name) {
    TextBuilder spelling = {.arena = arena};
    if (*name == '\0' || isdigit((unsigned char)*name)) {
        text_append(&spelling, "_");
    }
    for (const char *at = name; *at; at++) {
        if (is_identifier_character(*at)) {
            text_append_bytes(&spelling, at, 1);
        } else if (at == name || is_identifier_character(at[-1])) {
            text_append(&spelling, "_");
        }
    }
    return text_finish(&spelling);
}

bool c_scope_has(const CScope *scope, const char *identifier) {
    return text_map_get(&scope->taken, identifier) != NULL;
}

const char *c_scope_add(CScope *scope, const char *name) {
    const char *spelling = c_spelling(scope->arena, name);
    char *identifier =
        text_format(scope->arena, "%s%s", spelling, is_reserved(spelling) ? "_" : "");
    for (unsigned attempt = 1; c_scope_has(scope, identifier); attempt++) {
        identifier = attempt == 1 ? text_format(scope->arena, "%s_", spelling)
                                  : text_format(scope->arena, "%s_%u", spelling, attempt);
    }
    text_map_put(scope->arena, &scope->taken, identifier, identifier);
    return identifier;
}

const char **c_scope_add_all(CScope *scope, const char *const *names, size_t count) {
    const char **identifiers = NEW_ARRAY(scope->arena, const char *, count);
    for (size_t i = 0; i < count; i++) {
        if (text_equal(c_spelling(scope->arena, names[i]), names[i]) && !is_reserved(names[i])) {
            identifiers[i] = c_scope_add(scope, names[i]);
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (!identifiers[i]) {
            identifiers[i] = c_scope_add(scope, names[i]);
        }
    }
    return identifiers;
}

static const char *external_symbol(const IrNode *external, const char *suffix) {
    Arena *arena = external->program->arena;
    const char *name = c_spelling(arena, text_format(arena, "%s%s", external->name, suffix));
    return is_reserved(name) || backend_c_library_has(name) ? text_format(arena, "%s_", name)
                                                            : name;
}

BackendCSymbols backend_c_symbols(const IrNode *external) {
    if (external->linkage == IR_EXTERN_NODE) {
        return (BackendCSymbols){external_symbol(external, "_step"),
                                 external_symbol(external, "_reset")};
    }
    bool is_libm = external->linkage == IR_LIBRARY_FUNCTION;
    return (BackendCSymbols){.function = is_libm ? external->name : external_symbol(external, "")};
}

const IrType *backend_c_returned_type(const IrNode *external) {
    const IrType *type =
        external->outputs.count == 1 ? external->outputs.items[0].value->type : NULL;
    return type && !ir_type_is_in_memory(type) ? type : NULL;
}

BackendCSymbols backend_c_exports(const IrProgram *program, bool is_simulation) {
    if (is_simulation) {
        return (BackendCSymbols){SIMULATION_STEP, SIMULATION_RESET};
    }
    const char *prefix = c_spelling(program->arena, program->main->name);
    return (BackendCSymbols){text_format(program->arena, "%s_step", prefix),
                             text_format(program->arena, "%s_reset", prefix)};
}

// The scope starts with the names that every header declares, such as N_step.
static BackendCNames interface_names(const IrProgram *program) {
    Arena *arena = program->arena;
    BackendCNames names = {.scope.arena = arena, .prefix = c_spelling(arena, program->main->name)};
    static const char *const suffixes[] = {"in", "out", "state", "reset", "step", "layout"};
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        c_scope_add(&names.scope, text_format(arena, "%s_%s", names.prefix, suffixes[i]));
    }
    return names;
}

// The symbols enter the scope as they are, with no suffix: it is other names that must avoid them.
static void name_external(BackendCNames *names, const IrNode *external) {
    Arena *arena = names->scope.arena;
    BackendCSymbols *symbols = NEW(arena, BackendCSymbols);
    *symbols = backend_c_symbols(external);
    pointer_map_put(arena, &names->symbols, external, symbols);
    const char *taken[] = {symbols->function, symbols->reset};
    for (size_t i = 0; i < COUNT_OF(taken) && taken[i]; i++) {
        text_map_put(arena, &names->scope.taken, taken[i], symbols);
    }
}

BackendCNames backend_c_names(const IrProgram *program) {
    BackendCNames names = interface_names(program);
    names.nodes = ir_reachable_nodes(program->arena, program);
    FOR_EACH (external, program->externals) {
        name_external(&names, external);
    }
    FOR_EACH (node, names.nodes) {
        if (node->linkage != IR_DEFINED && node->linkage != IR_RECURSION &&
            !pointer_map_get(&names.symbols, node)) {
            name_external(&names, node);
        }
    }
    return names;
}

static bool have_same_types(IrVariables left, IrVariables right) {
    for (size_t i = 0; i < left.count && i < right.count; i++) {
        if (left.items[i].value->type != right.items[i].value->type) {
            return false;
        }
    }
    return left.count == right.count;
}

static bool are_one_external(const IrNode *left, const IrNode *right) {
    return text_equal(left->name, right->name) && left->linkage == right->linkage &&
           have_same_types(left->inputs, right->inputs) &&
           have_same_types(left->outputs, right->outputs);
}

// Records the external as the owner of the symbol, or reports who has it. Two declarations with the
// same name and types are one external, and may share it.
static bool claim_symbol(const CScope *interface, BytesMap *owners, IrNode *external,
                         const char *symbol, Diagnostics *diagnostics) {
    const IrNode *owner = text_map_get(owners, symbol);
    if (owner ? are_one_external(owner, external) : !c_scope_has(interface, symbol)) {
        text_map_put(interface->arena, owners, symbol, external);
        return true;
    }
    Diagnostic *error = report_error(diagnostics, DIAGNOSTIC_NAME, external->span,
                                     "the external `%s` needs the C name `%s`, which is taken",
                                     external->name, symbol);
    owner = owner ? owner : external->program->main;
    diagnostic_note(error, owner->span, "`%s` has it; rename one of the two", owner->name);
    return false;
}

bool backend_c_check_externals(const IrProgram *program, Diagnostics *diagnostics) {
    CScope interface = interface_names(program).scope;
    BytesMap owners = {0};
    bool are_distinct = true;
    FOR_EACH (external, program->externals) {
        BackendCSymbols symbols = backend_c_symbols(external);
        are_distinct &=
            claim_symbol(&interface, &owners, external, symbols.function, diagnostics) &&
            (!symbols.reset ||
             claim_symbol(&interface, &owners, external, symbols.reset, diagnostics));
    }
    return are_distinct;
}

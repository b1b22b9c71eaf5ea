// Declares what files and packages hold, and instantiates V6's models. No member is resolved here:
// each waits until it is used.
#include "frontend/elaborate/resolver.h"

static Symbol *waiting_symbol(Resolver *resolver, SymbolKind kind, Name name, Scope *home,
                              const Declaration *declaration) {
    return MAKE(resolver->arena, Symbol, .kind = kind, .name = name, .progress = PROGRESS_WAITING,
                .declaration = declaration, .home = home);
}

// Packages are global, wherever they are declared.
static bool declare_waiting(Resolver *resolver, Scope *home, Space space, SymbolKind kind,
                            const Declaration *declaration) {
    Symbol *symbol = waiting_symbol(resolver, kind, declaration->name, home, declaration);
    return scope_declare(resolver, space == SPACE_PACKAGE ? resolver->predefined : home, space,
                         symbol);
}

// Constructors and fields are declared with their type, so that one can be used before the type's
// own name is.
static void declare_type(Resolver *resolver, Scope *scope, const Declaration *declaration) {
    if (!declare_waiting(resolver, scope, SPACE_TYPE, SYMBOL_TYPE, declaration) ||
        declaration->type == NULL) {
        return;
    }
    FOR_EACH (member, declaration->type->members) {
        Symbol *symbol = waiting_symbol(resolver, SYMBOL_MEMBER, member.name, scope, declaration);
        // Two constructors may not share a name, but the fields of two records may.
        if (declaration->type->kind == TYPE_SYNTAX_ENUM) {
            scope_declare(resolver, scope, SPACE_VALUE, symbol);
        } else {
            scope_put(resolver, scope, SPACE_FIELD, symbol);
        }
    }
}

void scope_declare_all(Resolver *resolver, Scope *scope, Declarations declarations) {
    FOR_EACH (declaration, declarations) {
        switch (declaration->kind) {
        case DECLARATION_CONSTANT:
            declare_waiting(resolver, scope, SPACE_VALUE, SYMBOL_CONSTANT, declaration);
            break;
        case DECLARATION_TYPE:
            declare_type(resolver, scope, declaration);
            break;
        case DECLARATION_NODE:
            declare_waiting(resolver, scope, SPACE_NODE, SYMBOL_NODE, declaration);
            break;
        case DECLARATION_PACKAGE:
        case DECLARATION_MODEL:
        case DECLARATION_INSTANCE:
            declare_waiting(resolver, scope, SPACE_PACKAGE, SYMBOL_PACKAGE, declaration);
            break;
        case DECLARATION_INCLUDE:
        case DECLARATION_OPEN:
            break;
        }
    }
}

// A member is hidden unless it is provided. Constructors and fields go with their type.
static void restrict_to_provided(Resolver *resolver, Scope *members, const Declaration *package) {
    if (package->provides.count == 0) {
        return;
    }
    for (Space space = 0; space < SPACE_COUNT; space++) {
        FOR_EACH (symbol, members->in_order[space]) {
            symbol->is_hidden = symbol->kind != SYMBOL_MEMBER;
        }
    }
    FOR_EACH (item, package->provides) {
        Symbol *symbol = scope_get(members, declaration_space(item), item->name.text);
        if (symbol != NULL) {
            symbol->is_hidden = false;
            symbol->provided = item;
        } else if (item->value != NULL || (item->kind == DECLARATION_TYPE && item->type != NULL)) {
            // The item is a whole definition, which the body need not repeat.
            scope_declare_all(resolver, members, (Declarations){.items = &item, .count = 1});
        } else {
            report_error(resolver->diagnostics, DIAGNOSTIC_NAME, item->name.span,
                         "`%s` provides `%s`, but its body does not define it", package->name.text,
                         item->name.text);
        }
    }
}

// The scope of a package's members, or of those of a model's instance.
static Scope *open_package(Resolver *resolver, const Declaration *package, const char *name,
                           Scope *parent) {
    Scope *members = scope_create(resolver, parent);
    members->package = name;
    members->uses = package->uses;
    scope_declare_all(resolver, members, package->members);
    restrict_to_provided(resolver, members, package);
    FOR_EACH (used, package->uses) {
        if (scope_get(resolver->predefined, SPACE_PACKAGE, used.text) == NULL &&
            !text_equal(used.text, "Lustre") && module_find(resolver, used) == NULL) {
            scope_report_no_module(resolver, used);
        }
    }
    return members;
}

// An argument is given by name, as in `m(t = int)`, or by position. NULL if there is none.
static const StaticArgument *argument_for(const Expr *instance, const Declaration *parameter,
                                          size_t position) {
    const StaticArguments *arguments = &instance->static_arguments;
    for (size_t i = 0; i < arguments->count; i++) {
        const char *label = arguments->items[i].label.text;
        if (label == parameter->name.text || (label == NULL && i == position)) {
            return &arguments->items[i];
        }
    }
    return NULL;
}

// `package p = m(...)` is the body of m, inside a scope that binds its parameters. Each instance
// has symbols of its own, so its records and enumerations differ from those of any other.
static Scope *instantiate_model(Resolver *resolver, const Symbol *instance) {
    const Expr *use = instance->declaration->value;
    const Symbol *model = scope_require(resolver, SPACE_PACKAGE, use->name, "model");
    if (model == NULL) {
        return NULL;
    }
    Declarations parameters = model->declaration->parameters;
    if (model->declaration->kind != DECLARATION_MODEL) {
        report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, use->span,
                     "`%s` is a package, not a model", use->name.text);
        return NULL;
    }
    if (use->static_arguments.count > parameters.count) {
        report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, use->span,
                     "model `%s` has %zu parameters, but is given %zu arguments", use->name.text,
                     parameters.count, use->static_arguments.count);
    }
    Scope *arguments = scope_create(resolver, model->home);
    FOR_EACH (parameter, parameters) {
        const StaticArgument *argument = argument_for(use, parameter, parameter_index);
        Symbol *bound = symbol_create(resolver, SYMBOL_FAULTY, parameter->name);
        if (argument == NULL) {
            report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, use->span,
                         "model `%s` needs `%s`, which is not given", use->name.text,
                         parameter->name.text);
        } else {
            bound = instance_bind_argument(resolver, parameter, argument, arguments);
        }
        scope_put(resolver, arguments, declaration_space(parameter), bound);
    }
    return open_package(resolver, model->declaration, instance->name.text, arguments);
}

// Opens the package at its first use. One that is named again while it is being opened gives NULL.
Scope *package_members(Resolver *resolver, Symbol *package) {
    if (package->progress != PROGRESS_WAITING) {
        return package->package;
    }
    package->progress = PROGRESS_UNDER_WAY;
    const Declaration *declaration = package->declaration;
    if (declaration->kind == DECLARATION_PACKAGE) {
        package->package = open_package(resolver, declaration, package->name.text, package->home);
    } else if (declaration->kind == DECLARATION_INSTANCE) {
        Scope *outer = scope_enter_from(resolver, package->home);
        package->package = instantiate_model(resolver, package);
        resolver->scope = outer;
    }
    package->progress = PROGRESS_DONE;
    return package->package;
}

const char *symbol_full_name(Resolver *resolver, const Symbol *symbol) {
    if (symbol->home == NULL || symbol->home->package == NULL) {
        return symbol->name.text;
    }
    return text_format(resolver->arena, "%s::%s", symbol->home->package, symbol->name.text);
}

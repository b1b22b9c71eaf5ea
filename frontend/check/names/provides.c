// Holds each item of a package's `provides` against the member of that name in its body.
//
// Callers see the body's member, so a difference cannot make a program go wrong: it only misleads
// the reader. Hence it is a warning, and so is any mistake in the item itself.
#include "frontend/check/names/callee.h"
#include "frontend/check/names/resolve.h"

// One comparison under way.
typedef struct {
    Resolver *resolver;
    const Symbol *member;
    const Declaration *item;
    Scope *outer;
    size_t first_diagnostic;
} Comparison;

static Comparison begin(Resolver *resolver, const Symbol *member) {
    Comparison comparison = {resolver, member, member->provided, resolver->scope,
                             resolver->diagnostics->reported.count};
    resolver->scope = scope_create(resolver, member->home);
    resolver->scope->is_imported = true; // so that the item is not among the signatures
    return comparison;
}

// `difference` is NULL if there is none.
static void finish(const Comparison *comparison, const char *difference) {
    Diagnostics *diagnostics = comparison->resolver->diagnostics;
    const Declaration *item = comparison->item;
    comparison->resolver->scope = comparison->outer;
    for (size_t i = comparison->first_diagnostic; i < diagnostics->reported.count; i++) {
        Diagnostic *diagnostic = diagnostics->reported.items[i];
        Span place = diagnostic->span;
        if (diagnostic->is_error && !diagnostics->strict && place.source == item->span.source &&
            place.start >= item->span.start && place.end <= item->span.end) {
            diagnostic_demote(diagnostics, diagnostic);
        }
    }
    if (difference != NULL) {
        Diagnostic *doubt =
            report_doubt(diagnostics, DIAGNOSTIC_TYPE, item->name.span,
                         "`%s` is not provided as it is defined: %s", item->name.text, difference);
        diagnostic_note(doubt, comparison->member->name.span, "this definition is the one in use");
    }
}

static const char *text_of(const Resolver *resolver, Type *type) {
    TypePrinter printer = {.arena = resolver->arena, .options = resolver->checker->options};
    return type_text(&printer, type);
}

// The functions below say what the first difference is, or return NULL.

static const char *type_difference(const Resolver *resolver, const char *what, Type *provided,
                                   Type *defined) {
    if (type_mentions(provided, TYPE_ERROR) || type_mentions(defined, TYPE_ERROR) ||
        could_unify(provided, defined)) {
        return NULL;
    }
    return text_format(resolver->arena, "%s is %s here, and %s in the body", what,
                       text_of(resolver, provided), text_of(resolver, defined));
}

static const char *count_difference(const Resolver *resolver, const char *noun, size_t provided,
                                    size_t defined) {
    return provided == defined
               ? NULL
               : text_format(resolver->arena, "it has %zu %s%s here, and %zu in the body", provided,
                             noun, plural(provided), defined);
}

// Types

static const char *members_difference(Resolver *resolver, const TypeSyntax *syntax, Type *defined) {
    bool is_record = syntax->kind == TYPE_SYNTAX_RECORD;
    if (is_record ? !type_is_record(defined) : !type_is_enumeration(defined)) {
        return text_format(resolver->arena, "in the body it is not %s",
                           is_record ? "a record" : "an enumeration");
    }
    const TypeDeclaration *declaration = type_head(defined)->declaration;
    const char *noun = is_record ? "field" : "constructor";
    const char *difference =
        count_difference(resolver, noun, syntax->members.count, declaration->members.count);
    for (size_t i = 0; difference == NULL && i < syntax->members.count; i++) {
        VariableSyntax provided = syntax->members.items[i];
        const Member *member = declaration->members.items[i];
        if (!text_equal(provided.name.text, member->name)) {
            return text_format(resolver->arena, "%s %zu is `%s` here, and `%s` in the body", noun,
                               i + 1, provided.name.text, member->name);
        }
        if (is_record) {
            difference = type_difference(
                resolver, text_format(resolver->arena, "the field `%s`", member->name),
                resolve_type(resolver, provided.type), member->type);
        }
    }
    return difference;
}

void compare_provided_type(Resolver *resolver, Symbol *symbol) {
    Type *defined = symbol_type(resolver, symbol);
    if (symbol->provided == NULL || symbol->provided->type == NULL ||
        type_is(defined, TYPE_ERROR)) {
        return;
    }
    Comparison comparison = begin(resolver, symbol);
    const TypeSyntax *syntax = symbol->provided->type;
    bool has_members = syntax->kind == TYPE_SYNTAX_RECORD || syntax->kind == TYPE_SYNTAX_ENUM;
    finish(&comparison,
           has_members ? members_difference(resolver, syntax, defined)
                       : type_difference(resolver, "it", resolve_type(resolver, syntax), defined));
}

// Constants

// A constant that is all literals has any type that they fit, so each side is tried at one type.
static const char *constant_difference(Resolver *resolver, Symbol *symbol) {
    const Declaration *item = symbol->provided;
    Type *type = item->type == NULL ? symbol->constant->type : resolve_type(resolver, item->type);
    if (type_mentions(type, TYPE_ERROR)) {
        return NULL;
    }
    Term *defined = use_constant(resolver, symbol, item->name.span);
    if (try_typing(resolver->checker, defined, type) != NULL) {
        return text_format(resolver->arena, "its type is %s here, and %s in the body",
                           text_of(resolver, type), text_of(resolver, symbol->constant->type));
    }
    if (item->value == NULL) {
        return NULL;
    }
    Term *provided = resolve_expr(resolver, item->value);
    bool is_same = try_typing(resolver->checker, provided, type) == NULL &&
                   !are_different(resolver->arena, provided, defined);
    return is_same ? NULL : "it has another value in the body";
}

void compare_provided_constant(Resolver *resolver, Symbol *symbol) {
    if (symbol->provided == NULL || symbol->kind != SYMBOL_CONSTANT || symbol->constant == NULL ||
        symbol->constant->is_faulty) {
        return;
    }
    Comparison comparison = begin(resolver, symbol);
    finish(&comparison, constant_difference(resolver, symbol));
}

// Nodes

static const char *parameters_difference(const Resolver *resolver, const Declaration *item,
                                         const Declaration *node) {
    const char *difference = count_difference(resolver, "static parameter", item->parameters.count,
                                              node->parameters.count);
    for (size_t i = 0; difference == NULL && i < item->parameters.count; i++) {
        if (item->parameters.items[i]->kind != node->parameters.items[i]->kind) {
            return text_format(resolver->arena,
                               "static parameter %zu is of another kind in the body", i + 1);
        }
    }
    for (size_t i = 0; difference == NULL && i < item->inputs.count && i < node->inputs.count;
         i++) {
        if (item->inputs.items[i].is_const != node->inputs.items[i].is_const) {
            return text_format(resolver->arena, "the input `%s` is `const` in only one of the two",
                               item->inputs.items[i].name.text);
        }
    }
    if (difference == NULL && node->has_heading) {
        difference = count_difference(resolver, "input", item->inputs.count, node->inputs.count);
    }
    return difference;
}

// The item may call the static parameters by other names.
static void bind_arguments(Resolver *resolver, const Declaration *item, Symbols arguments) {
    size_t next_input = 0;
    FOR_EACH (argument, arguments) {
        Symbol *renamed = arena_copy(resolver->arena, argument, sizeof *argument);
        if (argument_index < item->parameters.count) {
            const Declaration *parameter = item->parameters.items[argument_index];
            renamed->name = parameter->name;
            scope_put(resolver, resolver->scope, space_of(parameter), renamed);
            continue;
        }
        while (!AT(item->inputs, next_input).is_const) {
            next_input++;
        }
        renamed->name = item->inputs.items[next_input++].name;
        if (argument->kind != SYMBOL_OMITTED) {
            scope_put(resolver, resolver->scope, SPACE_VALUE, renamed);
        }
    }
}

// `side` is 0 for the inputs, and 1 for the outputs.
static const char *ports_difference(const Resolver *resolver, const Definition *provided,
                                    const Definition *defined, size_t side, size_t count) {
    for (size_t i = 0; i < count; i++) {
        Type *here = type_part(provided->type, side);
        Type *there = type_part(defined->type, side);
        const char *what =
            text_format(resolver->arena, "%s %zu", side == 0 ? "input" : "output", i + 1);
        const char *difference =
            type_difference(resolver, what, count == 1 ? here : type_part(here, i),
                            count == 1 ? there : type_part(there, i));
        if (difference != NULL) {
            return difference;
        }
    }
    return NULL;
}

static const char *clocks_difference(const Resolver *resolver, const Definition *provided,
                                     const Definition *defined) {
    ClockPrinter printers[] = {{.arena = resolver->arena, .language = LANGUAGE_LUCID},
                               {.arena = resolver->arena, .language = LANGUAGE_LUCID}};
    const char *here = shape_text(&printers[0], provided->clock, provided->type);
    const char *there = shape_text(&printers[1], defined->clock, defined->type);
    return defined->language == LANGUAGE_LUCID || text_equal(here, there)
               ? NULL
               : text_format(resolver->arena, "its clocks are %s here, and %s in the body", here,
                             there);
}

static const char *heading_difference(const Resolver *resolver, const Callee *heading,
                                      const Callee *instance) {
    const char *difference =
        count_difference(resolver, "input", heading->input_count, instance->input_count);
    if (difference == NULL) {
        difference =
            count_difference(resolver, "output", heading->output_count, instance->output_count);
    }
    const Definition *provided = heading->definition;
    const Definition *defined = instance->definition;
    if (difference != NULL || instance->kind != CALLEE_DEFINITION || provided->is_faulty ||
        defined->is_faulty) {
        return difference;
    }
    difference = ports_difference(resolver, provided, defined, 0, heading->input_count);
    if (difference == NULL) {
        difference = ports_difference(resolver, provided, defined, 1, heading->output_count);
    }
    if (difference == NULL && provided->is_declared_stateless && defined->has_state) {
        difference = "it is a function here, but has memory in the body";
    }
    if (difference == NULL && !provided->is_unsafe && defined->is_unsafe) {
        difference = "it is `unsafe` in the body, but not here";
    }
    return difference != NULL ? difference : clocks_difference(resolver, provided, defined);
}

void compare_provided_node(Resolver *resolver, const Symbol *node, Symbols arguments,
                           const Callee *instance) {
    if (node->provided == NULL || !node->provided->has_heading || instance->kind == CALLEE_ERROR ||
        instance->kind == CALLEE_TEMPLATE) {
        return;
    }
    Comparison comparison = begin(resolver, node);
    const char *difference = parameters_difference(resolver, node->provided, node->declaration);
    if (difference == NULL) {
        bind_arguments(resolver, node->provided, arguments);
        difference = heading_difference(
            resolver, resolve_node(resolver, node->provided, instance->name), instance);
    }
    finish(&comparison, difference);
}

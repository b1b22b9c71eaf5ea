// Compares each item of a package's `provides` with the member of that name in its body, and
// reports the first difference.
//
// Callers see the body's member, so a difference cannot make a program go wrong: it only misleads
// the reader. Hence it is a warning, and so is any mistake in the item itself.
#include "frontend/elaborate/resolver.h"

// One comparison under way.
typedef struct {
    Resolver *resolver;
    const Symbol *member;
    Scope *outer;
    size_t first_diagnostic;
    const char *difference; // the first that was found, or NULL
} Comparison;

// Enters a scope in which to resolve the item, as if it stood beside the member.
static Comparison begin(Resolver *resolver, const Symbol *member) {
    Scope *outer = scope_enter_from(resolver, member->home);
    resolver->scope->is_imported = true; // so that the item is not among the signatures
    return (Comparison){resolver, member, outer, resolver->diagnostics->reported.count, NULL};
}

// Leaves that scope, demotes the errors inside the item, and reports the difference if there is
// one.
static void finish(const Comparison *comparison) {
    Diagnostics *diagnostics = comparison->resolver->diagnostics;
    const Declaration *item = comparison->member->provided;
    comparison->resolver->scope = comparison->outer;
    for (size_t i = comparison->first_diagnostic; i < diagnostics->reported.count; i++) {
        Diagnostic *diagnostic = diagnostics->reported.items[i];
        Span place = diagnostic->span;
        if (diagnostic->is_error && !diagnostics->strict && place.source == item->span.source &&
            place.start >= item->span.start && place.end <= item->span.end) {
            diagnostic_demote(diagnostics, diagnostic);
        }
    }
    if (comparison->difference != NULL) {
        Diagnostic *doubt = report_doubt(diagnostics, DIAGNOSTIC_TYPE, item->name.span,
                                         "`%s` is not provided as it is defined: %s",
                                         item->name.text, comparison->difference);
        diagnostic_note(doubt, comparison->member->name.span, "this definition is the one in use");
    }
}

// Records a difference, unless there is one already.
PRINTF_LIKE(2) static void differ(Comparison *comparison, const char *format, ...) {
    if (comparison->difference == NULL) {
        va_list arguments;
        va_start(arguments, format);
        comparison->difference = text_vformat(comparison->resolver->arena, format, arguments);
        va_end(arguments);
    }
}

static void compare_types(Comparison *comparison, const char *what, Type *provided, Type *defined) {
    const Checker *checker = comparison->resolver->checker;
    if (!type_mentions(provided, TYPE_ERROR) && !type_mentions(defined, TYPE_ERROR) &&
        !check_can_unify(provided, defined)) {
        differ(comparison, "%s is %s here, and %s in the body", what,
               checker_type_text(checker, provided), checker_type_text(checker, defined));
    }
}

static void compare_counts(Comparison *comparison, const char *noun, size_t here, size_t there) {
    if (here != there) {
        differ(comparison, "it has %zu %s%s here, and %zu in the body", here, noun,
               text_plural(here), there);
    }
}

// Types

static void compare_members(Comparison *comparison, const TypeSyntax *syntax, Type *defined) {
    Resolver *resolver = comparison->resolver;
    bool is_record = syntax->kind == TYPE_SYNTAX_RECORD;
    if (is_record ? !type_is_record(defined) : !type_is_enumeration(defined)) {
        differ(comparison, "in the body it is not %s", is_record ? "a record" : "an enumeration");
        return;
    }
    const TypeDeclaration *declaration = type_head(defined)->declaration;
    const char *noun = is_record ? "field" : "constructor";
    compare_counts(comparison, noun, syntax->members.count, declaration->members.count);
    for (size_t i = 0; comparison->difference == NULL && i < syntax->members.count; i++) {
        VariableSyntax provided = syntax->members.items[i];
        const Member *member = declaration->members.items[i];
        if (!text_equal(provided.name.text, member->name)) {
            differ(comparison, "%s %zu is `%s` here, and `%s` in the body", noun, i + 1,
                   provided.name.text, member->name);
        } else if (is_record) {
            compare_types(comparison, text_format(resolver->arena, "the field `%s`", member->name),
                          resolve_type(resolver, provided.type), member->type);
        }
    }
}

void provides_check_type(Resolver *resolver, Symbol *symbol) {
    Type *defined = symbol_type(resolver, symbol);
    const TypeSyntax *syntax = symbol->provided != NULL ? symbol->provided->type : NULL;
    if (syntax == NULL || type_is(defined, TYPE_ERROR)) {
        return;
    }
    Comparison comparison = begin(resolver, symbol);
    if (syntax->kind == TYPE_SYNTAX_RECORD || syntax->kind == TYPE_SYNTAX_ENUM) {
        compare_members(&comparison, syntax, defined);
    } else {
        compare_types(&comparison, "it", resolve_type(resolver, syntax), defined);
    }
    finish(&comparison);
}

// Constants

// A constant that is all literals has no one type. So, instead of comparing types, this checks that
// the body's constant can be used at the item's type.
static void compare_values(Comparison *comparison, Symbol *symbol, Type *type) {
    Resolver *resolver = comparison->resolver;
    const Checker *checker = resolver->checker;
    const Declaration *item = symbol->provided;
    Term *defined = constant_use(resolver, symbol, item->name.span);
    if (check_term_alone(checker, defined, type) != NULL) {
        differ(comparison, "its type is %s here, and %s in the body",
               checker_type_text(checker, type),
               checker_type_text(checker, symbol->constant->type));
    } else if (item->value != NULL) {
        Term *provided = resolve_expr(resolver, item->value);
        if (check_term_alone(checker, provided, type) != NULL ||
            evaluate_different(resolver->arena, provided, defined)) {
            differ(comparison, "it has another value in the body");
        }
    }
}

void provides_check_constant(Resolver *resolver, Symbol *symbol) {
    const Declaration *item = symbol->provided;
    if (item == NULL || symbol->kind != SYMBOL_CONSTANT || symbol->constant == NULL ||
        symbol->constant->is_faulty) {
        return;
    }
    Comparison comparison = begin(resolver, symbol);
    Type *type = item->type == NULL ? symbol->constant->type : resolve_type(resolver, item->type);
    if (!type_mentions(type, TYPE_ERROR)) {
        compare_values(&comparison, symbol, type);
    }
    finish(&comparison);
}

// Nodes

static void compare_statics(Comparison *comparison, const Declaration *item,
                            const Declaration *node) {
    compare_counts(comparison, "static parameter", item->parameters.count, node->parameters.count);
    for (size_t i = 0; i < item->parameters.count && i < node->parameters.count; i++) {
        if (item->parameters.items[i]->kind != node->parameters.items[i]->kind) {
            differ(comparison, "static parameter %zu is of another kind in the body", i + 1);
        }
    }
    for (size_t i = 0; i < item->inputs.count && i < node->inputs.count; i++) {
        if (item->inputs.items[i].is_const != node->inputs.items[i].is_const) {
            differ(comparison, "the input `%s` is `const` in only one of the two",
                   item->inputs.items[i].name.text);
        }
    }
    if (node->has_heading) {
        compare_counts(comparison, "input", item->inputs.count, node->inputs.count);
    }
}

// Binds the instance's arguments under the names that the item gives its static parameters and its
// `const` inputs, which may differ from those in the body.
static void bind_arguments(Resolver *resolver, const Declaration *item, Symbols arguments) {
    size_t next_input = 0;
    FOR_EACH (argument, arguments) {
        Symbol *renamed = arena_copy(resolver->arena, argument, sizeof *argument);
        if (argument_index < item->parameters.count) {
            const Declaration *parameter = item->parameters.items[argument_index];
            renamed->name = parameter->name;
            scope_put(resolver, resolver->scope, declaration_space(parameter), renamed);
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

// The types are those of `count` ports: a tuple of them, unless there is only one.
static void compare_ports(Comparison *comparison, const char *noun, size_t count, Type *here,
                          Type *there) {
    for (size_t i = 0; i < count; i++) {
        const char *what = text_format(comparison->resolver->arena, "%s %zu", noun, i + 1);
        compare_types(comparison, what, count == 1 ? here : type_part(here, i),
                      count == 1 ? there : type_part(there, i));
    }
}

static void compare_headings(Comparison *comparison, const Callee *heading,
                             const Callee *instance) {
    compare_counts(comparison, "input", heading->input_count, instance->input_count);
    compare_counts(comparison, "output", heading->output_count, instance->output_count);
    const Definition *provided = heading->definition;
    const Definition *defined = instance->definition;
    if (comparison->difference != NULL || instance->kind != CALLEE_DEFINITION ||
        provided->is_faulty || defined->is_faulty) {
        return;
    }
    compare_ports(comparison, "input", heading->input_count, type_part(provided->type, 0),
                  type_part(defined->type, 0));
    compare_ports(comparison, "output", heading->output_count, type_part(provided->type, 1),
                  type_part(defined->type, 1));
    if (provided->is_declared_stateless && defined->has_state) {
        differ(comparison, "it is a function here, but has memory in the body");
    }
    if (!provided->is_unsafe && defined->is_unsafe) {
        differ(comparison, "it is `unsafe` in the body, but not here");
    }
    const char *here = shape_text(comparison->resolver->arena, provided->clock, provided->type);
    const char *there = shape_text(comparison->resolver->arena, defined->clock, defined->type);
    if (defined->language->has_base_clock && !text_equal(here, there)) {
        differ(comparison, "its clocks are %s here, and %s in the body", here, there);
    }
}

// The item's heading is resolved as an external node, which gives it a type and a clock to compare.
void provides_check_node(Resolver *resolver, const Symbol *node, Symbols arguments,
                         const Callee *instance) {
    const Declaration *item = node->provided;
    if (item == NULL || !item->has_heading || instance->kind == CALLEE_ERROR ||
        instance->kind == CALLEE_TEMPLATE) {
        return;
    }
    Comparison comparison = begin(resolver, node);
    compare_statics(&comparison, item, node->declaration);
    if (comparison.difference == NULL) {
        bind_arguments(resolver, item, arguments);
        compare_headings(&comparison, resolve_node(resolver, item, instance->name), instance);
    }
    finish(&comparison);
}

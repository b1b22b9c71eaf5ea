// Builds the syntax of the prompt's node. It has no outputs: the expression defines a local that is
// named by its own text, and so may be on any clock, or have no value at first.
#include "frontend/elaborate/resolver.h"
#include "frontend/prompt/entry.h"
#include "frontend/syntax/lucid/grammar.h"

typedef struct {
    Walker walker;
    Resolver *resolver;
    Parser maker; // reads nothing, but makes the nodes of the tree
    FrontendPrompt *prompt;
    Statements statements;
    PointerMap defined; // the names that those statements define
    PointerMap taken;   // those, and the names of inputs and of later constants
} Builder;

static void add_name(Builder *builder, PointerMap *set, const char *name) {
    pointer_map_put(builder->resolver->arena, set, name, builder);
}

static void show(Builder *builder, const char *name) {
    FOR_EACH (shown, builder->prompt->shown) {
        if (shown == name) {
            return;
        }
    }
    PUSH(builder->resolver->arena, builder->prompt->shown, name);
}

static Names names_of(Builder *builder, Statement *statement) {
    return statement_names(builder->resolver, (Statements){.items = &statement, .count = 1});
}

static bool is_replaced(const Builder *builder, Names names) {
    FOR_EACH (name, names) {
        if (pointer_map_get(&builder->taken, name.text) != NULL) {
            return true;
        }
    }
    return false;
}

// Adds those of the equations that no later one replaces. Entries are added from the last to the
// first.
static void add_equations(Builder *builder, Statements equations, bool is_shown) {
    Arena *arena = builder->resolver->arena;
    Statements kept = {0};
    FOR_EACH (equation, equations) {
        if (!is_replaced(builder, names_of(builder, equation))) {
            PUSH(arena, kept, equation);
        }
    }
    Names names = statement_names(builder->resolver, kept);
    FOR_EACH (equation, kept) {
        if (is_shown || (names.count > 0 && equation->kind != STATEMENT_ASSERT)) {
            PUSH(arena, builder->statements, equation);
        }
    }
    FOR_EACH (name, names) {
        add_name(builder, &builder->taken, name.text);
        add_name(builder, &builder->defined, name.text);
    }
}

// Shows the streams that an expression reads, and makes one name of an input such as `pid.error`.
static void visit_read(Walker *walker, Name name, Expr *expr, bool is_binding) {
    Builder *builder = (Builder *)walker;
    if (expr == NULL || is_binding) {
        return;
    }
    if (expr->kind == EXPR_NAME && pointer_map_get(&builder->defined, name.text) != NULL) {
        show(builder, name.text);
    }
    if (expr->kind != EXPR_FIELD && expr->kind != EXPR_INDEX) {
        return;
    }
    const char *path =
        text_copy(builder->resolver->arena, expr->span.source->text + expr->span.start,
                  expr->span.end - expr->span.start);
    FOR_EACH (input, builder->prompt->inputs) {
        if (text_equal(input.name, path)) {
            Name whole = {.text = scope_intern(builder->resolver, path), .span = expr->span};
            *expr = *expr_of_name(&builder->maker, whole);
        }
    }
}

// How many values a Lustre expression gives, as far as its syntax tells. Each needs a variable.
static size_t count_values(Resolver *resolver, const Expr *expr) {
    if (expr->kind == EXPR_TUPLE) {
        size_t count = 0;
        FOR_EACH (part, expr->operands) {
            count += count_values(resolver, part);
        }
        return count;
    }
    if (expr->kind == EXPR_CALL) {
        const Expr *callee = expr_operand(expr, 0);
        bool is_node = callee->kind == EXPR_NAME && scope_find(resolver, SPACE_NODE, callee->name);
        size_t count = is_node ? resolve_callee(resolver, callee)->output_count : 1;
        return count > 0 ? count : 1;
    }
    if (expr->kind == EXPR_WHEN) {
        return count_values(resolver, expr_operand(expr, 0));
    }
    if (expr->kind != EXPR_BUILTIN || expr->operands.count == 0) {
        return 1;
    }
    BuiltinKind kind = expr->builtin->kind;
    bool keeps_count = kind == BUILTIN_IF || kind == BUILTIN_ARROW || kind == BUILTIN_PRE ||
                       kind == BUILTIN_FBY || kind == BUILTIN_CURRENT;
    return keeps_count ? count_values(resolver, LAST(expr->operands)) : 1;
}

// A new local for a value that is shown. Primes are added to its name until it is unique.
static Expr *result_variable(Builder *builder, const char *text, Span span) {
    Resolver *resolver = builder->resolver;
    Name name = {.text = scope_intern(resolver, text), .span = span};
    while (pointer_map_get(&builder->taken, name.text) != NULL) {
        name.text = scope_intern(resolver, text_format(resolver->arena, "%s'", name.text));
    }
    add_name(builder, &builder->taken, name.text);
    show(builder, name.text);
    return expr_of_name(&builder->maker, name);
}

// Adds an equation for each part of the expression, except for those that are locals already.
static void add_result(Builder *builder, Expr *expr) {
    Resolver *resolver = builder->resolver;
    if (expr->kind == EXPR_NAME && pointer_map_get(&builder->defined, expr->name.text) != NULL) {
        return;
    }
    if (expr->kind == EXPR_TUPLE && expr->operands.count > 0) {
        FOR_EACH (part, expr->operands) {
            add_result(builder, part);
        }
        return;
    }
    const char *text = text_format(resolver->arena, "%c%s", PROMPT_RESULT_MARK,
                                   span_excerpt(resolver->arena, expr->span));
    Statement *equation = statement_create(&builder->maker, STATEMENT_DEFINE, expr->span);
    equation->expr = expr;
    size_t count = resolver->scope->language->has_flat_tuples ? count_values(resolver, expr) : 1;
    equation->left = count == 1 ? result_variable(builder, text, expr->span)
                                : expr_create(&builder->maker, EXPR_TUPLE, expr->span);
    for (size_t i = 1; count > 1 && i <= count; i++) {
        PUSH(resolver->arena, equation->left->operands,
             result_variable(builder, text_format(resolver->arena, "%s.%zu", text, i), expr->span));
    }
    PUSH(resolver->arena, builder->statements, equation);
}

static void show_entry(Builder *builder, const ParsedEntry *parsed) {
    FOR_EACH (equation, parsed->equations) {
        walk_expr(&builder->walker, equation->expr, false);
    }
    Names names = statement_names(builder->resolver, parsed->equations);
    FOR_EACH (name, names) {
        show(builder, name.text);
    }
    if (parsed->expression != NULL) {
        walk_expr(&builder->walker, parsed->expression, false);
        add_result(builder, parsed->expression);
    }
}

static VariableSyntax input_syntax(Builder *builder, FrontendPromptInput input, Span span) {
    VariableSyntax variable = {.name = {scope_intern(builder->resolver, input.name), NULL, span}};
    if (input.type != NULL) {
        variable.type = type_syntax_create(&builder->maker, TYPE_SYNTAX_NAME, span);
        variable.type->name = (Name){scope_intern(builder->resolver, input.type), NULL, span};
    }
    return variable;
}

// node (prompt)(input...) returns (); var locals; let statements tel
static Declaration *lustre_node(Builder *builder, Name name) {
    Arena *arena = builder->resolver->arena;
    Declaration *node = declaration_create(&builder->maker, DECLARATION_NODE, name);
    node->has_heading = true;
    FOR_EACH (input, builder->prompt->inputs) {
        PUSH(arena, node->inputs, input_syntax(builder, input, name.span));
    }
    node->body = NEW(arena, BlockSyntax);
    node->body->statements = builder->statements;
    Names locals = statement_names(builder->resolver, builder->statements);
    FOR_EACH (local, locals) {
        PUSH(arena, node->body->variables, (VariableSyntax){.name = local});
    }
    return node;
}

// let node (prompt) input... () = let rec statements in ()
static Declaration *lucid_node(Builder *builder, Name name) {
    Arena *arena = builder->resolver->arena;
    Parser *maker = &builder->maker;
    Expr *function = expr_create(maker, EXPR_FUNCTION, name.span);
    function->is_stateful = true;
    FOR_EACH (input, builder->prompt->inputs) {
        VariableSyntax variable = input_syntax(builder, input, name.span);
        Expr *parameter = expr_of_name(maker, variable.name);
        if (variable.type != NULL) {
            Expr *annotated = expr_create(maker, EXPR_CAST, name.span);
            PUSH(arena, annotated->operands, parameter);
            annotated->type = variable.type;
            parameter = annotated;
        }
        PUSH(arena, function->operands, parameter);
    }
    PUSH(arena, function->operands, expr_create(maker, EXPR_TUPLE, name.span));
    PUSH(arena, function->operands,
         lucid_let(maker, (LetSyntax){builder->statements, true},
                   expr_create(maker, EXPR_TUPLE, name.span), name.span));
    Declaration *node = declaration_create(maker, DECLARATION_CONSTANT, name);
    node->value = function;
    return node;
}

// From the last entry to the first, so that an equation knows whether it has been replaced.
static void gather_equations(Builder *builder, ParsedEntries entries) {
    Resolver *resolver = builder->resolver;
    FOR_EACH (input, builder->prompt->inputs) {
        add_name(builder, &builder->taken, scope_intern(resolver, input.name));
    }
    FOR_EACH (parsed, entries) {
        if (parsed.entry->is_shown) {
            add_equations(builder, parsed.locals, true);
        }
    }
    PointerMap lasting = {0}; // a `where` hides an equation, but does not replace it
    for (size_t i = entries.count; i-- > 0;) {
        ParsedEntry parsed = entries.items[i];
        FOR_EACH (equation, parsed.equations) {
            Names names = names_of(builder, equation);
            FOR_EACH (name, names) {
                parsed.entry->is_needed |= pointer_map_get(&lasting, name.text) == NULL;
                add_name(builder, &lasting, name.text);
                PUSH(resolver->arena, parsed.entry->defined, name.text);
            }
        }
        add_equations(builder, parsed.equations, parsed.entry->is_shown);
        FOR_EACH (declaration, parsed.declarations) {
            if (declaration->kind == DECLARATION_CONSTANT && parsed.entry->kind == ENTRY_TYPED) {
                add_name(builder, &builder->taken, declaration->name.text);
                add_name(builder, &lasting, declaration->name.text);
            }
        }
    }
}

Declaration *prompt_node(Resolver *resolver, FrontendPrompt *prompt, ParsedEntries entries) {
    Builder builder = {
        .walker = {visit_read},
        .resolver = resolver,
        .maker = {.arena = resolver->arena},
        .prompt = prompt,
    };
    gather_equations(&builder, entries);
    FOR_EACH (parsed, entries) {
        if (parsed.entry->is_shown) {
            show_entry(&builder, &parsed);
        }
    }
    if (builder.statements.count == 0) {
        return NULL;
    }
    Name name = {.text = scope_intern(resolver, PROMPT_NODE),
                 .span = LAST(builder.statements)->span};
    return prompt->language == LANGUAGE_LUSTRE ? lustre_node(&builder, name)
                                               : lucid_node(&builder, name);
}

// The phrases of a source file or of an interface: `let`, `type`, `val` and `open`.
#include "frontend/syntax/lucid/grammar.h"

// definition = ["node" | "static" | "clock"] name {pattern} "=" expression
static Declaration *parse_definition(Parser *parser, bool is_recursive) {
    bool is_node = parser_take(parser, "node");
    is_recursive |= parser_take(parser, "rec");
    bool is_clock = !is_node && parser_at(parser, "clock");
    if (!is_node) {
        parser_take(parser, "static clock");
    }
    Declaration *definition =
        declaration_create(parser, DECLARATION_CONSTANT, lucid_value_name(parser));
    definition->is_clock = is_clock;
    definition->is_recursive = is_recursive;
    if (is_clock && !parser_at(parser, "=")) {
        parser_expect(parser, "=");
    }
    definition->value = lucid_binding(parser, is_node);
    // `let rec x = e` defines a stream from its own past. It becomes `let x = let rec x = e in x`.
    if (is_recursive && definition->value->kind != EXPR_FUNCTION) {
        Expr *name = expr_of_name(parser, definition->name);
        definition->value = lucid_let_one(parser, name, definition->value, true, name);
    }
    return definition;
}

// destructuring = pattern "=" expression
// A global is one name, so `let (a, b) = e` becomes a hidden global `w = let (a, b) = e in (a, b)`,
// and then `a = let (a, b) = w in a`, and the same for b.
static void parse_destructuring(Parser *parser, Declarations *declarations) {
    Expr *pattern = lucid_pattern(parser);
    Expr *names = expr_create(parser, EXPR_TUPLE, pattern->span);
    lucid_add_names(parser, names, pattern);
    if (names->operands.count == 0 && !parser->is_panicking) {
        Diagnostic *error =
            report_error(parser->context->diagnostics, DIAGNOSTIC_SYNTAX, pattern->span,
                         "this defines no name, and only the main node is ever run");
        diagnostic_note(error, NO_SPAN, "put it in a node, as in `let node main () = ...`");
    }
    Name whole =
        lucid_hidden_name(parser, span_excerpt(parser->arena, pattern->span), pattern->span);
    PUSH(parser->arena, *declarations, declaration_create(parser, DECLARATION_CONSTANT, whole));
    LAST(*declarations)->value =
        lucid_let_one(parser, pattern, lucid_binding(parser, false), false, names);
    FOR_EACH (name, names->operands) {
        Declaration *part = declaration_create(parser, DECLARATION_CONSTANT, name->name);
        part->value = lucid_let_one(parser, names, expr_of_name(parser, whole), false, name);
        PUSH(parser->arena, *declarations, part);
    }
}

static bool at_destructuring(const Parser *parser) {
    return (parser_at(parser, "( { _") && !lucid_at_operator_name(parser)) ||
           parser_sees(parser, 1, ",");
}

// value = "val" name (":" type | "::" clock)
// The clock is skipped, since all the ports of an external are on one clock.
static void parse_value(Parser *parser, Declarations *declarations) {
    Declaration *value = declaration_create(parser, DECLARATION_CONSTANT, lucid_value_name(parser));
    if (parser_take(parser, "::")) {
        while (!parser_at_kind(parser, TOKEN_END) && !parser_at(parser, "val type open let ;;")) {
            parser_next(parser);
        }
        return;
    }
    parser_expect(parser, ":");
    value->type = lucid_type(parser);
    PUSH(parser->arena, *declarations, value);
}

// phrase = "let" ["rec"] definition {"and" definition} | "let" destructuring
//        | "type" declaration {"and" declaration} | value | "open" name | ";;"
static void parse_phrase(Parser *parser, Declarations *declarations) {
    size_t first = declarations->count;
    if (parser_take(parser, "let")) {
        if (at_destructuring(parser)) {
            parse_destructuring(parser, declarations);
            return;
        }
        bool is_recursive = parser_take(parser, "rec");
        do {
            PUSH(parser->arena, *declarations, parse_definition(parser, is_recursive));
            LAST(*declarations)->is_joined = declarations->count > first + 1;
        } while (parser_take(parser, "and"));
    } else if (parser_take(parser, "type")) {
        do {
            PUSH(parser->arena, *declarations, lucid_type_declaration(parser));
            LAST(*declarations)->is_joined = declarations->count > first + 1;
        } while (parser_take(parser, "and"));
    } else if (parser_take(parser, "val")) {
        parse_value(parser, declarations);
    } else if (parser_take(parser, "open")) {
        PUSH(parser->arena, *declarations,
             declaration_create(parser, DECLARATION_OPEN,
                                parser_expect_name(parser, "the name of a module")));
    } else if (!parser_take(parser, ";;")) {
        parser_fail(parser, "`let`, `type`, `val` or `open`");
    }
}

// Resumes at a keyword in the first column. A `let` elsewhere is probably inside the phrase that
// failed.
static void skip_to_next_phrase(Parser *parser, size_t failed) {
    parser->nesting = 0;
    parser->branch_nesting = 0;
    while (parser_recover(parser, "let type val open") &&
           (parser->position == failed || span_position(parser_here(parser)).column != 1)) {
        parser_next(parser);
    }
}

// file = {phrase}
Declarations lucid_file(Parser *parser) {
    Declarations declarations = {0};
    while (!parser_at_kind(parser, TOKEN_END)) {
        size_t position = parser->position;
        parse_phrase(parser, &declarations);
        if (parser->is_panicking) {
            skip_to_next_phrase(parser, position);
        }
    }
    return declarations;
}

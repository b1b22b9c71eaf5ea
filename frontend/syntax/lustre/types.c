// Types, and the declarations of variables.
#include "frontend/syntax/lustre/grammar.h"

// bound = expression | "*", which leaves that side open
static Expr *parse_bound(Parser *parser) {
    return parser_take(parser, "*") ? NULL : lustre_expression(parser);
}

// subrange = "subrange" "[" bound "," bound "]" "of" "int"
static void parse_subrange(Parser *parser, TypeSyntax *type) {
    type->kind = TYPE_SYNTAX_SUBRANGE;
    parser_expect(parser, "[");
    type->low = parse_bound(parser);
    parser_expect(parser, ",");
    type->high = parse_bound(parser);
    parser_expect(parser, "]");
    parser_expect(parser, "of");
    parser_expect(parser, "int");
}

void lustre_constructors(Parser *parser, TypeSyntax *type, const char *separator) {
    do {
        VariableSyntax constructor = {.name = parser_expect_name(parser, "a constructor")};
        PUSH(parser->arena, type->members, constructor);
    } while (parser_take(parser, separator));
}

// record = ["struct"] "{" group {";" group} [";"] "}"
static void parse_record_type(Parser *parser, TypeSyntax *type) {
    const Token *opening = parser_next(parser);
    type->kind = TYPE_SYNTAX_RECORD;
    do {
        lustre_variable_group(parser, &type->members);
    } while (parser_take(parser, "; ,") && !parser_at(parser, "}"));
    parser_close(parser, "}", opening);
}

// Kind 2's "subtype" "{" name ":" type "|" predicate "}" runs as its base type.
static TypeSyntax *parse_subtype(Parser *parser) {
    const Token *opening = parser_next(parser);
    parser_expect_name(parser, "a name");
    parser_expect(parser, ":");
    TypeSyntax *base = lustre_type(parser);
    if (parser_take(parser, "|")) {
        lustre_expression(parser);
    }
    parser_close(parser, "}", opening);
    return base;
}

// Takes `word` only if `symbol` follows it. Elsewhere the word may name a type.
static bool take_before(Parser *parser, const char *word, const char *symbol) {
    return parser_sees(parser, 1, symbol) && parser_take(parser, word);
}

// element = name | subrange | "enum" "{" names "}" | record | subtype
//         | "(" type ")" | "[" type {"," type} "]"
static TypeSyntax *parse_element_type(Parser *parser) {
    TypeSyntax *type = type_syntax_create(parser, TYPE_SYNTAX_NAME, parser_here(parser));
    const Token *first = parser_peek(parser, 0);
    if (take_before(parser, "subrange", "[")) {
        parse_subrange(parser, type);
    } else if (take_before(parser, "enum", "{")) {
        const Token *opening = parser_next(parser);
        type->kind = TYPE_SYNTAX_ENUM;
        lustre_constructors(parser, type, ",");
        parser_close(parser, "}", opening);
    } else if (take_before(parser, "struct", "{") || parser_at(parser, "{")) {
        parse_record_type(parser, type);
    } else if (take_before(parser, "subtype", "{")) {
        return parse_subtype(parser);
    } else if (parser_take(parser, "(")) {
        type = lustre_type(parser);
        parser_close(parser, ")", first);
    } else if (parser_take(parser, "[")) {
        type->kind = TYPE_SYNTAX_ROW;
        do {
            PUSH(parser->arena, type->parts, lustre_type(parser));
        } while (parser_take(parser, ","));
        parser_close(parser, "]", first);
    } else {
        type->name = parser_expect_name(parser, "a type");
    }
    type->span = parser_since(parser, type->span);
    return type;
}

// type = element {"^" size | "[" size "]"} ["sig"]
TypeSyntax *lustre_type(Parser *parser) {
    unsigned nesting = parser->nesting;
    parser_nest(parser);
    TypeSyntax *type = parse_element_type(parser);
    while (parser_at(parser, "^ [")) {
        const Token *opening = parser_next(parser);
        type = type_syntax_around(parser, TYPE_SYNTAX_ARRAY, type);
        if (token_is(opening, "^")) {
            type->size = lustre_size(parser);
        } else {
            type->size = lustre_expression(parser);
            parser_close(parser, "]", opening);
        }
        type->span = parser_since(parser, type->span);
        parser_nest(parser);
    }
    parser->nesting = nesting;
    if (parser_take(parser, "sig")) {
        type = type_syntax_around(parser, TYPE_SYNTAX_SIGNAL, type);
        type->span = parser_since(parser, type->span);
    }
    return type;
}

// "when" clock | "::" ("." | name) {"on" clock}. Only the last `on` is kept: the clock of
// its condition implies the others.
static Expr *parse_declared_clock(Parser *parser) {
    if (parser_at(parser, "when whenot")) {
        return lustre_clock(parser);
    }
    Expr *clock = NULL;
    if (parser_take(parser, "::")) {
        if (!parser_take(parser, ".")) {
            parser_expect_name(parser, "`.`, the base clock");
        }
        while (parser_at(parser, "on onot")) {
            clock = lustre_clock(parser);
        }
    }
    return clock;
}

// group = ["const" | "last"] name {"," name} ":" type [clock] ["=" expression]
//       | "(" group {";" group} ")" clock
void lustre_variable_group(Parser *parser, VariableSyntaxes *variables) {
    size_t first = variables->count;
    const Token *opening = parser_peek(parser, 0);
    if (parser_take(parser, "(")) {
        parser_nest(parser);
        do {
            lustre_variable_group(parser, variables);
        } while (parser_take(parser, ";") && !parser_at(parser, ")"));
        parser->nesting--;
        parser_close(parser, ")", opening);
        Expr *clock = parse_declared_clock(parser);
        for (size_t i = first; i < variables->count && clock != NULL; i++) {
            variables->items[i].clock = clock;
        }
        return;
    }
    VariableSyntax shared = {.is_const = parser_take(parser, "const")};
    do {
        if (parser_sees_kind(parser, 1, TOKEN_WORD)) {
            parser_take(parser, "last");
        }
        PUSH(parser->arena, *variables,
             (VariableSyntax){.name = parser_expect_name(parser, "a name")});
    } while (parser_take(parser, ","));
    parser_expect(parser, ":");
    shared.type = lustre_type(parser);
    shared.clock = parse_declared_clock(parser);
    shared.initial = parser_take(parser, "=") ? lustre_expression(parser) : NULL;
    for (size_t i = first; i < variables->count; i++) {
        shared.name = variables->items[i].name;
        variables->items[i] = shared;
    }
}

// Type expressions and type declarations, as OCaml writes them.
#include "frontend/syntax/lucid/grammar.h"

static void add_part(Parser *parser, TypeSyntax *type, TypeSyntax *part) {
    PUSH(parser->arena, type->parts, part);
    type->span = parser_since(parser, type->span);
}

// The name that is applied to the parts read so far. `t sig` is the type of a signal.
static void parse_type_name(Parser *parser, TypeSyntax *type) {
    type->name = parser_expect_name(parser, "a type");
    type->span = parser_since(parser, type->span);
    if (text_equal(type->name.text, "sig") && type->parts.count == 1) {
        type->kind = TYPE_SYNTAX_SIGNAL;
    }
}

// applied = (name | "(" type ")" | "(" type {"," type} ")" name) {name}
static TypeSyntax *parse_applied(Parser *parser) {
    TypeSyntax *type = type_syntax_create(parser, TYPE_SYNTAX_NAME, parser_here(parser));
    const Token *opening = parser_peek(parser, 0);
    if (parser_take(parser, "(")) {
        do {
            add_part(parser, type, lucid_type(parser));
        } while (parser_take(parser, ","));
        parser_close(parser, ")", opening);
    }
    if (type->parts.count == 1) {
        type = type->parts.items[0];
    } else {
        parse_type_name(parser, type);
    }
    for (; parser_at_kind(parser, TOKEN_WORD); parser_nest(parser)) {
        type = type_syntax_around(parser, TYPE_SYNTAX_NAME, type);
        parse_type_name(parser, type);
    }
    return type;
}

// type = applied {"*" applied} [("->" | "=>") type]
TypeSyntax *lucid_type(Parser *parser) {
    unsigned nesting = parser->nesting;
    parser_nest(parser);
    TypeSyntax *type = parse_applied(parser);
    if (parser_at(parser, "*")) {
        type = type_syntax_around(parser, TYPE_SYNTAX_TUPLE, type);
        while (parser_take(parser, "*")) {
            add_part(parser, type, parse_applied(parser));
        }
    }
    if (parser_at(parser, "-> =>")) {
        type = type_syntax_around(parser, TYPE_SYNTAX_FUNCTION, type);
        type->is_stateful = token_is(parser_next(parser), "=>");
        add_part(parser, type, lucid_type(parser));
    }
    parser->nesting = nesting;
    return type;
}

// record = "{" name ":" type {";" name ":" type} [";"] "}"
static TypeSyntax *parse_record(Parser *parser) {
    TypeSyntax *type = type_syntax_create(parser, TYPE_SYNTAX_RECORD, parser_here(parser));
    const Token *opening = parser_next(parser);
    do {
        VariableSyntax field = {.name = parser_expect_name(parser, "the name of a field")};
        parser_expect(parser, ":");
        field.type = lucid_type(parser);
        PUSH(parser->arena, type->members, field);
    } while (parser_take(parser, ";") && !parser_at(parser, "}"));
    parser_close(parser, "}", opening);
    return type;
}

// variant = ["|"] constructor ["of" type] {"|" constructor ["of" type]}
static TypeSyntax *parse_variant(Parser *parser) {
    TypeSyntax *type = type_syntax_create(parser, TYPE_SYNTAX_ENUM, parser_here(parser));
    parser_take(parser, "|");
    do {
        if (!name_is_capital(parser_peek(parser, 0)->text)) {
            parser_fail(parser, "a constructor, which starts with a capital");
        }
        VariableSyntax constructor = {.name = parser_expect_name(parser, "a constructor")};
        constructor.type = parser_take(parser, "of") ? lucid_type(parser) : NULL;
        PUSH(parser->arena, type->members, constructor);
    } while (parser_take(parser, "|"));
    return type;
}

// parameters = [variable | "(" variable {"," variable} ")"]
static void parse_type_parameters(Parser *parser, Declarations *parameters) {
    bool are_several = parser_take(parser, "(");
    while (parser_peek(parser, 0)->text[0] == '\'') {
        PUSH(parser->arena, *parameters,
             declaration_create(parser, DECLARATION_TYPE,
                                parser_expect_name(parser, "a type variable")));
        if (!are_several || !parser_take(parser, ",")) {
            break;
        }
    }
    if (are_several) {
        parser_expect(parser, ")");
    }
}

// declaration = parameters name ["=" (record | variant | type)]
Declaration *lucid_type_declaration(Parser *parser) {
    Declarations parameters = {0};
    parse_type_parameters(parser, &parameters);
    Declaration *declaration = declaration_create(parser, DECLARATION_TYPE,
                                                  parser_expect_name(parser, "the name of a type"));
    declaration->parameters = parameters;
    if (parser_take(parser, "=")) {
        bool is_variant = parser_at(parser, "|") || name_is_capital(parser_peek(parser, 0)->text);
        declaration->type = parser_at(parser, "{") ? parse_record(parser)
                            : is_variant           ? parse_variant(parser)
                                                   : lucid_type(parser);
    }
    return declaration;
}

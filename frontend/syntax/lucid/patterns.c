// Patterns. They are kept as expressions until their names are resolved.
#include "frontend/syntax/lucid/grammar.h"

bool lucid_is_operator(const Token *token) {
    return (token->kind == TOKEN_SYMBOL && lucid_starts_operator(token->text[0]) &&
            !token_is(token, "| -> =>")) ||
           token_is(token, "!= or mod land lor lxor lsl lsr asr");
}

bool lucid_at_operator_name(const Parser *parser) {
    return parser_at(parser, "(") && parser_sees(parser, 2, ")") &&
           (lucid_is_operator(parser_peek(parser, 1)) || parser_sees(parser, 1, "not"));
}

Name lucid_value_name(Parser *parser) {
    if (!lucid_at_operator_name(parser)) {
        return parser_expect_name(parser, "a name");
    }
    Span start = parser_take_span(parser);
    const char *text = parser_next(parser)->text;
    parser_next(parser);
    return parser_name(parser, text, parser_since(parser, start));
}

bool lucid_at_simple_pattern(const Parser *parser) {
    return parser_at_kind(parser, TOKEN_WORD) || parser_at_kind(parser, TOKEN_LITERAL) ||
           parser_at(parser, "( { _");
}

// "(" ")" | "(" ["static"] pattern [":" type] ")"
static Expr *parse_parenthesised(Parser *parser) {
    Span start = parser_here(parser);
    const Token *opening = parser_next(parser);
    bool is_static = parser_take(parser, "static");
    Expr *pattern =
        parser_at(parser, ")") ? expr_create(parser, EXPR_TUPLE, start) : lucid_pattern(parser);
    if (parser_take(parser, ":")) {
        pattern = expr_of_cast(parser, pattern, lucid_type(parser));
    }
    if (is_static) {
        pattern = expr_around(parser, EXPR_STATIC, pattern);
    }
    pattern->span = start;
    return parse_closing(parser, pattern, ")", opening);
}

static bool is_char(const Token *token) {
    return token->kind == TOKEN_LITERAL && token->literal->kind == LITERAL_CHAR;
}

// range = char ".." char, which is an alternative for each
static Expr *parse_range(Parser *parser) {
    Expr *range = expr_create(parser, EXPR_EITHER, parser_here(parser));
    uint64_t one = parser_next(parser)->literal->magnitude;
    parser_next(parser);
    uint64_t other = parser_next(parser)->literal->magnitude;
    range->span = parser_since(parser, range->span);
    for (uint64_t code = one < other ? one : other; code <= one || code <= other; code++) {
        Expr *each = expr_create(parser, EXPR_LITERAL, range->span);
        each->literal = (Literal){.kind = LITERAL_CHAR, .magnitude = code};
        PUSH(parser->arena, range->operands, each);
    }
    return range;
}

// simple = range | record | parenthesised | leaf
Expr *lucid_simple_pattern(Parser *parser) {
    if (is_char(parser_peek(parser, 0)) && parser_sees(parser, 1, "..") &&
        is_char(parser_peek(parser, 2))) {
        return parse_range(parser);
    }
    if (parser_at(parser, "( {") && !lucid_at_operator_name(parser)) {
        return parser_at(parser, "(") ? parse_parenthesised(parser)
                                      : lucid_record(parser, lucid_pattern);
    }
    return lucid_leaf(parser, "a pattern");
}

// constructed = "-" literal | constructor simple | simple
static Expr *parse_constructed(Parser *parser) {
    if (parser_at(parser, "-") && parser_sees_kind(parser, 1, TOKEN_LITERAL)) {
        Span sign = parser_take_span(parser);
        return expr_of_unary(parser, "-", sign, parse_literal(parser));
    }
    Expr *pattern = lucid_simple_pattern(parser);
    if (pattern->kind == EXPR_NAME && name_is_capital(pattern->name.text) &&
        lucid_at_simple_pattern(parser)) {
        pattern = expr_around(parser, EXPR_CALL, pattern);
        expr_add(parser, pattern, lucid_simple_pattern(parser));
    }
    return pattern;
}

// tuple = constructed {"," constructed}
static Expr *parse_tuple(Parser *parser) {
    return parse_list(parser, EXPR_TUPLE, ",", parse_constructed);
}

// pattern = tuple {"|" tuple} ["as" name]
Expr *lucid_pattern(Parser *parser) {
    parser_nest(parser);
    Expr *pattern = parse_list(parser, EXPR_EITHER, "|", parse_tuple);
    if (parser_take(parser, "as")) {
        pattern = expr_around(parser, EXPR_ALIAS, pattern);
        expr_add(parser, pattern, expr_of_name(parser, parser_expect_name(parser, "a name")));
    }
    parser->nesting--;
    return pattern;
}

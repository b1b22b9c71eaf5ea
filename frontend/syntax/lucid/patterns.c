// Patterns. They are kept as expressions until their names are resolved.
#include "frontend/syntax/lucid/grammar.h"

bool lucid_is_operator(const Token *token) {
    return (token->kind == TOKEN_SYMBOL && lucid_starts_operator(token->text[0]) &&
            !token_is_any(token, "| -> =>")) ||
           token_is_any(token, "!= or mod land lor lxor lsl lsr asr");
}

bool lucid_at_operator_name(const Parser *parser) {
    return at(parser, "(") && token_is(peek(parser, 2), ")") &&
           (lucid_is_operator(peek(parser, 1)) || token_is(peek(parser, 1), "not"));
}

Name lucid_value_name(Parser *parser) {
    if (!lucid_at_operator_name(parser)) {
        return expect_name(parser, "a name");
    }
    Span start = token_span(parser, take_next(parser));
    const char *text = take_next(parser)->text;
    take_next(parser);
    return parser_name(parser, text, since(parser, start));
}

bool lucid_at_simple_pattern(const Parser *parser) {
    return at_kind(parser, TOKEN_WORD) || at_kind(parser, TOKEN_LITERAL) || at_any(parser, "( { _");
}

// "(" ")" | "(" ["static"] pattern [":" type] ")"
static Expr *parse_parenthesised(Parser *parser) {
    Span start = here(parser);
    const Token *opening = take_next(parser);
    bool is_static = take(parser, "static");
    Expr *pattern =
        at(parser, ")") ? expr_create(parser, EXPR_TUPLE, start) : lucid_pattern(parser);
    if (take(parser, ":")) {
        pattern = expr_of_cast(parser, pattern, lucid_type(parser));
    }
    if (is_static) {
        pattern = expr_around(parser, EXPR_STATIC, pattern);
    }
    expect_closing(parser, ")", opening);
    pattern->span = since(parser, start);
    return pattern;
}

static bool is_char(const Token *token) {
    return token->kind == TOKEN_LITERAL && token->literal->kind == LITERAL_CHAR;
}

// range = char ".." char, which is an alternative for each
static Expr *parse_range(Parser *parser) {
    Expr *range = expr_create(parser, EXPR_EITHER, here(parser));
    uint64_t one = take_next(parser)->literal->magnitude;
    take_next(parser);
    uint64_t other = take_next(parser)->literal->magnitude;
    range->span = since(parser, range->span);
    for (uint64_t code = one < other ? one : other; code <= one || code <= other; code++) {
        Expr *each = expr_create(parser, EXPR_LITERAL, range->span);
        each->literal = (Literal){.kind = LITERAL_CHAR, .magnitude = code};
        PUSH(parser->arena, range->operands, each);
    }
    return range;
}

// simple = range | record | parenthesised | leaf
Expr *lucid_simple_pattern(Parser *parser) {
    if (is_char(peek(parser, 0)) && token_is(peek(parser, 1), "..") && is_char(peek(parser, 2))) {
        return parse_range(parser);
    }
    if (at_any(parser, "( {") && !lucid_at_operator_name(parser)) {
        return at(parser, "(") ? parse_parenthesised(parser) : lucid_record(parser, lucid_pattern);
    }
    return lucid_leaf(parser, "a pattern");
}

// constructed = "-" literal | constructor simple | simple
static Expr *parse_constructed(Parser *parser) {
    if (at(parser, "-") && peek(parser, 1)->kind == TOKEN_LITERAL) {
        Span sign = parser_take_span(parser);
        return expr_of_unary(parser, "-", sign, parse_literal(parser));
    }
    Expr *pattern = lucid_simple_pattern(parser);
    if (pattern->kind == EXPR_NAME && is_capitalised(pattern->name.text) &&
        lucid_at_simple_pattern(parser)) {
        pattern = expr_around(parser, EXPR_CALL, pattern);
        expr_add(parser, pattern, lucid_simple_pattern(parser));
    }
    return pattern;
}

static Expr *parse_tuple(Parser *parser) {
    return parse_list(parser, EXPR_TUPLE, ",", parse_constructed);
}

// pattern = tuple {"|" tuple} ["as" name]
Expr *lucid_pattern(Parser *parser) {
    parser_nest(parser);
    Expr *pattern = parse_list(parser, EXPR_EITHER, "|", parse_tuple);
    if (take(parser, "as")) {
        pattern = expr_around(parser, EXPR_ALIAS, pattern);
        expr_add(parser, pattern, expr_of_name(parser, expect_name(parser, "a name")));
    }
    parser->nesting--;
    return pattern;
}

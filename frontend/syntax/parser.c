// The cursor over tokens. Brackets are matched once, with a stack, so that lookahead skips a
// bracketed stretch in one step.
#include "frontend/syntax/parser.h"

#include "frontend/limits.h"
#include "support/budget.h"

#include <string.h>

#define CLOSING_BRACKETS ") ] } >>"

static void match_brackets(Tokens *input) {
    VECTOR(Token *) open = {0};
    for (Token *token = input->tokens.items; token->kind != TOKEN_END; token++) {
        if (token->kind != TOKEN_SYMBOL) {
            continue;
        }
        if (token_is(token, "( [ { <<")) {
            PUSH(input->arena, open, token);
        } else if (open.count > 0 && token_is(token, CLOSING_BRACKETS)) {
            Token *opening = open.items[--open.count];
            opening->enclosed = (uint32_t)(token - opening);
        }
    }
}

Parser parser_create(const SyntaxContext *context, const Source *source,
                     FrontendLanguage language) {
    size_t errors = context->diagnostics->error_count;
    Parser parser = {.context = context,
                     .language = language_rules(language),
                     .arena = context->arena,
                     .source = source};
    parser.input = scan_source(context, source, parser.language);
    parser.is_panicking = context->diagnostics->error_count > errors;
    match_brackets(&parser.input);
    return parser;
}

void parser_dispose(Parser *parser) {
    arena_destroy(parser->input.arena);
}

Declarations parse_source(const SyntaxContext *context, const Source *source,
                          FrontendLanguage language) {
    Parser parser = parser_create(context, source, language);
    Declarations declarations = parser.language->parse(&parser);
    parser_dispose(&parser);
    return declarations;
}

const Token *parser_peek(const Parser *parser, size_t ahead) {
    if (parser->is_panicking || parser->position + ahead >= parser->input.tokens.count) {
        return &LAST(parser->input.tokens);
    }
    return &parser->input.tokens.items[parser->position + ahead];
}

size_t parser_look_past(const Parser *parser, size_t ahead) {
    return ahead + 1 + parser_peek(parser, ahead)->enclosed;
}

const Token *parser_look_for(const Parser *parser, size_t ahead, const char *texts) {
    for (;; ahead = parser_look_past(parser, ahead)) {
        const Token *token = parser_peek(parser, ahead);
        if (token->kind == TOKEN_END || token_is(token, texts) ||
            token_is(token, CLOSING_BRACKETS)) {
            return token;
        }
    }
}

const Token *parser_next(Parser *parser) {
    const Token *token = parser_peek(parser, 0);
    if (token->kind != TOKEN_END) {
        parser->position++;
    }
    return token;
}

Span parser_span(const Parser *parser, const Token *token) {
    return (Span){parser->source, token->start, token->end};
}

Span parser_take_span(Parser *parser) {
    return parser_span(parser, parser_next(parser));
}

Span parser_here(const Parser *parser) {
    return parser_span(parser, parser_peek(parser, 0));
}

static Span previous_span(const Parser *parser) {
    size_t index = parser->position == 0 ? 0 : parser->position - 1;
    return parser_span(parser, &parser->input.tokens.items[index]);
}

Span parser_since(const Parser *parser, Span first) {
    Span last = previous_span(parser);
    return last.end < first.end ? first : span_join(first, last);
}

bool parser_sees(const Parser *parser, size_t ahead, const char *texts) {
    return token_is(parser_peek(parser, ahead), texts);
}

bool parser_at(const Parser *parser, const char *texts) {
    return parser_sees(parser, 0, texts);
}

bool parser_sees_kind(const Parser *parser, size_t ahead, TokenKind kind) {
    return parser_peek(parser, ahead)->kind == kind;
}

bool parser_at_kind(const Parser *parser, TokenKind kind) {
    return parser_sees_kind(parser, 0, kind);
}

bool parser_take(Parser *parser, const char *texts) {
    if (!parser_at(parser, texts)) {
        return false;
    }
    parser_next(parser);
    return true;
}

static Diagnostic *fail_at(Parser *parser, Span span, const char *what) {
    if (parser->is_panicking) {
        return NULL;
    }
    const char *found = "the end of the file";
    if (!parser_at_kind(parser, TOKEN_END)) {
        found =
            text_format(parser->arena, "`%s`", span_excerpt(parser->arena, parser_here(parser)));
    } else if (parser->context->is_cut_short != NULL) {
        found = "the end of the input";
        *parser->context->is_cut_short = true;
    }
    parser->is_panicking = true;
    return report_error(parser->context->diagnostics, DIAGNOSTIC_SYNTAX, span,
                        "expected %s, found %s", what, found);
}

Diagnostic *parser_fail(Parser *parser, const char *what) {
    return fail_at(parser,
                   parser_at_kind(parser, TOKEN_END) ? previous_span(parser) : parser_here(parser),
                   what);
}

void parser_expect(Parser *parser, const char *text) {
    if (parser_take(parser, text) || parser->is_panicking) {
        return;
    }
    const char *what = text_format(parser->arena, "`%s`", text);
    Span previous = previous_span(parser);
    // A forgotten semicolon is missing from the end of its line, not from the start of the next.
    if (text[0] == ';' && span_line(previous) < span_line(parser_here(parser))) {
        fail_at(parser, (Span){parser->source, previous.end, previous.end}, what);
    } else {
        parser_fail(parser, what);
    }
}

void parser_close(Parser *parser, const char *text, const Token *opening) {
    if (parser_take(parser, text)) {
        return;
    }
    Diagnostic *error = parser_fail(parser, text_format(parser->arena, "`%s`", text));
    if (error != NULL) {
        diagnostic_note(error, parser_span(parser, opening), "to go with this `%s`", opening->text);
    }
}

Name parser_expect_name(Parser *parser, const char *what) {
    const Token *token = parser_peek(parser, 0);
    if (token->kind == TOKEN_WORD) {
        parser_next(parser);
        return (Name){token->text, token->module, parser_span(parser, token)};
    }
    Diagnostic *error = parser_fail(parser, what);
    if (error != NULL && token->kind == TOKEN_RESERVED) {
        diagnostic_note(error, NO_SPAN, "`%s` is a keyword, so it cannot be a name", token->text);
    }
    return (Name){.text = "", .span = parser_span(parser, token)};
}

Name parser_name(Parser *parser, const char *text, Span span) {
    text = text_intern(parser->arena, parser->context->names, text, strlen(text));
    return (Name){.text = text, .span = span};
}

bool parser_recover(Parser *parser, const char *texts) {
    parser->is_panicking = false;
    while (!parser_at_kind(parser, TOKEN_END) && !parser_at(parser, texts)) {
        parser_next(parser);
    }
    // What is missing at the end of the file follows from the same mistake.
    parser->is_panicking = parser_at_kind(parser, TOKEN_END);
    return !parser->is_panicking;
}

void parser_nest(Parser *parser) {
    budget_visit(parser_here(parser));
    parser->nesting++;
    if (parser->nesting <= LIMIT_NESTING || parser->is_panicking) {
        return;
    }
    report_error(parser->context->diagnostics, DIAGNOSTIC_LIMIT, parser_here(parser),
                 "this is nested more than %d levels deep; name some of its parts", LIMIT_NESTING);
    parser->is_panicking = true;
}

void parse_operands(Parser *parser, Expr *list, const char *separator, ExprParser *parse_part) {
    do {
        expr_add(parser, list, parse_part(parser));
    } while (parser_take(parser, separator));
}

Expr *parse_list(Parser *parser, ExprKind kind, const char *separator, ExprParser *parse_part) {
    Expr *expr = parse_part(parser);
    if (parser_take(parser, separator)) {
        expr = expr_around(parser, kind, expr);
        parse_operands(parser, expr, separator, parse_part);
    }
    return expr;
}

Expr *parse_closing(Parser *parser, Expr *expr, const char *text, const Token *opening) {
    parser_close(parser, text, opening);
    expr->span = parser_since(parser, expr->span);
    return expr;
}

Expr *parse_literal(Parser *parser) {
    Expr *expr = expr_create(parser, EXPR_LITERAL, parser_here(parser));
    expr->literal = *parser_next(parser)->literal;
    return expr;
}

Expr *parse_builtin(Parser *parser, unsigned operand_count) {
    const Token *token = parser_next(parser);
    return expr_of_builtin(parser, token->text, operand_count, parser_span(parser, token));
}

Expr *parse_last(Parser *parser) {
    Expr *last = expr_create(parser, EXPR_LAST, parser_take_span(parser));
    last->name = parser_expect_name(parser, "a variable");
    last->span = parser_since(parser, last->span);
    return last;
}

Expr *parse_field(Parser *parser, Expr *record) {
    Name name = parser_expect_name(parser, "the name of a field");
    Expr *field = expr_around(parser, EXPR_FIELD, record);
    field->name = name;
    return field;
}

bool parse_entry_mode(Parser *parser) {
    bool restarts = parser_at(parser, "then");
    if (!parser_take(parser, "then continue")) {
        parser_fail(parser, "`then` or `continue`");
    }
    return restarts;
}

void parser_warn_of_negated_delay(Parser *parser, const Expr *negation) {
    const Expr *operand = expr_operand(negation, 0);
    if (operand->kind != EXPR_BUILTIN || operand->is_parenthesised || parser->is_panicking) {
        return;
    }
    if (operand->builtin->kind == BUILTIN_FBY || operand->builtin->kind == BUILTIN_ARROW) {
        Diagnostic *warning =
            report_warning(parser->context->diagnostics, DIAGNOSTIC_SYNTAX, negation->span,
                           "this `%s` applies to the whole `%s`, not to its first value",
                           negation->builtin->spelling, operand->builtin->spelling);
        diagnostic_note(warning, NO_SPAN, "add parentheses to say which is meant");
    }
}

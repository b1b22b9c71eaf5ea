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
        if (token_is_any(token, "( [ { <<")) {
            PUSH(input->arena, open, token);
        } else if (open.count > 0 && token_is_any(token, CLOSING_BRACKETS)) {
            Token *opening = open.items[--open.count];
            opening->enclosed = (uint32_t)(token - opening);
        }
    }
}

Parser parser_create(const SyntaxContext *context, const Source *source, Language language) {
    size_t errors = context->diagnostics->error_count;
    Parser parser = {.context = context,
                     .language = language_rules(language),
                     .arena = context->arena,
                     .source = source};
    parser.input = scan_source(context, source, parser.language);
    parser.is_lost = context->diagnostics->error_count > errors;
    match_brackets(&parser.input);
    return parser;
}

void parser_dispose(Parser *parser) {
    arena_destroy(parser->input.arena);
}

Declarations parse_source(const SyntaxContext *context, const Source *source, Language language) {
    Parser parser = parser_create(context, source, language);
    Declarations declarations = parser.language->parse(&parser);
    parser_dispose(&parser);
    return declarations;
}

const Token *peek(const Parser *parser, size_t ahead) {
    if (parser->is_lost || parser->position + ahead >= parser->input.tokens.count) {
        return &LAST(parser->input.tokens);
    }
    return &parser->input.tokens.items[parser->position + ahead];
}

size_t look_past(const Parser *parser, size_t ahead) {
    return ahead + 1 + peek(parser, ahead)->enclosed;
}

const Token *look_for(const Parser *parser, size_t ahead, const char *texts) {
    for (;; ahead = look_past(parser, ahead)) {
        const Token *token = peek(parser, ahead);
        if (token->kind == TOKEN_END || token_is_any(token, texts) ||
            token_is_any(token, CLOSING_BRACKETS)) {
            return token;
        }
    }
}

const Token *take_next(Parser *parser) {
    const Token *token = peek(parser, 0);
    if (token->kind != TOKEN_END) {
        parser->position++;
    }
    return token;
}

Span token_span(const Parser *parser, const Token *token) {
    return (Span){parser->source, token->start, token->end};
}

Span parser_take_span(Parser *parser) {
    return token_span(parser, take_next(parser));
}

Span here(const Parser *parser) {
    return token_span(parser, peek(parser, 0));
}

static Span previous_span(const Parser *parser) {
    size_t index = parser->position == 0 ? 0 : parser->position - 1;
    return token_span(parser, &parser->input.tokens.items[index]);
}

Span since(const Parser *parser, Span first) {
    Span last = previous_span(parser);
    return last.end < first.end ? first : span_join(first, last);
}

bool at(const Parser *parser, const char *text) {
    return token_is(peek(parser, 0), text);
}

bool at_any(const Parser *parser, const char *texts) {
    return token_is_any(peek(parser, 0), texts);
}

bool at_kind(const Parser *parser, TokenKind kind) {
    return peek(parser, 0)->kind == kind;
}

bool take(Parser *parser, const char *text) {
    if (!at(parser, text)) {
        return false;
    }
    take_next(parser);
    return true;
}

bool parser_take_any(Parser *parser, const char *texts) {
    return at_any(parser, texts) && take(parser, peek(parser, 0)->text);
}

static Diagnostic *fail_at(Parser *parser, Span span, const char *what) {
    if (parser->is_lost) {
        return NULL;
    }
    const char *found = "the end of the file";
    if (!at_kind(parser, TOKEN_END)) {
        found = text_format(parser->arena, "`%s`", span_excerpt(parser->arena, here(parser)));
    } else if (parser->context->is_cut_short != NULL) {
        found = "the end of the input";
        *parser->context->is_cut_short = true;
    }
    parser->is_lost = true;
    return report_error(parser->context->diagnostics, DIAGNOSTIC_SYNTAX, span,
                        "expected %s, found %s", what, found);
}

Diagnostic *parser_fail(Parser *parser, const char *what) {
    return fail_at(parser, at_kind(parser, TOKEN_END) ? previous_span(parser) : here(parser), what);
}

void expect(Parser *parser, const char *text) {
    if (take(parser, text) || parser->is_lost) {
        return;
    }
    const char *what = text_format(parser->arena, "`%s`", text);
    Span previous = previous_span(parser);
    // A forgotten semicolon is missing from the end of its line, not from the start of the next.
    if (text[0] == ';' && span_line(previous) < span_line(here(parser))) {
        fail_at(parser, (Span){parser->source, previous.end, previous.end}, what);
    } else {
        parser_fail(parser, what);
    }
}

void expect_closing(Parser *parser, const char *text, const Token *opening) {
    if (take(parser, text)) {
        return;
    }
    Diagnostic *error = parser_fail(parser, text_format(parser->arena, "`%s`", text));
    if (error != NULL) {
        diagnostic_note(error, token_span(parser, opening), "to go with this `%s`", opening->text);
    }
}

Name expect_name(Parser *parser, const char *what) {
    const Token *token = peek(parser, 0);
    if (token->kind == TOKEN_WORD) {
        take_next(parser);
        return (Name){token->text, token->module, token_span(parser, token)};
    }
    Diagnostic *error = parser_fail(parser, what);
    if (error != NULL && token->kind == TOKEN_RESERVED) {
        diagnostic_note(error, NO_SPAN, "`%s` is a keyword, so it cannot be a name", token->text);
    }
    return (Name){.text = "", .span = token_span(parser, token)};
}

Name parser_name(Parser *parser, const char *text, Span span) {
    text = text_intern(parser->arena, parser->context->names, text, strlen(text));
    return (Name){.text = text, .span = span};
}

bool parser_recover(Parser *parser, const char *texts) {
    parser->is_lost = false;
    while (!at_kind(parser, TOKEN_END) && !at_any(parser, texts)) {
        take_next(parser);
    }
    // What is missing at the end of the file follows from the same mistake.
    parser->is_lost = at_kind(parser, TOKEN_END);
    return !parser->is_lost;
}

void parser_nest(Parser *parser) {
    budget_visit(here(parser));
    parser->nesting++;
    if (parser->nesting <= LIMIT_NESTING || parser->is_lost) {
        return;
    }
    report_error(parser->context->diagnostics, DIAGNOSTIC_LIMIT, here(parser),
                 "this is nested more than %d levels deep; name some of its parts", LIMIT_NESTING);
    parser->is_lost = true;
}

void parse_operands(Parser *parser, Expr *list, const char *separator, ExprParser *parse_part) {
    do {
        expr_add(parser, list, parse_part(parser));
    } while (take(parser, separator));
}

Expr *parse_list(Parser *parser, ExprKind kind, const char *separator, ExprParser *parse_part) {
    Expr *expr = parse_part(parser);
    if (take(parser, separator)) {
        expr = expr_around(parser, kind, expr);
        parse_operands(parser, expr, separator, parse_part);
    }
    return expr;
}

Expr *parse_closing(Parser *parser, Expr *expr, const char *text, const Token *opening) {
    expect_closing(parser, text, opening);
    expr->span = since(parser, expr->span);
    return expr;
}

Expr *parse_literal(Parser *parser) {
    Expr *expr = expr_create(parser, EXPR_LITERAL, here(parser));
    expr->literal = *take_next(parser)->literal;
    return expr;
}

Expr *parse_builtin(Parser *parser, unsigned operand_count) {
    const Token *token = take_next(parser);
    return expr_of_builtin(parser, token->text, operand_count, token_span(parser, token));
}

Expr *parse_last(Parser *parser) {
    Expr *last = expr_create(parser, EXPR_LAST, parser_take_span(parser));
    last->name = expect_name(parser, "a variable");
    last->span = since(parser, last->span);
    return last;
}

Expr *parse_field(Parser *parser, Expr *record) {
    Name name = expect_name(parser, "the name of a field");
    Expr *field = expr_around(parser, EXPR_FIELD, record);
    field->name = name;
    return field;
}

bool parse_entry_mode(Parser *parser) {
    bool restarts = at(parser, "then");
    if (!parser_take_any(parser, "then continue")) {
        parser_fail(parser, "`then` or `continue`");
    }
    return restarts;
}

void parser_warn_of_negated_delay(Parser *parser, const Expr *negation) {
    const Expr *operand = negation->operands.items[0];
    if (operand->kind != EXPR_BUILTIN || operand->is_parenthesised || parser->is_lost) {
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

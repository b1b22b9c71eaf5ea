#include "frontend/syntax/parser.h"

#include "frontend/limits.h"
#include "support/budget.h"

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

Parser parser_create(const SyntaxContext *context, const Source *source, Tokens tokens) {
    match_brackets(&tokens);
    return (Parser){
        .context = context,
        .arena = context->arena,
        .source = source,
        .input = tokens,
    };
}

void parser_dispose(Parser *parser) {
    arena_destroy(parser->input.arena);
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
    if (++parser->nesting <= LIMIT_NESTING || parser->is_lost) {
        return;
    }
    report_error(parser->context->diagnostics, DIAGNOSTIC_LIMIT, here(parser),
                 "this is nested more than %d levels deep; name some of its parts", LIMIT_NESTING);
    parser->is_lost = true;
}

// Parses what is typed. Equations and expressions start alike, so the parser backtracks: each
// reading is tried with its errors dropped, and the one that fits, or else that gets farthest, is
// parsed for good.
#include "frontend/prompt/entry.h"

#include "frontend/syntax/lucid/grammar.h"
#include "frontend/syntax/lustre/grammar.h"

typedef void Reading(Parser *parser, ParsedEntry *parsed);

static void expect_end(Parser *parser) {
    while (parser_at(parser, "; ;;")) {
        parser_next(parser);
    }
    if (!parser_at_kind(parser, TOKEN_END)) {
        parser_fail(parser, "an operator, or the end of the input");
    }
}

static void read_lustre_equation(Parser *parser, ParsedEntry *parsed) {
    Statement *statement = lustre_statement(parser);
    if (statement->kind == STATEMENT_DEFINE && statement->left->kind == EXPR_TUPLE &&
        statement->left->operands.count == 0) {
        parser_fail(parser, "an equation"); // a lone call is an expression
    }
    parser_take(parser, ";");
    PUSH(parser->arena, parsed->equations, statement);
}

// expression {"," expression} ["where" ["rec"] equations]
static void read_lustre_expression(Parser *parser, ParsedEntry *parsed) {
    parsed->expression = parse_list(parser, EXPR_TUPLE, ",", lustre_expression);
    if (parser_take(parser, "where")) {
        parser_take(parser, "rec");
        ParsedEntry locals = {0};
        do {
            read_lustre_equation(parser, &locals);
        } while (!parser_at_kind(parser, TOKEN_END));
        parsed->locals = locals.equations;
    }
    expect_end(parser);
}

static void read_lucid_equations(Parser *parser, ParsedEntry *parsed) {
    Statements statements = lucid_definitions(parser).statements;
    FOR_EACH (statement, statements) {
        if (statement->kind == STATEMENT_DEFINE) {
            Expr *names = expr_create(parser, EXPR_TUPLE, statement->span);
            lucid_add_names(parser, names, statement->left);
            if (names->operands.count == 0) {
                parser_fail(parser, "an equation"); // 1 = 2 compares
            }
        }
        PUSH(parser->arena, parsed->equations, statement);
    }
    if (!parser_take(parser, ";;")) {
        expect_end(parser);
    }
}

static void read_lucid_expression(Parser *parser, ParsedEntry *parsed) {
    parsed->expression = lucid_expression(parser);
    expect_end(parser);
}

// The token at which the reading fails, or SIZE_MAX if it succeeds. It works on a copy of the
// parser, and reports nothing.
static size_t failure_position(Parser parser, Reading *reading) {
    Diagnostics discarded = {.arena = parser.arena};
    SyntaxContext context = *parser.context;
    context.diagnostics = &discarded;
    context.is_cut_short = NULL;
    parser.context = &context;
    reading(&parser, &(ParsedEntry){0});
    return parser.is_panicking ? parser.position : SIZE_MAX;
}

// Equations, and then maybe an expression. Text that reads as both, such as `x = 3`, is an
// equation.
static void read_streams(Parser *parser, ParsedEntry *parsed) {
    bool is_lustre = parsed->entry->language == LANGUAGE_LUSTRE;
    Reading *equation = is_lustre ? read_lustre_equation : read_lucid_equations;
    Reading *expression = is_lustre ? read_lustre_expression : read_lucid_expression;
    while (!parser_at_kind(parser, TOKEN_END)) {
        size_t reach = parsed->entry->kind == ENTRY_TYPED ? failure_position(*parser, equation) : 0;
        bool is_equation = reach == SIZE_MAX || reach > failure_position(*parser, expression);
        Reading *chosen = is_equation ? equation : expression;
        chosen(parser, parsed);
    }
}

static bool at_lustre_declaration(const Parser *parser) {
    return parser_at(parser, "node function const type") ||
           (parser_at(parser, "fun extern external unsafe package model") &&
            (parser_sees_kind(parser, 1, TOKEN_WORD) || parser_sees(parser, 1, "node function"))) ||
           (parser_at(parser, "include") && parser_sees_kind(parser, 1, TOKEN_LITERAL));
}

static void read_let_in(Parser *parser, ParsedEntry *parsed) {
    (void)parsed;
    parser_next(parser);
    lucid_definitions(parser);
    parser_expect(parser, "in");
}

// `let x = 1` declares x, but `let x = 1 in x` is an expression.
static bool at_lucid_declaration(const Parser *parser) {
    return parser_at(parser, "type val open") ||
           (parser_at(parser, "let") && failure_position(*parser, read_let_in) != SIZE_MAX);
}

static Parser parser_of(const SyntaxContext *context, const FrontendEntry *entry) {
    Parser parser = parser_create(context, entry->source, entry->language);
    while (!parser_at_kind(&parser, TOKEN_END) && parser_peek(&parser, 0)->start < entry->start) {
        parser_next(&parser);
    }
    return parser;
}

ParsedEntry entry_parse(const SyntaxContext *context, FrontendEntry *entry) {
    ParsedEntry parsed = {.entry = entry};
    bool is_lustre = entry->language == LANGUAGE_LUSTRE;
    if (entry->kind == ENTRY_FILE) {
        parsed.declarations =
            is_lustre ? (Declarations){0} : parse_source(context, entry->source, LANGUAGE_LUCID);
        return parsed;
    }
    Parser parser = parser_of(context, entry);
    if (entry->kind == ENTRY_TYPED &&
        (is_lustre ? at_lustre_declaration(&parser) : at_lucid_declaration(&parser))) {
        parsed.declarations = parse_source(context, entry->source, entry->language);
    } else {
        read_streams(&parser, &parsed);
    }
    parser_dispose(&parser);
    return parsed;
}

// A context for looking at a text, whose arena the caller destroys.
static SyntaxContext quiet_context(FrontendDialect dialect) {
    Arena *arena = arena_create();
    Diagnostics *discarded = MAKE(arena, Diagnostics, .arena = arena);
    return (SyntaxContext){arena, discarded, NEW(arena, BytesMap), dialect, NEW(arena, bool), NULL};
}

static bool is_open_comment(Span span) {
    const char *text = span.source->text + span.start;
    return text_starts_with(text, "(*") || text_starts_with(text, "/*");
}

// The text is unfinished if its only error is that it ends too soon, so more lines may mend it.
static FrontendTextForm form_of(const SyntaxContext *context, const ParsedEntry *parsed) {
    const Diagnostics *diagnostics = context->diagnostics;
    FOR_EACH (diagnostic, diagnostics->reported) {
        if (diagnostic->is_error) {
            bool is_only = diagnostics->error_count == 1;
            return is_only && (*context->is_cut_short || is_open_comment(diagnostic->span))
                       ? TEXT_UNFINISHED
                       : TEXT_FAULTY;
        }
    }
    if (parsed->declarations.count == 0) {
        return parsed->expression || parsed->equations.count > 0 ? TEXT_STREAMS : TEXT_EMPTY;
    }
    const Declaration *last = LAST(parsed->declarations);
    bool is_heading = last->kind == DECLARATION_NODE && last->body == NULL && last->value == NULL;
    return is_heading ? TEXT_HEADING : TEXT_DECLARATIONS;
}

FrontendTextForm frontend_entry_form(const FrontendEntry *entry, FrontendDialect dialect) {
    SyntaxContext context = quiet_context(dialect);
    FrontendEntry copy = *entry;
    ParsedEntry parsed = entry_parse(&context, &copy);
    FrontendTextForm form = form_of(&context, &parsed);
    arena_destroy(context.arena);
    return form;
}

FrontendLanguage frontend_entry_language(const FrontendEntry *entry, FrontendDialect dialect) {
    SyntaxContext context = quiet_context(dialect);
    Parser parser = parser_of(&context, entry);
    parser.is_panicking = false; // the other language may have other characters
    FrontendLanguage language = entry->language;
    if (parser_at(&parser, "let") ||
        (parser_at(&parser, "open rec") && parser_sees_kind(&parser, 1, TOKEN_WORD))) {
        language = LANGUAGE_LUCID;
    } else if (parser_at(&parser, "node function const") &&
               parser_sees_kind(&parser, 1, TOKEN_WORD) &&
               token_is(parser_peek(&parser, 2), "( << = :")) {
        language = LANGUAGE_LUSTRE;
    }
    parser_dispose(&parser);
    arena_destroy(context.arena);
    return language;
}

FrontendLanguage frontend_file_language(const Source *source) {
    return load_language_of(source);
}

// The body of a node: its blocks, their locals and their equations.
#include "frontend/syntax/lustre/grammar.h"

static void parse_statements(Parser *parser, Statements *statements);

// Whether the next word starts the left side of an equation. `every[0] = x` defines a cell, but in
// `every [a, b][i]` an array follows a keyword.
static bool at_left_side(const Parser *parser) {
    size_t ahead = 1;
    while (parser_sees(parser, ahead, "[") &&
           !token_is(parser_look_for(parser, ahead + 1, ","), ",")) {
        ahead = parser_look_past(parser, ahead);
    }
    return parser_sees(parser, ahead, "= , . :");
}

bool lustre_at_keyword(const Parser *parser, const char *words) {
    return parser_at(parser, words) && !at_left_side(parser);
}

static bool at_end_of_block(const Parser *parser) {
    return parser_at_kind(parser, TOKEN_END) || parser_at(parser, "tel else |") ||
           lustre_at_keyword(parser, "until unless state end every done default elsif fi");
}

// locals = {"var" group ";" {group ";"} | "const" constants}
static void parse_locals(Parser *parser, BlockSyntax *block) {
    while (parser_at(parser, "var const")) {
        if (token_is(parser_next(parser), "const")) {
            lustre_constants(parser, &block->constants);
            continue;
        }
        while (parser_at(parser, "(") ||
               (parser_at_kind(parser, TOKEN_WORD) && !lustre_at_keyword(parser, "do in"))) {
            lustre_variable_group(parser, &block->variables);
            if (!parser_at(parser, "let") && !lustre_at_keyword(parser, "do in")) {
                parser_expect(parser, ";");
            }
        }
    }
}

// Whether this `var` section ends with `in`, as opposed to `let`.
static bool at_locals_before_in(const Parser *parser) {
    size_t ahead = 0;
    while (parser_at(parser, "var") && !parser_sees_kind(parser, ahead, TOKEN_END)) {
        const Token *token = parser_peek(parser, ++ahead);
        if (token_is(token, "let") ||
            (token_is(token, "in") && !parser_sees(parser, ahead + 1, ", :"))) {
            return token_is(token, "in");
        }
    }
    return false;
}

// block = [locals "in"] statements
void lustre_block(Parser *parser, BlockSyntax *block) {
    if (at_locals_before_in(parser)) {
        parse_locals(parser, block);
        parser_expect(parser, "in");
    }
    parse_statements(parser, &block->statements);
}

// action = locals "do" block
void lustre_action(Parser *parser, BlockSyntax *block) {
    parse_locals(parser, block);
    parser_expect(parser, "do");
    lustre_block(parser, block);
}

// left = name selections | "(" [left {"," left}] ")" | "[" left {"," left} "]"
static Expr *parse_left(Parser *parser) {
    if (!parser_at(parser, "( [")) {
        return lustre_selections(parser,
                                 expr_of_name(parser, parser_expect_name(parser, "an equation")));
    }
    bool is_tuple = parser_at(parser, "(");
    const char *closing = is_tuple ? ")" : "]";
    Expr *left = expr_create(parser, is_tuple ? EXPR_TUPLE : EXPR_ARRAY, parser_here(parser));
    const Token *opening = parser_next(parser);
    parser_nest(parser);
    if (!is_tuple || !parser_at(parser, closing)) {
        parse_operands(parser, left, ",", parse_left);
    }
    return parse_closing(parser, left, closing, opening);
}

static Expr *parse_right_side(Parser *parser) {
    parser_expect(parser, "=");
    return lustre_expression(parser);
}

// equation = left {"," left} "=" expression | call
static void parse_equation(Parser *parser, Statement *equation) {
    if (parser_at_kind(parser, TOKEN_WORD) && parser_sees(parser, 1, "( <<")) {
        equation->left = expr_create(parser, EXPR_TUPLE, parser_here(parser));
        equation->expr = lustre_operand(parser);
        return;
    }
    equation->left = parse_list(parser, EXPR_TUPLE, ",", parse_left);
    equation->expr = parse_right_side(parser);
}

// Kind 2's `check` is for the model checker. Its quantifiers hold semicolons of their own.
static void skip_check(Parser *parser) {
    for (int depth = 0; !parser_at_kind(parser, TOKEN_END) && !parser_at(parser, "tel");
         parser_next(parser)) {
        depth += token_bracket_change(parser_peek(parser, 0));
        if (depth <= 0 && parser_at(parser, ";")) {
            return;
        }
    }
}

// emission = "emit" name ["=" expression]
static Expr *parse_emission(Parser *parser, Span name) {
    Expr *value =
        parser_at(parser, "=") ? parse_right_side(parser) : expr_create(parser, EXPR_TUPLE, name);
    return expr_of_unary(parser, "emit", value->span, value);
}

// simple = ("assert" expression | "last" name "=" expression | emission | equation) ";"
// The last statement of a block needs no semicolon.
static Statement *parse_simple_statement(Parser *parser) {
    Statement *statement = statement_create(parser, STATEMENT_DEFINE, parser_here(parser));
    if (parser_take(parser, "assert")) {
        statement->kind = STATEMENT_ASSERT;
        statement->expr = lustre_expression(parser);
    } else if (parser_at(parser, "last emit") && parser_sees_kind(parser, 1, TOKEN_WORD)) {
        bool is_last = token_is(parser_next(parser), "last");
        statement->kind = is_last ? STATEMENT_LAST : STATEMENT_DEFINE;
        statement->left = expr_of_name(parser, parser_expect_name(parser, "a variable"));
        statement->expr =
            is_last ? parse_right_side(parser) : parse_emission(parser, statement->left->span);
    } else {
        parse_equation(parser, statement);
    }
    statement->span = parser_since(parser, statement->span);
    if (!at_end_of_block(parser)) {
        parser_expect(parser, ";");
    }
    return statement;
}

// Goes on at the next equation, unless the mistake was in a block that is still open.
static void recover_from_equation(Parser *parser) {
    if (parser_recover(parser, "; tel node function until unless state every") &&
        !parser_at(parser, "; tel")) {
        parser->is_panicking = true;
    }
}

// statements = {control | simple | "check" ... | ";"}
static void parse_statements(Parser *parser, Statements *statements) {
    unsigned nesting = parser->nesting;
    while (!at_end_of_block(parser) && !parser_at(parser, "node function")) {
        parser_nest(parser);
        if (lustre_at_keyword(parser, "check")) {
            skip_check(parser);
        } else if (!parser_take(parser, ";") && !parser->is_panicking) {
            Statement *statement = lustre_control(parser);
            if (statement == NULL) {
                statement = parse_simple_statement(parser);
                if (parser->is_panicking && nesting == 0) {
                    recover_from_equation(parser);
                }
            }
            PUSH(parser->arena, *statements, statement);
        }
        parser->nesting = nesting;
    }
}

Statement *lustre_statement(Parser *parser) {
    parser_nest(parser);
    Statement *statement = lustre_control(parser);
    statement = statement != NULL ? statement : parse_simple_statement(parser);
    parser->nesting--;
    return statement;
}

// body = locals "let" statements "tel"
BlockSyntax *lustre_body(Parser *parser) {
    BlockSyntax *block = NEW(parser->arena, BlockSyntax);
    parse_locals(parser, block);
    const Token *opening = parser_peek(parser, 0);
    parser_expect(parser, "let");
    parse_statements(parser, &block->statements);
    parser_close(parser, "tel", opening);
    return block;
}

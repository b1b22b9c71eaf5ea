// The body of a node: its blocks, their locals and their equations.
#include "frontend/syntax/lustre/grammar.h"

static void parse_statements(Parser *parser, Statements *statements);

// Whether the next word starts the left side of an equation. `every[0] = x` defines a cell, but in
// `every [a, b][i]` an array follows a keyword.
static bool at_left_side(const Parser *parser) {
    size_t ahead = 1;
    while (token_is(peek(parser, ahead), "[") && !token_is(look_for(parser, ahead + 1, ","), ",")) {
        ahead = look_past(parser, ahead);
    }
    return token_is_any(peek(parser, ahead), "= , . :");
}

bool at_keyword(const Parser *parser, const char *words) {
    return at_any(parser, words) && !at_left_side(parser);
}

static bool at_end_of_block(const Parser *parser) {
    return at_kind(parser, TOKEN_END) || at_any(parser, "tel else |") ||
           at_keyword(parser, "until unless state end every done default elsif fi");
}

// locals = {"var" group ";" {group ";"} | "const" constants}
static void parse_locals(Parser *parser, BlockSyntax *block) {
    while (at_any(parser, "var const")) {
        if (token_is(take_next(parser), "const")) {
            lustre_constants(parser, &block->constants);
            continue;
        }
        while (at(parser, "(") || (at_kind(parser, TOKEN_WORD) && !at_keyword(parser, "do in"))) {
            lustre_variable_group(parser, &block->variables);
            if (!at(parser, "let") && !at_keyword(parser, "do in")) {
                expect(parser, ";");
            }
        }
    }
}

// Whether this `var` section ends with `in`, as opposed to `let`.
static bool at_locals_before_in(const Parser *parser) {
    size_t ahead = 0;
    while (at(parser, "var") && peek(parser, ahead)->kind != TOKEN_END) {
        const Token *token = peek(parser, ++ahead);
        if (token_is(token, "let") ||
            (token_is(token, "in") && !token_is_any(peek(parser, ahead + 1), ", :"))) {
            return token_is(token, "in");
        }
    }
    return false;
}

// block = [locals "in"] statements
void lustre_block(Parser *parser, BlockSyntax *block) {
    if (at_locals_before_in(parser)) {
        parse_locals(parser, block);
        expect(parser, "in");
    }
    parse_statements(parser, &block->statements);
}

// action = locals "do" block
void lustre_action(Parser *parser, BlockSyntax *block) {
    parse_locals(parser, block);
    expect(parser, "do");
    lustre_block(parser, block);
}

// left = name selections | "(" [left {"," left}] ")" | "[" left {"," left} "]"
static Expr *parse_left(Parser *parser) {
    if (!at_any(parser, "( [")) {
        return lustre_selections(parser, expr_of_name(parser, expect_name(parser, "an equation")));
    }
    bool is_tuple = at(parser, "(");
    const char *closing = is_tuple ? ")" : "]";
    Expr *left = expr_create(parser, is_tuple ? EXPR_TUPLE : EXPR_ARRAY, here(parser));
    const Token *opening = take_next(parser);
    parser_nest(parser);
    if (!is_tuple || !at(parser, closing)) {
        parse_operands(parser, left, ",", parse_left);
    }
    return parse_closing(parser, left, closing, opening);
}

static Expr *parse_right_side(Parser *parser) {
    expect(parser, "=");
    return lustre_expression(parser);
}

// equation = left {"," left} "=" expression | call
static void parse_equation(Parser *parser, Statement *equation) {
    if (at_kind(parser, TOKEN_WORD) && token_is_any(peek(parser, 1), "( <<")) {
        equation->left = expr_create(parser, EXPR_TUPLE, here(parser));
        equation->expr = lustre_operand(parser);
        return;
    }
    equation->left = parse_list(parser, EXPR_TUPLE, ",", parse_left);
    equation->expr = parse_right_side(parser);
}

// Kind 2's `check` is for the model checker. Its quantifiers hold semicolons of their own.
static void skip_check(Parser *parser) {
    for (int depth = 0; !at_kind(parser, TOKEN_END) && !at(parser, "tel"); take_next(parser)) {
        depth += token_bracket_change(peek(parser, 0));
        if (depth <= 0 && at(parser, ";")) {
            return;
        }
    }
}

// emission = "emit" name ["=" expression]
static Expr *parse_emission(Parser *parser, Span name) {
    Expr *value =
        at(parser, "=") ? parse_right_side(parser) : expr_create(parser, EXPR_TUPLE, name);
    return expr_of_unary(parser, "emit", value->span, value);
}

static Statement *parse_simple_statement(Parser *parser) {
    Statement *statement = statement_create(parser, STATEMENT_DEFINE, here(parser));
    if (take(parser, "assert")) {
        statement->kind = STATEMENT_ASSERT;
        statement->expr = lustre_expression(parser);
    } else if (at_any(parser, "last emit") && peek(parser, 1)->kind == TOKEN_WORD) {
        bool is_last = token_is(take_next(parser), "last");
        statement->kind = is_last ? STATEMENT_LAST : STATEMENT_DEFINE;
        statement->left = expr_of_name(parser, expect_name(parser, "a variable"));
        statement->expr =
            is_last ? parse_right_side(parser) : parse_emission(parser, statement->left->span);
    } else {
        parse_equation(parser, statement);
    }
    statement->span = since(parser, statement->span);
    if (!at_end_of_block(parser)) {
        expect(parser, ";");
    }
    return statement;
}

// Goes on at the next equation, unless the mistake was in a block that is still open.
static void recover_from_equation(Parser *parser) {
    if (parser_recover(parser, "; tel node function until unless state every") &&
        !at_any(parser, "; tel")) {
        parser->is_lost = true;
    }
}

static void parse_statements(Parser *parser, Statements *statements) {
    unsigned nesting = parser->nesting;
    while (!at_end_of_block(parser) && !at_any(parser, "node function")) {
        parser_nest(parser);
        if (at_keyword(parser, "check")) {
            skip_check(parser);
        } else if (!take(parser, ";") && !parser->is_lost) {
            Statement *statement = lustre_control(parser);
            if (statement == NULL) {
                statement = parse_simple_statement(parser);
                if (parser->is_lost && nesting == 0) {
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

BlockSyntax *lustre_body(Parser *parser) {
    BlockSyntax *block = NEW(parser->arena, BlockSyntax);
    parse_locals(parser, block);
    const Token *opening = peek(parser, 0);
    expect(parser, "let");
    parse_statements(parser, &block->statements);
    expect_closing(parser, "tel", opening);
    return block;
}

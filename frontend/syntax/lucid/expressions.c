// Expressions, by precedence climbing. `let`, `fun` and `if` reach as far right as they can.
#include "frontend/syntax/lucid/grammar.h"

#include <string.h>

typedef enum {
    LEVEL_WHERE,
    LEVEL_SEQUENCE,
    LEVEL_TUPLE,
    LEVEL_ARROW,
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_COMPARISON,
    LEVEL_APPEND,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_POWER,
    LEVEL_NEGATION,
    LEVEL_WHEN,
    LEVEL_FBY,
} Level;

typedef struct {
    const char *spellings;
    Level level;
    bool groups_right;
} Precedence;

static const Precedence infix_operators[] = {
    {"where", LEVEL_WHERE, false},
    {";", LEVEL_SEQUENCE, true},
    {",", LEVEL_TUPLE, false},
    {"->", LEVEL_ARROW, true},
    {"or ||", LEVEL_OR, true},
    {"& &&", LEVEL_AND, true},
    {"= <> < <= > >= == !=", LEVEL_COMPARISON, false},
    {"+ - +. -.", LEVEL_SUM, false},
    {"* / *. /. mod land lor lxor", LEVEL_PRODUCT, false},
    {"** lsl lsr asr", LEVEL_POWER, true},
    {"when whenot whennot", LEVEL_WHEN, false},
    {"fby", LEVEL_FBY, true},
};

// As in OCaml, an operator that a program defines takes its precedence from its first signs.
static const Precedence own_operators[] = {
    {"**", LEVEL_POWER, true},
    {"* / %", LEVEL_PRODUCT, false},
    {"+ -", LEVEL_SUM, false},
    {"@ ^", LEVEL_APPEND, true},
    {"= < > | & $", LEVEL_COMPARISON, false},
};

static Expr *parse_at_level(Parser *parser, Level lowest);

// record = "{" [simple "with"] field {";" field} [";" ["_"]] "}"
// field  = name ["=" part]
// A lone name x stands for `x = x`. A pattern has no `with`.
Expr *lucid_record(Parser *parser, ExprParser *parse_part) {
    Expr *record = expr_create(parser, EXPR_RECORD, parser_here(parser));
    const Token *opening = parser_next(parser);
    if (!parser_sees(parser, 1, "= ; }") && parse_part != lucid_pattern) {
        record->kind = EXPR_REVISE;
        expr_add(parser, record, lucid_simple(parser));
        parser_expect(parser, "with");
    }
    do {
        Expr *field = expr_create(parser, EXPR_LABELLED, parser_here(parser));
        field->name = parser_expect_name(parser, "the name of a field");
        bool is_punned = parser_at(parser, "; }");
        if (!is_punned) {
            parser_expect(parser, "=");
        }
        Name variable = {.text = field->name.text, .span = field->name.span};
        expr_add(parser, field, is_punned ? expr_of_name(parser, variable) : parse_part(parser));
        expr_add(parser, record, field);
    } while (parser_take(parser, ";") && !parser_at(parser, "}") && !parser_take(parser, "_"));
    return parse_closing(parser, record, "}", opening);
}

// An expression that stops at `;`.
static Expr *parse_field_value(Parser *parser) {
    return parse_at_level(parser, LEVEL_TUPLE);
}

// "(" ")" | "(" expression [":" type] ")" | "begin" expression "end". In a guard, what looks like
// an expression may be a pattern, so it may have alternatives.
static Expr *parse_parenthesised(Parser *parser) {
    Span start = parser_here(parser);
    const Token *opening = parser_next(parser);
    const char *closing = token_is(opening, "(") ? ")" : "end";
    unsigned branch_nesting = parser->branch_nesting;
    parser->branch_nesting = token_is(opening, "begin");
    Expr *expr = parser_at(parser, closing)
                     ? expr_create(parser, EXPR_TUPLE, start)
                     : parse_list(parser, EXPR_EITHER, "|", lucid_expression);
    parser->branch_nesting = branch_nesting;
    if (parser_take(parser, ":")) {
        expr = expr_of_cast(parser, expr, lucid_type(parser));
    }
    expr->is_parenthesised = true;
    expr->span = start;
    return parse_closing(parser, expr, closing, opening);
}

Expr *lucid_leaf(Parser *parser, const char *what) {
    if (parser_at_kind(parser, TOKEN_WORD) || lucid_at_operator_name(parser)) {
        return expr_of_name(parser, lucid_value_name(parser));
    }
    if (parser_at_kind(parser, TOKEN_LITERAL)) {
        return parse_literal(parser);
    }
    Expr *wildcard = expr_create(parser, EXPR_WILDCARD, parser_here(parser));
    if (!parser_take(parser, "_")) {
        parser_fail(parser, what);
    }
    return wildcard;
}

bool lucid_at_simple(const Parser *parser) {
    return parser_at_kind(parser, TOKEN_WORD) || parser_at_kind(parser, TOKEN_LITERAL) ||
           parser_at(parser, "( begin { ? _ pre last");
}

// simple = ("pre" | "not" | "?") simple | ("last" name | record | parenthesised | leaf) {"." name}
Expr *lucid_simple(Parser *parser) {
    unsigned nesting = parser->nesting;
    parser_nest(parser);
    Expr *expr = NULL;
    if (parser_at(parser, "pre not ?")) {
        expr = parse_builtin(parser, 1);
        expr_add(parser, expr, lucid_simple(parser));
    } else if (parser_at(parser, "last")) {
        expr = parse_last(parser);
    } else if (parser_at(parser, "{")) {
        expr = lucid_record(parser, parse_field_value);
    } else if (parser_at(parser, "( begin") && !lucid_at_operator_name(parser)) {
        expr = parse_parenthesised(parser);
    } else {
        expr = lucid_leaf(parser, "an expression");
    }
    for (; parser_take(parser, "."); parser_nest(parser)) {
        expr = parse_field(parser, expr);
    }
    parser->nesting = nesting;
    return expr;
}

// application = ["run"] simple {simple}
static Expr *parse_application(Parser *parser) {
    Span start = parser_here(parser);
    bool is_run = parser_take(parser, "run");
    Expr *head = lucid_simple(parser);
    if (!lucid_at_simple(parser)) {
        if (is_run) {
            parser_fail(parser, "an argument for the node to run");
        }
        return head;
    }
    Expr *call = expr_create(parser, EXPR_CALL, start);
    call->is_stateful = is_run;
    expr_add(parser, call, head);
    while (lucid_at_simple(parser)) {
        expr_add(parser, call, lucid_simple(parser));
    }
    return call;
}

// parameters = {simple-pattern}
static Expr *parse_parameters(Parser *parser) {
    Expr *function = expr_create(parser, EXPR_FUNCTION, parser_here(parser));
    while (lucid_at_simple_pattern(parser)) {
        expr_add(parser, function, lucid_simple_pattern(parser));
    }
    return function;
}

// binding = parameters [":" type] "=" expression
Expr *lucid_binding(Parser *parser, bool is_node) {
    Expr *function = parse_parameters(parser);
    if (is_node && function->operands.count == 0) {
        parser_fail(parser, "a parameter, or `()` for a node that needs none");
    }
    TypeSyntax *type = parser_take(parser, ":") ? lucid_type(parser) : NULL;
    parser_expect(parser, "=");
    Expr *body = lucid_expression(parser);
    if (type != NULL) {
        body = expr_of_cast(parser, body, type);
    }
    if (function->operands.count == 0) {
        return body;
    }
    function->is_stateful = is_node;
    expr_add(parser, function, body);
    return function;
}

// "fun" pattern {pattern} ("->" | "=>") expression
static Expr *parse_function(Parser *parser) {
    Span start = parser_take_span(parser);
    if (!lucid_at_simple_pattern(parser)) {
        parser_fail(parser, "a parameter");
    }
    Expr *function = parse_parameters(parser);
    function->span = start;
    function->is_stateful = parser_take(parser, "=>");
    if (!function->is_stateful) {
        parser_expect(parser, "->");
    }
    expr_add(parser, function, lucid_expression(parser));
    return function;
}

// "if" expression "then" expression ["else" expression]
static Expr *parse_if(Parser *parser) {
    const Token *keyword = parser_peek(parser, 0);
    Expr *expr = parse_builtin(parser, 3);
    expr_add(parser, expr, lucid_expression(parser));
    parser_close(parser, "then", keyword);
    expr_add(parser, expr, parse_at_level(parser, LEVEL_ARROW));
    expr_add(parser, expr,
             parser_take(parser, "else") ? parse_at_level(parser, LEVEL_ARROW)
                                         : expr_create(parser, EXPR_TUPLE, expr->span));
    return expr;
}

// "let" definitions "in" expression
static Expr *parse_let(Parser *parser) {
    const Token *keyword = parser_next(parser);
    LetSyntax let = lucid_definitions(parser);
    parser_close(parser, "in", keyword);
    // A row of `let ... in` reads as a list of equations, so it does not count as nesting.
    parser->nesting--;
    Expr *body = lucid_expression(parser);
    parser->nesting++;
    return lucid_let(parser, let, body, parser_since(parser, parser_span(parser, keyword)));
}

// prefixed = if | let | fun | by-cases | control-expression | "emit" expression
//          | "merge" simple simple simple | ("-" | "-." | "not") operand | application
static Expr *parse_prefixed(Parser *parser) {
    if (parser_at(parser, "if let fun")) {
        return parser_at(parser, "if")    ? parse_if(parser)
               : parser_at(parser, "let") ? parse_let(parser)
                                          : parse_function(parser);
    }
    if (parser_at(parser, "match present automaton reset await")) {
        return lucid_control_expression(parser);
    }
    if (parser_at(parser, "function")) {
        return lucid_function_by_cases(parser);
    }
    if (parser_take(parser, "emit")) {
        Expr *value = parse_at_level(parser, LEVEL_ARROW);
        return expr_of_unary(parser, "emit", value->span, value);
    }
    if (parser_at(parser, "merge")) {
        Expr *merge = expr_create(parser, EXPR_MERGE, parser_take_span(parser));
        for (int i = 0; i < 3; i++) {
            expr_add(parser, merge, lucid_simple(parser));
        }
        return merge;
    }
    if (!parser_at(parser, "- -. not")) {
        return parse_application(parser);
    }
    Expr *negation = parse_builtin(parser, 1);
    if (negation->builtin->op == OP_NOT) {
        parser_nest(parser);
        expr_add(parser, negation, parse_prefixed(parser));
    } else {
        expr_add(parser, negation, parse_at_level(parser, LEVEL_NEGATION));
        parser_warn_of_negated_delay(parser, negation);
    }
    return negation;
}

// The clock after `when`, `whenot` or `whennot`, which is a simple expression.
static Expr *parse_sampling(Parser *parser, const Token *keyword, Expr *sampled) {
    Expr *clock = lucid_simple(parser);
    if (!token_is(keyword, "when")) {
        clock = expr_of_unary(parser, "not", clock->span, clock);
    }
    Expr *expr = expr_around(parser, EXPR_WHEN, sampled);
    expr_add(parser, expr, clock);
    return expr;
}

// The operator that follows `left`, and its right side. Most operators can be redefined like any
// other name, so `a + b` is parsed as the call `(+) a b`.
static Expr *parse_infix(Parser *parser, Expr *left, const Precedence *precedence) {
    const Token *token = parser_next(parser);
    if (precedence->level == LEVEL_WHERE) {
        LetSyntax let = lucid_definitions(parser);
        return lucid_let(parser, let, left, parser_since(parser, left->span));
    }
    if (precedence->level == LEVEL_WHEN) {
        return parse_sampling(parser, token, left);
    }
    Expr *expr = expr_create(parser, EXPR_CALL, left->span);
    if (precedence->level == LEVEL_TUPLE) {
        expr->kind = EXPR_TUPLE;
    } else if (token_is(token, "; -> fby")) {
        expr = expr_of_builtin(parser, token->text, 2, left->span);
    } else {
        Name name = parser_name(parser, token->text, parser_span(parser, token));
        expr_add(parser, expr, expr_of_name(parser, name));
    }
    expr_add(parser, expr, left);
    do {
        expr_add(parser, expr,
                 parse_at_level(parser, precedence->level + (precedence->groups_right ? 0 : 1)));
    } while (precedence->level == LEVEL_TUPLE && parser_take(parser, ","));
    return expr;
}

static const Precedence *precedence_of(const Token *token) {
    for (size_t i = 0; i < COUNT_OF(infix_operators); i++) {
        if (token_is(token, infix_operators[i].spellings)) {
            return &infix_operators[i];
        }
    }
    if (!lucid_is_operator(token)) {
        return NULL;
    }
    // The rows after the first cover every sign that can start an operator, so the search ends.
    const Precedence *precedence = &own_operators[text_starts_with(token->text, "**") ? 0 : 1];
    while (strchr(precedence->spellings, token->text[0]) == NULL) {
        precedence++;
    }
    return precedence;
}

static bool starts_expression(const Token *token) {
    return token->kind == TOKEN_WORD || token->kind == TOKEN_LITERAL ||
           token_is(token, "( { ? - -. pre last not begin run if let fun function merge emit "
                           "match present automaton reset await");
}

// The next infix operator, if it binds at least as tightly as `lowest`. A `;` that ends a sequence
// is skipped.
static const Precedence *infix_ahead(Parser *parser, Level lowest) {
    if (lowest <= LEVEL_SEQUENCE && parser_at(parser, ";") &&
        !starts_expression(parser_peek(parser, 1))) {
        parser_next(parser);
    }
    const Precedence *precedence = precedence_of(parser_peek(parser, 0));
    return precedence != NULL && precedence->level >= lowest ? precedence : NULL;
}

// An expression whose infix operators all bind at least as tightly as `lowest`.
static Expr *parse_at_level(Parser *parser, Level lowest) {
    unsigned nesting = parser->nesting;
    parser_nest(parser);
    Expr *left = parse_prefixed(parser);
    for (const Precedence *precedence = infix_ahead(parser, lowest); precedence != NULL;
         precedence = infix_ahead(parser, lowest)) {
        left = parse_infix(parser, left, precedence);
        parser_nest(parser);
    }
    parser->nesting = nesting;
    return left;
}

Expr *lucid_expression(Parser *parser) {
    return parse_at_level(parser, LEVEL_WHERE);
}

Expr *lucid_guard(Parser *parser) {
    return parse_at_level(parser, LEVEL_OR);
}

// Prefix and infix operators, by precedence climbing.
//
// Heptagon's grammar has one rule that no level expresses: `->` and `fby` take only the simple
// operand just before them, whatever precedes it. So `x - 0 -> pre x` is `x - (0 -> pre x)`.
#include "frontend/syntax/lustre/grammar.h"

// How tightly some operators bind in each dialect: verimag, kind, velus, heptagon.
typedef struct {
    const char *spellings;
    unsigned levels[DIALECT_BY_FILE];
    bool groups_right;
} Precedence;

enum {
    LEVEL_ANY = 0, // in a table, it means that the row does not apply to the dialect
    LEVEL_OPERAND = 99
};

static const Precedence infix_operators[] = {
    {"| @", {10, 10, 10, 10}, false},
    {"->", {15, 15, 15, 15}, true},
    {"==>", {20, 20, 20, 20}, true},
    {"=>", {20, 20, 20, LEVEL_ANY}, true},
    {"=>", {LEVEL_ANY, LEVEL_ANY, LEVEL_ANY, 35}, false},
    {"or", {25, 25, 25, 25}, false},
    {"land", {57, 57, 26, 50}, false},
    {"lor", {56, 56, 27, 45}, false},
    {"xor", {25, 25, 28, 45}, false},
    {"lxor", {56, 56, 28, 56}, false},
    {"and &", {30, 30, 30, 30}, false},
    {"= <>", {35, 35, 35, 35}, false},
    {"< <= > >= <. <=. >. >=.", {35, 35, 36, 35}, false},
    {"lsl lsr", {58, 58, 42, 58}, false},
    {"+ - +. -.", {45, 45, 45, 45}, false},
    {"* / div mod % *. /.", {50, 50, 50, 50}, false},
    {"||", {56, 56, 56, 56}, false},
    {"&&", {57, 57, 57, 57}, false},
    {"lsh rsh", {58, 58, 58, 58}, false},
    {"when whenot", {60, 60, 40, 40}, false},
    {"^", {75, 75, 75, 75}, false},
    {"fby", {80, 80, 65, 80}, true},
};

static const Precedence prefix_operators[] = {
    {"not", {40, 70, 70, 62}, true},
    {"- -.", {70, 70, 70, 78}, true},
    {"! ? pre", {70, 70, 70, 70}, true},
};

static const Precedence worded_prefix = {"current lnot", {70, 70, 70, 70}, true};
static const Precedence conversion = {
    "int real int8 int16 int32 int64 uint8 uint16 uint32 uint64", {65, 65, 70, 65}, true};
static const Precedence last_branch = {"else", {LEVEL_ANY, LEVEL_ANY, LEVEL_ANY, 12}, true};
static const Precedence sum = {"+ -", {45, 45, 45, 45}, false};

// In Heptagon's dialect, after a simple operand. After any other, which Heptagon itself refuses,
// the rows of infix_operators apply.
static const Precedence simple_arrow = {"->", {[DIALECT_HEPTAGON] = 15}, true};
static const Precedence simple_fby = {"fby", {[DIALECT_HEPTAGON] = 65}, true};

static Expr *parse_at_level(Parser *parser, unsigned lowest);

static unsigned level_of(const Parser *parser, const Precedence *precedence) {
    return precedence->levels[parser->input.dialect];
}

// In a switch, `x = a | B do ...` ends the equation at the bar.
static bool bar_starts_branch(const Parser *parser) {
    const char *ends = "do var ; | tel end default until unless state";
    return parser->branch_nesting > 0 && token_is(parser_look_for(parser, 1, ends), "do var");
}

// The row for the next token, or NULL if it is no infix operator here. The first test is a shortcut
// for the tokens that most often end an expression. A `<` before `]` closes Heptagon's t[>i<].
static const Precedence *infix_ahead(const Parser *parser) {
    const Token *token = parser_peek(parser, 0);
    if (token_is(token, "; ) , then else") ||
        (token_is(token, "<") && parser_sees(parser, 1, "]")) ||
        (token_is(token, "|") && bar_starts_branch(parser))) {
        return NULL;
    }
    for (size_t i = 0; i < COUNT_OF(infix_operators); i++) {
        if (level_of(parser, &infix_operators[i]) != LEVEL_ANY &&
            token_is(token, infix_operators[i].spellings)) {
            return &infix_operators[i];
        }
    }
    return NULL;
}

// conditional = ("if" | "with") expression "then" expression "else" expression
static Expr *parse_conditional(Parser *parser) {
    const Token *keyword = parser_peek(parser, 0);
    Expr *expr = parser_at(parser, "if") ? parse_builtin(parser, 3)
                                         : expr_create(parser, EXPR_WITH, parser_take_span(parser));
    expr_add(parser, expr, lustre_expression(parser));
    parser_close(parser, "then", keyword);
    expr_add(parser, expr, lustre_expression(parser));
    parser_close(parser, last_branch.spellings, keyword);
    expr_add(parser, expr, parse_at_level(parser, level_of(parser, &last_branch)));
    return expr;
}

static Expr *parse_prefix_operator(Parser *parser, const Precedence *precedence) {
    const Token *token = parser_peek(parser, 0);
    Expr *expr = parse_builtin(parser, 1);
    expr_add(parser, expr, parse_at_level(parser, level_of(parser, precedence)));
    if (token_is(token, "- -. not")) {
        parser_warn_of_negated_delay(parser, expr);
    }
    return expr;
}

// A word such as `current` or `int` is an operator when an operand follows it. With parentheses
// it is parsed as a call, so that a node of that name can win.
static bool at_worded_operator(const Parser *parser, const Precedence *precedence) {
    const Token *next = parser_peek(parser, 1);
    return parser_at(parser, precedence->spellings) && lustre_starts_operand(next) &&
           !token_is(next, "( [");
}

// prefixed = conditional | prefix-operator expression | operand selections
static Expr *parse_prefixed(Parser *parser) {
    if (parser_at(parser, "if with")) {
        return parse_conditional(parser);
    }
    for (size_t i = 0; i < COUNT_OF(prefix_operators); i++) {
        if (parser_at(parser, prefix_operators[i].spellings)) {
            return parse_prefix_operator(parser, &prefix_operators[i]);
        }
    }
    if (at_worded_operator(parser, &worded_prefix)) {
        return parse_prefix_operator(parser, &worded_prefix);
    }
    if (at_worded_operator(parser, &conversion)) {
        Expr *call = expr_around(parser, EXPR_CALL,
                                 expr_of_name(parser, parser_expect_name(parser, "a type")));
        expr_add(parser, call, parse_at_level(parser, level_of(parser, &conversion)));
        return call;
    }
    return lustre_selections(parser, lustre_operand(parser));
}

// clock = ("when" | "on") ["not"] operand | ("whenot" | "onot") operand
Expr *lustre_clock(Parser *parser) {
    const Token *keyword = parser_next(parser);
    Span start = parser_here(parser);
    bool is_negated = token_is(keyword, "whenot onot") || parser_take(parser, "not");
    Expr *clock = parse_at_level(parser, LEVEL_OPERAND);
    return is_negated ? expr_of_unary(parser, "not", start, clock) : clock;
}

static void warn_of_division(Parser *parser, const Token *token) {
    if (parser->input.has_annotations &&
        dialect_rules(parser->input.dialect)->warns_of_annotated_division &&
        token_is(token, "div mod")) {
        Diagnostic *warning = report_warning(
            parser->context->diagnostics, DIAGNOSTIC_SYNTAX, parser_span(parser, token),
            "`%s` rounds towards zero here, but this file has Kind 2 or JKind annotations",
            token->text);
        diagnostic_note(warning, NO_SPAN,
                        "their division is Euclidean; pass --dialect kind to get it");
        parser->input.has_annotations = false; // once is enough
    }
}

// The operator that follows `left`, and its right operand.
static Expr *parse_infix(Parser *parser, Expr *left, const Precedence *precedence) {
    if (parser_at(parser, "when whenot")) {
        Expr *sampled = expr_around(parser, EXPR_WHEN, left);
        expr_add(parser, sampled, lustre_clock(parser));
        return sampled;
    }
    const Token *token = parser_next(parser);
    warn_of_division(parser, token);
    // Kind 2's lazy `and then` and `or else` give what the strict ones do, since nothing traps.
    if (token_is(token, "and or")) {
        parser_take(parser, token_is(token, "and") ? "then" : "else");
    }
    Expr *expr = expr_around(parser, EXPR_BUILTIN, left);
    expr->builtin = lustre_builtin(token->text, 2);
    unsigned level = level_of(parser, precedence) + (precedence->groups_right ? 0 : 1);
    // A size is static, so the `fby` in `0^3 fby t` cannot belong to it.
    expr_add(parser, expr, parse_at_level(parser, token_is(token, "^") ? LEVEL_OPERAND : level));
    return expr;
}

// What Heptagon's grammar calls a simple expression.
static bool is_simple(const Expr *expr) {
    while (expr->kind == EXPR_FIELD && !expr->is_parenthesised) {
        expr = expr_operand(expr, 0);
    }
    return expr->is_parenthesised || expr->kind == EXPR_NAME || expr->kind == EXPR_LITERAL ||
           expr->kind == EXPR_ARRAY || expr->kind == EXPR_RECORD;
}

// Applies Heptagon's rule for `->` and `fby`, if one follows `first`.
static Expr *parse_simple_delay(Parser *parser, Expr *first) {
    if (!dialect_rules(parser->input.dialect)->delays_take_simple_operand ||
        !parser_at(parser, "-> fby") || !is_simple(first)) {
        return first;
    }
    return parse_infix(parser, first, parser_at(parser, "->") ? &simple_arrow : &simple_fby);
}

// An expression whose infix operators all bind at least as tightly as `lowest`.
static Expr *parse_at_level(Parser *parser, unsigned lowest) {
    unsigned nesting = parser->nesting;
    parser_nest(parser);
    Expr *left = parse_prefixed(parser);
    if (lowest < LEVEL_OPERAND) {
        left = parse_simple_delay(parser, left);
    }
    for (const Precedence *precedence = infix_ahead(parser);
         precedence != NULL && level_of(parser, precedence) >= lowest;
         precedence = infix_ahead(parser)) {
        left = parse_infix(parser, left, precedence);
        parser_nest(parser);
    }
    parser->nesting = nesting;
    return left;
}

Expr *lustre_expression(Parser *parser) {
    return parse_at_level(parser, LEVEL_ANY);
}

Expr *lustre_size(Parser *parser) {
    unsigned nesting = parser->nesting;
    Expr *size = parse_at_level(parser, LEVEL_OPERAND);
    while (parser_at(parser, "+ - * / div mod")) {
        size = parse_infix(parser, size,
                           parser_at(parser, sum.spellings) ? &sum : infix_ahead(parser));
        parser_nest(parser);
    }
    parser->nesting = nesting;
    return size;
}

// What stands between the operators: names, calls, tuples, arrays, records and merges, and the
// selection of their parts. Unreserved keywords are told from names by lookahead.
#include "frontend/syntax/lustre/grammar.h"

// Words that continue an enclosing construct. They may still name variables, but not right after
// `last`, `current` or a merge's arm.
static const char continuing_words[] = "until unless state end every done do continue default "
                                       "elsif fi of step fby whenot land lor lxor lsl lsr lsh rsh";

static Expr *parse_array(Parser *parser);
static Expr *parse_record(Parser *parser, Name type, Span start);

bool lustre_starts_operand(const Token *token) {
    if (token->kind == TOKEN_WORD) {
        return !token_is_any(token, continuing_words);
    }
    return token->kind == TOKEN_LITERAL || token_is_any(token, "( [ pre not #");
}

// [expression {"," expression}] closing
static Expr *parse_enclosed(Parser *parser, Expr *list, const char *closing, const Token *opening) {
    if (!at(parser, closing)) {
        parse_operands(parser, list, ",", lustre_expression);
    }
    return parse_closing(parser, list, closing, opening);
}

static Expr *parse_arguments(Parser *parser, Expr *callee) {
    const Token *opening = peek(parser, 0);
    expect(parser, "(");
    return parse_enclosed(parser, expr_around(parser, EXPR_CALL, callee), ")", opening);
}

// static-argument = "type" type | ["const" | "node" | "function"] (operator | expression)
static StaticArgument parse_static_argument(Parser *parser) {
    StaticArgument argument = {0};
    if (take(parser, "type") || at(parser, "subrange")) {
        argument.type = lustre_type(parser);
        return argument;
    }
    parser_take_any(parser, "const node function");
    const Token *token = peek(parser, 0);
    bool is_operator = token->kind == TOKEN_SYMBOL || token->kind == TOKEN_RESERVED;
    if (is_operator && token_is_any(peek(parser, 1), ", ; >> )") &&
        lustre_builtin(token->text, 0)) {
        argument.expr = parse_builtin(parser, 0);
    } else {
        argument.expr = lustre_expression(parser);
    }
    return argument;
}

StaticArguments lustre_static_arguments(Parser *parser, const char *closing) {
    const Token *opening = take_next(parser);
    StaticArguments arguments = {0};
    do {
        Name label = {0};
        if (closing[0] == ')' && token_is(peek(parser, 1), "=")) {
            label = expect_name(parser, "the name of a parameter");
            take_next(parser);
        }
        PUSH(parser->arena, arguments, parse_static_argument(parser));
        LAST(arguments).label = label;
    } while (parser_take_any(parser, ", ;"));
    expect_closing(parser, closing, opening);
    return arguments;
}

static Expr *parse_static_name(Parser *parser) {
    Expr *expr = expr_of_name(parser, expect_name(parser, "a name"));
    if (at(parser, "<<")) {
        expr->static_arguments = lustre_static_arguments(parser, ">>");
        expr->span = since(parser, expr->span);
    }
    return expr;
}

static Expr *parse_restart(Parser *parser, Expr *callee) {
    Expr *restart = expr_around(parser, EXPR_RESTART, callee);
    expect(parser, "every");
    expr_add(parser, restart, lustre_expression(parser));
    return restart;
}

// activation = "restart" node "every" expression
//            | "activate" node "every" expression
//                  ["initial" "default" expression {"," expression}] ["restart" "every" expression]
static Expr *parse_activation(Parser *parser) {
    bool is_restart = token_is(take_next(parser), "restart");
    Expr *callee = parse_static_name(parser);
    if (is_restart) {
        return parse_restart(parser, callee);
    }
    Expr *activation = expr_around(parser, EXPR_ACTIVATE, callee);
    expect(parser, "every");
    expr_add(parser, activation, lustre_expression(parser));
    if (take(parser, "initial")) {
        expect(parser, "default");
        parse_operands(parser, activation, ",", lustre_expression);
    }
    if (take(parser, "restart")) {
        activation->operands.items[0] = parse_restart(parser, callee);
    }
    return activation;
}

// parenthesised = "(" [expression {"," expression}] ")" | "(" expression ":" type ")"
//               | "(" activation ")" arguments
static Expr *parse_parenthesised(Parser *parser) {
    Span start = here(parser);
    const Token *opening = take_next(parser);
    if (at_any(parser, "restart activate") && peek(parser, 1)->kind == TOKEN_WORD &&
        token_is_any(peek(parser, 2), "every <<")) {
        Expr *callee = parse_activation(parser);
        expect_closing(parser, ")", opening);
        callee->span = since(parser, start);
        return parse_arguments(parser, callee);
    }
    Expr *expr =
        at(parser, ")") ? expr_create(parser, EXPR_TUPLE, start) : lustre_expression(parser);
    if (take(parser, ",")) {
        expr = expr_around(parser, EXPR_TUPLE, expr);
        parse_operands(parser, expr, ",", lustre_expression);
    } else if (take(parser, ":")) {
        expr = expr_of_cast(parser, expr, lustre_type(parser));
    }
    expect_closing(parser, ")", opening);
    expr->is_parenthesised = true;
    expr->span = since(parser, start);
    return expr;
}

Expr *lustre_atom(Parser *parser) {
    if (at_kind(parser, TOKEN_WORD)) {
        return expr_of_name(parser, expect_name(parser, "a name"));
    }
    return lustre_operand(parser);
}

static bool at_labelled_arm(const Parser *parser) {
    TokenKind label = peek(parser, 1)->kind;
    return at(parser, "(") && (label == TOKEN_WORD || label == TOKEN_LITERAL) &&
           token_is_any(peek(parser, 2), "-> =>");
}

// arm = "(" label ("->" | "=>") expression ")"
static Expr *parse_labelled_arm(Parser *parser) {
    Expr *arm = expr_create(parser, EXPR_ARM, here(parser));
    const Token *opening = take_next(parser);
    expr_add(parser, arm, lustre_atom(parser));
    arm->builtin = lustre_builtin(take_next(parser)->text, 2);
    expr_add(parser, arm, lustre_expression(parser));
    return parse_closing(parser, arm, ")", opening);
}

// Whether the first `,` or `;` directly inside the bracket at `ahead` is `separator`.
static bool holds_separator(const Parser *parser, size_t ahead, const char *separator) {
    return token_is(look_for(parser, ahead + 1, ", ;"), separator);
}

// merge = "merge" atom {arm | atom} | "merge" "(" expression {";" expression} ")"
static Expr *parse_merge(Parser *parser) {
    Expr *merge = expr_create(parser, EXPR_MERGE, token_span(parser, take_next(parser)));
    if (at(parser, "(") && holds_separator(parser, 0, ";")) {
        const Token *opening = take_next(parser);
        parse_operands(parser, merge, ";", lustre_expression);
        expect_closing(parser, ")", opening);
        return merge;
    }
    expr_add(parser, merge, lustre_atom(parser));
    do {
        // In Heptagon, `(a => b or c)` is no arm, and means `(a => b) or c`.
        bool is_implication = dialect_rules(parser->input.dialect)->capitalises_merge_labels &&
                              token_is(peek(parser, 2), "=>") &&
                              peek(parser, 1)->kind == TOKEN_WORD &&
                              !is_capitalised(peek(parser, 1)->text);
        expr_add(parser, merge,
                 at_labelled_arm(parser) && !is_implication ? parse_labelled_arm(parser)
                                                            : lustre_atom(parser));
    } while (at(parser, "(") ||
             (merge->operands.count < 3 && lustre_starts_operand(peek(parser, 0))));
    return merge;
}

// case = "case" expression "of" arm {arm}
static Expr *parse_case(Parser *parser) {
    const Token *keyword = take_next(parser);
    Expr *expr = expr_create(parser, EXPR_CASE, token_span(parser, keyword));
    expr_add(parser, expr, lustre_expression(parser));
    expect_closing(parser, "of", keyword);
    if (!at_labelled_arm(parser)) {
        parser_fail(parser, "a case such as `(A => 1)`");
    }
    while (at_labelled_arm(parser)) {
        expr_add(parser, expr, parse_labelled_arm(parser));
    }
    return expr;
}

static bool at_case(const Parser *parser) {
    return at(parser, "case") && lustre_starts_operand(peek(parser, 1)) &&
           token_is(look_for(parser, look_past(parser, 1), "of ; tel"), "of");
}

static bool at_iterated_node(const Parser *parser) {
    return at_kind(parser, TOKEN_WORD) ||
           (at(parser, "(") && token_is(peek(parser, 2), ")") && token_is(peek(parser, 3), "("));
}

// Heptagon's iteration = iterator "<<" size ">>" (node | "(" (node | operator) ")") arguments
static Expr *parse_iteration(Parser *parser, Expr *iterator) {
    Expr *callee = expr_around(parser, EXPR_ITERATOR, iterator);
    if (take(parser, "(")) {
        Expr *node = parse_static_argument(parser).expr;
        expr_add(parser, callee, node != NULL ? node : iterator);
        expect(parser, ")");
    } else {
        expr_add(parser, callee, parse_static_name(parser));
    }
    return parse_arguments(parser, callee);
}

static Expr *parse_word(Parser *parser) {
    const Token *next = peek(parser, 1);
    if (at(parser, "merge") &&
        (token_is(next, "(") ? !holds_separator(parser, 1, ",") : next->kind == TOKEN_WORD) &&
        !token_is_any(next, "fby whenot")) {
        return parse_merge(parser);
    }
    if (at_case(parser)) {
        return parse_case(parser);
    }
    if (at(parser, "last") && next->kind == TOKEN_WORD &&
        (lustre_starts_operand(next) || token_is_any(next, "state step done default"))) {
        return parse_last(parser);
    }
    bool may_iterate = at_any(parser, "map mapi fold foldi mapfold");
    Expr *name = parse_static_name(parser);
    if (may_iterate && name->static_arguments.count == 1 && at_iterated_node(parser)) {
        return parse_iteration(parser, name);
    }
    if (at(parser, "{") && !token_is(peek(parser, 2), ":=")) {
        return parse_record(parser, name->name, name->span);
    }
    return at(parser, "(") ? parse_arguments(parser, name) : name;
}

static bool is_row_in_braces(const Parser *parser) {
    return !token_is_any(peek(parser, 2), "= with") && holds_separator(parser, 0, ",");
}

// row = "'" "(" expression {"," expression} ")" | "{" expression {"," expression} "}"
static Expr *parse_row(Parser *parser, Span start) {
    Expr *row = expr_create(parser, EXPR_ARRAY, start);
    const Token *opening = take_next(parser);
    const char *closing = token_is(opening, "{") ? "}" : ")";
    if (at(parser, closing)) {
        parser_fail(parser, "an expression");
    }
    return parse_enclosed(parser, row, closing, opening);
}

Expr *lustre_operand(Parser *parser) {
    Span start = here(parser);
    if (at_kind(parser, TOKEN_WORD)) {
        return parse_word(parser);
    }
    if (at_kind(parser, TOKEN_LITERAL)) {
        return parse_literal(parser);
    }
    if (at(parser, "(")) {
        return parse_parenthesised(parser);
    }
    if (at(parser, "[")) {
        return parse_array(parser);
    }
    if ((at(parser, "{") && is_row_in_braces(parser)) ||
        (token_is(peek(parser, 1), "(") && take(parser, "'"))) {
        return parse_row(parser, start);
    }
    if (at(parser, "{")) {
        return parse_record(parser, (Name){0}, start);
    }
    if (take(parser, "#")) {
        return parse_arguments(parser, expr_of_builtin(parser, "#", 0, start));
    }
    parser_fail(parser, "an expression");
    return expr_create(parser, EXPR_WILDCARD, start);
}

// fields = {["."] name ("=" | ":=") expression [";" | ","]} "}"
static Expr *parse_fields(Parser *parser, Expr *record, const Token *opening) {
    while (at_kind(parser, TOKEN_WORD) || at(parser, ".")) {
        take(parser, ".");
        Expr *field = expr_create(parser, EXPR_LABELLED, here(parser));
        field->name = expect_name(parser, "the name of a field");
        if (!take(parser, ":=")) {
            expect(parser, "=");
        }
        expr_add(parser, field, lustre_expression(parser));
        expr_add(parser, record, field);
        if (!parser_take_any(parser, "; ,")) {
            break;
        }
    }
    return parse_closing(parser, record, "}", opening);
}

// record = [type] "{" [expression "with"] fields
static Expr *parse_record(Parser *parser, Name type, Span start) {
    const Token *opening = take_next(parser);
    Expr *record = expr_create(parser, EXPR_RECORD, start);
    record->name = type;
    if (!at(parser, "}") && !token_is(peek(parser, 1), "=")) {
        record->kind = EXPR_REVISE;
        expr_add(parser, record, lustre_expression(parser));
        expect(parser, "with");
    }
    return parse_fields(parser, record, opening);
}

// array = "[" expression {"," expression} "]" | "[" expression "with" "[" index "]" "=" value "]"
static Expr *parse_array(Parser *parser) {
    Expr *array = expr_create(parser, EXPR_ARRAY, here(parser));
    const Token *opening = take_next(parser);
    parse_operands(parser, array, ",", lustre_expression);
    if (array->operands.count == 1 && take(parser, "with")) {
        array->kind = EXPR_UPDATE;
        expect(parser, "[");
        expr_add(parser, array, lustre_expression(parser));
        expect(parser, "]");
        expect(parser, "=");
        expr_add(parser, array, lustre_expression(parser));
    }
    return parse_closing(parser, array, "]", opening);
}

// subscript = "[" index "]" | "[" first ".." last ["step" step] "]" | "[" index ":=" value "]"
//           | "[" ">" index "<" "]"
static Expr *parse_subscript(Parser *parser, Expr *array) {
    const Token *opening = take_next(parser);
    Expr *expr = expr_around(parser, EXPR_INDEX, array);
    bool is_clamped = take(parser, ">");
    expr_add(parser, expr, lustre_expression(parser));
    if (is_clamped) {
        expect(parser, "<");
    } else if (take(parser, ":=")) {
        expr->kind = EXPR_UPDATE;
        expr_add(parser, expr, lustre_expression(parser));
    } else if (take(parser, "..")) {
        expr->kind = EXPR_SLICE;
        expr_add(parser, expr, lustre_expression(parser));
        if (take(parser, "step")) {
            expr_add(parser, expr, lustre_expression(parser));
        }
    }
    return parse_closing(parser, expr, "]", opening);
}

// selections = {subscript | ".%" number | "." name | "{" name ":=" expression "}"}
Expr *lustre_selections(Parser *parser, Expr *operand) {
    for (;; parser_nest(parser)) {
        if (at(parser, "[")) {
            operand = parse_subscript(parser, operand);
        } else if (take(parser, ".%")) {
            operand = expr_around(parser, EXPR_INDEX, operand);
            expr_add(parser, operand, lustre_atom(parser));
        } else if (take(parser, ".")) {
            operand = parse_field(parser, operand);
        } else if (at(parser, "{")) {
            const Token *opening = take_next(parser);
            operand = parse_fields(parser, expr_around(parser, EXPR_REVISE, operand), opening);
        } else {
            return operand;
        }
    }
}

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
        return !token_is(token, continuing_words);
    }
    return token->kind == TOKEN_LITERAL || token_is(token, "( [ pre not #");
}

// [expression {"," expression}] closing
static Expr *parse_enclosed(Parser *parser, Expr *list, const char *closing, const Token *opening) {
    if (!parser_at(parser, closing)) {
        parse_operands(parser, list, ",", lustre_expression);
    }
    return parse_closing(parser, list, closing, opening);
}

// arguments = "(" [expression {"," expression}] ")"
static Expr *parse_arguments(Parser *parser, Expr *callee) {
    const Token *opening = parser_peek(parser, 0);
    parser_expect(parser, "(");
    return parse_enclosed(parser, expr_around(parser, EXPR_CALL, callee), ")", opening);
}

// static-argument = "type" type | ["const" | "node" | "function"] (operator | expression)
static StaticArgument parse_static_argument(Parser *parser) {
    StaticArgument argument = {0};
    if (parser_take(parser, "type") || parser_at(parser, "subrange")) {
        argument.type = lustre_type(parser);
        return argument;
    }
    parser_take(parser, "const node function");
    const Token *token = parser_peek(parser, 0);
    bool is_operator = token->kind == TOKEN_SYMBOL || token->kind == TOKEN_RESERVED;
    if (is_operator && parser_sees(parser, 1, ", ; >> )") && lustre_builtin(token->text, 0)) {
        argument.expr = parse_builtin(parser, 0);
    } else {
        argument.expr = lustre_expression(parser);
    }
    return argument;
}

// static-arguments = static-argument {("," | ";") static-argument}, between brackets. In the
// parentheses of a model's instance, each may start with `name =`.
StaticArguments lustre_static_arguments(Parser *parser, const char *closing) {
    const Token *opening = parser_next(parser);
    StaticArguments arguments = {0};
    do {
        Name label = {0};
        if (closing[0] == ')' && parser_sees(parser, 1, "=")) {
            label = parser_expect_name(parser, "the name of a parameter");
            parser_next(parser);
        }
        PUSH(parser->arena, arguments, parse_static_argument(parser));
        LAST(arguments).label = label;
    } while (parser_take(parser, ", ;"));
    parser_close(parser, closing, opening);
    return arguments;
}

// static-name = name ["<<" static-arguments ">>"]
static Expr *parse_static_name(Parser *parser) {
    Expr *expr = expr_of_name(parser, parser_expect_name(parser, "a name"));
    if (parser_at(parser, "<<")) {
        expr->static_arguments = lustre_static_arguments(parser, ">>");
        expr->span = parser_since(parser, expr->span);
    }
    return expr;
}

// The `every expression` of a restart of `callee`.
static Expr *parse_restart(Parser *parser, Expr *callee) {
    Expr *restart = expr_around(parser, EXPR_RESTART, callee);
    parser_expect(parser, "every");
    expr_add(parser, restart, lustre_expression(parser));
    return restart;
}

// activation = "restart" node "every" expression
//            | "activate" node "every" expression
//                  ["initial" "default" expression {"," expression}] ["restart" "every" expression]
static Expr *parse_activation(Parser *parser) {
    bool is_restart = token_is(parser_next(parser), "restart");
    Expr *callee = parse_static_name(parser);
    if (is_restart) {
        return parse_restart(parser, callee);
    }
    Expr *activation = expr_around(parser, EXPR_ACTIVATE, callee);
    parser_expect(parser, "every");
    expr_add(parser, activation, lustre_expression(parser));
    if (parser_take(parser, "initial")) {
        parser_expect(parser, "default");
        parse_operands(parser, activation, ",", lustre_expression);
    }
    if (parser_take(parser, "restart")) {
        activation->operands.items[0] = parse_restart(parser, callee);
    }
    return activation;
}

// parenthesised = "(" [expression {"," expression}] ")" | "(" expression ":" type ")"
//               | "(" activation ")" arguments
static Expr *parse_parenthesised(Parser *parser) {
    Span start = parser_here(parser);
    const Token *opening = parser_next(parser);
    if (parser_at(parser, "restart activate") && parser_sees_kind(parser, 1, TOKEN_WORD) &&
        parser_sees(parser, 2, "every <<")) {
        Expr *callee = parse_activation(parser);
        parser_close(parser, ")", opening);
        callee->span = parser_since(parser, start);
        return parse_arguments(parser, callee);
    }
    Expr *expr =
        parser_at(parser, ")") ? expr_create(parser, EXPR_TUPLE, start) : lustre_expression(parser);
    if (parser_take(parser, ",")) {
        expr = expr_around(parser, EXPR_TUPLE, expr);
        parse_operands(parser, expr, ",", lustre_expression);
    } else if (parser_take(parser, ":")) {
        expr = expr_of_cast(parser, expr, lustre_type(parser));
    }
    expr->is_parenthesised = true;
    expr->span = start;
    return parse_closing(parser, expr, ")", opening);
}

// An operand that is not a call: in `merge c x (y)`, x and (y) are two arms.
static Expr *parse_atom(Parser *parser) {
    if (parser_at_kind(parser, TOKEN_WORD)) {
        return expr_of_name(parser, parser_expect_name(parser, "a name"));
    }
    return lustre_operand(parser);
}

static bool at_labelled_arm(const Parser *parser) {
    TokenKind label = parser_peek(parser, 1)->kind;
    return parser_at(parser, "(") && (label == TOKEN_WORD || label == TOKEN_LITERAL) &&
           parser_sees(parser, 2, "-> =>");
}

// arm = "(" label ("->" | "=>") expression ")"
static Expr *parse_labelled_arm(Parser *parser) {
    Expr *arm = expr_create(parser, EXPR_ARM, parser_here(parser));
    const Token *opening = parser_next(parser);
    expr_add(parser, arm, parse_atom(parser));
    arm->builtin = lustre_builtin(parser_next(parser)->text, 2);
    expr_add(parser, arm, lustre_expression(parser));
    return parse_closing(parser, arm, ")", opening);
}

// Whether the first `,` or `;` directly inside the bracket at `ahead` is `separator`.
static bool holds_separator(const Parser *parser, size_t ahead, const char *separator) {
    return token_is(parser_look_for(parser, ahead + 1, ", ;"), separator);
}

// merge = "merge" atom {arm | atom} | "merge" "(" expression {";" expression} ")"
static Expr *parse_merge(Parser *parser) {
    Expr *merge = expr_create(parser, EXPR_MERGE, parser_take_span(parser));
    if (parser_at(parser, "(") && holds_separator(parser, 0, ";")) {
        const Token *opening = parser_next(parser);
        parse_operands(parser, merge, ";", lustre_expression);
        parser_close(parser, ")", opening);
        return merge;
    }
    expr_add(parser, merge, parse_atom(parser));
    do {
        // In Heptagon, `(a => b or c)` is no arm, and means `(a => b) or c`.
        bool is_implication = dialect_rules(parser->input.dialect)->capitalises_merge_labels &&
                              parser_sees(parser, 2, "=>") &&
                              parser_sees_kind(parser, 1, TOKEN_WORD) &&
                              !name_is_capital(parser_peek(parser, 1)->text);
        expr_add(parser, merge,
                 at_labelled_arm(parser) && !is_implication ? parse_labelled_arm(parser)
                                                            : parse_atom(parser));
    } while (parser_at(parser, "(") ||
             (merge->operands.count < 3 && lustre_starts_operand(parser_peek(parser, 0))));
    return merge;
}

// case = "case" expression "of" arm {arm}
static Expr *parse_case(Parser *parser) {
    const Token *keyword = parser_next(parser);
    Expr *expr = expr_create(parser, EXPR_CASE, parser_span(parser, keyword));
    expr_add(parser, expr, lustre_expression(parser));
    parser_close(parser, "of", keyword);
    if (!at_labelled_arm(parser)) {
        parser_fail(parser, "a case such as `(A => 1)`");
    }
    while (at_labelled_arm(parser)) {
        expr_add(parser, expr, parse_labelled_arm(parser));
    }
    return expr;
}

// `case` is a keyword if an `of` follows before the equation ends.
static bool at_case(const Parser *parser) {
    return parser_at(parser, "case") && lustre_starts_operand(parser_peek(parser, 1)) &&
           token_is(parser_look_for(parser, parser_look_past(parser, 1), "of ; tel"), "of");
}

static bool at_iterated_node(const Parser *parser) {
    return parser_at_kind(parser, TOKEN_WORD) ||
           (parser_at(parser, "(") && parser_sees(parser, 2, ")") && parser_sees(parser, 3, "("));
}

// Heptagon's iteration = iterator "<<" size ">>" (node | "(" (node | operator) ")") arguments
static Expr *parse_iteration(Parser *parser, Expr *iterator) {
    Expr *callee = expr_around(parser, EXPR_ITERATOR, iterator);
    if (parser_take(parser, "(")) {
        Expr *node = parse_static_argument(parser).expr;
        expr_add(parser, callee, node != NULL ? node : iterator);
        parser_expect(parser, ")");
    } else {
        expr_add(parser, callee, parse_static_name(parser));
    }
    return parse_arguments(parser, callee);
}

// word = merge | case | "last" name | iteration | name record | static-name [arguments]
// `merge(a, b)`, with a comma, calls a node of that name.
static Expr *parse_word(Parser *parser) {
    const Token *next = parser_peek(parser, 1);
    if (parser_at(parser, "merge") &&
        (token_is(next, "(") ? !holds_separator(parser, 1, ",") : next->kind == TOKEN_WORD) &&
        !token_is(next, "fby whenot")) {
        return parse_merge(parser);
    }
    if (at_case(parser)) {
        return parse_case(parser);
    }
    if (parser_at(parser, "last") && next->kind == TOKEN_WORD &&
        (lustre_starts_operand(next) || token_is(next, "state step done default"))) {
        return parse_last(parser);
    }
    bool may_iterate = parser_at(parser, "map mapi fold foldi mapfold");
    Expr *name = parse_static_name(parser);
    if (may_iterate && name->static_arguments.count == 1 && at_iterated_node(parser)) {
        return parse_iteration(parser, name);
    }
    if (parser_at(parser, "{") && !parser_sees(parser, 2, ":=")) {
        return parse_record(parser, name->name, name->span);
    }
    return parser_at(parser, "(") ? parse_arguments(parser, name) : name;
}

static bool is_row_in_braces(const Parser *parser) {
    return !parser_sees(parser, 2, "= with") && holds_separator(parser, 0, ",");
}

// row = "'" "(" expression {"," expression} ")" | "{" expression {"," expression} "}"
static Expr *parse_row(Parser *parser, Span start) {
    Expr *row = expr_create(parser, EXPR_ARRAY, start);
    const Token *opening = parser_next(parser);
    const char *closing = token_is(opening, "{") ? "}" : ")";
    if (parser_at(parser, closing)) {
        parser_fail(parser, "an expression");
    }
    return parse_enclosed(parser, row, closing, opening);
}

// operand = word | literal | parenthesised | array | row | record | "#" arguments
Expr *lustre_operand(Parser *parser) {
    Span start = parser_here(parser);
    if (parser_at_kind(parser, TOKEN_WORD)) {
        return parse_word(parser);
    }
    if (parser_at_kind(parser, TOKEN_LITERAL)) {
        return parse_literal(parser);
    }
    if (parser_at(parser, "(")) {
        return parse_parenthesised(parser);
    }
    if (parser_at(parser, "[")) {
        return parse_array(parser);
    }
    if ((parser_at(parser, "{") && is_row_in_braces(parser)) ||
        (parser_sees(parser, 1, "(") && parser_take(parser, "'"))) {
        return parse_row(parser, start);
    }
    if (parser_at(parser, "{")) {
        return parse_record(parser, (Name){0}, start);
    }
    if (parser_take(parser, "#")) {
        return parse_arguments(parser, expr_of_builtin(parser, "#", 0, start));
    }
    parser_fail(parser, "an expression");
    return expr_create(parser, EXPR_WILDCARD, start);
}

// fields = {["."] name ("=" | ":=") expression [";" | ","]} "}"
static Expr *parse_fields(Parser *parser, Expr *record, const Token *opening) {
    while (parser_at_kind(parser, TOKEN_WORD) || parser_at(parser, ".")) {
        parser_take(parser, ".");
        Expr *field = expr_create(parser, EXPR_LABELLED, parser_here(parser));
        field->name = parser_expect_name(parser, "the name of a field");
        if (!parser_take(parser, ":=")) {
            parser_expect(parser, "=");
        }
        expr_add(parser, field, lustre_expression(parser));
        expr_add(parser, record, field);
        if (!parser_take(parser, "; ,")) {
            break;
        }
    }
    return parse_closing(parser, record, "}", opening);
}

// record = [type] "{" [expression "with"] fields
static Expr *parse_record(Parser *parser, Name type, Span start) {
    const Token *opening = parser_next(parser);
    Expr *record = expr_create(parser, EXPR_RECORD, start);
    record->name = type;
    if (!parser_at(parser, "}") && !parser_sees(parser, 1, "=")) {
        record->kind = EXPR_REVISE;
        expr_add(parser, record, lustre_expression(parser));
        parser_expect(parser, "with");
    }
    return parse_fields(parser, record, opening);
}

// array = "[" expression {"," expression} "]" | "[" expression "with" "[" index "]" "=" value "]"
static Expr *parse_array(Parser *parser) {
    Expr *array = expr_create(parser, EXPR_ARRAY, parser_here(parser));
    const Token *opening = parser_next(parser);
    parse_operands(parser, array, ",", lustre_expression);
    if (array->operands.count == 1 && parser_take(parser, "with")) {
        array->kind = EXPR_UPDATE;
        parser_expect(parser, "[");
        expr_add(parser, array, lustre_expression(parser));
        parser_expect(parser, "]");
        parser_expect(parser, "=");
        expr_add(parser, array, lustre_expression(parser));
    }
    return parse_closing(parser, array, "]", opening);
}

// subscript = "[" index "]" | "[" first ".." last ["step" step] "]" | "[" index ":=" value "]"
//           | "[" ">" index "<" "]"
static Expr *parse_subscript(Parser *parser, Expr *array) {
    const Token *opening = parser_next(parser);
    Expr *expr = expr_around(parser, EXPR_INDEX, array);
    bool is_clamped = parser_take(parser, ">");
    expr_add(parser, expr, lustre_expression(parser));
    if (is_clamped) {
        parser_expect(parser, "<");
    } else if (parser_take(parser, ":=")) {
        expr->kind = EXPR_UPDATE;
        expr_add(parser, expr, lustre_expression(parser));
    } else if (parser_take(parser, "..")) {
        expr->kind = EXPR_SLICE;
        expr_add(parser, expr, lustre_expression(parser));
        if (parser_take(parser, "step")) {
            expr_add(parser, expr, lustre_expression(parser));
        }
    }
    return parse_closing(parser, expr, "]", opening);
}

// selections = {subscript | ".%" number | "." name | "{" name ":=" expression "}"}
Expr *lustre_selections(Parser *parser, Expr *operand) {
    for (;; parser_nest(parser)) {
        if (parser_at(parser, "[")) {
            operand = parse_subscript(parser, operand);
        } else if (parser_take(parser, ".%")) {
            operand = expr_around(parser, EXPR_INDEX, operand);
            expr_add(parser, operand, parse_atom(parser));
        } else if (parser_take(parser, ".")) {
            operand = parse_field(parser, operand);
        } else if (parser_at(parser, "{")) {
            const Token *opening = parser_next(parser);
            operand = parse_fields(parser, expr_around(parser, EXPR_REVISE, operand), opening);
        } else {
            return operand;
        }
    }
}

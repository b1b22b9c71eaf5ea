// Local definitions and control structures. A structure that is used as an expression becomes `let
// <the structure, defining v> in v`, where v is a name that no program can write.
#include "frontend/syntax/lucid/grammar.h"

static void parse_definitions(Parser *parser, Statements *statements);

Expr *lucid_let(Parser *parser, LetSyntax let, Expr *body, Span span) {
    Expr *expr = expr_create(parser, EXPR_LET, span);
    PUSH(parser->arena, expr->operands, body);
    expr->block = NEW(parser->arena, BlockSyntax);
    PUSH(parser->arena, expr->block->lets, let);
    return expr;
}

static Statement *equation_of(Parser *parser, Expr *left, Expr *right) {
    return MAKE(parser->arena, Statement, .kind = STATEMENT_DEFINE, .span = right->span,
                .left = left, .expr = right);
}

Expr *lucid_let_one(Parser *parser, Expr *left, Expr *right, bool is_recursive, Expr *body) {
    LetSyntax let = {.is_recursive = is_recursive};
    PUSH(parser->arena, let.statements, equation_of(parser, left, right));
    LAST(let.statements)->span = parser_since(parser, left->span);
    return lucid_let(parser, let, body, LAST(let.statements)->span);
}

Name lucid_hidden_name(Parser *parser, const char *text, Span span) {
    return parser_name(parser, text_format(parser->arena, "(%s)", text), span);
}

// action = {"let" definitions "in"} "do" [definitions]
// In a structure that is used as an expression, `result` is the hidden variable for its value, and
// an action is an expression that defines it. Otherwise `result` is NULL.
static void parse_action(Parser *parser, BlockSyntax *block, Expr *result) {
    if (result != NULL) {
        PUSH(parser->arena, block->statements,
             equation_of(parser, result, lucid_expression(parser)));
        return;
    }
    while (parser_at(parser, "let")) {
        const Token *keyword = parser_next(parser);
        PUSH(parser->arena, block->lets, lucid_definitions(parser));
        parser_close(parser, "in", keyword);
    }
    parser_expect(parser, "do");
    if (!parser_at(parser, "done until unless then continue")) {
        parse_definitions(parser, &block->statements);
    }
}

// guards = guard {"|" guard}
static Expr *parse_guards(Parser *parser) {
    return parse_list(parser, EXPR_EITHER, "|", lucid_guard);
}

// transition = [("until" | "unless") guards] ("then" | "continue") state [simple]
static void parse_transition(Parser *parser, BranchSyntax *state) {
    TransitionSyntax transition = {.span = parser_here(parser)};
    bool is_strong = parser_at(parser, "unless");
    if (parser_take(parser, "unless until")) {
        transition.guard = parse_guards(parser);
    }
    transition.restarts = parse_entry_mode(parser);
    transition.target = parser_expect_name(parser, "the name of a state");
    transition.argument = lucid_at_simple(parser) ? lucid_simple(parser) : NULL;
    transition.span = parser_since(parser, transition.span);
    TransitionSyntaxes *transitions = is_strong ? &state->strong : &state->weak;
    PUSH(parser->arena, *transitions, transition);
}

// handler = (pattern ["when" expression] | guards | state [pattern]) "->" action
//               ("done" | {transition})
static BranchSyntax parse_handler(Parser *parser, StatementKind kind, Expr *result) {
    BranchSyntax branch = {0};
    if (kind == STATEMENT_AUTOMATON) {
        branch.name = parser_expect_name(parser, "the name of a state");
        branch.span = branch.name.span;
        branch.pattern = lucid_at_simple_pattern(parser) ? lucid_simple_pattern(parser) : NULL;
    } else {
        branch.pattern = kind == STATEMENT_SWITCH ? lucid_pattern(parser) : parse_guards(parser);
        branch.span = branch.pattern->span;
        branch.condition = parser_take(parser, "when") ? lucid_guard(parser) : NULL;
    }
    parser_expect(parser, "->");
    parse_action(parser, &branch.body, result);
    while (kind == STATEMENT_AUTOMATON && parser_at(parser, "until unless then continue")) {
        parse_transition(parser, &branch);
    }
    if (result == NULL && !parser_take(parser, "done") &&
        branch.weak.count + branch.strong.count == 0) {
        parser_fail(parser, kind == STATEMENT_AUTOMATON ? "`done` or a transition" : "`done`");
    }
    return branch;
}

// handlers = ["|"] handler {"|" handler}
static void parse_handlers(Parser *parser, Statement *control, Expr *result) {
    parser_take(parser, "|");
    do {
        PUSH(parser->arena, control->branches, parse_handler(parser, control->kind, result));
    } while (parser_take(parser, "|"));
}

// control = ("match" expression "with" | "present" | "automaton") handlers "end"
//         | "reset" definitions "every" expression
static Statement *parse_control(Parser *parser, Expr *result) {
    Statement *statement = statement_create(parser, STATEMENT_RESET, parser_here(parser));
    const Token *keyword = parser_next(parser);
    if (token_is(keyword, "reset")) {
        statement->body = NEW(parser->arena, BlockSyntax);
        if (result != NULL) {
            parse_action(parser, statement->body, result);
        } else {
            parse_definitions(parser, &statement->body->statements);
        }
        parser_close(parser, "every", keyword);
        statement->expr = lucid_guard(parser);
        return statement;
    }
    statement->kind = token_is(keyword, "match")     ? STATEMENT_SWITCH
                      : token_is(keyword, "present") ? STATEMENT_PRESENT
                                                     : STATEMENT_AUTOMATON;
    if (statement->kind == STATEMENT_SWITCH) {
        statement->expr = lucid_expression(parser);
        parser_close(parser, "with", keyword);
    }
    parser->branch_nesting++;
    parse_handlers(parser, statement, result);
    parser->branch_nesting--;
    parser_close(parser, "end", keyword);
    return statement;
}

void lucid_add_names(Parser *parser, Expr *names, Expr *pattern) {
    if (pattern->kind == EXPR_NAME && !name_is_capital(pattern->name.text)) {
        PUSH(parser->arena, names->operands, pattern);
    }
    FOR_EACH (part, pattern->operands) {
        if (pattern->kind != EXPR_EITHER || part_index == 0) {
            lucid_add_names(parser, names, part);
        }
    }
}

// Adds the variables that the signal patterns of a guard bind.
static void add_bound_names(Parser *parser, Expr *names, const Expr *guard) {
    if (expr_is_conjunction(guard)) {
        add_bound_names(parser, names, expr_operand(guard, guard->operands.count - 2));
        add_bound_names(parser, names, LAST(guard->operands));
    } else if (guard->kind == EXPR_EITHER) {
        add_bound_names(parser, names, expr_operand(guard, 0));
    } else if (expr_may_match_signal(guard)) {
        lucid_add_names(parser, names, LAST(guard->operands));
    }
}

// await = "await" guard "do" e, which stands for
//     automaton
//     | Waiting -> do unless guard then Started(names)
//     | Started(names) -> do emit result = e done
//     end
// where `names` are those that the guard binds.
static Statement *parse_await(Parser *parser, Expr *result) {
    Statement *automaton = statement_create(parser, STATEMENT_AUTOMATON, parser_take_span(parser));
    BranchSyntax waiting = {.span = automaton->span,
                            .name = {.text = "Waiting", .span = automaton->span}};
    BranchSyntax started = {.span = automaton->span,
                            .name = {.text = "Started", .span = automaton->span}};
    Expr *guard = parse_guards(parser);
    started.pattern = expr_create(parser, EXPR_TUPLE, guard->span);
    add_bound_names(parser, started.pattern, guard);
    PUSH(parser->arena, waiting.strong,
         (TransitionSyntax){guard->span, guard, started.name, started.pattern, true});
    parser_expect(parser, "do");
    Expr *value = lucid_expression(parser);
    PUSH(parser->arena, started.body.statements,
         equation_of(parser, result, expr_of_unary(parser, "emit", value->span, value)));
    PUSH(parser->arena, automaton->branches, waiting);
    PUSH(parser->arena, automaton->branches, started);
    return automaton;
}

// control-expression = control | await
Expr *lucid_control_expression(Parser *parser) {
    Span start = parser_here(parser);
    Expr *result =
        expr_of_name(parser, lucid_hidden_name(parser, parser_peek(parser, 0)->text, start));
    Statement *control =
        parser_at(parser, "await") ? parse_await(parser, result) : parse_control(parser, result);
    LetSyntax let = {.statements = VECTOR_OF(parser->arena, Statements, control)};
    return lucid_let(parser, let, result, parser_since(parser, start));
}

// by-cases = "function" handlers ["end"]
// OCaml has no `end` there, so inside another structure an `end` is left to close that one.
Expr *lucid_function_by_cases(Parser *parser) {
    Span start = parser_take_span(parser);
    Expr *result = expr_of_name(parser, lucid_hidden_name(parser, "function", start));
    Statement *match = statement_create(parser, STATEMENT_SWITCH, start);
    match->expr = expr_of_name(parser, lucid_hidden_name(parser, "argument", start));
    parse_handlers(parser, match, result);
    if (parser->branch_nesting == 0) {
        parser_take(parser, "end");
    }
    LetSyntax let = {.statements = VECTOR_OF(parser->arena, Statements, match)};
    Expr *function = expr_create(parser, EXPR_FUNCTION, start);
    expr_add(parser, function, match->expr);
    expr_add(parser, function, lucid_let(parser, let, result, parser_since(parser, start)));
    return function;
}

// equation = ["last" | "emit" | "clock" | "static" | "node"] name {pattern} "=" expression
//          | pattern "=" expression | "emit" name
static Statement *parse_equation(Parser *parser) {
    Statement *equation = statement_create(parser, STATEMENT_DEFINE, parser_here(parser));
    const char *keyword =
        parser_at(parser, "last emit clock static node") ? parser_next(parser)->text : "";
    equation->kind = text_equal(keyword, "last") ? STATEMENT_LAST : STATEMENT_DEFINE;
    equation->is_clock = text_equal(keyword, "clock");
    equation->is_static = text_equal(keyword, "static");
    equation->left =
        keyword[0] != '\0' ? expr_of_name(parser, lucid_value_name(parser)) : lucid_pattern(parser);
    if (equation->left->kind != EXPR_NAME && !parser_at(parser, "= :")) {
        parser_expect(parser, "=");
    }
    bool is_emission = text_equal(keyword, "emit");
    Expr *value = is_emission && !parser_at(parser, "= :")
                      ? expr_create(parser, EXPR_TUPLE, equation->left->span)
                      : lucid_binding(parser, text_equal(keyword, "node"));
    equation->expr = is_emission ? expr_of_unary(parser, "emit", value->span, value) : value;
    equation->span = parser_since(parser, equation->span);
    return equation;
}

// definitions = (control | equation) {"and" (control | equation)}
static void parse_definitions(Parser *parser, Statements *statements) {
    parser_nest(parser);
    do {
        PUSH(parser->arena, *statements,
             parser_at(parser, "match present automaton reset") ? parse_control(parser, NULL)
                                                                : parse_equation(parser));
    } while (parser_take(parser, "and"));
    parser->nesting--;
}

// let-definitions = ["rec"] definitions
LetSyntax lucid_definitions(Parser *parser) {
    LetSyntax let = {.is_recursive = parser_take(parser, "rec")};
    parse_definitions(parser, &let.statements);
    return let;
}

// The control structures of Vélus, Heptagon and Kind 2: automata, branches and resets.
#include "frontend/syntax/lustre/grammar.h"

static void parse_target(Parser *parser, TransitionSyntax *transition) {
    transition->target = expect_name(parser, "the name of a state");
    if (at(parser, "(")) {
        transition->argument = lustre_operand(parser);
    }
    transition->span = since(parser, transition->span);
}

// transitions = ["|"] transition {"|" transition}
// transition  = expression ("then" | "continue") state
static void parse_transitions(Parser *parser, TransitionSyntaxes *transitions) {
    take(parser, "|");
    do {
        TransitionSyntax transition = {.span = here(parser)};
        transition.guard = lustre_expression(parser);
        transition.restarts = take(parser, "then");
        if (!transition.restarts && !take(parser, "continue")) {
            parser_fail(parser, "`then` or `continue`");
        }
        parse_target(parser, &transition);
        PUSH(parser->arena, *transitions, transition);
    } while (take(parser, "|"));
    take(parser, ";");
}

// initially = state | {"if" expression "then" state (";" | "|" | "else")} ["otherwise"] state
static void parse_initially(Parser *parser, TransitionSyntaxes *choices) {
    for (bool is_conditional = true; is_conditional;) {
        TransitionSyntax choice = {.span = here(parser), .restarts = true};
        is_conditional = take(parser, "if");
        if (is_conditional) {
            choice.guard = lustre_expression(parser);
            expect(parser, "then");
        } else {
            take(parser, "otherwise");
        }
        parse_target(parser, &choice);
        PUSH(parser->arena, *choices, choice);
        if (at_any(parser, "; | else")) {
            take_next(parser);
        }
    }
}

// parameters = "(" name [":" type] {("," | ";") name [":" type]} ")". A type is also that of the
// names before it that have none.
static Expr *parse_state_parameters(Parser *parser) {
    Expr *tuple = expr_create(parser, EXPR_TUPLE, here(parser));
    const Token *opening = take_next(parser);
    size_t untyped = 0;
    do {
        expr_add(parser, tuple, expr_of_name(parser, expect_name(parser, "a parameter")));
        TypeSyntax *type = take(parser, ":") ? lustre_type(parser) : NULL;
        for (; type != NULL && untyped < tuple->operands.count; untyped++) {
            Expr **parameter = &tuple->operands.items[untyped];
            *parameter = expr_around(parser, EXPR_CAST, *parameter);
            (*parameter)->type = type;
        }
    } while (take(parser, ",") || take(parser, ";"));
    expect_closing(parser, ")", opening);
    tuple->span = since(parser, tuple->span);
    return tuple;
}

// state = "state" name [parameters] action {("until" | "unless") transitions}
static BranchSyntax parse_state(Parser *parser) {
    expect(parser, "state");
    BranchSyntax state = {.name = expect_name(parser, "the name of a state")};
    state.span = state.name.span;
    if (at(parser, "(")) {
        state.pattern = parse_state_parameters(parser);
    }
    lustre_action(parser, &state.body);
    while (at_any(parser, "until unless")) {
        parse_transitions(parser,
                          token_is(take_next(parser), "until") ? &state.weak : &state.strong);
    }
    return state;
}

// automaton = "automaton" ["initially" initially] state {state} "end"
static void parse_automaton(Parser *parser, Statement *automaton) {
    const Token *keyword = take_next(parser);
    if (take(parser, "initially")) {
        parse_initially(parser, &automaton->initially);
    }
    do {
        PUSH(parser->arena, automaton->branches, parse_state(parser));
    } while (at(parser, "state"));
    expect_closing(parser, "end", keyword);
}

// A switch's pattern: a constructor, a literal or `_`.
static Expr *parse_label(Parser *parser) {
    if (at(parser, "_")) {
        return expr_create(parser, EXPR_WILDCARD, token_span(parser, take_next(parser)));
    }
    return lustre_expression(parser);
}

// switch  = "switch" expression ["|"] label action {"|" label action} "end"
// present = "present" ["|"] guard action {"|" guard action} ["default" action] "end"
static void parse_branches(Parser *parser, Statement *statement) {
    const Token *keyword = take_next(parser);
    parser->branch_nesting++;
    if (statement->kind == STATEMENT_SWITCH) {
        statement->expr = lustre_expression(parser);
    }
    take(parser, "|");
    do {
        BranchSyntax branch = {.pattern = parse_label(parser)};
        branch.span = branch.pattern->span;
        lustre_action(parser, &branch.body);
        PUSH(parser->arena, statement->branches, branch);
    } while (take(parser, "|"));
    if (at(parser, "default")) {
        BranchSyntax branch = {.span = token_span(parser, take_next(parser))};
        branch.pattern = expr_create(parser, EXPR_WILDCARD, branch.span);
        lustre_action(parser, &branch.body);
        PUSH(parser->arena, statement->branches, branch);
    }
    parser->branch_nesting--;
    expect_closing(parser, "end", keyword);
}

// if-block = ("if" | "when") expression "then" block {"elsif" expression "then" block}
//                ["else" block] ("end" | "fi")
static void parse_if_block(Parser *parser, Statement *statement) {
    do {
        take_next(parser);
        BranchSyntax branch = {.pattern = lustre_expression(parser)};
        branch.span = branch.pattern->span;
        expect(parser, "then");
        lustre_block(parser, &branch.body);
        PUSH(parser->arena, statement->branches, branch);
    } while (at(parser, "elsif"));
    if (at(parser, "else")) {
        BranchSyntax branch = {.span = token_span(parser, take_next(parser))};
        branch.pattern = expr_create(parser, EXPR_WILDCARD, branch.span);
        lustre_block(parser, &branch.body);
        PUSH(parser->arena, statement->branches, branch);
    }
    if (!take(parser, "end") && !take(parser, "fi")) {
        Diagnostic *error = parser_fail(parser, "`end`");
        if (error != NULL) {
            diagnostic_note(error, statement->span,
                            "this `if` chooses between equations; to choose between values, "
                            "write `x = if c then a else b;`");
        }
    }
}

Statement *lustre_control(Parser *parser) {
    if (!at_keyword(parser, "automaton switch present reset do if when var let")) {
        return NULL;
    }
    const Token *keyword = peek(parser, 0);
    Statement *statement = statement_create(parser, STATEMENT_BLOCK, here(parser));
    if (at(parser, "automaton")) {
        statement->kind = STATEMENT_AUTOMATON;
        parse_automaton(parser, statement);
    } else if (at_any(parser, "switch present")) {
        statement->kind = at(parser, "switch") ? STATEMENT_SWITCH : STATEMENT_PRESENT;
        parse_branches(parser, statement);
    } else if (at_any(parser, "if when")) {
        statement->kind = STATEMENT_PRESENT;
        parse_if_block(parser, statement);
    } else if (at_any(parser, "var let")) {
        statement->body = lustre_body(parser);
    } else {
        take_next(parser);
        statement->body = NEW(parser->arena, BlockSyntax);
        lustre_block(parser, statement->body);
        bool is_reset = token_is(keyword, "reset");
        expect_closing(parser, is_reset ? "every" : "done", keyword);
        if (is_reset) {
            statement->kind = STATEMENT_RESET;
            statement->expr = lustre_expression(parser);
        }
    }
    return statement;
}

// The control structures of Vélus, Heptagon and Kind 2: automata, branches and resets.
#include "frontend/syntax/lustre/grammar.h"

// target = name ["(" expression {"," expression} ")"]
static void parse_target(Parser *parser, TransitionSyntax *transition) {
    transition->target = parser_expect_name(parser, "the name of a state");
    if (parser_at(parser, "(")) {
        transition->argument = lustre_operand(parser);
    }
    transition->span = parser_since(parser, transition->span);
}

// transitions = ["|"] transition {"|" transition} [";"]
// transition  = expression ("then" | "continue") target
static void parse_transitions(Parser *parser, TransitionSyntaxes *transitions) {
    parser_take(parser, "|");
    do {
        TransitionSyntax transition = {.span = parser_here(parser)};
        transition.guard = lustre_expression(parser);
        transition.restarts = parse_entry_mode(parser);
        parse_target(parser, &transition);
        PUSH(parser->arena, *transitions, transition);
    } while (parser_take(parser, "|"));
    parser_take(parser, ";");
}

// initially = {"if" expression "then" target [";" | "|" | "else"]} ["otherwise"] target
static void parse_initially(Parser *parser, TransitionSyntaxes *choices) {
    for (bool is_conditional = true; is_conditional;) {
        TransitionSyntax choice = {.span = parser_here(parser), .restarts = true};
        is_conditional = parser_take(parser, "if");
        if (is_conditional) {
            choice.guard = lustre_expression(parser);
            parser_expect(parser, "then");
        } else {
            parser_take(parser, "otherwise");
        }
        parse_target(parser, &choice);
        PUSH(parser->arena, *choices, choice);
        parser_take(parser, "; | else");
    }
}

// parameters = "(" name [":" type] {("," | ";") name [":" type]} ")". A type is also that of the
// names before it that have none.
static Expr *parse_state_parameters(Parser *parser) {
    Expr *tuple = expr_create(parser, EXPR_TUPLE, parser_here(parser));
    const Token *opening = parser_next(parser);
    size_t untyped = 0;
    do {
        expr_add(parser, tuple, expr_of_name(parser, parser_expect_name(parser, "a parameter")));
        TypeSyntax *type = parser_take(parser, ":") ? lustre_type(parser) : NULL;
        for (; type != NULL && untyped < tuple->operands.count; untyped++) {
            AT(tuple->operands, untyped) = expr_of_cast(parser, AT(tuple->operands, untyped), type);
        }
    } while (parser_take(parser, ", ;"));
    return parse_closing(parser, tuple, ")", opening);
}

// state = "state" name [parameters] action {("until" | "unless") transitions}
static BranchSyntax parse_state(Parser *parser) {
    parser_expect(parser, "state");
    BranchSyntax state = {.name = parser_expect_name(parser, "the name of a state")};
    state.span = state.name.span;
    if (parser_at(parser, "(")) {
        state.pattern = parse_state_parameters(parser);
    }
    lustre_action(parser, &state.body);
    while (parser_at(parser, "until unless")) {
        parse_transitions(parser,
                          token_is(parser_next(parser), "until") ? &state.weak : &state.strong);
    }
    return state;
}

// automaton = "automaton" ["initially" initially] state {state} "end"
static void parse_automaton(Parser *parser, Statement *automaton) {
    const Token *keyword = parser_next(parser);
    if (parser_take(parser, "initially")) {
        parse_initially(parser, &automaton->initially);
    }
    do {
        PUSH(parser->arena, automaton->branches, parse_state(parser));
    } while (parser_at(parser, "state"));
    parser_close(parser, "end", keyword);
}

// Takes `_`, `default` or `else` as a pattern that matches anything.
static Expr *parse_wildcard(Parser *parser) {
    return expr_create(parser, EXPR_WILDCARD, parser_take_span(parser));
}

// The body of a branch that starts with `pattern`.
static void parse_branch(Parser *parser, Statement *statement, Expr *pattern,
                         void (*parse_body)(Parser *, BlockSyntax *)) {
    BranchSyntax branch = {.span = pattern->span, .pattern = pattern};
    parse_body(parser, &branch.body);
    PUSH(parser->arena, statement->branches, branch);
}

// switch  = "switch" expression ["|"] label action {"|" label action} "end"
// present = "present" ["|"] guard action {"|" guard action} ["default" action] "end"
static void parse_branches(Parser *parser, Statement *statement) {
    const Token *keyword = parser_next(parser);
    parser->branch_nesting++;
    if (statement->kind == STATEMENT_SWITCH) {
        statement->expr = lustre_expression(parser);
    }
    parser_take(parser, "|");
    do {
        Expr *label = parser_at(parser, "_") ? parse_wildcard(parser) : lustre_expression(parser);
        parse_branch(parser, statement, label, lustre_action);
    } while (parser_take(parser, "|"));
    if (parser_at(parser, "default")) {
        parse_branch(parser, statement, parse_wildcard(parser), lustre_action);
    }
    parser->branch_nesting--;
    parser_close(parser, "end", keyword);
}

// if-block = ("if" | "when") expression "then" block {"elsif" expression "then" block}
//                ["else" block] ("end" | "fi")
static void parse_if_block(Parser *parser, Statement *statement) {
    do {
        parser_next(parser);
        Expr *condition = lustre_expression(parser);
        parser_expect(parser, "then");
        parse_branch(parser, statement, condition, lustre_block);
    } while (parser_at(parser, "elsif"));
    if (parser_at(parser, "else")) {
        parse_branch(parser, statement, parse_wildcard(parser), lustre_block);
    }
    if (!parser_take(parser, "end fi")) {
        Diagnostic *error = parser_fail(parser, "`end`");
        if (error != NULL) {
            diagnostic_note(error, statement->span,
                            "this `if` chooses between equations; to choose between values, "
                            "write `x = if c then a else b;`");
        }
    }
}

// control = automaton | switch | present | if-block | body
//         | "reset" block "every" expression | "do" block "done"
Statement *lustre_control(Parser *parser) {
    if (!lustre_at_keyword(parser, "automaton switch present reset do if when var let")) {
        return NULL;
    }
    const Token *keyword = parser_peek(parser, 0);
    Statement *statement = statement_create(parser, STATEMENT_BLOCK, parser_here(parser));
    if (parser_at(parser, "automaton")) {
        statement->kind = STATEMENT_AUTOMATON;
        parse_automaton(parser, statement);
    } else if (parser_at(parser, "switch present")) {
        statement->kind = parser_at(parser, "switch") ? STATEMENT_SWITCH : STATEMENT_PRESENT;
        parse_branches(parser, statement);
    } else if (parser_at(parser, "if when")) {
        statement->kind = STATEMENT_PRESENT;
        parse_if_block(parser, statement);
    } else if (parser_at(parser, "var let")) {
        statement->body = lustre_body(parser);
    } else {
        parser_next(parser);
        statement->body = NEW(parser->arena, BlockSyntax);
        lustre_block(parser, statement->body);
        bool is_reset = token_is(keyword, "reset");
        parser_close(parser, is_reset ? "every" : "done", keyword);
        if (is_reset) {
            statement->kind = STATEMENT_RESET;
            statement->expr = lustre_expression(parser);
        }
    }
    return statement;
}

// A recursive walk over the AST that visits each name, and says whether it is being bound.
#include "frontend/prompt/entry.h"

static void walk_block(Walker *walker, const BlockSyntax *block);

static void walk_type(Walker *walker, const TypeSyntax *type) {
    if (type == NULL) {
        return;
    }
    walker->visit(walker, type->name, NULL, false);
    FOR_EACH (part, type->parts) {
        walk_type(walker, part);
    }
    FOR_EACH (member, type->members) {
        walk_type(walker, member.type);
    }
    walk_expr(walker, type->size, false);
}

void walk_expr(Walker *walker, Expr *expr, bool is_binding) {
    if (expr == NULL) {
        return;
    }
    walker->visit(walker, expr->name, expr, is_binding && expr->kind == EXPR_NAME);
    if (expr->kind == EXPR_CAST) {
        walk_type(walker, expr->type);
    } else if (expr->kind == EXPR_LET) {
        walk_block(walker, expr->block);
    }
    FOR_EACH (operand, expr->operands) {
        bool is_parameter = expr->kind == EXPR_FUNCTION && operand_index + 1 < expr->operands.count;
        walk_expr(walker, operand, is_binding || is_parameter);
    }
}

static void walk_transitions(Walker *walker, TransitionSyntaxes transitions) {
    FOR_EACH (transition, transitions) {
        walk_expr(walker, transition.guard, false);
        walk_expr(walker, transition.argument, false);
    }
}

static void walk_statements(Walker *walker, Statements statements) {
    FOR_EACH (statement, statements) {
        walk_expr(walker, statement->left, true);
        walk_expr(walker, statement->expr, false);
        if (statement->body != NULL) {
            walk_block(walker, statement->body);
        }
        FOR_EACH (branch, statement->branches) {
            walk_expr(walker, branch.pattern, statement->kind != STATEMENT_PRESENT);
            walk_expr(walker, branch.condition, false);
            walk_block(walker, &branch.body);
            walk_transitions(walker, branch.strong);
            walk_transitions(walker, branch.weak);
        }
        walk_transitions(walker, statement->initially);
    }
}

static void walk_block(Walker *walker, const BlockSyntax *block) {
    FOR_EACH (let, block->lets) {
        walk_statements(walker, let.statements);
    }
    walk_statements(walker, block->statements);
}

void walk_declaration(Walker *walker, const Declaration *declaration) {
    walk_type(walker, declaration->type);
    walk_expr(walker, declaration->value, false);
}

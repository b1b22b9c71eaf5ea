// The allowance is linear in the number of tokens, with a floor for short programs.
// support/budget.h does the counting.
#include "frontend/allowance.h"

#include "frontend/limits.h"
#include "support/budget.h"

#include <inttypes.h>

static Allowance allowance_for(size_t token_count) {
    uint64_t count = token_count > LIMIT_LEAST_TOKENS ? token_count : LIMIT_LEAST_TOKENS;
    return (Allowance){count * LIMIT_STEPS_PER_TOKEN, count * LIMIT_BYTES_PER_TOKEN};
}

void allowance_raise(size_t token_count) {
    budget_raise(allowance_for(token_count));
}

static const char *shortage_text(Arena *arena, BudgetOutcome outcome) {
    switch (outcome.verdict) {
    case BUDGET_OUT_OF_STEPS:
        return text_format(arena, "more than %" PRIu64 " million steps",
                           outcome.allowance.steps / 1000000);
    case BUDGET_OUT_OF_MEMORY:
        return text_format(arena, "more than %" PRIu64 " MB", outcome.allowance.bytes / 1000000);
    case BUDGET_OUT_OF_STACK:
    case BUDGET_KEPT:
        break;
    }
    return "more stack than there is";
}

bool allowance_run(Diagnostics *diagnostics, size_t token_count, void (*work)(void *context),
                   void *context) {
    BudgetOutcome outcome = budget_run(allowance_for(token_count), work, context);
    if (outcome.verdict == BUDGET_KEPT) {
        return true;
    }
    Diagnostic *error = report_error(diagnostics, DIAGNOSTIC_LIMIT, outcome.place,
                                     "gave up here: compiling this program takes %s",
                                     shortage_text(diagnostics->arena, outcome));
    diagnostic_note(error, NO_SPAN,
                    "look for very deep nesting, or for a type, a constant, a pattern or an "
                    "expansion that doubles at each level");
    return false;
}

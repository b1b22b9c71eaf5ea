// A thread has at most one budget in force, which every charge is checked against. When it is
// spent, longjmp goes back to budget_run, which destroys the arenas that the work has left.
#include "support/budget.h"

#include "support/threads.h"

#include <setjmp.h>
#include <sys/param.h>

enum {
    MOST_ARENAS = 1024, // alive at once; only nested passes have them, so there are a handful
    BYTES_PER_STEP = 64,
    UNKNOWN_STACK = 8 << 20,
};

struct Budget {
    BudgetOutcome outcome;
    Allowance spent;
    uintptr_t stack_top;
    uintptr_t stack_floor;
    Arena *arenas[MOST_ARENAS];
    size_t arena_count;
    jmp_buf escape;
};

static _Thread_local Budget *current;

static uintptr_t stack_position(void) {
    return (uintptr_t)__builtin_frame_address(0);
}

// The lowest address that the stack may reach. Half of the free stack is kept back, for recursion
// that spends no steps and so is never checked.
static uintptr_t stack_floor(void) {
    size_t room = threads_stack_room();
    return stack_position() - ((room > 0 ? room : UNKNOWN_STACK) / 2);
}

static _Noreturn void give_up(BudgetVerdict verdict) {
    current->outcome.verdict = verdict;
    longjmp(current->escape, 1);
}

// setjmp is in a function of its own, since longjmp would leave the local variables of budget_run
// indeterminate.
static __attribute__((noinline)) void attempt(Callback *work, void *context) {
    if (setjmp(current->escape) == 0) {
        work(context);
    }
}

BudgetOutcome budget_run(Allowance allowance, Callback *work, void *context) {
    Budget budget = {.outcome.allowance = allowance,
                     .stack_top = stack_position(),
                     .stack_floor = stack_floor()};
    Budget *outer = current;
    current = &budget;
    attempt(work, context);
    current = outer;
    for (size_t i = 0; budget.outcome.verdict != BUDGET_KEPT && i < budget.arena_count; i++) {
        arena_destroy(budget.arenas[i]);
    }
    budget.outcome.steps_spent = budget.spent.steps;
    return budget.outcome;
}

void budget_spend(uint64_t steps) {
    Budget *budget = current;
    if (!budget) {
        return;
    }
    budget->spent.steps += steps;
    if (budget->spent.steps > budget->outcome.allowance.steps) {
        give_up(BUDGET_OUT_OF_STEPS);
    }
    if (stack_position() < budget->stack_floor) {
        give_up(BUDGET_OUT_OF_STACK);
    }
}

void budget_visit(Span place) {
    if (current && place.source) {
        current->outcome.place = place;
    }
    budget_spend(1);
}

void budget_raise(Allowance allowance) {
    if (!current) {
        return;
    }
    Allowance *own = &current->outcome.allowance;
    own->steps = MAX(allowance.steps, own->steps);
    own->bytes = MAX(allowance.bytes, own->bytes);
}

Budget *budget_pause(void) {
    Budget *paused = current;
    current = NULL;
    return paused;
}

void budget_resume(Budget *paused) {
    current = paused;
}

void budget_take_bytes(size_t size) {
    if (!current) {
        return;
    }
    uint64_t held = current->spent.bytes + (current->stack_top - stack_position());
    if (size > current->outcome.allowance.bytes || held > current->outcome.allowance.bytes - size) {
        give_up(BUDGET_OUT_OF_MEMORY);
    }
    budget_spend(size / BYTES_PER_STEP);
    current->spent.bytes += size;
}

void budget_adopt(Arena *arena) {
    if (current && current->arena_count < MOST_ARENAS) {
        current->arenas[current->arena_count++] = arena;
    }
}

void budget_release(Arena *arena) {
    for (size_t i = current ? current->arena_count : 0; i-- > 0;) {
        if (current->arenas[i] == arena) {
            current->arenas[i] = current->arenas[--current->arena_count];
            // Some of it may have been taken during a pause.
            size_t size = arena_size(arena);
            current->spent.bytes -= MIN(size, current->spent.bytes);
            return;
        }
    }
}

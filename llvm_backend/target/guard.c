// LLVM ends the process once its handler of fatal errors returns, so the handler jumps out with
// longjmp. The handler is one for the whole process and takes no context, so it finds the guard of
// its own thread in a thread-local variable.
#include "llvm_backend/target/guard.h"

#include "support/text.h"

#include <llvm-c/ErrorHandling.h>
#include <pthread.h>
#include <setjmp.h>

typedef struct {
    Arena *arena;
    const char *(*work)(void *data);
    void *data;
    BackendGuardOutcome outcome;
    jmp_buf escape;
} Guard;

static _Thread_local Guard *current_guard;

static void record_error(const char *message) {
    if (message && !current_guard->outcome.error) {
        current_guard->outcome.error = text_duplicate(current_guard->arena, message);
    }
}

// Outside a guard there is nowhere to jump to, and LLVM ends the process.
static void handle_fatal_error(const char *message) {
    if (current_guard) {
        record_error(message);
        current_guard->outcome.was_cut_short = true;
        longjmp(current_guard->escape, 1);
    }
}

static void handle_diagnostic(LLVMDiagnosticInfoRef diagnostic, void *unused) {
    (void)unused;
    LLVMDiagnosticSeverity severity = LLVMGetDiagInfoSeverity(diagnostic);
    if (current_guard && severity == LLVMDSError) {
        char *message = LLVMGetDiagInfoDescription(diagnostic);
        record_error(message);
        LLVMDisposeMessage(message);
    } else if (current_guard && severity == LLVMDSWarning) {
        current_guard->outcome.has_warned = true;
    }
}

static void install_fatal_error_handler(void) {
    LLVMInstallFatalErrorHandler(handle_fatal_error);
}

// setjmp is called inside arena_try, so that a fatal error lands here and arena_try ends normally.
static void run_work(void *context) {
    Guard *guard = context;
    if (setjmp(guard->escape) == 0) {
        record_error(guard->work(guard->data));
    }
}

BackendGuardOutcome backend_guard_run(Arena *arena, const char *(*work)(void *data), void *data) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, install_fatal_error_handler);
    Guard guard = {.arena = arena, .work = work, .data = data};
    current_guard = &guard;
    // An arena that runs out of memory jumps too, and must not leave current_guard dangling.
    bool had_memory = arena_try(run_work, &guard);
    current_guard = NULL;
    if (!had_memory) {
        arena_fail();
    }
    return guard.outcome;
}

LLVMContextRef guard_create_context(void) {
    LLVMContextRef context = LLVMContextCreate();
    LLVMContextSetDiagnosticHandler(context, handle_diagnostic, NULL);
    return context;
}

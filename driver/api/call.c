// The edge between the host program and the compiler: the surroundings that each call runs in, and
// the diagnostics that it hands back. Those are copied, so a list owes nothing to any other handle.
#include "driver/api/api.h"

#include "support/threads.h"

#include <fenv.h>
#include <locale.h>
#include <string.h>
#include <sys/mman.h>

const char *sheen_version(void) {
    return SHEEN_VERSION;
}

// Calls

// Under a limit on address space, the stack takes as much as it can get. This much is held back
// until the stack exists, since LLVM aborts if it finds no heap.
enum {
    HEAP_RESERVE = 64 << 20
};

typedef struct {
    sheen_status (*work)(ApiCall *call);
    ApiCall *call;
    locale_t locale;
    void *reserve; // MAP_FAILED unless it is held
    sheen_status status;
} Job;

static void release_reserve(Job *job) {
    if (job->reserve != MAP_FAILED) {
        munmap(job->reserve, HEAP_RESERVE);
        job->reserve = MAP_FAILED;
    }
}

// The host may have a locale whose decimal mark is a comma, or flush subnormals to zero. Either
// would change the constants that are read and folded. Both settings end with this thread.
static void run_job(void *context) {
    Job *job = context;
    release_reserve(job);
    uselocale(job->locale);
    fesetenv(FE_DFL_ENV);
    job->status = job->work(job->call);
}

sheen_status api_call(sheen_status (*work)(ApiCall *call), ApiCall *call) {
    Job job = {work, call, .locale = newlocale(LC_ALL_MASK, "C", NULL)};
    if (!job.locale) {
        return SHEEN_NO_MEMORY;
    }
    job.reserve = mmap(NULL, HEAP_RESERVE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (job.reserve == MAP_FAILED || threads_run_on_large_stack(run_job, &job) != THREADS_DONE) {
        job.status = SHEEN_NO_MEMORY;
        call->result = NULL;
    }
    release_reserve(&job);
    freelocale(job.locale);
    return job.status;
}

// Diagnostics

struct sheen_diagnostics {
    Arena *arena;
    VECTOR(sheen_diagnostic *) all;
};

static void create_list(void *result) {
    Arena *arena = arena_create();
    sheen_diagnostics *list = NEW(arena, sheen_diagnostics);
    list->arena = arena;
    *(sheen_diagnostics **)result = list;
}

sheen_diagnostics *sheen_diagnostics_create(void) {
    sheen_diagnostics *list = NULL;
    return arena_try(create_list, (void *)&list) ? list : NULL;
}

void sheen_diagnostics_free(sheen_diagnostics *diagnostics) {
    if (diagnostics) {
        arena_destroy(diagnostics->arena);
    }
}

size_t sheen_diagnostics_count(const sheen_diagnostics *diagnostics) {
    return diagnostics ? diagnostics->all.count : 0;
}

const sheen_diagnostic *sheen_diagnostics_at(const sheen_diagnostics *diagnostics, size_t index) {
    return index < sheen_diagnostics_count(diagnostics) ? diagnostics->all.items[index] : NULL;
}

static const sheen_location *location_of(Arena *arena, Span span) {
    if (!span.source) {
        return NULL;
    }
    Position start = span_position(span);
    Position end = span_position((Span){span.source, span.end, span.end});
    return MAKE(arena, sheen_location, text_duplicate(arena, span.source->path), start.line,
                start.column, end.line, end.column);
}

static void add_diagnostic(sheen_diagnostics *list, Arena *scratch, const Diagnostic *diagnostic) {
    Arena *arena = list->arena;
    sheen_diagnostic *added = NEW(arena, sheen_diagnostic);
    *added = (sheen_diagnostic){
        .severity = diagnostic->is_error ? SHEEN_ERROR : SHEEN_WARNING,
        .kind = diagnostic_kind_name(diagnostic->kind),
        .message = text_duplicate(arena, diagnostic->message),
        .location = location_of(arena, diagnostic->span),
        .text = text_duplicate(arena, diagnostic_text(scratch, diagnostic, false)),
    };
    const sheen_note **link = &added->notes;
    FOR_EACH (note, diagnostic->notes) {
        sheen_note *copy = NEW(arena, sheen_note);
        *copy = (sheen_note){text_duplicate(arena, note.message),
                             .location = location_of(arena, note.span)};
        *link = copy;
        link = &copy->next;
    }
    PUSH(arena, list->all, added);
}

sheen_status api_publish(sheen_diagnostics *list, Diagnostics *reported) {
    Arena *scratch = arena_create();
    size_t left_out = 0;
    DiagnosticList taken = diagnostics_take(scratch, reported, &left_out);
    if (left_out > 0) {
        Diagnostics last = {.arena = scratch};
        PUSH(scratch, taken,
             report_warning(&last, DIAGNOSTIC_LIMIT, NO_SPAN, "%zu more messages are not shown",
                            left_out));
    }
    sheen_status status = SHEEN_OK;
    FOR_EACH (diagnostic, taken) {
        if (diagnostic->is_error) {
            status = diagnostic->kind == DIAGNOSTIC_FAILURE ? SHEEN_FAILED : SHEEN_REFUSED;
        }
        if (list) {
            add_diagnostic(list, scratch, diagnostic);
        }
    }
    arena_destroy(scratch);
    return status;
}

typedef struct {
    sheen_diagnostics *list;
    Diagnostic error;
} Failure;

static void add_failure(void *context) {
    const Failure *failure = context;
    Arena *scratch = arena_create();
    add_diagnostic(failure->list, scratch, &failure->error);
    arena_destroy(scratch);
}

sheen_status api_fail(sheen_diagnostics *list, sheen_status status, DiagnosticKind kind, Span span,
                      const char *message) {
    Failure failure = {list, {.kind = kind, .is_error = true, .span = span, .message = message}};
    return !list || arena_try(add_failure, &failure) ? status : SHEEN_NO_MEMORY;
}

sheen_status api_invalid(sheen_diagnostics *list, const char *message) {
    return api_fail(list, SHEEN_INVALID, DIAGNOSTIC_FAILURE, NO_SPAN, message);
}

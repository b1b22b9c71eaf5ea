// Compiles the units on several threads, and joins their objects. An LLVM context serves one thread
// at a time, so a worker takes the next unit out of the whole module under a lock, and compiles it
// in a context, an arena and a machine of its own.
#include "llvm_backend/split/split.h"

#include "llvm_backend/elf/elf.h"
#include "llvm_backend/emit/emit.h"
#include "llvm_backend/split/units.h"
#include "support/threads.h"

#include <llvm-c/BitReader.h>
#include <pthread.h>

typedef struct {
    const Codegen *whole;
    SplitUnits units;
    Arena **arenas; // one for each unit
    BackendCompiled *objects;
    size_t taken;         // how many units the workers have taken
    pthread_mutex_t lock; // guards `taken`, and the whole module
} Queue;

bool can_split(const Codegen *codegen) {
    return codegen->options->output == OUTPUT_OBJECT && codegen->machine->is_elf &&
           LLVMByteOrder(LLVMGetModuleDataLayout(codegen->module)) == LLVMLittleEndian;
}

typedef struct {
    Queue *queue;
    size_t index;
    LLVMMemoryBufferRef bitcode; // NULL when no unit is left
} Job;

static void extract_next(void *context) {
    Job *job = context;
    Queue *queue = job->queue;
    if (queue->taken < queue->units.count) {
        job->index = queue->taken++;
        job->bitcode = extract_unit(queue->arenas[job->index], queue->whole->module,
                                    queue->units.items[job->index]);
    }
}

// Running out of memory would jump past the unlock, so it is caught here and raised again after it.
// The other workers are stopped too, since the module may be left half changed.
static Job take_job(Queue *queue) {
    Job job = {.queue = queue};
    pthread_mutex_lock(&queue->lock);
    bool had_memory = arena_try(extract_next, &job);
    queue->taken = had_memory ? queue->taken : queue->units.count;
    pthread_mutex_unlock(&queue->lock);
    if (!had_memory) {
        arena_fail();
    }
    return job;
}

// On x86, LLVM spends a sixth of its time on two passes that gain little: scheduling a second time
// for some processors, and moving bools into the mask registers of AVX-512.
static void skip_costly_x86_passes(const Codegen *codegen) {
    if (!text_starts_with(codegen->machine->triple, "x86_64")) {
        return;
    }
    Arena *arena = codegen->arena;
    const char *features =
        backend_take_message(arena, LLVMGetTargetMachineFeatureString(codegen->machine->llvm));
    features = text_format(arena, "%s%s-avx512f", features, *features ? "," : "");
    FOR_EACH_FUNCTION (function, codegen->module) {
        if (!LLVMIsDeclaration(function)) {
            LLVMAddTargetDependentFunctionAttr(function, "tune-cpu", "generic");
            LLVMAddTargetDependentFunctionAttr(function, "target-features", features);
        }
    }
}

static BackendCompiled compile_unit(Arena *arena, const Codegen *whole,
                                    LLVMMemoryBufferRef bitcode) {
    Machine machine; // creating it cannot fail, since that succeeded for the whole module
    machine_create(arena, whole->options->target, whole->options->level, &machine);
    Codegen codegen = codegen_create(arena, whole->options, &machine);
    codegen.is_large = whole->is_large;
    BackendCompiled object = {.error = "sheen made invalid LLVM bitcode"};
    if (!LLVMParseBitcodeInContext2(codegen.context, bitcode, &codegen.module)) {
        skip_costly_x86_passes(&codegen);
        object = emit_module(&codegen);
    }
    LLVMDisposeMemoryBuffer(bitcode);
    codegen_dispose(&codegen);
    machine_dispose(&machine);
    return object;
}

static void work(void *context) {
    Queue *queue = context;
    for (Job job = take_job(queue); job.bitcode; job = take_job(queue)) {
        queue->objects[job.index] =
            compile_unit(queue->arenas[job.index], queue->whole, job.bitcode);
    }
}

// An error is copied, since its unit's arena is about to be destroyed.
static BackendCompiled join_or_fail(Arena *arena, const BackendCompiled *objects, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (objects[i].error) {
            return (BackendCompiled){.error = text_duplicate(arena, objects[i].error)};
        }
    }
    return join_objects(arena, objects, count);
}

BackendCompiled compile_in_units(Codegen *codegen) {
    Arena *arena = codegen->arena;
    SplitUnits units = divide_into_units(arena, codegen->module);
    Queue queue = {codegen, units, NEW_ARRAY(arena, Arena *, units.count),
                   NEW_ARRAY(arena, BackendCompiled, units.count),
                   .lock = PTHREAD_MUTEX_INITIALIZER};
    for (size_t i = 0; i < units.count; i++) {
        queue.arenas[i] = arena_create();
    }
    threads_run_workers(work, &queue, units.count);
    pthread_mutex_destroy(&queue.lock);
    BackendCompiled joined = join_or_fail(arena, queue.objects, units.count);
    for (size_t i = 0; i < units.count; i++) {
        arena_destroy(queue.arenas[i]);
    }
    return joined;
}

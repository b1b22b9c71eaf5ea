// An LLVM context serves one thread at a time. So a worker takes the next unit out of the whole
// module under a lock, and compiles it in a context, an arena and a machine of its own.
#include "llvm_backend/split/split.h"

#include "llvm_backend/elf/elf.h"
#include "llvm_backend/emit/emit.h"
#include "llvm_backend/split/extract.h"
#include "support/text.h"
#include "support/threads.h"

#include <llvm-c/BitReader.h>
#include <pthread.h>

typedef struct {
    Unit unit;
    Arena *arena;
    Machine machine;
    Compiled *object;
    LLVMMemoryBufferRef bitcode;
} Job;

typedef struct {
    const Generator *whole;
    VECTOR(Job) jobs;
    size_t taken;
    pthread_mutex_t lock;
} Queue;

bool can_split(const Generator *generator) {
    return generator->options->output == OUTPUT_OBJECT && generator->machine->is_elf &&
           LLVMByteOrder(LLVMGetModuleDataLayout(generator->module)) == LLVMLittleEndian;
}

// Returns NULL when none is left.
static Job *take_job(Queue *queue) {
    pthread_mutex_lock(&queue->lock);
    Job *job = queue->taken < queue->jobs.count ? &queue->jobs.items[queue->taken++] : NULL;
    if (job) {
        job->bitcode = extract_unit(job->arena, queue->whole->module, job->unit);
    }
    pthread_mutex_unlock(&queue->lock);
    return job;
}

// On x86, LLVM spends a sixth of its time on two passes that gain little: scheduling a second time
// for some processors, and moving bools into the mask registers of AVX-512.
static void spare_x86_passes(const Generator *generator) {
    if (!text_starts_with(generator->machine->triple, "x86_64")) {
        return;
    }
    Arena *arena = generator->arena;
    const char *features =
        take_llvm_message(arena, LLVMGetTargetMachineFeatureString(generator->machine->llvm));
    features = text_format(arena, "%s%s-avx512f", features, *features ? "," : "");
    for (LLVMValueRef function = LLVMGetFirstFunction(generator->module); function;
         function = LLVMGetNextFunction(function)) {
        if (!LLVMIsDeclaration(function)) {
            LLVMAddTargetDependentFunctionAttr(function, "tune-cpu", "generic");
            LLVMAddTargetDependentFunctionAttr(function, "target-features", features);
        }
    }
}

static void compile_unit(const Generator *whole, Job *job) {
    Generator generator = generator_create(job->arena, whole->options, &job->machine);
    generator.is_large = whole->is_large;
    LLVMModuleRef module = NULL;
    if (LLVMParseBitcodeInContext2(generator.context, job->bitcode, &module)) {
        job->object->error = "sheen made invalid LLVM bitcode";
    } else {
        LLVMDisposeModule(generator.module);
        generator.module = module;
        spare_x86_passes(&generator);
        *job->object = emit_module(&generator);
    }
    LLVMDisposeMemoryBuffer(job->bitcode);
    generator_dispose(&generator);
    machine_dispose(&job->machine);
}

static void work(void *context) {
    Queue *queue = context;
    for (Job *job = take_job(queue); job; job = take_job(queue)) {
        compile_unit(queue->whole, job);
    }
}

static Compiled join_or_fail(Arena *arena, const Compiled *objects, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (objects[i].error) {
            return (Compiled){.error = text_format(arena, "%s", objects[i].error)};
        }
    }
    return join_objects(arena, objects, count);
}

Compiled compile_in_units(Generator *generator) {
    Arena *arena = generator->arena;
    Units units = divide_into_units(arena, generator->module);
    Compiled *objects = NEW_ARRAY(arena, Compiled, units.count);
    Queue queue = {.whole = generator, .lock = PTHREAD_MUTEX_INITIALIZER};
    FOR_EACH (unit, units) {
        Job job = {.unit = unit, .arena = arena_create(), .object = &objects[unit_index]};
        // This cannot fail, since it has succeeded for the whole module.
        machine_create(arena, generator->options->target, generator->options->level, &job.machine);
        PUSH(arena, queue.jobs, job);
    }
    run_workers(work, &queue, units.count);
    pthread_mutex_destroy(&queue.lock);
    Compiled joined = join_or_fail(arena, objects, units.count);
    FOR_EACH (job, queue.jobs) {
        arena_destroy(job.arena);
    }
    return joined;
}

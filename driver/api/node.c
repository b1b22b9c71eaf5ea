// A node is loaded machine code, with a state. Its copies share one compilation, which nothing
// changes once it is made. Each loads that machine code again, since loaded code has a variable of
// its own that says which assertion failed.
//
// Steps run on the caller's thread, with no more than a call between the caller and the machine
// code. Only a node that might overflow that thread's stack is given a larger one, for each batch
// of steps.
#include "driver/api/api.h"

#include "ir/size.h"
#include "support/numbers.h"
#include "support/threads.h"

#include <inttypes.h>
#include <string.h>

// In bytes, besides those of a step's values.
enum {
    STACK_PER_NODE = 512,              // for what a call saves
    STACK_FOR_LIBRARY = 32 * 1024,     // libm's functions, and a signal's handler
    STACK_FOR_EXTERNALS = 1024 * 1024, // the user's C
};

typedef struct {
    atomic_size_t references;
    sheen_program *program;
    Driver driver;
    DriverRun run;
    const JitCode *code;
    ApiPorts ports;
    bool reads_inputs;        // it has one that is not `()`
    double stack_size;        // enough for a step
    bool recurs;              // without bound, so its steps allocate
    const char *copy_refusal; // why its state cannot be copied, or NULL
    uint64_t fingerprint;     // of the machine code
} Compilation;

struct sheen_node {
    Arena *arena;
    Compilation *compilation;
    Jit *jit;
    void *state;
    Arena *heap;         // for the instances of a recursion without bound; NULL if there is none
    uint64_t step_count; // since the last reset
    bool has_leaves;
    ApiLeaves leaves;
};

// Compiling

static bool holds_string(const IrType *type) {
    FOR_EACH (field, type->fields) {
        if (holds_string(field.type)) {
            return true;
        }
    }
    return type->kind == IR_TYPE_ARRAY ? holds_string(type->element) : type->kind == IR_TYPE_STRING;
}

static const char *find_copy_refusal(const IrProgram *program) {
    FOR_EACH (node, program->nodes) {
        if (node->linkage == IR_RECURSION) {
            return "the state cannot be copied, since it holds a recursion without bound";
        }
        FOR_EACH (value, node->values) {
            if (value->kind == IR_REGISTER && holds_string(value->type)) {
                return "the state cannot be copied, since it holds a string";
            }
            if (ir_is_call(value) && value->callee->linkage == IR_EXTERN_NODE) {
                return "the state cannot be copied, since part of it belongs to an external node";
            }
        }
    }
    return NULL;
}

// The values count twice, since LLVM may copy an aggregate on its way into a call.
static void describe(Compilation *compilation) {
    const DriverRun *run = &compilation->run;
    const IrProgram *program = run->program;
    const BackendCompiled *object = &compilation->code->object;
    compilation->ports = api_ports(program->arena, &run->observation);
    compilation->reads_inputs = run->observation.interface.inputs->scalar_count > 0;
    compilation->recurs = ir_find_recursion(program) != NULL;
    compilation->stack_size =
        (2 * ir_footprint(program).stack_bytes) + ((double)program->nodes.count * STACK_PER_NODE) +
        (run->linked.host.libraries.count > 0 ? STACK_FOR_EXTERNALS : STACK_FOR_LIBRARY);
    compilation->copy_refusal = find_copy_refusal(program);
    compilation->fingerprint = fnv_append(FNV_BASIS, object->bytes, object->size);
}

// Returns NULL after reporting why.
static Jit *compile(Compilation *compilation) {
    Driver *driver = &compilation->driver;
    DriverRun *run = &compilation->run;
    if (!driver_link(driver, run, NULL)) {
        return NULL;
    }
    // No trace is written, so the ports need not fit in the row that driver_observe would lay out.
    run->observation = ir_observe(run->program, false);
    Jit *jit = driver_jit(driver, run);
    if (jit) {
        compilation->code = jit->code;
        describe(compilation);
    }
    return jit;
}

static void release(Compilation *compilation) {
    if (atomic_fetch_sub(&compilation->references, 1) == 1) {
        sheen_program *program = compilation->program;
        driver_run_dispose(&compilation->run);
        arena_destroy(compilation->driver.arena);
        sheen_program_free(program);
    }
}

// A reset makes the state forget the instances of a recursion, so it starts a new heap for them.
static void reset(void *context) {
    sheen_node *node = context;
    if (node->compilation->recurs) {
        Arena *heap = arena_create();
        arena_destroy(node->heap);
        node->heap = heap;
        node->jit->heap = heap;
    }
    node->jit->depth = 0;
    node->jit->reset(node->state);
    node->step_count = 0;
}

static sheen_node *node_create(Arena *arena, Compilation *compilation, Jit *jit) {
    sheen_node *node = MAKE(arena, sheen_node, arena, compilation, .jit = jit);
    node->state = arena_allocate(arena, jit->state.size, 1);
    reset(node);
    return node;
}

// The program is retained last, once memory can no longer run out.
static sheen_status compile_node(ApiCall *call) {
    Driver driver;
    IrProgram *copy = NULL;
    sheen_status status = api_begin(call, false, &driver, &copy);
    if (status != SHEEN_OK) {
        return status;
    }
    if (driver_is_cross(&driver)) {
        arena_destroy(driver.arena);
        return api_invalid(call->diagnostics,
                           "a node steps on this machine, so it cannot have another target");
    }
    Compilation *compilation = NEW(driver.arena, Compilation);
    atomic_init(&compilation->references, 1);
    compilation->driver = driver;
    compilation->run.program = copy;
    Jit *jit = compile(compilation);
    status = api_publish(call->diagnostics, &compilation->driver.diagnostics);
    if (status != SHEEN_OK) {
        if (jit) {
            jit_dispose(jit);
        }
        release(compilation);
        return status;
    }
    call->result = node_create(arena_create(), compilation, jit);
    compilation->program = api_retain(call->program);
    return SHEEN_OK;
}

sheen_status sheen_jit(sheen_program *program, const sheen_option *options,
                       sheen_diagnostics *diagnostics, sheen_node **node) {
    ApiCall call = {diagnostics, options, .program = program};
    API_RETURN_RESULT(compile_node, call, node);
}

void sheen_node_free(sheen_node *node) {
    if (node) {
        jit_dispose(node->jit);
        arena_destroy(node->heap);
        release(node->compilation);
        arena_destroy(node->arena);
    }
}

// Ports

const char *sheen_node_name(const sheen_node *node) {
    return node ? node->compilation->run.program->main->name : NULL;
}

size_t sheen_node_input_size(const sheen_node *node) {
    return node ? node->compilation->run.observation.interface.inputs->size : 0;
}

size_t sheen_node_output_size(const sheen_node *node) {
    return node ? node->compilation->run.observation.interface.outputs->size : 0;
}

const sheen_port *sheen_node_port(const sheen_node *node, size_t index) {
    ApiPorts ports = node ? node->compilation->ports : (ApiPorts){0};
    return index < ports.count ? &ports.items[index] : NULL;
}

static void list_leaves(void *context) {
    sheen_node *node = context;
    const Compilation *compilation = node->compilation;
    node->leaves = api_leaves(node->arena, &compilation->run.observation, compilation->ports);
}

// A port may have millions, so they are listed only when one is asked for.
const sheen_leaf *sheen_node_leaf(sheen_node *node, size_t index) {
    if (!node) {
        return NULL;
    }
    if (!node->has_leaves) {
        node->has_leaves = threads_run_on_large_stack(list_leaves, node) == THREADS_DONE;
    }
    return index < node->leaves.count ? &node->leaves.items[index] : NULL;
}

// Steps

typedef struct {
    sheen_node *node;
    const char *inputs;
    char *outputs;
    size_t count;
    size_t done;
} Batch;

static bool has_stack_for(const Compilation *compilation) {
    return (double)threads_stack_room() >= compilation->stack_size;
}

// Returns false if memory ran out.
static bool run_machine_code(const sheen_node *node, Callback *work, void *context) {
    if (node->compilation->recurs || !has_stack_for(node->compilation)) {
        return threads_run_on_large_stack(work, context) == THREADS_DONE;
    }
    work(context);
    return true;
}

// A step that breaks an assertion still counts as done. One that recurs too deep does not.
static void run_batch(void *context) {
    Batch *batch = context;
    Jit *jit = batch->node->jit;
    size_t input_size = batch->inputs ? sheen_node_input_size(batch->node) : 0;
    size_t output_size = sheen_node_output_size(batch->node);
    const char *inputs = batch->inputs ? batch->inputs : "";
    jit->failed_assertion = 0;
    for (size_t i = 0; i < batch->count && jit->failed_assertion == 0; i++) {
        jit->step(batch->node->state, inputs + (i * input_size),
                  batch->outputs + (i * output_size));
        if (jit->depth >= IR_DEEPEST_RECURSION) {
            return;
        }
        batch->done = i + 1;
    }
}

static sheen_status report_outcome(const sheen_node *node, sheen_diagnostics *list) {
    char message[sizeof RECURSION_FAILURE + sizeof "at step 18446744073709551615, "];
    if (node->jit->depth >= IR_DEEPEST_RECURSION) {
        snprintf(message, sizeof message, "at step %" PRIu64 ", " RECURSION_FAILURE,
                 node->step_count + 1);
        return api_fail(list, SHEEN_REFUSED, DIAGNOSTIC_LIMIT, NO_SPAN, message);
    }
    uint32_t failed = node->jit->failed_assertion;
    if (failed > 0) {
        Span span = node->compilation->run.program->assertions.items[failed - 1];
        snprintf(message, sizeof message, "this assertion failed at step %" PRIu64,
                 node->step_count);
        return api_fail(list, SHEEN_ASSERTION_FAILED, DIAGNOSTIC_TRACE, span, message);
    }
    return SHEEN_OK;
}

static sheen_status refuse_null_node(sheen_diagnostics *list) {
    return api_invalid(list, "there is no node");
}

sheen_status sheen_node_run(sheen_node *node, const void *inputs, void *outputs, size_t count,
                            size_t *done, sheen_diagnostics *diagnostics) {
    Batch batch = {node, inputs, outputs, .count = count};
    sheen_status status = SHEEN_NO_MEMORY;
    if (!node) {
        status = refuse_null_node(diagnostics);
    } else if (count > 0 && (!outputs || (!inputs && node->compilation->reads_inputs))) {
        status = api_invalid(diagnostics, "a step needs its structs of inputs and of outputs");
    } else if (run_machine_code(node, run_batch, &batch)) {
        node->step_count += batch.done;
        status = report_outcome(node, diagnostics);
    }
    if (done) {
        *done = batch.done;
    }
    return status;
}

sheen_status sheen_node_step(sheen_node *node, const void *inputs, void *outputs,
                             sheen_diagnostics *diagnostics) {
    return sheen_node_run(node, inputs, outputs, 1, NULL, diagnostics);
}

sheen_status sheen_node_reset(sheen_node *node, sheen_diagnostics *diagnostics) {
    if (!node) {
        return refuse_null_node(diagnostics);
    }
    return run_machine_code(node, reset, node) ? SHEEN_OK : SHEEN_NO_MEMORY;
}

// States

// What comes before the bytes of a saved state.
typedef struct {
    uint64_t fingerprint;
    uint64_t step_count;
} StateHeader;

size_t sheen_node_state_size(const sheen_node *node) {
    bool can_be_saved = node && !node->compilation->copy_refusal;
    return can_be_saved ? sizeof(StateHeader) + node->jit->state.size : 0;
}

static sheen_status check_copyable(const sheen_node *node, sheen_diagnostics *list) {
    if (!node) {
        return refuse_null_node(list);
    }
    const char *refusal = node->compilation->copy_refusal;
    return refusal ? api_fail(list, SHEEN_REFUSED, DIAGNOSTIC_LIMIT, NO_SPAN, refusal) : SHEEN_OK;
}

static sheen_status check_buffer(const sheen_node *node, const void *bytes, size_t size,
                                 sheen_diagnostics *list) {
    sheen_status status = check_copyable(node, list);
    if (status == SHEEN_OK && (!bytes || size != sheen_node_state_size(node))) {
        return api_invalid(list, "the buffer does not have the size of this node's state");
    }
    return status;
}

sheen_status sheen_node_save(const sheen_node *node, void *bytes, size_t size,
                             sheen_diagnostics *diagnostics) {
    sheen_status status = check_buffer(node, bytes, size, diagnostics);
    if (status == SHEEN_OK) {
        StateHeader header = {node->compilation->fingerprint, node->step_count};
        memcpy(bytes, &header, sizeof header);
        memcpy((char *)bytes + sizeof header, node->state, node->jit->state.size);
    }
    return status;
}

sheen_status sheen_node_restore(sheen_node *node, const void *bytes, size_t size,
                                sheen_diagnostics *diagnostics) {
    sheen_status status = check_buffer(node, bytes, size, diagnostics);
    if (status != SHEEN_OK) {
        return status;
    }
    StateHeader header;
    memcpy(&header, bytes, sizeof header);
    if (header.fingerprint != node->compilation->fingerprint) {
        return api_invalid(diagnostics, "the state was saved from a node with other machine code");
    }
    memcpy(node->state, (const char *)bytes + sizeof header, node->jit->state.size);
    node->step_count = header.step_count;
    return SHEEN_OK;
}

static sheen_status copy_node(ApiCall *call) {
    const sheen_node *original = call->node;
    sheen_status status = check_copyable(original, call->diagnostics);
    if (status != SHEEN_OK) {
        return status;
    }
    Arena *arena = arena_create();
    Diagnostics reported = {.arena = arena};
    Jit *jit = jit_load(arena, original->compilation->code, &reported);
    if (!jit) {
        status = api_publish(call->diagnostics, &reported);
        arena_destroy(arena);
        return status;
    }
    sheen_node *node = node_create(arena, original->compilation, jit);
    memcpy(node->state, original->state, node->jit->state.size);
    node->step_count = original->step_count;
    atomic_fetch_add(&node->compilation->references, 1);
    call->result = node;
    return SHEEN_OK;
}

sheen_status sheen_node_copy(const sheen_node *node, sheen_diagnostics *diagnostics,
                             sheen_node **copy) {
    ApiCall call = {diagnostics, .node = node};
    API_RETURN_RESULT(copy_node, call, copy);
}

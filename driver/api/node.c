// A node is the JIT's engine, with a state. Its copies share one compilation, which nothing changes
// once it is made. Each loads that machine code again, since loaded code has a variable of its own
// that says which assertion failed.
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
    ApiPorts ports;
    bool reads_inputs;    // it has one that is not `()`
    double stack_size;    // enough for a step
    bool recurs;          // without bound, so its steps allocate
    const char *obstacle; // what keeps its state from being copied, or NULL
    uint64_t fingerprint; // of the machine code
} Compilation;

struct sheen_node {
    Arena *arena;
    Compilation *compilation;
    SimEngine *engine;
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

static const char *find_obstacle(const IrProgram *program) {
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
    const BackendCompiled *object = &run->engine->code->object;
    compilation->ports = api_ports(program->arena, &run->observation);
    compilation->reads_inputs = run->observation.interface.inputs->scalar_count > 0;
    compilation->recurs = ir_find_recursion(program) != NULL;
    compilation->stack_size =
        (2 * ir_footprint(program).stack_bytes) + ((double)program->nodes.count * STACK_PER_NODE) +
        (run->linked.host.libraries.count > 0 ? STACK_FOR_EXTERNALS : STACK_FOR_LIBRARY);
    compilation->obstacle = find_obstacle(program);
    compilation->fingerprint = fnv_append(FNV_BASIS, object->bytes, object->size);
}

static sheen_status compile(Compilation *compilation, sheen_diagnostics *list) {
    Driver *driver = &compilation->driver;
    DriverRun *run = &compilation->run;
    if (driver_is_cross(driver)) {
        return api_invalid(list, "a node steps on this machine, so it cannot have another target");
    }
    // No trace is written, so the ports need not fit in the row that driver_observe would lay out.
    if (driver_link(driver, run, NULL)) {
        run->observation = ir_observe(run->program, false);
        if (driver_start(driver, run, NULL)) {
            describe(compilation);
        }
    }
    return api_publish(list, &driver->diagnostics);
}

static void release(Compilation *compilation) {
    if (atomic_fetch_sub(&compilation->references, 1) == 1) {
        sheen_program *program = compilation->program;
        driver_run_dispose(&compilation->run);
        arena_destroy(compilation->driver.arena);
        sheen_program_free(program);
    }
}

static sheen_node *node_create(Compilation *compilation) {
    Arena *arena = arena_create();
    sheen_node *node = NEW(arena, sheen_node);
    *node = (sheen_node){arena, .compilation = compilation};
    return node;
}

// The program is retained last, once memory can no longer run out.
static sheen_status jit(ApiCall *call) {
    Driver driver;
    IrProgram *copy = NULL;
    sheen_status status = api_begin(call, false, &driver, &copy);
    if (status != SHEEN_OK) {
        return status;
    }
    Compilation *compilation = NEW(driver.arena, Compilation);
    atomic_init(&compilation->references, 1);
    compilation->driver = driver;
    compilation->run.program = copy;
    status = compile(compilation, call->diagnostics);
    if (status != SHEEN_OK) {
        release(compilation);
        return status;
    }
    sheen_node *node = node_create(compilation);
    node->engine = compilation->run.engine;
    compilation->run.engine = NULL;
    compilation->program = api_retain(call->program);
    call->result = node;
    return SHEEN_OK;
}

sheen_status sheen_jit(sheen_program *program, const sheen_option *options,
                       sheen_diagnostics *diagnostics, sheen_node **node) {
    ApiCall call = {diagnostics, options, .program = program};
    sheen_status status = api_call(jit, &call);
    *node = call.result;
    return status;
}

void sheen_node_free(sheen_node *node) {
    if (node) {
        node->engine->dispose(node->engine);
        release(node->compilation);
        arena_destroy(node->arena);
    }
}

// Ports

const char *sheen_node_name(const sheen_node *node) {
    return node->compilation->run.program->main->name;
}

size_t sheen_node_input_size(const sheen_node *node) {
    return node->compilation->run.observation.interface.inputs->size;
}

size_t sheen_node_output_size(const sheen_node *node) {
    return node->compilation->run.observation.interface.outputs->size;
}

const sheen_port *sheen_node_port(const sheen_node *node, size_t index) {
    const ApiPorts *ports = &node->compilation->ports;
    return index < ports->count ? &ports->items[index] : NULL;
}

static void list_leaves(void *context) {
    sheen_node *node = context;
    const Compilation *compilation = node->compilation;
    node->leaves = api_leaves(node->arena, &compilation->run.observation, compilation->ports);
}

// A port may have millions, so they are listed only when one is asked for.
const sheen_leaf *sheen_node_leaf(sheen_node *node, size_t index) {
    if (!node->has_leaves) {
        node->has_leaves = threads_run_on_large_stack(list_leaves, node);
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
    SimStepOutcome outcome;
} Batch;

static bool has_stack_for(const Compilation *compilation) {
    return (double)threads_stack_room() >= compilation->stack_size;
}

// Returns false if memory ran out.
static bool run_machine_code(const sheen_node *node, Callback *work, void *context) {
    if (node->compilation->recurs || !has_stack_for(node->compilation)) {
        return threads_run_on_large_stack(work, context);
    }
    work(context);
    return true;
}

static void run_batch(void *context) {
    Batch *batch = context;
    SimEngine *engine = batch->node->engine;
    size_t input_size = sheen_node_input_size(batch->node);
    size_t output_size = sheen_node_output_size(batch->node);
    while (batch->done < batch->count && batch->outcome.failed_assertion == 0) {
        const char *inputs = batch->inputs ? batch->inputs + (batch->done * input_size) : NULL;
        batch->outcome = engine->step(engine, inputs, batch->outputs + (batch->done * output_size));
        if (batch->outcome.failure) {
            return;
        }
        batch->done++;
    }
}

static sheen_status report_outcome(const sheen_node *node, SimStepOutcome outcome,
                                   sheen_diagnostics *list) {
    char message[sizeof RECURSION_FAILURE + sizeof "at step 18446744073709551615, "];
    if (outcome.failure) {
        snprintf(message, sizeof message, "at step %" PRIu64 ", %s", node->step_count + 1,
                 outcome.failure);
        return api_fail(list, SHEEN_REFUSED, DIAGNOSTIC_LIMIT, NO_SPAN, message);
    }
    if (outcome.failed_assertion > 0) {
        Span span = node->compilation->run.program->assertions.items[outcome.failed_assertion - 1];
        snprintf(message, sizeof message, "this assertion failed at step %" PRIu64,
                 node->step_count);
        return api_fail(list, SHEEN_ASSERTION_FAILED, DIAGNOSTIC_TRACE, span, message);
    }
    return SHEEN_OK;
}

sheen_status sheen_node_run(sheen_node *node, const void *inputs, void *outputs, size_t count,
                            size_t *done, sheen_diagnostics *diagnostics) {
    Batch batch = {node, inputs, outputs, .count = count};
    sheen_status status = SHEEN_NO_MEMORY;
    if (count > 0 && (!outputs || (!inputs && node->compilation->reads_inputs))) {
        status = api_invalid(diagnostics, "a step needs its structs of inputs and of outputs");
    } else if (run_machine_code(node, run_batch, &batch)) {
        node->step_count += batch.done;
        status = report_outcome(node, batch.outcome, diagnostics);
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

static void reset(void *context) {
    SimEngine *engine = context;
    engine->reset(engine);
}

sheen_status sheen_node_reset(sheen_node *node) {
    node->step_count = 0;
    return run_machine_code(node, reset, node->engine) ? SHEEN_OK : SHEEN_NO_MEMORY;
}

// States

// What comes before the bytes of a saved state.
typedef struct {
    uint64_t fingerprint;
    uint64_t step_count;
} StateHeader;

static size_t raw_state_size(const sheen_node *node) {
    return node->engine->code->object.state.size;
}

size_t sheen_node_state_size(const sheen_node *node) {
    return node->compilation->obstacle ? 0 : sizeof(StateHeader) + raw_state_size(node);
}

static sheen_status check_state(const sheen_node *node, size_t size, sheen_diagnostics *list) {
    const char *obstacle = node->compilation->obstacle;
    if (obstacle) {
        return api_fail(list, SHEEN_REFUSED, DIAGNOSTIC_LIMIT, NO_SPAN, obstacle);
    }
    return size == sheen_node_state_size(node)
               ? SHEEN_OK
               : api_invalid(list, "the size is not that of this node's state");
}

sheen_status sheen_node_save(const sheen_node *node, void *bytes, size_t size,
                             sheen_diagnostics *diagnostics) {
    sheen_status status = check_state(node, size, diagnostics);
    if (status == SHEEN_OK) {
        StateHeader header = {node->compilation->fingerprint, node->step_count};
        memcpy(bytes, &header, sizeof header);
        memcpy((char *)bytes + sizeof header, node->engine->state, raw_state_size(node));
    }
    return status;
}

sheen_status sheen_node_restore(sheen_node *node, const void *bytes, size_t size,
                                sheen_diagnostics *diagnostics) {
    sheen_status status = check_state(node, size, diagnostics);
    if (status != SHEEN_OK) {
        return status;
    }
    StateHeader header;
    memcpy(&header, bytes, sizeof header);
    if (header.fingerprint != node->compilation->fingerprint) {
        return api_invalid(diagnostics, "the state was saved from a node with other machine code");
    }
    memcpy(node->engine->state, (const char *)bytes + sizeof header, raw_state_size(node));
    node->step_count = header.step_count;
    return SHEEN_OK;
}

static sheen_status copy_node(ApiCall *call) {
    const sheen_node *original = call->node;
    sheen_status status = check_state(original, sheen_node_state_size(original), call->diagnostics);
    if (status != SHEEN_OK) {
        return status;
    }
    sheen_node *node = node_create(original->compilation);
    Diagnostics reported = {.arena = node->arena};
    node->engine = sim_jit_engine_load(node->arena, original->engine->code, &reported);
    if (!node->engine) {
        status = api_publish(call->diagnostics, &reported);
        arena_destroy(node->arena);
        return status;
    }
    memcpy(node->engine->state, original->engine->state, raw_state_size(node));
    node->step_count = original->step_count;
    atomic_fetch_add(&node->compilation->references, 1);
    call->result = node;
    return SHEEN_OK;
}

sheen_status sheen_node_copy(const sheen_node *node, sheen_diagnostics *diagnostics,
                             sheen_node **copy) {
    ApiCall call = {diagnostics, .node = node};
    sheen_status status = api_call(copy_node, &call);
    *copy = call.result;
    return status;
}

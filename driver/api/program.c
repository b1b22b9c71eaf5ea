// A program is a driver that has checked a source. It is lowered when that is first needed, and
// only once: each object, bound and node is made from a copy, in an arena of its own.
#include "driver/api/api.h"

#include "ir/copy.h"

#include <string.h>

struct sheen_program {
    atomic_size_t references; // the caller's, and one for each node's code
    Driver driver;
    const char *signatures; // NULL until they are asked for
    DriverOutput picture;   // of `--emit dot`; its bytes are NULL until it is asked for
    IrProgram *lowered;
    bool has_tried_lowering; // which is done at most once, even if it fails
    DiagnosticList refusal;  // why that failed; empty if it was for lack of memory
};

// Returns NULL, or a complaint.
static const char *set_options(Driver *driver, const sheen_option *options) {
    const char *complaint = NULL;
    for (; options && options->name && !complaint; options++) {
        complaint = driver_set_option(driver, options->name, options->value);
    }
    return complaint;
}

// Checking

static sheen_status check_with(Driver *driver, const ApiCall *call) {
    const char *complaint =
        call->path ? set_options(driver, call->options) : "a source needs a path";
    if (complaint) {
        return api_invalid(call->diagnostics, complaint);
    }
    const char *path = text_duplicate(driver->arena, call->path);
    driver->options.file = path;
    if (!call->text) {
        driver_check_file(driver);
    } else if (call->size > LARGEST_SOURCE) {
        report_large_source(&driver->diagnostics, NO_SPAN, path);
    } else {
        driver_check_source(driver, source_decode(driver->arena, path, call->text, call->size));
    }
    return api_publish(call->diagnostics, &driver->diagnostics);
}

static sheen_status check(ApiCall *call) {
    Arena *arena = arena_create();
    sheen_program *program = NEW(arena, sheen_program);
    atomic_init(&program->references, 1);
    program->driver = driver_create(arena);
    sheen_status status = check_with(&program->driver, call);
    if (status == SHEEN_OK) {
        call->result = program;
    } else {
        arena_destroy(arena);
    }
    return status;
}

sheen_status sheen_check_file(const char *path, const sheen_option *options,
                              sheen_diagnostics *diagnostics, sheen_program **program) {
    ApiCall call = {diagnostics, options, .path = path};
    API_RETURN_RESULT(check, call, program);
}

sheen_status sheen_check_text(const char *path, const char *text, size_t size,
                              const sheen_option *options, sheen_diagnostics *diagnostics,
                              sheen_program **program) {
    ApiCall call = {diagnostics, options, .path = path, .text = text ? text : "",
                    .size = text ? size : 0};
    API_RETURN_RESULT(check, call, program);
}

sheen_program *api_retain(sheen_program *program) {
    atomic_fetch_add(&program->references, 1);
    return program;
}

void sheen_program_free(sheen_program *program) {
    if (program && atomic_fetch_sub(&program->references, 1) == 1) {
        arena_destroy(program->driver.arena);
    }
}

const char *sheen_program_file(const sheen_program *program, size_t index) {
    Strings files = program ? driver_files(&program->driver) : (Strings){0};
    return index < files.count ? files.items[index] : NULL;
}

static sheen_status spell_signatures(ApiCall *call) {
    call->program->signatures = driver_signatures(&call->program->driver);
    return SHEEN_OK;
}

const char *sheen_program_signatures(sheen_program *program) {
    if (!program) {
        return NULL;
    }
    if (!program->signatures) {
        api_call(spell_signatures, &(ApiCall){.program = program});
    }
    return program->signatures;
}

// Lowering

// Its warnings are given once, and its errors each time.
static sheen_status lower(sheen_program *program, sheen_diagnostics *list) {
    Diagnostics *diagnostics = &program->driver.diagnostics;
    if (program->has_tried_lowering) {
        diagnostics->reported = program->refusal;
    } else {
        program->has_tried_lowering = true;
        program->lowered = driver_lower(&program->driver);
        program->refusal = program->lowered ? (DiagnosticList){0} : diagnostics->reported;
    }
    sheen_status status = api_publish(list, diagnostics);
    return status == SHEEN_OK && !program->lowered ? SHEEN_NO_MEMORY : status;
}

// A call that names a target replaces the program's, however each of them is spelt.
static void drop_default_target(DriverOptions *defaults, const sheen_option *options) {
    for (; options && options->name; options++) {
        if (text_equal(options->name, "--target") || text_equal(options->name, "--triple")) {
            defaults->target = NULL;
            defaults->triple = NULL;
            defaults->cpu = NULL;
            defaults->features = NULL;
        } else if (text_equal(options->name, "--cpu")) {
            defaults->target = NULL;
        }
    }
}

sheen_status api_begin(ApiCall *call, bool only_builds, Driver *driver, IrProgram **copy) {
    if (!call->program) {
        return api_invalid(call->diagnostics, "there is no program");
    }
    *driver = driver_derive(arena_create(), &call->program->driver);
    driver->is_language_fixed = true;
    drop_default_target(&driver->options, call->options);
    const char *complaint = set_options(driver, call->options);
    if (!complaint) {
        complaint = driver_resolve_target(driver, only_builds);
    }
    sheen_status status = complaint ? api_invalid(call->diagnostics, complaint)
                                    : lower(call->program, call->diagnostics);
    if (status == SHEEN_OK) {
        *copy = ir_program_copy(driver->arena, call->program->lowered);
    } else {
        arena_destroy(driver->arena);
    }
    return status;
}

// Objects and bounds. Each is one block from malloc, so that the arena that made it can go at once.

static void *allocate(size_t size) {
    void *block = malloc(size);
    if (!block) {
        arena_fail();
    }
    return block;
}

static sheen_object *object_of(DriverOutput output) {
    size_t header_size = output.header ? strlen(output.header) + 1 : 0;
    sheen_object *object = allocate(sizeof *object + output.size + 1 + header_size);
    char *bytes = memcpy(object + 1, output.bytes, output.size + 1);
    *object = (sheen_object){.bytes = bytes, .size = output.size};
    if (output.header) {
        object->header = memcpy(bytes + output.size + 1, output.header, header_size);
    }
    return object;
}

// A picture is drawn from the checked source, in the program's own arena, so it is drawn only once.
static sheen_status draw(sheen_program *program, sheen_diagnostics *list, DriverOutput *output) {
    if (!program->picture.bytes) {
        driver_draw(&program->driver, &program->picture);
    }
    *output = program->picture;
    return api_publish(list, &program->driver.diagnostics);
}

static sheen_status compile(ApiCall *call) {
    Driver driver = {0};
    IrProgram *copy = NULL;
    sheen_status status = api_begin(call, true, &driver, &copy);
    if (status != SHEEN_OK) {
        return status;
    }
    DriverOutput output = {0};
    if (driver.options.emit == DRIVER_EMIT_DOT) {
        status = draw(call->program, call->diagnostics, &output);
    } else {
        driver_build(&driver, copy, &output);
        status = api_publish(call->diagnostics, &driver.diagnostics);
    }
    call->result = output.bytes && status == SHEEN_OK ? object_of(output) : NULL;
    arena_destroy(driver.arena);
    return status;
}

sheen_status sheen_compile(sheen_program *program, const sheen_option *options,
                           sheen_diagnostics *diagnostics, sheen_object **object) {
    ApiCall call = {diagnostics, options, .program = program};
    API_RETURN_RESULT(compile, call, object);
}

void sheen_object_free(sheen_object *object) {
    free(object);
}

static void warn_of_omissions(Diagnostics *diagnostics, const BackendTiming *timing) {
    FOR_EACH (external, timing->externals) {
        if (!external.assumption) {
            report_warning(diagnostics, DIAGNOSTIC_LIMIT, NO_SPAN,
                           "the bound leaves out `%s`: give --assume %s=CYCLES", external.name,
                           external.name);
        }
    }
    FOR_EACH (gap, timing->gaps) {
        report_warning(diagnostics, DIAGNOSTIC_LIMIT, gap.span, "the bound is partial: %s",
                       gap.message);
    }
}

static sheen_status bound_with(Driver *driver, IrProgram *program, ApiCall *call) {
    const char *complaint = driver_check_timed_target(driver, false);
    if (complaint) {
        return api_invalid(call->diagnostics, complaint);
    }
    BackendTiming timing = {0};
    if (driver_bound(driver, program, &timing)) {
        warn_of_omissions(&driver->diagnostics, &timing);
    }
    sheen_status status = api_publish(call->diagnostics, &driver->diagnostics);
    if (status == SHEEN_OK) {
        sheen_timing *result = allocate(sizeof *result);
        *result = (sheen_timing){
            .is_complete = timing.is_complete,
            .is_stack_complete = timing.is_stack_complete,
            .has_cycles = timing.has_cycles,
            .instructions = timing.cost.instructions,
            .cycles = timing.has_cycles ? timing.cost.cycles : 0,
            .stack_bytes = timing.stack_bytes,
        };
        call->result = result;
    }
    return status;
}

static sheen_status bound(ApiCall *call) {
    Driver driver = {0};
    IrProgram *copy = NULL;
    sheen_status status = api_begin(call, false, &driver, &copy);
    if (status == SHEEN_OK) {
        status = bound_with(&driver, copy, call);
        arena_destroy(driver.arena);
    }
    return status;
}

sheen_status sheen_bound(sheen_program *program, const sheen_option *options,
                         sheen_diagnostics *diagnostics, sheen_timing **timing) {
    ApiCall call = {diagnostics, options, .program = program};
    API_RETURN_RESULT(bound, call, timing);
}

void sheen_timing_free(sheen_timing *timing) {
    free(timing);
}

// What the public functions share. Each packs its arguments into an ApiCall, and has api_call do
// the work in the surroundings that the compiler needs.
#pragma once

#include "driver/api/sheen.h"
#include "driver/run.h"

#include <stdatomic.h>

// A call uses the members that its function has parameters for.
typedef struct {
    sheen_diagnostics *diagnostics;
    const sheen_option *options;
    sheen_program *program;
    const sheen_node *node;
    const char *path;
    const char *text;
    size_t size;
    void *result;
} ApiCall;

// call.c

// Runs the work on a large stack, in the "C" locale and with the default floating-point modes. If
// memory runs out, the arenas that it has made are destroyed, and the result is NULL.
sheen_status api_call(sheen_status (*work)(ApiCall *call), ApiCall *call);

// The body of a public function that makes a handle, and returns it through `destination`.
#define API_RETURN_RESULT(work, call, destination)                                                 \
    do {                                                                                           \
        if (!(destination)) {                                                                      \
            return api_invalid((call).diagnostics, "the pointer for the result is NULL");          \
        }                                                                                          \
        sheen_status status = api_call(work, &(call));                                             \
        *(destination) = (call).result;                                                            \
        return status;                                                                             \
    } while (0)

// Moves what has been reported to the caller's list, which may be NULL. Returns the status that the
// errors amount to, which is SHEEN_OK if there are none.
sheen_status api_publish(sheen_diagnostics *list, Diagnostics *reported);
// Adds one error to the list, and returns `status`. It may be called outside api_call.
sheen_status api_fail(sheen_diagnostics *list, sheen_status status, DiagnosticKind kind, Span span,
                      const char *message);
sheen_status api_invalid(sheen_diagnostics *list, const char *message);

// program.c

// Sets up a driver in a new arena, with the options of the program and of the call, and a copy of
// the lowered program. Unless it succeeds, the arena is gone again.
sheen_status api_begin(ApiCall *call, bool only_builds, Driver *driver, IrProgram **copy);
// For a copy that outlives the call, since it shares its names and sources with the program.
sheen_program *api_retain(sheen_program *program);

// ports.c

typedef VECTOR(sheen_port) ApiPorts;
typedef VECTOR(sheen_leaf) ApiLeaves;

ApiPorts api_ports(Arena *arena, const IrObservation *observation);
ApiLeaves api_leaves(Arena *arena, const IrObservation *observation, ApiPorts ports);

// The one place where the stages of the compiler are joined. The command line and libsheen's public
// functions are both clients of this.
//
//   options.c   the options that say how a program is compiled
//   driver.c    check, lower, optimise; then an object, or a bound on its time
//   run.c       link, instrument, and start an engine
//   analysis.c  the model that proofs work on
//   prompt.c    the same stages for the REPL's entries
//   api/        sheen.h, on top of these
//
// A function that returns false or NULL has put the reason in the driver's diagnostics. All need a
// large stack: see threads_run_on_large_stack.
#pragma once

#include "frontend/options.h"
#include "ir/dependencies.h"
#include "llvm_backend/timing/timing.h"
#include "support/choices.h"
#include "support/diagnostic.h"

typedef enum {
    DRIVER_EMIT_OBJECT,
    DRIVER_EMIT_ASSEMBLY,
    DRIVER_EMIT_LLVM,
    DRIVER_EMIT_IR,
    DRIVER_EMIT_DOT,
} DriverEmit;

// A pointer is NULL when its option was not given.
typedef struct {
    const char *file;
    FrontendOptions frontend;
    Strings links;

    const BackendTarget *target; // driver_resolve_target folds the next three into it
    const char *triple;
    const char *cpu;
    const char *features;

    IrOptLevel level;
    DriverEmit emit;
    bool has_debug_info;
    bool has_stack_note;
    bool assumes_assertions;
    const char *dump_after;
    bool time_passes;

    uint32_t wait_states;
    BackendAssumptions assumptions;
} DriverOptions;

// One compilation.
typedef struct {
    Arena *arena;
    DriverOptions options;
    Diagnostics diagnostics;
    // Called after each stage, so that a client can show its diagnostics at once. It may be NULL.
    void (*end_stage)(Diagnostics *diagnostics);
    FILE *log; // for dumps, and for what tools print; NULL if nothing may be printed
    struct FrontendProgram *checked; // NULL until a source has been accepted
    bool is_language_fixed; // the options that say what a source means can no longer be set
} Driver;

// options.c

// A driver with the default options.
Driver driver_create(Arena *arena);
// A driver with a copy of the parent's options, its log, and no diagnostics yet. The parent must
// outlive it.
Driver driver_derive(Arena *arena, const Driver *parent);

// The words that an option accepts, or none if it accepts any. The name includes its dashes.
Strings driver_option_choices(Arena *arena, const char *name);

// These three return NULL, or a complaint about the usage. A flag's value is NULL.
const char *driver_set_option(Driver *driver, const char *name, const char *value);
// Combines --target, --triple, --cpu and --features, once they are all set. Unless the caller
// `only_builds`, it refuses features that the core lacks, since such code cannot be run or timed.
const char *driver_resolve_target(Driver *driver, bool only_builds);
// Whether the target has a timing model, in cycles if they are needed.
const char *driver_check_timed_target(const Driver *driver, bool needs_cycles);

// The target of the options, or else this machine.
const BackendTarget *driver_target(const Driver *driver);
bool driver_is_cross(const Driver *driver);
// The names of the targets that pass the test, or of all if the test is NULL.
Strings driver_target_names(Arena *arena, bool (*is_wanted)(const BackendTarget *));

// driver.c

void driver_end_stage(Driver *driver);

// Each sets `checked`. driver_check_file reads `options.file`.
bool driver_check_file(Driver *driver);
bool driver_check_source(Driver *driver, const Source *source);

// These three need a checked source. They give the files that were read, the `val` lines of its
// definitions, and the unoptimised IR of its main node.
Strings driver_files(const Driver *driver);
const char *driver_signatures(const Driver *driver);
IrProgram *driver_lower(Driver *driver);

// Refuses a program that needs a heap, which firmware lacks.
bool driver_check_firmware(Driver *driver, const IrProgram *program);
// Optimises in place, for the target of the options.
void driver_optimise(Driver *driver, IrProgram *program, bool keep_assertions);

typedef struct {
    const char *bytes; // followed by a zero byte
    size_t size;
    const char *header; // NULL unless the bytes are an object
} DriverOutput;

// The main node of the checked source as a picture, for DRIVER_EMIT_DOT.
bool driver_draw(Driver *driver, DriverOutput *output);
// Both optimise a lowered program in place. driver_build gives every form of --emit but dot.
bool driver_build(Driver *driver, IrProgram *program, DriverOutput *output);
bool driver_bound(Driver *driver, IrProgram *program, BackendTiming *timing);

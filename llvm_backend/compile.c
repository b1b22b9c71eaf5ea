// The back end from top to bottom: generate one module, then emit it whole or in units.
#include "llvm_backend/compile.h"

#include "ir/size.h"
#include "llvm_backend/emit/emit.h"
#include "llvm_backend/split/split.h"

// Past this many operations, optimising a simulation would take far longer than it saves.
enum {
    LARGEST_OPTIMISED_SIMULATION = 40000
};

BackendCompiled backend_compile(const IrProgram *program, const BackendCompileOptions *options) {
    BackendCompileOptions chosen = *options;
    size_t size = ir_program_size(program);
    if (is_for_jit(options) && size > LARGEST_OPTIMISED_SIMULATION) {
        chosen.level = OPTIMISE_NONE;
    }
    Machine machine;
    const char *error = machine_create(program->arena, chosen.target, chosen.level, &machine);
    if (error) {
        return (BackendCompiled){.error = error};
    }
    Codegen codegen = codegen_create(program->arena, &chosen, &machine);
    codegen.is_large = size > IR_LARGEST_ORDINARY_PROGRAM;
    BackendStateSize state = {0};
    BackendCompiled compiled = {.error = generate_program(&codegen, program, &state)};
    if (!compiled.error) {
        bool is_split = codegen.is_large && can_split(&codegen);
        compiled = is_split ? compile_in_units(&codegen) : emit_module(&codegen);
    }
    compiled.state = state;
    codegen_dispose(&codegen);
    machine_dispose(&machine);
    return compiled;
}

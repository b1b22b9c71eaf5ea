// The reference interpreter: it says what a program means, and every optimisation is tested against
// it. It runs the IR as it is, tracks nil, and shares no ordering with the compiled path.
#pragma once

#include "ir/interface.h"

typedef struct IrInterpreter IrInterpreter;

// One step of a node without a body. Arguments and results are laid out as C lays them out.
typedef struct {
    const IrNode *callee;
    const void *const *arguments; // one for each input
    void *const *results;         // one for each output
    void **state;                 // the instance's own slot, NULL until the callback sets it
    bool is_first;                // the instance has not stepped since it was last restarted
} IrExternalCall;

typedef struct {
    void (*call)(void *context, const IrExternalCall *call); // NULL makes every result zero
    void *context;
} IrInterpreterExternals;

// What happened in a step, besides its outputs. It lasts until the next step.
typedef struct {
    // Indexed by the offset of a leaf in the struct of outputs. Such a leaf holds what compiled
    // code computes there.
    const bool *is_nil;
    bool is_too_deep; // a recursion reached IR_DEEPEST_RECURSION, so the outputs mean nothing
    bool assertion_failed;
    uint32_t assertion; // the lowest index in the program's `assertions` that failed
    // An operation outside its domain, such as x / 0, whose made-up result reached an output.
    struct {
        const char *what; // such as "a division by zero"; NULL if there was none
        Span span;
        uint32_t output; // the index of the main node's output
    } partial;
} IrStepReport;

// Starts in the initial state. Stepping allocates nothing once every instance has run.
IrInterpreter *ir_interpreter_create(Arena *arena, const IrProgram *program,
                                     IrInterpreterExternals externals);
void ir_interpreter_reset(IrInterpreter *interpreter);
// `inputs` and `outputs` are the structs of ir_interface(program->main).
IrStepReport ir_interpreter_step(IrInterpreter *interpreter, const void *inputs, void *outputs);

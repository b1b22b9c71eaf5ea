// The code of a node as a whole: its plan, its state, and the functions that step and reset it.
#pragma once

#include "llvm_backend/codegen/builder.h"

// Planning (plan.c)

// Gives each node its NodeCode: schedules it, lays out its state, and decides what is inlined and
// unrolled.
void plan_nodes(Codegen *codegen);
bool is_unrolled(const Codegen *codegen, const NodeCode *caller, const IrValue *loop);
// Whether a loop of so few iterations is worth unrolling on this machine.
bool is_short_loop(const Codegen *codegen, uint64_t iterations);

// The state, and the functions that reset it (state.c)

// No state is as large as this.
#define STATE_SIZE_LIMIT (UINT64_C(1) << 31)

// Each must have been called on the node's callees first.
void lay_out_state(Codegen *codegen, NodeCode *code);
void define_restarts(Codegen *codegen, NodeCode *code);

// Calls (calls.c)

// The parameters are the state if there is any, the inputs, then the addresses of the outputs that
// are not returned. Scalar inputs go by value and others by address. An external returns its output
// if it has just one, a scalar; the program's own nodes return their first few scalars together.
typedef struct {
    VECTOR(LLVMTypeRef) parameters;
    LLVMTypeRef result; // NULL for none, and a struct for several
    bool *is_returned;  // for each output
    unsigned returned_count;
} CallSignature;

CallSignature signature_of(Codegen *codegen, const NodeCode *code);

// Declares the user's C, or a function of libm, for a node that has no body.
void declare_external(Codegen *codegen, NodeCode *code);

// The stand-in through which a node calls itself (recursion.c)

// The first comes before the node is laid out, and the second after its step is defined.
void declare_recursion(Codegen *codegen, NodeCode *code);
void define_recursion(Codegen *codegen, const NodeCode *code);

// Steps (functions.c and batch.c)

// A step for other nodes to call, with the signature above.
void define_step(Codegen *codegen, NodeCode *code);
// The exported step, which takes its state, a record of inputs and a record of outputs.
void define_main_step(Codegen *codegen, NodeCode *code, const char *name);

// Defines SIMULATION_BATCH, once the main node's step has been defined.
void define_batch(Codegen *codegen, const NodeCode *main);

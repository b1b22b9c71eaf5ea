// The structs through which every engine exchanges a step's inputs and outputs.
#pragma once

#include "ir/ir.h"

// Two records, with a field for each port of the node, in order.
typedef struct {
    const IrType *inputs;
    const IrType *outputs;
} IrInterface;

IrInterface ir_interface(const IrNode *node);

// A leaf of the given type, as C stores it. The bytes need no alignment.
IrScalar ir_load_scalar(const IrType *type, const void *bytes);
void ir_store_scalar(const IrType *type, void *bytes, IrScalar scalar);

// A program under construction, whose ports are all 32-bit integers.
#pragma once

#include "ir/build.h"
#include "ir/interpreter/interpreter.h"

typedef struct {
    IrProgram *program;
    const IrType *integer;
    IrNode *node; // the latest, which is the main one
    IrPlace base;
    IrDomain *root;
    IrValue *x; // its only input
} Fixture;

// Both start a node.
Fixture fixture_create(void);
void fixture_add_node(Fixture *fixture, const char *name);
void fixture_destroy(const Fixture *fixture);

IrValue *number(const Fixture *fixture, int32_t integer);
IrValue *plus(IrPlace place, IrValue *left, IrValue *right);
IrValue *is_positive(const Fixture *fixture, IrValue *value);
// 0, 1, 2 and so on, at the ticks of the place's clock.
IrValue *counter(const Fixture *fixture, IrPlace place, IrDomain *domain);
void give(const Fixture *fixture, IrValue *output);
size_t count_kind(const IrNode *node, IrKind kind);
size_t count_operator(const IrNode *node, IrOperator op);
// There must be one.
const IrValue *first_of_kind(const IrNode *node, IrKind kind);

IrInterpreter *fixture_interpreter(const Fixture *fixture);
// Verifies the program, and checks the first output that the interpreter gives for each input.
void expect_outputs(const Fixture *fixture, size_t steps, const int32_t *inputs,
                    const int32_t *outputs);

#define INTEGERS(...) ((const int32_t[]){__VA_ARGS__})

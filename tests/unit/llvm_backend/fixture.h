// A program under construction, and ways to run it.
#pragma once

#include "ir/build.h"
#include "jit/jit.h"

#include <criterion/criterion.h>

typedef struct {
    Arena *arena;
    IrProgram *program;
    IrNode *node; // the main node
    IrPlace base;
    const IrType *boolean;
    const IrType *integer;
} Bench;

Bench bench_create(void);
IrValue *bench_input(Bench *bench, const IrType *type);
void bench_output(Bench *bench, IrValue *value);
IrValue *bench_number(Bench *bench, int64_t number);
IrPlace bench_on(IrPlace place, IrValue *selector, uint32_t when);
const IrType *bench_enumeration(Bench *bench, const char *name, uint32_t count);
// 0, 1, 2 and so on, at the ticks of the place's clock.
IrValue *bench_counter(Bench *bench, IrPlace place, IrDomain *domain);
// Starts another node, and returns its base.
IrPlace bench_callee(Bench *bench, const char *name, IrLinkage linkage);
// Puts the main node after its callees, and verifies the program.
void bench_finish(Bench *bench);

Jit *bench_jit(IrProgram *program, JitOptions options);
// Steps the interpreter and the JIT, at every level, on the same random inputs. The first says how
// they differ, or returns NULL; the second fails the test.
const char *bench_engines_differ(IrProgram *program, unsigned steps);
void bench_compare_engines(IrProgram *program, unsigned steps);
// Likewise at one of LLVM's levels.
const char *bench_engines_differ_at(IrProgram *program, unsigned steps, IrOptLevel level);

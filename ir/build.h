// Making IR: programs, nodes, clocks, domains and values.
#pragma once

#include "ir/ir.h"

IrProgram *ir_program_create(Arena *arena);

// A node with a base clock and a root domain. Push it on the program's nodes after its callees.
IrNode *ir_node_create(IrProgram *program, const char *name, Span span);

IrClock *ir_base_clock(const IrNode *node);
IrClock *ir_clock_on(IrNode *node, IrClock *parent, IrValue *selector, uint32_t when);
// Numbers and interns the clocks afresh, after a pass has edited the list of them.
void ir_reindex_clocks(IrNode *node);
// Whether `ancestor` is `clock` or lies above it.
bool ir_clock_covers(const IrClock *ancestor, const IrClock *clock);
IrClock *ir_common_clock(IrClock *left, IrClock *right);

IrDomain *ir_root_domain(const IrNode *node);
IrDomain *ir_domain_create(IrNode *node, IrDomain *parent);

// Where new values go, and the source that they come from.
typedef struct {
    IrNode *node;
    IrClock *clock;
    Span span;
} IrPlace;

IrPlace ir_base_place(IrNode *node, Span span);
IrPlace ir_place_of(IrNode *node, const IrValue *value);

// Its operands are NULL, for the caller to fill in. The functions that follow are shorthands for
// it, and none of them folds constants.
IrValue *ir_value(IrPlace place, IrKind kind, const IrType *type, uint32_t operand_count);
IrValue *ir_value_of(IrPlace place, IrKind kind, const IrType *type, IrValue *const *operands,
                     uint32_t operand_count);
// A value with the kind and the operands of `model`, but none of its other members.
IrValue *ir_value_like(IrPlace place, const IrValue *model, const IrType *type);
// A value like `original`, with its operands, name and span, on the place's clock.
IrValue *ir_clone(IrPlace place, const IrValue *original);
// Redefines a value for all that read it. It keeps its type, clock, span and name.
void ir_become(IrNode *node, IrValue *value, IrKind kind, IrValue *const *operands,
               uint32_t operand_count);
// Redefines it as a sample of `replacement`, which `simplify` later removes.
void ir_replace(IrNode *node, IrValue *value, IrValue *replacement);
// Turns a value that nothing will look at into an undefined one, which has no effect or operand.
void ir_discard(IrNode *node, IrValue *value);

// Literals are put on the base clock, whatever the place says.
IrValue *ir_constant(IrPlace place, const IrType *type, IrScalar scalar);
IrValue *ir_integer(IrPlace place, const IrType *type, int64_t number); // or an enumeration
IrValue *ir_bool(IrPlace place, bool truth);
IrValue *ir_nil(IrPlace place, const IrType *type);
IrValue *ir_undefined(IrPlace place, const IrType *type);

// Add a port on the base clock.
IrValue *ir_add_input(IrNode *node, const char *name, const IrType *type, Span span);
void ir_add_output(IrNode *node, const char *name, IrValue *value, Span span);

IrValue *ir_sample(IrPlace place, IrValue *value);
IrValue *ir_unary(IrPlace place, IrOperator op, IrValue *operand);
IrValue *ir_binary(IrPlace place, IrOperator op, IrValue *left, IrValue *right);
IrValue *ir_convert(IrPlace place, IrOperator op, IrValue *operand, const IrType *type);
IrValue *ir_select(IrPlace place, IrValue *condition, IrValue *if_true, IrValue *if_false);
// `arms` has one value for each case of the selector's type.
IrValue *ir_merge(IrPlace place, IrValue *selector, IrValue *const *arms);
// `parts` has one value for each field or cell of the type.
IrValue *ir_build(IrPlace place, const IrType *type, IrValue *const *parts);
IrValue *ir_repeat(IrPlace place, IrValue *element, uint32_t length);
IrValue *ir_extract(IrPlace place, IrValue *aggregate, uint32_t index);
IrValue *ir_insert(IrPlace place, IrValue *aggregate, uint32_t index, IrValue *part);
IrValue *ir_index(IrPlace place, IrValue *array, IrValue *index);
IrValue *ir_update(IrPlace place, IrValue *array, IrValue *index, IrValue *cell);
IrValue *ir_slice(IrPlace place, IrValue *array, uint32_t first, int32_t stride, uint32_t length);
IrValue *ir_concat(IrPlace place, IrValue *const *arrays, uint32_t count);
// `next` may be NULL for now.
IrValue *ir_register(IrPlace place, IrDomain *domain, IrValue *initial, IrValue *next);
// `arguments` has one value for each input of the callee.
IrValue *ir_call(IrPlace place, IrDomain *domain, IrNode *callee, IrValue *const *arguments);
IrValue *ir_loop(IrPlace place, IrDomain *domain, IrNode *callee, IrValue *const *arguments,
                 uint32_t iterations, uint32_t accumulators);
// For a loop, an array unless that output is an accumulator.
const IrType *ir_result_type(const IrValue *call, uint32_t index);
IrValue *ir_result(IrPlace place, IrValue *call, uint32_t index);
IrValue *ir_restart(IrPlace place, IrDomain *domain, bool is_deferred);
// Adds the place's span to the program's assertions.
IrValue *ir_assert(IrPlace place, IrValue *condition);

// Effects are put in order by tokens. A token is a bool that is always true, but is known only once
// certain calls have been made. The first token of a chain is ir_bool(place, true).

// A place with the same ticks, where nothing runs before the token's calls. The token must be
// available on the place's clock. ir_lift brings a value back from there.
IrPlace ir_after(IrPlace place, IrValue *token);
// `value`, once all the effects of `call` have happened. The call or loop may be on any clock. If
// `value` is a token, so is the result.
IrValue *ir_sequence(IrPlace place, IrValue *call, IrValue *value);

// Brings `value` up, one merge for each level, until it is available on the place's clock. At the
// steps where `value` is absent the result is `otherwise`, or undefined if that is NULL.
IrValue *ir_lift(IrPlace place, IrValue *value, IrValue *otherwise);
// A bool, available on the place's clock, that is true when `clock` is active.
IrValue *ir_presence(IrPlace place, IrClock *clock);

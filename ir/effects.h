// Putting effects in order; docs/internals/ir.md says why it holds.
//
// A token is a bool that is always true, but is known only once certain calls have been made. The
// first token of a chain is ir_bool(place, true).
#pragma once

#include "ir/build.h"

// A place with the same ticks, where nothing runs before the token's calls. The token must be
// available on the place's clock. ir_lift brings a value back from there.
IrPlace ir_after(IrPlace place, IrValue *token);

// `value`, once all the effects of `call` have happened. The call or loop may be on any clock. If
// `value` is a token, so is the result.
IrValue *ir_sequence(IrPlace place, IrValue *call, IrValue *value);

// Applies the transfer functions of value.c and memory.c, and counts the accesses that cost cycles.
// A path is forked only when both outcomes of a condition may be feasible.
#include "llvm_backend/timing/paths/execute.h"

enum {
    // An instruction whose address has changed this often is walking over an array, whose cells are
    // not worth tracking. The address of a spill slot never changes.
    MOST_ADDRESS_CHANGES = 64,
    LONGEST_READ_TABLE = 256, // in bytes
};

AbstractValue execute_operand(Executor *executor, PathState *path, MachineOperand operand) {
    switch (operand.kind) {
    case OPERAND_REGISTER:
        return path_give_symbol(&executor->pool, &path->registers[operand.value]);
    case OPERAND_NUMBER:
        return value_exact(BASE_NONE, operand.value);
    case OPERAND_ADDRESS:
        return value_exact(BASE_IMAGE, operand.value);
    case OPERAND_UNKNOWN:
        break;
    }
    return value_unknown(BASE_NONE);
}

// A word that the loader has relocated is an address, and any other is a number.
static AbstractValue constant_at(const Image *image, uint32_t address, uint32_t size) {
    return value_exact(image_has_mark(image, address, MARK_ADDRESS) ? BASE_IMAGE : BASE_NONE,
                       image_read(image, address, size));
}

// A load from the image gives a constant, an entry of a jump table, or the join of all the entries
// of a small table that it may read.
static AbstractValue load_constant(const Image *image, AbstractValue address, uint32_t size) {
    bool is_inside = (uint64_t)address.low + address.span + size <= image->size;
    if (is_inside && value_is_exact(address)) {
        return constant_at(image, address.low, size);
    }
    if (image_has_mark(image, address.origin, MARK_ADDRESS)) {
        AbstractValue entry = value_unknown(BASE_CASE);
        entry.origin = address.origin;
        return entry;
    }
    if (!is_inside || address.span > LONGEST_READ_TABLE) {
        return value_unknown(BASE_NONE);
    }
    AbstractValue any = constant_at(image, address.low, size);
    for (uint32_t at = address.low + 1; at <= address.low + address.span; at++) {
        // The known bits of the address rule out the bytes in the middle of an entry.
        if (!(at & address.zeros) && !(~at & address.ones)) {
            any = value_join(any, constant_at(image, at, size));
        }
    }
    return any.base == BASE_NONE ? any : value_unknown(BASE_NONE);
}

// An access is aligned only if both its base and its offset are known to be. If not, it may take
// two accesses for a halfword and three for a word. An address of unknown origin may be in the
// flash.
static void count_access(const Executor *executor, const MachineInstruction *instruction,
                         MemoryAccess access, RunEffects *effects) {
    AddressBase base = access.address.base;
    uint32_t low_bits = access.size - 1U;
    bool is_aligned =
        instruction->is_always_aligned || (access.size <= executor->alignments[base] &&
                                           (access.address.zeros & low_bits) == low_bits);
    effects->accesses++;
    effects->flash_accesses += base == BASE_NONE || base >= BASE_IMAGE;
    effects->extra_accesses += is_aligned ? 0 : access.size / 2U;
}

// Whether the cell that the instruction accesses is worth tracking. An address on the stack is
// taken relative to the stack pointer, so that a slot is the same whatever the depth of the call.
static bool has_stable_address(Executor *executor, const PathState *path,
                               const MachineInstruction *instruction, AbstractValue address) {
    AbstractValue stack_pointer = path->registers[executor->listing->convention->stack_pointer];
    uint32_t offset = address.low - (address.base == BASE_STACK ? stack_pointer.low : 0);
    AddressHistory *seen = &executor->address_histories[instruction->id];
    if (seen->offset != offset && seen->changes < MOST_ADDRESS_CHANGES) {
        seen->changes++;
    }
    seen->offset = offset;
    return seen->changes < MOST_ADDRESS_CHANGES;
}

static AbstractValue load(Executor *executor, PathState *path, MemoryAccess access,
                          bool is_signed) {
    AbstractValue value = access.address.base == BASE_IMAGE
                              ? load_constant(executor->listing->image, access.address, access.size)
                              : memory_load(&executor->pool, path, access);
    return value_truncate(value, access.size, is_signed);
}

RunEffects execute_micro_ops(Executor *executor, PathState *path,
                             const MachineInstruction *instruction, bool holds) {
    // A branch or a predicated instruction does nothing if its condition fails. Any other with a
    // condition, such as SLT or one that was split on a sign, runs in full either way.
    bool may_be_skipped = instruction->is_predicated || instruction->flow != FLOW_NEXT;
    RunEffects effects = {.is_skipped = may_be_skipped && !holds};
    bool is_remembered = false;
    FOR_EACH (op, instruction->ops) {
        if (op.is_otherwise == holds) {
            continue;
        }
        AbstractValue left = execute_operand(executor, path, op.left);
        AbstractValue right = execute_operand(executor, path, op.right);
        AbstractValue *target = &path->registers[op.target];
        if (op.kind != UOP_LOAD && op.kind != UOP_STORE) {
            *target = value_compute(op.kind, left, right);
            if (op.sets_flags) {
                path->flags =
                    flags_after(op.kind, left, right, path_give_symbol(&executor->pool, target));
            }
            continue;
        }
        // The first address decides for all the words that the instruction moves.
        if (effects.accesses == 0) {
            is_remembered = has_stable_address(executor, path, instruction, left);
        }
        MemoryAccess access = {left, op.size, op.saves_register, is_remembered};
        count_access(executor, instruction, access, &effects);
        if (op.kind == UOP_LOAD) {
            *target = load(executor, path, access, op.is_signed);
        } else {
            memory_store(&executor->pool, path, access, right);
        }
    }
    return effects;
}

typedef struct {
    const MachineInstruction *instruction;
    AbstractValue left;
    AbstractValue right;
} Comparison;

// `changed` is the path to refine, or NULL to test the condition without changing anything.
static bool assume(PathState *changed, const PathState *path, const Comparison *comparison,
                   ConditionCode condition) {
    return comparison->instruction->compares
               ? assume_comparison(changed, condition, comparison->left, comparison->right)
               : assume_flags(changed, &path->flags, condition);
}

static PathState *keep_if(Executor *executor, PathState *path, const Comparison *comparison,
                          ConditionCode condition) {
    if (assume(path, path, comparison, condition)) {
        return path;
    }
    path_release(&executor->pool, path);
    return NULL;
}

BranchOutcomes execute_condition(Executor *executor, PathState *path,
                                 const MachineInstruction *instruction) {
    ConditionCode condition = instruction->condition;
    if (condition == IF_ALWAYS) {
        return (BranchOutcomes){.holds = path};
    }
    ConditionCode opposite = (ConditionCode)(condition ^ 1U); // by the order of the enumeration
    Comparison comparison = {instruction, execute_operand(executor, path, instruction->left),
                             execute_operand(executor, path, instruction->right)};
    // These two tests are cheap, and spare the copy of a state whenever the outcome is certain.
    if (!assume(NULL, path, &comparison, opposite)) {
        return (BranchOutcomes){.holds = path};
    }
    if (!assume(NULL, path, &comparison, condition)) {
        return (BranchOutcomes){.fails = path};
    }
    PathState *other = path_fork(&executor->pool, path);
    return (BranchOutcomes){.holds = keep_if(executor, path, &comparison, condition),
                            .fails = keep_if(executor, other, &comparison, opposite)};
}

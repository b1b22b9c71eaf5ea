#include "llvm_backend/timing/paths/execute.h"

#include "llvm_backend/timing/paths/conditions.h"
#include "llvm_backend/timing/paths/memory.h"

enum {
    // An instruction whose address has moved this often walks over an array. A spill never moves.
    MOST_MOVES = 64,
    LONGEST_READ_TABLE = 256, // in bytes
};

Value execute_operand(Executor *executor, Path *path, Operand operand) {
    switch (operand.kind) {
    case OPERAND_REGISTER:
        return path_name_value(&executor->pool, &path->registers[operand.value]);
    case OPERAND_NUMBER:
        return value_exact(BASE_NONE, operand.value);
    case OPERAND_ADDRESS:
        return value_exact(BASE_IMAGE, operand.value);
    case OPERAND_UNKNOWN:
        break;
    }
    return value_unknown(BASE_NONE);
}

static Value constant_at(const Image *image, uint32_t address, uint32_t size) {
    return value_exact(image_has_mark(image, address, MARK_ADDRESS) ? BASE_IMAGE : BASE_NONE,
                       image_read(image, address, size));
}

static Value load_constant(const Image *image, Value address, uint32_t size) {
    bool is_inside = (uint64_t)address.low + address.span + size <= image->size;
    if (is_inside && value_is_exact(address)) {
        return constant_at(image, address.low, size);
    }
    if (image_has_mark(image, address.origin, MARK_ADDRESS)) {
        Value entry = value_unknown(BASE_CASE);
        entry.origin = address.origin;
        return entry;
    }
    if (!is_inside || address.span > LONGEST_READ_TABLE) {
        return value_unknown(BASE_NONE);
    }
    Value any = constant_at(image, address.low, size);
    for (uint32_t at = address.low + 1; at <= address.low + address.span; at++) {
        if (!(at & address.zeros) && !(~at & address.ones)) {
            any = value_join(any, constant_at(image, at, size));
        }
    }
    return any.base == BASE_NONE ? any : value_unknown(BASE_NONE);
}

static void count_access(const Executor *executor, const Instruction *instruction,
                         MemoryAccess access, Effects *effects) {
    Base base = access.address.base;
    uint32_t low_bits = access.size - 1U;
    bool is_aligned =
        instruction->is_always_aligned || (access.size <= executor->alignments[base] &&
                                           (access.address.zeros & low_bits) == low_bits);
    effects->accesses++;
    effects->flash_accesses += base == BASE_NONE || base >= BASE_IMAGE;
    effects->extra_accesses += is_aligned ? 0 : access.size / 2U;
}

static bool stays_put(Executor *executor, const Path *path, const Instruction *instruction,
                      Value address) {
    Value stack_pointer = path->registers[executor->listing->convention->stack_pointer];
    uint32_t offset = address.low - (address.base == BASE_STACK ? stack_pointer.low : 0);
    Habit *habit = &executor->habits[instruction->id];
    habit->moves += habit->offset != offset && habit->moves < MOST_MOVES;
    habit->offset = offset;
    return habit->moves < MOST_MOVES;
}

static Value load(Executor *executor, Path *path, MemoryAccess access, bool is_signed) {
    Value value = access.address.base == BASE_IMAGE
                      ? load_constant(executor->listing->image, access.address, access.size)
                      : memory_load(&executor->pool, path, access);
    return value_truncate(value, access.size, is_signed);
}

Effects execute_actions(Executor *executor, Path *path, const Instruction *instruction,
                        bool holds) {
    // An instruction that was split on a sign runs either way.
    bool may_be_skipped = instruction->is_predicated || instruction->flow != FLOW_NEXT;
    Effects effects = {.is_skipped = may_be_skipped && !holds};
    bool is_remembered = false;
    FOR_EACH (action, instruction->actions) {
        if (action.is_otherwise == holds) {
            continue;
        }
        Value left = execute_operand(executor, path, action.left);
        Value right = execute_operand(executor, path, action.right);
        Value *target = &path->registers[action.target];
        if (action.kind != ACTION_LOAD && action.kind != ACTION_STORE) {
            *target = value_compute(action.kind, left, right);
            if (action.sets_flags) {
                path->flags =
                    flags_after(action.kind, left, right, path_name_value(&executor->pool, target));
            }
            continue;
        }
        if (effects.accesses == 0) {
            is_remembered = stays_put(executor, path, instruction, left);
        }
        MemoryAccess access = {left, action.size, action.is_saving, is_remembered};
        count_access(executor, instruction, access, &effects);
        if (action.kind == ACTION_LOAD) {
            *target = load(executor, path, access, action.is_signed);
        } else {
            memory_store(&executor->pool, path, access, right);
        }
    }
    return effects;
}

typedef struct {
    const Instruction *instruction;
    Value left;
    Value right;
} Question;

static bool assume(Path *changed, const Path *path, const Question *question, Condition condition) {
    return question->instruction->compares
               ? assume_comparison(changed, condition, question->left, question->right)
               : assume_flags(changed, &path->flags, condition);
}

static Path *keep_if(Executor *executor, Path *path, const Question *question,
                     Condition condition) {
    if (assume(path, path, question, condition)) {
        return path;
    }
    path_release(&executor->pool, path);
    return NULL;
}

Outcomes execute_condition(Executor *executor, Path *path, const Instruction *instruction) {
    Condition condition = instruction->condition;
    if (condition == IF_ALWAYS) {
        return (Outcomes){.holds = path};
    }
    Condition opposite = condition_opposite(condition);
    Question question = {instruction, execute_operand(executor, path, instruction->left),
                         execute_operand(executor, path, instruction->right)};
    if (!assume(NULL, path, &question, opposite)) {
        return (Outcomes){.holds = path};
    }
    if (!assume(NULL, path, &question, condition)) {
        return (Outcomes){.fails = path};
    }
    Path *other = path_fork(&executor->pool, path);
    return (Outcomes){.holds = keep_if(executor, path, &question, condition),
                      .fails = keep_if(executor, other, &question, opposite)};
}

// The abstract memory is a sorted list of cells. A store to an exact address is a strong update;
// one to a range of addresses forgets the data in that range.
//
// This relies on one fact about sheen's code: an access whose address is computed stays within its
// array, and no array holds an address or a saved register. So the cells that hold addresses and
// saved registers survive a store to a range.
#include "llvm_backend/timing/paths/path.h"

#include "support/text.h"

#include <string.h>

// Past this many cells, new ones are tracked only on the stack, where loop counters are spilled.
enum {
    MOST_CELLS = 256
};

// These are the stack, the state, the inputs and the outputs.
static bool is_writable(AddressBase base) {
    return base >= BASE_STACK && base <= BASE_OUTPUTS;
}

// The first cell that ends after that offset, by binary search.
static size_t first_cell_after(const PathState *path, AddressBase base, int64_t offset) {
    size_t low = 0;
    size_t high = path->cells.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        const MemoryCell *cell = &path->cells.items[middle];
        if (cell->base != base ? cell->base < base : (int64_t)cell->offset + cell->size <= offset) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

// Whether there is a cell at that index, in that region, which starts before `end`.
static bool starts_before(const PathState *path, size_t index, AddressBase base, int64_t end) {
    return index < path->cells.count && path->cells.items[index].base == base &&
           path->cells.items[index].offset < end;
}

// Removes the cells that overlap the offsets from `start` up to `end`. With `only_data`, it keeps
// those that hold an address or a saved register.
static void remove_cells(PathState *path, AddressBase base, int64_t start, int64_t end,
                         bool only_data) {
    size_t kept = first_cell_after(path, base, start);
    size_t at = kept;
    for (; starts_before(path, at, base, end); at++) {
        MemoryCell cell = path->cells.items[at];
        if (only_data && (cell.is_saved_register || cell.value.base != BASE_NONE)) {
            path->cells.items[kept++] = cell;
        }
    }
    if (kept < at) {
        memmove(&path->cells.items[kept], &path->cells.items[at],
                (path->cells.count - at) * sizeof(MemoryCell));
        path->cells.count -= at - kept;
    }
}

// The program's data from `start` up to `end` may have been overwritten.
static void forget_data(PathState *path, AddressBase base, int64_t start, int64_t end) {
    remove_cells(path, base, start, end, true);
}

// The same for the whole of each writable region from `first` on.
static void forget_regions(PathState *path, AddressBase first) {
    for (AddressBase base = first; base <= BASE_OUTPUTS; base++) {
        forget_data(path, base, INT32_MIN, INT32_MAX);
    }
}

void memory_pop(PathState *path, int32_t stack_pointer) {
    remove_cells(path, BASE_STACK, INT32_MIN, stack_pointer, false);
}

// Inserts a cell, if it is worth tracking. No cell may overlap it.
static void remember(PathPool *pool, PathState *path, MemoryAccess access, AbstractValue value) {
    MemoryCell cell = {access.address.base, (int32_t)access.address.low, access.size,
                       access.saves_register, value};
    if (!access.is_remembered || (cell.base != BASE_STACK && path->cells.count >= MOST_CELLS)) {
        return;
    }
    size_t at = first_cell_after(path, cell.base, cell.offset);
    PUSH(pool->arena, path->cells, cell);
    memmove(&path->cells.items[at + 1], &path->cells.items[at],
            (path->cells.count - 1 - at) * sizeof(MemoryCell));
    path->cells.items[at] = cell;
}

AbstractValue memory_load(PathPool *pool, PathState *path, MemoryAccess access) {
    AddressBase base = access.address.base;
    AbstractValue any = value_truncate(value_unknown(BASE_NONE), access.size, false);
    if (!is_writable(base) || !value_is_exact(access.address)) {
        return any;
    }
    int64_t offset = (int32_t)access.address.low;
    size_t at = first_cell_after(path, base, offset);
    if (!starts_before(path, at, base, offset + access.size)) {
        // The unknown contents get a symbol and a cell, so that a second load gives the same word,
        // with all that branches have shown of it in between.
        remember(pool, path, access, path_give_symbol(pool, &any));
        return any;
    }
    MemoryCell *cell = &path->cells.items[at];
    // The targets are little-endian, so a narrower load at the start of a cell reads its low bytes.
    return cell->offset == offset && cell->size >= access.size
               ? value_truncate(path_give_symbol(pool, &cell->value), access.size, false)
               : any;
}

void memory_store(PathPool *pool, PathState *path, MemoryAccess access, AbstractValue value) {
    AbstractValue address = access.address;
    // The address is in no known region, so the store may hit the data of any.
    if (!is_writable(address.base)) {
        forget_regions(path, BASE_STACK);
        return;
    }
    int64_t start = (int64_t)value_least(address, SIGN_BIT) - SIGN_BIT;
    int64_t end = (int64_t)value_greatest(address, SIGN_BIT) - SIGN_BIT + access.size;
    remove_cells(path, address.base, start, end, !value_is_exact(address));
    if (value_is_exact(address)) {
        // An address is tracked even in an array's loop, since an untracked word is read as a
        // number.
        access.is_remembered |= value.base != BASE_NONE;
        remember(pool, path, access, value_truncate(value, access.size, false));
    }
}

// The compiler's support routines, such as __aeabi_dadd, compute in registers. The exceptions are
// those like __aeabi_memcpy.
static bool writes_no_memory(const char *name) {
    return text_starts_with(name, "__") && !strstr(name, "mem");
}

// Forgets the object on the stack that an argument of an external may point to. An external writes
// only to objects whose address it is given. That address is the object's start, and the object
// ends at the top of its frame or before.
static void forget_object(PathState *path, AbstractValue address, const FrameTops *frames) {
    if (address.base == BASE_ANY) {
        forget_data(path, BASE_STACK, INT32_MIN, INT32_MAX);
    }
    if (address.base != BASE_STACK) {
        return;
    }
    int64_t last = (int64_t)value_greatest(address, SIGN_BIT) - SIGN_BIT;
    int64_t end = INT32_MAX;
    FOR_EACH (top, *frames) {
        end = top > last ? top : end;
    }
    forget_data(path, BASE_STACK, (int64_t)value_least(address, SIGN_BIT) - SIGN_BIT, end);
}

// The state, the inputs and the outputs are forgotten whole, and the stack object by object.
static void forget_arguments(const CallingConvention *convention, PathState *path,
                             const FrameTops *frames) {
    forget_regions(path, BASE_STATE);
    for (size_t i = 0; i < convention->argument_count; i++) {
        forget_object(path, path->registers[convention->first_argument + i], frames);
    }
    // Any address in memory may be a further argument. The scan starts again whenever cells are
    // removed.
    for (size_t i = 0; i < path->cells.count;) {
        MemoryCell cell = path->cells.items[i];
        size_t count = path->cells.count;
        if (!cell.is_saved_register) {
            forget_object(path, cell.value, frames);
        }
        i = path->cells.count == count ? i + 1 : 0;
    }
}

void path_call_external(const Listing *listing, PathState *path, uint32_t external,
                        const FrameTops *frames) {
    const CallingConvention *convention = listing->convention;
    if (!writes_no_memory(AT(listing->image->externals, external))) {
        forget_arguments(convention, path, frames);
    }
    // The temporaries, which are numbered from WORD_BITS on, are never preserved.
    for (uint32_t i = 0; i < REGISTER_COUNT; i++) {
        if (i >= WORD_BITS || !(convention->preserved >> i & 1)) {
            path->registers[i] = value_unknown(BASE_NONE);
        }
    }
    path->flags = flags_unknown();
}

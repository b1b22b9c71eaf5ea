// A linear sweep of each function with LLVM's disassembler, which skips the bytes that are marked
// as data.
#include "llvm_backend/timing/code/listing.h"

#include "llvm_backend/target/machine.h"
#include "llvm_backend/timing/code/decoder.h"

#include <llvm-c/Disassembler.h>

enum {
    LONGEST_STATEMENT = 256,
    SHORTEST_INSTRUCTION = 2,
};

// Bytes that do not disassemble give an empty statement. It becomes an instruction with
// FLOW_UNKNOWN, which is a gap only if a path reaches it.
static Routine decode_function(Arena *arena, Listing *listing, LLVMDisasmContextRef disassembler,
                               const ImageFunction *function) {
    const Image *image = listing->image;
    Routine routine = {.name = function->name, .extent = function->extent};
    bool is_thumb = image->architecture == ARCHITECTURE_THUMB;
    AsmStatement statement = {0};
    AsmStatement previous = {0};
    Decoder decoder = {.arena = arena,
                       .image = image,
                       .function = function,
                       .statement = &statement,
                       .previous_statement = &previous};
    for (uint32_t address = function->extent.start; address < function->extent.end;) {
        if (image_has_mark(image, address, MARK_DATA)) {
            address++;
            continue;
        }
        char text[LONGEST_STATEMENT] = "";
        size_t size =
            LLVMDisasmInstruction(disassembler, image->bytes + address,
                                  function->extent.end - address, address, text, sizeof text);
        previous = statement;
        statement = statement_parse(text);
        PUSH(arena, routine.instructions,
             (MachineInstruction){.address = address,
                                  .size = size ? (uint32_t)size : SHORTEST_INSTRUCTION,
                                  .id = listing->instruction_count,
                                  .condition = IF_ALWAYS});
        listing->instruction_count++;
        MachineInstruction *instruction = &LAST(routine.instructions);
        decoder.instruction = instruction;
        decoder.relocation = pointer_map_get(&image->relocations, image->bytes + address);
        decoder.previous = routine.instructions.count > 1 ? instruction - 1 : NULL;
        if (!(is_thumb ? decode_thumb(&decoder) : decode_riscv(&decoder))) {
            instruction->flow = FLOW_UNKNOWN;
        }
        instruction->mnemonic = text_duplicate(arena, statement.mnemonic);
        address += instruction->size;
    }
    if (is_thumb) {
        thumb_unmark_padding(routine.instructions.items, routine.instructions.count);
    }
    return routine;
}

const Listing *listing_create(Arena *arena, const Image *image, const BackendTarget *target) {
    const char *triple = NULL;
    machine_back_end(arena, target, &triple);
    const char *cpu = target->cpu ? target->cpu : "";
    const char *features = target->features ? target->features : "";
    LLVMDisasmContextRef disassembler =
        LLVMCreateDisasmCPUFeatures(triple, cpu, features, NULL, 0, NULL, NULL);
    if (!disassembler) {
        return NULL;
    }
    Listing *listing = MAKE(arena, Listing, .image = image);
    listing->convention =
        image->architecture == ARCHITECTURE_THUMB ? &thumb_convention : &riscv_convention;
    listing->by_address =
        NEW_ARRAY(arena, const MachineInstruction *, image->size / SHORTEST_INSTRUCTION + 1);
    FOR_EACH (function, image->functions) {
        Routine routine = decode_function(arena, listing, disassembler, &function);
        for (size_t j = 0; j < routine.instructions.count; j++) {
            const MachineInstruction *instruction = &routine.instructions.items[j];
            listing->by_address[instruction->address / SHORTEST_INSTRUCTION] = instruction;
        }
        order_routine(arena, listing, &routine);
        PUSH(arena, listing->routines, routine);
    }
    LLVMDisasmDispose(disassembler);
    return listing;
}

const MachineInstruction *listing_instruction_at(const Listing *listing, uint32_t address) {
    return address < listing->image->size ? listing->by_address[address / SHORTEST_INSTRUCTION]
                                          : NULL;
}

static int compare_with_start(const void *address, const void *routine) {
    uint32_t wanted = *(const uint32_t *)address;
    uint32_t start = ((const Routine *)routine)->extent.start;
    return COMPARE(wanted, start);
}

const Routine *listing_routine_at(const Listing *listing, uint32_t address) {
    return bsearch(&address, listing->routines.items, listing->routines.count, sizeof(Routine),
                   compare_with_start);
}

bool routine_contains(const Routine *routine, uint32_t address) {
    return address >= routine->extent.start && address < routine->extent.end;
}

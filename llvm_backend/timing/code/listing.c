#include "llvm_backend/timing/code/listing.h"

#include "llvm_backend/target/machine.h"
#include "llvm_backend/timing/code/decoder.h"
#include "llvm_backend/timing/code/order.h"
#include "support/text.h"

#include <llvm-c/Disassembler.h>
#include <string.h>

enum {
    LONGEST_STATEMENT = 256,
    SHORTEST_INSTRUCTION = 2,
};

static LLVMDisasmContextRef create_disassembler(Arena *arena, const Target *target) {
    const char *triple = NULL;
    machine_back_end(arena, target, &triple);
    return LLVMCreateDisasmCPUFeatures(triple, target->cpu ? target->cpu : "",
                                       target->features ? target->features : "", NULL, 0, NULL,
                                       NULL);
}

static Routine decode_function(Arena *arena, Listing *listing, LLVMDisasmContextRef disassembler,
                               const ImageFunction *function) {
    const Image *image = listing->image;
    Routine routine = {.name = function->name, .extent = function->extent};
    Statement statement = {0};
    Statement previous = {0};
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
             (Instruction){.address = address,
                           .size = size ? (uint32_t)size : SHORTEST_INSTRUCTION,
                           .id = listing->instruction_count++,
                           .condition = IF_ALWAYS});
        Instruction *instruction = &LAST(routine.instructions);
        decoder.instruction = instruction;
        decoder.previous = routine.instructions.count > 1 ? instruction - 1 : NULL;
        bool is_thumb = image->architecture == ARCHITECTURE_THUMB;
        if (!(is_thumb ? decode_thumb(&decoder) : decode_riscv(&decoder))) {
            instruction->flow = FLOW_UNKNOWN;
        }
        instruction->text = text_copy(arena, statement.mnemonic, strlen(statement.mnemonic));
        address += instruction->size;
    }
    if (image->architecture == ARCHITECTURE_THUMB) {
        thumb_forget_padding(routine.instructions.items, routine.instructions.count);
    }
    return routine;
}

const Listing *listing_create(Arena *arena, const Image *image, const Target *target) {
    LLVMDisasmContextRef disassembler = create_disassembler(arena, target);
    if (!disassembler) {
        return NULL;
    }
    Listing *listing = NEW(arena, Listing);
    listing->image = image;
    listing->convention =
        image->architecture == ARCHITECTURE_THUMB ? &thumb_convention : &riscv_convention;
    listing->by_address =
        NEW_ARRAY(arena, const Instruction *, image->size / SHORTEST_INSTRUCTION + 1);
    for (size_t i = 0; i < image->functions.count; i++) {
        Routine routine = decode_function(arena, listing, disassembler, &image->functions.items[i]);
        for (size_t j = 0; j < routine.instructions.count; j++) {
            const Instruction *instruction = &routine.instructions.items[j];
            listing->by_address[instruction->address / SHORTEST_INSTRUCTION] = instruction;
        }
        order_routine(arena, listing, &routine);
        PUSH(arena, listing->routines, routine);
    }
    LLVMDisasmDispose(disassembler);
    return listing;
}

const Instruction *listing_instruction_at(const Listing *listing, uint32_t address) {
    return address < listing->image->size ? listing->by_address[address / SHORTEST_INSTRUCTION]
                                          : NULL;
}

static int compare_with_start(const void *address, const void *routine) {
    uint32_t wanted = *(const uint32_t *)address;
    uint32_t start = ((const Routine *)routine)->extent.start;
    return (wanted > start) - (wanted < start);
}

const Routine *listing_routine_at(const Listing *listing, uint32_t address) {
    return bsearch(&address, listing->routines.items, listing->routines.count, sizeof(Routine),
                   compare_with_start);
}

bool routine_contains(const Routine *routine, uint32_t address) {
    return address >= routine->extent.start && address < routine->extent.end;
}

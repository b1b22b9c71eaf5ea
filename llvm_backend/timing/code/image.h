// An object file as it would lie in memory: its sections one after the other, its functions, and a
// made-up address for each undefined symbol.
#pragma once

#include "llvm_backend/elf/elf.h"

typedef enum {
    ARCHITECTURE_THUMB,
    ARCHITECTURE_RISCV,
} Architecture;

enum {
    WORD_BYTES = 4,
    WORD_BITS = 32,
};

typedef struct {
    uint32_t start;
    uint32_t end;
} AddressRange;

typedef struct {
    const char *name;
    AddressRange extent;
    bool is_exported;
} ImageFunction;

// The relocation of an instruction, which its decoder applies. Those of data are applied at
// loading.
typedef struct {
    uint32_t type;   // ELF's
    uint32_t target; // without the addend that an Arm instruction holds
} Relocation;

typedef enum {
    MARK_DATA = 1 << 0,       // a literal pool or a jump table, among instructions
    MARK_ADDRESS = 1 << 1,    // a word that holds an address starts here
    MARK_REFERENCED = 1 << 2, // an instruction takes this address
    MARK_DEBUG = 1 << 3,      // for debuggers, not part of the firmware
} ByteMark;

typedef struct {
    Architecture architecture;
    uint32_t size;
    uint8_t *bytes;
    uint8_t *marks;                  // a set of ByteMark for each byte
    VECTOR(ImageFunction) functions; // by address
    VECTOR(const char *) externals;
    PointerMap relocations; // of instructions, keyed by a pointer into `bytes`
    LineRanges lines;       // empty without debug information
} Image;

// The object must be one that LLVM has made. NULL if it is not for 32-bit Arm or RISC-V.
const Image *image_load(Arena *arena, const BackendCompiled *object);

// Little-endian; the bytes must lie in the image.
uint32_t image_read(const Image *image, uint32_t address, uint32_t size);
bool image_has_mark(const Image *image, uint32_t address, ByteMark mark);
// Whether the address stands for an external, and which.
bool image_external_at(const Image *image, uint32_t address, uint32_t *index);

// Object files: reading them and their line tables, joining several, and adapting one to bare
// metal.
#pragma once

#include "llvm_backend/compile.h"

#include <gelf.h>

typedef struct {
    const char *name;
    GElf_Shdr header;
    const char *bytes;             // NULL if it takes no room in the file
    VECTOR(GElf_Rela) relocations; // its entries, if it is of type SHT_REL or SHT_RELA
} BackendSection;

typedef struct {
    const char *name;
    GElf_Sym entry;
} BackendSymbol;

// A 32-bit or 64-bit file, described in the records of the 64-bit format. Its names and contents
// point into the file's bytes, which must outlive it.
typedef struct {
    const char *bytes;
    size_t size;
    GElf_Ehdr header;
    VECTOR(BackendSection) sections; // indexed as in the file, and so are the symbols
    VECTOR(BackendSymbol) symbols;
} BackendElf;

// NULL unless the bytes are a well-formed, little-endian ELF file.
const BackendElf *backend_read_elf(Arena *arena, const char *bytes, size_t size);

// A run of machine code that comes from one place in the source.
typedef struct {
    uint64_t start;
    uint64_t end;
    const char *path;
    Position position; // line 0 for code that belongs to no line
} LineRange;

typedef VECTOR(LineRange) LineRanges;

// Decodes the DWARF line table in that section. `relocated` is its contents, with addresses filled
// in.
LineRanges read_line_table(Arena *arena, const BackendElf *file, size_t section, void *relocated);

// Does as `ld -r` and `objcopy --localize-hidden` would, to one or more objects that LLVM made.
BackendCompiled join_objects(Arena *arena, const BackendCompiled *objects, size_t count);

// Makes an object or its assembly look as GCC's do, where LLVM cannot be asked to.
void adapt_to_bare_metal(char *bytes, size_t size, bool has_stack_note);

// Two patches to what LLVM wrote. They are made in place, so no offset changes.
#include "llvm_backend/elf/elf.h"

#include <string.h>

// GCC's bare-metal objects have no .note.GNU-stack, and GNU ld warns of an executable stack when
// only some objects have one. So the section is renamed. Only the bytes before the hyphen change,
// since a symbol's name may share those after it in the string table. The search runs backwards, as
// a string of the program may hold the same text.
static void rename_stack_note(char *bytes, size_t size) {
    static const char name[] = ".note.GNU-stack";
    static const char other_name[] = ".note.not-stack";
    for (size_t end = size; end >= sizeof name - 1; end--) {
        char *start = bytes + end - (sizeof name - 1);
        if (memcmp(start, name, sizeof name - 1) == 0) {
            memcpy(start, other_name, sizeof other_name - 1);
            return;
        }
    }
}

// LLVM spends 8 bytes of flash on each function, to say that it cannot be unwound. The linker adds
// such entries by itself if the firmware unwinds at all. So the tables and their relocations are
// turned into null sections.
static void drop_unwinding_tables(char *bytes, size_t size) {
    const Elf32_Ehdr *header = (const Elf32_Ehdr *)bytes;
    if (size < sizeof *header || memcmp(bytes, ELFMAG, SELFMAG) != 0 ||
        header->e_machine != EM_ARM) {
        return;
    }
    Elf32_Shdr *sections = (Elf32_Shdr *)(bytes + header->e_shoff);
    for (size_t i = 0; i < header->e_shnum; i++) {
        if (sections[i].sh_type == SHT_REL &&
            sections[sections[i].sh_info].sh_type == SHT_ARM_EXIDX) {
            sections[sections[i].sh_info] = (Elf32_Shdr){.sh_type = SHT_NULL};
            sections[i] = (Elf32_Shdr){.sh_type = SHT_NULL};
        }
    }
}

void adapt_to_bare_metal(char *bytes, size_t size, bool has_stack_note) {
    if (!has_stack_note) {
        rename_stack_note(bytes, size);
    }
    drop_unwinding_tables(bytes, size);
}

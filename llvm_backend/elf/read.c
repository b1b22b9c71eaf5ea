// Reads a whole file with libelf, which checks every offset: the user's own objects come here too.
#include "llvm_backend/elf/elf.h"

#include <pthread.h>

static void initialize_libelf(void) {
    elf_version(EV_CURRENT);
}

// NULL if the string table has no name at that offset. The result points into the file's bytes,
// since libelf's own strings may last only as long as its handle.
static const char *name_at(Elf *elf, const BackendElf *file, size_t table, size_t offset) {
    GElf_Shdr header;
    bool is_valid = elf_strptr(elf, table, offset) && gelf_getshdr(elf_getscn(elf, table), &header);
    return is_valid && !(header.sh_flags & SHF_COMPRESSED) ? file->bytes + header.sh_offset + offset
                                                           : NULL;
}

static bool read_symbols(Arena *arena, Elf *elf, Elf_Data *data, size_t names, BackendElf *file) {
    BackendSymbol symbol;
    for (int i = 0; gelf_getsym(data, i, &symbol.entry); i++) {
        symbol.name = name_at(elf, file, names, symbol.entry.st_name);
        if (!symbol.name) {
            return false;
        }
        PUSH(arena, file->symbols, symbol);
    }
    return true;
}

static void read_relocations(Arena *arena, Elf_Data *data, BackendSection *section) {
    GElf_Rel plain;
    for (int i = 0; data->d_type == ELF_T_REL && gelf_getrel(data, i, &plain); i++) {
        PUSH(arena, section->relocations, (GElf_Rela){plain.r_offset, plain.r_info, 0});
    }
    GElf_Rela with_addend;
    for (int i = 0; data->d_type == ELF_T_RELA && gelf_getrela(data, i, &with_addend); i++) {
        PUSH(arena, section->relocations, with_addend);
    }
}

static bool read_section(Arena *arena, Elf *elf, Elf_Scn *handle, BackendElf *file) {
    BackendSection section = {0};
    Elf_Data *data = elf_getdata(handle, NULL);
    size_t names = 0;
    if (!data || !gelf_getshdr(handle, &section.header) || elf_getshdrstrndx(elf, &names) != 0) {
        return false;
    }
    section.name = name_at(elf, file, names, section.header.sh_name);
    section.bytes = data->d_buf ? file->bytes + section.header.sh_offset : NULL;
    read_relocations(arena, data, &section);
    PUSH(arena, file->sections, section);
    return section.name && (section.header.sh_type != SHT_SYMTAB ||
                            read_symbols(arena, elf, data, section.header.sh_link, file));
}

const BackendElf *backend_read_elf(Arena *arena, const char *bytes, size_t size) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, initialize_libelf);
    BackendElf *file = MAKE(arena, BackendElf, .bytes = bytes, .size = size);
    PUSH(arena, file->sections, (BackendSection){.name = ""}); // libelf skips section 0
    Elf *elf = elf_memory((char *)bytes, size);
    // If a file is cut short before its section headers, libelf reports no error and no sections.
    // libelf also accepts the NULL handle that a failure of elf_memory gives.
    bool is_valid = gelf_getehdr(elf, &file->header) &&
                    file->header.e_ident[EI_DATA] == ELFDATA2LSB && elf_nextscn(elf, NULL);
    for (Elf_Scn *next = elf_nextscn(elf, NULL); is_valid && next; next = elf_nextscn(elf, next)) {
        is_valid = read_section(arena, elf, next, file);
    }
    elf_end(elf);
    return is_valid ? file : NULL;
}

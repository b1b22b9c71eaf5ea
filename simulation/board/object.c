#include "simulation/board/object.h"

#include "support/text.h"

#include <elf.h>
#include <stdio.h>
#include <string.h>

static bool read_whole(Arena *arena, const char *path, FileContents *contents) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        return false;
    }
    TextBuilder bytes = {.arena = arena};
    char block[BUFSIZ];
    while (!feof(file) && !ferror(file)) {
        text_append_bytes(&bytes, block, fread(block, 1, sizeof block, file));
    }
    bool is_whole = !ferror(file);
    fclose(file);
    *contents = (FileContents){path, text_finish(&bytes), bytes.length};
    return is_whole;
}

static bool copy_part(const FileContents *object, uint64_t offset, void *part, size_t size) {
    bool is_inside = offset + size <= object->size;
    if (is_inside) {
        memcpy(part, object->bytes + offset, size);
    }
    return is_inside;
}

static bool copy_section(const FileContents *object, const Elf32_Ehdr *header, uint32_t index,
                         Elf32_Shdr *section) {
    return copy_part(object, header->e_shoff + (uint64_t)index * sizeof *section, section,
                     sizeof *section);
}

// A zero follows the object's bytes, so every name has an end.
static bool add_symbols(Arena *arena, const FileContents *object, const Elf32_Shdr *table,
                        const Elf32_Shdr *names, BytesMap *symbols) {
    for (uint64_t offset = 0; offset < table->sh_size; offset += sizeof(Elf32_Sym)) {
        Elf32_Sym symbol;
        if (!copy_part(object, table->sh_offset + offset, &symbol, sizeof symbol) ||
            (uint64_t)names->sh_offset + symbol.st_name >= object->size) {
            return false;
        }
        if (symbol.st_shndx != SHN_UNDEF && ELF32_ST_BIND(symbol.st_info) != STB_LOCAL) {
            const char *name = object->bytes + names->sh_offset + symbol.st_name;
            bytes_map_put(arena, symbols, name, strlen(name), (void *)name);
        }
    }
    return true;
}

bool object_read(Arena *arena, const char *path, FileContents *object, BytesMap *symbols) {
    Elf32_Ehdr header;
    if (!read_whole(arena, path, object) || !copy_part(object, 0, &header, sizeof header) ||
        memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 || header.e_machine != EM_ARM ||
        header.e_type != ET_REL) {
        return false;
    }
    for (uint32_t i = 0; i < header.e_shnum; i++) {
        Elf32_Shdr section;
        Elf32_Shdr names;
        if (!copy_section(object, &header, i, &section)) {
            return false;
        }
        if (section.sh_type == SHT_SYMTAB) {
            return copy_section(object, &header, section.sh_link, &names) &&
                   add_symbols(arena, object, &section, &names, symbols);
        }
    }
    return true;
}

bool object_flash_size(Arena *arena, const char *path, uint64_t *size) {
    FileContents file;
    Elf32_Ehdr header;
    if (!read_whole(arena, path, &file) || !copy_part(&file, 0, &header, sizeof header)) {
        return false;
    }
    *size = 0;
    for (uint32_t i = 0; i < header.e_shnum; i++) {
        Elf32_Shdr section;
        if (!copy_section(&file, &header, i, &section)) {
            return false;
        }
        if ((section.sh_flags & SHF_ALLOC) && section.sh_type != SHT_NOBITS) {
            *size += section.sh_size;
        }
    }
    return true;
}

// Reads the files that the cross compiler made, or that the user gave.
#include "simulation/board/object.h"

#include "llvm_backend/elf/elf.h"
#include "support/text.h"

static const BackendElf *read_elf_file(Arena *arena, const char *path) {
    TextBuilder bytes = {.arena = arena};
    bool is_whole = file_read(path, SIZE_MAX, &bytes) == 0;
    return is_whole ? backend_read_elf(arena, text_finish(&bytes), bytes.length) : NULL;
}

bool object_read(Arena *arena, const char *path, FileContents *object, BytesMap *symbols) {
    const BackendElf *file = read_elf_file(arena, path);
    if (!file || file->header.e_machine != EM_ARM || file->header.e_type != ET_REL) {
        return false;
    }
    *object = (FileContents){path, file->bytes, file->size};
    FOR_EACH (symbol, file->symbols) {
        if (symbol.entry.st_shndx != SHN_UNDEF && GELF_ST_BIND(symbol.entry.st_info) != STB_LOCAL) {
            text_map_put(arena, symbols, symbol.name, (void *)symbol.name);
        }
    }
    return true;
}

bool object_flash_size(Arena *arena, const char *path, uint64_t *size) {
    const BackendElf *file = read_elf_file(arena, path);
    if (!file) {
        return false;
    }
    *size = 0;
    FOR_EACH (section, file->sections) {
        if ((section.header.sh_flags & SHF_ALLOC) && section.header.sh_type != SHT_NOBITS) {
            *size += section.header.sh_size;
        }
    }
    return true;
}

// A partial link. No section is merged with another, so no code moves and no addend changes: only
// the indices of sections, symbols and names do. The result has every section of every object, but
// one symbol table, one string table and one section of attributes. Hidden symbols become local.
//
// The result is written here, since libelf writes only to a file descriptor.
#include "llvm_backend/elf/elf.h"

#include "support/text.h"

// The sections of the result start with these.
enum {
    NAMES_SECTION = 1,
    SYMBOLS_SECTION,
    FIRST_COPIED_SECTION,
};

typedef struct {
    GElf_Sym entry;
    uint32_t index; // in the joined table, once that is written
} Symbol;

// One of the objects, and what its indices become in the result.
typedef struct {
    const BackendElf *file;
    uint32_t names_start; // LLVM keeps the names of sections and of symbols in one table
    uint32_t *section_indices;
    VECTOR(Symbol *) symbols;
} Input;

typedef struct {
    BackendSection copy;
    const Input *input; // NULL until an object has supplied it
} Section;

typedef struct {
    Arena *arena;
    bool is_64_bit;
    TextBuilder names;
    VECTOR(Section) sections;
    size_t attributes_section; // or 0
    VECTOR(Symbol *) symbols;
    BytesMap symbols_by_name; // all but the local ones
} Joiner;

// Returns the section's index in the result. The objects' string tables all become one section, and
// so do their symbol tables. Of their attributes, only the first object's are kept.
static uint32_t add_section(Joiner *joiner, const Input *input, BackendSection section) {
    size_t index = joiner->sections.count;
    if (section.header.sh_type == SHT_STRTAB) {
        index = NAMES_SECTION;
        text_append_bytes(&joiner->names, section.bytes, section.header.sh_size);
    } else if (section.header.sh_type == SHT_SYMTAB) {
        index = SYMBOLS_SECTION;
    } else if (section.header.sh_type == SHT_ARM_ATTRIBUTES) { // RISC-V's have the same type
        index = joiner->attributes_section ? joiner->attributes_section : index;
        joiner->attributes_section = index;
    }
    if (index == joiner->sections.count) {
        PUSH(joiner->arena, joiner->sections, (Section){0});
    }
    if (!AT(joiner->sections, index).input) {
        section.header.sh_name += input->names_start;
        AT(joiner->sections, index) = (Section){section, input};
    }
    return (uint32_t)index;
}

static bool is_local(GElf_Sym entry) {
    return GELF_ST_BIND(entry.st_info) == STB_LOCAL;
}

// Renumbers the symbol's name and section for the result. A hidden definition becomes local.
static GElf_Sym translate_symbol(const Input *input, GElf_Sym entry) {
    if (entry.st_name != 0) {
        entry.st_name += input->names_start;
    }
    if (entry.st_shndx == SHN_UNDEF || entry.st_shndx >= SHN_LORESERVE) {
        return entry;
    }
    entry.st_shndx = (GElf_Section)input->section_indices[entry.st_shndx];
    if (GELF_ST_VISIBILITY(entry.st_other) == STV_HIDDEN) {
        entry.st_info = GELF_ST_INFO(STB_LOCAL, GELF_ST_TYPE(entry.st_info));
        entry.st_other -= STV_HIDDEN;
    }
    return entry;
}

// Global symbols of the same name become one, which is their definition if there is any.
static Symbol *add_symbol(Joiner *joiner, const Input *input, BackendSymbol given) {
    Symbol *symbol =
        is_local(given.entry) ? NULL : text_map_get(&joiner->symbols_by_name, given.name);
    if (symbol && given.entry.st_shndx == SHN_UNDEF) {
        return symbol;
    }
    if (!symbol) {
        symbol = NEW(joiner->arena, Symbol);
        PUSH(joiner->arena, joiner->symbols, symbol);
    }
    if (!is_local(given.entry)) {
        text_map_put(joiner->arena, &joiner->symbols_by_name, given.name, symbol);
    }
    symbol->entry = translate_symbol(input, given.entry);
    return symbol;
}

static void add_object(Joiner *joiner, Input *input) {
    const BackendElf *file = input->file;
    input->names_start = (uint32_t)joiner->names.length;
    input->section_indices = NEW_ARRAY(joiner->arena, uint32_t, file->sections.count);
    for (size_t i = 1; i < file->sections.count; i++) {
        input->section_indices[i] = add_section(joiner, input, file->sections.items[i]);
    }
    FOR_EACH (symbol, file->symbols) {
        PUSH(joiner->arena, input->symbols,
             symbol_index == 0 ? AT(joiner->symbols, 0) : add_symbol(joiner, input, symbol));
    }
}

// Appends the 64-bit or the 32-bit form of a record, whichever suits the result, up to `size`
// bytes.
static void write_record(const Joiner *joiner, TextBuilder *file, const void *wide,
                         const void *narrow, size_t size) {
    text_append_bytes(file, joiner->is_64_bit ? wide : narrow, size);
}

// Appends the local symbols or the others, and numbers them from `index`. Returns the next index.
static uint32_t write_symbols(const Joiner *joiner, TextBuilder *file, bool local_ones,
                              uint32_t index) {
    FOR_EACH (symbol, joiner->symbols) {
        GElf_Sym wide = symbol->entry;
        if (is_local(wide) == local_ones) {
            symbol->index = index++;
            Elf32_Sym narrow = {wide.st_name, wide.st_value, wide.st_size,
                                wide.st_info, wide.st_other, wide.st_shndx};
            write_record(joiner, file, &wide, &narrow,
                         AT(joiner->sections, SYMBOLS_SECTION).copy.header.sh_entsize);
        }
    }
    return index;
}

// A REL entry is laid out as the start of a RELA entry, so `sh_entsize` cuts off the addend where
// the section has none.
static void write_relocations(const Joiner *joiner, TextBuilder *file, const Section *section) {
    FOR_EACH (wide, section->copy.relocations) {
        uint32_t symbol = AT(section->input->symbols, GELF_R_SYM(wide.r_info))->index;
        uint32_t type = GELF_R_TYPE(wide.r_info);
        wide.r_info = GELF_R_INFO(symbol, type);
        Elf32_Rela narrow = {wide.r_offset, ELF32_R_INFO(symbol, type), (int32_t)wide.r_addend};
        write_record(joiner, file, &wide, &narrow, section->copy.header.sh_entsize);
    }
}

static void align_end(TextBuilder *file, uint64_t alignment) {
    while (alignment > 1 && file->length % alignment != 0) {
        text_append_bytes(file, "", 1);
    }
}

// Appends the section's contents, and corrects its header. Relocations need the final indices of
// the symbols, so the symbol table must be written first; SYMBOLS_SECTION makes sure of that.
static void write_section(const Joiner *joiner, TextBuilder *file, Section *section) {
    GElf_Shdr *header = &section->copy.header;
    align_end(file, header->sh_addralign);
    header->sh_offset = file->length;
    header->sh_link = section->input->section_indices[header->sh_link];
    if (header->sh_type == SHT_STRTAB) {
        header->sh_size = joiner->names.length;
        text_append_bytes(file, joiner->names.characters, header->sh_size);
    } else if (header->sh_type == SHT_SYMTAB) {
        header->sh_info = write_symbols(joiner, file, true, 0); // ELF wants the local ones first
        header->sh_size = write_symbols(joiner, file, false, header->sh_info) * header->sh_entsize;
    } else if (header->sh_type == SHT_REL || header->sh_type == SHT_RELA) {
        header->sh_info = section->input->section_indices[header->sh_info];
        write_relocations(joiner, file, section);
    } else if (section->copy.bytes) {
        text_append_bytes(file, section->copy.bytes, header->sh_size);
    }
}

// The file's header is a copy of the first object's, patched once the sections are written.
static BackendCompiled write_file(const Joiner *joiner, const BackendElf *model) {
    TextBuilder file = {.arena = joiner->arena};
    text_append_bytes(&file, model->bytes, model->header.e_ehsize);
    for (size_t i = 1; i < joiner->sections.count; i++) {
        write_section(joiner, &file, &joiner->sections.items[i]);
    }
    align_end(&file, sizeof(Elf64_Off));
    if (joiner->is_64_bit) {
        Elf64_Ehdr *header = (Elf64_Ehdr *)file.characters;
        header->e_shoff = file.length;
        header->e_shnum = joiner->sections.count;
        header->e_shstrndx = NAMES_SECTION;
    } else {
        Elf32_Ehdr *header = (Elf32_Ehdr *)file.characters;
        header->e_shoff = file.length;
        header->e_shnum = joiner->sections.count;
        header->e_shstrndx = NAMES_SECTION;
    }
    FOR_EACH (section, joiner->sections) {
        GElf_Shdr wide = section.copy.header;
        Elf32_Shdr narrow = {wide.sh_name,      wide.sh_type,   wide.sh_flags, wide.sh_addr,
                             wide.sh_offset,    wide.sh_size,   wide.sh_link,  wide.sh_info,
                             wide.sh_addralign, wide.sh_entsize};
        write_record(joiner, &file, &wide, &narrow, model->header.e_shentsize);
    }
    return (BackendCompiled){.bytes = text_finish(&file), .size = file.length};
}

BackendCompiled join_objects(Arena *arena, const BackendCompiled *objects, size_t count) {
    Joiner joiner = {arena, objects[0].bytes[EI_CLASS] == ELFCLASS64, .names.arena = arena};
    // The first section and the first symbol of an object are all zeros.
    while (joiner.sections.count < FIRST_COPIED_SECTION) {
        PUSH(arena, joiner.sections, (Section){0});
    }
    PUSH(arena, joiner.symbols, NEW(arena, Symbol));
    Input *inputs = NEW_ARRAY(arena, Input, count);
    for (size_t i = 0; i < count; i++) {
        inputs[i].file = backend_read_elf(arena, objects[i].bytes, objects[i].size);
        if (!inputs[i].file) {
            return (BackendCompiled){.error = "sheen made an invalid object"};
        }
        add_object(&joiner, &inputs[i]);
    }
    if (joiner.sections.count >= SHN_LORESERVE) {
        return (BackendCompiled){.error = "the program is too large for one object"};
    }
    return write_file(&joiner, inputs[0].file);
}

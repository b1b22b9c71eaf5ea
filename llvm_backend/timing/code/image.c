// A minimal linker: places the sections, gives each symbol an address, and applies the relocations
// of data. Addresses differ from the firmware's, but alignments and distances within a section do
// not, and the analysis relies on nothing else.
#include "llvm_backend/timing/code/image.h"

#include "support/numbers.h"
#include "support/text.h"

#include <limits.h>
#include <string.h>
#include <sys/param.h>

enum {
    FIRST_ADDRESS = 0x100,       // so that 0 is no address
    FIRST_EXTERNAL = 0x40000000, // beyond any section
    EXTERNAL_SPACING = 0x1000,
};

typedef struct {
    Arena *arena;
    uint32_t *section_addresses; // 0 for one that is not loaded
    uint32_t *symbol_addresses;
    Image *image;
} Loader;

static void place_sections(Loader *loader, const BackendElf *file) {
    Image *image = loader->image;
    image->size = FIRST_ADDRESS;
    FOR_EACH (section, file->sections) {
        GElf_Shdr header = section.header;
        if (header.sh_type == SHT_PROGBITS) {
            uint32_t alignment = MAX(header.sh_addralign, WORD_BYTES);
            // A byte is left free, so that the end of one section is never the start of the next.
            loader->section_addresses[section_index] = align_up(image->size + 1, alignment);
            image->size = loader->section_addresses[section_index] + header.sh_size;
        }
    }
    image->bytes = NEW_ARRAY(loader->arena, uint8_t, image->size);
    image->marks = NEW_ARRAY(loader->arena, uint8_t, image->size);
    FOR_EACH (section, file->sections) {
        uint32_t address = loader->section_addresses[section_index];
        if (address && section.bytes) {
            memcpy(image->bytes + address, section.bytes, section.header.sh_size);
            memset(image->marks + address, section.header.sh_flags & SHF_ALLOC ? 0 : MARK_DEBUG,
                   section.header.sh_size);
        }
    }
}

// Arm's mapping symbols say where data starts among instructions (`$d`), and where it ends (`$t`).
// `mapping` holds the letter of each at its address, and zero elsewhere.
static void mark_data(Image *image, const char *mapping) {
    FOR_EACH (function, image->functions) {
        bool is_data = false;
        for (uint32_t at = function.extent.start; at < function.extent.end; at++) {
            is_data = mapping[at] ? mapping[at] == 'd' : is_data;
            image->marks[at] |= is_data ? MARK_DATA : 0;
        }
    }
}

// Symbol 0 is ELF's null symbol. Where `$d` and `$t` share an address, `$d` wins.
static void place_symbols(Loader *loader, const BackendElf *file) {
    Image *image = loader->image;
    char *mapping = NEW_ARRAY(loader->arena, char, image->size + 1);
    for (size_t i = 1; i < file->symbols.count; i++) {
        GElf_Sym symbol = file->symbols.items[i].entry;
        const char *name = file->symbols.items[i].name;
        if (symbol.st_shndx == SHN_UNDEF) {
            loader->symbol_addresses[i] =
                FIRST_EXTERNAL + (uint32_t)image->externals.count * EXTERNAL_SPACING;
            PUSH(loader->arena, image->externals, name);
            continue;
        }
        if (symbol.st_shndx >= SHN_LORESERVE || !loader->section_addresses[symbol.st_shndx]) {
            continue;
        }
        uint32_t address = loader->section_addresses[symbol.st_shndx] + symbol.st_value;
        if (GELF_ST_TYPE(symbol.st_info) == STT_FUNC) {
            address &= ~1U; // the low bit only marks Thumb code
            PUSH(loader->arena, image->functions,
                 (ImageFunction){name,
                                 {address, address + symbol.st_size},
                                 GELF_ST_BIND(symbol.st_info) == STB_GLOBAL});
        } else if (name[0] == '$' && mapping[address] != 'd') {
            mapping[address] = name[1];
        }
        loader->symbol_addresses[i] = address;
    }
    SORT_BY(image->functions, extent.start);
    mark_data(image, mapping);
}

static void add_to(Image *image, uint32_t address, uint32_t size, uint32_t amount) {
    uint32_t sum = image_read(image, address, size) + amount;
    for (uint32_t i = 0; i < size; i++) {
        image->bytes[address + i] = (uint8_t)(sum >> i * CHAR_BIT);
    }
}

// Data is patched in place, including the differences of labels in RISC-V's line tables. The
// relocation of an instruction is only recorded, for the decoder to apply to the operand that it
// reads from the assembly text. R_RISCV_RELAX is a hint to the linker, and changes no byte.
static void relocate(Loader *loader, uint32_t address, Relocation relocation) {
    Image *image = loader->image;
    bool is_riscv = image->architecture == ARCHITECTURE_RISCV;
    if (relocation.type == (is_riscv ? R_RISCV_32 : R_ARM_ABS32)) {
        add_to(image, address, WORD_BYTES, relocation.target);
        image->marks[address] |= MARK_ADDRESS;
    } else if (is_riscv && relocation.type == R_RISCV_ADD16) {
        add_to(image, address, 2, relocation.target);
    } else if (is_riscv && relocation.type == R_RISCV_SUB16) {
        add_to(image, address, 2, -relocation.target);
    } else if (!is_riscv || relocation.type != R_RISCV_RELAX) {
        pointer_map_put(loader->arena, &image->relocations, image->bytes + address,
                        arena_copy(loader->arena, &relocation, sizeof relocation));
        if (relocation.target < image->size) {
            image->marks[relocation.target] |= MARK_REFERENCED;
        }
    }
}

static void apply_relocations(Loader *loader, const BackendSection *table) {
    FOR_EACH (entry, table->relocations) {
        uint32_t start = loader->section_addresses[table->header.sh_info];
        uint32_t target = loader->symbol_addresses[GELF_R_SYM(entry.r_info)] + entry.r_addend;
        if (start) {
            relocate(loader, start + entry.r_offset,
                     (Relocation){GELF_R_TYPE(entry.r_info), target});
        }
    }
}

const Image *image_load(Arena *arena, const BackendCompiled *object) {
    const BackendElf *file = backend_read_elf(arena, object->bytes, object->size);
    if (!file || file->header.e_ident[EI_CLASS] != ELFCLASS32 ||
        (file->header.e_machine != EM_ARM && file->header.e_machine != EM_RISCV)) {
        return NULL;
    }
    Image *image = NEW(arena, Image);
    image->architecture =
        file->header.e_machine == EM_ARM ? ARCHITECTURE_THUMB : ARCHITECTURE_RISCV;
    Loader loader = {arena, NEW_ARRAY(arena, uint32_t, file->sections.count),
                     NEW_ARRAY(arena, uint32_t, file->symbols.count), image};
    place_sections(&loader, file);
    place_symbols(&loader, file);
    size_t line_table = 0; // an object that was compiled in units has several; this is the last
    FOR_EACH (section, file->sections) {
        apply_relocations(&loader, &section);
        line_table = text_equal(section.name, ".debug_line") ? section_index : line_table;
    }
    if (line_table) {
        image->lines = read_line_table(arena, file, line_table,
                                       image->bytes + loader.section_addresses[line_table]);
    }
    return image;
}

uint32_t image_read(const Image *image, uint32_t address, uint32_t size) {
    uint32_t value = 0;
    for (uint32_t i = 0; i < size; i++) {
        value |= (uint32_t)image->bytes[address + i] << i * CHAR_BIT;
    }
    return value;
}

bool image_has_mark(const Image *image, uint32_t address, ByteMark mark) {
    return address < image->size && (image->marks[address] & mark);
}

bool image_external_at(const Image *image, uint32_t address, uint32_t *index) {
    // For a lower address the subtraction wraps, and gives an index that is too large.
    *index = (address - FIRST_EXTERNAL) / EXTERNAL_SPACING;
    return address % EXTERNAL_SPACING == 0 && *index < image->externals.count;
}

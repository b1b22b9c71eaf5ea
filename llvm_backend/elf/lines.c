// Reads a line table with libdw, which applies no relocations and takes only the first section of
// each name. So it is shown a copy of the file in which the relocated table is the only section
// with data. That hides the compilation's directory too, so paths stay as the user gave them.
#include "llvm_backend/elf/elf.h"

#include "support/text.h"

#include <elfutils/libdw.h>

static void hide_other_sections(Elf *elf, size_t kept) {
    for (Elf_Scn *next = elf_nextscn(elf, NULL); next; next = elf_nextscn(elf, next)) {
        GElf_Shdr header;
        if (elf_ndxscn(next) != kept && gelf_getshdr(next, &header) &&
            header.sh_type == SHT_PROGBITS) {
            header.sh_type = SHT_NOBITS;
            gelf_update_shdr(next, &header);
        }
    }
}

// A row holds from its address up to that of the next row, unless it ends a sequence.
static void add_range(Arena *arena, Dwarf_Line *row, Dwarf_Line *next, LineRanges *ranges) {
    bool ends_sequence = false;
    dwarf_lineendsequence(row, &ends_sequence);
    const char *path = dwarf_linesrc(row, NULL, NULL);
    if (ends_sequence || !path) {
        return;
    }
    int line = 0;
    int column = 0;
    dwarf_lineno(row, &line);
    dwarf_linecol(row, &column);
    LineRange range = {.path = text_duplicate(arena, path),
                       .position = {.line = (uint32_t)line, .column = (uint32_t)column}};
    dwarf_lineaddr(row, &range.start);
    dwarf_lineaddr(next, &range.end);
    PUSH(arena, *ranges, range);
}

LineRanges read_line_table(Arena *arena, const BackendElf *file, size_t section, void *relocated) {
    Elf *elf = elf_memory(arena_copy(arena, file->bytes, file->size), file->size);
    hide_other_sections(elf, section);
    elf_getdata(elf_getscn(elf, section), NULL)->d_buf = relocated;
    Dwarf *dwarf = dwarf_begin_elf(elf, DWARF_C_READ, NULL);
    LineRanges ranges = {0};
    Dwarf_Off offset = 0;
    Dwarf_CU *unit = NULL;
    Dwarf_Lines *rows = NULL;
    size_t count = 0;
    while (dwarf_next_lines(dwarf, offset, &offset, &unit, NULL, NULL, &rows, &count) == 0) {
        for (size_t i = 0; i + 1 < count; i++) {
            add_range(arena, dwarf_onesrcline(rows, i), dwarf_onesrcline(rows, i + 1), &ranges);
        }
    }
    dwarf_end(dwarf);
    elf_end(elf);
    return ranges;
}

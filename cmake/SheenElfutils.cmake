# Finds libelf and libdw, and defines the target sheen::elfutils.
#
# A program links their archives where it can, since the shared libraries bring two more with them
# and slow every start. The archives are not position-independent, so libsheen cannot.

include(CheckCSourceCompiles)

find_path(SHEEN_ELF_HEADERS gelf.h)
find_path(SHEEN_DW_HEADERS elfutils/libdw.h)
find_library(SHEEN_ELF elf)
find_library(SHEEN_DW dw)
if(NOT (SHEEN_ELF_HEADERS AND SHEEN_DW_HEADERS AND SHEEN_ELF AND SHEEN_DW))
    message(FATAL_ERROR "sheen needs libelf and libdw. On Debian or Ubuntu, install libelf-dev and \
libdw-dev.")
endif()

set(for_libraries "${SHEEN_DW}" "${SHEEN_ELF}")
set(for_programs ${for_libraries})

# Which compression libraries the archives need depends on how they were built, so a link is tried.
find_library(SHEEN_ELF_ARCHIVE libelf.a)
find_library(SHEEN_DW_ARCHIVE libdw.a)
find_library(SHEEN_ZLIB NAMES z libz.so.1)
find_library(SHEEN_ZSTD NAMES zstd libzstd.so.1)
if(SHEEN_ELF_ARCHIVE AND SHEEN_DW_ARCHIVE)
    set(archives "${SHEEN_DW_ARCHIVE}" "${SHEEN_ELF_ARCHIVE}" "${SHEEN_ZLIB}" "${SHEEN_ZSTD}" pthread)
    list(FILTER archives EXCLUDE REGEX "-NOTFOUND$")
    set(CMAKE_REQUIRED_INCLUDES "${SHEEN_ELF_HEADERS}" "${SHEEN_DW_HEADERS}")
    set(CMAKE_REQUIRED_LIBRARIES ${archives})
    check_c_source_compiles("#include <elfutils/libdw.h>
        int main(void) {
            Dwarf *dwarf = dwarf_begin_elf(elf_memory(0, 0), DWARF_C_READ, 0);
            return dwarf_next_lines(dwarf, 0, 0, 0, 0, 0, 0, 0) + dwarf_end(dwarf);
        }" SHEEN_ELFUTILS_ARCHIVES_LINK)
    unset(CMAKE_REQUIRED_INCLUDES)
    unset(CMAKE_REQUIRED_LIBRARIES)
    if(SHEEN_ELFUTILS_ARCHIVES_LINK)
        set(for_programs ${archives})
    endif()
endif()

add_library(sheen::elfutils INTERFACE IMPORTED GLOBAL)
target_include_directories(sheen::elfutils INTERFACE "${SHEEN_ELF_HEADERS}" "${SHEEN_DW_HEADERS}")
set(is_executable "$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>")
target_link_libraries(sheen::elfutils INTERFACE
    "$<IF:${is_executable},${for_programs},${for_libraries}>")

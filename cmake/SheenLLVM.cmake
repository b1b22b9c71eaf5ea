# Finds LLVM through llvm-config and defines the target sheen::llvm.
#
# LLVM is linked statically where its archives exist, which more than halves the time that sheen
# takes to start.

set(SHEEN_LLVM_VERSION "" CACHE STRING "19 or 22; by default, the first of them that is installed")
set(llvm_versions 19 22)
if(SHEEN_LLVM_VERSION IN_LIST llvm_versions)
    set(llvm_versions ${SHEEN_LLVM_VERSION})
elseif(SHEEN_LLVM_VERSION)
    list(JOIN llvm_versions " or " choices)
    message(FATAL_ERROR "SHEEN_LLVM_VERSION must be ${choices}, not ${SHEEN_LLVM_VERSION}.")
endif()

# Asking for another version starts a new search, unless another llvm-config is named too.
if(NOT "${SHEEN_LLVM_VERSION}" STREQUAL "${SHEEN_LAST_LLVM_VERSION}"
   AND "${LLVM_CONFIG}" STREQUAL "${SHEEN_LAST_LLVM_CONFIG}")
    unset(LLVM_CONFIG CACHE)
endif()
list(TRANSFORM llvm_versions PREPEND llvm-config- OUTPUT_VARIABLE llvm_config_names)
find_program(LLVM_CONFIG NAMES ${llvm_config_names} llvm-config DOC "The llvm-config to ask")
set(SHEEN_LAST_LLVM_VERSION "${SHEEN_LLVM_VERSION}" CACHE INTERNAL "")
set(SHEEN_LAST_LLVM_CONFIG "${LLVM_CONFIG}" CACHE INTERNAL "")

function(refuse_llvm reason)
    unset(LLVM_CONFIG CACHE) # so that the next attempt searches again
    list(JOIN llvm_versions " or " choices)
    list(GET llvm_versions 0 first)
    message(FATAL_ERROR "sheen needs LLVM ${choices}, but ${reason}. On Debian or Ubuntu, install \
llvm-${first}-dev. If it is installed elsewhere, configure with -DLLVM_CONFIG=/path/to/llvm-config.")
endfunction()

# Sets `variable` to the words that llvm-config prints, or to nothing if it fails.
function(ask_llvm variable)
    execute_process(COMMAND "${LLVM_CONFIG}" ${ARGN} OUTPUT_VARIABLE answer RESULT_VARIABLE status
                    OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    if(NOT status EQUAL 0)
        set(answer "")
    endif()
    separate_arguments(answer UNIX_COMMAND "${answer}")
    set(${variable} "${answer}" PARENT_SCOPE)
endfunction()

ask_llvm(llvm_version --version)
string(REGEX MATCH "^[0-9]+" llvm_major "${llvm_version}")
if(NOT llvm_version)
    refuse_llvm("no working llvm-config was found")
elseif(NOT llvm_major IN_LIST llvm_versions)
    refuse_llvm("${LLVM_CONFIG} belongs to version ${llvm_version}")
endif()

ask_llvm(llvm_include_directory --includedir)
ask_llvm(llvm_library_directory --libdir)
if(NOT EXISTS "${llvm_include_directory}/llvm-c/Core.h")
    refuse_llvm("its headers are missing from ${llvm_include_directory}")
endif()

ask_llvm(llvm_targets --targets-built)
foreach(target X86 ARM RISCV)
    if(NOT target IN_LIST llvm_targets)
        refuse_llvm("the one that was found has no ${target} back end")
    endif()
endforeach()

add_library(sheen::llvm INTERFACE IMPORTED GLOBAL)
target_include_directories(sheen::llvm INTERFACE "${llvm_include_directory}")
set_target_properties(sheen::llvm PROPERTIES SHEEN_LLVM_MAJOR ${llvm_major})

set(is_executable "$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>")
set(llvm_components x86 arm riscv native orcjit passes bitreader bitwriter)
ask_llvm(llvm_archives --link-static --libfiles ${llvm_components})
if(llvm_archives)
    # llvm-config also names z3 and libxml2, which these components do not use. The run-time
    # libraries are enough, so their development packages are not required.
    find_library(SHEEN_ZLIB NAMES z libz.so.1)
    find_library(SHEEN_ZSTD NAMES zstd libzstd.so.1)
    target_link_libraries(sheen::llvm INTERFACE ${llvm_archives} m ${CMAKE_DL_LIBS} pthread)
    foreach(library SHEEN_ZLIB SHEEN_ZSTD)
        if(${library})
            target_link_libraries(sheen::llvm INTERFACE "${${library}}")
        endif()
    endforeach()
    target_link_libraries(sheen::llvm INTERFACE stdc++)
    # Nothing refers to a Criterion test, so collecting sections would leave no test to run.
    set(is_product "$<NOT:$<STREQUAL:$<TARGET_PROPERTY:NAME>,unit_tests>>")
    target_link_options(sheen::llvm INTERFACE "$<${is_executable}:-no-pie>"
                                              "$<${is_product}:LINKER:--gc-sections>")
else()
    ask_llvm(llvm_shared_library --link-shared --libfiles ${llvm_components})
    if(NOT llvm_shared_library)
        refuse_llvm("its libraries are missing from ${llvm_library_directory}")
    endif()
    target_link_libraries(sheen::llvm INTERFACE ${llvm_shared_library})
endif()

# lld links LLVM's archives several times faster than GNU ld.
ask_llvm(llvm_tool_directory --bindir)
if(EXISTS "${llvm_tool_directory}/ld.lld")
    target_link_options(sheen::llvm INTERFACE "-B${llvm_tool_directory}" -fuse-ld=lld)
elseif(llvm_archives AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
    # A recent assembler, such as conda-forge's, marks `push symbol@GOTPCREL` as one that the linker
    # may shorten. GNU ld 2.40 takes it for a call, and the program then jumps into LLVM's tables.
    target_link_options(sheen::llvm INTERFACE LINKER:--no-relax)
endif()

# Sets `variable` to the names in one part of llc's help, with a space after each.
function(list_llvm_names variable help part)
    string(REGEX MATCH "Available ${part} for this target:\n\n(  [^\n]*\n)+" lines "${help}")
    if(NOT lines)
        refuse_llvm("${llvm_tool_directory}/llc does not list its ${part}")
    endif()
    string(REGEX REPLACE "^[^\n]*\n\n" "" lines "${lines}")
    string(REGEX REPLACE "  ([^ \n]+)[^\n]*\n" "\\1 " names "${lines}")
    set(${variable} "${names}" PARENT_SCOPE)
endfunction()

# Writes the processors and features of each back end, which LLVM's C API cannot list, as rows of a
# table in llvm_backend/target/custom.c. The last row is for the host, whatever its architecture.
function(sheen_list_llvm_names output)
    set(llc "${llvm_tool_directory}/llc")
    set(prefixes x86 arm thumb riscv "")
    ask_llvm(host --host-target)
    set(choices -march=x86 -march=arm -march=thumb -march=riscv32 -mtriple=${host})
    foreach(prefix choice IN ZIP_LISTS prefixes choices)
        execute_process(COMMAND "${llc}" ${choice} -mcpu=help INPUT_FILE /dev/null
                        OUTPUT_VARIABLE help ERROR_VARIABLE help)
        list_llvm_names(processors "${help}" CPUs)
        list_llvm_names(features "${help}" features)
        string(APPEND rows "{\"${prefix}\",\n \"${processors}\",\n \"${features}\"},\n")
    endforeach()
    file(CONFIGURE OUTPUT "${output}" CONTENT "${rows}" @ONLY)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${llc}")
endfunction()

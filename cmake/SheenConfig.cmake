# What find_package(Sheen) reads: the program as Sheen::sheen, the library as Sheen::libsheen,
# and sheen_add_node.

cmake_policy(VERSION 3.20...3.25)
include("${CMAKE_CURRENT_LIST_DIR}/SheenTargets.cmake")
# The library is for this machine, and a bare-metal toolchain cannot even import a shared one.
if(NOT CMAKE_CROSSCOMPILING)
    include("${CMAKE_CURRENT_LIST_DIR}/SheenLibrary.cmake")
endif()

# sheen_add_node(<library> SOURCE <file> [NODE <name>] [TARGET <processor>]
#                [INCLUDE_DIRECTORIES <folder>...] [OPTIONS <option of sheen build>...])
#
# Makes a static library of one node. What links it can include its header, which is named after
# NODE, or else after SOURCE.
function(sheen_add_node library)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "SOURCE;NODE;TARGET" "INCLUDE_DIRECTORIES;OPTIONS")
    if(DEFINED arg_UNPARSED_ARGUMENTS)
        message(FATAL_ERROR "sheen_add_node(${library}) does not take: ${arg_UNPARSED_ARGUMENTS}")
    elseif(NOT DEFINED arg_SOURCE)
        message(FATAL_ERROR "sheen_add_node(${library}) needs a SOURCE")
    elseif(NOT DEFINED arg_TARGET AND CMAKE_CROSSCOMPILING
           AND NOT arg_OPTIONS MATCHES "--(target|triple)")
        message(FATAL_ERROR "sheen_add_node(${library}) needs a TARGET when cross-compiling")
    endif()

    cmake_path(ABSOLUTE_PATH arg_SOURCE NORMALIZE OUTPUT_VARIABLE source)
    cmake_path(GET source STEM LAST_ONLY name)
    set(options ${arg_OPTIONS})
    if(DEFINED arg_NODE)
        list(APPEND options --node "${arg_NODE}")
        string(REGEX REPLACE "[^A-Za-z0-9_]+" "_" name "${arg_NODE}")
    endif()
    if(DEFINED arg_TARGET)
        list(APPEND options --target "${arg_TARGET}")
    endif()
    if(CMAKE_C_COMPILER_ID MATCHES "Clang" OR CMAKE_CXX_COMPILER_ID MATCHES "Clang")
        list(APPEND options --stack-note)
    endif()
    foreach(directory IN LISTS arg_INCLUDE_DIRECTORIES)
        cmake_path(ABSOLUTE_PATH directory NORMALIZE)
        list(APPEND options -I "${directory}")
    endforeach()

    set(folder "${CMAKE_CURRENT_BINARY_DIR}/${library}.sheen")
    set(stem "${folder}/${name}")
    add_custom_command(
        OUTPUT "${stem}.o" "${stem}.h"
        COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}"
        COMMAND Sheen::sheen build "${source}" ${options} -o "${stem}.o" --depfile "${stem}.d"
        DEPENDS "${source}" "$<TARGET_FILE:Sheen::sheen>"
        DEPFILE "${stem}.d"
        COMMENT "Compiling node ${name}"
        VERBATIM
    )
    add_library(${library} STATIC "${stem}.o" "${stem}.h")
    set_target_properties(${library} PROPERTIES LINKER_LANGUAGE C)
    target_include_directories(${library} INTERFACE "${folder}")
    if(NOT CMAKE_CROSSCOMPILING)
        target_link_libraries(${library} INTERFACE m)
    endif()
endfunction()

cmake_minimum_required(VERSION 3.20)
project(sheen VERSION 0.1.0 LANGUAGES C CXX) # C++ only to link LLVM

option(SHEEN_WERROR "Treat warnings as errors" OFF)
option(SHEEN_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(SHEEN_SANITIZE_THREADS "Build with ThreadSanitizer" OFF)
option(SHEEN_FUZZ "Build the libFuzzer targets, which need Clang; see scripts/fuzz" OFF)
option(SHEEN_TESTS "Build the unit tests, which need Criterion" ON)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, or Debug for assertions" FORCE)
endif()

set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Only what sheen.h declares is visible. The user's C is loaded into sheen, and must reach the C
# library's functions, never sheen's.
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON) # for libsheen.so
list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(SheenEmbed)

include_directories("${PROJECT_SOURCE_DIR}")
add_compile_definitions(_GNU_SOURCE)
# Folded and interpreted reals must round as generated code does, so nothing may be fused.
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -ffp-contract=off)
if(SHEEN_WERROR)
    add_compile_options(-Werror)
endif()
if(SHEEN_SANITIZE)
    add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                        -fno-omit-frame-pointer)
    add_link_options(-fsanitize=address,undefined)
endif()
if(SHEEN_SANITIZE_THREADS)
    add_compile_options(-fsanitize=thread -g)
    add_link_options(-fsanitize=thread)
endif()
if(SHEEN_FUZZ)
    add_compile_options(-fsanitize=fuzzer-no-link)
    add_compile_definitions(SHEEN_FUZZ)
endif()

# Each folder but the last is a library, sheen_<folder>, and links only folders before it in this list.
foreach(folder support ir frontend llvm_backend runtime jit simulation proof driver cli)
    add_subdirectory(${folder})
endforeach()

include(SheenPackage)
add_subdirectory(packaging)
add_subdirectory(bench)

if(SHEEN_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()

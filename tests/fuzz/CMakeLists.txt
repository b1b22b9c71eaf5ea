add_library(fuzz_shared OBJECT compile.c messages.c)

# Without SHEEN_FUZZ the targets are compiled but not linked, so that they cannot rot.
foreach(target lustre lucid trace)
    if(SHEEN_FUZZ)
        add_executable(fuzz_${target} ${target}.c)
        target_link_libraries(fuzz_${target} PRIVATE fuzz_shared sheen_frontend sheen_simulation)
        target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer -Wl,--wrap=source_read)
        set_target_properties(fuzz_${target} PROPERTIES
                              RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
    else()
        add_library(fuzz_${target} OBJECT ${target}.c)
    endif()
endforeach()

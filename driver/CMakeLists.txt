add_library(sheen_driver STATIC
    analysis.c
    driver.c
    options.c
    prompt.c
    run.c
)
target_link_libraries(sheen_driver PUBLIC sheen_frontend sheen_simulation sheen_proof)

# The sheen program links the driver statically, and not through libsheen.so: relocating a shared copy
# of LLVM would slow its start.
add_library(libsheen SHARED
    api/call.c
    api/node.c
    api/ports.c
    api/program.c
)
set(exports "${CMAKE_CURRENT_SOURCE_DIR}/api/exports.map")
set_target_properties(libsheen PROPERTIES
    OUTPUT_NAME sheen
    VERSION ${PROJECT_VERSION}
    SOVERSION 0
    LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}"
    PUBLIC_HEADER "${CMAKE_CURRENT_SOURCE_DIR}/api/sheen.h"
    LINK_DEPENDS "${exports}"
)
target_compile_definitions(libsheen PRIVATE SHEEN_VERSION="${PROJECT_VERSION}")
target_include_directories(libsheen INTERFACE "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/api>")
target_link_libraries(libsheen PRIVATE sheen_driver)
# LLVM leaves destructors behind for threads and for the exit, so dlclose must not unmap it.
target_link_options(libsheen PRIVATE "LINKER:--version-script=${exports}" LINKER:-z,nodelete)
if(SHEEN_SANITIZE)
    # ASan works only if the program itself loads it.
    target_link_options(libsheen INTERFACE -fsanitize=address,undefined)
endif()

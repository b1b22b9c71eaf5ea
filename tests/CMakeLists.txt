find_library(CRITERION_LIBRARY criterion)
if(NOT CRITERION_LIBRARY)
    message(FATAL_ERROR "The unit tests need Criterion: install libcriterion-dev, "
                        "or configure with -DSHEEN_TESTS=OFF.")
endif()

file(GLOB unit_test_sources CONFIGURE_DEPENDS unit/*/*.c)
add_executable(unit_tests ${unit_test_sources})
set_target_properties(unit_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_link_libraries(unit_tests PRIVATE libsheen sheen_proof sheen_simulation ${CRITERION_LIBRARY} m)

# Programs that use libsheen, for integration/driver/library.py.
foreach(host host memory threads)
    add_executable(libsheen_${host} integration/driver/${host}.c)
    target_link_libraries(libsheen_${host} PRIVATE libsheen m pthread)
endforeach()

add_executable(ir_tool ir/ir_tool.c unit/ir/random_values.c)
set_target_properties(ir_tool PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_link_libraries(ir_tool PRIVATE sheen_llvm_backend)

add_subdirectory(fuzz)

add_test(NAME all COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/run" --build "${PROJECT_BINARY_DIR}")

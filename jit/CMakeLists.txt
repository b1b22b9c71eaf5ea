find_library(FFI_LIBRARY ffi)
if(NOT FFI_LIBRARY)
    message(FATAL_ERROR "sheen needs libffi. On Debian or Ubuntu, install libffi-dev.")
endif()

add_library(sheen_jit STATIC
    externals.c
    foreign.c
    jit.c
)
target_link_libraries(sheen_jit PUBLIC sheen_llvm_backend PRIVATE ${FFI_LIBRARY} ${CMAKE_DL_LIBS})

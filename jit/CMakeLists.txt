add_library(sheen_jit STATIC
    jit.c
)
target_link_libraries(sheen_jit PUBLIC sheen_llvm_backend ${CMAKE_DL_LIBS} m)

find_path(UTF8PROC_INCLUDE_DIR utf8proc.h)
find_library(UTF8PROC_LIBRARY utf8proc)
find_library(UTF8PROC_ARCHIVE NAMES libutf8proc.a utf8proc)
if(NOT UTF8PROC_INCLUDE_DIR OR NOT UTF8PROC_LIBRARY)
    message(FATAL_ERROR "sheen needs utf8proc. On Debian or Ubuntu, install libutf8proc-dev.")
endif()

add_library(sheen_support STATIC
    arena.c
    budget.c
    choices.c
    diagnostic.c
    diagnostic_print.c
    files.c
    graph.c
    label.c
    map.c
    monotonic.c
    partition.c
    process.c
    quantity.c
    snippet.c
    source.c
    suggestion.c
    text.c
    threads.c
    unicode.c
    vector.c
)
target_link_libraries(sheen_support PUBLIC pthread)

# A program starts sooner with the archive. A shared library takes the shared utf8proc, since the
# archive need not be position-independent. TYPE is that of the target being linked.
target_include_directories(sheen_support SYSTEM PRIVATE ${UTF8PROC_INCLUDE_DIR})
target_link_libraries(sheen_support INTERFACE
    "$<IF:$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>,${UTF8PROC_ARCHIVE},${UTF8PROC_LIBRARY}>")

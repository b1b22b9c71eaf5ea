find_library(JANSSON_LIBRARY jansson)
if(NOT JANSSON_LIBRARY)
    message(FATAL_ERROR "sheen needs Jansson. On Debian or Ubuntu, install libjansson-dev.")
endif()
find_library(EDIT_LIBRARY edit)
if(NOT EDIT_LIBRARY)
    message(FATAL_ERROR "sheen needs libedit. On Debian or Ubuntu, install libedit-dev.")
endif()

add_executable(sheen
    commands/automaton.c
    commands/bench/bench.c
    commands/bench/compare.c
    commands/bench/report.c
    commands/build.c
    commands/check.c
    commands/run/expect.c
    commands/run/interactive.c
    commands/run/report.c
    commands/run/run.c
    commands/timing.c
    common/inputs.c
    common/json.c
    common/messages.c
    common/options.c
    common/output.c
    common/timing_report.c
    main.c
    repl/commands.c
    repl/completion.c
    repl/console.c
    repl/current.c
    repl/definitions.c
    repl/inspect.c
    repl/load.c
    repl/model.c
    repl/player.c
    repl/repl.c
    repl/script.c
    repl/set.c
    repl/stepping.c
    repl/until.c
    repl/watch.c
    usage/arguments.c
    usage/completion.c
    usage/help.c
    usage/man_page.c
)
set_target_properties(sheen PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_compile_definitions(sheen PRIVATE SHEEN_VERSION="${PROJECT_VERSION}")
target_link_libraries(sheen PRIVATE sheen_driver ${JANSSON_LIBRARY} ${EDIT_LIBRARY})

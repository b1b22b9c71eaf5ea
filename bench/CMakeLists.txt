# bench/run builds this when it needs it.
add_executable(jit_race EXCLUDE_FROM_ALL twins/driver/jit.c twins/driver/race.c)
target_compile_options(jit_race PRIVATE -O2)
target_link_libraries(jit_race PRIVATE sheen_driver)

# The harness is compiled for the board at each run, so sheen carries its sources.
set(harness counter.h firmware.c image.ld main.c Makefile meter.c meter.h node.h semihosting.h
            startup.c system.c)
list(TRANSFORM harness PREPEND ../runtime/cortex_m/)
sheen_embed(harness simulation/board/image.h ${harness}
            ../runtime/console/console.c ../runtime/console/console.h)

add_library(sheen_simulation STATIC
    harness_files.c
    board/board.c
    board/emulator.c
    board/image.c
    board/object.c
    board/tool.c
    engines/emulator_engine.c
    engines/interpreter_engine.c
    engines/jit_engine.c
    inputs/generator.c
    engines/link.c
    inputs/random_reader.c
    inputs/search.c
    inputs/shrink.c
    inputs/monitor.c
    measure/board.c
    measure/host.c
    measure/recording.c
    measure/statistics.c
    run/coverage.c
    run/pace.c
    run/simulation.c
    run/summary.c
    trace/compare/comparison.c
    trace/compare/expected.c
    trace/layout.c
    trace/read/csv_reader.c
    trace/read/csv_records.c
    trace/read/csv_table.c
    trace/read/headings.c
    trace/read/lines.c
    trace/read/prompt_reader.c
    trace/read/reader.c
    trace/read/rif_reader.c
    trace/read/rif_scanner.c
    trace/row/cell.c
    trace/row/column.c
    trace/row/decimal.c
    trace/row/notation.c
    trace/row/rif_cell.c
    trace/write/csv_writer.c
    trace/write/envelope.c
    trace/write/rif_writer.c
    trace/write/svg_writer.c
    trace/write/table_writer.c
    trace/write/vcd_writer.c
    trace/write/writer.c
)
target_link_libraries(sheen_simulation PUBLIC sheen_jit sheen_runtime)

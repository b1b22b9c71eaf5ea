// Measures steps under QEMU, whose virtual clock advances by a fixed time for each instruction. The
// harness reads that clock around each step, so the counts are exact.
#include "simulation/measure/measure.h"

static const char *count_instructions(Arena *arena, Emulator *emulator, size_t output_size,
                                      const SimRecording *recording, double *costs) {
    void *outputs = arena_allocate(arena, output_size, 1);
    for (size_t i = 0; i < recording->step_count; i++) {
        uint32_t count = 0;
        const char *error = emulator_step(emulator, recorded_inputs(recording, i), outputs, &count);
        if (error || count == UINT32_MAX) {
            return text_format(arena, "at step %zu, %s", i + 1,
                               error ? error : "there were more instructions than can be counted");
        }
        costs[i] = count;
    }
    return NULL;
}

bool sim_measure_on_board(const SimEngineOptions *options, const SimRecording *recording,
                          SimMeasurement *measurement) {
    Arena *arena = options->program->arena;
    SimImageOptions image;
    if (!sim_compile_for_board(options, false, &image)) {
        return false;
    }
    const char *error = NULL;
    Emulator *emulator = emulator_start(arena, &image, &error);
    if (!emulator) {
        return report_failure(options->diagnostics, "%s", error);
    }
    *measurement = (SimMeasurement){
        .costs = NEW_ARRAY(arena, double, recording->step_count),
        .state_size = image.state_size,
    };
    error = count_instructions(arena, emulator, image.output_size, recording, measurement->costs);
    if (!error) {
        error = emulator_footprint(emulator, &measurement->footprint);
    }
    if (!error && measurement->footprint.stack_size == UINT32_MAX) {
        error = "a step used up the emulated board's stack";
    }
    emulator_stop(emulator);
    return error ? report_failure(options->diagnostics, "%s", error) : true;
}

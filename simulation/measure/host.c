// Most steps take less time than reading the clock, and any may be interrupted. So the recording is
// run through several times, and a step's time is the interquartile mean of its samples, less
// the same for a step that does nothing. The rate comes from passes with no clock inside.
#include "simulation/measure/measure.h"

#include "ir/interface.h"
#include "simulation/measure/statistics.h"
#include "support/monotonic.h"

#include <math.h>
#include <string.h>

enum {
    MOST_PASSES = 63,
    MOST_SAMPLES = 4 * 1000 * 1000,
    IDLE_SAMPLES = 256, // in each pass
    STEPS_BACK_TO_BACK = 20000,
};

#define NANOSECONDS_TO_SPEND 1e9

typedef void Stepper(void *state, const void *inputs, void *outputs);

typedef struct {
    const Jit *jit;
    const SimRecording *recording;
    void *state;
    void *inputs;
    void *outputs;
} Benchmark;

// Waits for the earlier instructions to finish. Otherwise the processor would overlap a short step
// with the reading of the clock, and the step would seem to take no time.
static inline void finish_instructions(void) {
#if defined(__x86_64__)
    __asm__ volatile("lfence" ::: "memory");
#elif defined(__aarch64__)
    __asm__ volatile("isb" ::: "memory");
#endif
}

static void do_nothing(void *state, const void *inputs, void *outputs) {
    (void)state;
    (void)inputs;
    (void)outputs;
}

__attribute__((noinline)) static double time_step(const Benchmark *benchmark,
                                                  Stepper *volatile step) {
    uint64_t start = monotonic_nanoseconds();
    finish_instructions();
    step(benchmark->state, benchmark->inputs, benchmark->outputs);
    finish_instructions();
    return (double)(monotonic_nanoseconds() - start);
}

static void time_each_step(const Benchmark *benchmark, double *samples) {
    const SimRecording *recording = benchmark->recording;
    benchmark->jit->reset(benchmark->state);
    for (size_t i = 0; i < recording->step_count; i++) {
        memcpy(benchmark->inputs, recorded_inputs(recording, i), recording->layout->input_size);
        samples[i] = time_step(benchmark, benchmark->jit->step);
    }
}

// The nanoseconds of a mean step. A short recording is repeated, unless its steps are long.
static double time_back_to_back(const Benchmark *benchmark, double step_time) {
    const char *inputs = benchmark->recording->inputs;
    size_t size = benchmark->recording->layout->input_size;
    size_t count = benchmark->recording->step_count;
    double wanted = fmin(STEPS_BACK_TO_BACK, NANOSECONDS_TO_SPEND / MOST_PASSES / 4 / step_time);
    size_t repeats = 1 + ((size_t)wanted / count);
    Stepper *step = benchmark->jit->step;
    uint64_t start = monotonic_nanoseconds();
    for (size_t repeat = 0; repeat < repeats; repeat++) {
        benchmark->jit->reset(benchmark->state);
        for (size_t i = 0; i < count; i++) {
            step(benchmark->state, inputs + (i * size), benchmark->outputs);
        }
    }
    return (double)(monotonic_nanoseconds() - start) / (double)(repeats * count);
}

static double mean(const double *samples, size_t count) {
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        total += samples[i];
    }
    return total / (double)count;
}

static double interquartile_mean(double *samples, size_t count) {
    sort_costs(samples, count);
    size_t quarter = (count + 1) / 4;
    return mean(samples + quarter, count - (2 * quarter));
}

// Gives each step one cost from its samples in all the passes, less the cost of the timer.
static void settle_costs(double *const *passes, size_t step_count, SimMeasurement *measurement) {
    double timer_cost = measurement->host.timer_cost;
    for (size_t i = 0; i < step_count; i++) {
        double samples[MOST_PASSES];
        for (size_t pass = 0; pass < measurement->host.passes; pass++) {
            samples[pass] = passes[pass][i];
            measurement->host.slowest_sample =
                fmax(measurement->host.slowest_sample, samples[pass] - timer_cost);
        }
        measurement->costs[i] =
            fmax(0, interquartile_mean(samples, measurement->host.passes) - timer_cost);
    }
}

// A program with effects, such as printing, runs only once.
static void measure(Arena *arena, const Benchmark *benchmark, bool has_effects,
                    SimMeasurement *measurement) {
    size_t step_count = benchmark->recording->step_count;
    double *passes[MOST_PASSES];
    double mean_times[MOST_PASSES];
    double *idle = NEW_ARRAY(arena, double, (size_t)MOST_PASSES *IDLE_SAMPLES);
    size_t count = 0;
    uint64_t start = monotonic_nanoseconds();
    do {
        for (size_t i = 0; i < IDLE_SAMPLES; i++) {
            idle[(count * IDLE_SAMPLES) + i] = time_step(benchmark, do_nothing);
        }
        passes[count] = NEW_ARRAY(arena, double, step_count);
        time_each_step(benchmark, passes[count]);
        mean_times[count] =
            has_effects ? 0
                        : time_back_to_back(benchmark, fmax(1, mean(passes[count], step_count)));
        count++;
    } while (!has_effects && count < MOST_PASSES && count * step_count < MOST_SAMPLES &&
             (double)(monotonic_nanoseconds() - start) < NANOSECONDS_TO_SPEND);

    measurement->host.passes = count;
    measurement->host.timer_cost = interquartile_mean(idle, count * IDLE_SAMPLES);
    settle_costs(passes, step_count, measurement);
    sort_costs(mean_times, count);
    double step_time =
        has_effects ? fmax(1, mean(measurement->costs, step_count)) : mean_times[count / 2];
    measurement->host.reactions_per_second = 1e9 / step_time;
}

bool sim_measure_on_host(const SimEngineOptions *options, const SimRecording *recording,
                         SimMeasurement *measurement) {
    const IrProgram *program = options->program;
    Arena *arena = program->arena;
    JitOptions shipped = {options->level, options->target, .is_shipped = true,
                          .externals = options->linked.host};
    Jit *jit = jit_create(program, &shipped, options->diagnostics);
    if (!jit) {
        return false;
    }
    Benchmark benchmark = {
        .jit = jit,
        .recording = recording,
        .state = arena_allocate(arena, jit->state.size, 1),
        .inputs = arena_allocate(arena, recording->layout->input_size, 1),
        .outputs = arena_allocate(arena, ir_interface(program->main).outputs->size, 1),
    };
    *measurement = (SimMeasurement){
        .costs = NEW_ARRAY(arena, double, recording->step_count),
        .state_size = jit->state.size,
        .host.processor = jit_processor(arena),
    };
    measure(arena, &benchmark, program->main->has_effects, measurement);
    jit_dispose(jit);
    return true;
}

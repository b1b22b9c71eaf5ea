// What each step of a recording costs, in the code that `sheen build` ships.
#pragma once

#include "simulation/board/emulator.h"
#include "simulation/engines/engine.h"
#include "simulation/measure/recording.h"

typedef struct {
    double *costs; // for each step: nanoseconds on this machine, and instructions on a board
    uint64_t state_size;
    SimFootprint footprint; // on a board
    struct {
        const char *processor; // by LLVM's name for it
        size_t passes;
        double timer_cost;     // which has been taken out
        double slowest_sample; // interruptions and cold caches included
        double reactions_per_second;
    } host;
} SimMeasurement;

// The program is optimised as for `build`. Each returns false after reporting why.
bool sim_measure_on_host(const SimEngineOptions *options, const SimRecording *recording,
                         SimMeasurement *measurement);
bool sim_measure_on_board(const SimEngineOptions *options, const SimRecording *recording,
                          SimMeasurement *measurement);

// Joins the front end to the provers: a checked source becomes the model that they work on.
#pragma once

#include "driver/driver.h"
#include "proof/always/prove.h"
#include "proof/automaton/automaton.h"
#include "simulation/trace/layout.h"

// The main node, ready to be analysed.
typedef struct {
    const char *name;
    SimRowLayout layout; // of the steps of a refutation
    ProofModel *model;
} DriverAnalysis;

// The model shows the main node's locals too, if one of the claimed names needs them.
bool driver_analyse(Driver *driver, Strings claimed, DriverAnalysis *analysis);

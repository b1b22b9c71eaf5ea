// Inputs from RIF.
#pragma once

#include "simulation/trace/read/reader.h"
#include "simulation/trace/read/rif_scanner.h"

// Reads the header, and finds the input columns in it. Returns NULL if it reported an error.
TraceReader *rif_reader_create(RifScanner scanner, ColumnNames names);

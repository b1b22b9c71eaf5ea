// Inputs from CSV.
#pragma once

#include "simulation/trace/read/csv_table.h"
#include "simulation/trace/read/reader.h"

// Reads the header, and finds the input columns in it. Returns NULL if it reported an error.
TraceReader *csv_reader_create(CsvTable table);

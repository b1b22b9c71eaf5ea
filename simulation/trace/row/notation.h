// Values as spreadsheets and loggers spell them: `1,5`, `3.000000`, `0x1F`, `VRAI`, `on`. This is
// the slow path, for what sim_cell_parse refuses or might misread.
//
// `1,234` is a fraction in one country and a thousand in another. It is read only once the trace
// has shown its decimal mark in a number that leaves no doubt, such as `0,5`.
#pragma once

#include "simulation/trace/row/column.h"
#include "support/diagnostic.h"

typedef enum {
    DECIMAL_UNSTATED,
    DECIMAL_POINT,
    DECIMAL_COMMA,
} SimDecimalMark;

// What is known of one trace's numbers.
typedef struct {
    SimDecimalMark stated; // by the user
    bool suspects_comma;   // the trace has semicolons, which mostly go with decimal commas
    bool has_seen_point;
    bool has_seen_comma;
} Notation;

// Learns the decimal mark from a cell, if it shows one.
void notation_observe(Notation *notation, const char *text, size_t length);
// Whether the point is the decimal mark, so that whatever sim_cell_parse accepts is read rightly.
bool notation_is_plain(const Notation *notation);

// Like sim_cell_parse.
bool notation_parse(Notation *notation, const SimColumn *column, const char *text, size_t length,
                    SimRow row);
// Says why the text at `span` is no value of the column.
void report_bad_cell(Diagnostics *diagnostics, const Notation *notation, const SimColumn *column,
                     Span span);

// Columns are indexed by their exact and their loose names. Exact matches are made first, so that a
// loose heading never takes a column that another heading names exactly.
#include "simulation/trace/read/headings.h"

#include "simulation/trace/row/cell.h"
#include "support/words.h"

#include <ctype.h>

enum {
    MISSING_COLUMNS_SHOWN = 10
};

// Two of the wanted columns that share a loose name, which is enough to report an ambiguity.
typedef struct {
    const SimColumn *first;
    const SimColumn *second;
} LooseMatches;

// The length of a name without a final unit such as `(km/h)` or `[V]`. An index is not a unit.
static size_t length_without_unit(const char *name) {
    size_t length = strlen(name);
    const char *open = strrchr(name, text_ends_with(name, ")") ? '(' : '[');
    if (!open || open == name || !strchr(")]", name[length - 1])) {
        return length;
    }
    bool is_index = open + 1 + strspn(open + 1, "0123456789 ") == name + length - 1;
    return is_index ? length : (size_t)(open - name);
}

// The name's words in lower case, with one `_` between them.
static const char *loose_name(Arena *arena, const char *name) {
    size_t length = length_without_unit(name);
    char *loose = arena_allocate(arena, length + 1, 1);
    char *end = loose;
    bool is_between_words = false;
    for (size_t i = 0; i < length; i++) {
        bool is_hard_space = text_starts_with(name + i, "\u00A0");
        if (is_hard_space || strchr(" \t\n_-.[]()", name[i])) {
            i += is_hard_space;
            is_between_words = end > loose;
            continue;
        }
        if (is_between_words) {
            *end++ = '_';
        }
        *end++ = (char)tolower((unsigned char)name[i]);
        is_between_words = false;
    }
    return loose;
}

bool column_names_want(const ColumnNames *names, const SimColumn *column) {
    return column->is_input == (names->side == SIDE_INPUTS);
}

// Where an input and an output share a name, it stands for the one on the side being read.
static void add_name(ColumnNames *names, SimColumn *column) {
    bool is_wanted = column_names_want(names, column);
    if (is_wanted || !text_map_get(&names->exact, column->name)) {
        text_map_put(names->arena, &names->exact, column->name, column);
    }
    const char *loose = loose_name(names->arena, column->name);
    LooseMatches *matches = text_map_get(&names->loose, loose);
    if (!matches) {
        matches = NEW(names->arena, LooseMatches);
        text_map_put(names->arena, &names->loose, loose, matches);
    }
    if (is_wanted) {
        *(matches->first ? &matches->second : &matches->first) = column;
        names->wanted_count++;
    }
}

ColumnNames column_names_create(Diagnostics *diagnostics, SimColumns columns, Side side) {
    ColumnNames names = {diagnostics->arena, diagnostics, columns, .side = side};
    for (size_t i = 0; i < columns.count; i++) {
        add_name(&names, &columns.items[i]);
    }
    return names;
}

// `taken` holds the columns that other headings name exactly.
static void match_loosely(Heading *heading, const ColumnNames *names, const PointerMap *taken) {
    const char *loose = loose_name(names->arena, heading->name);
    const LooseMatches *matches = *loose ? text_map_get(&names->loose, loose) : NULL;
    heading->is_known = matches != NULL;
    if (!matches || !matches->first) {
        return;
    }
    if (!pointer_map_get(taken, matches->first) ||
        (matches->second && !pointer_map_get(taken, matches->second))) {
        heading->column = matches->first;
        heading->other_match = matches->second;
    }
}

static PointerMap headings_by_column(Arena *arena, Headings headings) {
    PointerMap map = {0};
    FOR_EACH (heading, headings) {
        if (heading.column && !pointer_map_get(&map, heading.column)) {
            pointer_map_put(arena, &map, heading.column, &headings.items[heading_index]);
        }
    }
    return map;
}

size_t headings_match(Headings headings, const ColumnNames *names) {
    for (size_t i = 0; i < headings.count; i++) {
        Heading *heading = &headings.items[i];
        const SimColumn *column = text_map_get(&names->exact, heading->name);
        heading->is_known = column != NULL;
        heading->column = column && column_names_want(names, column) ? column : NULL;
    }
    PointerMap taken = headings_by_column(names->arena, headings);
    FOR_EACH (heading, headings) {
        if (!heading.is_known) {
            match_loosely(&headings.items[heading_index], names, &taken);
        }
    }
    return headings_by_column(names->arena, headings).count;
}

static bool check_distinct(Headings headings, const PointerMap *named, Diagnostics *diagnostics) {
    FOR_EACH (heading, headings) {
        const Heading *first = heading.column ? pointer_map_get(named, heading.column) : NULL;
        if (!first || (first == &headings.items[heading_index] && !heading.other_match)) {
            continue;
        }
        const char *name = span_excerpt(diagnostics->arena, heading.span);
        if (heading.other_match) {
            report_error(diagnostics, DIAGNOSTIC_TRACE, heading.span,
                         "`%s` could be `%s` or `%s`: spell it as the program does", name,
                         heading.column->name, heading.other_match->name);
        } else if (text_equal(first->name, heading.name)) {
            report_error(diagnostics, DIAGNOSTIC_TRACE, heading.span,
                         "the trace has two columns named `%s`", name);
        } else {
            report_error(diagnostics, DIAGNOSTIC_TRACE, heading.span,
                         "both `%s` and `%s` could be the column for `%s`: rename one",
                         span_excerpt(diagnostics->arena, first->span), name, heading.column->name);
        }
        return false;
    }
    return true;
}

static Diagnostic *report_missing(Headings headings, Span line, const SimColumn *column,
                                  Diagnostics *diagnostics) {
    Suggestion suggestion = {.written = column->name};
    FOR_EACH (heading, headings) {
        if (!heading.column) {
            suggestion_offer(&suggestion, heading.name);
            line = suggestion.best == heading.name ? heading.span : line;
        }
    }
    Diagnostic *error =
        report_error(diagnostics, DIAGNOSTIC_TRACE, line,
                     "the trace has no column for the input `%s`, which takes %s", column->name,
                     sim_cell_expectation(diagnostics->arena, column));
    if (suggestion.best) {
        diagnostic_note(error, NO_SPAN, "should `%s` be `%s`?", suggestion.best, column->name);
    }
    return error;
}

static bool check_inputs(Headings headings, Span line, const ColumnNames *names,
                         const PointerMap *named) {
    size_t missing = 0;
    Diagnostic *last = NULL;
    for (size_t i = 0; i < names->columns.count; i++) {
        const SimColumn *column = &names->columns.items[i];
        if (column->is_input && !pointer_map_get(named, column) &&
            missing++ < MISSING_COLUMNS_SHOWN) {
            last = report_missing(headings, line, column, names->diagnostics);
        }
    }
    if (missing > MISSING_COLUMNS_SHOWN) {
        diagnostic_note(last, NO_SPAN, "%zu more are missing", missing - MISSING_COLUMNS_SHOWN);
    }
    if (last && named->count == 0) {
        diagnostic_note(last, NO_SPAN, "a trace starts with its inputs' names, between commas");
    }
    return missing == 0;
}

static bool is_time_stamp(Arena *arena, const char *name) {
    const char *loose = loose_name(arena, name);
    return *loose == '\0' || word_is_in(loose, "step time timestamp time_stamp date");
}

// An unknown name is an error: a misspelt output would never be compared, so its test could not
// fail.
static bool check_outputs(Headings headings, Span line, const ColumnNames *names,
                          const PointerMap *named) {
    FOR_EACH (heading, headings) {
        if (heading.is_known || is_time_stamp(names->arena, heading.name)) {
            continue;
        }
        Diagnostic *error = report_error(names->diagnostics, DIAGNOSTIC_TRACE, heading.span,
                                         "the node has no output named `%s`",
                                         span_excerpt(names->arena, heading.span));
        Suggestion suggestion = {.written = heading.name};
        FOR_EACH (column, names->columns) {
            suggestion_offer(&suggestion, column.name);
        }
        diagnostic_suggest(error, &suggestion);
        if (!suggestion.best) {
            diagnostic_note(error, NO_SPAN, "a local variable is compared only under --locals");
        }
        return false;
    }
    if (named->count == 0) {
        report_error(names->diagnostics, DIAGNOSTIC_TRACE, line,
                     "the trace names no output, so there is nothing to compare");
    }
    return named->count > 0;
}

bool headings_check(Headings headings, Span line, const ColumnNames *names) {
    PointerMap named = headings_by_column(names->arena, headings);
    if (!check_distinct(headings, &named, names->diagnostics)) {
        return false;
    }
    return names->side == SIDE_INPUTS ? check_inputs(headings, line, names, &named)
                                      : check_outputs(headings, line, names, &named);
}

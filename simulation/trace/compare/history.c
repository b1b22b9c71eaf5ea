#include "simulation/trace/compare/history.h"

#include "simulation/trace/row/cell.h"
#include "support/text.h"

#include <inttypes.h>
#include <string.h>

enum {
    MOST_LINES_OF_A_KIND = 12 // inputs, outputs that are right, and outputs that are wrong
};

typedef struct {
    const char *cells[1 + HISTORY_LENGTH]; // a name, then the steps
    const char *wanted;
} Line;

typedef VECTOR(Line) Lines;

History history_create(Arena *arena, size_t row_size) {
    History history = {.arena = arena, .row_size = row_size};
    for (size_t i = 0; i < HISTORY_LENGTH; i++) {
        history.rows[i] = (Row){.bytes = arena_allocate(arena, row_size, 1),
                                .is_nil = NEW_ARRAY(arena, bool, row_size)};
    }
    return history;
}

void history_add(History *history, Row row) {
    Row kept = history->rows[history->step_count++ % HISTORY_LENGTH];
    memcpy(kept.bytes, row.bytes, history->row_size);
    if (row.is_nil) {
        memcpy(kept.is_nil, row.is_nil, history->row_size);
    }
}

static size_t kept_count(const History *history) {
    return history->step_count < HISTORY_LENGTH ? history->step_count : HISTORY_LENGTH;
}

// `column` is NULL for the steps' numbers.
static Line line_of(const History *history, const Column *column, const char *wanted) {
    Line line = {.cells = {column ? column->name : "step"}, .wanted = wanted};
    uint64_t step = history->step_count - kept_count(history);
    for (size_t i = 1; i <= kept_count(history); i++, step++) {
        line.cells[i] =
            column ? cell_spelling(history->arena, column, history->rows[step % HISTORY_LENGTH])
                   : text_format(history->arena, "%" PRIu64, step + 1);
    }
    return line;
}

static Lines choose_lines(const History *history, Columns columns, Mismatches mismatches) {
    PointerMap wrong = {0};
    FOR_EACH (mismatch, mismatches) {
        pointer_map_put(history->arena, &wrong, mismatch.column, &mismatches.items[mismatch_index]);
    }
    Lines lines = {0};
    PUSH(history->arena, lines, line_of(history, NULL, NULL));
    size_t input_count = 0;
    size_t right_count = 0;
    size_t wrong_count = 0;
    for (size_t i = 0; i < columns.count; i++) {
        const Column *column = &columns.items[i];
        const Mismatch *mismatch = pointer_map_get(&wrong, column);
        size_t *count = column->is_input ? &input_count : &right_count;
        count = mismatch ? &wrong_count : count;
        if (++*count <= MOST_LINES_OF_A_KIND) {
            PUSH(history->arena, lines,
                 line_of(history, column, mismatch ? mismatch->wanted : NULL));
        }
    }
    return lines;
}

void history_print(const History *history, Columns columns, Mismatches mismatches, FILE *stream) {
    Lines lines = choose_lines(history, columns, mismatches);
    int widths[1 + HISTORY_LENGTH] = {0};
    FOR_EACH (line, lines) {
        for (size_t i = 0; i <= kept_count(history); i++) {
            int width = (int)strlen(line.cells[i]);
            widths[i] = width > widths[i] ? width : widths[i];
        }
    }
    FOR_EACH (line, lines) {
        fprintf(stream, "  %-*s |", widths[0], line.cells[0]);
        for (size_t i = 1; i <= kept_count(history); i++) {
            fprintf(stream, " %*s", widths[i], line.cells[i]);
        }
        if (line.wanted) {
            fprintf(stream, "  <- expected %s", line.wanted);
        }
        fputc('\n', stream);
    }
    if (lines.count <= columns.count) {
        fprintf(stream, "  and %zu more columns\n", columns.count + 1 - lines.count);
    }
}

// Asks a person for each input in turn, and again after an answer that does not fit.
#include "simulation/trace/read/reader.h"

#include "simulation/trace/read/lines.h"
#include "simulation/trace/row/cell.h"

#include <inttypes.h>

typedef struct {
    SimReader interface;
    Arena *arena;
    SimLineReader lines;
    FILE *prompts;
    Notation notation;
    SimColumns columns;
    uint64_t step_count;
    SimColumns absent; // in the current step
} PromptReader;

static const char *type_name(Arena *arena, const SimColumn *column) {
    static const char *const names[] = {
        [COLUMN_BOOL] = "bool", [COLUMN_SIGNED] = "int", [COLUMN_UNSIGNED] = "int",
        [COLUMN_REAL] = "real", [COLUMN_CHAR] = "char",  [COLUMN_UNIT] = "()",
    };
    bool lists_values = column->kind == COLUMN_ENUM || column->has_range;
    return lists_values ? sim_cell_expectation(arena, column) : names[column->kind];
}

// The argument of a constructor that was not chosen is not asked for.
static bool is_ruled_out(const SimColumn *column, SimRow row) {
    for (const IrGuard *guard = column->guard; guard; guard = guard->outer) {
        if (guard->kind == IR_GUARD_VARIANT && !row_meets_guard(row, guard)) {
            return true;
        }
    }
    return false;
}

// A clock is known only once the step has run, so a clocked input may always be absent.
static bool may_be_absent(const SimColumn *column, SimRow row) {
    for (const IrGuard *guard = column->guard; guard; guard = guard->outer) {
        if (guard->kind == IR_GUARD_CLOCK ||
            (guard->kind == IR_GUARD_SIGNAL && !row_meets_guard(row, guard))) {
            return true;
        }
    }
    return false;
}

// In a signal that was left absent, the other columns are absent too.
static bool follows_absent_signal(const PromptReader *reader, const SimColumn *column, SimRow row) {
    return reader->absent.count > 0 && column->guard && column->guard->kind == IR_GUARD_SIGNAL &&
           LAST(reader->absent).guard == column->guard && may_be_absent(column, row);
}

static bool take_answer(PromptReader *reader, const SimColumn *column, const char *text,
                        SimRow row) {
    bool is_absent = text_equal(text, ".");
    if (is_absent && may_be_absent(column, row)) {
        PUSH(reader->arena, reader->absent, *column);
        return true;
    }
    if (is_absent || !notation_parse(&reader->notation, column, text, strlen(text), row)) {
        return false;
    }
    column_emit(column, row);
    return true;
}

static const char *trimmed(Arena *arena, const char *text) {
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length > 0 && strchr(" \t", text[length - 1])) {
        length--;
    }
    return text_copy(arena, text, length);
}

// Returns READ_STEP once the column has its value.
static SimReadStatus ask(PromptReader *reader, const SimColumn *column, SimRow row) {
    Arena *arena = reader->arena;
    for (;;) {
        fprintf(reader->prompts, "[%" PRIu64 "] %s (%s%s)? ", reader->step_count + 1, column->name,
                type_name(arena, column), may_be_absent(column, row) ? ", or . if absent" : "");
        fflush(reader->prompts);
        SimLineStatus status = sim_line_reader_next(&reader->lines);
        if (status != LINE_READ) {
            fputc('\n', reader->prompts);
            return status == LINE_FAILED ? READ_REFUSED : READ_END;
        }
        const char *answer = trimmed(arena, text_finish(&reader->lines.line));
        if (take_answer(reader, column, answer, row)) {
            return READ_STEP;
        }
        if (text_equal(answer, "q") || text_equal(answer, "#quit")) {
            return READ_END;
        }
        if (text_equal(answer, "#reset")) {
            reader->interface.is_after_reset = true;
        } else {
            fprintf(reader->prompts, "`%s` takes %s; q ends the run.\n", column->name,
                    sim_cell_expectation(arena, column));
        }
    }
}

static SimReadStatus read_step(SimReader *interface, SimRow row) {
    PromptReader *reader = (PromptReader *)interface;
    if (reader->step_count == 0) {
        fputs("Give each input a value. q or Ctrl-D ends the run, and #reset restarts the node.\n",
              reader->prompts);
    }
    interface->is_after_reset = false;
    reader->absent.count = 0;
    FOR_EACH (column, reader->columns) {
        bool is_needless = !column.is_input || is_ruled_out(&column, row) ||
                           follows_absent_signal(reader, &column, row);
        SimReadStatus status = is_needless ? READ_STEP : ask(reader, &column, row);
        if (status != READ_STEP) {
            return status;
        }
    }
    reader->step_count++;
    return READ_STEP;
}

static bool confirm_step(SimReader *interface, SimRow row) {
    const PromptReader *reader = (PromptReader *)interface;
    FOR_EACH (column, reader->absent) {
        if (column_presence(&column, row) == PRESENCE_PRESENT) {
            report_error(reader->lines.diagnostics, DIAGNOSTIC_TRACE, NO_SPAN,
                         "`%s` is present at step %" PRIu64 ", but has no value", column.name,
                         reader->step_count);
            return false;
        }
    }
    return true;
}

static bool would_wait(const SimReader *interface) {
    (void)interface;
    return true;
}

SimReader *sim_prompt_reader_create(SimTraceSource source, FILE *prompts, SimColumns columns,
                                    Diagnostics *diagnostics) {
    Arena *arena = diagnostics->arena;
    PromptReader *reader = NEW(arena, PromptReader);
    *reader = (PromptReader){
        .interface = {.read = read_step,
                      .confirm = confirm_step,
                      .would_wait = would_wait,
                      .may_reset = true},
        .arena = arena,
        .lines = sim_line_reader_create(arena, source.descriptor, source.path, diagnostics),
        .prompts = prompts,
        .notation = {.stated = source.decimal_mark},
        .columns = columns,
    };
    return &reader->interface;
}

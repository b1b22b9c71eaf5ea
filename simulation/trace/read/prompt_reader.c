// Asks a person for each input in turn, and again after an answer that does not fit.
#include "simulation/trace/read/reader.h"

#include "simulation/trace/read/lines.h"
#include "simulation/trace/row/cell.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    TraceReader interface;
    Diagnostics *diagnostics;
    LineReader lines;
    FILE *prompts;
    Notation notation;
    Columns inputs;
    uint64_t step_count;
    Columns absent; // in the current step
} PromptReader;

typedef enum {
    ANSWER_TAKEN,
    ANSWER_BAD,
    ANSWER_RESET,
    ANSWER_QUIT,
    ANSWER_FAILED,
} Answer;

static const char *type_name(Arena *arena, const Column *column) {
    switch (column->kind) {
    case COLUMN_BOOL:
        return "bool";
    case COLUMN_SIGNED:
    case COLUMN_UNSIGNED:
        return column->has_range ? cell_expectation(arena, column) : "int";
    case COLUMN_REAL:
        return "real";
    case COLUMN_CHAR:
        return "char";
    case COLUMN_ENUM:
        return cell_expectation(arena, column);
    case COLUMN_UNIT:
        return "()";
    }
    return "";
}

// The argument of a constructor that was not chosen is not asked for.
static bool is_ruled_out(const Column *column, Row row) {
    for (const IrGuard *guard = column->guard; guard; guard = guard->outer) {
        if (guard->kind == IR_GUARD_VARIANT &&
            row_load(row, guard->offset, guard->size) != guard->value) {
            return true;
        }
    }
    return false;
}

// Clocks are known only once the step has run, so for them the answer is yes.
static bool may_be_absent(const Column *column, Row row) {
    for (const IrGuard *guard = column->guard; guard; guard = guard->outer) {
        if (guard->kind == IR_GUARD_CLOCK ||
            (guard->kind == IR_GUARD_SIGNAL && row_load(row, guard->offset, guard->size) == 0)) {
            return true;
        }
    }
    return false;
}

// In a signal that was left absent, the other columns are absent too.
static bool follows_absent_signal(const PromptReader *reader, const Column *column, Row row) {
    return reader->absent.count > 0 && column->guard && column->guard->kind == IR_GUARD_SIGNAL &&
           LAST(reader->absent).guard == column->guard && may_be_absent(column, row);
}

static Answer judge(PromptReader *reader, const Column *column, const char *text, Row row) {
    if (text_equal(text, ".") && may_be_absent(column, row)) {
        PUSH(reader->diagnostics->arena, reader->absent, *column);
        return ANSWER_TAKEN;
    }
    if (!text_equal(text, ".") &&
        notation_parse(&reader->notation, column, text, strlen(text), row)) {
        column_emit(column, row);
        return ANSWER_TAKEN;
    }
    if (text_equal(text, "q") || text_equal(text, "#quit")) {
        return ANSWER_QUIT;
    }
    return text_equal(text, "#reset") ? ANSWER_RESET : ANSWER_BAD;
}

static Answer ask(PromptReader *reader, const Column *column, Row row) {
    Arena *arena = reader->diagnostics->arena;
    fprintf(reader->prompts, "[%" PRIu64 "] %s (%s%s)? ", reader->step_count + 1, column->name,
            type_name(arena, column), may_be_absent(column, row) ? ", or . if absent" : "");
    fflush(reader->prompts);
    LineStatus status = line_reader_next_or_report(&reader->lines, reader->diagnostics);
    if (status != LINE_READ) {
        fputc('\n', reader->prompts);
        return status == LINE_FAILED ? ANSWER_FAILED : ANSWER_QUIT;
    }
    const char *text = text_finish(&reader->lines.line);
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length > 0 && strchr(" \t", text[length - 1])) {
        length--;
    }
    Answer answer = judge(reader, column, text_copy(arena, text, length), row);
    if (answer == ANSWER_BAD) {
        fprintf(reader->prompts, "`%s` takes %s; q ends the run.\n", column->name,
                cell_expectation(arena, column));
    }
    return answer;
}

static ReadStatus read_step(TraceReader *interface, Row row) {
    PromptReader *reader = (PromptReader *)interface;
    if (reader->step_count == 0) {
        fputs("Give each input a value. q or Ctrl-D ends the run, and #reset restarts the node.\n",
              reader->prompts);
    }
    interface->is_after_reset = false;
    reader->absent.count = 0;
    for (size_t i = 0; i < reader->inputs.count;) {
        const Column *column = &reader->inputs.items[i];
        bool is_needless = is_ruled_out(column, row) || follows_absent_signal(reader, column, row);
        Answer answer = is_needless ? ANSWER_TAKEN : ask(reader, column, row);
        switch (answer) {
        case ANSWER_TAKEN:
            i++;
            break;
        case ANSWER_BAD:
            break;
        case ANSWER_RESET:
            interface->is_after_reset = true;
            break;
        case ANSWER_QUIT:
            return READ_END;
        case ANSWER_FAILED:
            return READ_REFUSED;
        }
    }
    reader->step_count++;
    return READ_STEP;
}

static bool confirm_step(TraceReader *interface, Row row) {
    const PromptReader *reader = (PromptReader *)interface;
    FOR_EACH (column, reader->absent) {
        if (column_presence(&column, row) == PRESENCE_PRESENT) {
            report_error(reader->diagnostics, DIAGNOSTIC_TRACE, NO_SPAN,
                         "`%s` is present at step %" PRIu64 ", but has no value", column.name,
                         reader->step_count);
            return false;
        }
    }
    return true;
}

static bool would_wait(const TraceReader *interface) {
    (void)interface;
    return true;
}

TraceReader *prompt_reader_create(TraceSource source, FILE *prompts, Columns columns,
                                  Diagnostics *diagnostics) {
    Arena *arena = diagnostics->arena;
    PromptReader *reader = NEW(arena, PromptReader);
    *reader = (PromptReader){
        .interface = {.read = read_step,
                      .confirm = confirm_step,
                      .would_wait = would_wait,
                      .may_reset = true},
        .diagnostics = diagnostics,
        .lines = line_reader_create(arena, source.descriptor, source.path),
        .prompts = prompts,
        .notation = {.stated = source.decimal_mark},
    };
    FOR_EACH (column, columns) {
        if (column.is_input) {
            PUSH(arena, reader->inputs, column);
        }
    }
    return &reader->interface;
}

// A step is as many values as there are inputs, wherever the lines break. They come in the order of
// `#inputs`, or else of the node. A value too many or too few would shift all that follow, so
// `#step` and `#outs` are refused in the middle of a step.
//
// If the trace's `#outputs` name the inputs and its `#inputs` do not, another node wrote it to feed
// this one, and the values are those after `#outs`.
#include "simulation/trace/read/rif_scanner.h"

#include "simulation/trace/row/rif_cell.h"

// An input that the step left out, and where, in case it turns out to have been due.
typedef struct {
    const SimColumn *column;
    uint64_t line_number;
    RifToken token;
} Absence;

typedef struct {
    SimReader interface;
    RifScanner scanner;
    ColumnNames names;
    bool takes_outputs;
    Headings order; // of a step's values

    VECTOR(Absence) absent; // in the current step
} RifReader;

static bool read_header(RifReader *reader) {
    RifScanner *scanner = &reader->scanner;
    const SimLineReader *lines = scanner->lines;
    if (!rif_read_header(scanner)) {
        return false;
    }
    if (scanner->first.kind == RIF_END && lines->is_file && lines->number == 1 &&
        lines->line.length == 0) {
        line_reader_error(lines, 0, 0, "the trace is empty");
        return false;
    }
    size_t wanted = reader->names.wanted_count;
    bool has_inputs =
        scanner->inputs.line.source && rif_match(&scanner->inputs, &reader->names) == wanted;
    reader->takes_outputs = !has_inputs && scanner->outputs.line.source && wanted > 0 &&
                            rif_match(&scanner->outputs, &reader->names) == wanted;
    RifDeclaration *declaration = reader->takes_outputs ? &scanner->outputs : &scanner->inputs;
    if (!declaration->line.source) {
        rif_match(declaration, &reader->names);
    }
    reader->order = declaration->headings;
    return headings_check(reader->order, declaration->line, &reader->names);
}

// Whether the token is an input of the node that wrote the trace, when its outputs are being read.
static bool is_other_side(const RifReader *reader, RifToken token) {
    const char *line = text_finish(&reader->scanner.lines->line);
    return token.kind == RIF_VALUE && reader->takes_outputs && strstr(line + token.end, "#outs");
}

static RifToken next_token(RifReader *reader) {
    RifToken token = rif_next(&reader->scanner);
    while (is_other_side(reader, token)) {
        token = rif_next(&reader->scanner);
    }
    return token;
}

static bool is_absent(const char *text, size_t length) {
    return (length == 1 && (*text == '?' || *text == '.')) ||
           (length == strlen("nil") && memcmp(text, "nil", length) == 0);
}

// A step may span lines, and the reader holds only the last. A token on an earlier one cannot be
// shown.
static void report_absence(const SimLineReader *lines, Absence absence) {
    RifToken token = absence.line_number == lines->number ? absence.token : (RifToken){0};
    line_reader_error(lines, token.start, token.end,
                      "`%s` is present at this step, but has no value", absence.column->name);
}

static bool read_value(RifReader *reader, const SimColumn *column, RifToken token, SimRow row) {
    const SimLineReader *lines = reader->scanner.lines;
    const char *text = lines->line.characters + token.start;
    size_t length = token.end - token.start;
    if (is_absent(text, length)) {
        Absence absence = {column, lines->number, token};
        PUSH(reader->names.arena, reader->absent, absence);
        if (!column->guard) {
            report_absence(lines, absence);
        }
        return column->guard != NULL;
    }
    column_emit(column, row);
    if (rif_parse(column, text, length, row)) {
        return true;
    }
    SimColumn in_rif = rif_column(column);
    report_bad_cell(lines->diagnostics, &(Notation){.stated = DECIMAL_POINT}, &in_rif,
                    line_reader_span(lines, token.start, token.end));
    return false;
}

// Finds the first value of a step, or for a node without inputs, its `#step`.
static RifToken start_step(RifReader *reader) {
    RifKind opening = reader->order.count > 0 ? RIF_VALUE : RIF_STEP;
    reader->interface.is_after_reset = false;
    for (;;) {
        RifToken token = next_token(reader);
        if (token.kind == opening || token.kind == RIF_END || token.kind == RIF_FAILED) {
            return token;
        }
        if (token.kind == RIF_VALUE) {
            line_reader_error(reader->scanner.lines, token.start, token.end,
                              "the node has no input to take this value");
            return (RifToken){.kind = RIF_FAILED};
        }
        reader->interface.is_after_reset |= token.kind == RIF_RESET;
        if (token.kind == RIF_OUTS && !reader->takes_outputs) {
            rif_skip_line(&reader->scanner);
        }
    }
}

static SimReadStatus refuse_short_step(const RifReader *reader, RifToken token, size_t count) {
    if (token.kind != RIF_FAILED) {
        line_reader_error(reader->scanner.lines, token.start, token.end,
                          "a step ends here with %zu of its %zu values: `%s` has none", count,
                          reader->order.count, reader->order.items[count].name);
    }
    return READ_REFUSED;
}

static SimReadStatus read_step(SimReader *interface, SimRow row) {
    RifReader *reader = (RifReader *)interface;
    RifToken token = start_step(reader);
    if (token.kind == RIF_END || token.kind == RIF_FAILED) {
        return token.kind == RIF_END ? READ_END : READ_REFUSED;
    }
    reader->absent.count = 0;
    FOR_EACH (heading, reader->order) {
        token = heading_index == 0 ? token : next_token(reader);
        if (token.kind != RIF_VALUE) {
            return refuse_short_step(reader, token, heading_index);
        }
        if (heading.column && !read_value(reader, heading.column, token, row)) {
            return READ_REFUSED;
        }
    }
    return READ_STEP;
}

static bool confirm_step(SimReader *interface, SimRow row) {
    const RifReader *reader = (RifReader *)interface;
    FOR_EACH (absence, reader->absent) {
        if (column_presence(absence.column, row) == PRESENCE_PRESENT) {
            report_absence(reader->scanner.lines, absence);
            return false;
        }
    }
    return true;
}

// What has arrived may be pragmas or half a step, so on a pipe the answer is always yes.
static bool would_wait(const SimReader *interface) {
    return !((const RifReader *)interface)->scanner.lines->is_file;
}

SimReader *rif_reader_create(SimLineReader *lines, ColumnNames names) {
    RifReader *reader = NEW(names.arena, RifReader);
    *reader = (RifReader){
        .interface = {.read = read_step,
                      .confirm = confirm_step,
                      .would_wait = would_wait,
                      .may_reset = true},
        .scanner = {.lines = lines},
        .names = names,
    };
    return read_header(reader) ? &reader->interface : NULL;
}

// A value change dump (IEEE 1364), in which a step lasts one unit of time. The dots in the columns'
// names give the scopes. After the header only changes are written, so all that is kept is the last
// value of each variable.
//
// Absent is z and nil is x. A real has neither, so it is NaN for both; if it can be absent, a wire
// beside it tells them apart. Constructors are strings, which GTKWave added to the format.
#include "simulation/trace/write/writer.h"

#include "simulation/trace/row/cell.h"
#include "support/text.h"

#include <inttypes.h>
#include <sys/param.h>

enum {
    LONGEST_CODE = 8,
    MOST_BITS = 64,
};

typedef enum {
    FORM_WIRE,
    FORM_PRESENCE, // a wire that is 1 wherever its column has a value
    FORM_VECTOR,
    FORM_REAL,
    FORM_STRING,
} Form;

static const Form forms[] = {
    [COLUMN_BOOL] = FORM_WIRE,     [COLUMN_SIGNED] = FORM_VECTOR, [COLUMN_UNSIGNED] = FORM_VECTOR,
    [COLUMN_REAL] = FORM_REAL,     [COLUMN_CHAR] = FORM_VECTOR,   [COLUMN_ENUM] = FORM_STRING,
    [COLUMN_UNIT] = FORM_PRESENCE,
};

typedef struct {
    const SimColumn *column;
    Form form;
    const char *name; // within its scope
    char code[LONGEST_CODE];
    Presence status; // at the last step
    uint64_t bits;
} Variable;

typedef struct Scope {
    const char *name;
    VECTOR(Variable *) variables;
    VECTOR(struct Scope *) children;
    BytesMap children_by_name;
} Scope;

typedef struct {
    SimWriter interface;
    VECTOR(Variable *) variables;
    char *value; // with room for the longest
    uint64_t step_count;
} VcdWriter;

// A blank would end a name, a dollar start a keyword, and a backslash an escape.
static char plain(char character) {
    bool is_plain = character > ' ' && character <= '~' && character != '$' && character != '\\';
    return (char)(is_plain ? character : '_');
}

static void print_name(FILE *stream, const char *name) {
    for (; *name; name++) {
        fputc(plain(*name), stream);
    }
}

// The length of a name up to its first dot, other than a dot in the static arguments of a node, as
// in `gain<<0.5>>.x`.
static size_t first_part_length(const char *name) {
    int depth = 0;
    size_t length = 0;
    for (; name[length] && (name[length] != '.' || depth > 0 || length == 0); length++) {
        depth += (name[length] == '<') - (name[length] == '>');
    }
    return name[length] && !name[length + 1] ? length + 1 : length;
}

static Scope *enter_scope(Arena *arena, Scope *parent, const char *name, size_t length) {
    Scope *scope = bytes_map_get(&parent->children_by_name, name, length);
    if (!scope) {
        scope = MAKE(arena, Scope, .name = text_copy(arena, name, length));
        bytes_map_put(arena, &parent->children_by_name, name, length, scope);
        PUSH(arena, parent->children, scope);
    }
    return scope;
}

// A variable's identifier code is its number in letters from A to W, so that it cannot be read as a
// keyword, a time or a value such as X or Z.
static void add_variable(VcdWriter *writer, Arena *arena, Scope *scope, Variable variable) {
    const size_t letters = 'W' - 'A' + 1;
    char *code = variable.code;
    for (size_t rest = writer->variables.count + 1; rest > 0; rest = (rest - 1) / letters) {
        *code++ = (char)('A' + ((rest - 1) % letters));
    }
    Variable *added = arena_copy(arena, &variable, sizeof variable);
    PUSH(arena, writer->variables, added);
    PUSH(arena, scope->variables, added);
}

static void add_column(VcdWriter *writer, Arena *arena, Scope *scope, const SimColumn *column) {
    const char *name = column->name;
    for (size_t length = first_part_length(name); name[length]; length = first_part_length(name)) {
        scope = enter_scope(arena, scope, name, length);
        name += length + 1;
    }
    Variable variable = {.column = column, .form = forms[column->kind], .name = name};
    add_variable(writer, arena, scope, variable);
    if (variable.form == FORM_REAL && column->guard) {
        variable.form = FORM_PRESENCE;
        variable.name = text_format(arena, "%s?", name);
        add_variable(writer, arena, scope, variable);
    }
}

static void declare_variable(FILE *stream, const Variable *variable) {
    static const char *const types[] = {
        [FORM_WIRE] = "wire", [FORM_PRESENCE] = "wire", [FORM_VECTOR] = "reg",
        [FORM_REAL] = "real", [FORM_STRING] = "string",
    };
    const char *type = variable->column->kind == COLUMN_SIGNED ? "integer" : types[variable->form];
    unsigned bits = variable->form == FORM_VECTOR ? 8 * variable->column->size : 1;
    fprintf(stream, "$var %s %u %s ", type, variable->form == FORM_REAL ? MOST_BITS : bits,
            variable->code);
    print_name(stream, variable->name);
    if (variable->form == FORM_VECTOR) {
        // Without a range, the index of `a[2]` would be taken for the number of a bit.
        fprintf(stream, " [%u:0]", bits - 1);
    }
    fputs(" $end\n", stream);
}

static void declare_scope(FILE *stream, const Scope *scope) {
    fputs("$scope module ", stream);
    print_name(stream, scope->name);
    fputs(" $end\n", stream);
    FOR_EACH (variable, scope->variables) {
        declare_variable(stream, variable);
    }
    FOR_EACH (child, scope->children) {
        declare_scope(stream, child);
    }
    fputs("$upscope $end\n", stream);
}

// The functions that spell a value return its end.
static char *spell_bits(const Variable *variable, char *text) {
    if (variable->status != PRESENCE_PRESENT) {
        *text++ = variable->status == PRESENCE_ABSENT ? 'z' : 'x';
        return text;
    }
    for (int bit = MOST_BITS - 1 - __builtin_clzll(variable->bits | 1); bit >= 0; bit--) {
        *text++ = (char)('0' + ((variable->bits >> bit) & 1));
    }
    return text;
}

static bool has_constructor(const SimColumn *column, char letter) {
    for (size_t i = 0; i < column->constructor_count; i++) {
        if (column->constructors[i][0] == letter && column->constructors[i][1] == '\0') {
            return true;
        }
    }
    return false;
}

// Where z or x would be taken for a constructor, a trace's own `.` or `nil` stands for it.
static char *spell_string(const Variable *variable, SimRow row, char *text) {
    if (variable->status != PRESENCE_PRESENT) {
        char *end = spell_bits(variable, text);
        if (!has_constructor(variable->column, *text)) {
            return end;
        }
    }
    char *end = text + sim_cell_print(variable->column, row, text);
    for (; text < end; text++) {
        *text = plain(*text);
    }
    return end;
}

static char *spell_value(const Variable *variable, SimRow row, char *text) {
    switch (variable->form) {
    case FORM_WIRE:
    case FORM_PRESENCE:
        return spell_bits(variable, text);
    case FORM_VECTOR:
        text = spell_bits(variable, stpcpy(text, "b"));
        break;
    case FORM_REAL:
        text = stpcpy(text, "r");
        text = variable->status == PRESENCE_PRESENT
                   ? text + sim_cell_print(variable->column, row, text)
                   : stpcpy(text, "nan");
        break;
    case FORM_STRING:
        text = spell_string(variable, row, stpcpy(text, "s"));
        break;
    }
    return stpcpy(text, " ");
}

// Reads the variable's value from the row, and returns whether it has changed.
static bool sample(Variable *variable, SimRow row) {
    const SimColumn *column = variable->column;
    Presence status = column_status(column, row);
    uint64_t bits = 0;
    if (status == PRESENCE_PRESENT) {
        bits = variable->form == FORM_PRESENCE ? 1 : row_load(row, column->offset, column->size);
        bits = variable->form == FORM_WIRE ? bits != 0 : bits;
    }
    bool has_changed = status != variable->status || bits != variable->bits;
    variable->status = status;
    variable->bits = bits;
    return has_changed;
}

// The trace ends with a time too, or its last step would have no length.
static void write_time(SimWriter *interface) {
    fprintf(interface->output.stream, "#%" PRIu64 "\n", ((VcdWriter *)interface)->step_count);
}

static void write_changes(SimWriter *interface, SimRow row) {
    VcdWriter *writer = (VcdWriter *)interface;
    FILE *stream = interface->output.stream;
    bool is_first = writer->step_count == 0;
    bool has_time = is_first;
    if (is_first) {
        fputs("#0\n$dumpvars\n", stream);
    }
    FOR_EACH (variable, writer->variables) {
        bool has_changed = sample(variable, row);
        if (!has_changed && !is_first) {
            continue;
        }
        if (!has_time) {
            write_time(interface);
            has_time = true;
        }
        char *end = stpcpy(spell_value(variable, row, writer->value), variable->code);
        *end++ = '\n';
        fwrite_unlocked(writer->value, 1, (size_t)(end - writer->value), stream);
    }
    if (is_first) {
        fputs("$end\n", stream);
    }
    writer->step_count++;
}

SimWriter *vcd_writer_create(Arena *arena, SimColumns columns, SimTraceOutput output) {
    VcdWriter *writer = NEW(arena, VcdWriter);
    writer->interface = (SimWriter){.output = output, .write = write_changes, .finish = write_time};
    Scope root = {.name = output.title ? output.title : "main"};
    size_t longest = MOST_BITS;
    for (size_t i = 0; i < columns.count; i++) {
        add_column(writer, arena, &root, &columns.items[i]);
        longest = MAX(longest, sim_cell_longest(&columns.items[i]));
    }
    writer->value = arena_allocate(arena, longest + strlen("b \n") + LONGEST_CODE, 1);
    fputs("$version sheen $end\n$timescale 1 s $end\n", output.stream);
    declare_scope(output.stream, &root);
    fputs("$enddefinitions $end\n", output.stream);
    return &writer->interface;
}

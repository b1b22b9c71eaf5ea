// A recursive-descent parser. An operand may be defined later, and a literal takes its type from
// its neighbours, so a node's operands are only noted at first, and are resolved at its end. All
// that is not syntax is left to the verifier.
#include "ir/text/text.h"

#include "ir/build.h"
#include "ir/dependencies.h"
#include "ir/text/scanner.h"
#include "ir/text/syntax.h"
#include "ir/verify.h"

#include <string.h>

enum {
    MOST_NUMBERS = 4000000, // of values, and of assertions; a number takes memory even if skipped
    DEEPEST_TYPE = 1000,
};

typedef struct {
    Span span;
    int64_t id;         // negative for a literal
    const IrType *type; // that it must have, if that is known
    IrValue **slot;     // where it goes, unless it is operand number `index` of `user`
    IrValue *user;
    uint32_t index;
} Operand;

typedef struct {
    IrScanner *scanner;
    Arena *scratch;
    IrProgram *program;
    BytesMap types; // these two by label
    BytesMap nodes;
    PointerMap depths;    // of aggregate types
    PointerMap originals; // the label of each stand-in's
    int64_t value_count;  // in the nodes before this one

    IrNode *node;
    VECTOR(Operand) operands;
    VECTOR(Span) cases; // of the clocks below the base
    BytesMap literals;
} Reader;

// Labels and types

// label = name ["#" number]
static Span read_label(const Reader *reader, const char *what, const char **name) {
    Span span = ir_scan_word(reader->scanner, what);
    *name = ir_scan_decode(reader->scanner, span);
    if (span.source->text[span.end] == '#') {
        ir_scan_number(reader->scanner, "#", 2, INT32_MAX);
    }
    return span_join(span, reader->scanner->last);
}

static void *look_up(const Reader *reader, const BytesMap *labels, Span label) {
    void *found = bytes_map_get(labels, label.source->text + label.start, label.end - label.start);
    if (!found) {
        ir_scan_fail(reader->scanner, label, "`%s` has not been declared",
                     span_excerpt(reader->scratch, label));
    }
    return found;
}

static void declare(const Reader *reader, BytesMap *labels, Span label, const void *meaning) {
    const char *text = label.source->text + label.start;
    if (bytes_map_get(labels, text, label.end - label.start)) {
        ir_scan_fail(reader->scanner, label, "this name is taken");
    }
    bytes_map_put(reader->scratch, labels, text, label.end - label.start, (void *)meaning);
}

static const char *read_name(const Reader *reader) {
    const char *name = ir_scan_decode(reader->scanner, ir_scan_word(reader->scanner, "a name"));
    return name ? name : "_";
}

// The position of the next word among these. A NULL among them is passed over.
static size_t read_choice(const Reader *reader, const char *const *words, size_t count,
                          const char *what) {
    for (size_t i = 0; i < count; i++) {
        if (words[i] && ir_scan_accept(reader->scanner, words[i])) {
            return i;
        }
    }
    ir_scan_fail(reader->scanner, ir_scan_peek(reader->scanner), "expected %s", what);
}

// Whether a list that has `count` items goes on. It takes the comma, or else the closing token.
static bool has_next(const Reader *reader, size_t count, const char *closing) {
    if (ir_scan_accept(reader->scanner, closing)) {
        return false;
    }
    if (count > 0 && !ir_scan_accept(reader->scanner, ",")) {
        ir_scan_fail(reader->scanner, ir_scan_peek(reader->scanner), "expected `,` or `%s`",
                     closing);
    }
    return true;
}

// Refuses a type that is too deep or too large, since code that walks a type recurses, and does not
// check its size for overflow.
static const IrType *within_limits(Reader *reader, const IrType *type) {
    size_t depth = 1;
    for (uint32_t i = 0; i < (type->element ? 1 : type->fields.count); i++) {
        const size_t *below = pointer_map_get(&reader->depths, ir_type_part(type, i));
        depth = below && *below >= depth ? *below + 1 : depth;
    }
    if (depth > DEEPEST_TYPE || type->size > UINT32_MAX) {
        ir_scan_fail(reader->scanner, reader->scanner->last, "this type is too deep or too large");
    }
    pointer_map_put(reader->scratch, &reader->depths, type, MAKE(reader->scratch, size_t, depth));
    return type;
}

static const IrType *read_type(Reader *reader, int nesting);

// record = "{" [name ":" type {"," name ":" type}] "}" ["as" flavour]
static const IrType *read_record(Reader *reader, const char *name, int nesting) {
    IrFields fields = {0};
    while (has_next(reader, fields.count, "}")) {
        const char *field = read_name(reader);
        PUSH(reader->scratch, fields, (IrField){field, read_type(reader, nesting + 1), 0});
    }
    IrFlavour flavour = IR_FLAVOUR_PLAIN;
    if (ir_scan_accept(reader->scanner, "as")) {
        flavour = (IrFlavour)read_choice(reader, ir_flavour_words, COUNT_OF(ir_flavour_words),
                                         "`unit`, `tuple`, `signal` or `variant`");
    }
    return within_limits(reader, ir_type_record(&reader->program->types, name, flavour, fields));
}

// ":" type, where type = (label | record) {"^" length}
static const IrType *read_type(Reader *reader, int nesting) {
    IrScanner *scanner = reader->scanner;
    ir_scan_expect(scanner, ":");
    if (nesting > DEEPEST_TYPE) {
        ir_scan_fail(scanner, scanner->last, "this type is too deep or too large");
    }
    const char *name = NULL;
    const IrType *type = ir_scan_accept(scanner, "{")
                             ? read_record(reader, NULL, nesting)
                             : look_up(reader, &reader->types, read_label(reader, "a type", &name));
    while (ir_scan_sees(scanner, "^")) {
        uint32_t length = (uint32_t)ir_scan_number(scanner, "^", 1, INT32_MAX);
        type = within_limits(reader, ir_type_array(&reader->program->types, type, length));
    }
    return type;
}

// "type" label "=" ("enum" "{" name {"," name} "}" | "opaque" size | record)
static void read_declaration(Reader *reader) {
    IrScanner *scanner = reader->scanner;
    IrTypes *types = &reader->program->types;
    const char *name = NULL;
    Span label = read_label(reader, "a name", &name);
    ir_scan_expect(scanner, "=");
    if (ir_scan_sees(scanner, "opaque")) {
        uint64_t size = (uint64_t)ir_scan_number(scanner, "opaque", 1, INT32_MAX);
        declare(reader, &reader->types, label, ir_type_opaque(types, name, size));
        return;
    }
    bool is_enumeration = ir_scan_accept(scanner, "enum");
    ir_scan_expect(scanner, "{");
    Strings constructors = {0};
    while (is_enumeration && (constructors.count == 0 || has_next(reader, 1, "}"))) {
        PUSH(reader->scratch, constructors, read_name(reader));
    }
    declare(reader, &reader->types, label,
            is_enumeration ? ir_type_enum(types, name, constructors)
                           : read_record(reader, name, 0));
}

static void declare_builtin(Reader *reader, const IrType *type) {
    const char *name = ir_type_text(reader->scratch, type);
    text_map_put(reader->scratch, &reader->types, name, (void *)type);
}

static void declare_builtin_types(Reader *reader) {
    IrTypes *types = &reader->program->types;
    declare_builtin(reader, ir_type_bool(types));
    declare_builtin(reader, ir_type_char(types));
    declare_builtin(reader, ir_type_string(types));
    declare_builtin(reader, ir_type_float(types, 32));
    declare_builtin(reader, ir_type_float(types, 64));
    for (unsigned bits = 8; bits <= 64; bits *= 2) {
        declare_builtin(reader, ir_type_integer(types, bits, true));
        declare_builtin(reader, ir_type_integer(types, bits, false));
    }
}

// Operands

// operand = "%" number | literal [":" type]
static void read_operand(Reader *reader, Operand operand) {
    IrScanner *scanner = reader->scanner;
    bool is_literal = !ir_scan_sees(scanner, "%");
    operand.id = is_literal ? -1 : ir_scan_number(scanner, "%", 0, MOST_NUMBERS);
    operand.span = is_literal ? ir_scan_word(scanner, "an operand") : scanner->last;
    if (is_literal && !operand.type && ir_scan_sees(scanner, ":")) {
        operand.type = read_type(reader, 0);
    }
    PUSH(reader->scratch, reader->operands, operand);
}

// Equal literals become one value, as a merge and its clocks must share their selector.
static IrValue *literal_of(Reader *reader, Operand operand) {
    IrPlace place = ir_base_place(reader->node, operand.span);
    IrTypes *types = &reader->program->types;
    const char *word = text_copy(reader->scratch, operand.span.source->text + operand.span.start,
                                 operand.span.end - operand.span.start);
    const IrType *type =
        operand.type || !operand.user ? operand.type : ir_implied_type(operand.user, operand.index);
    if (!type) {
        bool is_bool = text_equal(word, "true") || text_equal(word, "false");
        type = is_bool ? ir_type_bool(types) : ir_type_integer(types, 32, true);
    }
    const char *key = text_format(reader->scratch, "%p %s", (const void *)type, word);
    IrValue *value = text_map_get(&reader->literals, key);
    if (!value) {
        bool is_nil = text_equal(word, "nil");
        value = is_nil || text_equal(word, "undefined")
                    ? ir_value(place, is_nil ? IR_NIL : IR_UNDEFINED, type, 0)
                    : ir_constant(place, type, ir_scan_scalar(reader->scanner, operand.span, type));
        text_map_put(reader->scratch, &reader->literals, key, value);
    }
    return value;
}

static IrValue *defined_value(const Reader *reader, Operand operand) {
    IrValues values = reader->node->values;
    IrValue *value = (size_t)operand.id < values.count ? values.items[operand.id] : NULL;
    if (!value || ir_has_trait(value, IR_IS_LITERAL)) {
        ir_scan_fail(reader->scanner, operand.span, "no value has this number");
    }
    if (operand.type && operand.type != value->type) {
        ir_scan_fail(reader->scanner, operand.span, "this is not of the output's type");
    }
    return value;
}

static IrValue **slot_of(Operand operand) {
    return operand.user ? &operand.user->operands[operand.index] : operand.slot;
}

static void resolve_operands(Reader *reader) {
    FOR_EACH (operand, reader->operands) {
        *slot_of(operand) = operand.id >= 0 ? defined_value(reader, operand) : NULL;
    }
    FOR_EACH (operand, reader->operands) {
        if (operand.id < 0) {
            *slot_of(operand) = literal_of(reader, operand);
        }
    }
    FOR_EACH (word, reader->cases) {
        IrClock *clock = AT(reader->node->clocks, word_index + 1);
        clock->when =
            (uint32_t)ir_scan_scalar(reader->scanner, word, clock->selector->type).integer;
    }
    ir_reindex_clocks(reader->node);
}

// Values

static uint32_t read_count(const Reader *reader, const char *before) {
    return (uint32_t)ir_scan_number(reader->scanner, before, 0, INT32_MAX);
}

static IrClock *read_clock(const Reader *reader) {
    return reader->node->clocks
        .items[ir_scan_number(reader->scanner, "@", 0, (int64_t)reader->node->clocks.count - 1)];
}

static IrDomain *read_domain(const Reader *reader) {
    return reader->node->domains
        .items[ir_scan_number(reader->scanner, "#", 0, (int64_t)reader->node->domains.count - 1)];
}

static void read_kind(const Reader *reader, IrValue *value) {
    for (IrKind kind = 0; kind < (IrKind)IR_KIND_COUNT; kind++) {
        if (!(ir_kinds[kind].traits & (IR_IS_LITERAL | IR_USES_OP)) &&
            ir_scan_accept(reader->scanner, ir_kinds[kind].name)) {
            value->kind = kind;
            return;
        }
    }
    static const char *const operators[] = {
#define X(enumerator, name, operands, takes, gives) name,
        OPERATORS(X)
#undef X
    };
    value->kind = IR_OPERATOR;
    value->op = (IrOperator)read_choice(reader, operators, COUNT_OF(operators), "an operation");
}

static void read_members(const Reader *reader, IrValue *value) {
    IrScanner *scanner = reader->scanner;
    bool has_bracket = ir_scan_sees(scanner, "[");
    if (ir_has_trait(value, IR_USES_STRIDE)) {
        ir_scan_expect(scanner, "[");
        value->index = read_count(reader, "from");
        value->stride = (int32_t)ir_scan_number(scanner, "by", INT32_MIN, INT32_MAX);
    } else if (ir_has_trait(value, IR_USES_INDEX)) {
        value->index = (uint32_t)ir_scan_number(
            scanner, "[", 0, value->kind == IR_ASSERT ? MOST_NUMBERS : INT32_MAX);
    } else if (ir_has_trait(value, IR_USES_ITERATIONS)) {
        value->iterations = read_count(reader, "[");
        ir_scan_expect(scanner, "times");
        value->accumulators = read_count(reader, ",");
        ir_scan_expect(scanner, "carried");
    } else if (ir_has_trait(value, IR_USES_CELL_DIMENSIONS) && ir_scan_accept(scanner, "[")) {
        value->cell_dimensions = read_count(reader, "by cells");
    } else if (ir_has_trait(value, IR_USES_DEFERRED)) {
        value->domain = read_domain(reader);
        value->is_deferred = ir_scan_accept(scanner, "deferred");
    }
    if (has_bracket) {
        ir_scan_expect(scanner, "]");
    }
    if (ir_is_call(value)) {
        const char *name = NULL;
        value->callee = look_up(reader, &reader->nodes, read_label(reader, "a node", &name));
    }
}

// A value's id is its number in the text. The numbers that the text skips were literals or dead
// values, and are filled with undefined values.
static IrValue *new_value(const Reader *reader) {
    IrNode *node = reader->node;
    size_t id = (size_t)ir_scan_number(reader->scanner, "%", 0, MOST_NUMBERS - reader->value_count);
    while (node->values.count <= id) {
        ir_undefined(ir_base_place(node, node->span), ir_type_none(&reader->program->types));
    }
    if (node->values.items[id]->kind != IR_UNDEFINED) {
        ir_scan_fail(reader->scanner, reader->scanner->last, "this number is taken");
    }
    return node->values.items[id];
}

// Makes an input its port's value, and an assertion one of the program's.
static void register_value(const Reader *reader, IrValue *value) {
    IrProgram *program = reader->program;
    if (value->kind == IR_INPUT) {
        IrVariables ports = reader->node->inputs;
        IrValue **port = value->index < ports.count ? &ports.items[value->index].value : NULL;
        if (!port || (*port)->kind == IR_INPUT || (*port)->type != value->type) {
            ir_scan_fail(reader->scanner, value->span,
                         "there is no input of this number and type, or it has its value already");
        }
        *port = value;
    }
    while (value->kind == IR_ASSERT && program->assertions.count <= value->index) {
        PUSH(program->arena, program->assertions, value->span);
    }
}

// "%" number [":" type] "=" operation members operands
//     ["unchecked"] ["on" clock] ["in" domain] ["--" name]
static void read_value(Reader *reader) {
    IrScanner *scanner = reader->scanner;
    Span start = ir_scan_peek(scanner);
    IrValue *value = new_value(reader);
    value->type = ir_scan_sees(scanner, ":") ? read_type(reader, 0) : value->type;
    ir_scan_expect(scanner, "=");
    read_kind(reader, value);
    read_members(reader, value);
    for (bool has_more = ir_fewest_operands(value) > 0; has_more;
         has_more = ir_scan_accept(scanner, ",")) {
        read_operand(reader, (Operand){.user = value, .index = value->operand_count});
        value->operand_count++;
    }
    value->operands = NEW_ARRAY(reader->program->arena, IrValue *, value->operand_count);
    if (ir_has_trait(value, IR_USES_IN_RANGE)) {
        value->is_in_range = ir_scan_accept(scanner, "unchecked");
    }
    value->clock = ir_scan_accept(scanner, "on") ? read_clock(reader) : value->clock;
    if (ir_may_have_state(value)) {
        value->domain =
            ir_scan_accept(scanner, "in") ? read_domain(reader) : ir_root_domain(reader->node);
    }
    value->span = span_join(start, scanner->last);
    value->name = ir_scan_trailing_name(scanner);
    register_value(reader, value);
}

// Nodes

// "(" [port {"," port}] ")", where port = name ":" type ["in" "[" low "," high "]"] ["on" clock].
// Until the body is read, a port's value holds only its type, and its clock only an id.
static IrVariables read_ports(Reader *reader) {
    IrScanner *scanner = reader->scanner;
    IrVariables ports = {0};
    ir_scan_expect(scanner, "(");
    while (has_next(reader, ports.count, ")")) {
        IrVariable port = {.name = read_name(reader),
                           .value = NEW(reader->scratch, IrValue),
                           .clock = NEW(reader->scratch, IrClock)};
        port.span = scanner->last;
        port.value->type = read_type(reader, 0);
        port.has_range = ir_scan_accept(scanner, "in");
        if (port.has_range) {
            port.low = ir_scan_number(scanner, "[", INT64_MIN, INT64_MAX);
            port.high = ir_scan_number(scanner, ",", port.low, INT64_MAX);
            ir_scan_expect(scanner, "]");
        }
        port.clock->id = ir_scan_accept(scanner, "on") ? read_count(reader, "@") : 0;
        PUSH(reader->program->arena, ports, port);
    }
    return ports;
}

static void resolve_ports(const Reader *reader, IrVariables ports, IrKind kind) {
    IrNode *node = reader->node;
    for (uint32_t i = 0; i < ports.count; i++) {
        IrVariable *port = &ports.items[i];
        if (node->linkage != IR_DEFINED) {
            port->value = ir_value(ir_base_place(node, port->span), kind, port->value->type, 0);
            port->value->index = i;
        }
        if (!port->value->clock || port->clock->id >= node->clocks.count) {
            ir_scan_fail(reader->scanner, port->span, "this port lacks its value or its clock");
        }
        port->clock = node->clocks.items[port->clock->id];
    }
}

// "clock" "@" number "=" clock "when" operand "is" case
static void read_clock_definition(Reader *reader) {
    IrScanner *scanner = reader->scanner;
    int64_t id = (int64_t)reader->node->clocks.count;
    ir_scan_number(scanner, "@", id, id);
    ir_scan_expect(scanner, "=");
    IrClock *parent = read_clock(reader);
    IrClock *clock =
        MAKE(reader->program->arena, IrClock, .depth = parent->depth + 1, .parent = parent);
    PUSH(reader->program->arena, reader->node->clocks, clock);
    ir_scan_expect(scanner, "when");
    read_operand(reader, (Operand){.slot = &clock->selector});
    ir_scan_expect(scanner, "is");
    PUSH(reader->scratch, reader->cases, ir_scan_word(scanner, "a case"));
}

// "{" {clock} {"domain" "#" number "in" domain} {value} "return" operands "}"
static void read_body(Reader *reader) {
    IrScanner *scanner = reader->scanner;
    IrNode *node = reader->node;
    reader->operands.count = 0;
    reader->cases.count = 0;
    reader->literals = (BytesMap){0};
    ir_scan_expect(scanner, "{");
    while (ir_scan_accept(scanner, "clock")) {
        read_clock_definition(reader);
    }
    while (ir_scan_accept(scanner, "domain")) {
        ir_scan_number(scanner, "#", (int64_t)node->domains.count, (int64_t)node->domains.count);
        ir_scan_expect(scanner, "in");
        ir_domain_create(node, read_domain(reader));
    }
    while (ir_scan_sees(scanner, "%")) {
        read_value(reader);
    }
    reader->value_count += (int64_t)node->values.count;
    ir_scan_expect(scanner, "return");
    FOR_EACH (output, node->outputs) {
        ir_scan_expect(scanner, output_index > 0 ? "," : "");
        read_operand(reader, (Operand){.type = output.value->type,
                                       .slot = &node->outputs.items[output_index].value});
    }
    ir_scan_expect(scanner, "}");
    resolve_operands(reader);
}

// {attribute} linkage label ports "returns" ports [body | "of" label]
static void read_node(Reader *reader) {
    IrScanner *scanner = reader->scanner;
    IrProgram *program = reader->program;
    IrNode *node = ir_node_create(program, NULL, NO_SPAN);
    reader->node = node;
    node->is_unsafe = ir_scan_accept(scanner, "unsafe");
    node->has_default = ir_scan_accept(scanner, "predefined");
    node->is_replaced = ir_scan_accept(scanner, "replaced");
    node->has_state = ir_scan_accept(scanner, "stateful");
    node->has_effects = ir_scan_accept(scanner, "effectful");
    node->linkage = (IrLinkage)read_choice(reader, ir_linkage_words, COUNT_OF(ir_linkage_words),
                                           "a type or a node");
    node->span = read_label(reader, "a name", &node->name);
    node->name = node->name ? node->name : "_";
    node->inputs = read_ports(reader);
    ir_scan_expect(scanner, "returns");
    node->outputs = read_ports(reader);
    if (node->linkage == IR_DEFINED) {
        read_body(reader);
    } else if (node->linkage == IR_RECURSION) {
        ir_scan_expect(scanner, "of");
        const char *name = NULL;
        Span label = read_label(reader, "a node", &name);
        pointer_map_put(reader->scratch, &reader->originals, node,
                        arena_copy(reader->scratch, &label, sizeof label));
    } else {
        PUSH(program->arena, program->externals, node);
    }
    resolve_ports(reader, node->inputs, IR_INPUT);
    resolve_ports(reader, node->outputs, IR_UNDEFINED);
    declare(reader, &reader->nodes, node->span, node);
    PUSH(program->arena, program->nodes, node);
}

// Returns false after a mistake.
static bool read_all(Reader *reader, bool may_have_cycles) {
    IrScanner *scanner = reader->scanner;
    IrProgram *program = reader->program;
    if (setjmp(scanner->escape) != 0) {
        return false;
    }
    declare_builtin_types(reader);
    while (ir_scan_peek(scanner).start < scanner->last.source->length) {
        if (ir_scan_accept(scanner, "type")) {
            read_declaration(reader);
        } else {
            read_node(reader);
        }
    }
    program->main = reader->node;
    if (!program->main || program->main->linkage != IR_DEFINED) {
        ir_scan_fail(scanner, ir_scan_peek(scanner), "expected the main node, with a body");
    }
    FOR_EACH (node, program->nodes) {
        const Span *label = pointer_map_get(&reader->originals, node);
        node->original = label ? look_up(reader, &reader->nodes, *label) : NULL;
    }
    IrFault fault = ir_find_fault(program, may_have_cycles);
    if (fault.message) {
        ir_scan_fail(scanner, fault.span, "%s", fault.message);
    }
    ir_summarise(program);
    return true;
}

IrProgram *ir_read_program(Arena *arena, const Source *source, bool may_have_cycles,
                           Diagnostics *diagnostics) {
    IrScanner scanner = {.arena = arena, .diagnostics = diagnostics, .last = {.source = source}};
    Reader reader = {
        .scanner = &scanner, .scratch = arena_create(), .program = ir_program_create(arena)};
    bool is_read = read_all(&reader, may_have_cycles);
    arena_destroy(reader.scratch);
    return is_read ? reader.program : NULL;
}

// A table of built-in operators for each language, and one of those that both have.
#include "frontend/syntax/builtins.h"

#include "support/text.h"

#define OPERATOR(spelling, operand_count, op, takes)                                               \
    {spelling, operand_count, BUILTIN_OPERATOR, op, takes, 0}
// V6 has three names for these: plus takes any number, iplus integers and rplus reals.
#define TYPED_OPERATORS(name, operand_count, op)                                                   \
    OPERATOR(name, operand_count, op, 0), OPERATOR("i" name, operand_count, op, TAKES_INTEGER),    \
        OPERATOR("r" name, operand_count, op, TAKES_FLOAT)
#define CONVERSION(spelling, takes, gives) {spelling, 1, BUILTIN_CONVERT, OP_CONVERT, takes, gives}
#define SPECIAL(name, count, builtin)                                                              \
    {.spelling = (name), .operand_count = (count), .kind = (builtin)}

static const Builtin common_builtins[] = {
    OPERATOR("=", 2, OP_EQUAL, 0),
    OPERATOR("<>", 2, OP_NOT_EQUAL, 0),
    OPERATOR("<", 2, OP_LESS, 0),
    OPERATOR("<=", 2, OP_LESS_EQUAL, 0),
    OPERATOR(">", 2, OP_GREATER, 0),
    OPERATOR(">=", 2, OP_GREATER_EQUAL, 0),
    SPECIAL("if", 3, BUILTIN_IF),
    SPECIAL("pre", 1, BUILTIN_PRE),
    SPECIAL("->", 2, BUILTIN_ARROW),
    SPECIAL("fby", 2, BUILTIN_FBY),
    SPECIAL("?", 1, BUILTIN_PRESENCE),
    SPECIAL("emit", 1, BUILTIN_EMIT),

    // Arithmetic on reals, as OCaml and Heptagon spell it.
    OPERATOR("+.", 2, OP_ADD, TAKES_FLOAT),
    OPERATOR("-.", 2, OP_SUBTRACT, TAKES_FLOAT),
    OPERATOR("-.", 1, OP_NEGATE, TAKES_FLOAT),
    OPERATOR("*.", 2, OP_MULTIPLY, TAKES_FLOAT),
    OPERATOR("/.", 2, OP_DIVIDE, TAKES_FLOAT),
};

static const Builtin lustre_builtins[] = {
    OPERATOR("+", 2, OP_ADD, 0),
    OPERATOR("-", 2, OP_SUBTRACT, 0),
    OPERATOR("-", 1, OP_NEGATE, 0),
    OPERATOR("*", 2, OP_MULTIPLY, 0),
    OPERATOR("/", 2, OP_DIVIDE, 0),
    OPERATOR("div", 2, OP_DIVIDE, 0),
    OPERATOR("mod", 2, OP_MODULO, 0),
    OPERATOR("%", 2, OP_MODULO, 0),
    OPERATOR("not", 1, OP_NOT, 0),
    OPERATOR("and", 2, OP_AND, 0),
    OPERATOR("&", 2, OP_AND, 0),
    OPERATOR("or", 2, OP_OR, 0),
    OPERATOR("xor", 2, OP_XOR, 0),
    SPECIAL("=>", 2, BUILTIN_IMPLIES),
    SPECIAL("==>", 2, BUILTIN_IMPLIES),
    SPECIAL("#", 0, BUILTIN_AT_MOST_ONE),
    SPECIAL("nor", 0, BUILTIN_NOR),
    SPECIAL("current", 1, BUILTIN_CURRENT),
    SPECIAL("^", 2, BUILTIN_REPEAT),
    SPECIAL("|", 2, BUILTIN_CONCAT),
    SPECIAL("@", 2, BUILTIN_CONCAT),

    // Bit operators, as Kind 2 and as Vélus spell them.
    OPERATOR("!", 1, OP_BIT_NOT, 0),
    OPERATOR("&&", 2, OP_BIT_AND, 0),
    OPERATOR("||", 2, OP_BIT_OR, 0),
    OPERATOR("lsh", 2, OP_SHIFT_LEFT, 0),
    OPERATOR("rsh", 2, OP_SHIFT_RIGHT, 0),
    OPERATOR("lnot", 1, OP_BIT_NOT, 0),
    OPERATOR("land", 2, OP_BIT_AND, 0),
    OPERATOR("lor", 2, OP_BIT_OR, 0),
    OPERATOR("lxor", 2, OP_BIT_XOR, 0),
    OPERATOR("lsl", 2, OP_SHIFT_LEFT, 0),
    OPERATOR("lsr", 2, OP_SHIFT_RIGHT, 0),

    // Heptagon's comparisons of reals.
    OPERATOR("<.", 2, OP_LESS, TAKES_FLOAT),
    OPERATOR("<=.", 2, OP_LESS_EQUAL, TAKES_FLOAT),
    OPERATOR(">.", 2, OP_GREATER, TAKES_FLOAT),
    OPERATOR(">=.", 2, OP_GREATER_EQUAL, TAKES_FLOAT),

    // The names in V6's predefined package.
    TYPED_OPERATORS("plus", 2, OP_ADD),
    TYPED_OPERATORS("minus", 2, OP_SUBTRACT),
    TYPED_OPERATORS("uminus", 1, OP_NEGATE),
    TYPED_OPERATORS("times", 2, OP_MULTIPLY),
    TYPED_OPERATORS("slash", 2, OP_DIVIDE),
    TYPED_OPERATORS("lt", 2, OP_LESS),
    TYPED_OPERATORS("lte", 2, OP_LESS_EQUAL),
    TYPED_OPERATORS("gt", 2, OP_GREATER),
    TYPED_OPERATORS("gte", 2, OP_GREATER_EQUAL),
    OPERATOR("eq", 2, OP_EQUAL, 0),
    OPERATOR("neq", 2, OP_NOT_EQUAL, 0),
    SPECIAL("impl", 2, BUILTIN_IMPLIES),
    SPECIAL("diese", 0, BUILTIN_AT_MOST_ONE),
};

static const Builtin lucid_builtins[] = {
    OPERATOR("+", 2, OP_ADD, TAKES_INTEGER),
    OPERATOR("-", 2, OP_SUBTRACT, TAKES_INTEGER),
    OPERATOR("-", 1, OP_NEGATE, TAKES_INTEGER),
    OPERATOR("*", 2, OP_MULTIPLY, TAKES_INTEGER),
    OPERATOR("/", 2, OP_DIVIDE, TAKES_INTEGER),
    OPERATOR("mod", 2, OP_MODULO, TAKES_INTEGER),
    OPERATOR("not", 1, OP_NOT, TAKES_BOOL),
    OPERATOR("&", 2, OP_AND, TAKES_BOOL),
    OPERATOR("&&", 2, OP_AND, TAKES_BOOL),
    OPERATOR("or", 2, OP_OR, TAKES_BOOL),
    OPERATOR("||", 2, OP_OR, TAKES_BOOL),
    OPERATOR("lnot", 1, OP_BIT_NOT, TAKES_INTEGER),
    OPERATOR("land", 2, OP_BIT_AND, TAKES_INTEGER),
    OPERATOR("lor", 2, OP_BIT_OR, TAKES_INTEGER),
    OPERATOR("lxor", 2, OP_BIT_XOR, TAKES_INTEGER),
    OPERATOR("lsl", 2, OP_SHIFT_LEFT, TAKES_INTEGER),
    OPERATOR("asr", 2, OP_SHIFT_RIGHT, TAKES_INTEGER),
    OPERATOR("==", 2, OP_EQUAL, 0),
    OPERATOR("!=", 2, OP_NOT_EQUAL, 0),
    SPECIAL(";", 2, BUILTIN_SEQUENCE),
    CONVERSION("float_of_int", TAKES_INTEGER, TAKES_FLOAT),
    CONVERSION("int_of_float", TAKES_FLOAT, TAKES_INTEGER),
    CONVERSION("int_of_char", TAKES_ENUM, TAKES_INTEGER),
    CONVERSION("char_of_int", TAKES_INTEGER, TAKES_ENUM),
};

// Searches a language's own table, and then the common one.
static const Builtin *find(const Builtin *table, size_t count, const char *spelling,
                           unsigned operand_count) {
    for (const Builtin *builtin = table; builtin < table + count; builtin++) {
        bool count_fits = operand_count == 0 || builtin->operand_count == operand_count;
        if (count_fits && builtin->spelling[0] == spelling[0] &&
            text_equal(builtin->spelling, spelling)) {
            return builtin;
        }
    }
    return table == common_builtins
               ? NULL
               : find(common_builtins, COUNT_OF(common_builtins), spelling, operand_count);
}

const Builtin *lustre_builtin(const char *spelling, unsigned operand_count) {
    return find(lustre_builtins, COUNT_OF(lustre_builtins), spelling, operand_count);
}

const Builtin *lucid_builtin(const char *spelling, unsigned operand_count) {
    return find(lucid_builtins, COUNT_OF(lucid_builtins), spelling, operand_count);
}

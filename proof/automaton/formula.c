// An irredundant sum of products, found greedily as in Espresso's EXPAND step: take a minterm that
// is not yet covered, and expand it one variable at a time while it stays clear of the off-set. An
// enumeration is expanded by its cases rather than its bits. The negation is covered as well, and
// the cover with fewer literals is written.
#include "proof/automaton/formula.h"

#include "support/text.h"

#include <string.h>

enum {
    MOST_PRODUCTS = 6,
    MOST_CASES = 64, // a larger enumeration is either one case or any
};

// That a variable has one of some cases.
typedef struct {
    size_t variable;
    Bdd holds;
    uint32_t rank; // inputs are written first, in the order of their declarations
} Literal;

typedef VECTOR(Literal) Product;

typedef struct {
    VECTOR(Product) products;
    size_t literal_count;
    bool is_complete;
} Sum;

// Removes a pair of brackets that encloses the whole text, as in `(a + b)` but not `(a) + (b)`.
static const char *without_brackets(Arena *arena, const char *text) {
    size_t end = 0;
    for (int depth = text[0] == '('; depth > 0 && text[end + 1];) {
        end++;
        depth += (text[end] == '(') - (text[end] == ')');
    }
    bool is_bracketed = end > 0 && text[end] == ')' && !text[end + 1];
    return is_bracketed ? text_copy(arena, text + 1, end - 1) : text;
}

FormulaNames formula_names(const System *system) {
    Arena *arena = system->arena;
    const char **names = NEW_ARRAY(arena, const char *, system->variables.all.count);
    BytesMap counts = {0};
    FOR_EACH (variable, system->variables.all) {
        const ProofTerm *term = variable.term;
        if (term->kind == PROOF_REGISTER) {
            continue;
        }
        const char *name = term->name;
        if (!name) {
            name = term->span.source ? without_brackets(arena, span_excerpt(arena, term->span))
                                     : "a test";
        }
        unsigned *count = text_map_get(&counts, name);
        if (!count) {
            count = NEW(arena, unsigned);
            text_map_put(arena, &counts, name, count);
        }
        ++*count;
        names[variable_index] = *count > 1 ? text_format(arena, "%s #%u", name, *count) : name;
    }
    return (FormulaNames){system, names};
}

static Bdd is_case(const System *system, size_t variable, uint64_t index) {
    const ProofTerm *term = AT(system->variables.all, variable).term;
    return word_is(system->bdds, system->words[term->id], index);
}

static Bdd conjunction(BddManager *bdds, Product product) {
    Bdd result = BDD_TRUE;
    for (size_t i = product.count; i-- > 0;) {
        result = bdd_and(bdds, product.items[i].holds, result);
    }
    return result;
}

// Adds to the literal each case that keeps the product clear of the off-set. `others` is the rest
// of the product.
static Bdd expand_literal(const System *system, Literal literal, Bdd others, Bdd off_set) {
    BddManager *bdds = system->bdds;
    Bdd conflicts = bdd_and(bdds, others, off_set);
    if (conflicts == BDD_FALSE) {
        return BDD_TRUE;
    }
    const IrType *type = AT(system->variables.all, literal.variable).term->type;
    uint32_t count = ir_type_case_count(type);
    for (uint32_t i = 0; i < count && count <= MOST_CASES; i++) {
        Bdd other_case = is_case(system, literal.variable, i);
        Bdd occurs = bdd_and(bdds, system->possible, other_case);
        if (bdd_and(bdds, conflicts, occurs) == BDD_FALSE) {
            literal.holds = bdd_or(bdds, literal.holds, other_case);
        }
    }
    return literal.holds;
}

// Picks a point of the on-set, and grows it into a product that stays clear of the off-set.
static Product expand_minterm(const System *system, Bdd on_set, Bdd off_set) {
    bool *truths = NEW_ARRAY(system->arena, bool, system->variables.level_count);
    system_pick(system, on_set, truths);
    Product product = {0};
    FOR_EACH (variable, system->variables.all) {
        if (variable.term->kind != PROOF_REGISTER) {
            uint64_t index = (uint64_t)system_read(&variable, truths).integer;
            PUSH(system->arena, product,
                 (Literal){variable_index, is_case(system, variable_index, index),
                           variable.term->id});
        }
    }
    // Negative literals are expanded first, so that those which remain tend to be positive.
    for (int is_positive = 0; is_positive < 2; is_positive++) {
        for (size_t i = 0; i < product.count && !bdd_is_spent(system->bdds); i++) {
            Literal literal = product.items[i];
            if ((literal.holds != is_case(system, literal.variable, 0)) == is_positive) {
                product.items[i].holds = BDD_TRUE;
                product.items[i].holds =
                    expand_literal(system, literal, conjunction(system->bdds, product), off_set);
            }
        }
    }
    Product kept = {0};
    FOR_EACH (literal, product) {
        if (literal.holds != BDD_TRUE) {
            PUSH(system->arena, kept, literal);
        }
    }
    SORT_BY(kept, rank);
    return kept;
}

// Whether the other products cover the on-set without this one.
static bool is_redundant(BddManager *bdds, const Sum *sum, size_t index, Bdd on_set) {
    FOR_EACH (product, sum->products) {
        if (product_index != index) {
            on_set = bdd_without(bdds, on_set, conjunction(bdds, product));
        }
    }
    return on_set == BDD_FALSE;
}

static Sum cover(const System *system, Bdd on_set, Bdd off_set) {
    BddManager *bdds = system->bdds;
    Sum sum = {0};
    Bdd left = on_set;
    while (left != BDD_FALSE && sum.products.count < MOST_PRODUCTS) {
        PUSH(system->arena, sum.products, expand_minterm(system, left, off_set));
        left = bdd_without(bdds, left, conjunction(bdds, LAST(sum.products)));
    }
    sum.is_complete = left == BDD_FALSE;
    for (size_t i = sum.products.count; i-- > 0;) {
        if (is_redundant(bdds, &sum, i, on_set)) {
            sum.products.items[i] = LAST(sum.products);
            sum.products.count--;
        } else {
            sum.literal_count += sum.products.items[i].count;
        }
    }
    return sum;
}

static void write_cases(TextBuilder *text, FormulaNames names, Literal literal, Bdd holds) {
    const System *system = names.system;
    Strings constructors = AT(system->variables.all, literal.variable).term->type->constructors;
    Strings sides[2] = {0}; // those that fail it, then those that meet it
    FOR_EACH (constructor, constructors) {
        Bdd is_this = is_case(system, literal.variable, constructor_index);
        bool meets = bdd_and(system->bdds, holds, is_this) != BDD_FALSE;
        PUSH(text->arena, sides[meets], constructor);
    }
    const char *name = names.texts[literal.variable];
    if (sides[1].count > 1 && sides[0].count == 1) {
        text_append(text, "%s <> %s", name, sides[0].items[0]);
        return;
    }
    text_append(text, sides[1].count > 1 ? "%s in {" : "%s = ", name);
    FOR_EACH (constructor, sides[1]) {
        text_append(text, "%s%s", constructor_index > 0 ? ", " : "", constructor);
    }
    text_append(text, "%s", sides[1].count > 1 ? "}" : "");
}

// `n = 0` becomes `n <> 0`, where the text leaves no doubt which operator to change. The order of
// reals has no such opposite, because of NaN.
static void write_opposite(TextBuilder *text, const ProofTerm *term, const char *name) {
    static const struct {
        IrOperator op;
        const char *written;
        const char *opposite;
    } spellings[] = {
        {OP_EQUAL, " = ", " <> "},   {OP_NOT_EQUAL, " <> ", " = "},
        {OP_LESS, " < ", " >= "},    {OP_LESS_EQUAL, " <= ", " > "},
        {OP_GREATER, " > ", " <= "}, {OP_GREATER_EQUAL, " >= ", " < "},
    };
    bool is_whole = term->kind == PROOF_OPERATOR && !strstr(name, "...");
    for (size_t i = 0; i < COUNT_OF(spellings) && is_whole; i++) {
        const char *at = strstr(name, spellings[i].written);
        bool has_opposite = term->op == OP_EQUAL || term->op == OP_NOT_EQUAL ||
                            term->operands[0]->type->kind != IR_TYPE_FLOAT;
        if (spellings[i].op == term->op && has_opposite && at &&
            !strstr(at + 1, spellings[i].written)) {
            text_append(text, "%.*s%s%s", (int)(at - name), name, spellings[i].opposite,
                        at + strlen(spellings[i].written));
            return;
        }
    }
    text_append(text, term->kind == PROOF_INPUT ? "not %s" : "not (%s)", name);
}

static void write_literal(TextBuilder *text, FormulaNames names, Literal literal, bool is_negated) {
    const System *system = names.system;
    const ProofTerm *term = AT(system->variables.all, literal.variable).term;
    const char *name = names.texts[literal.variable];
    Bdd holds = is_negated ? bdd_not(system->bdds, literal.holds) : literal.holds;
    if (term->type->kind == IR_TYPE_ENUM) {
        write_cases(text, names, literal, holds);
    } else if (holds == system_bool(system, term)) {
        text_append(text, "%s", name);
    } else {
        write_opposite(text, term, name);
    }
}

// A negated sum is written as a product of sums.
static const char *sum_text(FormulaNames names, Sum sum, bool is_negated) {
    TextBuilder text = {.arena = names.system->arena};
    const char *joints[] = {" or ", " and "};
    FOR_EACH (product, sum.products) {
        bool has_brackets = is_negated && product.count > 1 && sum.products.count > 1;
        text_append(&text, "%s%s", product_index > 0 ? joints[is_negated] : "",
                    has_brackets ? "(" : "");
        FOR_EACH (literal, product) {
            text_append(&text, "%s", literal_index > 0 ? joints[!is_negated] : "");
            write_literal(&text, names, literal, is_negated);
        }
        text_append(&text, "%s", has_brackets ? ")" : "");
    }
    text_append(&text, "%s", sum.is_complete ? "" : " or ...");
    return text_finish(&text);
}

const char *formula_text(FormulaNames names, Bdd function, Bdd care) {
    const System *system = names.system;
    Bdd holds = bdd_and(system->bdds, care, function);
    Bdd fails = bdd_without(system->bdds, care, function);
    if (holds == BDD_FALSE || fails == BDD_FALSE) {
        return holds == BDD_FALSE ? "false" : "true";
    }
    Sum direct = cover(system, holds, fails);
    Sum negated = cover(system, fails, holds);
    bool is_negated = negated.is_complete &&
                      (!direct.is_complete || negated.literal_count < direct.literal_count);
    return sum_text(names, is_negated ? negated : direct, is_negated);
}

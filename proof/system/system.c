// Each variable becomes a word of literals, and each other term is bit-blasted from its operands,
// in the order of their ids. Conjunctions are built from the lowest level up, where each step adds
// only a node on top.
#include "proof/system/system.h"

// An operation on diagrams recurses once for each level, so this bounds its use of the stack.
enum {
    MOST_LEVELS = 16000
};

// The condition that a free variable holds a constructor of its type, or lies in its subrange.
static Bdd range_of(BddManager *bdds, const ProofTerm *term, BddWord word) {
    const IrType *type = term->type;
    if (type->kind == IR_TYPE_ENUM) {
        return word_is_within(bdds, word, false, 0, (int64_t)type->constructors.count - 1);
    }
    if (term->subrange) {
        // A bound that the type cannot hold is no constraint.
        uint64_t sign = type->is_signed ? UINT64_C(1) << (type->bits - 1) : 0;
        int64_t low = term->subrange->low;
        int64_t high = term->subrange->high;
        low = ir_integer_wrap(type, (uint64_t)low).integer == low ? low : (int64_t)sign;
        high = ir_integer_wrap(type, (uint64_t)high).integer == high ? high : (int64_t)(sign - 1);
        return word_is_within(bdds, word, type->is_signed, low, high);
    }
    return BDD_TRUE;
}

static void add_variable(System *system, const SystemVariable *variable) {
    BddManager *bdds = system->bdds;
    const ProofTerm *term = variable->term;
    bool is_register = term->kind == PROOF_REGISTER;
    BddWord word = word_constant(bdds, word_width(term->type), 0);
    for (uint32_t bit = 0; bit < variable->width; bit++) {
        uint32_t level = variable->levels[bit];
        word.bits[bit] = bdd_literal(bdds, level, true);
        system->levels[level] = (Level){is_register ? LEVEL_CURRENT : LEVEL_FREE, variable, bit};
        if (is_register) {
            system->levels[level + 1] = (Level){LEVEL_NEXT, variable, bit};
        }
    }
    system->words[term->id] = word;
    if (!is_register) {
        system->possible = bdd_and(bdds, range_of(bdds, term, word), system->possible);
    }
}

static BddWord encode(const System *system, const ProofTerm *term) {
    if (term->kind == PROOF_CONSTANT) {
        return word_constant(system->bdds, word_width(term->type), (uint64_t)term->scalar.integer);
    }
    BddWord first = system->words[term->operands[0]->id];
    BddWord last = system->words[term->operands[term->operand_count - 1]->id];
    if (term->kind == PROOF_SELECT) {
        return word_select(system->bdds, first.bits[0], system->words[term->operands[1]->id], last);
    }
    return word_apply(system->bdds, term->op, term->operands[0]->type, term->type, first, last);
}

// Builds the initial state, and the cube of the registers' current bits.
static void describe_registers(System *system) {
    BddManager *bdds = system->bdds;
    for (uint32_t i = system->variables.level_count; i-- > 0;) {
        Level level = system->levels[i];
        if (level.role == LEVEL_CURRENT) {
            bool truth = ((uint64_t)level.variable->term->scalar.integer >> level.bit) & 1;
            system->initial = bdd_and(bdds, bdd_literal(bdds, i, truth), system->initial);
            system->registers = bdd_and(bdds, bdd_literal(bdds, i, true), system->registers);
        }
    }
}

System *system_create(Arena *arena, const TermTable *table, ProofTerms roots, Precision precision,
                      size_t budget) {
    VariableOrder variables = system_order_variables(arena, table, roots, precision);
    if (variables.level_count > MOST_LEVELS) {
        return NULL;
    }
    BddManager *bdds = bdd_manager_create(arena, budget);
    System *system = NEW(arena, System);
    *system = (System){
        .arena = arena,
        .bdds = bdds,
        .variables = variables,
        .levels = NEW_ARRAY(arena, Level, variables.level_count),
        .words = NEW_ARRAY(arena, BddWord, table->all.count),
        .initial = BDD_TRUE,
        .registers = BDD_TRUE,
        .possible = BDD_TRUE,
    };
    for (size_t i = variables.all.count; i-- > 0;) {
        add_variable(system, &variables.all.items[i]);
    }
    describe_registers(system);
    system->possible = bdd_and(bdds, system->possible, system_comparisons_agree(system));
    FOR_EACH (term, table->all) {
        if (variables.is_kept[term_index] && !system->words[term_index].bits &&
            !bdd_is_spent(bdds)) {
            system->words[term_index] = encode(system, term);
        }
    }
    return bdd_is_spent(bdds) ? NULL : system;
}

Bdd system_bool(const System *system, const ProofTerm *term) {
    return system->words[term->id].bits[0];
}

Bdd system_next(const System *system, Level level) {
    return system->words[level.variable->term->next->id].bits[level.bit];
}

void system_pick(const System *system, Bdd function, bool *truths) {
    const BddManager *bdds = system->bdds;
    for (uint32_t i = 0; i < system->variables.level_count; i++) {
        Level level = system->levels[i];
        const IrType *type = level.variable->term->type;
        uint32_t top = level.variable->width - 1;
        // A bit that equals the sign keeps the number near zero. The sign has been chosen, since
        // the highest bit comes first.
        bool is_negative = type->kind == IR_TYPE_INTEGER && type->is_signed &&
                           top + 1 == type->bits && level.bit < top &&
                           truths[level.variable->levels[top] + (level.role == LEVEL_NEXT)];
        bool can_follow_sign = bdd_cofactor(bdds, function, i, is_negative) != BDD_FALSE;
        truths[i] = can_follow_sign == is_negative;
        function = bdd_cofactor(bdds, function, i, truths[i]);
    }
}

IrScalar system_read(const SystemVariable *variable, const bool *truths) {
    uint64_t bits = 0;
    for (uint32_t bit = 0; bit < variable->width; bit++) {
        bits |= (uint64_t)truths[variable->levels[bit]] << bit;
    }
    const IrType *type = variable->term->type;
    return type->kind == IR_TYPE_INTEGER ? ir_integer_wrap(type, bits)
                                         : (IrScalar){.integer = (int64_t)bits};
}

Bdd system_state(const System *system, const bool *truths, LevelRole role) {
    BddManager *bdds = system->bdds;
    Bdd state = BDD_TRUE;
    for (uint32_t i = system->variables.level_count; i-- > 0;) {
        if (system->levels[i].role == role) {
            state = bdd_and(bdds, bdd_literal(bdds, i - (role == LEVEL_NEXT), truths[i]), state);
        }
    }
    return state;
}

// Constrains the free variables that stand for comparisons of numbers. A family is the comparisons
// of one term with constants, or those between one pair of terms. Their outcomes change only at a
// constant, so trying each constant, its two neighbours and NaN finds every combination that can
// occur. A pair is tried as if its second term were the constant 1.
#include "proof/system/system.h"

#include <math.h>

// The work is quadratic in the size of a family.
enum {
    LARGEST_FAMILY = 256
};

typedef struct {
    const ProofTerm *subject;
    const ProofTerm *other; // NULL for constants
    ProofTerms members;
} Family;

typedef VECTOR(Family *) Families;

static IrScalar value_of(const Family *family, const ProofTerm *operand, IrScalar subject) {
    if (operand == family->subject) {
        return subject;
    }
    if (operand->kind == PROOF_CONSTANT) {
        return operand->scalar;
    }
    return operand->type->kind == IR_TYPE_FLOAT ? (IrScalar){.real = 1} : (IrScalar){.integer = 1};
}

// The outcomes of all the family's comparisons when its subject has that value, as a conjunction.
static Bdd outcome_at(const System *system, const Family *family, IrScalar subject) {
    if (!family->other && !term_admits(family->subject, subject)) {
        return BDD_FALSE;
    }
    Bdd outcome = BDD_TRUE;
    for (size_t i = family->members.count; i-- > 0;) {
        const ProofTerm *member = family->members.items[i];
        IrScalar truth = ir_operator_apply(member->op, family->subject->type, member->type,
                                           value_of(family, member->operands[0], subject),
                                           value_of(family, member->operands[1], subject));
        outcome = (truth.integer ? bdd_and : bdd_without)(system->bdds, outcome,
                                                          system_bool(system, member));
    }
    return outcome;
}

static Bdd outcomes_around(const System *system, const Family *family, IrScalar point) {
    const IrType *type = family->subject->type;
    IrScalar tried[] = {point, point, point, point};
    if (type->kind == IR_TYPE_FLOAT) {
        tried[1].real = nextafter(point.real, -INFINITY);
        tried[2].real = nextafter(point.real, INFINITY);
        tried[3].real = NAN;
    } else {
        tried[1] = ir_integer_wrap(type, (uint64_t)point.integer - 1);
        tried[2] = ir_integer_wrap(type, (uint64_t)point.integer + 1);
    }
    Bdd outcomes = BDD_FALSE;
    for (size_t i = 0; i < COUNT_OF(tried); i++) {
        outcomes = bdd_or(system->bdds, outcomes, outcome_at(system, family, tried[i]));
    }
    return outcomes;
}

static Bdd outcomes_of(const System *system, const Family *family) {
    // This covers a subrange that lies clear of every constant, and constants that are all NaN.
    const ProofTerm *subject = family->subject;
    const IrLeaf *range = subject->subrange;
    IrScalar start = range ? ir_integer_wrap(subject->type, (uint64_t)range->low) : (IrScalar){0};
    Bdd outcomes = outcomes_around(system, family, start);
    FOR_EACH (member, family->members) {
        const ProofTerm *other = member->operands[member->operands[0] == subject];
        Bdd around = outcomes_around(system, family, value_of(family, other, start));
        outcomes = bdd_or(system->bdds, outcomes, around);
    }
    return outcomes;
}

static bool compares_numbers(const ProofTerm *term) {
    if (term->kind != PROOF_OPERATOR || ir_operator_info(term->op)->gives != GIVES_BOOL) {
        return false;
    }
    IrTypeKind kind = term->operands[0]->type->kind;
    return kind == IR_TYPE_INTEGER || kind == IR_TYPE_FLOAT;
}

static void add_to_family(Arena *arena, Families *families, BytesMap *known,
                          ProofTerm *comparison) {
    const ProofTerm *left = comparison->operands[0];
    const ProofTerm *right = comparison->operands[1];
    bool is_swapped =
        left->kind == PROOF_CONSTANT || (right->kind != PROOF_CONSTANT && right->id < left->id);
    const ProofTerm *other = is_swapped ? left : right;
    const ProofTerm *key[] = {is_swapped ? right : left,
                              other->kind == PROOF_CONSTANT ? NULL : other};
    Family *family = bytes_map_get(known, (const void *)key, sizeof key);
    // A full family is followed by a new one. That loses the constraints between the two, which is
    // sound.
    if (!family || family->members.count == LARGEST_FAMILY) {
        family = MAKE(arena, Family, .subject = key[0], .other = key[1]);
        bytes_map_put(arena, known, (const void *)key, sizeof key, family);
        PUSH(arena, *families, family);
    }
    PUSH(arena, family->members, comparison);
}

Bdd system_comparisons_agree(const System *system) {
    Families families = {0};
    BytesMap known = {0};
    FOR_EACH (variable, system->variables.all) {
        if (compares_numbers(variable.term)) {
            add_to_family(system->arena, &families, &known, variable.term);
        }
    }
    Bdd agreement = BDD_TRUE;
    FOR_EACH (family, families) {
        agreement = bdd_and(system->bdds, agreement, outcomes_of(system, family));
    }
    return agreement;
}

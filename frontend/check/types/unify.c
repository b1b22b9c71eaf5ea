// Robinson's unification, done in place: binding a variable links it to its type. Also
// generalisation and instantiation, by levels.
#include "frontend/check/types/typer.h"

Type *typer_fresh(Typer *typer, unsigned takes) {
    return type_variable(typer->arena, typer->level, takes);
}

// The set of TAKES_ kinds that the type is of, or may yet be.
static unsigned kind_of(Type *type) {
    switch (type->kind) {
    case TYPE_ERROR:
        return TAKES_ANYTHING;
    case TYPE_VARIABLE:
        return type->takes;
    case TYPE_BOOL:
        return TAKES_BOOL;
    case TYPE_INTEGER:
        return TAKES_INTEGER;
    case TYPE_FLOAT:
        return TAKES_FLOAT;
    case TYPE_CHAR:
        return TAKES_ENUM;
    case TYPE_FUNCTION:
        return TAKES_FUNCTION;
    case TYPE_NAMED:
    case TYPE_STRING:
    case TYPE_TUPLE:
    case TYPE_ROW:
    case TYPE_ARRAY:
    case TYPE_SIGNAL:
        break;
    }
    return type_is_enumeration(type) ? TAKES_ENUM : TAKES_DATA;
}

bool typer_constrain(Type *type, unsigned takes) {
    type = type_head(type);
    if ((kind_of(type) & takes) == 0) {
        return false;
    }
    if (type->kind == TYPE_VARIABLE) {
        type->takes &= takes;
    }
    // What cannot be a function cannot hold one either.
    FOR_EACH (part, type->parts) {
        if ((takes & TAKES_FUNCTION) == 0 && !typer_constrain(part, TAKES_STREAM)) {
            return false;
        }
    }
    return true;
}

// The occurs check: fails if the variable is in the type. It also lowers the level of the type's
// variables to that of `variable`, so that none is generalised sooner than it.
static bool passes_occurs_check(Type *variable, Type *type) {
    type = type_head(type);
    if (type->kind == TYPE_VARIABLE && type->level > variable->level) {
        type->level = variable->level;
    }
    FOR_EACH (part, type->parts) {
        if (!passes_occurs_check(variable, part)) {
            return false;
        }
    }
    return type != variable;
}

// The variable's set of kinds passes to the type: a variable for a number cannot become a record.
static bool bind(Type *variable, Type *type) {
    if (!passes_occurs_check(variable, type) || !typer_constrain(type, variable->takes)) {
        return false;
    }
    variable->link = type;
    return true;
}

// Compares the outermost constructors of two types, but not their parts. A stateless function will
// do where a stateful one is wanted. Subranges are ignored.
static bool heads_agree(const Type *found, const Type *wanted) {
    if (found->kind != wanted->kind || found->parts.count != wanted->parts.count) {
        return false;
    }
    switch (found->kind) {
    case TYPE_INTEGER:
    case TYPE_FLOAT:
        return found->bits == wanted->bits && found->is_signed == wanted->is_signed;
    case TYPE_ARRAY:
        return found->length == wanted->length;
    case TYPE_NAMED:
        return found->declaration == wanted->declaration;
    case TYPE_FUNCTION:
        return wanted->is_stateful || !found->is_stateful;
    case TYPE_ERROR:
    case TYPE_VARIABLE:
    case TYPE_BOOL:
    case TYPE_CHAR:
    case TYPE_STRING:
    case TYPE_TUPLE:
    case TYPE_ROW:
    case TYPE_SIGNAL:
        break;
    }
    return true;
}

bool typer_unify(Type *found, Type *wanted) {
    found = type_head(found);
    wanted = type_head(wanted);
    if (found == wanted) {
        return true;
    }
    if (found->kind == TYPE_VARIABLE) {
        return bind(found, wanted);
    }
    if (wanted->kind == TYPE_VARIABLE) {
        return bind(wanted, found);
    }
    if (found->kind == TYPE_ERROR || wanted->kind == TYPE_ERROR) {
        return true;
    }
    if (!heads_agree(found, wanted)) {
        return false;
    }
    for (size_t i = 0; i < found->parts.count; i++) {
        // A function is contravariant in its parameter.
        bool is_parameter = found->kind == TYPE_FUNCTION && i == 0;
        if (!typer_unify(type_part(is_parameter ? wanted : found, i),
                         type_part(is_parameter ? found : wanted, i))) {
            return false;
        }
    }
    return true;
}

bool check_can_unify(Type *left, Type *right) {
    left = type_head(left);
    right = type_head(right);
    if (left->kind == TYPE_VARIABLE || right->kind == TYPE_VARIABLE) {
        return (kind_of(left) & kind_of(right) & ~(unsigned)TAKES_BOOL) != 0;
    }
    bool agree = heads_agree(left, right);
    for (size_t i = 0; agree && i < left->parts.count; i++) {
        agree = check_can_unify(type_part(left, i), type_part(right, i));
    }
    return agree;
}

void typer_generalise(Typer *typer, Type *type) {
    type = type_head(type);
    if (type->kind == TYPE_VARIABLE && type->level > typer->level) {
        type->level = LEVEL_GENERIC;
    }
    FOR_EACH (part, type->parts) {
        typer_generalise(typer, part);
    }
}

// Makes a fresh variable for each generic one in the type. `*record` stays NULL if there is none.
static void add_arguments(Typer *typer, Type *type, PointerMap *arguments, Instantiation **record) {
    type = type_head(type);
    if (type->kind == TYPE_VARIABLE && type->level == LEVEL_GENERIC &&
        pointer_map_get(arguments, type) == NULL) {
        Type *actual = typer_fresh(typer, type->takes);
        pointer_map_put(typer->arena, arguments, type, actual);
        if (*record == NULL) {
            *record = NEW(typer->arena, Instantiation);
        }
        PUSH(typer->arena, (*record)->types, (struct TypeArgument){type, actual});
    }
    FOR_EACH (part, type->parts) {
        add_arguments(typer, part, arguments, record);
    }
}

Type *typer_instantiate(Typer *typer, Type *type, Instantiation **instantiation) {
    PointerMap arguments = {0};
    add_arguments(typer, type, &arguments, instantiation);
    return type_substitute(typer->arena, type, &arguments);
}

Type *typer_fresh_named(Typer *typer, TypeDeclaration *declaration) {
    Types arguments = {0};
    for (size_t i = 0; i < declaration->parameters.count; i++) {
        PUSH(typer->arena, arguments, typer_fresh(typer, TAKES_STREAM));
    }
    return type_named(typer->arena, declaration, arguments);
}

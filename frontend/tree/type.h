// The types of the source languages, as inference sees them. A type variable is a node of a
// union-find structure, so a type must be read through type_head.
#pragma once

#include "frontend/syntax/language.h"

typedef struct Type Type;
typedef struct TypeDeclaration TypeDeclaration;
typedef VECTOR(Type *) Types;

typedef enum {
    TYPE_ERROR, // stands for a mistake that has been reported, and fits anywhere
    TYPE_VARIABLE,
    TYPE_BOOL,
    TYPE_INTEGER,
    TYPE_FLOAT,
    TYPE_CHAR,
    TYPE_STRING,
    TYPE_TUPLE,    // several streams side by side; with no parts, unit
    TYPE_ROW,      // V4's [int, bool], which is one stream
    TYPE_ARRAY,    // `length` of parts[0]
    TYPE_NAMED,    // `declaration`, applied to the parts
    TYPE_SIGNAL,   // of parts[0]
    TYPE_FUNCTION, // from parts[0] to parts[1]
} TypeKind;

// What a type variable may stand for extends the operators' TAKES_ set.
enum {
    TAKES_DATA = TAKES_ENUM << 1, // any other stream
    TAKES_FUNCTION = TAKES_DATA << 1,
    TAKES_STREAM = TAKES_SCALAR | TAKES_DATA,
    TAKES_ANYTHING = TAKES_STREAM | TAKES_FUNCTION,
};

// The level of a type or clock variable is the number of definitions around the place where it was
// made. A definition generalises only the variables that are deeper than itself.
enum {
    LEVEL_OUTERMOST = 1,       // of a global definition
    LEVEL_GENERIC = INT32_MAX, // each use replaces it by a fresh one
};

typedef struct {
    bool is_set;
    int64_t low;
    int64_t high;
} Range;

struct Type {
    TypeKind kind;
    Types parts;
    union {
        struct {
            Type *link; // what unification has found it to be
            int level;
            unsigned takes; // the kinds of type that it may stand for
        };
        struct {
            unsigned bits;
            bool is_signed;
            Range range; // of a subrange, which is otherwise its base type
        };
        uint32_t length;
        TypeDeclaration *declaration;
        bool is_stateful;
    };
};

// A constructor of a variant, or a field of a record.
typedef struct {
    const char *name;
    TypeDeclaration *owner;
    uint32_t index;
    Type *type;                 // NULL for a constructor without an argument
    struct Definition *initial; // a field's default, if it has one
} Member;

typedef enum {
    DECLARED_VARIANT, // an enumeration, if no constructor has an argument
    DECLARED_RECORD,
    DECLARED_EXTERNAL,
} DeclaredKind;

struct TypeDeclaration {
    DeclaredKind kind;
    const char *name;
    Types parameters; // generic variables
    VECTOR(Member *) members;
    PointerMap members_by_name;
    uint64_t scalar_count; // of all its members, with one for each parameter
    bool has_arguments;
};

Type *type_create(Arena *arena, TypeKind kind);
Type *type_variable(Arena *arena, int level, unsigned takes);
Type *type_number(Arena *arena, TypeKind kind, unsigned bits, bool is_signed);
Type *type_with_parts(Arena *arena, TypeKind kind, Types parts);
Type *type_array(Arena *arena, Type *element, uint32_t length);
Type *type_signal(Arena *arena, Type *payload);
Type *type_function(Arena *arena, Type *parameter, Type *result, bool is_stateful);
Type *type_named(Arena *arena, TypeDeclaration *declaration, Types arguments);
// A tuple, or its only part.
Type *type_of_parts(Arena *arena, Types parts);
// The inverse: the parts of a tuple, or else the type alone.
Types type_components(Arena *arena, Type *type);

// Follows the links that unification left.
Type *type_head(Type *type);
// Part number `index`, with its links followed.
Type *type_part(Type *type, size_t index);
bool type_is(Type *type, TypeKind kind);
bool type_is_enumeration(Type *type);
bool type_is_unit(Type *type);
bool type_is_record(Type *type);
// An array, a row or a record.
bool type_has_cells(Type *type);
// Whether `kind` occurs anywhere in the type's parts.
bool type_mentions(Type *type, TypeKind kind);

// The type with each variable that `replacements` maps replaced.
Type *type_substitute(Arena *arena, Type *type, const PointerMap *replacements);
// The type of a field, or of a constructor's argument, in the given use of its declaration.
Type *member_type(Arena *arena, const Member *member, Type *owner);
void declaration_add_member(Arena *arena, TypeDeclaration *declaration, Member *member);
Member *member_named(const TypeDeclaration *declaration, const char *name);

// How many scalars a value holds, up to just past LIMIT_SCALARS_IN_TYPE.
uint64_t type_scalar_count(Type *type);

// Gives variables the names 'a, 'b and so on in the order that it meets them.
typedef struct {
    Arena *arena;
    const FrontendOptions *options;
    const LanguageRules *language;
    PointerMap names;
} TypePrinter;

const char *type_text(TypePrinter *printer, Type *type);
// The name of a type or clock variable. `names` holds those given so far.
const char *type_variable_name(Arena *arena, PointerMap *names, const void *variable);

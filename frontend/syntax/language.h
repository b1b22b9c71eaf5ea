// What differs between Lustre and Lucid Synchrone, and between the dialects of Lustre. All that
// follows parsing is shared, and asks these tables instead of asking which language it has.
#pragma once

#include "frontend/options.h"
#include "frontend/syntax/ast.h"

struct Parser;
struct Scanner;

typedef struct {
    // Syntax

    // Cuts the whole source into tokens.
    void (*scan)(struct Scanner *scanner);
    // Parses a whole file.
    Declarations (*parse)(struct Parser *parser);
    // Finds a built-in operator by its spelling.
    const Builtin *(*find_builtin)(const char *spelling, unsigned operand_count);
    // --dialect applies to it.
    bool has_dialects;

    // Names

    // A declaration sees only those before it, and may hide them. Otherwise they come in any order.
    bool has_ordered_declarations;
    // A name is a constructor if it starts with a capital. Otherwise its declaration tells.
    bool capitalises_constructors;
    // Nodes and functions are curried values. Otherwise they have their own name space.
    bool has_first_class_functions;
    // Parameters, the left sides of equations and the cases of a switch are general patterns.
    bool has_patterns;
    // The name of a field tells the record's type. Otherwise the record's type finds the field.
    bool finds_record_by_field;

    // Types

    // A tuple inside a tuple is spliced into it.
    bool has_flat_tuples;
    // Literals and arithmetic operators take their types from the context.
    bool overloads_numbers;
    // `(e : t)` converts a number. Otherwise it only states the type of `e`.
    bool casts_convert;
    // It has the types `unit`, `char` and `string`.
    bool has_ocaml_types;

    // Clocks

    // A node declares its inputs and outputs, which are on its base clock unless they say `when`.
    // Otherwise their clocks are inferred, and may be unrelated.
    bool has_base_clock;
    // A local takes the clock that its own equation fixes, never one from its uses.
    bool clocks_follow_equations;
    // Any expression can be a clock, and two are the same if they are equal once stateless
    // definitions are substituted. Otherwise a clock is a name.
    bool compares_clocks_by_value;
    // `when` may sample a stream from any clock above its condition's, with a warning.
    bool when_may_skip_levels;

    // Evaluation

    // A static parameter stays a variable, which fits any clock, until lowering evaluates it.
    // Otherwise elaboration replaces it.
    bool lowering_evaluates_statics;
    // The effects of an expression happen from left to right.
    bool orders_effects;
    // A nil that may reach an output, a clock or an assertion is an error, not a warning.
    bool nil_is_error;

    // The words of messages

    const char *real_name;       // the default floating-point type
    const char *base_clock_name; // NULL writes it as a clock variable
    const char *value_noun;      // what a name in an expression should be
    const char *module_noun;     // what qualifies a name
    const char *node_keyword;    // what declares a function with memory
    const char *switch_keyword;  // what chooses between equations by a value
    const char *oversamplers;    // what brings a stream to a faster clock
} LanguageRules;

const LanguageRules *language_rules(FrontendLanguage language);

// The precedences of operators, which differ too, are tabulated in lustre/operators.c.
typedef struct {
    // A block comment may hold others.
    bool nests_comments;
    // Comments are tried by OCaml's rule first, and an annotation ends with its line.
    bool has_ocaml_comments;
    // `->` and `fby` take only the simple operand before them, so `x - 0 -> y` is `x - (0 -> y)`.
    bool delays_take_simple_operand;
    // `(a => b)` after `merge` is an arm only if `a` is a literal or is capitalised.
    bool capitalises_merge_labels;
    // `div` and `mod` get a warning in a file that is annotated for Kind 2 or JKind.
    bool warns_of_annotated_division;
    // `div` and `mod` are Euclidean, and a real is rounded down to an integer. Otherwise all three
    // truncate.
    bool rounds_down;
    // In `t[i] = e`, the index is a new name even if a variable has it.
    bool cell_indices_hide_variables;
    // A `const` input is only an input that does not change, so the main node may have one.
    // Otherwise it may be a size, and its node means nothing until it is called.
    bool main_may_have_const_inputs;
} DialectRules;

const DialectRules *dialect_rules(FrontendDialect dialect);

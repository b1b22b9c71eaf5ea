// One row for each language, and one for each dialect. A rule that a row leaves out is false.
#include "frontend/syntax/language.h"

#include "frontend/syntax/lucid/grammar.h"
#include "frontend/syntax/lustre/grammar.h"

static const LanguageRules languages[] = {
    [LANGUAGE_LUSTRE] = {.scan = lustre_scan,
                         .parse = lustre_file,
                         .find_builtin = lustre_builtin,
                         .has_dialects = true,
                         .has_flat_tuples = true,
                         .overloads_numbers = true,
                         .casts_convert = true,
                         .has_base_clock = true,
                         .clocks_follow_equations = true,
                         .compares_clocks_by_value = true,
                         .when_may_skip_levels = true,
                         .real_name = "real",
                         .base_clock_name = "base",
                         .value_noun = "variable or constant",
                         .module_noun = "package",
                         .node_keyword = "node",
                         .switch_keyword = "switch",
                         .oversamplers = "`current` or `merge`"},
    [LANGUAGE_LUCID] = {.scan = lucid_scan,
                        .parse = lucid_file,
                        .find_builtin = lucid_builtin,
                        .has_ordered_declarations = true,
                        .capitalises_constructors = true,
                        .has_first_class_functions = true,
                        .has_patterns = true,
                        .finds_record_by_field = true,
                        .has_ocaml_types = true,
                        .lowering_evaluates_statics = true,
                        .orders_effects = true,
                        .nil_is_error = true,
                        .real_name = "float",
                        .value_noun = "value",
                        .module_noun = "module",
                        .node_keyword = "let node",
                        .switch_keyword = "match",
                        .oversamplers = "`merge`"},
};

// DIALECT_BY_FILE has an empty row. The lexer replaces it by the file's dialect, and after parsing
// the two that it can stand for do not differ.
static const DialectRules dialects[DIALECT_BY_FILE + 1] = {
    [DIALECT_VERIMAG] = {.warns_of_annotated_division = true},
    [DIALECT_KIND] = {.rounds_down = true,
                      .cell_indices_hide_variables = true,
                      .main_may_have_const_inputs = true},
    [DIALECT_VELUS] = {.nests_comments = true},
    [DIALECT_HEPTAGON] = {.has_ocaml_comments = true,
                          .delays_take_simple_operand = true,
                          .capitalises_merge_labels = true},
};

const LanguageRules *language_rules(FrontendLanguage language) {
    return &languages[language];
}

const DialectRules *dialect_rules(FrontendDialect dialect) {
    return &dialects[dialect];
}

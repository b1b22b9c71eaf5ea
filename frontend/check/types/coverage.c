// Whether patterns cover their type, by Maranget's usefulness algorithm: a row of patterns is
// useful after a matrix of others if some value matches it and none of them. A missing case is a
// value for which `_` is still useful, and an unreachable case is a pattern that is not useful. The
// search returns such a value, a *witness*, for the message. After the cases `(true, _)` and
// `(_, A)` of a type `bool * (A | B)`, the witness for `_` is `(false, B)`.
#include "frontend/check/types/typer.h"

#include <inttypes.h>

// Patterns for several values side by side. A NULL pattern is `_`.
typedef struct Row {
    const Pattern *first;
    const struct Row *rest;
} Row;

typedef VECTOR(const Row *) Matrix;

// A value for each column, as the user would write it.
typedef struct Witness {
    const char *first;
    const struct Witness *rest;
} Witness;

// The outermost construction of a value.
typedef struct {
    const Pattern *example; // a pattern with the same sort of head
    const Member *constructor;
    Literal literal;
    size_t arity;
} Head;

// The witness for an empty row. NULL means that there is no witness.
static const Witness no_columns = {0};

static const Witness *find_witness(Arena *arena, Matrix matrix, const Row *row);

static const Row *row_of(Arena *arena, const Pattern *first, const Row *rest) {
    return MAKE(arena, Row, first, rest);
}

// Puts `first` in front of the witness, if there is one.
static const Witness *witness_of(Arena *arena, const char *first, const Witness *rest) {
    return rest == NULL ? NULL : MAKE(arena, Witness, first, rest);
}

static bool matches_anything(const Pattern *pattern) {
    return pattern == NULL || pattern->kind == PATTERN_ANY || pattern->kind == PATTERN_VARIABLE;
}

static const Pattern *without_aliases(const Pattern *pattern) {
    bool is_alias = pattern != NULL && pattern->kind == PATTERN_ALIAS;
    return is_alias ? without_aliases(AT(pattern->parts, 0)) : pattern;
}

static Head head_of(const Pattern *pattern) {
    Head head = {.example = pattern, .arity = pattern->parts.count};
    if (pattern->kind == PATTERN_CONSTRUCTOR) {
        head.constructor = pattern->constructor;
    } else if (pattern->kind == PATTERN_LITERAL) {
        head.literal = pattern->literal->literal;
    }
    return head;
}

// What tells a head from the others of its type.
static uint64_t key_of(Head head) {
    return head.constructor != NULL ? head.constructor->index
                                    : (uint64_t)literal_integer(head.literal);
}

// A matrix, with its rows grouped by the head of their first pattern. Specialising it for one head
// then skips the rows of all the others.
typedef struct {
    BytesMap by_head;       // to a Matrix
    const Pattern *example; // one of their first patterns, or NULL
    Matrix wildcard_rows;   // those that match any head
} Index;

// Adds the row `first, rest`, or one for each alternative if `first` is an or-pattern.
static void index_add(Arena *arena, Index *index, const Pattern *first, const Row *rest) {
    first = without_aliases(first);
    if (matches_anything(first)) {
        PUSH(arena, index->wildcard_rows, row_of(arena, first, rest));
        return;
    }
    if (first->kind == PATTERN_EITHER) {
        FOR_EACH (alternative, first->parts) {
            index_add(arena, index, alternative, rest);
        }
        return;
    }
    uint64_t key = key_of(head_of(first));
    Matrix *rows = bytes_map_get(&index->by_head, &key, sizeof key);
    if (rows == NULL) {
        rows = NEW(arena, Matrix);
        bytes_map_put(arena, &index->by_head, &key, sizeof key, rows);
    }
    PUSH(arena, *rows, row_of(arena, first, rest));
    index->example = first;
}

// Maranget's specialisation of one row: its first pattern is replaced by the head's arguments.
static const Row *specialised(Arena *arena, const Row *row, Head head) {
    const Row *result = row->rest;
    for (size_t i = head.arity; i-- > 0;) {
        result =
            row_of(arena, matches_anything(row->first) ? NULL : row->first->parts.items[i], result);
    }
    return result;
}

// Writes the head with its arguments, which it takes from the front of `*arguments`.
static const char *head_text(Arena *arena, Head head, const Witness **arguments) {
    const Pattern *example = head.example;
    if (example->kind == PATTERN_LITERAL) {
        if (head.literal.kind == LITERAL_BOOL) {
            return head.literal.magnitude != 0 ? "true" : "false";
        }
        return head.literal.kind == LITERAL_INTEGER
                   ? text_format(arena, "%" PRId64, literal_integer(head.literal))
                   : span_excerpt(arena, example->span);
    }
    if (head.constructor != NULL && head.arity == 0) {
        return head.constructor->name;
    }
    bool is_record = example->kind == PATTERN_RECORD;
    TextBuilder text = {.arena = arena};
    text_append(&text, "%s%s", head.constructor != NULL ? head.constructor->name : "",
                is_record ? "{" : "(");
    for (size_t i = 0; i < head.arity; i++, *arguments = (*arguments)->rest) {
        text_append(&text, "%s", i == 0 ? "" : is_record ? "; " : ", ");
        if (is_record) {
            text_append(&text, "%s = ", example->record->members.items[i]->name);
        }
        text_append(&text, "%s", (*arguments)->first);
    }
    text_append(&text, "%s", is_record ? "}" : ")");
    return text_finish(&text);
}

// A witness whose first value has this head. Only the rows that start with that head or with a
// wildcard can match it, so the search goes on among those, with a column for each argument.
static const Witness *witness_with_head(Arena *arena, const Index *index, const Row *row,
                                        Head head) {
    Matrix remaining = {0};
    FOR_EACH (other, index->wildcard_rows) {
        PUSH(arena, remaining, specialised(arena, other, head));
    }
    uint64_t key = key_of(head);
    const Matrix *alike = bytes_map_get(&index->by_head, &key, sizeof key);
    for (size_t i = 0; alike != NULL && i < alike->count; i++) {
        PUSH(arena, remaining, specialised(arena, alike->items[i], head));
    }
    const Witness *rest = find_witness(arena, remaining, specialised(arena, row, head));
    if (rest == NULL) {
        return NULL;
    }
    const char *first = head_text(arena, head, &rest);
    return witness_of(arena, first, rest);
}

// Head number `index` of the type of `example`. Returns false past the last. Integers are tried
// from 0 up to the number of patterns, since one of those must be left out.
static bool nth_head(const Pattern *example, size_t index, size_t pattern_count, Head *head) {
    *head = head_of(example);
    if (example->kind == PATTERN_CONSTRUCTOR && index < head->constructor->owner->members.count) {
        head->constructor = head->constructor->owner->members.items[index];
        head->arity = head->constructor->type != NULL;
        return true;
    }
    if (example->kind == PATTERN_LITERAL) {
        head->literal = (Literal){.kind = head->literal.kind, .magnitude = index};
        return head->literal.kind == LITERAL_BOOL ? index < 2 : index <= pattern_count;
    }
    return example->kind != PATTERN_CONSTRUCTOR && index == 0;
}

// For a row that starts with a wildcard. Each head of the type is tried; where heads cannot be
// listed, only the rows that also start with a wildcard can match every value.
static const Witness *witness_for_anything(Arena *arena, const Index *index, const Row *row) {
    const Pattern *example = index->example;
    Matrix defaults = {0};
    FOR_EACH (other, index->wildcard_rows) {
        PUSH(arena, defaults, other->rest);
    }
    bool is_countable = example != NULL && (example->kind != PATTERN_LITERAL ||
                                            example->literal->literal.kind == LITERAL_BOOL ||
                                            example->literal->literal.kind == LITERAL_INTEGER);
    if (!is_countable) {
        return witness_of(arena, "_", find_witness(arena, defaults, row->rest));
    }
    Head head = {0};
    for (size_t i = 0; nth_head(example, i, index->by_head.count, &head); i++) {
        const Witness *witness = witness_with_head(arena, index, row, head);
        if (witness != NULL) {
            return witness;
        }
    }
    return NULL;
}

// A value that matches the row `first, rest` and no row of the index, or NULL.
static const Witness *witness_in_index(Arena *arena, const Index *index, const Pattern *first,
                                       const Row *rest) {
    first = without_aliases(first);
    if (matches_anything(first)) {
        return witness_for_anything(arena, index, row_of(arena, first, rest));
    }
    if (first->kind != PATTERN_EITHER) {
        return witness_with_head(arena, index, row_of(arena, first, rest), head_of(first));
    }
    const Witness *witness = NULL;
    for (size_t i = 0; witness == NULL && i < first->parts.count; i++) {
        witness = witness_in_index(arena, index, first->parts.items[i], rest);
    }
    return witness;
}

static bool row_matches_anything(const Row *row) {
    while (row != NULL && matches_anything(row->first)) {
        budget_spend(1);
        row = row->rest;
    }
    return row == NULL;
}

// A value that matches `row` and no row of the matrix, or NULL.
static const Witness *find_witness(Arena *arena, Matrix matrix, const Row *row) {
    Index index = {0};
    FOR_EACH (other, matrix) {
        if (row_matches_anything(other)) {
            return NULL;
        }
        index_add(arena, &index, other->first, other->rest);
    }
    return row == NULL ? &no_columns : witness_in_index(arena, &index, row->first, row->rest);
}

// A value that the pattern matches and the earlier ones do not, or NULL. The search allocates much,
// so it has an arena of its own.
static const char *find_value(Checker *checker, const Index *earlier, const Pattern *pattern) {
    Arena *scratch = arena_create();
    const Witness *witness = witness_in_index(scratch, earlier, pattern, NULL);
    const char *value = witness == NULL ? NULL : text_duplicate(checker->arena, witness->first);
    arena_destroy(scratch);
    return value;
}

// A value that none of the patterns matches, or NULL. It warns of those that are never reached.
static const char *find_missing_value(Checker *checker, Patterns patterns) {
    Arena *arena = arena_create();
    Index earlier = {0};
    FOR_EACH (pattern, patterns) {
        budget_visit(pattern->span);
        if (pattern_index > 0 && find_value(checker, &earlier, pattern) == NULL) {
            report_warning(checker->diagnostics, DIAGNOSTIC_TYPE, pattern->span,
                           "this case is never used: those before it leave it nothing");
        }
        index_add(arena, &earlier, pattern, NULL);
    }
    const char *missing = find_value(checker, &earlier, NULL);
    arena_destroy(arena);
    return missing;
}

void typer_check_coverage(Typer *typer, Patterns patterns, Span span, const char *construct) {
    const char *missing = typer->has_failed ? NULL : find_missing_value(typer->checker, patterns);
    if (missing != NULL) {
        typer_fail(typer, span, "this `%s` has no case for `%s`", construct, missing);
    }
}

void typer_check_irrefutable(Typer *typer, Pattern *pattern) {
    if (typer->has_failed || matches_anything(pattern)) {
        return;
    }
    const char *missing =
        find_missing_value(typer->checker, (Patterns){.items = &pattern, .count = 1});
    if (missing != NULL) {
        typer_fail(typer, pattern->span, "this pattern must always match, but does not match `%s`",
                   missing);
    }
}

// Keeps the candidate at the least edit distance, if that is small for its length.
#include "support/suggestion.h"

#include "support/budget.h"
#include "support/text.h"

#include <ctype.h>
#include <string.h>
#include <sys/param.h>

enum {
    LONGEST_SUGGESTION = 64
};

static bool same_letter(char left, char right) {
    return tolower((unsigned char)left) == tolower((unsigned char)right);
}

// The optimal string alignment distance: how many letters must be added, dropped, changed or
// swapped with a neighbour. Case is ignored. Only three rows of the table are kept.
static size_t edit_distance(const char *left, size_t rows, const char *right, size_t columns) {
    size_t table[3][LONGEST_SUGGESTION + 1] = {0};
    for (size_t j = 0; j <= columns; j++) {
        table[0][j] = j;
    }
    for (size_t i = 1; i <= rows; i++) {
        size_t *row = table[i % 3];
        const size_t *above = table[(i + 2) % 3];
        const size_t *two_above = table[(i + 1) % 3];
        row[0] = i;
        for (size_t j = 1; j <= columns; j++) {
            size_t change = same_letter(left[i - 1], right[j - 1]) ? 0 : 1;
            size_t gap = MIN(above[j], row[j - 1]) + 1;
            row[j] = MIN(above[j - 1] + change, gap);
            if (i > 1 && j > 1 && same_letter(left[i - 1], right[j - 2]) &&
                same_letter(left[i - 2], right[j - 1])) {
                row[j] = MIN(row[j], two_above[j - 2] + 1);
            }
        }
    }
    return table[rows % 3][columns];
}

void suggestion_offer(Suggestion *suggestion, const char *candidate) {
    budget_spend(2);
    size_t written = strlen(suggestion->written);
    size_t offered = strlen(candidate);
    // A third of the word may be wrong, so `x` never suggests `y`, though it does suggest `X`.
    size_t tolerance = MAX(written, offered) / 3;
    if (written > LONGEST_SUGGESTION || offered > LONGEST_SUGGESTION ||
        written > offered + tolerance || offered > written + tolerance ||
        text_equal(candidate, suggestion->written)) {
        return;
    }
    budget_spend(written * offered / 2);
    size_t distance = edit_distance(suggestion->written, written, candidate, offered);
    if (distance <= tolerance && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

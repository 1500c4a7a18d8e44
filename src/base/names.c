/* Matching a word against valid ones, and finding the nearest when it is misspelt. */
#include <sapq/spec.h>

#include <stdio.h>

#include "base/ascii.h"
#include "base/word.h"

enum { LONGEST_COMPARED = 64, LONGEST_LIST = 300 };

bool sapq_same_word(const char *left, const char *right) {
    for (; sapq_lower(*left) == sapq_lower(*right); left++, right++) {
        if (*left == '\0') return true;
    }
    return false;
}

/* Insertions, deletions, substitutions and swaps of neighbours. */
static uint64_t edit_distance(const char *left, const char *right) {
    const size_t rows = strnlen(left, LONGEST_COMPARED), columns = strnlen(right, LONGEST_COMPARED);
    uint8_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = {{0}};
    for (size_t row = 0; row <= rows; row++) {
        for (size_t column = 0; column <= columns; column++) {
            uint64_t best = row + column;
            if (row > 0 && column > 0) {
                const char here = sapq_lower(left[row - 1]), there = sapq_lower(right[column - 1]);
                best = 1 + sapq_lesser(cost[row - 1][column], cost[row][column - 1]);
                best = sapq_lesser(best, (uint64_t)cost[row - 1][column - 1] + (here != there));
                if (row > 1 && column > 1 && here == sapq_lower(right[column - 2]) &&
                    there == sapq_lower(left[row - 2])) {
                    best = sapq_lesser(best, (uint64_t)cost[row - 2][column - 2] + 1);
                }
            }
            cost[row][column] = (uint8_t)best;
        }
    }
    return cost[rows][columns];
}

/* A slip in every three letters, or the start of the word. */
static bool is_close(const char *word, const char *choice) {
    enum { LETTERS_A_SLIP = 3 };
    const size_t length = strlen(word);
    size_t same = 0;
    while (same < length && sapq_lower(word[same]) == sapq_lower(choice[same]))
        same++;
    return (same == length && length >= LETTERS_A_SLIP) ||
           edit_distance(word, choice) * LETTERS_A_SLIP <=
               sapq_lesser(sapq_greater(length, strlen(choice)), LONGEST_COMPARED);
}

sapq_status_t sapq_choose_word(const char *word, const char *const *choices, const char *what,
                               uint32_t *index, sapq_error_t *error) {
    for (uint32_t at = 0; choices && choices[at]; at++) {
        if (!sapq_same_word(word, choices[at])) continue;
        if (index) *index = at;
        return SAPQ_OK;
    }
    if (!choices || !choices[0])
        return SAPQ_FAIL(error, SAPQ_ERR_SPEC, "unknown %s '%.80s': none is allowed here", what, word);
    const char *nearest = NULL;
    for (uint32_t at = 0; choices[at]; at++) {
        if (is_close(word, choices[at]) &&
            (!nearest || edit_distance(word, choices[at]) < edit_distance(word, nearest)))
            nearest = choices[at];
    }
    if (nearest)
        return SAPQ_FAIL(error, SAPQ_ERR_SPEC, "unknown %s '%.80s'; the nearest is '%s'", what, word,
                         nearest);
    char list[LONGEST_LIST] = "";
    int used = 0;
    for (uint32_t at = 0; choices[at] && used < LONGEST_LIST; at++)
        used += snprintf(list + used, sizeof list - (size_t)used, "%s%s", at > 0 ? ", " : "", choices[at]);
    return SAPQ_FAIL(error, SAPQ_ERR_SPEC, "unknown %s '%.80s'%s%s", what, word,
                     used < LONGEST_LIST ? "; there are " : "", used < LONGEST_LIST ? list : "");
}

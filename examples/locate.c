/* Prints where a pattern occurs in a text, using the library directly.
 *
 *     cc locate.c $(pkg-config --cflags --libs sapq) -o locate
 *     ./locate bbabaababababaababa ababa */
#include <inttypes.h>
#include <sapq/sapq.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool print_position(void *stream, uint64_t position) {
    return fprintf(stream, "%" PRIu64 "\n", position) > 0;
}

static sapq_status_t print_occurrences(const sapq_structure_t *index, const char *letters, uint64_t *words) {
    sapq_pattern_t pattern;
    SAPQ_TRY(sapq_pattern_from_bytes(index, (const uint8_t *)letters, strlen(letters), words, &pattern));
    return sapq_locate(index, &pattern, print_position, stdout);
}

int main(int count, char **arguments) {
    if (count != 3) {
        fputs("Usage: locate TEXT PATTERN\n", stderr);
        return 2;
    }
    sapq_error_t error = {SAPQ_ERR_MEMORY, "out of memory"};
    sapq_text_t *text = NULL;
    sapq_structure_t *index = NULL;
    uint64_t *words = calloc(SAPQ_PATTERN_WORDS(strlen(arguments[2])), sizeof *words);
    sapq_status_t status =
        words ? sapq_text_from_bytes((const uint8_t *)arguments[1], strlen(arguments[1]), &text, &error)
              : SAPQ_ERR_MEMORY;
    if (status == SAPQ_OK)
        status = sapq_build_text_index("minimizer", text, SAPQ_SET(SAPQ_LOCATE), NULL, &index, &error);
    sapq_text_free(text); /* the index has copied what it needs */
    if (status == SAPQ_OK) status = print_occurrences(index, arguments[2], words);
    if (status != SAPQ_OK) fprintf(stderr, "locate: %s\n", error.message);
    sapq_structure_free(index);
    free(words);
    return status != SAPQ_OK;
}

/* Saves an index and loads it. It then times `count` on the two in turns, and prints each round as CSV.
 *
 *     cc -O2 saved.c $(pkg-config --cflags --libs sapq) -o saved
 *     ./saved TEXT SPEC INDEX_FILE */
#include <sapq/sapq.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { PATTERNS = 1 << 18, LENGTH = 100, WORDS = SAPQ_PATTERN_WORDS(LENGTH), ROUNDS = 9 };

static double seconds(void) {
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void fail(const char *message) {
    fprintf(stderr, "saved: %s\n", message);
    exit(1);
}

static sapq_status_t write_piece(void *file, uint64_t offset, const void *bytes, uint64_t count,
                                 sapq_error_t *error) {
    (void)offset;
    return fwrite(bytes, 1, count, file) == count ? SAPQ_OK
                                                  : SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot write");
}

static void save(const sapq_structure_t *index, const char *path) {
    sapq_error_t error;
    FILE *file = fopen(path, "wb");
    if (!file) fail("cannot open the index's file");
    if (sapq_save(index, NULL, &(sapq_sink_t){write_piece, file, true}, &error) != SAPQ_OK)
        fail(error.message);
    if (fclose(file) != 0) fail("cannot write");
}

static uint8_t *read_text(const char *path, uint64_t *length) {
    FILE *file = fopen(path, "rb");
    if (!file || fseek(file, 0, SEEK_END) != 0 || ftell(file) < LENGTH)
        fail("the text is missing or too short");
    *length = (uint64_t)ftell(file);
    uint8_t *bytes = malloc(*length);
    rewind(file);
    if (!bytes || fread(bytes, 1, *length, file) != *length) fail("cannot read the text");
    fclose(file);
    return bytes;
}

/* Every pattern occurs, and the test of that makes each query wait for the last. */
static double nanoseconds_a_count(const sapq_structure_t *index, const sapq_pattern_t *patterns) {
    const double began = seconds();
    for (uint64_t at = 0, count = 0; at<PATTERNS; at += count> 0) {
        if (sapq_count(index, &patterns[at], &count) != SAPQ_OK || count == 0) fail("a count failed");
    }
    return (seconds() - began) * 1e9 / PATTERNS;
}

int main(int count, char **arguments) {
    static uint64_t words[PATTERNS][WORDS];
    static sapq_pattern_t patterns[PATTERNS];
    if (count != 4) fail("usage: saved TEXT SPEC INDEX_FILE");
    uint64_t length = 0;
    uint8_t *bytes = read_text(arguments[1], &length);
    sapq_text_t *text = NULL;
    sapq_structure_t *built = NULL, *loaded = NULL;
    sapq_error_t error;
    const uint32_t queries = SAPQ_SET(SAPQ_COUNT) | SAPQ_SET(SAPQ_LOCATE) | SAPQ_SET(SAPQ_EXTRACT);
    if (sapq_text_from_bytes(bytes, length, &text, &error) != SAPQ_OK ||
        sapq_build_text_index(arguments[2], text, queries, NULL, &built, &error) != SAPQ_OK)
        fail(error.message);
    for (uint64_t at = 0; at < PATTERNS; at++)
        sapq_pattern_from_bytes(built, bytes + at * UINT64_C(0x9e3779b97f4a7c15) % (length - LENGTH + 1),
                                LENGTH, words[at], &patterns[at]);
    free(bytes);
    sapq_text_free(text);
    save(built, arguments[3]);

    puts("round,load_ms,built_ns,loaded_ns");
    for (uint32_t round = 1; round <= ROUNDS; round++) {
        const double began = seconds();
        if (sapq_load(arguments[3], NULL, 0, &loaded, &error) != SAPQ_OK) fail(error.message);
        const double load_ms = (seconds() - began) * 1e3;
        /* Each is timed in its second pass, when it is warm. */
        nanoseconds_a_count(built, patterns);
        const double built_ns = nanoseconds_a_count(built, patterns);
        nanoseconds_a_count(loaded, patterns);
        printf("%u,%.3f,%.1f,%.1f\n", round, load_ms, built_ns, nanoseconds_a_count(loaded, patterns));
        sapq_structure_free(loaded);
    }
    sapq_structure_free(built);
    return 0;
}

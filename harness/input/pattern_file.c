#include "input/pattern_file.h"

#include "base/machine.h"
#include "input/patterns.h"
#include "input/reader.h"
#include "input/symbols.h"

typedef struct gathered {
    bytes_t symbols, starts;
    sapq_error_t not_sequences; /* the first such fault */
} gathered_t;

static void gathered_free(gathered_t *gathered) {
    bytes_free(&gathered->symbols);
    bytes_free(&gathered->starts);
}

static void add(gathered_t *gathered, const char *symbols, uint64_t length) {
    bytes_append(&gathered->starts, &gathered->symbols.length, sizeof(uint64_t));
    bytes_append(&gathered->symbols, symbols, length);
}

/* Empty records are left out. */
static sapq_status_t read_part(void *user, source_t *source, format_t format, sapq_error_t *error) {
    gathered_t *gathered = user;
    const uint64_t limit = usable_memory() / 16;
    AUTO_PATTERNS reader = pattern_reader(source, format);
    for (;;) {
        bool found = false;
        SAPQ_TRY(next_pattern(&reader, &found, error));
        if (!found) return SAPQ_OK;
        if (has_records(format) && reader.symbols.length == 0) continue;

        if (gathered->not_sequences.status == SAPQ_OK) check_is_sequence(&reader, &gathered->not_sequences);
        add(gathered, reader.symbols.data, reader.symbols.length);
        if (gathered->symbols.length + gathered->starts.length > limit)
            return SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                             "%s is too long for patterns: the most here is %" PRIu64 " bytes",
                             source_name(source), limit);
    }
}

static const void *lasting_copy(const bytes_t *bytes) {
    return memcpy(lasting(bytes->length, 1), bytes->data, bytes->length);
}

sapq_status_t read_pattern_file(const char *path, pattern_file_t **file, sapq_error_t *error) {
    __attribute__((cleanup(gathered_free))) gathered_t gathered = {0};
    const file_reader_t reader = {
        .read = read_part, .user = &gathered, .override = "put its first line in double quotes"};
    SAPQ_TRY(read_input(path, &reader, error));
    const uint64_t count = gathered.starts.length / sizeof(uint64_t);
    if (count == 0) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s holds no pattern", path);
    add(&gathered, "", 0);
    *file = lasting(1, sizeof **file);
    const uint64_t symbols_hash = hash_bytes(0, gathered.symbols.data, gathered.symbols.length);
    **file = (pattern_file_t){.name = as_utf8(path),
                              .symbols = lasting_copy(&gathered.symbols),
                              .starts = lasting_copy(&gathered.starts),
                              .count = count,
                              .hash = hash_bytes(symbols_hash, gathered.starts.data, gathered.starts.length)};
    if (gathered.not_sequences.status != SAPQ_OK)
        (*file)->not_sequences = as_utf8(gathered.not_sequences.message);
    return SAPQ_OK;
}

sapq_status_t check_patterns_for(const pattern_file_t *file, const data_t *data, sapq_error_t *error) {
    if (holds_sequences(data) && file->not_sequences)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s", file->not_sequences);
    for (uint64_t at = 0; data->has_tokens && at < file->count; at++) {
        AUTO_SYMBOLS tokens =
            symbols_of(file->symbols + file->starts[at], file->starts[at + 1] - file->starts[at]);
        SAPQ_TRY(
            at_place(spell_for(data, &tokens, error), error, "%s, pattern %" PRIu64, file->name, at + 1));
    }
    return SAPQ_OK;
}

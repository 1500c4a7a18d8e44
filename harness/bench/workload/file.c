/* The user's own patterns as the queries of a workload. */
#include "base/machine.h"
#include "bench/workload/workload.h"
#include "input/symbols.h"

/* Any index over the same alphabet packs a pattern alike, so one over no text at all will do. */
static sapq_structure_t *make_packer(const sapq_text_t *text) {
    static const uint64_t nothing[SAPQ_WORDS(0)];
    sapq_structure_t *packer = NULL;
    sapq_build_text_index("plain", &(sapq_text_t){nothing, 0, text->sigma, text->bits, text->symbols},
                          SAPQ_SET(SAPQ_RANK), NULL, &packer, NULL);
    return checked(packer);
}

/* Adds 1 to *foreign if the text lacks one of its symbols. */
static sapq_status_t add_one(workload_t *workload, const data_t *data, const sapq_structure_t *packer,
                             const uint8_t *written, uint64_t length, uint64_t *foreign,
                             sapq_error_t *error) {
    AUTO_SYMBOLS symbols = symbols_of(written, length);
    symbols.length = 0;
    for (uint64_t at = 0; at < length; at++) {
        if (!holds_sequences(data) || !is_blank((char)written[at]))
            symbols.items[symbols.length++] = written[at];
    }
    SAPQ_TRY(spell_for(data, &symbols, error));

    const sapq_pattern_t pattern = packed_for(packer, symbols);
    g_autofree uint64_t *words = (uint64_t *)pattern.string.words;
    const uint64_t index = add_pattern(workload, words, 0, pattern.string.length, data->text->bits);
    ((sapq_pattern_t *)workload->patterns.data)[index].form = pattern.form;
    workload->requests[index].first = index;
    *foreign += pattern.form != SAPQ_PATTERN_EXACT;
    return SAPQ_OK;
}

sapq_status_t add_file_patterns(workload_t *workload, const data_t *data, const pattern_file_t *file,
                                sapq_error_t *error) {
    SAPQ_TRY(check_patterns_for(file, data, error));
    sapq_structure_t *packer = make_packer(data->text);
    uint64_t foreign = 0;
    sapq_status_t status = SAPQ_OK;
    for (uint64_t at = 0; status == SAPQ_OK && at < file->count; at++)
        status = at_place(add_one(workload, data, packer, file->symbols + file->starts[at],
                                  file->starts[at + 1] - file->starts[at], &foreign, error),
                          error, "%s, pattern %" PRIu64, file->name, at + 1);
    sapq_structure_free(packer);
    workload->whole = true;
    if (foreign > 0)
        workload->warning =
            lasting_text("%" PRIu64 " of the %" PRIu64 " patterns have a symbol that the text lacks", foreign,
                         file->count);
    return status;
}

void prepare_flushing(workload_t *workload, const pattern_file_t *file) {
    const uint64_t size = 2 * cache_bytes();
    /* Written, since untouched pages are all one page of zeros. */
    workload->flusher = (bytes_t){memset(allocate(size, 1), 1, size), size, size};
    say("%s has too few patterns to displace one another from the caches, so %s is timed with those flushed "
        "before each pass",
        file->name, sapq_query_name(workload->query));
}

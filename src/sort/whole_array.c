/* The calls that fill a caller's buffer with the suffix array or the BWT. */
#include <inttypes.h>
#include <sapq/suffix_array.h>

#include "core/structure.h"
#include "text/sorter.h"
#include "text/suffix_sort.h"

enum { LOOK_AHEAD = 32 };

typedef struct job {
    const sapq_text_t *text;
    uint8_t *out;
    uint32_t width;
    uint64_t primary;
} job_t;

static sapq_status_t write_suffix_array(sapq_build_t *build, void *user) {
    const job_t *job = user;
    sapq_row_source_t *source = NULL;
    SAPQ_TRY(sapq_sorter_prepare(build, job->text, &source));
    if (source) {
        sapq_write_positions(source, job->width, job->out);
        return SAPQ_OK;
    }
    sapq_build_phase(build, "sort suffixes");
    sapq_slots_t suffixes = {job->out, job->width == 8};
    if (job->width == sapq_slot_bytes(suffixes) && (suffixes.wide || !sapq_needs_wide_slots(job->text)) &&
        (uintptr_t)job->out % job->width == 0 && sapq_little_endian(1) == 1)
        return sapq_divsufsort(job->text, build->scratch, suffixes);
    SAPQ_TRY(sapq_suffix_slots(job->text, build->scratch, &suffixes));
    SAPQ_TRY(sapq_divsufsort(job->text, build->scratch, suffixes));
    for (uint64_t rank = 0; rank < job->text->length; rank++)
        sapq_number_put(job->out, job->width, rank, sapq_slot(suffixes, rank));
    return SAPQ_OK;
}

static void take_symbols(void *user, const sapq_row_t *rows, uint64_t count) {
    job_t *shared = user;
    const job_t job = *shared;
    const sapq_text_t text = *job.text;
    for (uint64_t at = 0; at < count; at++) {
        if (rows[at].position == 0) shared->primary = rows[at].rank + 1;
        sapq_prefetch(job.out + rows[at].rank * job.width + 64);
        sapq_number_put(job.out, job.width, rows[at].rank, sapq_text_symbol(&text, rows[at].code));
    }
}

static sapq_status_t take_sorted_symbols(job_t *job, sapq_account_t *scratch) {
    const sapq_text_t *text = job->text;
    sapq_slots_t suffixes;
    SAPQ_TRY(sapq_suffix_slots(text, scratch, &suffixes));
    SAPQ_TRY(sapq_divsufsort(text, scratch, suffixes));
    for (uint64_t first = 0; first < text->length; first += LOOK_AHEAD) {
        const uint64_t count = sapq_lesser(LOOK_AHEAD, text->length - first);
        sapq_row_t rows[LOOK_AHEAD];
        for (uint64_t at = 0; at < count; at++)
            rows[at] = sapq_row_of_text(text, first + at, sapq_slot(suffixes, first + at), 0);
        take_symbols(job, rows, count);
    }
    return SAPQ_OK;
}

static sapq_status_t write_bwt(sapq_build_t *build, void *user) {
    job_t *job = user;
    const sapq_text_t *text = job->text;
    sapq_row_source_t *source = NULL;
    SAPQ_TRY(sapq_sorter_prepare(build, text, &source));
    if (text->length == 0) return SAPQ_OK;
    if (source) {
        sapq_rows_give(source, take_symbols, job);
    } else {
        sapq_build_phase(build, "sort suffixes");
        if (job->width == 1) return sapq_divbwt(text, build->scratch, job->out, &job->primary);
        SAPQ_TRY(take_sorted_symbols(job, build->scratch));
    }
    /* The row of the whole text, which holds the last symbol, goes to the front. */
    memmove(job->out + job->width, job->out, (job->primary - 1) * job->width);
    sapq_number_put(job->out, job->width, 0, sapq_text_symbol(text, sapq_text_at(text, text->length - 1)));
    return SAPQ_OK;
}

static sapq_status_t check_job(const job_t *job, bool is_bwt, sapq_error_t *error) {
    const sapq_text_t *text = job->text;
    if (!text || (!job->out && text->length > 0))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the text or the buffer is null");
    SAPQ_TRY(sapq_check_text(text, "the sorter", error));
    const uint64_t largest =
        is_bwt ? sapq_text_symbol(text, text->sigma - 1) : sapq_greater(text->length, 1) - 1;
    const uint32_t least = (sapq_bit_width(largest | 1) + 7) / 8;
    if (job->width >= least && job->width <= 8) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                     "the width is %" PRIu32 " bytes, and numbers up to %" PRIu64 " need %" PRIu32 " to 8",
                     job->width, largest, least);
}

sapq_status_t sapq_write_suffix_array(const sapq_text_t *text, const char *sorter,
                                      const sapq_options_t *options, uint32_t width, void *out,
                                      sapq_error_t *error) {
    job_t job = {text, out, width, 0};
    SAPQ_TRY(check_job(&job, false, error));
    return sapq_work_alone(sorter ? sorter : sapq_default_sorter(text), options, write_suffix_array, &job,
                           error);
}

sapq_status_t sapq_write_bwt(const sapq_text_t *text, const char *sorter, const sapq_options_t *options,
                             uint32_t width, void *out, uint64_t *primary, sapq_error_t *error) {
    job_t job = {text, out, width, 0};
    if (!primary) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the pointer for the primary index is null");
    SAPQ_TRY(check_job(&job, true, error));
    SAPQ_TRY(sapq_work_alone(sorter ? sorter : sapq_default_sorter(text), options, write_bwt, &job, error));
    *primary = job.primary;
    return SAPQ_OK;
}

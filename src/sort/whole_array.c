/* The calls that fill a caller's buffer with the suffix array or the BWT. */
#include <inttypes.h>
#include <sapq/suffix_array.h>

#include "core/structure.h"
#include "sort/rows/source.h"

typedef struct job {
    const sapq_text_t *text;
    uint8_t *out;
    uint32_t width;
    uint64_t primary;
} job_t;

static sapq_status_t write_suffix_array(sapq_task_t *task, void *user) {
    const job_t *job = user;
    sapq_row_source_t *source = NULL;
    SAPQ_TRY(sapq_open_sorter(task, job->text, &source));
    return source->ops->write_array(source, (sapq_target_t){job->out, job->width});
}

static sapq_status_t write_bwt(sapq_task_t *task, void *user) {
    job_t *job = user;
    sapq_row_source_t *source = NULL;
    SAPQ_TRY(sapq_open_sorter(task, job->text, &source));
    return source->ops->write_bwt(source, (sapq_target_t){job->out, job->width}, &job->primary);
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
    return sapq_task_alone("sorter", sorter ? sorter : sapq_default_sorter(text), options, write_suffix_array,
                           &job, error);
}

sapq_status_t sapq_write_bwt(const sapq_text_t *text, const char *sorter, const sapq_options_t *options,
                             uint32_t width, void *out, uint64_t *primary, sapq_error_t *error) {
    job_t job = {text, out, width, 0};
    if (!primary) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the pointer for the primary index is null");
    SAPQ_TRY(check_job(&job, true, error));
    SAPQ_TRY(sapq_task_alone("sorter", sorter ? sorter : sapq_default_sorter(text), options, write_bwt, &job,
                             error));
    *primary = job.primary;
    return SAPQ_OK;
}

/* The calls of <sapq/suffix_array.h> that sort. */
#include <inttypes.h>

#include "core/shares.h"
#include "core/structure.h"
#include "sort/default_sorter.h"
#include "sort/rows/stream.h"

typedef struct job {
    const sapq_text_t *text;
    sapq_array_kind_t kind;
    sapq_target_t target;
    const sapq_sink_t *sink; /* takes the place of the target's bytes, if it is set */
    uint32_t threads;
    bool is_default;
    uint64_t primary;
} job_t;

static sapq_status_t write_array(sapq_task_t *task, void *user) {
    job_t *job = user;
    sapq_row_source_t *source = NULL;
    task->threads = job->threads;
    task->holds_output = !job->sink;
    SAPQ_TRY(job->is_default ? sapq_open_default(task, job->text, &source)
                             : sapq_open_sorter(task, job->text, &source));
    if (job->sink) return sapq_stream_rows(source, job->kind, job->target.width, job->sink, &job->primary);
    return job->kind == SAPQ_BWT ? source->ops->write_bwt(source, job->target, &job->primary)
                                 : source->ops->write_array(source, job->target);
}

static sapq_status_t run_job(job_t job, const char *sorter, const sapq_options_t *options, uint64_t *primary,
                             sapq_error_t *error) {
    const sapq_text_t *text = job.text;
    if (!text || (!job.sink && !job.target.bytes && text->length > 0))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the text or the buffer is null");
    SAPQ_TRY(sapq_check_threads(job.threads, error));
    job.is_default = !sorter;
    SAPQ_TRY(sapq_check_text(text, "the sorter", error));
    const uint64_t largest =
        job.kind == SAPQ_BWT ? sapq_text_symbol(text, text->sigma - 1) : sapq_greater(text->length, 1) - 1;
    const uint32_t least = (sapq_bit_width(largest | 1) + 7) / 8;
    if (job.target.width < least || job.target.width > 8)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "the width is %" PRIu32 " bytes, and numbers up to %" PRIu64 " need %" PRIu32
                         " to 8",
                         job.target.width, largest, least);
    SAPQ_TRY(sapq_task_alone("sorter", sorter ? sorter : sapq_default_sorter(text), options, write_array,
                             &job, error));
    if (primary && job.kind == SAPQ_BWT) *primary = job.primary;
    return SAPQ_OK;
}

sapq_status_t sapq_write_suffix_array(const sapq_text_t *text, const char *sorter,
                                      const sapq_options_t *options, uint32_t width, void *out,
                                      sapq_error_t *error) {
    return run_job((job_t){text, SAPQ_SUFFIX_ARRAY, {out, width}, .threads = 1}, sorter, options, NULL,
                   error);
}

sapq_status_t sapq_write_bwt(const sapq_text_t *text, const char *sorter, const sapq_options_t *options,
                             uint32_t width, void *out, uint64_t *primary, sapq_error_t *error) {
    if (!primary) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the pointer for the primary index is null");
    return run_job((job_t){text, SAPQ_BWT, {out, width}, .threads = 1}, sorter, options, primary, error);
}

sapq_status_t sapq_stream_array(const sapq_text_t *text, sapq_array_kind_t kind, const char *sorter,
                                uint32_t threads, const sapq_options_t *options, uint32_t width,
                                const sapq_sink_t *sink, uint64_t *primary, sapq_error_t *error) {
    if (!sink || !sink->write) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the sink is null");
    if ((uint32_t)kind > SAPQ_INVERSE_ARRAY)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the kind of array is unknown");
    return run_job((job_t){text, kind, {NULL, width}, sink, .threads = threads}, sorter, options, primary,
                   error);
}

/* The calls of <sapq/suffix_array.h> that sort. */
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
    uint64_t separator; /* of an LCP array, as in sapq_lcp_of */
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
    if (job->sink)
        return sapq_stream_rows(source, job->kind, job->separator, job->target.width, job->sink,
                                &job->primary);
    return job->kind == SAPQ_BWT ? source->ops->write_bwt(source, job->target, &job->primary)
                                 : source->ops->write_array(source, job->target);
}

/* The largest number of the output, as far as it is known before the sort. */
static uint64_t known_largest(const job_t *job) {
    if (job->kind == SAPQ_BWT) return sapq_text_symbol(job->text, job->text->sigma - 1);
    if (job->kind == SAPQ_LCP_ARRAY || job->text->length == 0) return 0;
    return job->text->length - 1;
}

static sapq_status_t run_job(job_t job, const char *sorter, const sapq_options_t *options, uint64_t *primary,
                             sapq_error_t *error) {
    const sapq_text_t *text = job.text;
    if (!text || (!job.sink && !job.target.bytes && text->length > 0))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the text or the buffer is null");
    SAPQ_TRY(sapq_check_threads(job.threads, error));
    job.is_default = !sorter;
    SAPQ_TRY(sapq_check_text(text, "the sorter", error));
    SAPQ_TRY(sapq_check_width(job.target.width, known_largest(&job), error));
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
    const job_t job = {text, kind, {NULL, width}, sink, .threads = threads, .separator = SAPQ_NONE};
    return run_job(job, sorter, options, primary, error);
}

sapq_status_t sapq_stream_parted_lcp(const sapq_text_t *text, uint32_t separator, const char *sorter,
                                     uint32_t threads, const sapq_options_t *options, uint32_t width,
                                     const sapq_sink_t *sink, sapq_error_t *error) {
    if (!sink || !sink->write) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the sink is null");
    const job_t job = {text, SAPQ_LCP_ARRAY, {NULL, width}, sink, .threads = threads, .separator = separator};
    return run_job(job, sorter, options, NULL, error);
}

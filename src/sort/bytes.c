/* The calls of <sapq/sort.h>. libdivsufsort takes the bytes as they are, so they are packed only for the
 * anchors or for the LCP array. */
#include <inttypes.h>
#include <sapq/sort.h>

#include "core/pack.h"
#include "core/shares.h"
#include "sort/default_sorter.h"
#include "sort/lcp.h"
#include "sort/rows/divsufsort.h"
#include "sort/rows/output.h"

typedef struct job {
    const uint8_t *bytes;
    uint64_t length;
    uint32_t threads;
    sapq_slots_t array, lcp; /* the second has no items unless it is wanted */
    uint8_t *bwt;            /* in place of both */
    uint64_t primary;
    bool samples;      /* whether it sorts by anchors */
    sapq_text_t *text; /* once it is packed */
} job_t;

static sapq_status_t sort_packed(sapq_task_t *task, job_t *job) {
    sapq_row_source_t *source = NULL;
    SAPQ_TRY(sapq_pack_bytes(job->bytes, job->length, job->threads, &job->text, task->error));
    SAPQ_TRY(sapq_open_default(task, job->text, &source));
    return job->bwt ? source->ops->write_bwt(source, (sapq_target_t){job->bwt, 1}, &job->primary)
                    : sapq_array_into_slots(source, job->array);
}

static sapq_status_t sort_bytes(sapq_task_t *task, void *user) {
    job_t *job = user;
    task->threads = job->threads;
    task->holds_output = true;
    if (job->samples || (!job->bwt && !job->array.wide && sapq_divsufsort_is_wide(job->length))) {
        SAPQ_TRY(sort_packed(task, job));
    } else {
        SAPQ_TRY(job->bwt ? sapq_divbwt(job->bytes, job->length, task->scratch, job->bwt, &job->primary)
                          : sapq_divsufsort(job->bytes, job->length, job->array));
    }
    if (!job->lcp.items) return SAPQ_OK;
    if (!job->text) SAPQ_TRY(sapq_pack_bytes(job->bytes, job->length, job->threads, &job->text, task->error));
    return sapq_lcp_of(task, job->text, SAPQ_NONE, job->array, job->lcp);
}

static sapq_status_t run_job(job_t *job, sapq_error_t *error) {
    SAPQ_TRY(sapq_check_threads(job->threads, error));
    if (job->length == 0) return SAPQ_OK;
    if (!job->bytes) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the text is null");
    if (!job->array.items && !job->bwt)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the buffer for the result is null");
    SAPQ_TRY(sapq_check_length(job->length, error));
    job->samples = sapq_sampling_suits_bytes(job->bytes, job->length);
    const sapq_status_t status =
        sapq_task_alone("sorter", job->samples ? "minimizer" : "divsufsort", NULL, sort_bytes, job, error);
    sapq_text_free(job->text);
    return status;
}

sapq_status_t sapq_sort32(const uint8_t *text, uint64_t length, uint32_t *array, uint32_t *lcp,
                          uint32_t threads, sapq_error_t *error) {
    if (length > UINT64_C(1) << 32)
        return SAPQ_FAIL(
            error, SAPQ_ERR_LIMIT,
            "a text of %" PRIu64 " symbols is too long for positions of 32 bits: use sapq_sort64", length);
    return run_job(&(job_t){text, length, threads, {array, false}, .lcp = {lcp, false}}, error);
}

sapq_status_t sapq_sort64(const uint8_t *text, uint64_t length, uint64_t *array, uint64_t *lcp,
                          uint32_t threads, sapq_error_t *error) {
    return run_job(&(job_t){text, length, threads, {array, true}, .lcp = {lcp, true}}, error);
}

sapq_status_t sapq_bwt(const uint8_t *text, uint64_t length, uint8_t *out, uint64_t *primary,
                       uint32_t threads, sapq_error_t *error) {
    if (!primary) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the pointer for the primary index is null");
    job_t job = {text, length, threads, .bwt = out};
    SAPQ_TRY(run_job(&job, error));
    *primary = job.primary;
    return SAPQ_OK;
}

/* The public calls that sort. Each describes a job: an input, an output and a sorter. */
#include <inttypes.h>
#include <sapq/sort.h>

#include "api/structure.h"
#include "base/shares.h"
#include "bits/pack.h"
#include "sort/induced/induced.h"
#include "sort/output/default_sorter.h"
#include "sort/output/lcp.h"
#include "sort/output/output.h"
#include "sort/output/stream.h"

typedef struct job {
    /* The input is a text, or else bytes. Those are packed only for the anchors or for the LCP array. */
    const sapq_text_t *text;
    const uint8_t *bytes;
    uint64_t length;
    sapq_text_t *packed;
    bool suits_anchors; /* of bytes */

    /* The output goes to the first of these three that is set. */
    const sapq_sink_t *sink;
    sapq_slots_t array;
    sapq_target_t target; /* its width is also that of the sink's numbers */
    sapq_array_kind_t kind;
    sapq_slots_t lcp;   /* beside `array`, if it is wanted */
    uint64_t separator; /* of a streamed LCP array, as in sapq_lcp_of */
    uint64_t *primary;  /* of a BWT */

    const char *sorter; /* NULL for `auto` */
    const sapq_options_t *options;
    uint32_t threads;
} job_t;

static sapq_status_t pack_once(sapq_task_t *task, job_t *job) {
    if (job->text) return SAPQ_OK;
    SAPQ_TRY(sapq_pack_bytes(job->bytes, job->length, job->threads, &job->packed, task->error));
    job->text = job->packed;
    return SAPQ_OK;
}

static sapq_status_t sort_text(sapq_task_t *task, job_t *job, uint64_t *primary) {
    SAPQ_TRY(pack_once(task, job));
    sapq_row_source_t *source = NULL;
    SAPQ_TRY((job->suits_anchors ? sapq_try_anchors : sapq_open_sorter)(task, job->text, &source));

    if (job->sink)
        return sapq_stream_rows(source, job->kind, job->separator, job->target.width, job->sink, primary);
    if (job->array.items) return sapq_array_into_slots(source, job->array);
    if (job->kind == SAPQ_BWT) return source->ops->write_bwt(source, job->target, primary);
    return source->ops->write_array(source, job->target);
}

/* Induction takes bytes as they are, if the caller's array has room for its flags. */
static bool sorts_bytes_directly(const job_t *job) {
    if (!job->bytes || job->suits_anchors) return false;
    return job->kind == SAPQ_BWT || job->array.wide || !sapq_flags_need_wide_slots(job->length);
}

static sapq_status_t do_job(sapq_task_t *task, void *user) {
    job_t *job = user;
    task->threads = job->threads;
    task->holds_output = !job->sink;

    uint64_t primary = 0;
    if (!sorts_bytes_directly(job)) {
        SAPQ_TRY(sort_text(task, job, &primary));
    } else if (job->kind == SAPQ_BWT) {
        SAPQ_TRY(sapq_induce_bwt(task, task->scratch, job->bytes, job->length, job->target.bytes, &primary));
    } else {
        const sapq_unpacked_t string = {.symbols = job->bytes, .length = job->length, .width = 1};
        SAPQ_TRY(sapq_induce_array(task, task->scratch, string, job->array));
    }
    if (job->kind == SAPQ_BWT && job->primary) *job->primary = primary;

    if (!job->lcp.items) return SAPQ_OK;
    SAPQ_TRY(pack_once(task, job));
    return sapq_lcp_of(task, job->text, SAPQ_NONE, job->array, job->lcp);
}

static sapq_status_t run_on_bytes(job_t job, sapq_error_t *error) {
    SAPQ_TRY(sapq_check_threads(job.threads, error));
    if (job.length == 0) {
        if (job.primary) *job.primary = 0;
        return SAPQ_OK;
    }
    if (!job.bytes) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the text is null");
    if (!job.array.items && !job.target.bytes)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the buffer for the result is null");
    SAPQ_TRY(sapq_check_length(job.length, error));

    job.suits_anchors = sapq_anchors_suit_bytes(job.bytes, job.length, job.threads);
    const sapq_status_t status = sapq_task_alone("sorter", "auto", NULL, do_job, &job, error);
    sapq_text_free(job.packed);
    return status;
}

/* The largest number of the output, as far as it is known before the sort. */
static uint64_t known_largest(const job_t *job) {
    if (job->kind == SAPQ_BWT) return sapq_text_symbol(job->text, job->text->sigma - 1);
    if (job->kind == SAPQ_LCP_ARRAY || job->text->length == 0) return 0;
    return job->text->length - 1;
}

static sapq_status_t run_on_text(job_t job, sapq_error_t *error) {
    if (!job.text || (!job.sink && !job.target.bytes && job.text->length > 0))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the text or the buffer is null");
    SAPQ_TRY(sapq_check_threads(job.threads, error));
    SAPQ_TRY(sapq_check_text(job.text, "the sorter", error));
    SAPQ_TRY(sapq_check_width(job.target.width, known_largest(&job), error));

    return sapq_task_alone("sorter", job.sorter ? job.sorter : "auto", job.options, do_job, &job, error);
}

static sapq_status_t check_primary(const uint64_t *primary, sapq_error_t *error) {
    return primary ? SAPQ_OK
                   : SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the pointer for the primary index is null");
}

static sapq_status_t check_sink(const sapq_sink_t *sink, sapq_error_t *error) {
    return sink && sink->write ? SAPQ_OK : SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the sink is null");
}

sapq_status_t sapq_sort32(const uint8_t *text, uint64_t length, uint32_t *array, uint32_t *lcp,
                          uint32_t threads, sapq_error_t *error) {
    if (length > UINT64_C(1) << 32)
        return SAPQ_FAIL(
            error, SAPQ_ERR_LIMIT,
            "a text of %" PRIu64 " symbols is too long for positions of 32 bits: use sapq_sort64", length);
    const job_t job = {
        .bytes = text, .length = length, .array = {array, false}, .lcp = {lcp, false}, .threads = threads};
    return run_on_bytes(job, error);
}

sapq_status_t sapq_sort64(const uint8_t *text, uint64_t length, uint64_t *array, uint64_t *lcp,
                          uint32_t threads, sapq_error_t *error) {
    const job_t job = {
        .bytes = text, .length = length, .array = {array, true}, .lcp = {lcp, true}, .threads = threads};
    return run_on_bytes(job, error);
}

sapq_status_t sapq_bwt(const uint8_t *text, uint64_t length, uint8_t *out, uint64_t *primary,
                       uint32_t threads, sapq_error_t *error) {
    SAPQ_TRY(check_primary(primary, error));
    const job_t job = {.bytes = text,
                       .length = length,
                       .target = {out, 1},
                       .kind = SAPQ_BWT,
                       .primary = primary,
                       .threads = threads};
    return run_on_bytes(job, error);
}

sapq_status_t sapq_write_suffix_array(const sapq_text_t *text, const char *sorter,
                                      const sapq_options_t *options, uint32_t width, void *out,
                                      sapq_error_t *error) {
    const job_t job = {
        .text = text, .target = {out, width}, .sorter = sorter, .options = options, .threads = 1};
    return run_on_text(job, error);
}

sapq_status_t sapq_write_bwt(const sapq_text_t *text, const char *sorter, const sapq_options_t *options,
                             uint32_t width, void *out, uint64_t *primary, sapq_error_t *error) {
    SAPQ_TRY(check_primary(primary, error));
    const job_t job = {.text = text,
                       .target = {out, width},
                       .kind = SAPQ_BWT,
                       .primary = primary,
                       .sorter = sorter,
                       .options = options,
                       .threads = 1};
    return run_on_text(job, error);
}

sapq_status_t sapq_stream_array(const sapq_text_t *text, sapq_array_kind_t kind, const char *sorter,
                                uint32_t threads, const sapq_options_t *options, uint32_t width,
                                const sapq_sink_t *sink, uint64_t *primary, sapq_error_t *error) {
    SAPQ_TRY(check_sink(sink, error));
    if ((uint32_t)kind > SAPQ_INVERSE_ARRAY)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the kind of array is unknown");
    const job_t job = {.text = text,
                       .sink = sink,
                       .target = {NULL, width},
                       .kind = kind,
                       .separator = SAPQ_NONE,
                       .primary = primary,
                       .sorter = sorter,
                       .options = options,
                       .threads = threads};
    return run_on_text(job, error);
}

sapq_status_t sapq_stream_parted_lcp(const sapq_text_t *text, uint32_t separator, const char *sorter,
                                     uint32_t threads, const sapq_options_t *options, uint32_t width,
                                     const sapq_sink_t *sink, sapq_error_t *error) {
    SAPQ_TRY(check_sink(sink, error));
    const job_t job = {.text = text,
                       .sink = sink,
                       .target = {NULL, width},
                       .kind = SAPQ_LCP_ARRAY,
                       .separator = separator,
                       .sorter = sorter,
                       .options = options,
                       .threads = threads};
    return run_on_text(job, error);
}

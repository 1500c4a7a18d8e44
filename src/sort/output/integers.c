/* Sorts a text of 32-bit integers, which may be any. */
#include <inttypes.h>
#include <sapq/sort.h>

#include "base/shares.h"
#include "sort/induced/level.h"
#include "sort/output/lcp.h"

/* A bucket for each value up to the largest may take this part of the text's own size. */
enum { POSITIONS_A_BUCKET = 4, ALWAYS_FEW_BUCKETS = 256 };

enum { DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS };

typedef struct job {
    const uint32_t *text;
    uint64_t length;
    uint32_t *array, *lcp;
    uint32_t threads;
} job_t;

/* A stable sort of the positions `from`, or without those of all in turn, by one digit of their values. */
static void sort_by_digit(const job_t *job, uint32_t shift, const uint32_t *from, uint32_t *to) {
    uint32_t next[DIGITS + 1] = {0};
    for (uint64_t at = 0; at < job->length; at++)
        next[(job->text[at] >> shift) % DIGITS + 1]++;
    for (uint32_t digit = 1; digit < DIGITS; digit++)
        next[digit] += next[digit - 1];

    for (uint32_t at = 0; at < job->length; at++) {
        if (from && at + SAPQ_READS_AHEAD < job->length)
            sapq_prefetch(job->text + from[at + SAPQ_READS_AHEAD]);
        const uint32_t position = from ? from[at] : at;
        to[next[(job->text[position] >> shift) % DIGITS]++] = position;
    }
}

/* Replaces the symbols by their ranks among those that occur. It works in the job's array. */
static sapq_status_t rank_symbols(sapq_account_t *scratch, const job_t *job, sapq_unpacked_t *string) {
    uint32_t *sorted = job->array;
    uint32_t *ranks = sapq_alloc(scratch, job->length, sizeof *ranks);
    if (!ranks) return SAPQ_ERR_MEMORY;
    sort_by_digit(job, 0, NULL, sorted);
    sort_by_digit(job, DIGIT_BITS, sorted, ranks);
    sort_by_digit(job, 2 * DIGIT_BITS, ranks, sorted);

    uint32_t rank = 0;
    for (uint64_t at = 0; at < job->length; at++) {
        if (at + SAPQ_READS_AHEAD < job->length) sapq_prefetch(job->text + sorted[at + SAPQ_READS_AHEAD]);
        rank += at > 0 && job->text[sorted[at]] != job->text[sorted[at - 1]];
        ranks[sorted[at]] = rank;
    }
    string->symbols = ranks;
    string->sigma = rank + UINT64_C(1);
    return SAPQ_OK;
}

static sapq_status_t find_lcp(const sapq_task_t *task, const job_t *job) {
    uint64_t *words = sapq_alloc(task->scratch, SAPQ_WORDS(32 * job->length), sizeof *words);
    if (!words) return SAPQ_ERR_MEMORY;
    for (uint64_t at = 0; at < job->length; at++)
        words[at / 2] |= (uint64_t)job->text[at] << (at % 2 == 0 ? 32 : 0);

    const sapq_text_t text = {.words = words, .length = job->length, .bits = 32};
    return sapq_lcp_of(task, &text, SAPQ_NONE, (sapq_slots_t){job->array, false},
                       (sapq_slots_t){job->lcp, false});
}

static sapq_status_t do_job(sapq_task_t *task, void *user) {
    const job_t *job = user;
    task->threads = job->threads;
    uint32_t largest = 0;
    for (uint64_t at = 0; at < job->length; at++)
        largest = largest > job->text[at] ? largest : job->text[at];

    sapq_unpacked_t string = {
        .symbols = job->text, .length = job->length, .width = 4, .sigma = largest + UINT64_C(1)};
    if (largest > job->length / POSITIONS_A_BUCKET + ALWAYS_FEW_BUCKETS)
        SAPQ_TRY(rank_symbols(task->scratch, job, &string));
    SAPQ_TRY(sapq_induce_array(task, task->scratch, string, (sapq_slots_t){job->array, false}));
    if (string.symbols != job->text) sapq_free((void *)string.symbols);

    return job->lcp ? find_lcp(task, job) : SAPQ_OK;
}

sapq_status_t sapq_sort_integers(const uint32_t *text, uint64_t length, uint32_t *array, uint32_t *lcp,
                                 uint32_t threads, sapq_error_t *error) {
    SAPQ_TRY(sapq_check_threads(threads, error));
    if (length > INT32_MAX)
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                         "a text of %" PRIu64 " integers is too long: the most is 2^31 - 1", length);
    if (length == 0) return SAPQ_OK;
    if (!text || !array) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the text or the buffer is null");

    job_t job = {.text = text, .length = length, .array = array, .lcp = lcp, .threads = threads};
    return sapq_task_alone("sorter", "induced", NULL, do_job, &job, error);
}

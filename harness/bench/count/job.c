/* Both ends are the same program, so structs go as they lie in memory, each followed by what it points to. */
#include "bench/count/job.h"

#include <sys/mman.h>
#include <unistd.h>

/* Writes to `file`, or else reads from `mapping`. */
typedef struct channel {
    int file;
    char *mapping;
    uint64_t offset;
    bool failed;
} channel_t;

/* Returns where the block is: as it was, or in the mapping. NULL stays NULL. */
static void *carry(channel_t *channel, const void *block, uint64_t size) {
    if (!block) return NULL;
    const uint64_t offset = channel->offset;
    channel->offset += (size + 63) / 64 * 64;
    if (channel->mapping) return channel->mapping + offset;
    for (uint64_t done = 0; done < size && !channel->failed;) {
        const ssize_t written =
            pwrite(channel->file, (const char *)block + done, size - done, (off_t)(offset + done));
        channel->failed = written <= 0;
        done += (uint64_t)written;
    }
    return (void *)block;
}

static const char *carry_text(channel_t *channel, const char *text) {
    return carry(channel, text, strlen(channel->mapping ? channel->mapping + channel->offset : text) + 1);
}

static void carry_job(channel_t *channel, counting_job_t *job) {
    *job = *(const counting_job_t *)carry(channel, job, sizeof *job);
    job->index = carry_text(channel, job->index);
    job->plugins.items =
        carry(channel, (const void *)job->plugins.items, job->plugins.count * sizeof *job->plugins.items);
    for (size_t at = 0; at < job->plugins.count; at++)
        job->plugins.items[at] = carry_text(channel, job->plugins.items[at]);
    sapq_text_t *text = job->data.text = carry(channel, job->data.text, sizeof *text);
    if (!text) __builtin_unreachable();
    job->data.strings.words = text->words =
        carry(channel, text->words, SAPQ_WORDS(text->length * text->bits) * sizeof *text->words);
    text->symbols = carry(channel, text->symbols, text->sigma * sizeof *text->symbols);
    job->data.strings.values =
        carry(channel, job->data.strings.values, job->data.strings.count * sizeof(uint64_t));
    workload_t *workload = &job->workload;
    workload->requests = carry(channel, workload->requests, workload->count * sizeof *workload->requests);
    workload->expected = carry(channel, workload->expected, workload->count * sizeof *workload->expected);
    workload->patterns.data = carry(channel, workload->patterns.data, workload->patterns.length);
    workload->flusher = (bytes_t){0}; /* the simulator need not see the real caches flushed */
    workload->words.data = carry(channel, workload->words.data, workload->words.length);
}

bool write_counting_job(int file, const counting_job_t *job) {
    channel_t channel = {.file = file, .failed = ftruncate(file, 0) != 0};
    counting_job_t copy = *job;
    carry_job(&channel, &copy);
    return !channel.failed;
}

bool read_counting_job(int file, counting_job_t *job) {
    channel_t channel = {.mapping = mmap(NULL, (size_t)lseek(file, 0, SEEK_END), PROT_READ | PROT_WRITE,
                                         MAP_PRIVATE, file, 0)};
    if (channel.mapping == MAP_FAILED) return false;
    carry_job(&channel, job);
    settle_patterns(&job->workload, job->workload.bits);
    return true;
}

#include "input/source.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/files.h"
#include "base/machine.h"

struct source {
    char *name;
    producer_t producer;
    int file; /* -1 unless it is the producer */
    uint64_t known_length;
    bytes_t held; /* bytes that were produced, of which the first `taken` have been handed on */
    uint64_t taken;
    bool ended;
    char *block; /* that the file is read into */
};

source_t *source_from_producer(const char *name, producer_t producer) {
    source_t *source = allocate(1, sizeof *source);
    source->name = formatted("%s", name);
    source->producer = producer;
    source->file = -1;
    bytes_append(&source->held, "", 0);
    return source;
}

static sapq_status_t unreadable(const source_t *source, sapq_error_t *error) {
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "cannot read %s: %s", source->name, strerror(errno));
}

static sapq_status_t read_block(void *state, const char **data, size_t *length, sapq_error_t *error) {
    const source_t *source = state;
    const ssize_t got = TEMP_FAILURE_RETRY(read(source->file, source->block, SOURCE_BLOCK));
    if (got < 0) return unreadable(source, error);
    *data = source->block;
    *length = (size_t)got;
    return SAPQ_OK;
}

/* The caller opens its file. */
static source_t *new_file_source(const char *name) {
    source_t *source = source_from_producer(name, (producer_t){.produce = read_block});
    source->producer.state = source;
    source->block = reallocate(NULL, SOURCE_BLOCK, 1);
    return source;
}

sapq_status_t source_open_bare(const char *path, source_t **out, sapq_error_t *error) {
    const bool piped = strcmp(path, "-") == 0;
    source_t *source = *out = new_file_source(piped ? "standard input" : path);
    source->file = piped ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (source->file < 0) return unreadable(source, error);
    struct stat status;
    if (!piped && fstat(source->file, &status) == 0 && S_ISREG(status.st_mode))
        source->known_length = (uint64_t)status.st_size;
    return SAPQ_OK;
}

static sapq_status_t produce_nothing(void *state, const char **data, size_t *length, sapq_error_t *error) {
    (void)state, (void)data, (void)error;
    *length = 0;
    return SAPQ_OK;
}

source_t *source_from_memory(const char *name, const void *data, size_t length) {
    source_t *source = source_from_producer(name, (producer_t){.produce = produce_nothing});
    bytes_append(&source->held, data, length);
    return source;
}

void source_close(source_t **source) {
    if (!*source) return;
    if ((*source)->producer.release) (*source)->producer.release((*source)->producer.state);
    if ((*source)->file >= 0) close((*source)->file);
    bytes_free(&(*source)->held);
    free((*source)->block);
    free((*source)->name);
    free(*source);
    *source = NULL;
}

const char *source_name(const source_t *source) {
    return source->name;
}

uint64_t source_known_length(const source_t *source) {
    return source->known_length;
}

int source_file(const source_t *source) {
    return source->known_length > 0 ? source->file : -1;
}

sapq_status_t source_peek(source_t *source, size_t wanted, const char **data, size_t *length,
                          sapq_error_t *error) {
    bytes_t *held = &source->held;
    while (held->length - source->taken < wanted && !source->ended) {
        bytes_drop_front(held, source->taken);
        source->taken = 0;

        const char *produced = NULL;
        size_t count = 0;
        SAPQ_TRY(source->producer.produce(source->producer.state, &produced, &count, error));
        bytes_append(held, produced, count);
        source->ended = count == 0;
    }
    *data = held->data + source->taken;
    *length = held->length - source->taken;
    return SAPQ_OK;
}

void source_skip(source_t *source, size_t count) {
    source->taken += count;
}

sapq_status_t source_next(source_t *source, const char **data, size_t *length, sapq_error_t *error) {
    SAPQ_TRY(source_peek(source, 1, data, length, error));
    *length = lesser(*length, SOURCE_BLOCK);
    source_skip(source, *length);
    return SAPQ_OK;
}

sapq_status_t source_drain(source_t *source, sapq_error_t *error) {
    const char *data = NULL;
    for (size_t length = 1; length > 0;)
        SAPQ_TRY(source_next(source, &data, &length, error));
    return SAPQ_OK;
}

sapq_status_t source_read_all(source_t *source, const char *purpose, bytes_t *contents, sapq_error_t *error) {
    const uint64_t limit = usable_memory() / 16;
    for (size_t length = 1; length > 0;) {
        const char *data = NULL;
        SAPQ_TRY(source_next(source, &data, &length, error));
        bytes_append(contents, data, length);
        if (contents->length > limit)
            return SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                             "%s is too long for %s: the most here is %" PRIu64 " bytes", source->name,
                             purpose, limit);
    }
    return SAPQ_OK;
}

sapq_status_t source_copy_to_file(source_t *source, source_t **out, sapq_error_t *error) {
    source_t *copy = *out = new_file_source(source->name);
    SAPQ_TRY(open_temporary_file(&copy->file, error));

    for (size_t length = 1; length > 0; copy->known_length += length) {
        const char *data = NULL;
        SAPQ_TRY(source_next(source, &data, &length, error));
        if (copy->known_length > usable_memory())
            return SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                             "%s is too long to copy to TMPDIR, where the most is %" PRIu64
                             " bytes: unpack it first",
                             copy->name, usable_memory());
        if (!write_all(copy->file, data, length))
            return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot copy %s to TMPDIR: %s", copy->name,
                             strerror(errno));
    }
    return lseek(copy->file, 0, SEEK_SET) == 0 ? SAPQ_OK : unreadable(copy, error);
}

sapq_status_t source_damaged(const source_t *source, const char *cause, sapq_error_t *error) {
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s is a truncated or corrupt archive: %s", source->name,
                     cause ? cause : "it ends too soon");
}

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
    bool keeps, ended;
    char block[SOURCE_BLOCK];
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

static sapq_status_t read_block(void *state, char *block, size_t *length, sapq_error_t *error) {
    const source_t *source = state;
    ssize_t got = 0;
    do {
        got = read(source->file, block, SOURCE_BLOCK);
    } while (got < 0 && errno == EINTR);
    *length = got > 0 ? (size_t)got : 0;
    return got < 0 ? unreadable(source, error) : SAPQ_OK;
}

sapq_status_t source_open_bare(const char *path, source_t **out, sapq_error_t *error) {
    const bool piped = strcmp(path, "-") == 0;
    source_t *source = *out =
        source_from_producer(piped ? "standard input" : path, (producer_t){read_block, NULL, NULL});
    source->producer.state = source;
    source->file = piped ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (source->file < 0) return unreadable(source, error);
    struct stat status;
    if (!piped && fstat(source->file, &status) == 0 && S_ISREG(status.st_mode))
        source->known_length = (uint64_t)status.st_size;
    return SAPQ_OK;
}

typedef struct memory {
    const char *next;
    size_t left;
} memory_t;

static sapq_status_t copy_block(void *state, char *block, size_t *length, sapq_error_t *error) {
    (void)error;
    memory_t *memory = state;
    *length = lesser(SOURCE_BLOCK, memory->left);
    if (*length == 0) return SAPQ_OK;
    memcpy(block, memory->next, *length);
    *memory = (memory_t){memory->next + *length, memory->left - *length};
    return SAPQ_OK;
}

source_t *source_from_memory(const char *name, const void *data, size_t length) {
    memory_t *memory = allocate(1, sizeof *memory);
    *memory = (memory_t){data, length};
    return source_from_producer(name, (producer_t){copy_block, free, memory});
}

void source_close(source_t **source) {
    if (!*source) return;
    if ((*source)->producer.release) (*source)->producer.release((*source)->producer.state);
    if ((*source)->file >= 0) close((*source)->file);
    bytes_free(&(*source)->held);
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

sapq_status_t source_peek(source_t *source, size_t wanted, const char **data, size_t *length,
                          sapq_error_t *error) {
    bytes_t *held = &source->held;
    while (held->length - source->taken < wanted && !source->ended) {
        if (source->keeps && held->length > usable_memory() / 4) source->keeps = false;
        if (!source->keeps) {
            held->length -= source->taken;
            memmove(held->data, held->data + source->taken, held->length);
            source->taken = 0;
        }
        size_t produced = 0;
        SAPQ_TRY(source->producer.produce(source->producer.state, source->block, &produced, error));
        bytes_append(held, source->block, produced);
        source->ended = produced == 0;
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

void source_keep(source_t *source, bool keeps) {
    source->keeps = keeps && source->known_length == 0;
}

sapq_status_t source_as_file(source_t **source, int *file, sapq_error_t *error) {
    if ((*source)->known_length == 0) {
        source_t *copy = source_from_producer((*source)->name, (producer_t){read_block, NULL, NULL});
        AUTO_SOURCE *original = *source;
        copy->producer.state = *source = copy;
        SAPQ_TRY(open_temporary_file(&copy->file, error));
        for (size_t length = 1; length > 0; copy->known_length += length) {
            const char *data = NULL;
            SAPQ_TRY(source_next(original, &data, &length, error));
            if (!write_all(copy->file, data, length))
                return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot copy %s to TMPDIR: %s", copy->name,
                                 strerror(errno));
        }
    }
    *file = (*source)->file;
    return SAPQ_OK;
}

bool source_rewind(source_t *source) {
    if (source->known_length > 0) {
        source->taken = source->held.length = 0;
        source->ended = false;
        return lseek(source->file, 0, SEEK_SET) == 0;
    }
    const bool kept = source->keeps;
    if (kept) source->taken = 0;
    source->keeps = false;
    return kept;
}

sapq_status_t source_damaged(const source_t *source, const char *cause, sapq_error_t *error) {
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s " DAMAGED_ARCHIVE ": %s", source->name,
                     cause ? cause : "it ends too soon");
}

/* Checks a saved file, and makes a structure whose arrays lie in it. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/word.h"
#include "saved/store.h"

enum { MAGIC_BYTES = sizeof SAPQ_FILE_MAGIC - 1, NAMING_BYTES = 5 };

/* The last bytes of the magic are those that a copy in text mode changes. */
bool sapq_looks_saved(const void *bytes, uint64_t length) {
    if (!bytes || length == 0) return false;
    uint32_t differing = 0;
    for (uint64_t at = 0; at < sapq_lesser(length, MAGIC_BYTES); at++)
        differing += ((const char *)bytes)[at] != SAPQ_FILE_MAGIC[at];
    return (length >= MAGIC_BYTES && differing <= 1) ||
           (length >= NAMING_BYTES && memcmp(bytes, SAPQ_FILE_MAGIC, NAMING_BYTES) == 0);
}

static sapq_status_t damaged(const char *how, sapq_error_t *error) {
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "it is damaged: %s", how);
}

static sapq_status_t check_start(const void *bytes, uint64_t length, sapq_error_t *error) {
    if (sapq_looks_saved(bytes, length)) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "it is not an index that sapq saved");
}

static sapq_status_t check_file(const sapq_preamble_t *preamble, uint64_t length, uint32_t flags,
                                sapq_error_t *error) {
    SAPQ_TRY(sapq_check_byte_order(error));
    SAPQ_TRY(check_start(preamble, length, error));
    if (length < sizeof *preamble)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "it is cut short, within its header");
    if (memcmp(preamble->magic, SAPQ_FILE_MAGIC, MAGIC_BYTES) != 0)
        return damaged("its first bytes are changed, as by a copy in text mode", error);
    if (preamble->version > SAPQ_FILE_VERSION)
        return SAPQ_FAIL(error, SAPQ_ERR_UNSUPPORTED,
                         "it has format version %" PRIu64
                         ", and this sapq reads up to %d: use a newer sapq, or build the index again",
                         preamble->version, SAPQ_FILE_VERSION);
    if (preamble->version == 0 || preamble->header_bytes < sizeof *preamble ||
        preamble->header_bytes > preamble->file_bytes ||
        (preamble->header_bytes | preamble->file_bytes) % SAPQ_FILE_ALIGNMENT != 0 ||
        (preamble->header_bytes <= length && preamble->header_checksum != sapq_header_checksum(preamble)))
        return damaged("its header does not match its checksum", error);
    if (preamble->file_bytes != length)
        return SAPQ_FAIL(
            error, SAPQ_ERR_ARGUMENT, "it is %s: it has %" PRIu64 " bytes, and its header says %" PRIu64,
            length < preamble->file_bytes ? "cut short" : "damaged", length, preamble->file_bytes);
    const bool checks_body = (flags & SAPQ_CHECK_EVERY_BYTE) || !(flags & SAPQ_MAP_FILE);
    if (checks_body &&
        preamble->body_checksum != sapq_checksum(1, (const char *)preamble + preamble->header_bytes,
                                                 length - preamble->header_bytes, 8))
        return damaged("its arrays do not match their checksum", error);
    return SAPQ_OK;
}

sapq_status_t sapq_load_bytes(const void *bytes, uint64_t length, const sapq_registry_t *registry,
                              uint32_t flags, sapq_structure_t **out, sapq_error_t *error) {
    if (!out) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the output pointer is null");
    *out = NULL;
    if ((uintptr_t)bytes % SAPQ_FILE_ALIGNMENT != 0)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the bytes are not aligned to %d", SAPQ_FILE_ALIGNMENT);
    const sapq_preamble_t *preamble = bytes;
    SAPQ_TRY(check_file(preamble, length, flags, error));
    sapq_store_t store = {.is_loading = true,
                          .words = (uint64_t *)bytes,
                          .used = sizeof *preamble / 8,
                          .registry = registry,
                          .word_count = preamble->header_bytes / 8,
                          .body_bytes = length - preamble->header_bytes,
                          .body = (const char *)bytes + preamble->header_bytes};
    sapq_records_t records = {0};
    sapq_status_t status = sapq_store_contents(&store, out, &records);
    if (status == SAPQ_OK &&
        !sapq_store_expect(&store,
                           store.body_used == store.body_bytes &&
                               sapq_padded(8 * store.used, SAPQ_FILE_ALIGNMENT) == preamble->header_bytes,
                           "it holds more than its structures take"))
        status = store.error.status;
    if (status == SAPQ_OK) {
        (*out)->records = records;
        return SAPQ_OK;
    }
    sapq_structure_free(*out);
    *out = NULL;
    return SAPQ_FAIL(error, status, "%s",
                     store.error.status == status ? store.error.message : sapq_status_name(status));
}

/* It asks for no huge pages: a cold query would then read 2 MiB for each line that it touches. */
static sapq_status_t map_file(int descriptor, sapq_held_file_t *file, sapq_error_t *error) {
    void *area = mmap(NULL, file->length, PROT_READ, MAP_SHARED, descriptor, 0);
    if (area == MAP_FAILED) {
        const int cause = errno;
        return SAPQ_FAIL(error, cause == ENOMEM ? SAPQ_ERR_MEMORY : SAPQ_ERR_SYSTEM,
                         "it cannot be mapped: %s", strerror(cause));
    }
    file->bytes = area;
    return SAPQ_OK;
}

/* The copy has an account of its own, since the structure is charged for its arrays as they are loaded. */
static sapq_status_t copy_file(int descriptor, sapq_held_file_t *file, sapq_error_t *error) {
    file->account = sapq_account_create(NULL, "file");
    file->bytes = sapq_alloc(file->account, file->length, 1);
    if (!file->bytes)
        return SAPQ_FAIL(error, SAPQ_ERR_MEMORY, "out of memory for its %" PRIu64 " bytes", file->length);

    for (uint64_t done = 0; done < file->length;) {
        const ssize_t got = read(descriptor, (char *)file->bytes + done, file->length - done);
        if (got < 0 && errno != EINTR) return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "%s", strerror(errno));
        if (got == 0) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "it was cut short while it was read");
        if (got > 0) done += (uint64_t)got;
    }
    return SAPQ_OK;
}

static sapq_status_t hold_file(int descriptor, uint32_t flags, sapq_held_file_t *file, sapq_error_t *error) {
    struct stat status;
    if (descriptor < 0 || fstat(descriptor, &status) != 0)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s", strerror(errno));
    if (!S_ISREG(status.st_mode)) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "it is not a regular file");

    /* A foreign file is refused before it is read, however large it is. */
    char start[MAGIC_BYTES];
    const ssize_t got = pread(descriptor, start, sizeof start, 0);
    if (got < 0) return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "%s", strerror(errno));
    SAPQ_TRY(check_start(start, (uint64_t)got, error));

    file->length = (uint64_t)status.st_size;
    return flags & SAPQ_MAP_FILE ? map_file(descriptor, file, error) : copy_file(descriptor, file, error);
}

sapq_status_t sapq_load(const char *path, const sapq_registry_t *registry, uint32_t flags,
                        sapq_structure_t **out, sapq_error_t *error) {
    if (out) *out = NULL;
    if (!path || !out) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the path or the output pointer is null");

    sapq_held_file_t file = {0};
    sapq_error_t cause;
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    sapq_status_t status = hold_file(descriptor, flags, &file, &cause);
    if (descriptor >= 0) close(descriptor);

    if (status == SAPQ_OK) status = sapq_load_bytes(file.bytes, file.length, registry, flags, out, &cause);
    if (status == SAPQ_OK) {
        (*out)->file = file;
        return SAPQ_OK;
    }
    sapq_release_file(&file);
    return SAPQ_FAIL(error, status, "cannot load %.400s: %s", path, cause.message);
}

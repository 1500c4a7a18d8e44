#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/files.h"
#include "base/lists.h"

static sapq_status_t cannot_write(const output_t *output, sapq_error_t *error) {
    return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot write %s: %s", output->name, strerror(errno));
}

void output_close(output_t *output) {
    if (output->file > STDERR_FILENO) close(output->file);
    if (output->partial) unlink(output->partial);
    free(output->partial);
    free(output->path);
}

/* A file without a name goes with the process, even if that is killed. */
static void open_beside(output_t *output) {
    AUTO_FREE char *copy = formatted("%s", output->path);
    output->file = open(dirname(copy), O_TMPFILE | O_WRONLY, 0666);
    if (output->file >= 0 || (errno != EOPNOTSUPP && errno != EISDIR)) return;
    output->file = open_partial(output->path, &output->partial);
}

/* A device such as /dev/null may take both the data and the messages. */
static bool is_open_as(int file, const struct stat *status) {
    struct stat open_status;
    return fstat(file, &open_status) == 0 && open_status.st_dev == status->st_dev &&
           open_status.st_ino == status->st_ino && (!S_ISCHR(status->st_mode) || isatty(file));
}

sapq_status_t output_open(output_t *output, const char *path, sapq_error_t *error) {
    struct stat status;
    *output = (output_t){"to standard output", NULL, NULL, STDOUT_FILENO, true};
    if (!path[0]) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the output's name is empty");
    const bool exists = (same_text(path, "-") ? fstat(STDOUT_FILENO, &status) : stat(path, &status)) == 0,
               is_standard = same_text(path, "-") || (exists && is_open_as(STDOUT_FILENO, &status));
    if (is_standard && isatty(STDOUT_FILENO))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "standard output is a terminal, and the data is binary");
    if (exists && is_open_as(STDERR_FILENO, &status))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "the output is standard error too, whose messages would spoil the data");
    if (is_standard) return SAPQ_OK;
    *output = (output_t){path, NULL, NULL, -1, false};
    if (exists ? S_ISDIR(status.st_mode) : ends_with(path, "/"))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "cannot write %s: it is a folder", path);
    if (exists && (!S_ISREG(status.st_mode) || is_inherited(path))) {
        output->file = open(path, O_WRONLY | O_APPEND);
    } else {
        output->path = final_target(path);
        if (!output->path || (exists && access(path, W_OK) != 0)) return cannot_write(output, error);
        open_beside(output);
    }
    return output->file < 0 ? cannot_write(output, error) : SAPQ_OK;
}

sapq_status_t output_reserve(const output_t *output, uint64_t length, sapq_error_t *error) {
    struct stat status;
    struct statvfs disk;
    if (length == 0 || fstat(output->file, &status) != 0 || !S_ISREG(status.st_mode)) return SAPQ_OK;
    if (fstatvfs(output->file, &disk) == 0 && disk.f_blocks > 0 && length / disk.f_frsize > disk.f_bavail)
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot write %s: it needs %s on its disk", output->name,
                         shortage(length, disk.f_bavail * disk.f_frsize));
    if (!output->path || fallocate(output->file, 0, 0, (off_t)length) == 0 || errno == EOPNOTSUPP)
        return SAPQ_OK;
    return cannot_write(output, error);
}

/* A link cannot replace a file, so this takes a free name for it to be renamed from. */
static bool name_file(output_t *output) {
    AUTO_FREE char *self = formatted("/proc/self/fd/%d", output->file);
    const int holder = open_partial(output->path, &output->partial);
    return holder >= 0 && close(holder) == 0 && unlink(output->partial) == 0 &&
           linkat(AT_FDCWD, self, AT_FDCWD, output->partial, AT_SYMLINK_FOLLOW) == 0;
}

static sapq_status_t write_piece(void *user, uint64_t offset, const void *bytes, uint64_t count,
                                 sapq_error_t *error) {
    const output_t *output = user;
    if (output->path && lseek(output->file, (off_t)offset, SEEK_SET) < 0) return cannot_write(output, error);
    return write_all(output->file, bytes, count) ? SAPQ_OK : cannot_write(output, error);
}

sapq_sink_t output_sink(output_t *output) {
    return (sapq_sink_t){write_piece, output, !output->path};
}

sapq_status_t output_finish(output_t *output, sapq_error_t *error) {
    if (!output->path) return SAPQ_OK;
    take_attributes(output->file, output->path);
    if (fsync(output->file) != 0 || (!output->partial && !name_file(output)) ||
        rename(output->partial, output->path) != 0)
        return cannot_write(output, error);
    free(output->partial);
    output->partial = NULL;
    return SAPQ_OK;
}

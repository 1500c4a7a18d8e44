#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "base/files.h"
#include "base/lists.h"

static sapq_status_t cannot_write(const output_t *output, sapq_error_t *error) {
    return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot write %s: %s", output->name, strerror(errno));
}

void output_close(output_t *output) {
    if (output->file > STDERR_FILENO) close(output->file);
    janitor_finish(&output->partial);
    free(output->path);
}

/* Where the links at the end of `path` lead, even if nothing is there yet. NULL, with errno, if they do not.
 */
static char *final_target(const char *path) {
    enum { MOST_LINKS = 40 };
    char *target = formatted("%s", path), link[PATH_MAX];
    for (uint32_t followed = 0; followed < MOST_LINKS; followed++) {
        const ssize_t length = readlink(target, link, sizeof link);
        if (length < 0 && (errno == EINVAL || errno == ENOENT)) return target;
        g_autofree char *last = target;
        if (length < 0) return NULL;
        target = link[0] == '/' ? formatted("%.*s", (int)length, link)
                                : formatted("%s/%.*s", dirname(last), (int)length, link);
    }
    free(target);
    errno = ELOOP;
    return NULL;
}

/* A random name keeps writers apart even when they are on different machines. It is not made from that of
 * `path`, which may be as long as a name can be. */
static char *free_name_beside(const char *path) {
    g_autofree char *copy = formatted("%s", path);
    uint64_t unique = 0;
    if (getrandom(&unique, sizeof unique, 0) < 0) unique = (uint64_t)getpid();
    return formatted("%s/.sapq-partial-%016" PRIx64, dirname(copy), unique);
}

/* A file without a name goes with the process, even if that is killed. Where there are none, as on NFS, a
 * janitor sees to that. What is to replace a file stays private until it has that file's permissions. */
static void open_beside(output_t *output, bool replaces) {
    const mode_t mask = umask(0);
    umask(mask);
    const mode_t mode = replaces ? 0600 : 0666 & ~mask;

    g_autofree char *copy = formatted("%s", output->path);
    output->file = open(dirname(copy), O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
    if (output->file >= 0 || (errno != EOPNOTSUPP && errno != EISDIR)) return;

    g_autofree char *name = free_name_beside(output->path);
    output->partial = janitor_start(name);
    output->file = open(name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode);
}

/* Root may write to anything, and is held to a file's mode here as others are. */
static bool is_writable(const char *path, const struct stat *status) {
    errno = EACCES;
    return (status->st_mode & 0222) != 0 && access(path, W_OK) == 0;
}

static sapq_status_t open_named(output_t *output, const char *path, sapq_error_t *error) {
    *output = (output_t){.name = path, .file = -1};
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    if (exists ? S_ISDIR(status.st_mode) : ends_with(path, "/"))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "cannot write %s: it is a folder", path);

    if (exists && (!S_ISREG(status.st_mode) || is_inherited(path))) {
        output->file = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    } else {
        output->path = final_target(path);
        if (!output->path || (exists && !is_writable(path, &status))) return cannot_write(output, error);
        open_beside(output, exists);
    }
    return output->file < 0 ? cannot_write(output, error) : SAPQ_OK;
}

/* A device such as /dev/null may take both the data and the messages. */
static bool is_open_as(int file, const struct stat *status) {
    struct stat open_status;
    return fstat(file, &open_status) == 0 && open_status.st_dev == status->st_dev &&
           open_status.st_ino == status->st_ino && (!S_ISCHR(status->st_mode) || isatty(file));
}

sapq_status_t output_open(output_t *output, const char *path, sapq_error_t *error) {
    struct stat status;
    *output = (output_t){.name = "to standard output", .file = STDOUT_FILENO, .is_standard = true};
    if (!path[0]) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the output's name is empty");
    const bool exists = (same_text(path, "-") ? fstat(STDOUT_FILENO, &status) : stat(path, &status)) == 0,
               is_standard = same_text(path, "-") || (exists && is_open_as(STDOUT_FILENO, &status));
    if (is_standard && isatty(STDOUT_FILENO))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "standard output is a terminal, and the data is binary");
    if (exists && is_open_as(STDERR_FILENO, &status))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "the output is standard error too, whose messages would spoil the data");
    return is_standard ? SAPQ_OK : open_named(output, path, error);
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

static sapq_status_t write_piece(void *user, uint64_t offset, const void *bytes, uint64_t count,
                                 sapq_error_t *error) {
    const output_t *output = user;
    if (output->path && lseek(output->file, (off_t)offset, SEEK_SET) < 0) return cannot_write(output, error);
    return write_all(output->file, bytes, count) ? SAPQ_OK : cannot_write(output, error);
}

sapq_sink_t output_sink(output_t *output) {
    return (sapq_sink_t){write_piece, output, !output->path};
}

/* With an access control list, the group's bits of a mode are only that list's mask, so the mode alone would
 * give the group what the list gave to others. A list that the folder has passed on is removed. */
static bool take_access_list(int file, const char *path) {
    static const char *const lists[] = {"system.posix_acl_access", "system.nfs4_acl"};
    g_autofree char *list = reallocate(NULL, XATTR_SIZE_MAX, 1);
    for (size_t at = 0; at < G_N_ELEMENTS(lists); at++) {
        const ssize_t size = getxattr(path, lists[at], list, XATTR_SIZE_MAX);
        if (size >= 0) return fsetxattr(file, lists[at], list, (size_t)size, 0) == 0;
        if (errno == ENODATA) fremovexattr(file, lists[at]);
    }
    return true;
}

/* A change of owner clears some bits of the mode, so that comes last. Some file systems have neither. */
static bool take_permissions(int file, const char *path) {
    struct stat old;
    if (stat(path, &old) != 0) return true;

    mode_t mode = old.st_mode & ~(mode_t)S_IFMT;
    if (fchown(file, old.st_uid, old.st_gid) != 0) {
        const bool keeps_group = fchown(file, (uid_t)-1, old.st_gid) == 0;
        say("warning: %s cannot keep its %s, and becomes yours", path,
            keeps_group ? "owner" : "owner and group");
        /* Your own group gets no more than all others had. */
        if (!keeps_group) mode &= ~(mode_t)S_IRWXG | (mode & S_IRWXO) << 3;
    }
    if (!take_access_list(file, path)) return false;
    fchmod(file, mode);
    return true;
}

/* A link cannot replace a file, so a file without a name first takes a free one. */
static bool put_in_place(const output_t *output) {
    if (output->partial.path) return rename(output->partial.path, output->path) == 0;

    g_autofree char *self = formatted("/proc/self/fd/%d", output->file);
    g_autofree char *name = free_name_beside(output->path);
    if (linkat(AT_FDCWD, self, AT_FDCWD, name, AT_SYMLINK_FOLLOW) != 0) return false;
    if (rename(name, output->path) == 0) return true;
    const int cause = errno;
    unlink(name);
    errno = cause;
    return false;
}

sapq_status_t output_finish(output_t *output, sapq_error_t *error) {
    if (output->is_standard) return SAPQ_OK;
    if (output->path) {
        const bool is_stored =
            take_permissions(output->file, output->path) && (fsync(output->file) == 0 || errno == EINVAL);
        if (!is_stored || !put_in_place(output)) return cannot_write(output, error);
    }
    const int file = output->file;
    output->file = -1;
    return close(file) == 0 ? SAPQ_OK : cannot_write(output, error);
}

sapq_status_t write_file(const char *path, const void *data, uint64_t length, sapq_error_t *error) {
    AUTO_OUTPUT output = {0};
    SAPQ_TRY(open_named(&output, path, error));
    SAPQ_TRY(write_piece(&output, 0, data, length, error));
    return output_finish(&output, error);
}

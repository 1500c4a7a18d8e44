#include "base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <libgen.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/lists.h"

bool is_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

static bool status_of(const char *path, struct stat *status) {
    return (strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, status) : stat(path, status)) == 0;
}

bool is_pipe(const char *path) {
    struct stat status;
    return status_of(path, &status) && (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
}

bool is_inherited(const char *path) {
    return same_text(path, "-") || same_text(path, "/dev/stdin") || strncmp(path, "/dev/fd/", 8) == 0 ||
           strncmp(path, "/proc/self/fd/", 14) == 0;
}

bool is_same_stream(const char *left, const char *right) {
    struct stat first, second;
    if (!is_pipe(left) && !(is_inherited(left) && is_inherited(right))) return false;
    return same_text(left, right) || (status_of(left, &first) && status_of(right, &second) &&
                                      first.st_dev == second.st_dev && first.st_ino == second.st_ino);
}

bool is_same_file(const char *input, const char *output) {
    struct stat first, second;
    return status_of(input, &first) && stat(output, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

sapq_status_t check_readable(const char *path, sapq_error_t *error) {
    if (strcmp(path, "-") == 0) return SAPQ_OK;
    if (access(path, R_OK) != 0)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "cannot read %s: %s", path, strerror(errno));
    return is_file(path) ? SAPQ_OK
                         : SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "cannot read %s: it is a folder", path);
}

sapq_status_t check_folder(const char *path, sapq_error_t *error) {
    SAPQ_TRY(make_directories(path, error));
    g_autofree char *probe = formatted("%s/.probe-XXXXXX", path);
    const int file = mkstemp(probe),
              cause = file < 0 || unlink(probe) != 0 || write(file, "", 1) != 1 ? errno : 0;
    if (file >= 0) close(file);
    return cause == 0 ? SAPQ_OK
                      : SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot write in %s: %s", path, strerror(cause));
}

sapq_status_t check_output(bool flushes, sapq_error_t *error) {
    /* errno is that of the failed write only at first. */
    static int cause;
    if (cause == 0 && ((flushes && fflush(stdout) != 0) || ferror(stdout))) cause = errno != 0 ? errno : EIO;
    return cause == 0
               ? SAPQ_OK
               : SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot write to standard output: %s", strerror(cause));
}

sapq_status_t close_output(sapq_error_t *error) {
    SAPQ_TRY(check_output(true, error));
    if (close(STDOUT_FILENO) == 0) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot write to standard output: %s", strerror(errno));
}

sapq_status_t make_directories(const char *path, sapq_error_t *error) {
    if (!path[0]) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the folder's name is empty");
    if (g_mkdir_with_parents(path, 0777) == 0) return SAPQ_OK;
    const sapq_status_t status = errno == ENOTDIR ? SAPQ_ERR_ARGUMENT : SAPQ_ERR_SYSTEM;
    return SAPQ_FAIL(error, status, "cannot make the folder %s: %s", path, strerror(errno));
}

bool write_all(int file, const char *data, uint64_t length) {
    while (length > 0) {
        const ssize_t written = write(file, data, length);
        if (written < 0 && errno != EINTR) return false;
        data += written > 0 ? written : 0;
        length -= written > 0 ? (uint64_t)written : 0;
    }
    return true;
}

sapq_status_t read_file(const char *path, bytes_t *contents, sapq_error_t *error) {
    g_autoptr(GError) fault = NULL;
    size_t length = 0;
    if (!g_file_get_contents(path, &contents->data, &length, &fault))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s", fault->message);
    contents->length = length;
    contents->capacity = length + 1;
    return SAPQ_OK;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status;
    (void)type;
    (void)walk;
    remove(path);
    return 0;
}

void remove_tree(const char *path) {
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

static sapq_status_t blame_tmpdir(sapq_error_t *error) {
    const char *cause = strerror(errno);
    return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot write in TMPDIR (%s): %s", g_get_tmp_dir(), cause);
}

sapq_status_t make_temporary_directory(char **path, sapq_error_t *error) {
    *path = g_build_filename(g_get_tmp_dir(), "sapq-XXXXXX", NULL);
    return g_mkdtemp(*path) ? SAPQ_OK : blame_tmpdir(error);
}

sapq_status_t open_temporary_file(int *file, sapq_error_t *error) {
    g_autofree char *path = g_build_filename(g_get_tmp_dir(), "sapq-XXXXXX", NULL);
    *file = g_mkstemp_full(path, O_RDWR | O_CLOEXEC, 0600);
    return *file >= 0 && unlink(path) == 0 ? SAPQ_OK : blame_tmpdir(error);
}

/* Each is opened the wrong way round, so that using it still fails. */
void secure_standard_files(void) {
    for (int file = STDIN_FILENO; file <= STDERR_FILENO; file++) {
        if (fcntl(file, F_GETFD) < 0 && open("/dev/null", file == STDIN_FILENO ? O_WRONLY : O_RDONLY) != file)
            _exit(1);
    }
}

const char *path_of_descriptor(int file) {
    return lasting_text("/proc/self/fd/%d", file);
}

char *executable_path(void) {
    char *path = realpath("/proc/self/exe", NULL);
    return path ? path : formatted("sapq");
}

char *shipped_path(const char *name) {
    g_autofree char *executable = executable_path();
    const char *folder = dirname(executable);
    /* A build tree has them all in one folder. An installation keeps modules apart from data. */
    static const char *const homes[] = {"share", "../lib/sapq", "../share/sapq"};
    for (size_t at = 0;; at++) {
        char *path = formatted("%s/%s/%s", folder, homes[at], name);
        if (at + 1 == G_N_ELEMENTS(homes) || access(path, F_OK) == 0) return path;
        free(path);
    }
}

char *absolute_path(const char *path) {
    g_autofree char *here = g_get_current_dir();
    return g_path_is_absolute(path) ? g_strdup(path) : g_build_filename(here, path, NULL);
}

char *slug_of(const char *text) {
    bytes_t slug = {0};
    for (bool parted = false; *text && slug.length < 100; text++) {
        const char letter = g_ascii_tolower(*text);
        const char *spelled = strncmp(text, "σ", 2) == 0   ? "sigma"
                              : strncmp(text, "τ", 2) == 0 ? "tau"
                                                           : NULL;
        const bool plain = spelled || g_ascii_isalnum(letter);
        if (plain) {
            bytes_append(&slug, "-", parted && slug.length > 0);
            bytes_append(&slug, spelled ? spelled : &letter, spelled ? strlen(spelled) : 1);
        }
        parted = !plain;
    }
    if (slug.length == 0) bytes_printf(&slug, "unnamed");
    return slug.data;
}

/* Not a plug-in, but preloaded: it plays a machine that the tests do not have.
 *
 * PLAYED_SYSTEM=nfs has no files without a name. PLAYED_SYSTEM=full-at-close fails as standard output is
 * closed. With PLAYED_ROOT, a file under /proc or /sys is read from that folder if it is there. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))

static bool plays(const char *part) {
    const char *played = getenv("PLAYED_SYSTEM");
    return played && strcmp(played, part) == 0;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved.

EXPORTED int open(const char *path, int flags, ...) {
    va_list arguments;
    va_start(arguments, flags);
    const bool is_nameless = (flags & O_TMPFILE) == O_TMPFILE;
    const mode_t mode = is_nameless || (flags & O_CREAT) ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    if (!is_nameless || !plays("nfs")) return openat(AT_FDCWD, path, flags, mode);
    errno = EOPNOTSUPP;
    return -1;
}

EXPORTED int close(int file) {
    if (file != STDOUT_FILENO || !plays("full-at-close")) return (int)syscall(SYS_close, file);
    errno = EDQUOT;
    return -1;
}

static const char *played_path(const char *path, char played[PATH_MAX]) {
    const char *root = getenv("PLAYED_ROOT");
    snprintf(played, PATH_MAX, "%s%s", root ? root : "", path);
    return access(played, F_OK) == 0 ? played : path;
}

EXPORTED FILE *fopen(const char *path, const char *mode) {
    FILE *(*real)(const char *, const char *) =
        (FILE * (*)(const char *, const char *)) dlsym(RTLD_NEXT, "fopen");
    char played[PATH_MAX];
    return real(played_path(path, played), mode);
}

/* GLib opens files by this name. */
EXPORTED int open64(const char *path, int flags, ...) {
    va_list arguments;
    va_start(arguments, flags);
    const mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    char played[PATH_MAX];
    return openat(AT_FDCWD, played_path(path, played), flags, mode);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)

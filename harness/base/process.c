#include "base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/machine.h"

enum { OUT_OF_MEMORY_EXIT = 99, NOT_FOUND_EXIT = 127 };

typedef struct child {
    pid_t pid;
    int pipe; /* the parent's end to read, or the child's to write */
} child_t;

static const int interrupting[] = {SIGINT, SIGTERM, SIGHUP};
static volatile sig_atomic_t interrupted_by;

static void note_interruption(int number) {
    interrupted_by = number;
}

/* One that is ignored stays so. */
static void handle_interruptions(void (*handler)(int)) {
    for (size_t at = 0; at < COUNT_OF(interrupting); at++) {
        struct sigaction action;
        if (sigaction(interrupting[at], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaction(interrupting[at],
                      &(struct sigaction){.sa_handler = handler, .sa_flags = (int)SA_RESETHAND}, NULL);
    }
}

void defer_interruptions(void) {
    handle_interruptions(note_interruption);
}

bool is_interrupted(void) {
    return interrupted_by != 0;
}

void end_if_interrupted(void) {
    handle_interruptions(SIG_DFL);
    if (is_interrupted()) raise(interrupted_by);
}

static bool fork_between(child_t *child, const int *ends) {
    const pid_t parent = getpid();
    fflush(NULL);
    child->pid = fork();
    if (child->pid == 0 && (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)) _exit(1);
    if (child->pid == 0) handle_interruptions(SIG_DFL);
    child->pipe = ends[child->pid == 0];
    close(ends[child->pid != 0]);
    if (child->pid < 0) close(child->pipe);
    return child->pid >= 0;
}

static bool start_child(child_t *child) {
    int ends[2];
    return pipe2(ends, O_CLOEXEC) == 0 && fork_between(child, ends);
}

/* Reads the child's pipe to its end and reaps it. Returns false if it had to be killed, at the deadline or on
 * an interruption. */
static bool finish_child(child_t child, double seconds, bytes_t *output, int *status) {
    const double deadline = monotonic_seconds() + seconds;
    bool in_time = true;
    for (ssize_t got = 1; got != 0 && in_time;) {
        char block[16384];
        struct pollfd watch = {child.pipe, POLLIN, 0};
        got = poll(&watch, 1, 100) > 0 ? read(child.pipe, block, sizeof block) : -1;
        bytes_append(output, block, got > 0 ? (uint64_t)got : 0);
        in_time = got == 0 || (!is_interrupted() && (seconds == 0 || monotonic_seconds() < deadline));
    }
    if (!in_time) kill(child.pid, SIGKILL);
    close(child.pipe);
    while (waitpid(child.pid, status, 0) < 0 && errno == EINTR)
        continue;
    return in_time;
}

static void serve(work_t work, void *user, limits_t limits, int pipe) {
    set_out_of_memory_status(OUT_OF_MEMORY_EXIT);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    /* Whatever a structure prints must not land among the results. */
    dup2(STDERR_FILENO, STDOUT_FILENO);
    if (limits.bytes > 0) limit_memory(limits.bytes);
    AUTO_BYTES reply = {0};
    work(user, &reply);
    /* The zero at the end tells a whole reply from a child that called exit. */
    bytes_append(&reply, "", 1);
    FILE *channel = checked(fdopen(pipe, "w"));
    const bool sent = fwrite(reply.data, 1, reply.length, channel) == reply.length && fflush(NULL) == 0;
    _exit(!sent);
}

static verdict_t failure(status_t status, const char *reason) {
    return (verdict_t){status, reason, false};
}

verdict_t run_isolated(work_t work, void *user, limits_t limits, bytes_t *reply) {
    child_t child;
    if (!start_child(&child))
        return failure(STATUS_FAILED, lasting_text("cannot start a process: %s", strerror(errno)));
    if (child.pid == 0) serve(work, user, limits, child.pipe);
    AUTO_BYTES written = {0};
    int status = 0;
    if (!finish_child(child, limits.seconds, &written, &status))
        return failure(STATUS_TIMEOUT, "stopped at the time limit");
    if (WIFSIGNALED(status)) {
        const int cause = WTERMSIG(status);
        return failure(STATUS_CRASHED,
                       lasting_text("killed by signal %d (%s)%s", cause, strsignal(cause),
                                    cause == SIGKILL ? ", as the kernel does when memory runs out" : ""));
    }
    if (WEXITSTATUS(status) == OUT_OF_MEMORY_EXIT)
        return failure(STATUS_OUT_OF_MEMORY, "an allocation failed");
    if (WEXITSTATUS(status) != 0 || written.length == 0)
        return failure(STATUS_CRASHED,
                       lasting_text("exited with status %d before it was done", WEXITSTATUS(status)));
    if (reply) bytes_append(reply, written.data, written.length - 1);
    return (verdict_t){.status = STATUS_OK};
}

static sapq_status_t start_program(const char *const *arguments, const char *directory, bool is_heard,
                                   child_t *child, sapq_error_t *error) {
    if (!start_child(child))
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot start %s: %s", arguments[0], strerror(errno));
    if (child->pid != 0) return SAPQ_OK;
    dup2(is_heard ? child->pipe : STDERR_FILENO, STDOUT_FILENO);
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    setenv("LC_ALL", "C.UTF-8", 1);
    if (!directory || chdir(directory) == 0) execvp(arguments[0], (char *const *)arguments);
    _exit(NOT_FOUND_EXIT);
}

static sapq_status_t finish_program(child_t child, const char *name, bytes_t *output, sapq_error_t *error) {
    AUTO_BYTES unused = {0};
    int status = 0;
    finish_child(child, 0, output ? output : &unused, &status);
    if (WIFSIGNALED(status))
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "%s was killed by signal %d", name, WTERMSIG(status));
    if (WEXITSTATUS(status) == NOT_FOUND_EXIT)
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot run %s: is it installed?", name);
    return WEXITSTATUS(status) == 0
               ? SAPQ_OK
               : SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "%s failed with status %d", name, WEXITSTATUS(status));
}

sapq_status_t run_program(const char *const *arguments, const char *directory, bytes_t *output,
                          sapq_error_t *error) {
    child_t child;
    SAPQ_TRY(start_program(arguments, directory, output != NULL, &child, error));
    return finish_program(child, arguments[0], output, error);
}

sapq_status_t run_on_each(const char *const *command, texts_t files, const char *directory,
                          sapq_error_t *error) {
    const size_t width = allowed_cpus();
    size_t words = 0;
    while (command[words])
        words++;
    AUTO_FREE const char **arguments = allocate(words + 2, sizeof *arguments);
    memcpy(arguments, command, words * sizeof *arguments);
    AUTO_FREE child_t *children = allocate(files.count, sizeof *children);
    sapq_status_t status = SAPQ_OK;
    for (size_t started = 0, finished = 0;;) {
        if (status == SAPQ_OK && started < files.count && started - finished < width) {
            arguments[words] = files.items[started];
            status = start_program(arguments, directory, false, &children[started], error);
            started += status == SAPQ_OK;
        } else if (finished < started) {
            const sapq_status_t ending =
                finish_program(children[finished++], command[0], NULL, status == SAPQ_OK ? error : NULL);
            if (status == SAPQ_OK) status = ending;
        } else {
            return status;
        }
    }
}

sapq_status_t start_helper(const char *const *arguments, const char *flag, int *channel,
                           sapq_error_t *error) {
    child_t child;
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0 || !fork_between(&child, ends))
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot start %s: %s", arguments[0], strerror(errno));
    if (child.pid == 0) {
        dup2(child.pipe, STDIN_FILENO);
        dup2(STDERR_FILENO, STDOUT_FILENO);
        setenv(flag, "1", 1);
        execvp(arguments[0], (char *const *)arguments);
        _exit(NOT_FOUND_EXIT);
    }
    *channel = child.pipe;
    return SAPQ_OK;
}

void *shared_memory(uint64_t size) {
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    return checked(memory == MAP_FAILED ? NULL : memory);
}

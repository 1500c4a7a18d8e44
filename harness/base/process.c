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

#include "base/files.h"
#include "base/machine.h"

enum { OUT_OF_MEMORY_EXIT = 99 };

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
    for (size_t at = 0; at < G_N_ELEMENTS(interrupting); at++) {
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

/* Runs in a new child. `parent` points to the number of the process that started it. */
static void follow_parent(void *parent) {
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != *(const pid_t *)parent) _exit(1);
    handle_interruptions(SIG_DFL);
}

static bool start_child(child_t *child) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) return false;

    pid_t parent = getpid();
    fflush(NULL);
    child->pid = fork();
    if (child->pid == 0) follow_parent(&parent);

    child->pipe = ends[child->pid == 0];
    close(ends[child->pid != 0]);
    if (child->pid < 0) close(child->pipe);
    return child->pid >= 0;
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
    TEMP_FAILURE_RETRY(waitpid(child.pid, status, 0));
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

static ending_t failure(status_t status, const char *reason) {
    return (ending_t){status, reason, false};
}

ending_t run_isolated(work_t work, void *user, limits_t limits, bytes_t *reply) {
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
    return (ending_t){.status = STATUS_OK};
}

static sapq_status_t check_ending(const char *name, int ending, sapq_error_t *error) {
    if (WIFSIGNALED(ending))
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "%s was killed by signal %d", name, WTERMSIG(ending));
    if (WEXITSTATUS(ending) != 0)
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "%s failed with status %d", name, WEXITSTATUS(ending));
    return SAPQ_OK;
}

/* How a program is started. With an `input` of -1 it reads nothing. */
typedef struct launch {
    const char *directory;
    int input, output;
    const char *flag; /* a variable that is set to 1, or NULL */
} launch_t;

static sapq_status_t start_program(const char *const *arguments, launch_t launch, pid_t *pid,
                                   sapq_error_t *error) {
    const GSpawnFlags flags =
        G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_LEAVE_DESCRIPTORS_OPEN;
    g_auto(GStrv) variables = g_environ_setenv(g_get_environ(), "LC_ALL", "C.UTF-8", true);
    if (launch.flag) variables = g_environ_setenv(variables, launch.flag, "1", true);
    g_autoptr(GError) fault = NULL;
    pid_t parent = getpid();

    /* GLib closes the descriptor that it is given in the child, which may be that of standard error. */
    const int spare_output = fcntl(launch.output, F_DUPFD_CLOEXEC, 0);
    const bool has_started =
        g_spawn_async_with_fds(launch.directory, (char **)arguments, variables, flags, follow_parent, &parent,
                               pid, launch.input, spare_output, -1, &fault);
    close(spare_output);
    if (has_started) return SAPQ_OK;

    const char *cause = fault->code == G_SPAWN_ERROR_NOENT ? "is it installed?" : fault->message;
    return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot run %s: %s", arguments[0], cause);
}

static sapq_status_t await_program(pid_t pid, const char *name, sapq_error_t *error) {
    int ending = 0;
    TEMP_FAILURE_RETRY(waitpid(pid, &ending, 0));
    return check_ending(name, ending, error);
}

sapq_status_t run_program(const char *const *arguments, const char *directory, bytes_t *output,
                          sapq_error_t *error) {
    pid_t pid = 0;
    if (!output) {
        SAPQ_TRY(start_program(arguments, (launch_t){directory, -1, STDERR_FILENO, NULL}, &pid, error));
        return await_program(pid, arguments[0], error);
    }

    const int heard = memfd_create("sapq output", MFD_CLOEXEC);
    sapq_status_t status = start_program(arguments, (launch_t){directory, -1, heard, NULL}, &pid, error);
    if (status == SAPQ_OK) status = await_program(pid, arguments[0], error);
    if (status == SAPQ_OK) status = read_file(path_of_descriptor(heard), output, error);
    close(heard);
    return status;
}

sapq_status_t run_on_each(texts_t command, texts_t files, const char *directory, sapq_error_t *error) {
    g_autofree const char **arguments = allocate(command.count + 2, sizeof *arguments);
    memcpy(arguments, command.items, command.count * sizeof *arguments);
    g_autofree pid_t *pids = allocate(files.count, sizeof *pids);
    const size_t most_at_once = allowed_cpus();

    sapq_status_t status = SAPQ_OK;
    size_t started = 0;
    size_t finished = 0;
    while (finished < started || (status == SAPQ_OK && started < files.count)) {
        if (status == SAPQ_OK && started < files.count && started - finished < most_at_once) {
            arguments[command.count] = files.items[started];
            status = start_program(arguments, (launch_t){directory, -1, STDERR_FILENO, NULL}, &pids[started],
                                   error);
            if (status == SAPQ_OK) started++;
        } else if (status == SAPQ_OK) {
            status = await_program(pids[finished++], arguments[0], error);
        } else {
            await_program(pids[finished++], arguments[0], NULL);
        }
    }
    return status;
}

sapq_status_t start_helper(const char *const *arguments, const char *flag, int *channel,
                           sapq_error_t *error) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot start %s: %s", arguments[0], strerror(errno));

    pid_t pid = 0;
    const sapq_status_t status =
        start_program(arguments, (launch_t){NULL, ends[1], STDERR_FILENO, flag}, &pid, error);
    close(ends[1]);
    *channel = ends[0];
    return status;
}

void *shared_memory(uint64_t size) {
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    return checked(memory == MAP_FAILED ? NULL : memory);
}

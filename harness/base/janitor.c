#include "base/janitor.h"

#include <errno.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/files.h"

static const int interrupting[] = {SIGINT, SIGTERM, SIGHUP};

/* The one that an interrupted process waits for, so that the path is gone when its caller looks. */
static janitor_t awaited;

static void wake_and_await(const janitor_t *janitor) {
    send(janitor->channel, "", 1, MSG_NOSIGNAL);
    TEMP_FAILURE_RETRY(waitpid(janitor->pid, NULL, 0));
}

static void end_tidily(int number) {
    wake_and_await(&awaited);
    signal(number, SIG_DFL);
    raise(number);
}

static void replace_handlers(void (*old)(int), void (*new)(int)) {
    for (size_t at = 0; at < G_N_ELEMENTS(interrupting); at++) {
        struct sigaction action;
        if (sigaction(interrupting[at], NULL, &action) == 0 && action.sa_handler == old)
            signal(interrupting[at], new);
    }
}

/* It leaves the process group and ignores interruptions, so that what ends its parent spares it. */
static void serve(const char *path, int channel) {
    setsid();
    for (size_t at = 0; at < G_N_ELEMENTS(interrupting); at++)
        signal(interrupting[at], SIG_IGN);
    char byte = 0;
    TEMP_FAILURE_RETRY(read(channel, &byte, 1));
    remove_tree(path);
    _exit(0);
}

janitor_t janitor_start(const char *path) {
    janitor_t janitor = {.path = formatted("%s", path)};
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) return janitor;

    const pid_t pid = fork();
    if (pid <= 0) close(ends[0]);
    if (pid == 0) serve(path, ends[1]);
    close(ends[1]);
    if (pid < 0) return janitor;

    janitor.pid = pid;
    janitor.channel = ends[0];
    if (awaited.pid == 0) {
        awaited = janitor;
        replace_handlers(SIG_DFL, end_tidily);
    }
    return janitor;
}

void janitor_finish(janitor_t *janitor) {
    if (janitor->path) remove_tree(janitor->path);
    if (janitor->pid != 0 && janitor->pid == awaited.pid) {
        replace_handlers(end_tidily, SIG_DFL);
        awaited = (janitor_t){0};
    }
    if (janitor->pid != 0) {
        wake_and_await(janitor);
        close(janitor->channel);
    }
    free(janitor->path);
    *janitor = (janitor_t){0};
}

sapq_status_t make_scratch_folder(janitor_t *janitor, sapq_error_t *error) {
    g_autofree char *path = NULL;
    SAPQ_TRY(make_temporary_directory(&path, error));
    *janitor = janitor_start(path);
    return SAPQ_OK;
}

#include "bench/count/callgrind.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/files.h"
#include "bench/count/server.h"

#define TRIGGER "Trigger: Client Request: "

sapq_status_t check_callgrind(sapq_error_t *error) {
    if (!HAS_CALLGRIND)
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM,
                         "sapq was built without callgrind.h: install valgrind, then make clean and make");
    g_autofree char *folder = NULL;
    AUTO_BYTES version = {0};
    SAPQ_TRY(make_temporary_directory(&folder, error));
    remove_tree(folder);
    return run_program((const char *const[]){"valgrind", "--version", NULL}, NULL, &version, error);
}

sapq_status_t start_callgrind(callgrind_t *callgrind, uint64_t cache_bytes, bool with_branches,
                              sapq_error_t *error) {
    SAPQ_TRY(check_callgrind(error));
    callgrind->job_file = memfd_create("sapq job", 0);
    callgrind->dump_file = memfd_create("sapq counts", 0);
    callgrind->log_file = memfd_create("sapq log", 0);
    if (callgrind->job_file < 0 || callgrind->dump_file < 0 || callgrind->log_file < 0 ||
        fcntl(callgrind->log_file, F_SETFL, O_APPEND) != 0)
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot make a file in memory: %s", strerror(errno));

    g_autofree char *self = executable_path();
    const char *const command[] = {
        "valgrind",
        "--command-line-only=yes", /* the user's own options must not reach it */
        "--quiet",
        "--sigill-diagnostics=yes",
        lasting_text("--log-fd=%d", callgrind->log_file),
        "--tool=callgrind",
        "--vgdb=no",
        "--instr-atstart=no",
        "--collect-atstart=yes",
        "--combine-dumps=yes",
        "--dump-line=no",
        lasting_text("--callgrind-out-file=%s", path_of_descriptor(callgrind->dump_file)),
        "--cache-sim=yes",
        "--I1=32768,8,64", /* it would take the geometry of this machine */
        "--D1=32768,8,64",
        lasting_text("--LL=%" PRIu64 ",16,64", cache_bytes),
        with_branches ? "--branch-sim=yes" : "--branch-sim=no",
        self,
        COUNTING_COMMAND,
        lasting_text("%d", callgrind->job_file),
        NULL,
    };
    /* Else the first call of each function of libc would count the search for it. */
    return start_helper(command, "LD_BIND_NOW", &callgrind->socket, error);
}

/* Why valgrind gave up, and what to do about it, after a full stop; else "". Only its log tells. */
static const char *logged_reason(const callgrind_t *callgrind) {
    static const struct {
        const char *words, *remedy;
    } causes[] = {{"unhandled instruction", ". It cannot run AVX-512, so build without that"},
                  {"debuginfo", ". Build with -gdwarf-4, or use a newer valgrind"},
                  {"", ""}};
    AUTO_BYTES log = {0};
    read_file(path_of_descriptor(callgrind->log_file), &log, NULL);
    for (size_t at = 0; log.length > 0 && at < G_N_ELEMENTS(causes); at++) {
        const char *line = strstr(log.data, causes[at].words);
        if (!line) continue;
        while (line > log.data && line[-1] != '\n')
            line--;
        /* Past the number of the process, and any blank lines. */
        line += strspn(line, "=-0123456789 \n");
        return lasting_text(". valgrind says: %.*s%s", (int)lesser(160, strcspn(line, "\n")), line,
                            causes[at].remedy);
    }
    return "";
}

static sapq_status_t callgrind_ended(const callgrind_t *callgrind, sapq_error_t *error) {
    return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "callgrind ended%s", logged_reason(callgrind));
}

sapq_status_t send_job(callgrind_t *callgrind, const counting_job_t *job, double seconds,
                       sapq_error_t *error) {
    if (!write_counting_job(callgrind->job_file, job) || ftruncate(callgrind->dump_file, 0) != 0)
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot pass on the input: %s", strerror(errno));

    callgrind->request_number = (uint64_t)(monotonic_seconds() * 1e9);
    const counting_message_t request = {.number = callgrind->request_number, .seconds = seconds};
    if (send(callgrind->socket, &request, sizeof request, MSG_NOSIGNAL) != sizeof request)
        return callgrind_ended(callgrind, error);
    return SAPQ_OK;
}

/* A process that was killed while it waited leaves its reply for the next, so replies are numbered. */
sapq_status_t receive_dumps(const callgrind_t *callgrind, bytes_t *dumps, sapq_error_t *error) {
    counting_message_t reply = {0};
    while (reply.number != callgrind->request_number) {
        if (is_interrupted() || recv(callgrind->socket, &reply, sizeof reply, 0) != sizeof reply)
            return callgrind_ended(callgrind, error);
    }

    /* What a server that lives has logged is of this job alone. */
    const char *reason = logged_reason(callgrind);
    if (ftruncate(callgrind->log_file, 0) != 0 || reply.failure[0])
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "%s%s", reply.failure, reason);
    return read_file(path_of_descriptor(callgrind->dump_file), dumps, error);
}

const char *next_dump(const char *text) {
    const char *found = strstr(or_empty(text), TRIGGER);
    return found ? found + strlen(TRIGGER) : NULL;
}

const char *dump_named(const char *dump, const char *name) {
    return strncmp(dump, name, strlen(name)) == 0 ? dump + strlen(name) : NULL;
}

phase_t *phase_of_dump(const char *dump, const record_t *record) {
    EACH(phase, record->phases) {
        g_autofree char *name = formatted("phase %.0f %s\n", phase->depth, phase->name);
        if (dump_named(dump, name)) return phase;
    }
    return NULL;
}

/* What follows `label` on its line, or "". The caller frees it. */
static char *line_after(const char *dump, const char *label) {
    const char *found = strstr(dump, label), *rest = found ? found + strlen(label) : "";
    return formatted("%.*s", (int)strcspn(rest, "\n"), rest);
}

/* Callgrind leaves out trailing zeros, which strtod then supplies. */
double total_of(const char *dump, const char *columns) {
    g_autofree char *names = line_after(dump, "\nevents:");
    g_autofree char *totals = line_after(dump, "\ntotals:");
    double sum = 0;
    char *next = totals, *state = NULL;
    for (const char *name = strtok_r(names, " ", &state); name; name = strtok_r(NULL, " ", &state)) {
        const double total = strtod(next, &next);
        g_autofree char *spaced = formatted(" %s ", name);
        if (strstr(columns, spaced)) sum += total;
    }
    return sum;
}

/* The sapq command. It never calls setlocale, so it reads and writes numbers alike everywhere. */
#include <signal.h>

#include "base/files.h"
#include "base/uncaught.h"
#include "bench/count/server.h"
#include "bench/measure/timer.h"
#include "bench/record/context.h"
#include "cli/command.h"

static const command_t *const commands[] = {
    &list_command,    &query_command,   &bench_command,  &sweep_command, &report_command, &verify_command,
    &profile_command, &compare_command, &export_command, &index_command, &locate_command};

static void print_usage(FILE *stream) {
    fputs(
        "Usage: sapq COMMAND [OPTION...]\nMeasures suffix arrays, prefix structures and the reductions "
        "between them.\n\n",
        stream);
    for (size_t at = 0; at < G_N_ELEMENTS(commands); at++) {
        fprintf(stream, "  %-8s %.*s\n", commands[at]->name, (int)strcspn(commands[at]->summary, "\n"),
                commands[at]->summary);
    }
    fputs(
        "\nEach has --help. Example:\n  sapq bench --data 'random(n=2^20)' --index plain --index minimizer "
        "--query sa\n",
        stream);
}

static sapq_status_t dispatch(char *const *words, sapq_error_t *error) {
    const bool asks_help = words[0] && (sapq_same_word(words[0], "--help") ||
                                        sapq_same_word(words[0], "help") || strcmp(words[0], "-h") == 0);
    if (!words[0] || asks_help) {
        print_usage(asks_help ? stdout : stderr);
        return asks_help ? SAPQ_OK : SAPQ_ERR_ARGUMENT;
    }
    if (sapq_same_word(words[0], "--version")) {
        printf("sapq %s, commit %s, %s, %s\n", SAPQ_VERSION, build_commit, build_compiler, build_flags);
        return SAPQ_OK;
    }
    if (same_text(words[0], COUNTING_COMMAND) && words[1]) {
        serve_counts((int)strtol(words[1], NULL, 10));
        return SAPQ_OK;
    }
    const char *names[G_N_ELEMENTS(commands) + 1] = {NULL};
    for (size_t at = 0; at < G_N_ELEMENTS(commands); at++)
        names[at] = commands[at]->name;
    uint32_t index = 0;
    SAPQ_TRY(sapq_choose_word(words[0], names, "command", &index, error));
    return run_command(commands[index], words, error);
}

#ifdef __x86_64__
/* Before any other code of this program, and without the instructions that are in doubt. */
__attribute__((constructor(101), target("no-sse3,no-popcnt,no-lzcnt,no-bmi,no-bmi2,no-movbe"))) static void
check_processor(void) {
    const char *lacking = sapq_lacking_instructions();
    if (!lacking) return;
    fprintf(
        stderr,
        "sapq: this build uses %s, which this processor lacks. Build it here, or with `make PORTABLE=1`\n",
        lacking);
    _Exit(1);
}
#endif

int main(int count, char **words) {
    secure_standard_files();
    reveal_environment();
    on_uncaught_bad_alloc(end_without_memory);
    /* Past a limit on file size, a write should fail with a message and not end the program. */
    signal(SIGXFSZ, SIG_IGN);
    sapq_error_t error = {0};
    sapq_status_t status = dispatch(words + (count > 0), &error);
    if (close_output(&error) != SAPQ_OK) status = SAPQ_ERR_SYSTEM;
    if (status == SAPQ_OK) return 0;
    if (error.message[0]) say("%s", error.message);
    return status == SAPQ_ERR_MEMORY || status == SAPQ_ERR_SYSTEM ? 1 : 2;
}

#include "verify/shrink.h"

#include <signal.h>
#include <sys/time.h>

#include "base/process.h"

#define SHRINKING_SECONDS 20.0

/* Shared with the children. */
typedef struct search {
    check_t check;
    sapq_description_t description;
    double seconds;
    uint64_t number;      /* of the standard input in hand */
    const input_t *input; /* of one attempt */
    uint32_t queries;     /* likewise */
} search_t;

static json_t *verdict(bool right) {
    return json_pack("{ss}", "status", right ? "ok" : "wrong");
}

static void set_alarm(double seconds) {
    signal(SIGALRM, SIG_DFL);
    setitimer(ITIMER_REAL,
              &(struct itimerval){.it_value = {(time_t)seconds, (suseconds_t)(fmod(seconds, 1) * 1e6) | 1}},
              NULL);
}

static json_t *run_standard_inputs(void *user) {
    search_t *search = user;
    for (;; search->number++) {
        AUTO_INPUT input = {0};
        if (!standard_input(search->description.kind, search->number, &input)) return verdict(true);
        set_alarm(search->seconds);
        if (!conforms(&search->check, &input, search->description.queries)) return verdict(false);
    }
}

static json_t *run_attempt(void *user) {
    search_t *search = user;
    return verdict(conforms_for(&search->check, search->input, search->queries));
}

/* Returns whether the child failed, and then copies its finding. */
static bool child_fails(search_t *search, json_t *(*work)(void *), double seconds, finding_t *finding) {
    json_auto_t *result = run_isolated(work, search, (limits_t){seconds, physical_memory() / 2});
    if (text_is(result, "status", "ok")) return false;
    *finding = search->check.finding;
    if (!text_is(result, "status", "wrong"))
        snprintf(finding->got, sizeof finding->got, "%s: %s", text_of(result, "status"),
                 text_of(result, "reason"));
    return true;
}

/* Keeps `candidate` in place of `input` if it fails too. */
static bool try_candidate(search_t *search, input_t candidate, input_t *input, finding_t *finding) {
    search->input = &candidate;
    const bool fails = child_fails(search, run_attempt, search->seconds, finding);
    input_free(fails ? input : &candidate);
    if (fails) *input = candidate;
    return fails;
}

/* A copy without the items [begin, end), its strings cut to `length`. */
static input_t without(const input_t *input, uint64_t begin, uint64_t end, uint32_t length) {
    const input_t copy = input_create(input->kind, input->count - (end - begin), length);
    for (uint64_t item = 0; item < copy.count; item++) {
        const uint64_t from = item < begin ? item : item + end - begin;
        memcpy(copy.symbols + item * length, input->symbols + from * input->length,
               length * sizeof *copy.symbols);
        copy.values[item] = input->values[from];
    }
    return copy;
}

static void shrink(search_t *search, input_t *input, finding_t *finding) {
    const double deadline = monotonic_seconds() + SHRINKING_SECONDS;
    search->check.narrates = true;
    search->queries = finding->queries;
    try_candidate(search, without(input, 0, 0, input->length), input, finding);
    for (bool shrank = true; shrank;) {
        shrank = false;
        for (uint64_t chunk = (input->count + 1) / 2; chunk > 0; chunk /= 2) {
            for (uint64_t begin = 0; begin + chunk <= input->count && monotonic_seconds() < deadline;) {
                const bool gone = try_candidate(search, without(input, begin, begin + chunk, input->length),
                                                input, finding);
                begin += gone ? 0 : chunk;
                shrank = shrank || gone;
            }
        }
        while (input->length > 1 && monotonic_seconds() < deadline &&
               try_candidate(search, without(input, 0, 0, input->length - 1), input, finding))
            shrank = true;
    }
}

bool find_failure(const char *spec, const sapq_description_t *description, double seconds, tally_t *tally,
                  input_t *input, finding_t *finding) {
    search_t *search = shared_memory(sizeof *search);
    *search = (search_t){.check = {.spec = spec}, .description = *description, .seconds = seconds};
    const bool fails = child_fails(search, run_standard_inputs, 0, finding);
    *tally = search->check.tally;
    if (fails && standard_input(description->kind, search->number, input)) shrink(search, input, finding);
    return fails;
}

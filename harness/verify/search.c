#include "verify/search.h"

#include <math.h>
#include <signal.h>
#include <sys/time.h>

#include "base/machine.h"
#include "base/process.h"

#define SHRINKING_SECONDS 20.0
/* Each so many items earn an input the time limit once more. */
#define ITEMS_A_LIMIT 131072.0

/* Shared with the children. */
typedef struct search {
    check_t check;
    quarry_t quarry;
    uint64_t number;      /* of the standard input in hand */
    const input_t *input; /* of one attempt */
    uint32_t queries;     /* likewise */
    bool right;           /* what the last child found */
} search_t;

static void set_alarm(double seconds) {
    signal(SIGALRM, SIG_DFL);
    setitimer(ITIMER_REAL,
              &(struct itimerval){.it_value = {(time_t)seconds, (suseconds_t)(fmod(seconds, 1) * 1e6) | 1}},
              NULL);
}

static void run_standard_inputs(void *user, bytes_t *reply) {
    (void)reply;
    search_t *search = user;
    for (search->right = true;; search->number++) {
        AUTO_INPUT input = {0};
        if (!standard_input(search->quarry.kind, search->number, &input)) return;
        set_alarm(search->quarry.seconds);
        search->right = conforms(&search->check, &input, search->quarry.queries);
        if (!search->right) return;
    }
}

static void run_attempt(void *user, bytes_t *reply) {
    (void)reply;
    search_t *search = user;
    search->right = conforms_for(&search->check, search->input, search->queries);
}

/* Returns whether the child failed, and then copies its finding. */
static bool child_fails(search_t *search, work_t work, double seconds, finding_t *finding) {
    const ending_t ending = run_isolated(work, search, (limits_t){seconds, usable_memory() / 2}, NULL);
    if (ending.status == STATUS_OK && search->right) return false;
    *finding = search->check.finding;
    if (ending.status != STATUS_OK)
        snprintf(finding->got, sizeof finding->got, "%s: %s", status_name(ending.status), ending.reason);
    return true;
}

/* Keeps `candidate` in place of `input` if it fails too. */
static bool try_candidate(search_t *search, input_t candidate, input_t *input, finding_t *finding) {
    search->input = &candidate;
    const bool fails = child_fails(search, run_attempt, search->quarry.seconds, finding);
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

static search_t *begin_search(const quarry_t *quarry, const tally_t *tally) {
    search_t *search = shared_memory(sizeof *search);
    *search = (search_t){.check = {.spec = quarry->spec, .tally = *tally, .reloads = quarry->reloads},
                         .quarry = *quarry};
    return search;
}

bool find_failure(const quarry_t *quarry, tally_t *tally, input_t *input, finding_t *finding) {
    search_t *search = begin_search(quarry, tally);
    const bool fails = child_fails(search, run_standard_inputs, 0, finding);
    *tally = search->check.tally;
    if (fails && standard_input(quarry->kind, search->number, input)) shrink(search, input, finding);
    return fails;
}

bool fails_on(const quarry_t *quarry, const input_t *input, bool each_alone, tally_t *tally,
              finding_t *finding) {
    search_t *search = begin_search(quarry, tally);
    const double seconds = quarry->seconds * (1 + (double)input->count / ITEMS_A_LIMIT);
    search->input = input;
    search->check.tally.inputs++;
    bool fails = false;
    for (uint32_t rest = each_alone ? quarry->queries : 0; !fails && search->queries != quarry->queries;
         rest &= rest - 1) {
        search->queries = rest != 0 ? rest & -rest : quarry->queries;
        fails = child_fails(search, run_attempt, seconds, finding);
    }
    *tally = search->check.tally;
    /* A crash leaves no word of its question, so that is found by asking again, aloud. */
    search->check.narrates = true;
    if (fails) child_fails(search, run_attempt, seconds, finding);
    return fails;
}

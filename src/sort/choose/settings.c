#include "sort/choose/settings.h"

#include <inttypes.h>

/* A bucket pays for itself in space from about SPARING_LEAST occurrences. The default asks for more, since a
 * directory that fits the cache builds and answers faster. A short text has no cache to fear. */
enum { USUAL_LEAST = 256, SPARING_LEAST = 16, POSITIONS_FOR_LEAST = 1024 };

static const char *const orders[] = {"ranked", "hashed", NULL},
                         *const identifiers[] = {"seeded", "greedy", NULL},
                         *const favours[] = {"balance", "space", NULL};

/* Narrows `allowed` to the value of `key`, if the spec has it. */
static sapq_status_t read_number(const sapq_task_t *task, const char *key, sapq_allowed_t *allowed) {
    if (!sapq_spec_find(task->spec, key)) return SAPQ_OK;
    SAPQ_TRY(sapq_spec_size(task->spec, key, allowed->least, allowed->most, &allowed->least, task->error));
    allowed->most = allowed->least;
    return SAPQ_OK;
}

static sapq_status_t read_length(const sapq_task_t *task, const char *key, uint32_t bits,
                                 sapq_allowed_t *allowed) {
    const sapq_status_t status = read_number(task, key, allowed);
    if (status != SAPQ_ERR_LIMIT) return status;
    return SAPQ_FAIL(task->error, status, "key too long for a 64-bit word, with %" PRIu32 "-bit symbols: %s",
                     bits, task->error->message);
}

/* Reads without recording, which is left until the numbers before it are chosen. */
static sapq_status_t read_word(const sapq_task_t *task, const char *key, const char *const *choices,
                               sapq_allowed_t *allowed) {
    const sapq_spec_t *given = sapq_spec_find(task->spec, key);
    uint32_t choice = 0;
    if (!given) return SAPQ_OK;
    SAPQ_TRY(sapq_choose_word(given->name, choices, key, &choice, task->error));
    *allowed = (sapq_allowed_t){choice, choice};
    return SAPQ_OK;
}

/* A bit of the fraction at a time. The library does without libm. */
static double log2_of(uint64_t number) {
    const uint32_t whole = sapq_bit_width(number / 2);
    double rest = (double)number / (double)(UINT64_C(1) << whole);
    double logarithm = whole;
    for (uint32_t place = 1; place <= 48; place++) {
        rest *= rest;
        if (rest < 2) continue;
        rest /= 2;
        logarithm += 1 / (double)(UINT64_C(1) << place);
    }
    return logarithm;
}

/* Ties tau to log n, as the paper does. A full spec has both keys, and its tau stands. */
static sapq_status_t read_mu(sapq_settings_t *settings, sapq_task_t *task, const sapq_text_t *text) {
    static const double LEAST_MU = 0.01, ROUNDING = 1e-9;
    double mu = 0;
    if (!sapq_spec_find(task->spec, "mu")) return SAPQ_OK;
    SAPQ_TRY(sapq_task_fraction(task, "mu", LEAST_MU, 1, &mu));
    if (settings->has_tau) return SAPQ_OK;

    const double digits = log2_of(text->length) / log2_of(sapq_greater(text->sigma, 2));
    const uint64_t tau = sapq_greater(1, (uint64_t)(mu * digits + ROUNDING));
    if (tau > settings->tau.most)
        return SAPQ_FAIL(task->error, SAPQ_ERR_LIMIT,
                         "mu gives tau = %" PRIu64 ", and with %" PRIu32 "-bit symbols the most is %" PRIu64,
                         tau, text->bits, settings->tau.most);
    settings->tau = (sapq_allowed_t){tau, tau};
    settings->has_tau = true;
    return SAPQ_OK;
}

sapq_status_t sapq_settings_read(sapq_settings_t *settings, sapq_task_t *task, sapq_sampler_kind_t kind,
                                 const sapq_text_t *text, bool favours_space) {
    const uint64_t longest = 64 / text->bits;
    sapq_allowed_t greedy = {0, 0}, favour = {favours_space, favours_space};
    *settings = (sapq_settings_t){.kind = kind,
                                  .k = {1, kind == SAPQ_SYNC ? 1 : longest},
                                  .triggers = {0, SAPQ_MAX_SIGMA},
                                  .hashed = {0, 1},
                                  .seed = 1,
                                  .has_tau = sapq_spec_find(task->spec, "tau")};
    SAPQ_TRY(read_length(task, "k", text->bits, &settings->k));
    settings->tau =
        (sapq_allowed_t){1, kind == SAPQ_SYNC ? (longest + 1) / 3 : longest - settings->k.least + 1};
    SAPQ_TRY(read_length(task, "tau", text->bits, &settings->tau));
    SAPQ_TRY(read_mu(settings, task, text));
    SAPQ_TRY(read_number(task, "triggers", &settings->triggers));
    SAPQ_TRY(read_word(task, "order", orders, &settings->hashed));
    SAPQ_TRY(read_word(task, "favour", favours, &favour));
    SAPQ_TRY(read_word(task, "ids", identifiers, &greedy));
    sapq_allowed_t threads = {1, SAPQ_MAX_THREADS};
    SAPQ_TRY(read_number(task, "threads", &threads));
    if (threads.least == threads.most) task->threads = (uint32_t)threads.least;
    settings->favours_space = favour.least == 1;
    settings->is_greedy = greedy.least == 1;
    const uint64_t most = sapq_greater(1, text->length / POSITIONS_FOR_LEAST);
    settings->least = (sapq_allowed_t){1, UINT32_MAX};
    SAPQ_TRY(read_number(task, "least", &settings->least));
    if (!sapq_spec_find(task->spec, "least"))
        settings->least = (sapq_allowed_t){
            sapq_lesser(most, SPARING_LEAST),
            sapq_lesser(most, settings->favours_space || settings->has_tau ? SPARING_LEAST : USUAL_LEAST)};
    SAPQ_TRY(
        sapq_spec_size(task->spec, "scan-block", 1, SAPQ_LONGEST_BLOCK, &settings->scan_block, task->error));
    if ((settings->scan_block & (settings->scan_block - 1)) != 0)
        return SAPQ_FAIL(task->error, SAPQ_ERR_SPEC, "scan-block of %s must be a power of two",
                         task->spec->name);
    if (settings->is_greedy && sapq_spec_find(task->spec, "seed"))
        return SAPQ_FAIL(task->error, SAPQ_ERR_SPEC, "sync takes no seed with ids=greedy");
    return sapq_spec_size(task->spec, "seed", 0, UINT64_MAX, &settings->seed, task->error);
}

static sapq_status_t record_number(sapq_task_t *task, const char *key, uint64_t value) {
    uint64_t recorded = value;
    return sapq_task_parameter(task, key, 0, UINT64_MAX, &recorded);
}

/* `ids` is recorded only where it is given, which keeps the full spec of a seeded set as scripts know it. */
sapq_status_t sapq_settings_record(const sapq_settings_t *settings, sapq_task_t *task,
                                   const sapq_sampler_t *sampler) {
    SAPQ_TRY(record_number(task, "tau", sampler->tau));
    if (settings->kind == SAPQ_SYNC) {
        if (sapq_spec_find(task->spec, "ids"))
            SAPQ_TRY(sapq_task_word(task, "ids", identifiers, &(uint32_t){0}));
        return settings->is_greedy ? SAPQ_OK : record_number(task, "seed", settings->seed);
    }
    SAPQ_TRY(record_number(task, "k", sampler->gram));
    SAPQ_TRY(record_number(task, "triggers", sampler->triggers));
    SAPQ_TRY(sapq_task_word(task, "order", orders, &(uint32_t){sampler->is_hashed}));
    SAPQ_TRY(record_number(task, "least", settings->least.most));
    return sapq_spec_find(task->spec, "favour") ? sapq_task_word(task, "favour", favours, &(uint32_t){0})
                                                : SAPQ_OK;
}

/* Runs the build functions of a plan, keeping the accounts, the phases and the full spec. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/fraction.h"
#include "core/memory.h"
#include "core/narrow.h"
#include "core/plan.h"
#include "core/structure.h"
#include "core/word.h"

/* Shared by all the structures of one nest. */
typedef struct progress {
    sapq_options_t options;
    sapq_account_t *root;
    sapq_phase_t phase; /* the current one; its name is NULL before the first */
    sapq_error_t error;
} progress_t;

typedef struct context {
    sapq_build_t build; /* first, so that a build function's argument leads back here */
    progress_t *progress;
    const sapq_plan_t *plan;
    sapq_structure_t *structure;
    uint32_t depth;
    bool has_arguments;
    bool
        recorded[SAPQ_MAX_SPEC_LENGTH / 4]; /* by the arguments of the spec, each of which takes four bytes */
    sapq_strings_t *handed_over;            /* its input, if that may be shortened */
} context_t;

/* Exactly one member is set. */
typedef struct input {
    const sapq_text_t *text;
    const sapq_strings_t *strings;
    sapq_strings_t *handed_over; /* the same, if the build may shorten them */
} input_t;

static void add_operation(sapq_operations_t *operations, const char *name, uint64_t count) {
    if (count == 0) return;
    uint32_t at = 0;
    while (at < operations->kinds && at + 1 < SAPQ_MAX_OPERATIONS &&
           strcmp(operations->kind[at].name, name) != 0)
        at++;
    if (at == operations->kinds)
        operations->kind[operations->kinds++].name = at + 1 < SAPQ_MAX_OPERATIONS ? name : "other";
    operations->kind[at].count += count;
}

static void end_phase(progress_t *progress) {
    if (!progress->phase.name || !progress->options.phase_ended) return;
    progress->phase.peak_bytes = sapq_account_take_recent_peak(progress->root);
    add_operation(&progress->phase.operations, "heap bytes", sapq_account_take_written(progress->root));
    progress->options.phase_ended(progress->options.user, &progress->phase);
}

void sapq_build_phase(sapq_build_t *build, const char *name) {
    const context_t *context = (context_t *)build;
    end_phase(context->progress);
    context->progress->phase =
        (sapq_phase_t){.structure = context->structure->type->name, .name = name, .depth = context->depth};
}

void sapq_build_count(const sapq_build_t *build, const char *name, uint64_t count) {
    if (build) add_operation(&((const context_t *)build)->progress->phase.operations, name, count);
}

sapq_status_t sapq_build_tally(sapq_build_t *build, const char *name, sapq_tally_t *tally) {
    sapq_structure_t *structure = ((context_t *)build)->structure;
    if (structure->tally_count == SAPQ_MAX_OPERATIONS)
        return SAPQ_FAIL(build->error, SAPQ_ERR_LIMIT, "%s counts too many kinds of step: the most is %d",
                         structure->type->name, SAPQ_MAX_OPERATIONS);
    tally->count = NULL;
    structure->tallies[structure->tally_count].name = name;
    structure->tallies[structure->tally_count++].tally = tally;
    return SAPQ_OK;
}

static void append_to_spec(sapq_structure_t *structure, const char *text) {
    char *end = structure->spec + strlen(structure->spec);
    const size_t length = strnlen(text, (size_t)(structure->spec + sizeof structure->spec - 1 - end));
    memcpy(end, text, length);
    end[length] = '\0';
}

static void record_argument(context_t *context, const char *key, const char *value) {
    append_to_spec(context->structure, context->has_arguments ? "," : "(");
    append_to_spec(context->structure, key);
    append_to_spec(context->structure, "=");
    append_to_spec(context->structure, value);
    context->has_arguments = true;
    bool *recorded = context->recorded;
    for (const sapq_spec_t *given = context->build.spec->arguments; given; given = given->next, recorded++)
        *recorded = *recorded || strcmp(given->key, key) == 0;
}

static void append_arguments(sapq_structure_t *structure, const sapq_spec_t *spec) {
    for (const sapq_spec_t *argument = spec->arguments; argument; argument = argument->next) {
        append_to_spec(structure, argument == spec->arguments ? "(" : ",");
        append_to_spec(structure, argument->key);
        append_to_spec(structure, "=");
        append_to_spec(structure, argument->name);
        append_arguments(structure, argument);
    }
    if (spec->arguments) append_to_spec(structure, ")");
}

/* Adds the keys that the class read for itself, and closes the spec. */
static void finish_spec(context_t *context) {
    const bool *recorded = context->recorded;
    for (const sapq_spec_t *given = context->build.spec->arguments; given; given = given->next) {
        if (*recorded++) continue;
        record_argument(context, given->key, given->name);
        append_arguments(context->structure, given);
    }
    if (context->has_arguments) append_to_spec(context->structure, ")");
}

sapq_status_t sapq_build_parameter(sapq_build_t *build, const char *key, uint64_t least, uint64_t most,
                                   uint64_t *value) {
    SAPQ_TRY(sapq_spec_size(build->spec, key, least, most, value, build->error));
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRIu64, *value);
    record_argument((context_t *)build, key, digits);
    return SAPQ_OK;
}

sapq_status_t sapq_build_fraction(sapq_build_t *build, const char *key, double least, double most,
                                  double *value) {
    const sapq_spec_t *given = sapq_spec_find(build->spec, key);
    char text[SAPQ_FRACTION_BYTES], upper[SAPQ_FRACTION_BYTES];
    double number = *value;
    if (given && (given->arguments || !sapq_fraction_parse(given->name, &number) ||
                  !(number >= least && number <= most))) {
        sapq_fraction_text(least, text);
        sapq_fraction_text(most, upper);
        return SAPQ_FAIL(build->error, SAPQ_ERR_SPEC, "%.64s of %.64s is '%.80s', not a number from %s to %s",
                         key, build->spec->name, given->name, text, upper);
    }
    sapq_fraction_text(*value = number, text);
    record_argument((context_t *)build, key, text);
    return SAPQ_OK;
}

sapq_status_t sapq_build_word(sapq_build_t *build, const char *key, const char *const *choices,
                              uint32_t *choice) {
    const sapq_spec_t *given = sapq_spec_find(build->spec, key);
    char what[160];
    snprintf(what, sizeof what, "%.64s of %.64s", key, build->spec->name);
    if (given && given->arguments)
        return SAPQ_FAIL(build->error, SAPQ_ERR_SPEC, "%s must be a word, not a spec", what);
    if (given) SAPQ_TRY(sapq_choose_word(given->name, choices, what, choice, build->error));
    record_argument((context_t *)build, key, choices[*choice]);
    return SAPQ_OK;
}

sapq_status_t sapq_check_text(const sapq_text_t *text, const char *taker, sapq_error_t *error) {
    if (!text->words || text->sigma == 0 || text->bits != sapq_symbol_bits(text->sigma)) {
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "the text has no words, or its bits do not match its sigma");
    }
    if (text->length > SAPQ_MAX_LENGTH || text->sigma > SAPQ_MAX_SIGMA) {
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                         "%s got a text of %" PRIu64 " symbols over %" PRIu32 " letters: the most is %" PRIu64
                         " over %" PRIu32,
                         taker, text->length, text->sigma, SAPQ_MAX_LENGTH, SAPQ_MAX_SIGMA);
    }
    return SAPQ_OK;
}

static sapq_status_t adopt_text(sapq_structure_t *structure, const sapq_text_t *text, sapq_error_t *error) {
    SAPQ_TRY(sapq_check_text(text, structure->type->name, error));
    structure->text = (sapq_text_t){NULL, text->length, text->sigma, text->bits, NULL};
    structure->input_bits = text->length * text->bits;
    if (!text->symbols || !(structure->queries & SAPQ_PATTERN_QUERIES)) return SAPQ_OK;
    uint16_t *symbols =
        sapq_alloc(sapq_account_child(structure->account, "alphabet"), text->sigma, sizeof *symbols);
    if (!symbols) return SAPQ_ERR_MEMORY;
    structure->text.symbols = memcpy(symbols, text->symbols, text->sigma * sizeof *symbols);
    return SAPQ_OK;
}

static sapq_status_t adopt_strings(sapq_structure_t *structure, const sapq_strings_t *strings,
                                   sapq_error_t *error) {
    if (!strings->words || strings->bits == 0 || strings->bits > 16) {
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the strings have no words, or not 1 to 16 bits a symbol");
    }
    if (strings->length > 64 / strings->bits) {
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT,
                         "strings of %" PRIu32
                         " symbols do not fit a word: the longest that work have %" PRIu32,
                         strings->length, 64 / strings->bits);
    }
    if (strings->count > SAPQ_MAX_STRINGS) {
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT, "%" PRIu64 " strings are too many: the most is %" PRIu64,
                         strings->count, SAPQ_MAX_STRINGS);
    }
    uint64_t value_bits = 0;
    if (structure->queries & SAPQ_SET(SAPQ_PREFIX_MIN)) {
        if (!strings->values && strings->count > 0)
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "min needs the strings' values");
        for (uint64_t index = 0; index < strings->count; index++)
            value_bits |= strings->values[index];
    }
    structure->strings = (sapq_strings_t){NULL, strings->count, strings->length, strings->bits, NULL};
    structure->input_bits = strings->count * (strings->length * strings->bits + sapq_bit_width(value_bits));
    return SAPQ_OK;
}

static sapq_status_t check_request(const sapq_description_t *offer, input_t input, uint32_t queries,
                                   sapq_error_t *error) {
    if (!input.text && !input.strings) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the input is null");
    const sapq_kind_t kind = input.text ? SAPQ_TEXT_INDEX : SAPQ_PREFIX_STRUCTURE;
    if (offer->kind != kind) {
        return SAPQ_FAIL(error, SAPQ_ERR_SPEC, "%s is a %s, not a %s", offer->outer->name,
                         sapq_kind_name(offer->kind), sapq_kind_name(kind));
    }
    if (queries == 0 || (queries & ~(input.text ? SAPQ_ALL_TEXT_QUERIES : SAPQ_PREFIX_QUERIES))) {
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the queries are not a non-empty set for a %s",
                         sapq_kind_name(kind));
    }
    const uint32_t missing = queries & ~offer->queries;
    if (missing == 0) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_UNSUPPORTED, "%s%s does not answer %s", offer->outer->name,
                     offer->outer->inner.key ? ", with the structure inside it," : "",
                     sapq_query_name((sapq_query_t)sapq_lowest_bit(missing)));
}

/* Sets *out as soon as the handle exists, so that its owner can free it after a failure. */
static sapq_status_t build_structure(progress_t *progress, const sapq_plan_t *plan, const context_t *outer,
                                     input_t input, uint32_t queries, sapq_structure_t **out) {
    SAPQ_TRY(check_request(&plan->description, input, queries, &progress->error));
    const sapq_class_t *type = plan->description.outer;
    /* On a line of its own, so that the lines which a query touches do not depend on the heap. */
    void *handle = NULL;
    if (posix_memalign(&handle, 64, sizeof **out) != 0) return SAPQ_ERR_MEMORY;
    sapq_structure_t *structure = *out = memset(handle, 0, sizeof *structure);
    structure->type = type;
    structure->queries = queries;
    structure->direct = sapq_direct_queries(plan, queries);
    structure->admitted = sapq_with_free_queries(queries);
    structure->ops = plan->text;
    structure->prefix_ops = plan->prefix;
    structure->bounds = plan->bounds;
    structure->account = sapq_account_create(outer ? outer->build.account : NULL, type->name);
    sapq_account_t *scratch = sapq_account_child(structure->account, "scratch");
    if (!scratch) return SAPQ_ERR_MEMORY;
    sapq_account_set_apart(structure->account);
    if (!outer) progress->root = structure->account;
    append_to_spec(structure, type->name);

    const uint32_t inner_flags = plan->inner ? plan->inner->description.flags : 0;
    context_t context = {{structure->direct, plan->spec, structure->account, scratch, &progress->error,
                          inner_flags, outer && outer->build.favours_space, outer ? outer->build.threads : 1},
                         progress,
                         plan,
                         structure,
                         outer ? outer->depth + 1 : 0,
                         false,
                         {false},
                         input.handed_over};
    sapq_build_phase(&context.build, "other");
    if (input.text) {
        SAPQ_TRY(adopt_text(structure, input.text, &progress->error));
        SAPQ_TRY(type->text->build(&context.build, input.text, &structure->self));
    } else {
        SAPQ_TRY(adopt_strings(structure, input.strings, &progress->error));
        SAPQ_TRY(type->prefix->build(&context.build, input.strings, &structure->self));
    }
    structure->built = true;
    sapq_account_destroy(scratch);
    finish_spec(&context);
    return SAPQ_OK;
}

static sapq_status_t build_inner(sapq_build_t *build, input_t input, sapq_structure_t **out) {
    context_t *context = (context_t *)build;
    sapq_structure_t *structure = context->structure;
    const sapq_class_t *type = structure->type;
    if (!context->plan->inner || structure->inner) {
        return SAPQ_FAIL(build->error, SAPQ_ERR_PLUGIN,
                         "%s builds an inner structure that its class does not declare", type->name);
    }
    SAPQ_TRY(build_structure(context->progress, context->plan->inner, context, input,
                             sapq_inner_queries(type, build->queries), &structure->inner));
    record_argument(context, type->inner.key, structure->inner->spec);
    sapq_build_phase(build, "other");
    *out = structure->inner;
    return SAPQ_OK;
}

sapq_status_t sapq_build_inner_text_index(sapq_build_t *build, const sapq_text_t *text,
                                          sapq_structure_t **out) {
    return build_inner(build, (input_t){.text = text}, out);
}

sapq_status_t sapq_build_inner_prefix_structure(sapq_build_t *build, const sapq_strings_t *strings,
                                                sapq_structure_t **out) {
    return build_inner(build, (input_t){.strings = strings}, out);
}

sapq_status_t sapq_hand_over_strings(sapq_build_t *build, sapq_strings_t *strings, sapq_structure_t **out) {
    return build_inner(build, (input_t){.strings = strings, .handed_over = strings}, out);
}

sapq_status_t sapq_build_shorten_strings(sapq_build_t *build, uint32_t bits) {
    sapq_strings_t *strings = ((context_t *)build)->handed_over;
    if (!strings || bits == 0 || bits >= strings->length * strings->bits) return SAPQ_OK;
    sapq_keep_high_bits((uint64_t *)strings->words, strings->count, strings->length * strings->bits, bits,
                        build->threads);
    strings->length = bits;
    strings->bits = 1;
    const uint64_t *words =
        sapq_resize((void *)strings->words, SAPQ_WORDS(strings->count * bits), sizeof *words);
    if (words) strings->words = words;
    return sapq_allocated(words);
}

/* Ends the last phase, or passes the failure on. */
static sapq_status_t conclude(progress_t *progress, sapq_status_t status, const char *spec,
                              sapq_error_t *error) {
    if (status == SAPQ_OK) {
        end_phase(progress);
        return SAPQ_OK;
    }
    if (progress->error.status == status) return SAPQ_FAIL(error, status, "%s", progress->error.message);
    return SAPQ_FAIL(error, status, "%s while building %.200s", sapq_status_name(status), spec);
}

static sapq_status_t work_in(context_t *context, const sapq_spec_t *spec, sapq_account_t *account,
                             sapq_work_t work, void *user) {
    context->build = (sapq_build_t){.spec = spec,
                                    .account = account,
                                    .scratch = sapq_account_child(account, "scratch"),
                                    .error = &context->progress->error,
                                    .threads = 1};
    SAPQ_TRY(context->build.scratch ? work(&context->build, user) : SAPQ_ERR_MEMORY);
    finish_spec(context);
    return SAPQ_OK;
}

sapq_status_t sapq_work_for_key(sapq_build_t *build, const char *key, sapq_work_t work, void *user) {
    context_t *outer = (context_t *)build,
              context = {.progress = outer->progress, .structure = outer->structure, .depth = outer->depth};
    const sapq_spec_t *spec = sapq_spec_find(build->spec, key);
    record_argument(outer, key, spec->name);
    return work_in(&context, spec, sapq_account_child(build->scratch, key), work, user);
}

sapq_status_t sapq_work_alone(const char *spec, const sapq_options_t *options, sapq_work_t work, void *user,
                              sapq_error_t *error) {
    static const sapq_class_t type = {.name = "sorter"};
    sapq_spec_t *parsed = NULL;
    SAPQ_TRY(sapq_spec_parse(spec, &parsed, error));
    sapq_structure_t structure = {.type = &type};
    progress_t progress = {.options = options ? *options : (sapq_options_t){0},
                           .root = sapq_account_create(NULL, type.name)};
    const sapq_status_t status =
        conclude(&progress,
                 work_in(&(context_t){.progress = &progress, .structure = &structure}, parsed, progress.root,
                         work, user),
                 spec, error);
    sapq_account_destroy(progress.root);
    sapq_spec_free(parsed);
    return status;
}

static sapq_status_t build_outermost(const char *spec, input_t input, uint32_t queries,
                                     const sapq_options_t *options, sapq_structure_t **out,
                                     sapq_error_t *error) {
    if (!out) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the output pointer is null");
    *out = NULL;
    progress_t progress = {.options = options ? *options : (sapq_options_t){0}};
    sapq_plan_t *plan = NULL;
    sapq_status_t status = sapq_plan_create(progress.options.registry, spec, &plan, &progress.error);
    if (status == SAPQ_OK) status = build_structure(&progress, plan, NULL, input, queries, out);
    sapq_plan_free(plan);
    if (status != SAPQ_OK) {
        sapq_structure_free(*out);
        *out = NULL;
    }
    return conclude(&progress, status, spec, error);
}

sapq_status_t sapq_build_text_index(const char *spec, const sapq_text_t *text, uint32_t queries,
                                    const sapq_options_t *options, sapq_structure_t **out,
                                    sapq_error_t *error) {
    return build_outermost(spec, (input_t){.text = text}, queries, options, out, error);
}

sapq_status_t sapq_build_prefix_structure(const char *spec, const sapq_strings_t *strings, uint32_t queries,
                                          const sapq_options_t *options, sapq_structure_t **out,
                                          sapq_error_t *error) {
    return build_outermost(spec, (input_t){.strings = strings}, queries, options, out, error);
}

/* Runs the build functions of a plan, each as a task with accounts of its own. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/plan.h"
#include "api/structure.h"
#include "base/memory.h"
#include "base/word.h"
#include "bits/narrow.h"
#include "bits/stream.h"

typedef struct context {
    sapq_build_t build; /* first, so that a build function's argument leads back here */
    sapq_task_t task;
    const sapq_plan_t *plan;
    sapq_structure_t *structure;
    sapq_strings_t *handed_over; /* its input, if that may be shortened */
} context_t;

/* Exactly one member is set. */
typedef struct input {
    const sapq_text_t *text;
    const sapq_strings_t *strings;
    sapq_strings_t *handed_over; /* the same, if the build may shorten them */
} input_t;

sapq_task_t *sapq_task_of(sapq_build_t *build) {
    return &((context_t *)build)->task;
}

void sapq_build_phase(sapq_build_t *build, const char *name) {
    sapq_task_phase(sapq_task_of(build), name);
}

void sapq_build_count(const sapq_build_t *build, const char *name, uint64_t count) {
    if (build) sapq_task_count(&((const context_t *)build)->task, name, count);
}

sapq_status_t sapq_build_tally(sapq_build_t *build, const char *name, sapq_tally_t *tally) {
    return sapq_structure_add_tally(((context_t *)build)->structure, name, tally, build->error);
}

void sapq_build_limit_patterns(sapq_build_t *build, uint64_t shortest) {
    ((context_t *)build)->structure->shortest_pattern = shortest;
}

sapq_status_t sapq_build_parameter(sapq_build_t *build, const char *key, uint64_t least, uint64_t most,
                                   uint64_t *value) {
    return sapq_task_parameter(sapq_task_of(build), key, least, most, value);
}

sapq_status_t sapq_build_fraction(sapq_build_t *build, const char *key, double least, double most,
                                  double *value) {
    return sapq_task_fraction(sapq_task_of(build), key, least, most, value);
}

sapq_status_t sapq_build_word(sapq_build_t *build, const char *key, const char *const *choices,
                              uint32_t *choice) {
    return sapq_task_word(sapq_task_of(build), key, choices, choice);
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
    if (!text->symbols || !(structure->queries & (SAPQ_PATTERN_QUERIES | SAPQ_SET(SAPQ_EXTRACT))))
        return SAPQ_OK;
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
    if (queries == 0 || (queries & ~(input.text ? SAPQ_INDEX_QUERIES : SAPQ_PREFIX_QUERIES))) {
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the queries are not a non-empty set for a %s",
                         sapq_kind_name(kind));
    }
    const uint32_t missing = queries & ~offer->queries;
    if (missing == 0) return SAPQ_OK;
    return SAPQ_FAIL(
        error, SAPQ_ERR_UNSUPPORTED, "%s%s does not answer %s", offer->outer->name,
        offer->outer->inner.key && offer->outer->inner.default_spec ? ", with the structure inside it," : "",
        sapq_query_name((sapq_query_t)sapq_lowest_bit(missing)));
}

/* Sets *out as soon as the handle exists, so that its owner can free it after a failure. */
static sapq_status_t build_structure(sapq_progress_t *progress, const sapq_plan_t *plan,
                                     const context_t *outer, input_t input, uint32_t queries,
                                     sapq_structure_t **out) {
    SAPQ_TRY(check_request(&plan->description, input, queries, &progress->error));
    const sapq_class_t *type = plan->description.outer;
    SAPQ_TRY(sapq_structure_create(plan, queries, outer ? outer->build.account : NULL, out));
    sapq_structure_t *structure = *out;
    sapq_account_t *scratch = sapq_account_child(structure->account, "scratch");
    if (!scratch) return SAPQ_ERR_MEMORY;
    if (!outer) progress->root = structure->account;

    const uint32_t inner_flags = plan->inner ? plan->inner->description.flags : 0;
    const uint32_t threads = outer ? outer->build.threads : 1;
    context_t context = {{structure->direct, plan->spec, structure->account, scratch, &progress->error,
                          inner_flags, outer && outer->build.favours_space, threads},
                         {plan->spec, structure->account, scratch, &progress->error, threads, progress,
                          type->name, outer ? outer->task.depth + 1 : 0, .full_spec = structure->spec},
                         plan,
                         structure,
                         input.handed_over};
    snprintf(structure->spec, sizeof structure->spec, "%s", type->name);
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
    sapq_task_close_spec(&context.task);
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
    SAPQ_TRY(build_structure(context->task.progress, context->plan->inner, context, input,
                             sapq_inner_queries(type, build->queries), &structure->inner));
    sapq_task_record(&context->task, type->inner.key, structure->inner->spec);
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

sapq_status_t sapq_build_beside_text(sapq_build_t *build, const sapq_text_t *text, sapq_text_t *copy,
                                     sapq_status_t (*build_rest)(sapq_build_t *build, const sapq_text_t *text,
                                                                 void *self),
                                     void *self) {
    const bool extracts = build->queries & SAPQ_SET(SAPQ_EXTRACT);
    build->queries &= ~SAPQ_SET(SAPQ_EXTRACT);
    if (build->queries != 0) {
        SAPQ_TRY(build_rest(build, text, self));
    } else if (((context_t *)build)->structure->type->flags & SAPQ_UNPACKS_INPUT) {
        /* No bytes are unpacked to stand for the input in P_s. */
        sapq_account_charge(build->scratch, (int64_t)(text->length * text->bits / 8));
    }
    return extracts && !copy->words ? sapq_text_copy(build->account, text, copy) : SAPQ_OK;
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

static sapq_status_t build_outermost(const char *spec, input_t input, uint32_t queries,
                                     const sapq_options_t *options, sapq_structure_t **out,
                                     sapq_error_t *error) {
    if (!out) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the output pointer is null");
    *out = NULL;
    sapq_progress_t progress = {.options = options ? *options : (sapq_options_t){0}};
    sapq_plan_t *plan = NULL;
    sapq_status_t status = sapq_plan_create(progress.options.registry, spec, &plan, &progress.error);
    if (status == SAPQ_OK) status = build_structure(&progress, plan, NULL, input, queries, out);
    sapq_plan_free(plan);
    if (status != SAPQ_OK) {
        sapq_structure_free(*out);
        *out = NULL;
    }
    return sapq_conclude(&progress, status, spec, error);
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

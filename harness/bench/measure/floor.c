/* The no-op structure. It is called as any other is, so its time is what the harness itself costs. */
#include "bench/measure/floor.h"

static sapq_status_t build_text(sapq_build_t *build, const sapq_text_t *text, void **self) {
    (void)build, (void)text, (void)self;
    return SAPQ_OK;
}

static sapq_status_t build_prefix(sapq_build_t *build, const sapq_strings_t *strings, void **self) {
    (void)build, (void)strings, (void)self;
    return SAPQ_OK;
}

/* Each answer derives from an argument, which keeps the chain of dependent queries whole. */

static uint64_t look_up(const void *self, uint64_t number) {
    (void)self;
    return number;
}

static sapq_status_t rank(const void *self, const sapq_string_t *pattern, uint64_t *answer) {
    *answer = look_up(self, pattern->length);
    return SAPQ_OK;
}

static sapq_status_t interval(const void *self, const sapq_string_t *pattern, uint64_t *begin,
                              uint64_t *end) {
    *end = 0;
    return rank(self, pattern, begin);
}

static sapq_status_t report(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                            sapq_visit_t visit, void *user) {
    (void)high;
    return visit(user, look_up(self, low->length)) ? SAPQ_OK : SAPQ_STOPPED;
}

static sapq_status_t locate(const void *self, const sapq_string_t *pattern, sapq_visit_t visit, void *user) {
    return report(self, pattern, NULL, visit, user);
}

static sapq_status_t empty(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                           bool *answer) {
    (void)high;
    *answer = look_up(self, low->length) == 0;
    return SAPQ_OK;
}

static sapq_status_t minimum(const void *self, const sapq_string_t *low, const sapq_string_t *high,
                             uint64_t *answer) {
    (void)high;
    return rank(self, low, answer);
}

static sapq_status_t extract(const void *self, uint64_t position, uint64_t length, uint64_t *words) {
    words[0] = look_up(self, position + length);
    return SAPQ_OK;
}

static uint64_t prefix_select(const void *self, sapq_word_t prefix, uint64_t number) {
    return look_up(self, prefix.code + number);
}

static uint64_t special_rank(const void *self, uint64_t index, uint32_t length) {
    return look_up(self, index + length);
}

static sapq_status_t prefix_rank(const void *self, sapq_word_t prefix, uint64_t end, uint64_t *answer) {
    *answer = prefix_select(self, prefix, end);
    return SAPQ_OK;
}

static sapq_status_t prefix_report(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                   sapq_visit_t visit, void *user) {
    return visit(user, prefix_select(self, prefix, end - begin)) ? SAPQ_OK : SAPQ_STOPPED;
}

static sapq_status_t prefix_empty(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                  bool *answer) {
    *answer = prefix_select(self, prefix, end - begin) == 0;
    return SAPQ_OK;
}

static sapq_status_t prefix_minimum(const void *self, sapq_word_t prefix, uint64_t begin, uint64_t end,
                                    uint64_t *answer) {
    return prefix_rank(self, prefix, end - begin, answer);
}

timing_t time_floor(const data_t *data, const workload_t *workload, double min_seconds) {
    static const sapq_text_ops_t text = {.build = build_text,
                                         .sa = look_up,
                                         .isa = look_up,
                                         .rank = rank,
                                         .interval = interval,
                                         .report = report,
                                         .empty = empty,
                                         .min = minimum,
                                         .count = rank,
                                         .locate = locate,
                                         .extract = extract};
    static const sapq_prefix_ops_t prefix = {.build = build_prefix,
                                             .select = prefix_select,
                                             .special_rank = special_rank,
                                             .rank = prefix_rank,
                                             .report = prefix_report,
                                             .empty = prefix_empty,
                                             .min = prefix_minimum};
    const bool is_text = data->kind == SAPQ_TEXT_INDEX;
    const sapq_class_t noop = {
        .name = "no-op", .text = is_text ? &text : NULL, .prefix = is_text ? NULL : &prefix};
    sapq_registry_t *own = checked(sapq_registry_create());
    sapq_registry_add(own, &(sapq_plugin_t){SAPQ_PLUGIN_VERSION, (const sapq_class_t *const[]){&noop, NULL}},
                      NULL);
    sapq_structure_t *structure = NULL;
    data_build(data, noop.name, SAPQ_SET(workload->query), &(sapq_options_t){.registry = own}, &structure,
               NULL);
    /* There is no structure for the caches to remember, so any workload may come round. */
    workload_t endless = *workload;
    endless.wide = true;
    endless.whole = false;
    endless.flusher = (bytes_t){0};
    AUTO_RUNNER runner = new_runner(checked(structure), &endless);
    runner.unchecked = true;
    run_untimed(&runner, min_seconds / 2);
    const timing_t timing = time_queries(&runner, PACE_DEPENDENT, min_seconds);
    sapq_structure_free(structure);
    sapq_registry_free(own);
    return timing;
}

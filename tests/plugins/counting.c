/* `counting` is `plain` for sa, with a PAPI event that rises by 2 a symbol in one phase and by 3 a query. */
#include <sapq/plugin.h>
#include <sde_lib.h>

static long long steps;

static sapq_status_t counting_build(sapq_build_t *build, const sapq_text_t *text, void **self) {
    sapq_build_phase(build, "stepping");
    steps += 2 * (long long)text->length;
    return sapq_build_inner_text_index(build, text, (sapq_structure_t **)self);
}

static uint64_t counting_sa(const void *self, uint64_t rank) {
    uint64_t position = 0;
    steps += 3;
    sapq_sa(self, rank, &position);
    return position;
}

static const sapq_class_t counting = {
    .name = "counting",
    .keys = (const char *const[]){"inner", NULL},
    .text = &(const sapq_text_ops_t){.build = counting_build, .sa = counting_sa},
    .inner = {"inner", "plain", SAPQ_TEXT_INDEX, NULL}};

const sapq_plugin_t *sapq_plugin_entry(void) {
    static const sapq_class_t *const classes[] = {&counting, NULL};
    static const sapq_plugin_t plugin = {SAPQ_PLUGIN_VERSION, classes};
    papi_sde_register_counter(papi_sde_init("counting"), "steps", PAPI_SDE_RO | PAPI_SDE_DELTA,
                              PAPI_SDE_long_long, &steps);
    return &plugin;
}

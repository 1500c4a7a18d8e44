/* The table of built-in structures, and the plug-ins added to it. */
#include <sapq/plugin.h>

#include <inttypes.h>
#include <stdlib.h>

#include "api/plan.h"
#include "base/ascii.h"

extern const sapq_class_t sapq_plain_class, sapq_packed_class, sapq_fm_class, sapq_sync_class,
    sapq_minimizer_class, sapq_binary_class, sapq_via_rank_class, sapq_via_interval_class, sapq_scan_class,
    sapq_wavelet_class, sapq_jump_class, sapq_lists_class, sapq_via_text_class, sapq_bitwise_class,
    sapq_trie_class, sapq_anchored_class, sapq_grossi_vitter_class;

struct sapq_registry {
    const sapq_class_t *classes[SAPQ_MAX_CLASSES + 1]; /* NULL-terminated */
};

static const sapq_registry_t built_in = {.classes = {
                                             &sapq_plain_class,
                                             &sapq_sync_class,
                                             &sapq_minimizer_class,
                                             &sapq_binary_class,
                                             &sapq_via_rank_class,
                                             &sapq_via_interval_class,
                                             &sapq_scan_class,
                                             &sapq_wavelet_class,
                                             &sapq_jump_class,
                                             &sapq_lists_class,
                                             &sapq_via_text_class,
                                             &sapq_bitwise_class,
                                             &sapq_packed_class,
                                             &sapq_fm_class,
                                             &sapq_trie_class,
                                             &sapq_anchored_class,
                                             &sapq_grossi_vitter_class,
                                         }};

sapq_registry_t *sapq_registry_create(void) {
    sapq_registry_t *registry = malloc(sizeof *registry);
    if (registry) *registry = built_in;
    return registry;
}

void sapq_registry_free(sapq_registry_t *registry) {
    free(registry);
}

const sapq_class_t *sapq_registry_at(const sapq_registry_t *registry, uint32_t index) {
    return index < SAPQ_MAX_CLASSES ? (registry ? registry : &built_in)->classes[index] : NULL;
}

sapq_status_t sapq_registry_find(const sapq_registry_t *registry, const char *name, const sapq_class_t **out,
                                 sapq_error_t *error) {
    if (!name || !out) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the name or its output pointer is null");
    const char *names[SAPQ_MAX_CLASSES + 1] = {NULL};
    for (uint32_t at = 0; sapq_registry_at(registry, at); at++)
        names[at] = sapq_registry_at(registry, at)->name;
    uint32_t index = 0;
    SAPQ_TRY(sapq_choose_word(name, names, "structure", &index, error));
    *out = sapq_registry_at(registry, index);
    return SAPQ_OK;
}

bool sapq_is_built_in(const sapq_class_t *type) {
    const sapq_class_t *const *known = built_in.classes;
    while (*known && *known != type)
        known++;
    return *known;
}

static bool is_valid_name(const char *name) {
    size_t length = 0;
    while (name && sapq_is_name_letter(name[length]))
        length++;
    return length > 0 && length < 64 && name[length] == '\0';
}

/* That of its namesake, or else the first free one. */
static uint32_t place_for(const sapq_registry_t *registry, const char *name) {
    uint32_t place = 0;
    while (registry->classes[place] && !sapq_same_word(registry->classes[place]->name, name))
        place++;
    return place;
}

/* Returns what is wrong with `type`, or NULL. */
static const char *fault_of(const sapq_registry_t *registry, const sapq_class_t *type) {
    if (!is_valid_name(type->name)) return "needs a name of 1 to 63 bytes without blanks or any of ( ) , =";
    if (registry->classes[place_for(registry, type->name)]) return "has a name that is taken";
    if (!type->text == !type->prefix) return "must set exactly one of `text` and `prefix`";
    if (type->text ? !type->text->build : !type->prefix->build) return "has no build function";
    if (type->inner.key && sapq_choose_word(type->inner.key, type->keys, "key", NULL, NULL) != SAPQ_OK)
        return "must list the key of its inner structure";
    return NULL;
}

sapq_status_t sapq_registry_add(sapq_registry_t *registry, const sapq_plugin_t *plugin, sapq_error_t *error) {
    if (!registry || !plugin)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the registry or the plug-in is null");
    if (plugin->version != SAPQ_PLUGIN_VERSION) {
        return SAPQ_FAIL(error, SAPQ_ERR_PLUGIN,
                         "the plug-in is built for interface version %" PRIu32
                         ", and this sapq has version %d: recompile it against these headers",
                         plugin->version, SAPQ_PLUGIN_VERSION);
    }
    if (!plugin->classes || !plugin->classes[0])
        return SAPQ_FAIL(error, SAPQ_ERR_PLUGIN, "the plug-in has no classes");
    sapq_registry_t grown = *registry;
    for (const sapq_class_t *const *type = plugin->classes; *type; type++) {
        const char *fault = fault_of(&grown, *type);
        if (fault)
            return SAPQ_FAIL(error, SAPQ_ERR_PLUGIN, "class '%.80s' %s", (*type)->name ? (*type)->name : "",
                             fault);
        const uint32_t place = place_for(&grown, (*type)->name);
        if (place == SAPQ_MAX_CLASSES)
            return SAPQ_FAIL(error, SAPQ_ERR_LIMIT, "too many structures: the most is %d", SAPQ_MAX_CLASSES);
        grown.classes[place] = *type;
    }
    *registry = grown;
    return SAPQ_OK;
}

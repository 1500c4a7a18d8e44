#include "peers/libsais.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

/* libsais is fastest with some spare slots after the array. */
enum { MOST_SPARE_SLOTS = 65536 };

static int32_t (*sort_bytes)(const uint8_t *text, int32_t *array, int32_t length, int32_t spare_slots,
                             int32_t *frequencies);

static sapq_status_t build_array(sapq_build_t *build, const sapq_text_t *text, void **self) {
    if (text->bits > 8 || text->length > INT32_MAX - MOST_SPARE_SLOTS)
        return SAPQ_FAIL(build->error, SAPQ_ERR_UNSUPPORTED,
                         "libsais takes up to 256 different symbols, and a length of up to 2^31 - 2^16 - 1");

    sapq_build_phase(build, "sort suffixes");
    const uint64_t spare_slots = text->length / 16 < MOST_SPARE_SLOTS ? text->length / 16 : MOST_SPARE_SLOTS;
    uint8_t *bytes = sapq_alloc(build->scratch, text->length, 1);
    int32_t *array = sapq_alloc(build->account, text->length + spare_slots, sizeof *array);
    if (!bytes || !array) return SAPQ_ERR_MEMORY;
    *self = array;

    sapq_text_unpack(text, NULL, bytes);
    const int32_t failure = sort_bytes(bytes, array, (int32_t)text->length, (int32_t)spare_slots, NULL);
    return failure ? SAPQ_ERR_MEMORY : SAPQ_OK;
}

static uint64_t suffix_at(const void *array, uint64_t rank) {
    return (uint64_t)((const int32_t *)array)[rank];
}

static const sapq_class_t libsais = {
    .name = "libsais",
    .summary = "the whole suffix array, from libsais",
    .text = &(const sapq_text_ops_t){.build = build_array, .sa = suffix_at},
    .flags = SAPQ_UNPACKS_INPUT,
};

sapq_status_t open_libsais(const sapq_plugin_t **plugin, const char **path, sapq_error_t *error) {
    static const sapq_class_t *const classes[] = {&libsais, NULL};
    static const sapq_plugin_t own = {SAPQ_PLUGIN_VERSION, classes};

    const char *named = getenv("SAPQ_LIBSAIS");
    void *library = dlopen(named && named[0] ? named : "libsais.so", RTLD_NOW | RTLD_LOCAL);
    void *symbol = library ? dlsym(library, "libsais") : NULL;
    Dl_info found;
    if (!symbol || !dladdr(symbol, &found))
        return SAPQ_FAIL(error, SAPQ_ERR_UNSUPPORTED,
                         "the peer libsais needs that shared library, whose path SAPQ_LIBSAIS may give: %s",
                         dlerror());

    memcpy(&sort_bytes, &symbol, sizeof sort_bytes);
    *plugin = &own;
    *path = found.dli_fname;
    return SAPQ_OK;
}

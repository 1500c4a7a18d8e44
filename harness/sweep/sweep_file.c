/* The keys and sections of a sweep file. */
#include <libgen.h>

#include "base/files.h"
#include "base/plugins.h"
#include "input/ini_file.h"
#include "measure/settings.h"
#include "sweep/sweep.h"

#define SWEEP_FORMAT_VERSION 1

static const char *const keys[] = {"data",  "n",        "sigma",  "tau",     "index",       "query",
                                   "title", "theorems", "plugin", "version", SETTING_NAMES, NULL};

/* A list may go on over several lines. Any other key is given once. */
static const char *const list_keys[] = {
    "data", "n", "sigma", "tau", "index", "query", "workload", "pattern-length", "range", "plugin", NULL};

char *beside_sweep_file(const char *path, const char *name) {
    AUTO_FREE char *copy = formatted("%s", path);
    const char *folder = dirname(copy);
    char *beside = formatted("%s/%s", folder, name);
    if (name[0] != '/' && strcmp(folder, ".") != 0 && is_file(beside)) return beside;
    free(beside);
    return formatted("%s", name);
}

static sapq_status_t take_entry(const char *path, json_t *entry, json_t *section, sapq_error_t *error) {
    const char *key = text_of(entry, "key"), *value = text_of(entry, "value");
    SAPQ_TRY(sapq_choose_word(key, keys, "key", NULL, error));
    json_auto_t *items = json_array();
    if (sapq_choose_word(key, list_keys, "key", NULL, NULL) == SAPQ_OK) {
        SAPQ_TRY(split_list(value, items, error));
    } else if (json_object_get(section, key)) {
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s is given twice in one section", key);
    } else {
        json_array_append_new(items, unquoted(value));
    }
    json_t *values = array_at(section, key);
    FOR_EACH(item, items) {
        json_array_append_new(values,
                              json_pack("{sOsO}", "value", item, "line", json_object_get(entry, "line")));
        if (strcmp(key, "plugin") != 0) continue;
        AUTO_FREE char *plugin = beside_sweep_file(path, json_string_value(item));
        SAPQ_TRY(load_plugin(plugin, error));
    }
    return SAPQ_OK;
}

/* Checked before all else, since a newer file may have keys that are unknown here. */
static sapq_status_t check_version(const char *path, const json_t *entries, sapq_error_t *error) {
    FOR_EACH(entry, entries) {
        uint64_t version = 0;
        if (!text_is(entry, "key", "version")) continue;
        json_auto_t *value = unquoted(text_of(entry, "value"));
        SAPQ_TRY(at_place(sapq_size_parse(json_string_value(value), "the format version", 1,
                                          SWEEP_FORMAT_VERSION, &version, error),
                          error, "%s, line %.0f", path, number_of(entry, "line")));
    }
    return SAPQ_OK;
}

sapq_status_t read_sweep_file(const char *path, json_t **experiments, sapq_error_t *error) {
    json_auto_t *entries = NULL, *defaults = json_object();
    *experiments = json_object();
    SAPQ_TRY(read_ini(path, &entries, error));
    SAPQ_TRY(check_version(path, entries, error));
    FOR_EACH(entry, entries) {
        const char *name = text_of(entry, "section");
        json_t *section =
            !name[0] || sapq_same_word(name, "sweep") ? defaults : object_at(*experiments, name);
        SAPQ_TRY(at_place(take_entry(path, entry, section, error), error, "%s, line %.0f", path,
                          number_of(entry, "line")));
    }
    if (json_object_size(*experiments) == 0) object_at(*experiments, "sweep");
    FOR_EACH_MEMBER(name, experiment, *experiments) {
        json_object_update_missing(experiment, defaults);
        for (const char *const *key = (const char *const[]){"data", "index", "query", NULL}; *key; key++) {
            if (json_array_size(json_object_get(experiment, *key)) == 0) {
                return SAPQ_FAIL(
                    error, SAPQ_ERR_ARGUMENT,
                    "%s: [%s] has no %s, which every experiment needs; shared keys go under [sweep]", path,
                    name, *key);
            }
        }
    }
    return SAPQ_OK;
}

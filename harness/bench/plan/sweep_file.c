#include "bench/plan/sweep_file.h"

#include <libgen.h>

#include "base/files.h"
#include "bench/cell/settings.h"

#define SWEEP_FORMAT_VERSION 1

const char *const reserved_keys[] = {"data",    "n",           "sigma", "tau",      "index",
                                     "query",   "patterns",    "title", "theorems", "plugin",
                                     "version", SETTING_NAMES, NULL};

/* These and the keys of specs are lists, which may go on over several lines. Any other key is given once. */
static const char *const list_keys[] = {"data",     "n",     "sigma",    "tau",
                                        "index",    "query", "workload", "pattern-length",
                                        "patterns", "range", "plugin",   NULL};

/* One value each, which is a list and may go on over indented lines. */
static const char *const set_keys[] = {"events", "build-for", NULL};

const char *beside_sweep_file(const char *path, const char *name) {
    g_autofree char *copy = formatted("%s", path);
    const char *folder = dirname(copy), *beside = lasting_text("%s/%s", folder, name);
    return name[0] != '/' && strcmp(folder, ".") != 0 && is_file(beside) ? beside : name;
}

sapq_status_t at_entry(const char *path, const entry_t *entry, sapq_status_t status, sapq_error_t *error) {
    return at_place(status, error, "%s, line %" PRIu64, path, entry->line);
}

sweep_key_t *find_key(const experiment_t *experiment, const char *name) {
    EACH(key, experiment->keys) {
        if (same_text(key->name, name)) return key;
    }
    return NULL;
}

static sapq_status_t take_entry(const char *path, entry_t entry, experiment_t *section, sapq_error_t *error) {
    sweep_key_t *key = find_key(section, entry.key);
    texts_t items = {0};
    const bool is_axis = is_among(entry.key, list_keys) || !is_among(entry.key, reserved_keys);
    if (is_axis) {
        SAPQ_TRY(split_list(entry.value, &items, error));
    } else if (!key) {
        APPEND(items, unquoted(entry.value));
    } else if (entry.continues && is_among(entry.key, set_keys)) {
        key->values.items->value = lasting_text("%s,%s", key->values.items->value, entry.value);
    } else {
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s is given twice in one section", entry.key);
    }
    if (items.count == 0 && !is_among(entry.key, reserved_keys) && !key) APPEND(items, "");
    if (!key) key = APPEND(section->keys, (sweep_key_t){.name = entry.key});
    EACH_OF(item, items) {
        /* Only a path has a use for a comma inside quotes. */
        if (is_axis && is_list(item) &&
            !is_among(entry.key, (const char *const[]){"data", "patterns", "plugin", NULL}))
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                             "the quotes make one %s of \"%.200s\": a list goes without quotes around it",
                             entry.key, item);
        entry.value = item;
        APPEND(key->values, entry);
        if (same_text(entry.key, "plugin")) SAPQ_TRY(load_plugin(beside_sweep_file(path, item), error));
    }
    return SAPQ_OK;
}

static experiment_t *section_called(experiments_t *experiments, const char *name) {
    EACH(experiment, *experiments) {
        if (same_text(experiment->name, name)) return experiment;
    }
    return APPEND(*experiments, (experiment_t){.name = name});
}

sapq_status_t read_sweep_file(const char *path, experiments_t *experiments, sapq_error_t *error) {
    entries_t entries = {0};
    experiment_t defaults = {0};
    *experiments = (experiments_t){0};
    SAPQ_TRY(read_ini(path, &entries, error));
    /* Checked before all else, since a newer file may have keys that are unknown here. */
    EACH(entry, entries) {
        if (same_text(entry->key, "version"))
            SAPQ_TRY(at_entry(path, entry,
                              sapq_size_parse(unquoted(entry->value), "the format version", 1,
                                              SWEEP_FORMAT_VERSION, &(uint64_t){0}, error),
                              error));
    }
    EACH(entry, entries) {
        const bool shared = !entry->section[0] || sapq_same_word(entry->section, "sweep");
        experiment_t *section = shared ? &defaults : section_called(experiments, entry->section);
        SAPQ_TRY(at_entry(path, entry, take_entry(path, *entry, section, error), error));
    }
    if (experiments->count == 0) section_called(experiments, "sweep");
    EACH(experiment, *experiments) {
        EACH(key, defaults.keys) {
            if (!find_key(experiment, key->name))
                APPEND(experiment->keys, (sweep_key_t){key->name, key->values, true});
        }
    }
    return SAPQ_OK;
}

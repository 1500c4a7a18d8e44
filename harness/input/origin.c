#include "input/origin.h"

#include <errno.h>
#include <unistd.h>

#include "base/files.h"
#include "input/datasets.h"
#include "input/generators.h"
#include "input/ini_file.h"

/* Fails with a message that names the nearest. */
static sapq_status_t built_in_origin(const char *name, origin_t *origin, sapq_error_t *error) {
    static texts_t names;
    static size_t generators;
    if (names.count == 0) {
        manifest_t manifest;
        SAPQ_TRY(read_manifest(&manifest, error));
        for (; generator_at((uint32_t)generators); generators++)
            APPEND(names, generator_at((uint32_t)generators)->name);
        EACH(dataset, manifest)
            APPEND(names, dataset->name);
        APPEND(names, NULL);
    }
    g_autofree char *head = formatted("%.*s", (int)strcspn(name, "("), name);
    uint32_t index = 0;
    SAPQ_TRY(sapq_choose_word(g_strstrip(head), names.items, "dataset or generator", &index, error));
    *origin = index < generators ? FROM_GENERATOR : FROM_DATASET;
    return SAPQ_OK;
}

/* A spec has no dot or slash outside its parentheses, and has a key inside them. */
static bool looks_like_path(const char *name) {
    const char *opening = strchr(name, '('), *closing = strrchr(name, ')');
    if (strcspn(name, "./") < strcspn(name, "(") || (closing && strpbrk(closing, "./"))) return true;
    return opening && opening > name && is_blank(opening[-1]) && closing > opening + 1 &&
           !strchr(opening, '=');
}

void warn_if_shadowing(const char *name) {
    static names_t warned;
    origin_t origin = FROM_FILE;
    if (looks_like_path(name) || built_in_origin(name, &origin, NULL) != SAPQ_OK || !is_new(&warned, name))
        return;
    say("warning: %s is read as the file of that name, and not as the %s. Write ./%s for the file, or rename "
        "it",
        name, origin == FROM_DATASET ? "dataset" : "generator", name);
}

sapq_status_t data_origin(const char *name, origin_t *origin, sapq_error_t *error) {
    *origin = FROM_FILE;
    if (strcmp(name, "-") == 0) return SAPQ_OK;
    if (is_file(name)) {
        warn_if_shadowing(name);
        return SAPQ_OK;
    }
    const char *cause = access(name, F_OK) == 0 ? "it is a folder" : strerror(errno);
    const bool is_path = looks_like_path(name);
    if (!is_path && built_in_origin(name, origin, error) == SAPQ_OK) {
        if (*origin == FROM_GENERATOR || !strchr(name, '(')) return SAPQ_OK;
        return SAPQ_FAIL(error, SAPQ_ERR_SPEC, "the dataset %.*s takes no keys; --length takes a prefix",
                         (int)strcspn(name, "("), name);
    }
    if (is_list(name))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "cannot read %s: %s. It is taken as one name: only a sweep file takes a list of "
                         "data, without quotes around it",
                         name, cause);
    if (is_path) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "cannot read %s: %s", name, cause);
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s (and as a file: %s)", error->message, cause);
}

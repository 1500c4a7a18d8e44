#include "input/datasets.h"

#include <glob.h>
#include <sys/stat.h>

#include "base/files.h"
#include "base/process.h"
#include "input/ini_file.h"

sapq_status_t read_manifest(json_t **manifest, sapq_error_t *error) {
    AUTO_FREE char *path = shipped_path("datasets/manifest.ini");
    json_auto_t *entries = NULL;
    *manifest = json_object();
    if (!is_file(path)) return SAPQ_OK;
    SAPQ_TRY(read_ini(path, &entries, error));
    FOR_EACH(entry, entries) {
        json_t *dataset = object_at(*manifest, text_of(entry, "section"));
        if (text_is(entry, "key", "files")) {
            json_array_append(array_at(dataset, "files"), json_object_get(entry, "value"));
        } else {
            json_object_set(dataset, text_of(entry, "key"), json_object_get(entry, "value"));
        }
    }
    return SAPQ_OK;
}

/* In a build tree the shipped folder is a link to the source's, and the cache goes there. */
static char *cache_path(void) {
    const char *chosen = getenv("SAPQ_CACHE"), *caches = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    AUTO_FREE char *shipped = shipped_path("datasets");
    struct stat status;
    if (chosen && chosen[0]) return formatted("%s", chosen);
    if (lstat(shipped, &status) == 0 && S_ISLNK(status.st_mode)) return formatted("%s/cache", shipped);
    return caches && caches[0] ? formatted("%s/sapq", caches)
                               : formatted("%s/.cache/sapq", home ? home : ".");
}

static bool find_files(const char *root, const char *pattern, glob_t *found) {
    AUTO_BYTES full = {0};
    for (; *root; root++)
        bytes_printf(&full, strchr("*?[\\", *root) ? "\\%c" : "%c", *root);
    bytes_printf(&full, "/%s", pattern);
    globfree(found);
    *found = (glob_t){0};
    return glob(full.data, 0, NULL, found) == 0;
}

/* Looks where the package would be installed, then in the cache, then fetches it. */
static sapq_status_t locate(const char *package, const char *pattern, glob_t *found, sapq_error_t *error) {
    AUTO_FREE char *cache = cache_path();
    AUTO_FREE char *unpacked = formatted("%s/%s", cache, package);
    AUTO_FREE char *script = shipped_path("datasets/fetch.sh");
    if (find_files(unpacked, pattern, found) || find_files("", pattern, found)) return SAPQ_OK;
    say("fetching the Debian package %s into %s", package, cache);
    if (run_program((const char *const[]){"sh", script, package, cache, NULL}, NULL, NULL, error) ==
            SAPQ_OK &&
        find_files(unpacked, pattern, found))
        return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_UNSUPPORTED, "cannot get /%s from the Debian package %s", pattern,
                     package);
}

static sapq_status_t read_one(const char *path, format_t format, sequence_t *sequence, sapq_error_t *error) {
    AUTO_SOURCE *source = NULL;
    SAPQ_TRY(source_open(path, &source, error));
    return read_sequence(source, format, sequence, NULL, error);
}

/* `files` is a package's name, a blank and a pattern. */
static sapq_status_t read_files(const char *files, format_t format, sequence_t *sequence,
                                sapq_error_t *error) {
    AUTO_FREE char *package = formatted("%.*s", (int)strcspn(files, " "), files);
    const char *pattern = files + strlen(package) + strspn(files + strlen(package), " ");
    glob_t found = {0};
    sapq_status_t status = locate(package, pattern, &found, error);
    for (size_t at = 0; status == SAPQ_OK && at < found.gl_pathc; at++)
        status = read_one(found.gl_pathv[at], format, sequence, error);
    globfree(&found);
    return status;
}

static sapq_status_t read_entry(const json_t *dataset, sequence_t *sequence, sapq_error_t *error) {
    format_t format = FORMAT_RAW;
    SAPQ_TRY(parse_format(text_of(dataset, "format"), &format, error));
    if (!sequence->keep && json_object_get(dataset, "keep")) sequence->keep = text_of(dataset, "keep");
    FOR_EACH(files, json_object_get(dataset, "files")) {
        if (sequence->symbols.length < sequence->wanted)
            SAPQ_TRY(read_files(json_string_value(files), format, sequence, error));
    }
    return SAPQ_OK;
}

sapq_status_t read_dataset(const char *name, sequence_t *sequence, sapq_error_t *error) {
    json_auto_t *manifest = NULL;
    SAPQ_TRY(read_manifest(&manifest, error));
    FOR_EACH_MEMBER(key, dataset, manifest) {
        if (sapq_same_word(key, name))
            return at_place(read_entry(dataset, sequence, error), error, "dataset %s", key);
    }
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "no dataset is called %s", name);
}

#include "input/datasets.h"

#include <glob.h>

#include "base/files.h"
#include "base/process.h"
#include "input/compression.h"
#include "input/ini_file.h"

sapq_status_t read_manifest(manifest_t *manifest, sapq_error_t *error) {
    static manifest_t known;
    g_autofree char *path = shipped_path("datasets/manifest.ini");
    entries_t entries = {0};
    if (known.count == 0 && is_file(path)) SAPQ_TRY(read_ini(path, &entries, error));
    dataset_t *dataset = NULL;
    EACH(entry, entries) {
        if (!dataset || !same_text(dataset->name, entry->section))
            dataset =
                APPEND(known, (dataset_t){.name = entry->section, .summary = "", .credit = "", .format = ""});
        if (same_text(entry->key, "summary")) dataset->summary = entry->value;
        if (same_text(entry->key, "credit")) dataset->credit = entry->value;
        if (same_text(entry->key, "format")) dataset->format = entry->value;
        if (same_text(entry->key, "keep")) dataset->keep = entry->value;
        if (same_text(entry->key, "joined")) SAPQ_TRY(parse_answer(entry->value, &dataset->is_joined, error));
        if (same_text(entry->key, "files")) APPEND(dataset->files, entry->value);
    }
    *manifest = known;
    return SAPQ_OK;
}

/* In a build tree the shipped folder is a link to the source's, and the cache goes there. */
static char *cache_path(void) {
    const char *chosen = getenv("SAPQ_CACHE");
    g_autofree char *shipped = shipped_path("datasets");
    if (chosen && chosen[0]) return g_strdup(chosen);
    if (g_file_test(shipped, G_FILE_TEST_IS_SYMLINK)) return g_build_filename(shipped, "cache", NULL);
    return g_build_filename(g_get_user_cache_dir(), "sapq", NULL);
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
    g_autofree char *cache = cache_path();
    g_autofree char *unpacked = formatted("%s/%s", cache, package);
    g_autofree char *script = shipped_path("datasets/fetch.sh");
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
    return read_sequence(source, format, sequence, error);
}

static sapq_status_t read_files(const char *files, format_t format, sequence_t *sequence,
                                sapq_error_t *error) {
    g_autofree char *package = formatted("%.*s", (int)strcspn(files, " "), files);
    const char *pattern = files + strlen(package) + strspn(files + strlen(package), " ");
    glob_t found = {0};
    sapq_status_t status = locate(package, pattern, &found, error);
    for (size_t at = 0; sequence && status == SAPQ_OK && at < found.gl_pathc; at++)
        status = read_one(found.gl_pathv[at], format, sequence, error);
    globfree(&found);
    return status;
}

static sapq_status_t read_entry(const dataset_t *dataset, bool is_parted, sequence_t *sequence,
                                sapq_error_t *error) {
    format_t format = FORMAT_RAW;
    SAPQ_TRY(parse_format(dataset->format, &format, error));
    if (format == FORMAT_U16)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the format of a dataset is raw, fasta or fastq, not u16");
    if (sequence && !sequence->keep) sequence->keep = dataset->keep;
    if (sequence && dataset->is_joined && !is_parted) sequence->is_joined = true;
    EACH_OF(files, dataset->files) {
        if (!sequence || sequence->symbols.length < sequence->wanted)
            SAPQ_TRY(read_files(files, format, sequence, error));
    }
    return SAPQ_OK;
}

sapq_status_t read_dataset(const char *name, bool is_parted, sequence_t *sequence, sapq_error_t *error) {
    manifest_t manifest;
    SAPQ_TRY(read_manifest(&manifest, error));
    EACH(dataset, manifest) {
        if (sapq_same_word(dataset->name, name))
            return at_place(read_entry(dataset, is_parted, sequence, error), error, "dataset %s",
                            dataset->name);
    }
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "no dataset is called %s", name);
}

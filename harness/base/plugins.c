#include "base/plugins.h"

#include <dlfcn.h>
#include <sys/mman.h>

#include "base/files.h"
#include "peers/libsais.h"

#if __has_include(<valgrind/valgrind.h>)
#include <valgrind/valgrind.h>
#else
#define RUNNING_ON_VALGRIND false
#endif

typedef struct loaded {
    const sapq_plugin_t *plugin;
    uint64_t hash;
    plugin_file_t file;
} loaded_t;

static sapq_registry_t *the_registry;
static loaded_t loaded[SAPQ_MAX_CLASSES];
static size_t loaded_count;
static texts_t paths;

sapq_registry_t *registry(void) {
    if (!the_registry) the_registry = checked(sapq_registry_create());
    return the_registry;
}

static uint64_t file_hash(const char *path) {
    AUTO_BYTES contents = {0};
    read_file(path, &contents, NULL);
    return hash_bytes(0, contents.data, contents.length);
}

/* For people, who can check it with sha256sum. */
static const char *sha256_of(const bytes_t *contents) {
    g_autofree char *sum =
        g_compute_checksum_for_data(G_CHECKSUM_SHA256, (const uint8_t *)contents->data, contents->length);
    return lasting_text("%s", sum);
}

/* valgrind gives up on debugging information that it cannot read, such as clang's, and reads none from a file
 * without a name. The file stays open, so that the next has another path. */
static void *open_nameless_copy(const bytes_t *contents) {
    const int file = memfd_create("sapq plug-in", MFD_CLOEXEC);
    if (!write_all(file, contents->data, contents->length)) return NULL;
    return dlopen(path_of_descriptor(file), RTLD_NOW | RTLD_LOCAL);
}

static bool is_loaded(const bytes_t *contents) {
    const uint64_t hash = hash_bytes(0, contents->data, contents->length);
    for (size_t at = 0; at < loaded_count; at++) {
        if (loaded[at].hash == hash) return true;
    }
    return false;
}

/* `contents` are those of the file at `path`, which holds the classes' code. */
static sapq_status_t add_classes(const sapq_plugin_t *plugin, const char *path, const bytes_t *contents,
                                 sapq_error_t *error) {
    SAPQ_TRY(at_place(sapq_registry_add(registry(), plugin, error), error, "%s", path));
    const uint64_t hash = hash_bytes(0, contents->data, contents->length);
    loaded[loaded_count++] = (loaded_t){plugin, hash, {as_utf8(path), sha256_of(contents)}};
    return SAPQ_OK;
}

static sapq_status_t load(const char *path, sapq_error_t *error) {
    AUTO_BYTES contents = {0};
    read_file(path, &contents, NULL); /* dlopen says why it cannot be read */
    if (is_loaded(&contents)) return SAPQ_OK;

    /* A copy cannot find libraries that lie beside the plug-in. */
    void *handle = RUNNING_ON_VALGRIND ? open_nameless_copy(&contents) : NULL;
    if (!handle) handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!handle) return SAPQ_FAIL(error, SAPQ_ERR_PLUGIN, "cannot load the plug-in: %s", dlerror());
    const sapq_plugin_t *(*entry)(void) = NULL;
    void *symbol = dlsym(handle, "sapq_plugin_entry");
    memcpy(&entry, &symbol, sizeof entry);
    if (!entry) {
        return SAPQ_FAIL(error, SAPQ_ERR_PLUGIN,
                         "%s lacks the symbol sapq_plugin_entry: define it as <sapq/plugin.h> declares it",
                         path);
    }
    return add_classes(entry(), path, &contents, error);
}

sapq_status_t load_plugin(const char *path, sapq_error_t *error) {
    /* dlopen would look for a bare name among the system's libraries. */
    g_autofree char *absolute = absolute_path(path);
    SAPQ_TRY(load(absolute, error));
    APPEND(paths, lasting_text("%s", absolute));
    return SAPQ_OK;
}

sapq_status_t load_sdsl(sapq_error_t *error) {
    g_autofree char *path = shipped_path(PEERS_MODULE);
    if (is_file(path)) return load(path, error);
    return SAPQ_FAIL(error, SAPQ_ERR_UNSUPPORTED,
                     "the SDSL module is not built: install libsdsl-dev and run make again");
}

sapq_status_t load_libsais(sapq_error_t *error) {
    const sapq_plugin_t *plugin = NULL;
    const char *path = NULL;
    AUTO_BYTES contents = {0};
    SAPQ_TRY(open_libsais(&plugin, &path, error));
    SAPQ_TRY(read_file(path, &contents, error));
    return is_loaded(&contents) ? SAPQ_OK : add_classes(plugin, path, &contents, error);
}

sapq_status_t describe(const char *spec, sapq_description_t *description, sapq_error_t *error) {
    if (sapq_registry_describe(registry(), spec, description, error) == SAPQ_OK) return SAPQ_OK;
    const sapq_status_t sdsl = load_sdsl(error);
    if (sdsl != SAPQ_OK && strcasestr(spec, "sdsl-")) return sdsl;
    const sapq_status_t libsais = strcasestr(spec, "libsais") ? load_libsais(error) : SAPQ_OK;
    if (libsais == SAPQ_ERR_UNSUPPORTED) return libsais;
    return sapq_registry_describe(registry(), spec, description, error);
}

texts_t plugin_paths(void) {
    return paths;
}

static bool names_class_of(const sapq_spec_t *spec, const sapq_plugin_t *plugin) {
    for (; spec; spec = spec->next) {
        for (const sapq_class_t *const *type = plugin->classes; *type; type++) {
            if (sapq_same_word(spec->name, (*type)->name)) return true;
        }
        if (names_class_of(spec->arguments, plugin)) return true;
    }
    return false;
}

static bool is_behind(const char *text, const loaded_t *file) {
    sapq_spec_t *spec = NULL;
    const bool named = sapq_spec_parse(text, &spec, NULL) == SAPQ_OK && names_class_of(spec, file->plugin);
    sapq_spec_free(spec);
    return named;
}

plugin_files_t plugins_behind(const char *spec) {
    plugin_files_t files = {0};
    for (size_t at = 0; at < loaded_count; at++) {
        if (is_behind(spec, &loaded[at])) APPEND(files, loaded[at].file);
    }
    return files;
}

uint64_t code_hash(const char *spec) {
    static uint64_t own;
    if (own == 0) own = file_hash("/proc/self/exe");
    uint64_t hash = own;
    for (size_t at = 0; at < loaded_count; at++)
        hash += is_behind(spec, &loaded[at]) ? loaded[at].hash : 0;
    return hash;
}

sapq_status_t parse_query(const char *name, sapq_kind_t kind, sapq_query_t *query, sapq_error_t *error) {
    const char *names[SAPQ_QUERY_END] = {NULL};
    sapq_query_t queries[SAPQ_QUERY_END] = {SAPQ_SA};
    uint32_t count = 0, index = 0;
    for (sapq_query_t each = 0; each < SAPQ_QUERY_END; each++) {
        if (!(SAPQ_SET(each) & (kind == SAPQ_TEXT_INDEX ? SAPQ_INDEX_QUERIES : SAPQ_PREFIX_QUERIES)))
            continue;
        queries[count] = each;
        names[count++] = sapq_query_name(each);
    }
    SAPQ_TRY(sapq_choose_word(name, names, kind == SAPQ_TEXT_INDEX ? "text query" : "prefix query", &index,
                              error));
    *query = queries[index];
    return SAPQ_OK;
}

sapq_status_t parse_query_set(texts_t names, sapq_kind_t kind, uint32_t *queries, sapq_error_t *error) {
    *queries = 0;
    EACH_OF(name, names) {
        sapq_query_t query = SAPQ_SA;
        SAPQ_TRY(parse_query(name, kind, &query, error));
        *queries |= SAPQ_SET(query);
    }
    return SAPQ_OK;
}

const char *query_set_text(uint32_t queries) {
    texts_t names = {0};
    for (sapq_query_t query = 0; query < SAPQ_QUERY_END; query++) {
        if (queries & SAPQ_SET(query)) APPEND(names, sapq_query_name(query));
    }
    return joined(names, ",");
}

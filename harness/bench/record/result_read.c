#include <dirent.h>
#include <errno.h>
#include <unistd.h>

#include "base/files.h"
#include "base/kernel_events.h"
#include "bench/record/context.h"
#include "bench/record/fields.h"
#include "bench/record/result_file.h"
#include "bench/record/warnings.h"
#include "input/compression.h"
#include "input/format.h"

static sapq_status_t read_unpacked(const char *path, bytes_t *text, sapq_error_t *error) {
    if (!is_named_as_packed(path)) return read_file(path, text, error);
    AUTO_SOURCE *source = NULL;
    SAPQ_TRY(source_open(path, &source, error));
    return source_read_all(source, "results", text, error);
}

static sapq_status_t parse_json(const char *path, json_t **file, sapq_error_t *error) {
    AUTO_BYTES text = {0};
    json_error_t fault;
    SAPQ_TRY(read_unpacked(path, &text, error));
    const size_t mark = utf8_mark(text.data, text.length), start = mark + strspn(text.data + mark, " \t\r\n");
    if (start == text.length) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s is empty", path);
    *file = json_loadb(text.data + mark, text.length - mark, 0, &fault);
    if (*file) return SAPQ_OK;
    if (text.data[start] != '{')
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s is foreign: it is not JSON", path);
    const bool ends_early = json_error_code(&fault) == json_error_premature_end_of_input ||
                            (size_t)fault.position + mark >= text.length;
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s is %s: line %d: %s", path,
                     ends_early ? "truncated" : "damaged", fault.line, fault.text);
}

/* Returns a member that the record must have and lacks, or NULL. */
static const char *missing_member(const record_t *record) {
    EACH(field, record_schema) {
        if (((field->use & NEEDED) && !field_text(record, field)) ||
            ((field->use & NEEDED_IF_OK) && is_ok(record) && !(MEMBER(double, record, field) >= 0)))
            return field->name;
    }
    return NULL;
}

/* A result may have the kernel's event under the name of a preset, which counts something else. */
static void name_stand_ins(record_t *record) {
    EACH(counter, record->counters) {
        const char *name = stand_in_for(counter->event);
        if (!name || !same_text(counter->source, "perf_event_open")) continue;
        EACH(phase, record->phases) {
            counter_t *in_phase = find_counter(phase->counters, counter->event);
            if (in_phase) in_phase->event = name;
        }
        counter->event = name;
    }
}

sapq_status_t read_result_file(const char *path, records_t *records, sapq_error_t *error) {
    json_auto_t *file = NULL;
    SAPQ_TRY(parse_json(path, &file, error));
    const json_t *context = json_object_get(file, "context"), *cells = json_object_get(file, "cells");
    const double version = number_of(json_object_get(context, "format_version"));
    if (version > RESULT_FORMAT_VERSION) {
        return SAPQ_FAIL(error, SAPQ_ERR_UNSUPPORTED,
                         "%s has the newer format version %.0f, and this sapq reads up to %d: upgrade sapq",
                         path, version, RESULT_FORMAT_VERSION);
    }
    if (!(version >= 1) || json_array_size(cells) == 0)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "%s is foreign: it is JSON, but has no sapq format version and cells", path);
    const records_t stored = records_from_json(cells);
    EACH_OF(record, stored) {
        if (missing_member(record))
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s is damaged: a cell has no valid \"%s\"", path,
                             missing_member(record));
    }
    add_provenance(stored, context);
    EACH_OF(record, stored) {
        /* A cell stored without the member has never been looked at for warnings. */
        if (is_ok(record) && !record->warnings) warn_of_figures(record);
        name_stand_ins(record);
        APPEND(*records, record);
    }
    return SAPQ_OK;
}

static int is_result_name(const struct dirent *entry) {
    g_autofree char *name = unpacked_name(entry->d_name);
    return name[0] != '.' && ends_with(name, ".json");
}

static void read_folder(const char *folder, records_t *records, texts_t *problems) {
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, is_result_name, alphasort);
    names_t seen = {0};
    for (int at = 0; at < count; at++) {
        g_autofree char *name = unpacked_name(entries[at]->d_name);
        g_autofree char *path = formatted("%s/%s", folder, entries[at]->d_name);
        sapq_error_t error;
        /* A file sorts before its compressed copies, and a later sweep would have renewed it alone. */
        if (is_new(&seen, lasting_text("%s", name)) && read_result_file(path, records, &error) != SAPQ_OK) {
            say("%s", error.message);
            APPEND(*problems, as_utf8(error.message));
        }
        free(entries[at]);
    }
    free(entries);
}

sapq_status_t read_results(const char *path, records_t *records, texts_t *problems, sapq_error_t *error) {
    if (is_file(path)) return read_result_file(path, records, error);
    if (access(path, R_OK) != 0)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "cannot read %s: %s", path, strerror(errno));
    g_autofree char *cells = formatted("%s/cells", path);
    read_folder(path, records, problems);
    read_folder(cells, records, problems);
    return records->count > 0 ? SAPQ_OK
                              : SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s holds no readable results", path);
}

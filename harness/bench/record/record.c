#include "bench/record/record.h"

#include "bench/record/fields.h"

const char *const measure_symbols[MEASURES] = {"S", "P_t", "P_s", "Q"};

record_t *new_record(void) {
    record_t *record = lasting(1, sizeof *record);
    make_blank(&record_schema, record);
    return record;
}

double measure_of(const record_t *record, measure_t measure) {
    return (const double[MEASURES]){record->space_bits, record->times[TIMED_BUILD].ns,
                                    record->build_peak_bits, record->times[TIMED_QUERY].ns}[measure];
}

ending_t ending_of_error(const sapq_error_t *error) {
    const bool cannot_exist = error->status == SAPQ_ERR_UNSUPPORTED || error->status == SAPQ_ERR_LIMIT;
    return (ending_t){cannot_exist                       ? STATUS_SKIPPED
                      : error->status == SAPQ_ERR_MEMORY ? STATUS_OUT_OF_MEMORY
                                                         : STATUS_FAILED,
                      as_utf8(error->message),
                      error->status == SAPQ_ERR_LIMIT || error->status == SAPQ_ERR_SPEC};
}

counter_t *find_counter(counter_list_t counters, const char *event) {
    EACH(counter, counters) {
        if (same_text(counter->event, event)) return counter;
    }
    return NULL;
}

counter_t *counter_at(counter_list_t *counters, const char *event) {
    counter_t *found = find_counter(*counters, event);
    return found ? found
                 : APPEND(*counters, (counter_t){.event = event, .build = NAN, .query = NAN, .count = NAN});
}

named_t *find_named(named_list_t list, const char *name) {
    EACH(named, list) {
        if (same_text(named->name, name)) return named;
    }
    return NULL;
}

void add_to_named(named_list_t *list, const char *name, double number) {
    named_t *known = find_named(*list, name);
    (known ? known : APPEND(*list, (named_t){.name = name}))->number += number;
}

static const char *label_without_index(const record_t *record) {
    AUTO_BYTES label = {0};
    bytes_printf(&label, "%s/%s", record->query, record->data);
    EACH(field, record_schema) {
        const char *value = field->use & LABELS ? field_text(record, field) : NULL;
        if (value) bytes_printf(&label, "/%s=%s", field->name, value);
    }
    return lasting_text("%s", label.data);
}

const char *cell_label(const record_t *record) {
    return lasting_text("%s/%s", record->index, label_without_index(record));
}

const char *cell_identity(const record_t *record) {
    return lasting_text("%s/%s", record->experiment, cell_label(record));
}

const char *comparison_of(const record_t *record) {
    return lasting_text("%s/%s/%s", record->experiment, record->kind, label_without_index(record));
}

void add_to_group(grouping_t *grouping, const char *name, record_t *record) {
    const size_t number = name_number(&grouping->names, name);
    group_t *group = number < grouping->groups.count
                         ? &grouping->groups.items[number]
                         : APPEND(grouping->groups, (group_t){.name = grouping->names.texts.items[number]});
    APPEND(group->records, record);
}

groups_t grouped(records_t records, const char *(*name_of)(const record_t *record)) {
    grouping_t grouping = {0};
    EACH_OF(record, records) {
        const char *name = name_of(record);
        if (name) add_to_group(&grouping, name, record);
    }
    return grouping.groups;
}

const char *patterns_version(const record_t *record) {
    if (!record->workload) return "";
    if (!record->patterns) return lasting_text("seed %" PRIu64, record->seed);
    if (record->patterns_hash) return lasting_text("patterns %.8s", record->patterns_hash);
    /* Results that lack the hash still have the mean count, for the queries that count. */
    return lasting_text("patterns that occur %s times", or_empty(real_text(record->items)));
}

/* The format and `joined` are left out, since they too may give a name another text. */
static const char *text_name(const record_t *record) {
    if (!is_ok(record)) return NULL;
    return lasting_text("%s\n%s\n%s\n%s\n%s\n%.0f", record->experiment, record->kind, record->data,
                        or_empty(record->keep), or_empty(record->separator), record->length);
}

static const char *text_version(const record_t *record) {
    return lasting_text("text %.8s", or_empty(record->text_hash));
}

static const char *patterns_name(const record_t *record) {
    return is_ok(record) && record->workload ? comparison_of(record) : NULL;
}

/* Returns whether the records have several versions. */
static bool mark_group(records_t records, const char *(*version_of)(const record_t *record)) {
    if (grouped(records, version_of).count < 2) return false;
    EACH_OF(record, records) {
        const char *version = version_of(record);
        record->version = record->version ? lasting_text("%s, %s", record->version, version) : version;
    }
    return true;
}

texts_t mark_versions(records_t records) {
    const groups_t texts = grouped(records, text_name);
    const groups_t workloads = grouped(records, patterns_name);
    names_t changed = {0};
    EACH(text, texts) {
        if (mark_group(text->records, text_version)) name_number(&changed, text->records.items[0]->data);
    }
    EACH(workload, workloads) {
        const record_t *first = workload->records.items[0];
        if (mark_group(workload->records, patterns_version))
            name_number(&changed, first->patterns ? first->patterns : first->workload);
    }
    return changed.texts;
}

static bool has_tau_of_one(const sapq_spec_t *spec) {
    for (; spec; spec = spec->next) {
        const sapq_spec_t *tau = sapq_spec_find(spec, "tau");
        if (tau && same_text(tau->name, "1") &&
            is_among(spec->name, (const char *const[]){"sync", "minimizer", NULL}))
            return true;
        if (has_tau_of_one(spec->arguments)) return true;
    }
    return false;
}

void remark_on_tau(record_t *record) {
    sapq_spec_t *spec = NULL;
    if (record->spec && sapq_spec_parse(record->spec, &spec, NULL) == SAPQ_OK && has_tau_of_one(spec))
        record->remark = "no reduction at all: at tau = 1 every suffix is an anchor";
    sapq_spec_free(spec);
}

const char *marked_name(const record_t *record, const char *name) {
    return record->remark ? lasting_text("%s [tau = 1]", name) : name;
}

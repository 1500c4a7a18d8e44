#include "report/analysis/chapter.h"

#include "bench/record/warnings.h"

const char *chapter_of(const record_t *record) {
    return is_ok(record) ? lasting_text("%s\n%s", record->machine, record->experiment) : NULL;
}

const char *quantity_title(quantity_t quantity) {
    static const char *const titles[QUANTITIES] = {"space S",
                                                   "build time P_t",
                                                   "build space P_s",
                                                   "latency Q",
                                                   "throughput, in single calls",
                                                   "throughput, in batches",
                                                   "Q for each occurrence"};
    return titles[quantity];
}

const char *time_text(double time, const char *unit) {
    return time < 0 ? "not resolved" : lasting_text("%s%s", figure_text(time), isfinite(time) ? unit : "");
}

const char *item_name(const record_t *record) {
    return is_prefix_cell(record) ? "string" : "symbol";
}

const char *quantity_unit(quantity_t quantity, const record_t *record) {
    const measure_t measure = (measure_t)quantity;
    if (measure < QUERY_TIME)
        return lasting_text("%s per %s", measure == BUILD_TIME ? "ns" : "bits", item_name(record));
    return quantity == OCCURRENCE_TIME ? "ns each" : "ns per query";
}

point_t point_of(const record_t *record, quantity_t quantity, double x) {
    const measure_t measure = (measure_t)quantity < MEASURES ? (measure_t)quantity : QUERY_TIME;
    const bool doubted = record->doubted[measure];
    const times_t *times = quantity == THROUGHPUT   ? &record->times[TIMED_THROUGHPUT]
                           : quantity == BATCH_TIME ? &record->times[TIMED_BATCH]
                                                    : times_of(record, measure);
    const double per = measure < QUERY_TIME ? record->n : 1;
    point_t point =
        point_at(x, quantity == OCCURRENCE_TIME ? record->occurrence_ns : measure_of(record, measure) / per);
    if (times && quantity != OCCURRENCE_TIME)
        point =
            (point_t){.x = x, .y = times->ns / per, .low = times->min_ns / per, .high = times->max_ns / per};
    point.doubted = doubted;
    return point;
}

quantity_t best_throughput(const record_t *record) {
    return record->times[TIMED_BATCH].ns < record->times[TIMED_THROUGHPUT].ns ? BATCH_TIME : THROUGHPUT;
}

double axis_value(const record_t *record, const char *axis) {
    if (same_text(axis, "range")) return record->range;
    if (same_text(axis, "pattern-length")) return record->pattern_length;
    const named_t *asked = find_named(record->axes, axis);
    /* A file may be shorter than the prefix that was asked for. */
    return !asked ? NAN : same_text(axis, "n") ? record->n : asked->number;
}

bool axis_varies(records_t records, const char *axis) {
    double low = INFINITY, high = -INFINITY;
    EACH_OF(record, records) {
        low = fmin(low, axis_value(record, axis));
        high = fmax(high, axis_value(record, axis));
    }
    return low < high;
}

static bool is_data_axis(const char *axis) {
    return strncmp(axis, DATA_AXIS, strlen(DATA_AXIS)) == 0;
}

bool is_index_axis(const char *axis) {
    return !is_data_axis(axis) && !is_among(axis, (const char *const[]){"index", "data", "n", "sigma",
                                                                        "range", "pattern-length", NULL});
}

static const char *as_written(const record_t *record, const char *key, const char *otherwise) {
    const named_t *written = find_named(record->axes, key);
    return written && written->text ? written->text : otherwise;
}

static void append_value(bytes_t *title, const char *name, double value) {
    if (isnan(value)) return;
    const bool as_power = value >= 1024 && exp2(round(log2(value))) == value;
    bytes_printf(title, as_power ? ", %s = 2^%.0f" : ", %s = %.15g", name, as_power ? log2(value) : value);
}

static void append_axis_value(bytes_t *title, const char *name, const named_t *axis) {
    if (axis->text) bytes_printf(title, ", %s = %s", name, axis->text);
    append_value(title, name, axis->number);
}

const char *index_apart_from(const record_t *record, const char *const *free) {
    AUTO_BYTES label = {0};
    bytes_printf(&label, "%s", as_written(record, "index", record->index));
    EACH(axis, record->axes) {
        if (is_index_axis(axis->name) && !is_among(axis->name, free))
            append_axis_value(&label, axis->name, axis);
    }
    return lasting_text("%s", label.data);
}

static const char *facet_title(const record_t *record, const char *const *free) {
    const bool is_prefix = is_prefix_cell(record), has_workload = !is_among("workload", free);
    const char *data = as_written(record, "data", record->data);
    AUTO_BYTES title = {0};
    bytes_printf(&title, "%s%s on %s", is_prefix ? "prefix " : "", record->query, data);
    if (record->keep) bytes_printf(&title, " (%s)", record->keep);
    if (record->separator) bytes_printf(&title, " parted by %s", record->separator);
    if (record->joined) bytes_printf(&title, " joined");
    if (!is_among("n", free) && !strstr(data, "(n=") && !strstr(data, ",n="))
        append_value(&title, is_prefix ? "m" : "n", record->n);
    if (!is_among("sigma", free)) append_value(&title, "σ", axis_value(record, "sigma"));
    EACH(axis, record->axes) {
        if (is_data_axis(axis->name) && !is_among(axis->name, free))
            append_axis_value(&title, axis->name + strlen(DATA_AXIS), axis);
    }
    if (record->build_for) bytes_printf(&title, ", built for %s", record->build_for);
    if (has_workload && !is_among("range", free)) append_value(&title, "range", record->range);
    if (has_workload && record->workload)
        bytes_printf(&title, ", %s", record->patterns ? record->patterns : record->workload);
    if (has_workload && !is_among("pattern-length", free))
        append_value(&title, "|P|", record->pattern_length);
    if (record->version) bytes_printf(&title, " [%s]", record->version);
    return lasting_text("%s", title.data);
}

groups_t facets_of(records_t records, const char *const *free) {
    grouping_t facets = {0};
    EACH_OF(record, records)
        add_to_group(&facets, facet_title(record, free), record);
    return facets.groups;
}

groups_t largest_facets(records_t records, const char *free) {
    const groups_t curves = facets_of(records, (const char *const[]){"n", free, NULL});
    records_t largest = {0};
    EACH(curve, curves) {
        double most = 0;
        EACH_OF(record, curve->records)
            most = fmax(most, record->n);
        EACH_OF(record, curve->records) {
            if (record->n == most) APPEND(largest, record);
        }
    }
    return facets_of(largest, (const char *const[]){free, NULL});
}

enum { DATA_TAG, QUERY_TAG, WORKLOAD_TAG, TAGS };

static const char *tag_of(const record_t *record, uint32_t tag) {
    const char *data = as_written(record, "data", record->data), *slash = strrchr(data, '/'),
               *name = slash ? slash + 1 : data;
    return tag == DATA_TAG    ? lasting_text("%.*s", (int)lesser(12, strcspn(name, "(.")), name)
           : tag == QUERY_TAG ? record->query
                              : record->workload;
}

static bool tag_varies(records_t records, uint32_t tag) {
    names_t seen = {0};
    EACH_OF(record, records) {
        if (tag_of(record, tag)) name_number(&seen, tag_of(record, tag));
    }
    return seen.texts.count > 1;
}

const char *facet_tag(const chapter_t *chapter, records_t facet) {
    texts_t words = {0};
    for (uint32_t tag = 0; tag < TAGS; tag++) {
        if (tag_varies(chapter->records, tag) && !tag_varies(facet, tag))
            APPEND(words, or_empty(tag_of(facet.items[0], tag)));
    }
    return joined(words, " ");
}

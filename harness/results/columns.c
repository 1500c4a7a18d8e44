#include "results/columns.h"

#include "base/escape.h"
#include "record/fields.h"
#include "record/warnings.h"

static void append_counter(bytes_t *out, const counter_t *counter) {
    if (counter && counter->unavailable) {
        bytes_printf(out, ",unavailable,unavailable");
    } else {
        bytes_printf(out, ",%s,%s", counter ? or_empty(real_text(counter->query)) : "",
                     counter ? or_empty(real_text(counter->build)) : "");
    }
}

/* The columns among the fields that have a use in `wanted`; their names if `record` is NULL. */
static void append_fields(bytes_t *out, const record_t *record, uint32_t wanted) {
    size_t count = 0;
    EACH(field, record_schema) {
        if (!(field->use & wanted)) continue;
        const char *text = record ? or_empty(field_text(record, field)) : field->name;
        bytes_append(out, ",", count++ > 0);
        if (field->type == FIELD_REAL || field->type == FIELD_COUNT) {
            bytes_printf(out, "%s", text);
        } else {
            append_csv(out, text);
        }
    }
}

static bool is_column(const char *name) {
    EACH(field, record_schema) {
        if ((field->use & COLUMN) && same_text(field->name, name)) return true;
    }
    return false;
}

/* The axes of a sweep that are not the cell's own columns. */
static texts_t swept_keys(records_t records) {
    names_t keys = {0};
    EACH_OF(record, records) {
        EACH(axis, record->axes) {
            if (!is_among(axis->name, (const char *const[]){"index", "data", "n", "sigma", "tau", "range",
                                                            "pattern-length", NULL}))
                name_number(&keys, axis->name);
        }
    }
    return keys.texts;
}

static void append_key(bytes_t *out, const named_t *axis) {
    bytes_append(out, ",", 1);
    if (axis && axis->text) append_csv(out, axis->text);
    if (axis && !axis->text) bytes_printf(out, "%.15g", axis->number);
}

void append_record_csv(bytes_t *out, records_t records) {
    names_t events = {0};
    EACH_OF(record, records) {
        EACH(counter, record->counters)
            name_number(&events, counter->event);
    }
    const texts_t keys = swept_keys(records);
    append_fields(out, NULL, COLUMN);
    EACH_OF(key, keys)
        append_key(out, &(named_t){.text = is_column(key) ? lasting_text("key.%s", key) : key});
    EACH_OF(event, events.texts) {
        for (uint32_t of_build = 0; of_build < 2; of_build++) {
            bytes_append(out, ",", 1);
            append_csv(out, lasting_text("%s_per_%s", event, of_build ? "symbol" : "query"));
        }
    }
    bytes_append(out, "\n", 1);
    EACH_OF(record, records) {
        append_fields(out, record, COLUMN);
        EACH_OF(key, keys)
            append_key(out, find_named(record->axes, key));
        EACH_OF(event, events.texts)
            append_counter(out, find_counter(record->counters, event));
        bytes_append(out, "\n", 1);
    }
}

void append_csv_row(bytes_t *out, const char *const *texts, size_t text_count, const double *figures,
                    size_t figure_count) {
    for (size_t at = 0; at < text_count; at++) {
        append_csv(out, texts[at]);
        bytes_append(out, ",", 1);
    }
    for (size_t at = 0; at < figure_count; at++)
        bytes_printf(out, "%s%c", or_empty(real_text(figures[at])), at + 1 < figure_count ? ',' : '\n');
}

static const char *query_text(const record_t *record) {
    if (!isnan(record->range)) return lasting_text("%s of %.0f", record->query, record->range);
    return lasting_text("%s%s%s", record->query, record->workload ? " " : "", or_empty(record->workload));
}

static const char *status_text(const record_t *record) {
    const char *detail = record->paths.count > 0 ? paths_text(record) : or_empty(record->verdict.reason);
    return lasting_text("%s%s%s%s%s%s", status_name(record->verdict.status),
                        or_empty(record->warnings)[0] ? " (!)" : "", detail[0] ? ": " : "", detail,
                        record->remark ? "; " : "", or_empty(record->remark));
}

table_t record_table(records_t records) {
    bool locates = false;
    EACH_OF(record, records)
        locates = locates || !isnan(record->occurrence_ns);
    table_t table = {0};
    texts_t *heading = ADD_ROW(&table, "index", "query", "S bits/n", "P_t ns/n", "P_s bits/n", "RSS bits/n",
                               "Q ns", "Q spread", "throughput ns", "batch ns", "floor ns");
    if (locates) APPEND(*heading, "occurrence ns");
    APPEND(*heading, "status");
    EACH_OF(record, records) {
        texts_t *row = ADD_ROW(&table, record->spec ? record->spec : record->index, query_text(record));
        for (measure_t measure = 0; measure < QUERY_TIME; measure++)
            add_figure(row, measure_of(record, measure) / record->n, "");
        add_figure(row, record->rss_peak_bits / record->n, "");
        add_figure(row, record->times[TIMED_QUERY].ns, "");
        add_figure(row, round(100 * spread_of(&record->times[TIMED_QUERY])), "%");
        add_figure(row, record->times[TIMED_THROUGHPUT].ns, "");
        add_figure(row, record->times[TIMED_BATCH].ns, "");
        add_figure(row, record->times[TIMED_FLOOR].ns, "");
        if (locates) add_figure(row, record->occurrence_ns, "");
        APPEND(*row, status_text(record));
    }
    return table;
}

table_t instruction_table(records_t records) {
    table_t table = {0};
    EACH_OF(record, records) {
        const instructions_t *counts = &record->instructions;
        if (isnan(counts->build)) continue;
        if (table.count == 0)
            ADD_ROW(&table, "index", "query", "build instructions/n", "own", "query instructions", "own",
                    "cache lines");
        ADD_ROW(&table, marked_name(record, record->spec), query_text(record),
                figure_text(counts->build / record->n), figure_text(counts->own_build / record->n),
                figure_text(counts->query), figure_text(counts->own_query), figure_text(counts->lines));
    }
    return table;
}

static const char *ratio_text(const pair_t *pair, timed_t timed) {
    const ratio_t ratio = pair->ratios[timed];
    if (isnan(pair->record->times[timed].ns)) return "-";
    if (isnan(ratio.value)) return pair->rounds > 0 ? "- disturbed" : "- not paired";
    if (isnan(ratio.low)) return lasting_text("%s not resolved", figure_text(ratio.value));
    return lasting_text("%s [%s, %s]%s", figure_text(ratio.value), figure_text(ratio.low),
                        figure_text(ratio.high), is_resolved(ratio) ? "" : " not resolved");
}

table_t ratio_table(pairs_t pairs) {
    table_t table = {0};
    if (pairs.count > 0)
        ADD_ROW(&table, "index", "against", "query", "rounds", "P_t", "Q", "throughput", "batch");
    EACH(pair, pairs) {
        texts_t *row = ADD_ROW(&table, marked_name(pair->record, pair->record->index),
                               marked_name(pair->baseline, pair->baseline->index), query_text(pair->record),
                               lasting_text("%zu", pair->rounds));
        for (timed_t timed = TIMED_BUILD; timed < TIMED_KINDS; timed++)
            APPEND(*row, ratio_text(pair, timed));
    }
    return table;
}

/* The names are those of the summary's columns, so that the two can be joined. */
void append_ratio_csv(bytes_t *out, pairs_t pairs) {
    append_fields(out, NULL, NEEDED | LABELS);
    bytes_printf(out, ",baseline,rounds");
    for (timed_t timed = TIMED_BUILD; timed < TIMED_KINDS; timed++)
        bytes_printf(out, ",%s_ratio,%s_ratio_low,%s_ratio_high", timed_name(timed), timed_name(timed),
                     timed_name(timed));
    bytes_append(out, "\n", 1);
    EACH(pair, pairs) {
        append_fields(out, pair->record, NEEDED | LABELS);
        bytes_append(out, ",", 1);
        append_csv(out, pair->baseline->index);
        bytes_printf(out, ",%zu", pair->rounds);
        for (timed_t timed = TIMED_BUILD; timed < TIMED_KINDS; timed++) {
            const ratio_t ratio = pair->ratios[timed];
            for (size_t at = 0; at < 3; at++) {
                const double figure = (const double[]){ratio.value, ratio.low, ratio.high}[at];
                bytes_printf(out, isfinite(figure) ? ",%.4g" : ",", figure);
            }
        }
        bytes_append(out, "\n", 1);
    }
}

#include "bench/record/columns.h"

#include "bench/record/fields.h"
#include "bench/record/warnings.h"

void add_real(texts_t *row, double number) {
    APPEND(*row, or_empty(real_text(number)));
}

static void add_counter(texts_t *row, const counter_t *counter) {
    if (counter && counter->unavailable) {
        APPEND(*row, "unavailable");
        APPEND(*row, "unavailable");
    } else {
        add_real(row, counter ? counter->query : NAN);
        add_real(row, counter ? counter->build : NAN);
    }
}

/* Begins a row with the fields that have a use in `wanted`; with their names if `record` is NULL. */
static texts_t *add_row_of_fields(table_t *table, const record_t *record, uint32_t wanted) {
    texts_t *row = add_row(table, NULL);
    EACH(field, record_schema) {
        if (field->use & wanted) APPEND(*row, record ? or_empty(field_text(record, field)) : field->name);
    }
    return row;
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

static const char *axis_text(const named_t *axis) {
    if (!axis) return "";
    return axis->text ? axis->text : lasting_text("%.15g", axis->number);
}

table_t summary_csv(records_t records) {
    const texts_t keys = swept_keys(records);
    names_t events = {0};
    EACH_OF(record, records) {
        EACH(counter, record->counters)
            name_number(&events, counter->event);
    }

    table_t table = {0};
    texts_t *heading = add_row_of_fields(&table, NULL, COLUMN);
    EACH_OF(key, keys)
        APPEND(*heading, is_column(key) ? lasting_text("key.%s", key) : key);
    EACH_OF(event, events.texts) {
        APPEND(*heading, lasting_text("%s_per_query", event));
        APPEND(*heading, lasting_text("%s_per_symbol", event));
    }

    EACH_OF(record, records) {
        texts_t *row = add_row_of_fields(&table, record, COLUMN);
        EACH_OF(key, keys)
            APPEND(*row, axis_text(find_named(record->axes, key)));
        EACH_OF(event, events.texts)
            add_counter(row, find_counter(record->counters, event));
    }
    return table;
}

static const char *query_text(const record_t *record) {
    if (!isnan(record->range)) return lasting_text("%s of %.0f", record->query, record->range);
    return lasting_text("%s%s%s", record->query, record->workload ? " " : "", or_empty(record->workload));
}

static const char *status_text(const record_t *record) {
    const char *detail = record->paths.count > 0 ? paths_text(record) : or_empty(record->ending.reason);
    return lasting_text("%s%s%s%s%s%s", status_name(record->ending.status),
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

static const char *four_digits(double figure) {
    return isfinite(figure) ? lasting_text("%.4g", figure) : "";
}

/* The names are those of the summary's columns, so that the two can be joined. */
table_t ratio_csv(pairs_t pairs) {
    table_t table = {0};
    texts_t *heading = add_row_of_fields(&table, NULL, NEEDED | LABELS);
    APPEND(*heading, "baseline");
    APPEND(*heading, "rounds");
    for (timed_t timed = TIMED_BUILD; timed < TIMED_KINDS; timed++) {
        APPEND(*heading, lasting_text("%s_ratio", timed_name(timed)));
        APPEND(*heading, lasting_text("%s_ratio_low", timed_name(timed)));
        APPEND(*heading, lasting_text("%s_ratio_high", timed_name(timed)));
    }

    EACH(pair, pairs) {
        texts_t *row = add_row_of_fields(&table, pair->record, NEEDED | LABELS);
        APPEND(*row, pair->baseline->index);
        APPEND(*row, lasting_text("%zu", pair->rounds));
        for (timed_t timed = TIMED_BUILD; timed < TIMED_KINDS; timed++) {
            APPEND(*row, four_digits(pair->ratios[timed].value));
            APPEND(*row, four_digits(pair->ratios[timed].low));
            APPEND(*row, four_digits(pair->ratios[timed].high));
        }
    }
    return table;
}

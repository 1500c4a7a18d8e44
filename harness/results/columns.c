/* Which figures of an outcome go into the table for people and the CSV for programs. */
#include "base/escape.h"
#include "results/table.h"

/* Released columns keep their names and places: add new ones at the end. */
static const char *const csv_columns[] = {
    "index",
    "data",
    "query",
    "n",
    "sigma",
    "status",
    "space_bits",
    "build_ns",
    "build_peak_bits",
    "query_ns",
    "spec",
    "tau",
    "k",
    "kind",
    "experiment",
    "workload",
    "pattern_length",
    "range",
    "items",
    "seed",
    "repetitions",
    "reason",
    "build_min_ns",
    "build_max_ns",
    "query_min_ns",
    "query_max_ns",
    "throughput_ns",
    "throughput_min_ns",
    "throughput_max_ns",
    "batch_ns",
    "floor_ns",
    "rss_peak_bits",
    "paths",
    "check",
    "checked",
    "input_bits",
    "inner_input_bits",
    "growth",
    "inner_space_bits",
    "own_space_bits",
    "inner_build_ns",
    "own_build_ns",
    "inner_build_peak_bits",
    "own_build_peak_bits",
    "inner_query_ns",
    "own_query_ns",
    "inner_calls",
    "text_hash",
    "commit",
    "cpu",
};

char *paths_text(const json_t *outcome) {
    bytes_t text = {0};
    bytes_append(&text, "", 0);
    FOR_EACH_MEMBER(path, share, json_object_get(outcome, "paths")) {
        bytes_printf(&text, "%s%s %.3g%%", text.length > 0 ? " " : "", path, 100 * json_number_value(share));
    }
    return text.data;
}

static void append_value(bytes_t *out, const json_t *value) {
    const double number = json_number_value(value);
    if (json_is_string(value)) append_csv(out, json_string_value(value));
    if (json_is_integer(value)) bytes_printf(out, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    if (json_is_real(value)) bytes_printf(out, fabs(number) >= 1e5 ? "%.0f" : "%.6g", number);
}

static void append_column(bytes_t *out, const json_t *outcome, const char *column) {
    if (strcmp(column, "paths") == 0) {
        AUTO_FREE char *paths = paths_text(outcome);
        append_csv(out, paths);
    } else {
        append_value(out, json_object_get(outcome, column));
    }
}

static void append_counter(bytes_t *out, const json_t *note, const char *key) {
    bytes_append(out, ",", 1);
    if (json_object_get(note, "unavailable")) {
        bytes_printf(out, "unavailable");
    } else {
        append_value(out, json_object_get(note, key));
    }
}

void append_outcome_csv(bytes_t *out, const json_t *outcomes) {
    json_auto_t *events = json_object();
    FOR_EACH(outcome, outcomes) json_object_update_missing(events, json_object_get(outcome, "counters"));
    for (size_t at = 0; at < COUNT_OF(csv_columns); at++)
        bytes_printf(out, "%s%s", at > 0 ? "," : "", csv_columns[at]);
    FOR_EACH_MEMBER(event, unused, events) {
        for (uint32_t of_build = 0; of_build < 2; of_build++) {
            AUTO_FREE char *column = formatted("%s_per_%s", event, of_build ? "symbol" : "query");
            bytes_append(out, ",", 1);
            append_csv(out, column);
        }
    }
    bytes_append(out, "\n", 1);
    FOR_EACH(outcome, outcomes) {
        for (size_t at = 0; at < COUNT_OF(csv_columns); at++) {
            bytes_append(out, ",", at > 0);
            append_column(out, outcome, csv_columns[at]);
        }
        FOR_EACH_MEMBER(event, unused, events) {
            append_counter(out, json_object_get(json_object_get(outcome, "counters"), event), "query");
            append_counter(out, json_object_get(json_object_get(outcome, "counters"), event), "build");
        }
        bytes_append(out, "\n", 1);
    }
}

static char *query_text(const json_t *outcome) {
    if (json_object_get(outcome, "range"))
        return formatted("%s of %.0f", text_of(outcome, "query"), number_of(outcome, "range"));
    return formatted("%s%s%s", text_of(outcome, "query"), json_object_get(outcome, "workload") ? " " : "",
                     text_of(outcome, "workload"));
}

json_t *outcome_table(const json_t *outcomes) {
    json_t *table = json_array();
    add_row(table, (const char *const[]){"index", "query", "S bits/n", "P_t ns/n", "P_s bits/n", "RSS bits/n",
                                         "Q ns", "Q spread", "throughput ns", "batch ns", "floor ns",
                                         "status", NULL});
    FOR_EACH(outcome, outcomes) {
        AUTO_FREE char *query = query_text(outcome);
        AUTO_FREE char *paths = paths_text(outcome);
        json_t *row = add_row(
            table, (const char *const[]){
                       text_of(outcome, json_object_get(outcome, "spec") ? "spec" : "index"), query, NULL});
        for (const char *const *key =
                 (const char *const[]){"space_bits", "build_ns", "build_peak_bits", "rss_peak_bits", NULL};
             *key; key++)
            add_figure(row, number_of(outcome, *key) / number_of(outcome, "n"), "");
        add_figure(row, number_of(outcome, "query_ns"), "");
        add_figure(row,
                   round(100 * (number_of(outcome, "query_max_ns") - number_of(outcome, "query_min_ns")) /
                         number_of(outcome, "query_ns")),
                   "%");
        for (const char *const *key = (const char *const[]){"throughput_ns", "batch_ns", "floor_ns", NULL};
             *key; key++)
            add_figure(row, number_of(outcome, *key), "");
        const char *detail = paths[0] ? paths : text_of(outcome, "reason");
        add_field(row, "%s%s%s", text_of(outcome, "status"), detail[0] ? ": " : "", detail);
    }
    return table;
}

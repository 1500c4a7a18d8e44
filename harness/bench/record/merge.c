#include "bench/record/merge.h"

#include "bench/record/fields.h"
#include "bench/record/warnings.h"

/* The same struct, as each repetition that has it gives it. */
typedef LIST(const void *) versions_t;

static void merge_struct(const schema_t *schema, versions_t versions, void *base);

static double median_of(const field_t *field, versions_t versions) {
    g_autofree double *numbers = allocate(versions.count, sizeof *numbers);
    size_t count = 0;
    EACH_OF(version, versions) {
        numbers[count] = MEMBER(double, version, field);
        count += isnan(numbers[count]) ? 0 : 1;
    }
    return field->type == FIELD_COUNT ? floor(median(numbers, count)) : median(numbers, count);
}

/* The items of an array go together by their place, and those of a map by their name. */
static void merge_list(const field_t *field, versions_t versions, void *base) {
    names_t names = {0};
    LIST(versions_t) items = {0};
    EACH_OF(version, versions) {
        const any_list_t list = list_in(version, field);
        for (size_t at = 0; at < list.count; at++) {
            const void *item = list.items + at * field->schema->size;
            const size_t number =
                field->type == FIELD_MAP ? name_number(&names, *(const char *const *)item) : at;
            versions_t *same = number < items.count ? &items.items[number] : APPEND(items, (versions_t){0});
            APPEND(*same, item);
        }
    }
    EACH(same, items) {
        void *merged = append_blank(base, field);
        if (field->type == FIELD_MAP) *(const char **)merged = *(const char *const *)same->items[0];
        merge_struct(field->schema, *same, merged);
    }
}

static void merge_field(const field_t *field, versions_t versions, void *base) {
    if (field->type == FIELD_REAL || field->type == FIELD_COUNT) {
        if (isnan(MEMBER(double, base, field))) MEMBER(double, base, field) = median_of(field, versions);
    } else if (field->type == FIELD_OBJECT) {
        versions_t members = {0};
        EACH_OF(version, versions)
            APPEND(members, &MEMBER(char, version, field));
        merge_struct(field->schema, members, &MEMBER(char, base, field));
    } else if (field->type == FIELD_ARRAY || field->type == FIELD_MAP) {
        if (list_in(base, field).count == 0) merge_list(field, versions, base);
    }
    EACH_OF(version, versions) {
        if (field->type == FIELD_FLAG && MEMBER(bool, version, field)) MEMBER(bool, base, field) = true;
        if (field->type == FIELD_TEXT && !MEMBER(const char *, base, field))
            MEMBER(const char *, base, field) = MEMBER(const char *, version, field);
        if (field->type == FIELD_NAMED && MEMBER(named_list_t, base, field).count == 0)
            MEMBER(named_list_t, base, field) = MEMBER(named_list_t, version, field);
    }
}

static void merge_struct(const schema_t *schema, versions_t versions, void *base) {
    EACH(field, *schema)
        merge_field(field, versions, base);
}

static void gather_times(times_t *times, records_t repetitions, timed_t timed) {
    g_autofree double *real_ns = allocate(repetitions.count, sizeof *real_ns);
    EACH_OF(repetition, repetitions) {
        if (repetition->times[timed].each.count == 0) continue;
        real_ns[times->each.count] = repetition->times[timed].each.items[0].real_ns;
        APPEND(times->each, repetition->times[timed].each.items[0]);
    }
    if (times->each.count == 0) return;
    times->ns = median(real_ns, times->each.count);
    times->min_ns = real_ns[0];
    times->max_ns = real_ns[times->each.count - 1];
}

void merge_repetitions(record_t *record, records_t repetitions) {
    versions_t versions = {0};
    record->ending = (ending_t){.status = STATUS_OK};
    record->repetitions = (double)repetitions.count;
    record->checked = 0;
    EACH_OF(repetition, repetitions) {
        APPEND(versions, repetition);
        record->checked += repetition->checked;
        if (!record->warnings) set_warnings(record, repetition->warnings);
        EACH_OF(round, repetition->rounds)
            APPEND(record->rounds, round);
    }
    for (timed_t timed = 0; timed < TIMED_KINDS; timed++)
        gather_times(&record->times[timed], repetitions, timed);
    merge_struct(&record_schema, versions, record);
    for (measure_t measure = 0; measure < MEASURES; measure++) {
        /* Two peaks may fall at different times, so the own one is measured. */
        if (measure != BUILD_SPACE)
            record->own[measure] = measure_of(record, measure) - record->inner[measure];
    }
    record->growth = record->inner_input_bits / record->input_bits;
    EACH(counter, record->counters) {
        if (counter->unavailable || !isnan(counter->query)) continue;
        counter->unavailable = "not reached: the events need more passes than there were repetitions";
        counter->remedy = "raise the repetitions, or use sapq profile";
    }
    remark_on_tau(record);
    warn_of_figures(record);
}

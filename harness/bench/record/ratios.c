#include "bench/record/ratios.h"

#include "bench/record/warnings.h"

double own_time(const record_t *record, const timing_t *timing) {
    if (timing->waits == 0) return fmin(timing->cpu_ns, timing->real_ns);

    /* Its own waits count, so only the clock has its time. */
    if (timing->waits > 0) return timing->queued > 1 - 1 / FAR_ABOVE ? NAN : timing->real_ns;

    /* Where a timing does not say, the cell tells whether its clock ran ahead without waits of its own. */
    const bool ran_ahead = timing->real_ns > FAR_ABOVE * timing->cpu_ns;
    return ran_ahead && !(record->preemption <= FAR_ABOVE) ? NAN : timing->real_ns;
}

pair_t pair_up(const record_t *record, const record_t *baseline) {
    pair_t pair = {.record = record, .baseline = baseline};
    g_autofree size_t *twins = allocate(record->rounds.count, sizeof *twins);
    EACH_OF(round, record->rounds) {
        size_t *twin = &twins[round_at];
        while (*twin < baseline->rounds.count && !same_text(round, baseline->rounds.items[*twin]))
            ++*twin;
        pair.rounds += *twin < baseline->rounds.count;
    }
    g_autofree double *own = allocate(2 * record->rounds.count, sizeof *own);
    double *other = own + record->rounds.count;
    for (timed_t timed = 0; timed < TIMED_KINDS; timed++) {
        const times_t *left = &record->times[timed], *right = &baseline->times[timed];
        size_t count = 0;
        for (size_t at = 0; at < lesser(record->rounds.count, left->each.count); at++) {
            if (twins[at] >= lesser(baseline->rounds.count, right->each.count)) continue;
            own[count] = own_time(record, &left->each.items[at]);
            other[count] = own_time(baseline, &right->each.items[twins[at]]);
            if (!isnan(own[count]) && !isnan(other[count])) count++;
        }
        pair.ratios[timed] = paired_ratio(own, other, count);
    }
    return pair;
}

static const char *comparison_if_ok(const record_t *record) {
    if (!is_ok(record)) return NULL;
    return lasting_text("%s/%s/%s/%s", or_empty(record->machine), comparison_of(record),
                        or_empty(record->text_hash), patterns_version(record));
}

pairs_t pairs_of(records_t records, size_t most_for_all) {
    const groups_t groups = grouped(records, comparison_if_ok);
    pairs_t pairs = {0};
    EACH(group, groups) {
        const records_t cells = group->records;
        for (size_t first = 0; first < (cells.count <= most_for_all ? cells.count : 1); first++) {
            for (size_t later = first + 1; later < cells.count; later++)
                APPEND(pairs, pair_up(cells.items[later], cells.items[first]));
        }
    }
    return pairs;
}

void set_baselines(records_t records) {
    const pairs_t pairs = pairs_of(records, 0);
    EACH(pair, pairs) {
        record_t *record = (record_t *)pair->record;
        record->baseline = pair->baseline->index;
        for (timed_t timed = 0; timed < TIMED_KINDS; timed++)
            record->times[timed].ratio = pair->ratios[timed];
    }
}

#include "index/anchored/long_runs.h"

/* Two roots may share a key, which then has several families. Their periods are equal. */
static uint64_t key_of(const uint64_t *words, uint32_t bits, uint64_t root, uint32_t period) {
    return sapq_hash_bits(words, root * bits, (uint64_t)period * bits) / SAPQ_LONGEST_WINDOW *
               SAPQ_LONGEST_WINDOW +
           period;
}

static bool has_root(const sapq_text_t *text, uint64_t position, const uint64_t *words, uint64_t root,
                     uint32_t period) {
    return sapq_span_begins_with(sapq_suffix_span(text, position),
                                 (sapq_span_t){words, root * text->bits, (root + period) * text->bits});
}

static uint64_t root_of(const sapq_long_run_t *run) {
    return run->start + run->head;
}

/* Leaves each pair with the key of a run, and its number in `findings`. */
static sapq_status_t sort_runs(const sapq_text_t *text, const sapq_findings_t *findings, sapq_pair_t *order,
                               sapq_account_t *scratch) {
    for (uint64_t at = 0; at < findings->run_count; at++)
        order[at] = (sapq_pair_t){findings->runs[at].end - root_of(&findings->runs[at]), at};
    SAPQ_TRY(sapq_sort_pairs(scratch, order, findings->run_count));
    for (uint64_t at = 0; at < findings->run_count; at++) {
        const sapq_long_run_t *run = &findings->runs[order[at].value];
        order[at].key = key_of(text->words, text->bits, root_of(run), run->period);
    }
    return sapq_sort_pairs(scratch, order, findings->run_count);
}

static sapq_status_t list_families(sapq_long_runs_t *runs, const sapq_text_t *text,
                                   const sapq_findings_t *findings, const sapq_pair_t *order,
                                   sapq_account_t *account) {
    sapq_pair_t *families = sapq_alloc(account, findings->run_count + 1, sizeof *families);
    if (!families) return SAPQ_ERR_MEMORY;
    for (uint64_t at = 0; at < findings->run_count; at++) {
        const sapq_long_run_t *run = &findings->runs[order[at].value];
        if (at == 0 || order[at - 1].key != order[at].key ||
            !has_root(text, root_of(&findings->runs[order[at - 1].value]), text->words, root_of(run),
                      run->period))
            families[runs->family_count++] = (sapq_pair_t){order[at].key, at};
    }
    families[runs->family_count] = (sapq_pair_t){0, findings->run_count};
    runs->families = sapq_resize(families, runs->family_count + 1, sizeof *families);
    return sapq_allocated(runs->families);
}

sapq_status_t sapq_long_runs_build(sapq_long_runs_t *runs, const sapq_text_t *text, sapq_findings_t *findings,
                                   sapq_account_t *account, sapq_account_t *scratch) {
    enum { ROOTS, REACHES, HEADS, TAILS, PERIODS_BEFORE, COLUMNS };
    const uint64_t count = findings->run_count;
    sapq_pair_t *order = sapq_alloc(scratch, count, sizeof *order);
    uint64_t *table = sapq_alloc(scratch, COLUMNS * count + 1, sizeof *table), *columns[COLUMNS];
    if (!order || !table) return SAPQ_ERR_MEMORY;
    for (uint32_t column = 0; column < COLUMNS; column++)
        columns[column] = table + column * count;
    SAPQ_TRY(sort_runs(text, findings, order, scratch));
    SAPQ_TRY(list_families(runs, text, findings, order, account));
    for (uint64_t at = 0; at < count; at++) {
        const sapq_long_run_t *run = &findings->runs[order[at].value];
        const uint64_t reach = columns[REACHES][at] = run->end - root_of(run);
        columns[ROOTS][at] = root_of(run);
        columns[HEADS][at] = run->head;
        columns[TAILS][at] = reach % run->period;
        columns[PERIODS_BEFORE][at + 1] = columns[PERIODS_BEFORE][at] + reach / run->period;
    }
    sapq_free(order);
    sapq_free(findings->runs);
    SAPQ_TRY(sapq_ints_from_words(&runs->roots, account, columns[ROOTS], count));
    SAPQ_TRY(sapq_ints_from_words(&runs->reaches, account, columns[REACHES], count));
    SAPQ_TRY(sapq_ints_from_words(&runs->heads, account, columns[HEADS], count));
    SAPQ_TRY(sapq_ints_from_words(&runs->periods_before, account, columns[PERIODS_BEFORE], count + 1));
    SAPQ_TRY(sapq_grid_build(&runs->head_grid, account, scratch, columns[HEADS], count));
    SAPQ_TRY(sapq_grid_build(&runs->tail_grid, account, scratch, columns[TAILS], count));
    sapq_free(table);
    return SAPQ_OK;
}

static sapq_status_t search_family(const sapq_long_runs_t *runs, const sapq_pair_t *family,
                                   sapq_chosen_anchor_t choice, sapq_finder_t *finder) {
    const uint64_t head = choice.offset, period = choice.period, reach = finder->pattern->length - head,
                   end = family[1].value, begin = sapq_ints_search(runs->reaches, family->value, end, reach);
    if (!finder->visit) {
        finder->count += sapq_int(runs->periods_before, end) - sapq_int(runs->periods_before, begin) -
                         (end - begin) * (reach / period - 1) -
                         sapq_grid_below(&runs->tail_grid, begin, end, reach % period) -
                         sapq_grid_below(&runs->head_grid, begin, end, head);
        return SAPQ_OK;
    }
    for (uint64_t run = begin; run < end; run++) {
        const uint64_t root = sapq_int(runs->roots, run), last = root + sapq_int(runs->reaches, run) - reach;
        for (uint64_t at = sapq_int(runs->heads, run) < head ? root + period : root; at <= last; at += period)
            SAPQ_TRY(sapq_take(finder, at - head));
    }
    return SAPQ_OK;
}

sapq_status_t sapq_search_long_runs(const sapq_long_runs_t *runs, sapq_chosen_anchor_t choice,
                                    sapq_finder_t *finder) {
    const uint64_t *words = finder->pattern->words,
                   key = key_of(words, finder->text->bits, choice.offset, choice.period);
    for (const sapq_pair_t *family =
             runs->families + sapq_pairs_below(runs->families, runs->family_count, key);
         family->key == key; family++) {
        sapq_tally_add(finder->comparisons, 1);
        if (has_root(finder->text, sapq_int(runs->roots, family->value), words, choice.offset, choice.period))
            SAPQ_TRY(search_family(runs, family, choice, finder));
    }
    return SAPQ_OK;
}

#include "index/anchored/scan.h"

#include <string.h>

enum { FRESH_KEYS = 4096 };

typedef struct scanner {
    const sapq_seeding_t *seeding;
    const sapq_text_t *text;
    sapq_account_t *scratch;
    sapq_findings_t *findings;
    uint64_t room; /* for anchors */
    uint32_t *keys;
    uint64_t base, filled; /* the places that those are of */
} scanner_t;

/* An anchor at a break is ahead of its turn, and may come again. */
static sapq_status_t add_anchor(scanner_t *scanner, uint64_t position) {
    sapq_findings_t *findings = scanner->findings;
    if (findings->anchor_count == scanner->room) {
        scanner->room += scanner->room / 2;
        uint64_t *larger = sapq_resize(findings->anchors, scanner->room, sizeof *larger);
        if (!larger) return SAPQ_ERR_MEMORY;
        findings->anchors = larger;
    }
    uint64_t *anchors = findings->anchors, place = findings->anchor_count;
    while (place > 0 && anchors[place - 1] > position)
        place--;
    if (place > 0 && anchors[place - 1] == position) return SAPQ_OK;
    if (place < findings->anchor_count)
        memmove(anchors + place + 1, anchors + place, (findings->anchor_count - place) * sizeof *anchors);
    anchors[place] = position;
    findings->anchor_count++;
    return SAPQ_OK;
}

static sapq_status_t add_run(scanner_t *scanner, sapq_long_run_t run) {
    sapq_findings_t *findings = scanner->findings;
    sapq_long_run_t *runs = sapq_grow(scanner->scratch, findings->runs, findings->run_count, sizeof *runs);
    if (!runs) return SAPQ_ERR_MEMORY;
    (findings->runs = runs)[findings->run_count++] = run;
    return SAPQ_OK;
}

/* The windows that start in [first, last] have one leftmost least key. */
typedef struct reign {
    uint64_t first, last, least;
    uint64_t period;    /* how soon that key recurs; 0 if not within the longest period */
    uint64_t successor; /* the next least, if a lower key ends the reign; else SAPQ_NONE */
} reign_t;

/* `least` may be SAPQ_NONE. */
static reign_t reign_from(scanner_t *scanner, uint64_t first, uint64_t least) {
    const sapq_seeding_t *seeding = scanner->seeding;
    const uint64_t places = seeding->places, total = scanner->text->length - seeding->seed + 1;
    if (scanner->filled < sapq_lesser(first + 2 * places, total)) {
        scanner->base = first;
        scanner->filled = sapq_lesser(first + 2 * places + FRESH_KEYS, total);
        sapq_fill_keys(seeding, scanner->text->words, first, (uint32_t)(scanner->filled - first),
                       scanner->keys);
    }
    const uint64_t base = scanner->base;
    const uint32_t *keys = scanner->keys;
    uint64_t unseen = least + 1;
    if (least == SAPQ_NONE) {
        const sapq_least_t found = sapq_least_key(keys + (first - base), seeding->places);
        least = first + found.first;
        unseen = found.may_recur ? least + 1 : first + places;
    }
    const uint32_t at = (uint32_t)(least - base),
                   limit = (uint32_t)(sapq_lesser(least + places, total) - base);
    uint32_t next = sapq_first_at_most(keys, (uint32_t)(unseen - base), limit, keys[at]), period = 0;
    if (next < limit && keys[next] == keys[at]) {
        period = next - at <= sapq_longest_period(seeding) ? next - at : 0;
        next = keys[at] > 0 ? sapq_first_at_most(keys, next + 1, limit, keys[at] - 1) : limit;
    }
    if (next < limit) return (reign_t){first, base + next - places, least, period, base + next};
    return (reign_t){first, sapq_lesser(least, total - places), least, period, SAPQ_NONE};
}

/* The first of its windows that holds the recurrence, and has the period from its start. */
static uint64_t first_repeating(const scanner_t *scanner, const reign_t *reign) {
    const uint64_t *words = scanner->text->words, bits = scanner->text->bits,
                   again = reign->least + reign->period, places = scanner->seeding->places;
    const uint64_t shared = sapq_common_bits_before(words, reign->least * bits, words, again * bits,
                                                    (reign->least - reign->first) * bits);
    return sapq_greater(reign->least - shared / bits + places, again + 1) - places;
}

/* A run takes the reign on to its own last window. */
static sapq_status_t record_reign(scanner_t *scanner, reign_t *reign) {
    const sapq_text_t *text = scanner->text;
    const uint64_t start = reign->period > 0 ? first_repeating(scanner, reign) : SAPQ_NONE,
                   window = scanner->seeding->window;
    if (start > reign->first) SAPQ_TRY(add_anchor(scanner, reign->least));
    if (start > reign->last) return SAPQ_OK;
    const uint64_t end = sapq_period_end(text->words, text->length, text->bits, reign->least, reign->period);
    if (end < start + window)
        return add_anchor(scanner, sapq_anchor_at_break(scanner->seeding, reign->least, end));
    reign->last = end - window;
    reign->successor = SAPQ_NONE;
    return add_run(scanner,
                   (sapq_long_run_t){start, end, (uint32_t)reign->period, (uint32_t)(reign->least - start)});
}

sapq_status_t sapq_scan_windows(const sapq_seeding_t *seeding, const sapq_text_t *text,
                                sapq_account_t *scratch, sapq_findings_t *findings) {
    /* A random text has two anchors to a window's places. */
    scanner_t scanner = {seeding, text, scratch, findings,
                         .room = sapq_lesser(text->length, text->length / seeding->places * 17 / 8) + 16};
    scanner.keys =
        sapq_alloc(scratch, 2 * seeding->places + FRESH_KEYS + SAPQ_KEY_PADDING, sizeof *scanner.keys);
    *findings = (sapq_findings_t){.anchors = sapq_alloc(scratch, scanner.room, sizeof *findings->anchors)};
    if (!scanner.keys || !findings->anchors) return SAPQ_ERR_MEMORY;
    for (uint64_t first = 0, least = SAPQ_NONE; first + seeding->window <= text->length;) {
        reign_t reign = reign_from(&scanner, first, least);
        SAPQ_TRY(record_reign(&scanner, &reign));
        first = reign.last + 1;
        least = reign.successor;
    }
    sapq_free(scanner.keys);
    return SAPQ_OK;
}

#include "index/anchored/buckets.h"

#include "bits/radix_sort.h"

enum { ANCHORS_A_BUCKET = 4, AHEAD = 8 };

static uint64_t slots_of(uint64_t size) {
    return size <= SAPQ_MOST_CANDIDATES ? size : 2 * size + 1;
}

typedef struct sorter {
    const sapq_text_t *text;
    sapq_account_t *scratch;
    uint64_t depth; /* in bits */
    const uint64_t *positions;
    bool left;
} sorter_t;

/* It has zeros past an end of the text. */
static uint64_t context_word(const sorter_t *sorter, uint64_t position, uint64_t skipped) {
    const sapq_text_t *text = sorter->text;
    const uint64_t bit = position * text->bits, total = text->length * text->bits;
    if (!sorter->left) return bit + skipped < total ? sapq_bits_window(text->words, bit + skipped) : 0;
    return skipped < bit ? sapq_reverse_aligned(sapq_bits_before(text->words, bit - skipped), 64, 1) : 0;
}

/* Each value is an index of `positions`. The sort is stable. */
static sapq_status_t sort_contexts(const sorter_t *sorter, sapq_pair_t *pairs, uint64_t count,
                                   uint64_t skipped) {
    /* The largest group of ties goes on in this call, so the calls nest only log count deep. */
    for (; count > 1 && skipped < sorter->depth; skipped += 64) {
        uint64_t differing = 0;
        for (uint64_t at = 0; at < count; at++) {
            pairs[at].key = context_word(sorter, sorter->positions[pairs[at].value], skipped);
            differing |= pairs[at].key ^ pairs[0].key;
        }
        if (differing == 0) continue;
        SAPQ_TRY(sapq_sort_pairs(sorter->scratch, pairs, count));
        sapq_pair_t *most = pairs;
        uint64_t most_count = 0;
        for (uint64_t begin = 0, end = 0; begin < count; begin = end) {
            while (end < count && pairs[end].key == pairs[begin].key)
                end++;
            if (2 * (end - begin) <= count) {
                SAPQ_TRY(sort_contexts(sorter, pairs + begin, end - begin, skipped + 64));
            } else {
                most = pairs + begin;
                most_count = end - begin;
            }
        }
        pairs = most;
        count = most_count;
    }
    return SAPQ_OK;
}

typedef struct filler {
    sorter_t sorter;
    sapq_writer_t writer;
    uint32_t width;
    sapq_pair_t *pairs; /* these two have room for the fullest bucket */
    uint64_t *ranks;
    uint64_t *gridded;
    uint64_t gridded_count;
} filler_t;

/* The entries ascend. Of two contexts that only padding makes equal the shorter must be first, so each sort
 * starts from the end of the text that it reads towards. */
static sapq_status_t write_sorted(filler_t *filler, uint64_t *entries, uint64_t size) {
    sorter_t *sorter = &filler->sorter;
    sapq_pair_t *pairs = filler->pairs;
    for (uint64_t at = 0; at < size; at++) {
        entries[at] >>= SAPQ_SLOT_PRINT_BITS;
        pairs[size - 1 - at].value = at;
    }
    sorter->positions = entries;
    sorter->left = false;
    SAPQ_TRY(sort_contexts(sorter, pairs, size, 0));
    for (uint64_t rank = 0; rank < size; rank++) {
        sapq_write(&filler->writer, entries[pairs[rank].value], filler->width);
        filler->ranks[pairs[rank].value] = rank;
        pairs[rank].value = rank;
    }
    sorter->left = true;
    SAPQ_TRY(sort_contexts(sorter, pairs, size, 0));
    const uint64_t place = filler->gridded_count;
    for (uint64_t at = 0; at < size; at++) {
        sapq_write(&filler->writer, filler->ranks[pairs[at].value], filler->width);
        if (size > SAPQ_MOST_SCANNED)
            filler->gridded[filler->gridded_count++] = filler->ranks[pairs[at].value];
    }
    sapq_write(&filler->writer, place, filler->width);
    return SAPQ_OK;
}

/* Adds each anchor to the cursors of its buckets, and unless `entries` is NULL puts it where those were. */
static void deal(const sapq_anchor_buckets_t *buckets, const sapq_seeding_t *seeding, const sapq_text_t *text,
                 const sapq_findings_t *findings, uint64_t *cursors, uint64_t *entries) {
    for (uint64_t at = 0; at < findings->anchor_count; at++) {
        const uint64_t position = findings->anchors[at];
        if (at + AHEAD < findings->anchor_count)
            sapq_prefetch(text->words + findings->anchors[at + AHEAD] * text->bits / 64);
        for (uint32_t left = 0; left < 2; left++) {
            if (!sapq_has_side(seeding, text->length, position, left)) continue;
            const sapq_home_t home = sapq_bucket_of(buckets, seeding, text->words, position, left);
            if (entries) entries[cursors[home.line]] = position << SAPQ_SLOT_PRINT_BITS | home.print;
            cursors[home.line]++;
        }
    }
}

/* Turns the buckets' sizes into their starts among the entries, and takes the room that they need. */
static sapq_status_t lay_out(sapq_anchor_buckets_t *buckets, uint64_t *cursors, filler_t *filler,
                             sapq_account_t *account) {
    uint64_t slots = 0, fullest = 0, gridded = 0;
    for (uint64_t bucket = 0; bucket < buckets->count; bucket++) {
        slots += slots_of(cursors[bucket]);
        fullest = sapq_greater(fullest, cursors[bucket]);
        gridded += cursors[bucket] > SAPQ_MOST_SCANNED ? cursors[bucket] : 0;
    }
    SAPQ_TRY(sapq_ints_init(&buckets->starts, account, buckets->count + 1, slots));
    SAPQ_TRY(
        sapq_ints_init(&buckets->slots, account, slots, filler->sorter.text->length << SAPQ_SLOT_PRINT_BITS));
    for (uint64_t bucket = 0, entry = 0, slot = 0; bucket < buckets->count; bucket++) {
        const uint64_t size = cursors[bucket];
        sapq_int_put(buckets->starts, bucket + 1, slot += slots_of(size));
        cursors[bucket] = entry;
        entry += size;
    }
    filler->writer = (sapq_writer_t){.next = buckets->slots.words};
    filler->width = buckets->slots.width;
    filler->pairs = sapq_alloc(filler->sorter.scratch, fullest, sizeof *filler->pairs);
    filler->ranks = sapq_alloc(filler->sorter.scratch, fullest, sizeof *filler->ranks);
    filler->gridded = sapq_alloc(filler->sorter.scratch, gridded, sizeof *filler->gridded);
    return filler->pairs && filler->ranks && filler->gridded ? SAPQ_OK : SAPQ_ERR_MEMORY;
}

sapq_status_t sapq_anchor_buckets_build(sapq_anchor_buckets_t *buckets, const sapq_seeding_t *seeding,
                                        const sapq_text_t *text, sapq_findings_t *findings,
                                        sapq_account_t *account, sapq_account_t *scratch) {
    filler_t filler = {.sorter = {text, scratch, sapq_sorted_depth(seeding) * text->bits, NULL, false}};
    buckets->count = 2 * (findings->anchor_count / ANCHORS_A_BUCKET + 1);
    uint64_t *cursors = sapq_alloc(scratch, buckets->count, sizeof *cursors),
             *entries = sapq_alloc(scratch, 2 * findings->anchor_count, sizeof *entries);
    if (!cursors || !entries) return SAPQ_ERR_MEMORY;
    deal(buckets, seeding, text, findings, cursors, NULL);
    SAPQ_TRY(lay_out(buckets, cursors, &filler, account));
    deal(buckets, seeding, text, findings, cursors, entries);
    sapq_free(findings->anchors);
    for (uint64_t bucket = 0, begin = 0; bucket < buckets->count; begin = cursors[bucket++]) {
        const uint64_t size = cursors[bucket] - begin;
        if (size > SAPQ_MOST_CANDIDATES) SAPQ_TRY(write_sorted(&filler, entries + begin, size));
        for (uint64_t at = 0; size <= SAPQ_MOST_CANDIDATES && at < size; at++)
            sapq_write(&filler.writer, entries[begin + at], filler.width);
    }
    sapq_writer_finish(&filler.writer);
    sapq_free(cursors);
    sapq_free(entries);
    sapq_free(filler.pairs);
    sapq_free(filler.ranks);
    SAPQ_TRY(sapq_grid_build(&buckets->grid, account, scratch, filler.gridded, filler.gridded_count));
    sapq_free(filler.gridded);
    return SAPQ_OK;
}

#include "sort/ties/successors.h"

#include <string.h>

/* Writes the successor of each anchor in `anchors`, the bits of the positions from 64 * word, and returns how
 * many. One that has none stands for its own. */
static inline uint64_t find_successors(const sapq_scan_t *scan, uint64_t word, uint64_t anchors,
                                       uint64_t *successors) {
    const sapq_text_t text = *scan->text;
    uint64_t windows[SAPQ_WORDS_AT_ONCE], count = 0;
    uint32_t buckets[SAPQ_WORDS_AT_ONCE];
    if (anchors == 0) return 0;
    for (; anchors != 0; anchors &= anchors - 1, count++) {
        successors[count] = 64 * word + sapq_lowest_bit(anchors);
        windows[count] = sapq_bits_window(text.words, (successors[count] + 1) * text.bits);
    }
    sapq_parts_of(&scan->buckets.keys, windows, count, buckets);
    for (uint64_t at = 0; at < count; at++) {
        const uint64_t next = successors[at] + 1, offset = scan->buckets.offsets[buckets[at]];
        if (next + scan->sampler->window_length > text.length) continue;
        const uint64_t successor =
            offset != SAPQ_PERIODIC ? next + offset : sapq_run_successor(scan, sapq_run_end(scan, next));
        if (successor != SAPQ_NONE) successors[at] = successor;
    }
    return count;
}

typedef struct pass {
    const sapq_ties_t *ties;
    const sapq_scan_t *scan;
    uint64_t unfinished[SAPQ_MAX_THREADS]; /* the first word of a share with a successor past its end */
} pass_t;

/* Threads would have to take turns at each word, which costs more than they save. */
static void mark_tied(const sapq_ties_t *ties, const sapq_bitvector_t *members) {
    const uint64_t words = (ties->tied->length + 63) / 64;
    for (uint64_t word = 0; word < words; word++) {
        for (uint64_t rest = word + 1 < words ? sapq_grouped(ties->tied, word + 1) : 0; rest != 0;
             rest &= rest - 1)
            sapq_prefetch(members->words +
                          sapq_slot(ties->order, 64 * word + 64 + sapq_lowest_bit(rest)) / 64);
        for (uint64_t rest = sapq_grouped(ties->tied, word); rest != 0; rest &= rest - 1)
            sapq_bit_set(members, sapq_slot(ties->order, 64 * word + sapq_lowest_bit(rest)));
    }
}

/* Marks the successors that lie before word `limit`, and returns the first word with one that does not. They
 * point rightwards, so going leftwards meets none of those that it marks. */
static uint64_t mark_successors_in(const sapq_scan_t *scan, sapq_stretch_t words, uint64_t limit) {
    const sapq_bitvector_t members = scan->marks;
    uint64_t unfinished = words.end;
    for (uint64_t word = words.end; word-- > words.begin;) {
        uint64_t successors[64];
        for (uint64_t at = find_successors(scan, word, members.words[word], successors); at-- > 0;) {
            const uint64_t successor = successors[at];
            if (successor / 64 < limit) {
                sapq_bit_set(&members, successor);
            } else {
                unfinished = word;
            }
        }
    }
    return unfinished;
}

static sapq_status_t mark_successors(void *user, sapq_share_t share) {
    pass_t *pass = user;
    const sapq_stretch_t words = sapq_words_of(share, pass->scan->marks.length);
    pass->unfinished[share.number] = mark_successors_in(pass->scan, words, words.end);
    return SAPQ_OK;
}

/* Going over the end of a share again marks a few members more than are needed, which does no harm. */
void sapq_mark_members(const sapq_ties_t *ties, const sapq_scan_t *scan) {
    pass_t pass = {ties, scan, {0}};
    const sapq_bitvector_t members = scan->marks;
    memset(members.words, 0, (members.length / 64 + 1) * sizeof *members.words);
    mark_tied(ties, &members);
    sapq_share_out(scan->threads, mark_successors, &pass);
    for (sapq_share_t share = {scan->threads, scan->threads}; share.number-- > 0;)
        mark_successors_in(
            scan, (sapq_stretch_t){pass.unfinished[share.number], sapq_words_of(share, members.length).end},
            UINT64_MAX);
    for (uint64_t run = 0; run < scan->run_count; run++) {
        const uint64_t successor = sapq_run_successor(scan, scan->runs[run].end);
        if (successor != SAPQ_NONE) sapq_bit_set(&members, successor);
    }
}

/* The successor of a member that is not tied may be no member. It gets some number, and is never followed.
 * Only the positions near a run's two ends have anchors, so fewer than 256 lie before any successor. */
static sapq_status_t number_successors(void *user, sapq_share_t share) {
    const sapq_ties_t *ties = ((const pass_t *)user)->ties;
    const sapq_scan_t *scan = ((const pass_t *)user)->scan;
    const sapq_bitvector_t members = scan->marks;
    const sapq_stretch_t words = sapq_words_of(share, members.length);
    for (uint64_t word = words.begin; word < words.end; word++) {
        if (members.words[word] == 0) continue;
        const uint64_t first = sapq_ones_before(&members, 64 * word);
        uint64_t successors[64];
        for (uint64_t at = find_successors(scan, word, members.words[word], successors); at-- > 0;)
            ties->steps[first + at] = (uint8_t)(sapq_ones_before(&members, successors[at]) - first - at);
    }
    return SAPQ_OK;
}

void sapq_number_successors(const sapq_ties_t *ties, const sapq_scan_t *scan) {
    sapq_share_out(scan->threads, number_successors, &(pass_t){ties, scan, {0}});
}

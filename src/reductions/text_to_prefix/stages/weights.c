#include "reductions/text_to_prefix/stages/weights.h"

#include "bits/batch.h"
#include "sort/scan/passage.h"
#include "succinct/slider.h"

enum { SLID_WORDS = SAPQ_SLID_AT_ONCE / 64 };

typedef struct weigher {
    const sapq_context_tree_t *tree;
    const sapq_scan_t *scan;
    uint32_t *anchors; /* by share, and then by place */
    uint64_t places;   /* the contexts as the text has them, if those are few; else the parts of the tree */
    sapq_slider_t slider;
} weigher_t;

/* Those with a whole context. */
static inline uint64_t anchors_in(const sapq_scan_t *scan, uint64_t word) {
    return scan->marks.words[word] & ~sapq_low_mask(word == 0 ? scan->reach : 0);
}

static sapq_status_t weigh_contexts(void *user, sapq_share_t share) {
    const weigher_t *weigher = user;
    const sapq_scan_t *scan = weigher->scan;
    uint32_t *anchors = weigher->anchors + share.number * weigher->places;
    const sapq_stretch_t words = sapq_words_of(share, scan->marks.length);
    const uint64_t bits = scan->text->bits, shift = 64 - scan->reach * bits;
    sapq_passage_t passage;
    for (uint64_t word = words.begin; word < words.end; word++) {
        const uint8_t *word_before = sapq_passage_reach(&passage, scan->text, words, word) - sizeof(uint64_t);
        for (uint64_t rest = anchors_in(scan, word); rest != 0; rest &= rest - 1)
            anchors[sapq_passage_window(word_before, shift + sapq_lowest_bit(rest) * bits) >> shift]++;
    }
    return SAPQ_OK;
}

/* Takes the anchors of SAPQ_SLID_AT_ONCE positions, none of them near the text's start. The slider reads
 * those backwards. */
static void weigh_by_sliding(const weigher_t *weigher, uint64_t first_word, uint32_t *anchors) {
    const sapq_scan_t *scan = weigher->scan;
    const uint64_t count = SAPQ_SLID_AT_ONCE + weigher->slider.depth;
    uint64_t symbols[SAPQ_SLID_AT_ONCE + 64], backwards[SAPQ_SLID_AT_ONCE + 64];
    uint32_t parts[SAPQ_SLID_AT_ONCE];
    sapq_read_numbers(scan->text->words, scan->text->bits, 64 * first_word - 1 - weigher->slider.depth, count,
                      symbols);
    for (uint64_t at = 0; at < count; at++)
        backwards[at] = symbols[count - 1 - at];
    sapq_slide(&weigher->slider, backwards, parts);
    for (uint64_t word = 0; word < SLID_WORDS; word++) {
        for (uint64_t rest = scan->marks.words[first_word + word]; rest != 0; rest &= rest - 1)
            anchors[parts[SAPQ_SLID_AT_ONCE - 1 - 64 * word - sapq_lowest_bit(rest)]]++;
    }
}

static void weigh_by_search(const weigher_t *weigher, uint64_t word, uint32_t *anchors) {
    const sapq_scan_t *scan = weigher->scan;
    uint64_t contexts[SAPQ_WORDS_AT_ONCE], count = 0;
    uint32_t parts[SAPQ_WORDS_AT_ONCE];
    for (uint64_t rest = anchors_in(scan, word); rest != 0; rest &= rest - 1)
        contexts[count++] = (64 * word + sapq_lowest_bit(rest) - scan->reach) * scan->text->bits;
    if (count == 0) return;
    sapq_read_windows(scan->text->words, contexts, count, contexts);
    sapq_reverse_windows(contexts, count, scan->reach, scan->text->bits, contexts);
    sapq_parts_of(&weigher->tree->parts, contexts, count, parts);
    for (uint64_t at = 0; at < count; at++)
        anchors[parts[at]]++;
}

static sapq_status_t weigh_parts(void *user, sapq_share_t share) {
    const weigher_t *weigher = user;
    uint32_t *anchors = weigher->anchors + share.number * weigher->places;
    const sapq_stretch_t words = sapq_words_of(share, weigher->scan->marks.length);
    for (uint64_t word = words.begin; word < words.end;) {
        if (weigher->slider.steps && word > 1 && word + SLID_WORDS < words.end) {
            weigh_by_sliding(weigher, word, anchors);
            word += SLID_WORDS;
        } else {
            weigh_by_search(weigher, word++, anchors);
        }
    }
    return SAPQ_OK;
}

sapq_status_t sapq_weigh_nodes(const sapq_context_tree_t *tree, const sapq_scan_t *scan,
                               sapq_account_t *scratch, uint64_t *stopping) {
    const uint64_t tabled = sapq_tabled_contexts(scan);
    weigher_t weigher = {tree, scan, NULL, tabled > 0 ? tabled : tree->parts.count, {0}};
    if (tabled == 0)
        SAPQ_TRY(sapq_slider_init(&weigher.slider, scratch, &tree->parts, scan->text->bits,
                                  sapq_slider_room(scan)));
    sapq_task_count(scan->task,
                    tabled > 0             ? "by table"
                    : weigher.slider.steps ? "by automaton"
                                           : "by search",
                    1);
    sapq_task_count(scan->task, "table entries", tabled);
    sapq_task_count(scan->task, "anchors", scan->anchor_count);
    if (weigher.slider.steps) sapq_task_count(scan->task, "positions", scan->text->length);
    weigher.anchors = sapq_alloc(scratch, scan->threads * weigher.places, sizeof *weigher.anchors);
    if (!weigher.anchors) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(sapq_share_out(scan->threads, tabled > 0 ? weigh_contexts : weigh_parts, &weigher));
    for (uint64_t place = 0; place < weigher.places; place++) {
        const uint32_t node =
            tabled > 0 ? sapq_context_stop(tree, sapq_context_of(scan, place)) : tree->stops[place];
        for (uint64_t share = 0; share < scan->threads; share++)
            stopping[node] += weigher.anchors[share * weigher.places + place];
    }
    sapq_free(weigher.anchors);
    sapq_slider_free(&weigher.slider);
    return SAPQ_OK;
}

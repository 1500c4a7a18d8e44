#include "reductions/text_to_prefix/stages/contexts.h"

#include "core/structure.h"

enum { CHUNK = 64 };

/* The distinct first q symbols of the anchors' suffixes, padded with zeros, each with its first rank. */
typedef struct heads {
    sapq_pair_t *items;
    uint64_t count;
} heads_t;

static void fetch_chunk(const sapq_anchors_t *anchors, const sapq_text_t *text, uint32_t context,
                        uint64_t first, uint64_t *starts) {
    const sapq_ints_t positions = anchors->positions;
    const uint64_t *words = text->words;
    const uint64_t bits = text->bits, end = sapq_lesser(first + CHUNK, anchors->count);
    for (uint64_t rank = first; rank < end; rank++) {
        const uint64_t start = starts[rank - first] = (sapq_int(positions, rank) - context) * bits;
        sapq_prefetch(words + start / 64);
        sapq_prefetch(words + start / 64 + 1);
    }
}

/* Every head but those of the last q anchors is a key of the text, or the key of an edge suffix. */
static sapq_status_t read_anchors(sapq_contexts_t *contexts, sapq_account_t *home, const sapq_scan_t *scan,
                                  const sapq_anchors_t *anchors, heads_t *heads) {
    const sapq_sampler_t sampler = *scan->sampler;
    const uint64_t *text = scan->text->words, total = anchors->count;
    const uint32_t context = sampler.tau - 1, context_bits = context * sampler.bits,
                   key_shift = 64 - sapq_key_bits(&sampler);
    uint64_t *words = sapq_stream_alloc(home, total * context_bits);
    sapq_pair_t *items =
        sapq_alloc(scan->scratch, sapq_lesser(total, scan->key_count + sampler.tau + sampler.key_length) + 1,
                   sizeof *items);
    if (!words || !items) return SAPQ_ERR_MEMORY;
    sapq_writer_t writer = {.next = words};
    uint64_t starts[2][CHUNK] = {{0}}, count = 0, previous = 0;
    fetch_chunk(anchors, scan->text, context, 0, starts[0]);
    for (uint64_t first = 0; first < total; first += CHUNK) {
        fetch_chunk(anchors, scan->text, context, first + CHUNK, starts[(first / CHUNK + 1) % 2]);
        const uint64_t *start = starts[first / CHUNK % 2];
        for (uint64_t rank = first; rank < sapq_lesser(first + CHUNK, total); rank++, start++) {
            sapq_write(
                &writer,
                sapq_reverse_symbols(sapq_bits_read(text, *start, context_bits), context, sampler.bits),
                context_bits);
            const uint64_t head = sapq_bits_window(text, *start + context_bits) >> key_shift;
            if (rank == 0 || head != previous) items[count++] = (sapq_pair_t){head, rank};
            previous = head;
        }
    }
    sapq_writer_finish(&writer);
    items[count].value = total;
    *heads = (heads_t){items, count};
    contexts->strings = (sapq_strings_t){words, total, context, sampler.bits, NULL};
    return SAPQ_OK;
}

/* The number of heads below `head`. It gallops from *cursor, the last answer, which is usually close. */
static uint64_t seek(const heads_t *heads, uint64_t *cursor, uint64_t head) {
    uint64_t first = *cursor > 0 && heads->items[*cursor - 1].key >= head ? 0 : *cursor, stride = 1;
    for (; first + stride <= heads->count && heads->items[first + stride - 1].key < head; stride *= 2)
        first += stride;
    return *cursor = first + sapq_pairs_below(heads->items + first,
                                              sapq_lesser(stride - 1, heads->count - first), head);
}

/* The heads of the anchors so near the end that padding could make them look like the rest of a key. */
static bool is_padded_head(const sapq_scan_t *scan, uint64_t head, uint32_t length) {
    const sapq_text_t *text = scan->text;
    /* Such a head has a zero where the rest of the key has its last symbol. */
    if ((head >> ((scan->sampler->key_length - length) * text->bits) & sapq_low_mask(text->bits)) != 0)
        return false;
    for (uint64_t kept = 1; kept < length && kept <= text->length; kept++) {
        if (sapq_key_at(scan->sampler, text->words, text->length - kept) == head) return true;
    }
    return false;
}

sapq_status_t sapq_contexts_gather(sapq_contexts_t *contexts, const sapq_build_t *build,
                                   const sapq_scan_t *scan, const sapq_anchors_t *anchors) {
    const bool with_high = build->queries & SAPQ_RANGE_QUERIES;
    const sapq_sampler_t *sampler = scan->sampler;
    const uint64_t key_mask = sapq_low_mask(sapq_key_bits(sampler));
    heads_t heads;
    *contexts = (sapq_contexts_t){0};
    SAPQ_TRY(read_anchors(contexts, build->scratch, scan, anchors, &heads));
    contexts->low = sapq_alloc(scan->scratch, scan->key_count, sizeof *contexts->low);
    contexts->high = sapq_alloc(scan->scratch, with_high ? scan->key_count : 0, sizeof *contexts->high);
    if (!contexts->low || !contexts->high) return SAPQ_ERR_MEMORY;
    uint64_t cursors[64] = {0};
    for (uint64_t at = 0; at < scan->key_count; at++) {
        const uint32_t offset = sapq_scan_offset(scan->keys[at]);
        if (offset == SAPQ_PERIODIC) continue;
        const uint32_t rest_length = sampler->key_length - offset;
        const uint64_t first = scan->keys[at].key << (offset * sampler->bits) & key_mask,
                       last = first | sapq_low_mask(offset * sampler->bits);
        uint64_t low = heads.items[seek(&heads, &cursors[offset], first)].value;
        if (is_padded_head(scan, first, rest_length)) {
            while (scan->text->length - sapq_int(anchors->positions, low) < rest_length)
                low++;
        }
        contexts->low[at] = (uint32_t)low;
        if (with_high)
            contexts->high[at] =
                (uint32_t)heads
                    .items[last == key_mask ? heads.count : seek(&heads, &cursors[offset], last + 1)]
                    .value;
    }
    sapq_free(heads.items);
    return SAPQ_OK;
}

/* Shares the bins out, each share with a buffer to sort them in. */
#include "sort/anchors/anchor_sort.h"

#include <inttypes.h>

#include "sort/anchors/bin_sort.h"
#include "sort/anchors/bins.h"

/* The bits that an anchor takes while its bin is sorted, with as many to spare. */
enum { BUFFERED_BITS = 260 };

typedef struct pass {
    const sapq_bins_t *bins;
    sapq_bin_sorter_t *sorters;
    uint64_t claimed; /* bins */
} pass_t;

static sapq_stretch_t ranks_of(const sapq_bins_t *bins, uint64_t bin) {
    return (sapq_stretch_t){.begin = bin == 0 ? 0 : bins->ends[bin - 1], .end = bins->ends[bin]};
}

static sapq_status_t sort_share(void *user, sapq_share_t share) {
    pass_t *pass = user;
    const sapq_bins_t *bins = pass->bins;
    for (;;) {
        const uint64_t bin = sapq_claim(&pass->claimed);
        if (bin >= bins->words.count) return SAPQ_OK;
        sapq_sort_bin(pass->sorters + share.number, ranks_of(bins, bin), sapq_bin_depth(bins, bin));
    }
}

/* The anchors of the largest bin that is to be sorted in a buffer. */
static uint64_t buffer_capacity(const sapq_scan_t *scan, const sapq_bins_t *bins, uint64_t room) {
    const uint64_t usual = sapq_usual_buffer(scan);
    const uint64_t affordable = sapq_greater(usual, room / BUFFERED_BITS / scan->threads);
    uint64_t capacity = 0;
    for (uint64_t bin = 0; bin < bins->words.count; bin++) {
        /* A bin of one word is most likely a repeat, which a large buffer would not help. */
        const uint64_t most = sapq_bin_depth(bins, bin) < 64 ? affordable : usual;
        const sapq_stretch_t ranks = ranks_of(bins, bin);
        const uint64_t size = ranks.end - ranks.begin;
        if (size <= most) capacity = sapq_greater(capacity, size);
    }
    return capacity;
}

static sapq_status_t sort_bins(const sapq_scan_t *scan, const sapq_anchor_order_t *order,
                               const sapq_bins_t *bins, sapq_account_t *scratch, uint64_t room) {
    pass_t pass = {.bins = bins, .sorters = sapq_alloc(scratch, scan->threads, sizeof *pass.sorters)};
    if (!pass.sorters) return SAPQ_ERR_MEMORY;

    const uint64_t capacity = buffer_capacity(scan, bins, room);
    const uint64_t padded = capacity + SAPQ_BIN_PADDING;
    for (uint32_t share = 0; share < scan->threads; share++) {
        uint64_t *words = sapq_alloc(scratch, 2 * padded + capacity / 64 + 1, sizeof *words);
        if (!words) return SAPQ_ERR_MEMORY;
        pass.sorters[share] = (sapq_bin_sorter_t){
            .scan = scan,
            .order = order,
            .share = {share, scan->threads},
            .capacity = capacity,
            .words = words,
            .spare = words + padded,
            .ties = words + 2 * padded,
        };
    }
    SAPQ_TRY(sapq_share_out(scan->threads, sort_share, &pass));

    sapq_task_count(scan->task, "bins", bins->words.count);
    for (uint32_t share = 0; share < scan->threads; share++) {
        const sapq_bin_sorter_t *sorter = &pass.sorters[share];
        sapq_task_count(scan->task, "anchors", sorter->buffered);
        sapq_task_count(scan->task, "unbuffered anchors", sorter->in_place);
        sapq_task_count(scan->task, "rereads", sorter->reread);
    }
    return SAPQ_OK;
}

sapq_status_t sapq_sort_anchors(sapq_task_t *task, const sapq_scan_t *scan, uint64_t budget,
                                sapq_account_t *account, sapq_anchor_order_t *order) {
    const sapq_text_t *text = scan->text;
    *order = (sapq_anchor_order_t){.count = scan->anchor_count};
    if (order->count > SAPQ_MAX_STRINGS) {
        return SAPQ_FAIL(task->error, SAPQ_ERR_LIMIT,
                         "%" PRIu64 " anchors are too many, the most being %" PRIu64 ": raise tau",
                         order->count, SAPQ_MAX_STRINGS);
    }

    /* The four spare slots become the padding of the packed array. */
    SAPQ_TRY(sapq_slots_init(&order->positions, account, order->count + 4, text->length));
    SAPQ_TRY(sapq_bitvector_init(&order->tied, scan->scratch, order->count));
    sapq_bins_t bins;
    sapq_account_t *scratch = sapq_account_child(scan->scratch, "bins");
    SAPQ_TRY(sapq_bins_fill(&bins, scratch, scan, order->positions, sapq_room_left(task, budget)));

    sapq_task_phase(task, "sort anchors");
    SAPQ_TRY(sort_bins(scan, order, &bins, scratch, sapq_room_left(task, budget)));
    sapq_account_destroy(scratch);
    return SAPQ_OK;
}

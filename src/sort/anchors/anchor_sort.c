/* Shares the bins out, each share with a buffer to sort them in. */
#include "sort/anchors/anchor_sort.h"

#include <inttypes.h>

#include "sort/anchors/bin_sort.h"
#include "sort/anchors/bins.h"

/* The bits that an anchor may take while its bin is sorted: two words, and two pairs in a run. */
enum { BUFFERED_BITS = 384 };

typedef struct pass {
    const sapq_bins_t *bins;
    sapq_bin_sorter_t sorter;
    sapq_bin_work_t work[SAPQ_MAX_THREADS];
} pass_t;

/* Goes through `count` bins in the order of their ranks. Without a buffer, it only raises *largest to the
 * size of any that is to be sorted. */
static sapq_status_t visit_bins(const sapq_bins_t *bins, sapq_bin_sorter_t *sorter, uint64_t first,
                                uint64_t count, uint32_t depth, uint64_t *largest) {
    const uint32_t *parts = bins->parts, *ends = sapq_bin_ends(bins, sorter->scan);
    for (uint64_t bin = first; bin < first + count; sorter->first = ends[bin++]) {
        const uint64_t size = (sorter->end = ends[bin]) - sorter->first;
        if (parts[bin] != 0) {
            SAPQ_TRY(
                visit_bins(bins, sorter, parts[bin], 1 << SAPQ_SPLIT_BITS, depth + SAPQ_SPLIT_BITS, largest));
        } else if (!sorter->words) {
            *largest = sapq_greater(*largest, size <= sorter->most ? size : 0);
        } else if (sorter->stretch.begin <= sorter->first && sorter->first < sorter->stretch.end) {
            SAPQ_TRY(sapq_sort_bin(sorter, depth));
        }
    }
    return SAPQ_OK;
}

static sapq_status_t visit_all_bins(const sapq_bins_t *bins, sapq_bin_sorter_t sorter, uint64_t *largest) {
    return visit_bins(bins, &sorter, 0, UINT64_C(1) << bins->first_bits, bins->first_bits, largest);
}

static sapq_status_t sort_share(void *user, sapq_share_t share) {
    pass_t *pass = user;
    sapq_bin_work_t work = {0};
    sapq_bin_sorter_t sorter = pass->sorter;
    sorter.share = share;
    sorter.stretch = sapq_stretch_of(share, sorter.order->count, 1);
    sorter.words += (2 * sorter.most + SAPQ_SORT_PADDING) * share.number;
    sorter.spare = sorter.words + sorter.most;
    sorter.work = &work;
    const sapq_status_t status = visit_all_bins(pass->bins, sorter, &(uint64_t){0});
    pass->work[share.number] = work;
    return status;
}

static void count_work(const sapq_task_t *task, const pass_t *pass) {
    sapq_task_count(task, "bins", pass->bins->count);
    for (const sapq_bin_work_t *work = pass->work; work < pass->work + task->threads; work++) {
        sapq_task_count(task, "anchors", work->by_radix);
        sapq_task_count(task, "quicksorted anchors", work->by_quicksort);
        sapq_task_count(task, "rereads", work->reread);
    }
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
    SAPQ_TRY(sapq_bins_fill(&bins, scan, order->positions));

    sapq_task_phase(task, "sort anchors");
    pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    sapq_bin_sorter_t sorter = {.scan = scan,
                                .order = order,
                                .text = text->words,
                                .text_bits = text->length * text->bits,
                                .position_mask = sapq_low_mask(sapq_bit_width(text->length)),
                                .bits = text->bits,
                                .position_bits = sapq_bit_width(text->length),
                                .even_size = order->count >> bins.first_bits,
                                .lock = &lock};
    /* A bin that could not be split is better sorted than left tied, if there is room. */
    sorter.most = sapq_greater(bins.most, sapq_room_left(task, budget) / BUFFERED_BITS / scan->threads);
    uint64_t largest = 1;
    SAPQ_TRY(visit_all_bins(&bins, sorter, &largest));
    sorter.most = largest;
    sorter.words =
        sapq_alloc(scan->scratch, (2 * largest + SAPQ_SORT_PADDING) * scan->threads, sizeof *sorter.words);
    pass_t pass = {.bins = &bins, .sorter = sorter};
    SAPQ_TRY(sorter.words ? sapq_share_out(scan->threads, sort_share, &pass) : SAPQ_ERR_MEMORY);
    count_work(task, &pass);
    sapq_free(sorter.words);
    sapq_free(bins.parts);
    sapq_free(bins.cursors);
    return SAPQ_OK;
}

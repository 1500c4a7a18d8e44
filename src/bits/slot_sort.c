/* Introsort (Musser, 1997): quicksort, and heapsort where that recurses too deep. */
#include "bits/slot_sort.h"

#include "base/word.h"

enum { INSERTION_LIMIT = 12 };

typedef struct sorting {
    sapq_slots_t slots;
    sapq_precedes_t precedes;
    const void *context;
} sorting_t;

static inline bool is_before(const sorting_t *sorting, uint64_t left, uint64_t right) {
    return sorting->precedes(sorting->context, sapq_slot(sorting->slots, left),
                             sapq_slot(sorting->slots, right));
}

static inline void swap(const sorting_t *sorting, uint64_t left, uint64_t right) {
    const uint64_t item = sapq_slot(sorting->slots, left);
    sapq_slot_set(sorting->slots, left, sapq_slot(sorting->slots, right));
    sapq_slot_set(sorting->slots, right, item);
}

static void sift_down(const sorting_t *sorting, uint64_t begin, uint64_t count, uint64_t parent) {
    for (uint64_t child = 0; (child = 2 * parent + 1) < count; parent = child) {
        child += child + 1 < count && is_before(sorting, begin + child, begin + child + 1);
        if (!is_before(sorting, begin + parent, begin + child)) return;
        swap(sorting, begin + parent, begin + child);
    }
}

static void sort_by_heap(const sorting_t *sorting, uint64_t begin, uint64_t count) {
    for (uint64_t parent = count / 2; parent-- > 0;)
        sift_down(sorting, begin, count, parent);
    while (--count > 0) {
        swap(sorting, begin, begin + count);
        sift_down(sorting, begin, count, 0);
    }
}

/* Returns a cut with nothing after it that precedes anything before it, and neither side empty. */
static uint64_t split(const sorting_t *sorting, uint64_t begin, uint64_t end) {
    const uint64_t middle = begin + (end - begin) / 2;
    if (is_before(sorting, middle, begin)) swap(sorting, middle, begin);
    if (is_before(sorting, end - 1, middle)) swap(sorting, end - 1, middle);
    if (is_before(sorting, middle, begin)) swap(sorting, middle, begin);
    const uint64_t pivot = sapq_slot(sorting->slots, middle);
    for (uint64_t left = begin, right = end - 1;;) {
        while (sorting->precedes(sorting->context, sapq_slot(sorting->slots, ++left), pivot)) {
        }
        while (sorting->precedes(sorting->context, pivot, sapq_slot(sorting->slots, --right))) {
        }
        if (left >= right) return left;
        swap(sorting, left, right);
    }
}

static void sort_range(const sorting_t *sorting, uint64_t begin, uint64_t end, uint32_t splits_left) {
    for (; end - begin > INSERTION_LIMIT; splits_left--) {
        if (splits_left == 0) {
            sort_by_heap(sorting, begin, end - begin);
            return;
        }
        const uint64_t cut = split(sorting, begin, end);
        sort_range(sorting, cut, end, splits_left - 1);
        end = cut;
    }
    for (uint64_t next = begin + 1; next < end; next++) {
        for (uint64_t at = next; at > begin && is_before(sorting, at, at - 1); at--)
            swap(sorting, at, at - 1);
    }
}

void sapq_sort_slots(sapq_slots_t slots, uint64_t begin, uint64_t end, sapq_precedes_t precedes,
                     const void *context) {
    sort_range(&(sorting_t){slots, precedes, context}, begin, end, 2 * sapq_bit_width(end - begin));
}

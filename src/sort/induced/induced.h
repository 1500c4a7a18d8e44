/* The sorter by induction: SA-IS (Nong, Zhang and Chan, 2009), without its first round.
 *
 * A suffix *rises* if it is below the next one, and else *falls*. A *valley* is a rising suffix after a
 * falling one, and its *piece* is the text up to and with the next valley. Once the valleys are in order, two
 * passes over the array induce all other suffixes.
 *
 * If few pieces differ, a hash table names them, and only the different ones are sorted. Otherwise the
 * valleys are sorted by their text, and only those that stay tied are named. Either way the names make a
 * string of at most half the length, which is sorted in the same way as the next *level*. */
#ifndef SAPQ_SORT_INDUCED_INDUCED_H
#define SAPQ_SORT_INDUCED_INDUCED_H

#include "base/slots.h"
#include "base/task.h"

/* Symbols as an array of numbers. */
typedef struct sapq_unpacked {
    const void *symbols;
    uint64_t length;
    uint32_t width; /* in bytes: 1, 2, 4, or with wide slots 8 */
    uint64_t sigma; /* above every symbol, and for a width of 4 at most 2^31. Bytes need not set it. */
    bool is_frugal; /* whether its sort takes no memory only to be faster */
} sapq_unpacked_t;

/* The sort keeps a flag in each slot, so 32 bits reach only half as far. So do libdivsufsort's signed
 * numbers. */
static inline bool sapq_flags_need_wide_slots(uint64_t length) {
    return 2 * length + 2 > SAPQ_NARROW_LIMIT;
}

/* Fills suffixes[0, length), which must be wide if that says so. `task` gets the counts of operations, and
 * may be NULL. */
sapq_status_t sapq_induce_array(const sapq_task_t *task, sapq_account_t *scratch, sapq_unpacked_t string,
                                sapq_slots_t suffixes);

/* The same for a text that is not empty, in less memory and more time: it is read as it is packed. */
sapq_status_t sapq_induce_packed(const sapq_task_t *task, sapq_account_t *scratch, const sapq_text_t *text,
                                 sapq_slots_t suffixes);

/* As sapq_bwt, for a length that is not 0. It takes its working array from `scratch`. */
sapq_status_t sapq_induce_bwt(const sapq_task_t *task, sapq_account_t *scratch, const uint8_t *bytes,
                              uint64_t length, uint8_t *out, uint64_t *primary);

#endif

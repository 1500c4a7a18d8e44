/* Rewrites an array in place with fewer bits an item, on any number of threads. */
#ifndef SAPQ_BITS_NARROW_H
#define SAPQ_BITS_NARROW_H

#include "base/slots.h"
#include "bits/stream.h"

/* Keeps the highest `kept` bits of each of the `count` numbers of a stream: 1 to `width`. */
void sapq_keep_high_bits(uint64_t *words, uint64_t count, uint32_t width, uint32_t kept, uint32_t threads);

/* Makes a stream of `count` slots that fit `width` bits each. Returns the bits of its unfinished word, for
 * which a short block may have no room. */
uint64_t sapq_pack_slots(sapq_slots_t slots, uint64_t count, uint32_t width, uint32_t threads);

#endif

/* Reads and writes packed streams a batch at a time, in vectors where there are any. */
#ifndef SAPQ_CORE_BATCH_H
#define SAPQ_CORE_BATCH_H

#include "core/stream.h"

/* Sets windows[i] to sapq_bits_window(words, starts[i]). The two arrays may be one. */
void sapq_read_windows(const uint64_t *words, const uint64_t *starts, uint64_t count, uint64_t *windows);

/* Reads numbers [first, first + count) of a stream whose numbers have `width` bits, 0 to 64. */
void sapq_read_numbers(const uint64_t *words, uint32_t width, uint64_t first, uint64_t count,
                       uint64_t *numbers);

/* As sapq_write for each of `numbers`, which it spoils. */
void sapq_write_numbers(sapq_writer_t *writer, uint64_t *numbers, uint64_t count, uint32_t width);

/* Rewrites a stream of `count` numbers in place, with the highest `kept` bits of each: 1 to `width`. */
void sapq_keep_high_bits(uint64_t *words, uint64_t count, uint32_t width, uint32_t kept);

#endif

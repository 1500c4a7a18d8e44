/* Notices a read whose name an earlier one has, since their lines of BED could not be told apart. */
#ifndef HARNESS_LOCATE_NAMES_H
#define HARNESS_LOCATE_NAMES_H

#include "base/support.h"

/* It remembers so many names, which bounds its memory. */
enum { MOST_READ_NAMES = 1 << 21 };

/* Start one as {0}. */
typedef struct read_names {
    uint64_t *slots; /* a hash table of the names' hashes, where 0 is a free slot */
    uint64_t slot_count, count;
    uint64_t last_hash;
    bool has_repeat;
} read_names_t;

void read_names_free(read_names_t *names);

/* Makes room for `count` more, and fetches the slots of `hashes`, so that their cache misses overlap. */
void expect_read_names(read_names_t *names, const uint64_t *hashes, size_t count);

/* Adds a name that was expected, and returns whether it may have come before. Once the table is full, that is
 * every name after a repeat: the second file of a pair repeats the first names, and then all others. */
bool add_read_name(read_names_t *names, uint64_t hash);

#endif

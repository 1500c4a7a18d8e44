/* The roots of account trees, and their peaks. The rest of the allocation layer is in <sapq/plugin.h>. */
#ifndef SAPQ_BASE_MEMORY_H
#define SAPQ_BASE_MEMORY_H

#include <sapq/plugin.h>

/* Returns a new account, last among the children of `parent` if that is not NULL; NULL without memory. */
sapq_account_t *sapq_account_create(sapq_account_t *parent, const char *name);

/* Frees `account` with its blocks and descendants. Accepts NULL. */
void sapq_account_destroy(sapq_account_t *account);

/* The most bytes that `account` ever held. */
uint64_t sapq_account_peak(const sapq_account_t *account);

/* Has `account` itself refuse a block that would take it past `bytes`, as if there were no memory. */
void sapq_account_limit(sapq_account_t *account, uint64_t bytes);
bool sapq_account_has_refused(const sapq_account_t *account);

/* Leaves `inner` out of its parent's own peak. */
void sapq_account_set_apart(sapq_account_t *inner);
uint64_t sapq_account_own_peak(const sapq_account_t *account);

/* The most bytes that `account` held since the last call. */
uint64_t sapq_account_take_recent_peak(sapq_account_t *account);

/* The bytes that were cleared or copied, in making blocks for the tree of `root`, since the last call. The
 * kernel clears the large blocks, which do not count. */
uint64_t sapq_account_take_written(sapq_account_t *root);

uint64_t sapq_block_bytes(const void *block);

/* Returns `items` (NULL at first) with room for one more than `count`, or NULL without memory. */
void *sapq_grow(sapq_account_t *account, void *items, uint64_t count, uint64_t size);

static inline sapq_status_t sapq_allocated(const void *block) {
    return block ? SAPQ_OK : SAPQ_ERR_MEMORY;
}

#endif

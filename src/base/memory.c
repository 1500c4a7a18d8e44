#include "base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/word.h"

enum { HEADER_BYTES = 64, HUGE_PAGE_BYTES = 2 << 20 };

/* A sanitizer sees overruns and leaks only in the heap. */
#ifdef SAPQ_HEAP_ONLY
#define MAPPED_FROM_BYTES UINT64_MAX
#else
#define MAPPED_FROM_BYTES (UINT64_C(1) << 20)
#endif

typedef struct block {
    struct block *previous, *next;
    sapq_account_t *account;
    uint64_t bytes;
} block_t;

struct sapq_account {
    uint64_t written; /* of a root */
    const char *name;
    sapq_account_t *parent, *children, *next;
    const sapq_account_t *inner; /* the child that is an inner structure's, or NULL */
    block_t *blocks;
    uint64_t live, peak, recent_peak; /* bytes, descendants included */
    uint64_t own_peak;                /* without `inner` */
    uint64_t limit;                   /* that `live` stays below; 0 for none */
    bool has_refused;
};

void sapq_account_charge(sapq_account_t *account, int64_t bytes) {
    for (; account; account = account->parent) {
        account->live += (uint64_t)bytes;
        account->peak = sapq_greater(account->peak, account->live);
        account->recent_peak = sapq_greater(account->recent_peak, account->live);
        account->own_peak =
            sapq_greater(account->own_peak, account->live - (account->inner ? account->inner->live : 0));
    }
}

static uint64_t mapped_length(uint64_t bytes) {
    const uint64_t page = (uint64_t)sysconf(_SC_PAGESIZE);
    return (HEADER_BYTES + bytes + page - 1) / page * page;
}

/* Maps on a huge-page boundary, since the kernel uses huge pages only for aligned stretches. */
static block_t *map_block(uint64_t bytes) {
    const uint64_t length = mapped_length(bytes);
    char *area =
        mmap(NULL, length + HUGE_PAGE_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (area == MAP_FAILED) return NULL;
    const uint64_t lead = -(uintptr_t)area % HUGE_PAGE_BYTES;
    if (lead > 0) munmap(area, lead);
    munmap(area + lead + length, HUGE_PAGE_BYTES - lead);
#ifdef MADV_HUGEPAGE
    madvise(area + lead, length, MADV_HUGEPAGE);
#endif
#ifdef MADV_POPULATE_WRITE
    /* The rest gets small pages, and one call costs less than a fault for each. */
    madvise(area + lead + length - length % HUGE_PAGE_BYTES, length % HUGE_PAGE_BYTES, MADV_POPULATE_WRITE);
#endif
    return (block_t *)(area + lead);
}

static block_t *heap_block(uint64_t bytes) {
    void *area = NULL;
    if (posix_memalign(&area, HEADER_BYTES, HEADER_BYTES + bytes) != 0) return NULL;
    return memset(area, 0, HEADER_BYTES + bytes);
}

static void release_block(block_t *block) {
    if (block->bytes >= MAPPED_FROM_BYTES) {
        munmap(block, mapped_length(block->bytes));
    } else {
        free(block);
    }
}

static block_t *header_of(void *block) {
    return (block_t *)((char *)block - HEADER_BYTES);
}

uint64_t sapq_block_bytes(const void *block) {
    return header_of((void *)block)->bytes;
}

static bool total_bytes(uint64_t count, uint64_t size, uint64_t *bytes) {
    return !__builtin_mul_overflow(count, size, bytes) && *bytes <= SIZE_MAX / 4;
}

static void note_written(sapq_account_t *account, uint64_t bytes) {
    while (account->parent)
        account = account->parent;
    account->written += bytes;
}

uint64_t sapq_account_take_written(sapq_account_t *root) {
    const uint64_t written = root->written;
    root->written = 0;
    return written;
}

void sapq_account_limit(sapq_account_t *account, uint64_t bytes) {
    account->limit = bytes + 1;
}

bool sapq_account_has_refused(const sapq_account_t *account) {
    return account->has_refused;
}

void *sapq_alloc(sapq_account_t *account, uint64_t count, uint64_t size) {
    uint64_t bytes = 0;
    if (!account || !total_bytes(count, size, &bytes)) return NULL;
    if (account->limit > 0 && account->live + bytes >= account->limit) {
        account->has_refused = true;
        return NULL;
    }

    block_t *block = bytes >= MAPPED_FROM_BYTES ? map_block(bytes) : heap_block(bytes);
    if (!block) return NULL;
    if (bytes < MAPPED_FROM_BYTES) note_written(account, bytes);
    *block = (block_t){.next = account->blocks, .account = account, .bytes = bytes};
    if (block->next) block->next->previous = block;
    account->blocks = block;
    sapq_account_charge(account, (int64_t)bytes);
    return (char *)block + HEADER_BYTES;
}

void sapq_free(void *block) {
    if (!block) return;
    block_t *header = header_of(block);
    *(header->previous ? &header->previous->next : &header->account->blocks) = header->next;
    if (header->next) header->next->previous = header->previous;
    sapq_account_charge(header->account, -(int64_t)header->bytes);
    release_block(header);
}

void *sapq_resize(void *block, uint64_t count, uint64_t size) {
    uint64_t bytes = 0;
    if (!block || !total_bytes(count, size, &bytes)) return NULL;
    block_t *header = header_of(block);
    if (bytes >= MAPPED_FROM_BYTES && bytes <= header->bytes) {
        const uint64_t kept = mapped_length(bytes), whole = mapped_length(header->bytes);
        if (kept < whole) munmap((char *)header + kept, whole - kept);
        sapq_account_charge(header->account, -(int64_t)(header->bytes - bytes));
        header->bytes = bytes;
        return block;
    }
    void *moved = sapq_alloc(header->account, count, size);
    if (!moved) return NULL;
    memcpy(moved, block, sapq_lesser(bytes, header->bytes));
    note_written(header->account, sapq_lesser(bytes, header->bytes));
    sapq_free(block);
    return moved;
}

void *sapq_grow(sapq_account_t *account, void *items, uint64_t count, uint64_t size) {
    if (!items) return sapq_alloc(account, count + 16, size);
    return (count + 1) * size <= header_of(items)->bytes ? items : sapq_resize(items, 2 * count + 1, size);
}

sapq_account_t *sapq_account_create(sapq_account_t *parent, const char *name) {
    sapq_account_t *account = calloc(1, sizeof *account);
    if (!account) return NULL;
    account->name = name;
    account->parent = parent;
    if (parent) {
        sapq_account_t **link = &parent->children;
        while (*link)
            link = &(*link)->next;
        *link = account;
    }
    return account;
}

sapq_account_t *sapq_account_child(sapq_account_t *parent, const char *name) {
    if (!parent) return NULL;
    for (sapq_account_t *child = parent->children; child; child = child->next) {
        if (strcmp(child->name, name) == 0) return child;
    }
    return sapq_account_create(parent, name);
}

static void release_tree(sapq_account_t *account) {
    for (sapq_account_t *child = account->children, *next = NULL; child; child = next) {
        next = child->next;
        release_tree(child);
    }
    for (block_t *block = account->blocks, *next = NULL; block; block = next) {
        next = block->next;
        release_block(block);
    }
    free(account);
}

void sapq_account_destroy(sapq_account_t *account) {
    if (!account) return;
    if (account->parent) {
        sapq_account_t **link = &account->parent->children;
        while (*link != account)
            link = &(*link)->next;
        *link = account->next;
        if (account->parent->inner == account) account->parent->inner = NULL;
        sapq_account_charge(account->parent, -(int64_t)account->live);
    }
    release_tree(account);
}

uint64_t sapq_account_peak(const sapq_account_t *account) {
    return account->peak;
}

void sapq_account_set_apart(sapq_account_t *inner) {
    if (inner->parent) inner->parent->inner = inner;
}

uint64_t sapq_account_own_peak(const sapq_account_t *account) {
    return account->own_peak;
}

uint64_t sapq_account_take_recent_peak(sapq_account_t *account) {
    const uint64_t peak = account->recent_peak;
    account->recent_peak = account->live;
    return peak;
}

sapq_size_t sapq_account_size(const sapq_account_t *account) {
    return (sapq_size_t){account->name, 8 * account->live, account->children, account->next};
}

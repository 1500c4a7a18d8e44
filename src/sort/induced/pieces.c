/* Names the valleys' pieces by a hash table, which lies in the array's free slots.
 *
 * The key of a piece of up to eight bytes is those bytes, scrambled. That of a longer piece is a hash, so the
 * piece is then compared with the first that got its name. */
#include <string.h>

#include "sort/induced/level.h"

/* Tests keep fewer bits of a hash, so that two pieces share one. */
#ifndef SAPQ_KEPT_HASH
#define SAPQ_KEPT_HASH UINT64_MAX
#endif

enum { BATCH = 256, WORD_BYTES = 8 };

/* In entries. A table is at most a quarter full while it fits the cache, then half, and the last one three
 * quarters. */
enum { FIRST_TABLE = 2048, CACHED_TABLE = 1 << 17 };

/* Hashing pays if there are so many valleys for each different piece. At first most pieces are new, so it has
 * a head start. */
enum { VALLEYS_A_PIECE = 4, HEAD_START_SHARE = 32, LONGEST_HEAD_START = 1 << 13 };

/* Slots hold these too. */
typedef struct __attribute__((may_alias, packed, aligned(4))) entry {
    uint64_t key;
    uint32_t size; /* of its piece, in bytes; 0 if it has none */
    uint32_t name;
} entry_t;

typedef struct namer {
    entry_t *room; /* the free slots. The tables take turns at their two ends. */
    uint64_t room_count;
    entry_t *table;
    uint64_t table_count;
    uint32_t doublings;  /* that are left */
    sapq_slots_t firsts; /* by name: where its piece first comes */
    uint64_t distinct;
    uint64_t collisions;
} namer_t;

static inline uint64_t word_at(const uint8_t *bytes) {
    uint64_t word = 0;
    memcpy(&word, bytes, sizeof word);
    return sapq_little_endian(word);
}

/* Of a longer piece it makes no sense. */
static inline uint64_t short_key(uint64_t word, uint64_t size) {
    const uint64_t bytes = __builtin_bswap64(word) >> (64 - 8 * size) % 64;
    return bytes * UINT64_C(0x9e3779b97f4a7c15);
}

/* A long piece is read in steps of four words, the last of which overlap. Most take one step. */
enum { STEP_WORDS = 4, STEP_BYTES = STEP_WORDS * WORD_BYTES };

static inline uint64_t piece_word(const uint8_t *bytes, uint64_t size, uint64_t first, uint64_t number) {
    return word_at(bytes + sapq_lesser(first + number * WORD_BYTES, size - WORD_BYTES));
}

static inline uint64_t fold(uint64_t left, uint64_t right) {
    __extension__ const unsigned __int128 product = (unsigned __int128)left * right;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

static uint64_t long_key(const uint8_t *bytes, uint64_t size) {
    static const uint64_t SALTS[STEP_WORDS] = {0x9e3779b97f4a7c15, 0xd6e8feb86659fd93, 0xbf58476d1ce4e5b9,
                                               0x94d049bb133111eb};
    uint64_t hash = size;
    for (uint64_t first = 0; first < size; first += STEP_BYTES) {
        uint64_t words[STEP_WORDS];
        for (uint64_t at = 0; at < STEP_WORDS; at++)
            words[at] = piece_word(bytes, size, first, at) ^ SALTS[at];
        hash = (hash + fold(words[0], words[1]) + fold(words[2], words[3])) * SALTS[0];
    }
    return hash & SAPQ_KEPT_HASH;
}

static inline bool are_equal(const uint8_t *left, const uint8_t *right, uint64_t size) {
    uint64_t differing = 0;
    for (uint64_t first = 0; first < size; first += STEP_BYTES) {
        for (uint64_t at = 0; at < STEP_WORDS; at++)
            differing |= piece_word(left, size, first, at) ^ piece_word(right, size, first, at);
    }
    return differing == 0;
}

static inline entry_t *entry_for(const namer_t *namer, uint64_t key) {
    return namer->table + ((key >> 32) * namer->table_count >> 32);
}

/* A probe may go on into the next line. The names lie after the room, so that is in the array too. */
static inline void prefetch_entries(const namer_t *namer, uint64_t key) {
    sapq_prefetch(entry_for(namer, key));
    sapq_prefetch(entry_for(namer, key) + 2);
}

static inline entry_t *next_entry(namer_t *namer, entry_t *entry) {
    namer->collisions++;
    return entry + 1 < namer->table + namer->table_count ? entry + 1 : namer->table;
}

static bool is_crowded(const namer_t *namer) {
    const uint64_t quarters = namer->doublings == 0 ? 3 : namer->table_count > CACHED_TABLE ? 2 : 1;
    return 4 * (namer->distinct + BATCH) > quarters * namer->table_count;
}

/* The last table leaves just the room for the one before. */
static uint64_t table_count_of(const namer_t *namer) {
    return namer->room_count / 3 * 2 >> namer->doublings;
}

/* Returns SAPQ_STOPPED if there is no room, or after too many collisions. */
static sapq_status_t grow_table(namer_t *namer, uint64_t most_collisions) {
    if (namer->doublings == 0) return SAPQ_STOPPED;
    const entry_t *old = namer->table;
    const uint64_t old_count = namer->table_count;
    namer->doublings--;
    namer->table_count = table_count_of(namer);
    namer->table = old == namer->room ? namer->room + namer->room_count - namer->table_count : namer->room;
    memset(namer->table, 0, namer->table_count * sizeof(entry_t));

    for (uint64_t at = 0; at < old_count; at++) {
        if (old[at].size == 0) continue;
        entry_t *entry = entry_for(namer, old[at].key);
        while (entry->size != 0)
            entry = next_entry(namer, entry);
        *entry = old[at];
        if (namer->collisions > most_collisions) return SAPQ_STOPPED;
    }

    void *firsts =
        sapq_resize(namer->firsts.items, namer->table_count / 4 * 3 + 3, sapq_slot_bytes(namer->firsts));
    if (firsts) namer->firsts.items = firsts;
    return sapq_allocated(firsts);
}

/* Gives a piece that is new the next name. */
static uint32_t name_of(namer_t *namer, uint64_t key, uint32_t size, uint64_t position) {
    for (entry_t *entry = entry_for(namer, key);; entry = next_entry(namer, entry)) {
        if (entry->key == key && entry->size == size) return entry->name;
        if (entry->size != 0) continue;

        *entry = (entry_t){.key = key, .size = size, .name = (uint32_t)namer->distinct};
        sapq_slot_set(namer->firsts, namer->distinct++, position);
        return entry->name;
    }
}

/* Some valleys, each of which has another after it. They are named in passes, so that the misses overlap and
 * nothing branches on the size of a piece. */
typedef struct batch {
    sapq_slots_t valleys;
    uint64_t count, long_count;
    uint64_t keys[BATCH], sizes[BATCH];
    uint32_t longs[BATCH];             /* the numbers of the long pieces, */
    const uint8_t *long_pieces[BATCH]; /* and their bytes */
} batch_t;

SAPQ_INLINE void make_short_keys(sapq_level_t level, namer_t namer, batch_t *batch) {
    const sapq_slots_t valleys = {batch->valleys.items, level.array.wide};
    const uint64_t count = batch->count;
    const uint8_t *last_word = sapq_symbol_address(&level, level.length) - WORD_BYTES;
    uint64_t long_count = 0;
    for (uint64_t at = 0; at < count; at++) {
        const uint8_t *bytes = sapq_symbol_address(&level, sapq_slot(valleys, at));
        const uint64_t size = (sapq_slot(valleys, at + 1) - sapq_slot(valleys, at) + 1) * level.width;
        const uint64_t word =
            SAPQ_RARELY(bytes > last_word) ? word_at(last_word) >> 8 * (bytes - last_word) : word_at(bytes);
        batch->sizes[at] = size;
        batch->keys[at] = short_key(word, size);
        prefetch_entries(&namer, batch->keys[at]);

        batch->longs[long_count] = (uint32_t)at;
        long_count += size > WORD_BYTES;
    }
    batch->long_count = long_count;
}

/* Returns false if a piece is too long for an entry. */
static bool make_long_keys(const sapq_level_t *level, const namer_t *namer, batch_t *batch) {
    for (uint64_t number = 0; number < batch->long_count; number++) {
        const uint32_t at = batch->longs[number];
        if (batch->sizes[at] > UINT32_MAX) return false;
        batch->long_pieces[number] = sapq_symbol_address(level, sapq_slot(batch->valleys, at));
        batch->keys[at] = long_key(batch->long_pieces[number], batch->sizes[at]);
        prefetch_entries(namer, batch->keys[at]);
    }
    return true;
}

SAPQ_INLINE void give_names(namer_t *namer, const batch_t *batch, bool wide) {
    const sapq_slots_t valleys = {batch->valleys.items, wide};
    const namer_t fixed = *namer;
    for (uint64_t at = 0, count = batch->count; at < count; at++) {
        const uint64_t key = batch->keys[at];
        const uint32_t size = (uint32_t)batch->sizes[at];
        const entry_t *home = entry_for(&fixed, key);
        const bool is_elsewhere = (home->key ^ key) | (home->size ^ size);
        sapq_slot_set(
            valleys, at,
            SAPQ_RARELY(is_elsewhere) ? name_of(namer, key, size, sapq_slot(valleys, at)) : home->name);
    }
}

static bool are_named_rightly(const sapq_level_t *level, const namer_t *namer, const batch_t *batch) {
    bool are_right = true;
    for (uint64_t number = 0; number < batch->long_count; number++) {
        const uint32_t at = batch->longs[number];
        const uint64_t first = sapq_slot(namer->firsts, sapq_slot(batch->valleys, at));
        are_right &=
            are_equal(batch->long_pieces[number], sapq_symbol_address(level, first), batch->sizes[at]);
    }
    return are_right;
}

/* Returns false if two pieces share a hash. It is not inlined, which leaves the registers to its loops. */
__attribute__((noinline)) static bool name_batch(const sapq_level_t *level, namer_t *namer,
                                                 sapq_slots_t valleys, uint64_t count) {
    batch_t batch;
    batch.valleys = valleys;
    batch.count = count;
    SAPQ_IN_SHAPE(make_short_keys, level, *namer, &batch);
    if (!make_long_keys(level, namer, &batch)) return false;

    if (valleys.wide) {
        give_names(namer, &batch, true);
    } else {
        give_names(namer, &batch, false);
    }
    return are_named_rightly(level, namer, &batch);
}

/* Whether the valleys have at most about `most` different pieces. It counts the hashes of their two ends,
 * among a share of all hashes. */
static bool has_few_pieces(const sapq_level_t *level, sapq_slots_t valleys, uint64_t count, uint64_t most) {
    enum { MOST_COUNTED = 1024, MARK_BITS = 15 };
    uint64_t marks[(1 << MARK_BITS) / 64] = {0};
    const sapq_bitvector_t seen = {.words = marks};
    const uint32_t skipped_bits = sapq_bit_width(most / MOST_COUNTED);

    /* No word that is read may pass an end of the text. */
    uint64_t counted = 0;
    for (uint64_t at = WORD_BYTES; at + WORD_BYTES < count; at++) {
        const uint8_t *bytes = sapq_symbol_address(level, sapq_slot(valleys, at));
        const uint64_t size = (sapq_slot(valleys, at + 1) - sapq_slot(valleys, at) + 1) * level->width;
        const uint64_t outside = 8 * (WORD_BYTES - sapq_lesser(size, WORD_BYTES));
        const uint64_t hash =
            sapq_scramble((word_at(bytes) << outside) + 3 * (word_at(bytes + size - WORD_BYTES) >> outside));
        if (!SAPQ_RARELY(hash <= UINT64_MAX >> skipped_bits)) continue;

        const uint64_t mark = hash << skipped_bits >> (64 - MARK_BITS);
        counted += !sapq_bit(&seen, mark);
        sapq_bit_set(&seen, mark);
        if (counted << skipped_bits > most) return false;
    }
    return true;
}

/* Returns SAPQ_STOPPED as soon as hashing does not pay. */
static sapq_status_t name_all(const sapq_level_t *level, namer_t *namer, sapq_slots_t valleys,
                              uint64_t count) {
    const uint64_t most_collisions = 2 * count;
    const uint64_t head_start = sapq_lesser(count / HEAD_START_SHARE, LONGEST_HEAD_START);
    bool pays_later = false;
    for (uint64_t first = 0; first + 1 < count; first += BATCH) {
        /* In the first copy of a long repeat all pieces are new, so the rest of the text has a say. */
        if (!pays_later && namer->distinct > first / VALLEYS_A_PIECE + head_start) {
            pays_later = has_few_pieces(level, sapq_slots_from(valleys, first), count - first,
                                        count / VALLEYS_A_PIECE);
            if (!pays_later) return SAPQ_STOPPED;
        }
        if (namer->collisions > most_collisions) return SAPQ_STOPPED;
        while (is_crowded(namer))
            SAPQ_TRY(grow_table(namer, most_collisions));

        const uint64_t size = sapq_lesser(BATCH, count - 1 - first);
        if (!name_batch(level, namer, sapq_slots_from(valleys, first), size)) return SAPQ_STOPPED;
    }
    return SAPQ_OK;
}

sapq_status_t sapq_name_pieces(const sapq_level_t *level, sapq_slots_t names, uint64_t count,
                               uint64_t *distinct) {
    const uint64_t free_bytes = (level->length - count) * sapq_slot_bytes(names);
    const uint64_t to_line = -(uintptr_t)level->array.items % sizeof(entry_t);
    namer_t namer = {
        .room = (entry_t *)((char *)level->array.items + to_line),
        .room_count = sapq_lesser((free_bytes - to_line) / sizeof(entry_t), UINT32_MAX),
        .firsts = {sapq_alloc(level->scratch, 0, 1), names.wide},
    };
    if (!namer.firsts.items) return SAPQ_ERR_MEMORY;
    const uint64_t first_count = sapq_greater(FIRST_TABLE, sapq_lesser(count / 8, CACHED_TABLE / 8));
    namer.doublings = sapq_bit_width(namer.room_count / first_count / 2) + 1;

    const sapq_status_t status = name_all(level, &namer, names, count);
    sapq_task_count(level->task, "collisions", namer.collisions);
    *distinct = 0;
    if (status == SAPQ_OK) {
        /* The last piece ends with the text, as no other does. */
        memcpy(level->array.items, namer.firsts.items, namer.distinct * sapq_slot_bytes(names));
        sapq_slot_set(level->array, namer.distinct, sapq_slot(names, count - 1));
        sapq_slot_set(names, count - 1, namer.distinct);
        *distinct = namer.distinct + 1;
    }
    sapq_free(namer.firsts.items);
    return status == SAPQ_STOPPED ? SAPQ_OK : status;
}

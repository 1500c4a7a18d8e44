/* Grams get rising identifiers one by one: first those next to a periodic one, then by score. A stretch of
 * more than tau positions without identifiers is active. Its first and last tau / 3 positions score -1, and
 * the others 2, so some gram's positions always score 0 or more in all. An active position adds at most two
 * members when it gets its identifier, and one that scores 2 settles tau / 3 windows, which gives the bound.
 *
 * A score depends on tau grams to each side, so the text is cut into blocks, and blocks with the same
 * surroundings are scored once, as one strip. */
#include "sort/choose/greedy.h"

#include "bits/stream.h"

/* A block's positions, which are scored, and tau to each side. */
typedef struct strip {
    uint64_t start;  /* of its first block */
    uint64_t weight; /* its occurrences */
    uint64_t open;   /* a bit for each position that has no identifier yet */
} strip_t;

typedef struct gram {
    int64_t score;
    uint32_t first, count; /* its entries in `places` */
    uint32_t identifier;   /* 0 for none yet */
    bool queued;
} gram_t;

/* A gram, with its score when it was queued. */
typedef struct queued {
    uint64_t score, gram;
} queued_t;

typedef struct greedy {
    const sapq_text_t *text;
    const sapq_sampler_t *sampler;
    sapq_account_t *scratch;
    uint32_t tau, block, width; /* the last two in positions: of a block, and of a strip */
    uint32_t identified;
    strip_t *strips;
    uint64_t strip_count;
    gram_t *grams;
    /* Place width * s + i is position i of strip s. */
    uint32_t *gram_at, *places;
    queued_t *heap; /* the grams that scored 0 or more, highest first */
    uint64_t heap_size;
} greedy_t;

/* Sets *number to that of `key`, counting distinct keys from 0. */
static sapq_status_t number_of(sapq_hash_t *numbers, uint64_t key, uint64_t *number) {
    const uint64_t known = sapq_hash_find(numbers, key)->value;
    *number = known == 0 ? numbers->count : known - 1;
    return known == 0 ? sapq_hash_insert(numbers, key, *number + 1) : SAPQ_OK;
}

/* Short blocks repeat more often, and long ones spend less on their sides. */
static uint32_t cheapest_block(const sapq_text_t *text, uint32_t tau) {
    uint64_t least = UINT64_MAX;
    uint32_t best = 1;
    for (uint32_t block = 1; block <= tau; block++) {
        const uint64_t possible = sapq_low_mask((block + 3 * tau - 1) * text->bits),
                       places = sapq_lesser(text->length / block, possible) * (block + 2 * tau);
        best = places < least ? block : best;
        least = sapq_lesser(least, places);
    }
    return best;
}

/* A strip whose symbols do not fit a word is known by the numbers of its two halves. */
static sapq_status_t name_strip(const greedy_t *greedy, sapq_hash_t *halves, uint64_t start, uint64_t *name) {
    const sapq_text_t *text = greedy->text;
    const uint32_t bits = (greedy->width + greedy->tau - 1) * text->bits;
    const uint64_t first = (start - greedy->tau) * text->bits;
    uint64_t second = 0;
    *name = sapq_bits_read(text->words, first, bits <= 64 ? bits : bits / 2);
    if (bits <= 64) return SAPQ_OK;
    SAPQ_TRY(number_of(halves, *name, name));
    SAPQ_TRY(number_of(halves, sapq_bits_read(text->words, first + bits / 2, bits - bits / 2), &second));
    *name = *name << 32 | second;
    return SAPQ_OK;
}

/* The strips that an end of the text cuts are each alone. */
static sapq_status_t list_strips(greedy_t *greedy) {
    const uint64_t tau = greedy->tau, length = greedy->text->length;
    sapq_hash_t halves, wholes;
    SAPQ_TRY(sapq_hash_init(&halves, greedy->scratch));
    SAPQ_TRY(sapq_hash_init(&wholes, greedy->scratch));
    for (uint64_t start = 0; start + tau <= length; start += greedy->block) {
        uint64_t name = 0, strip = greedy->strip_count;
        if (start >= tau && start + greedy->width - 1 <= length) {
            SAPQ_TRY(name_strip(greedy, &halves, start, &name));
            SAPQ_TRY(number_of(&wholes, name, &strip));
            strip += (tau + greedy->block - 1) / greedy->block;
        }
        if (!greedy->strips || strip == greedy->strip_count) {
            greedy->strips =
                sapq_grow(greedy->scratch, greedy->strips, greedy->strip_count++, sizeof *greedy->strips);
            if (!greedy->strips) return SAPQ_ERR_MEMORY;
            greedy->strips[strip].start = start;
        }
        greedy->strips[strip].weight++;
    }
    sapq_free(halves.slots);
    sapq_free(wholes.slots);
    return SAPQ_OK;
}

/* Numbers the grams that are not periodic, and opens their positions. */
static sapq_status_t list_grams(greedy_t *greedy, sapq_hash_t *numbers) {
    const sapq_text_t *text = greedy->text;
    const uint64_t tau = greedy->tau;
    for (uint64_t place = 0; place < greedy->strip_count * greedy->width; place++) {
        strip_t *strip = &greedy->strips[place / greedy->width];
        const uint64_t end = strip->start + place % greedy->width;
        if (end < tau || end > text->length) continue;
        const uint64_t gram = sapq_bits_read(text->words, (end - tau) * text->bits, greedy->tau * text->bits);
        if (sapq_short_period(greedy->sampler, gram, greedy->tau) != 0) continue;
        uint64_t number = 0;
        SAPQ_TRY(number_of(numbers, gram, &number));
        greedy->gram_at[place] = (uint32_t)number;
        strip->open |= UINT64_C(1) << place % greedy->width;
    }
    return SAPQ_OK;
}

/* Sets the positions of the strip's middle that are active, and of those the ones that score 2. */
static void score_strip(const greedy_t *greedy, uint64_t open, uint64_t *active, uint64_t *inner) {
    const uint32_t tau = greedy->tau;
    *active = *inner = 0;
    while (open != 0) {
        const uint32_t begin = sapq_lowest_bit(open), end = begin + sapq_lowest_bit(~(open >> begin));
        open &= ~sapq_low_mask(end);
        if (end - begin <= tau) continue;
        *active |= sapq_low_mask(end) & ~sapq_low_mask(begin);
        *inner |= sapq_low_mask(end - tau / 3) & ~sapq_low_mask(begin + tau / 3);
    }
    *active &= sapq_low_mask(greedy->block) << tau;
    *inner &= *active;
}

static void enqueue(greedy_t *greedy, uint32_t number) {
    gram_t *gram = &greedy->grams[number];
    if (gram->queued || gram->identifier != 0 || gram->score < 0) return;
    gram->queued = true;
    uint64_t at = greedy->heap_size++;
    for (; at > 0 && greedy->heap[(at - 1) / 2].score < (uint64_t)gram->score; at = (at - 1) / 2)
        greedy->heap[at] = greedy->heap[(at - 1) / 2];
    greedy->heap[at] = (queued_t){(uint64_t)gram->score, number};
}

static queued_t dequeue(greedy_t *greedy) {
    queued_t *heap = greedy->heap;
    const queued_t top = heap[0], last = heap[--greedy->heap_size];
    uint64_t at = 0;
    for (uint64_t child = 1; child < greedy->heap_size; at = child, child = 2 * child + 1) {
        child += child + 1 < greedy->heap_size && heap[child + 1].score > heap[child].score;
        if (heap[child].score <= last.score) break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    greedy->grams[top.gram].queued = false;
    return top;
}

/* Moves the scores of a strip's grams from what `before` gives them to what its open positions do. */
static void rescore(greedy_t *greedy, uint64_t number, uint64_t before) {
    const strip_t *strip = &greedy->strips[number];
    uint64_t active[2], inner[2];
    score_strip(greedy, before, &active[0], &inner[0]);
    score_strip(greedy, strip->open, &active[1], &inner[1]);
    for (uint64_t changed = (active[0] ^ active[1]) | (inner[0] ^ inner[1]); changed != 0;
         changed &= changed - 1) {
        const uint32_t at = sapq_lowest_bit(changed), gram = greedy->gram_at[number * greedy->width + at];
        int64_t scores[2];
        for (uint32_t side = 0; side < 2; side++)
            scores[side] = 3 * (int64_t)(inner[side] >> at & 1) - (int64_t)(active[side] >> at & 1);
        greedy->grams[gram].score += (int64_t)strip->weight * (scores[1] - scores[0]);
        if (greedy->heap) enqueue(greedy, gram);
    }
}

static void identify(greedy_t *greedy, uint64_t number) {
    gram_t *gram = &greedy->grams[number];
    gram->identifier = ++greedy->identified;
    for (uint32_t at = gram->first; at < gram->first + gram->count; at++) {
        const uint32_t strip = greedy->places[at] / greedy->width;
        const uint64_t before = greedy->strips[strip].open;
        greedy->strips[strip].open &= ~(UINT64_C(1) << greedy->places[at] % greedy->width);
        rescore(greedy, strip, before);
    }
}

/* Lists each gram's places, and gives it its first score. */
static void gather_places(greedy_t *greedy, uint64_t gram_count) {
    const uint32_t width = greedy->width;
    for (uint32_t strip = 0; strip < greedy->strip_count; strip++) {
        for (uint64_t open = greedy->strips[strip].open; open != 0; open &= open - 1)
            greedy->grams[greedy->gram_at[strip * width + sapq_lowest_bit(open)]].count++;
    }
    for (uint32_t number = 0, end = 0; number < gram_count; number++)
        greedy->grams[number].first = end += greedy->grams[number].count;
    for (uint32_t strip = 0; strip < greedy->strip_count; strip++) {
        for (uint64_t open = greedy->strips[strip].open; open != 0; open &= open - 1) {
            const uint32_t place = strip * width + sapq_lowest_bit(open);
            greedy->places[--greedy->grams[greedy->gram_at[place]].first] = place;
        }
        rescore(greedy, strip, 0);
    }
}

static bool borders_on_periodic(const sapq_sampler_t *sampler, uint64_t gram) {
    return sapq_short_period(sampler, gram >> sampler->bits, sampler->tau - 1) != 0 ||
           sapq_short_period(sampler, gram & sapq_low_mask((sampler->tau - 1) * sampler->bits),
                             sampler->tau - 1) != 0;
}

/* A gram whose score fell while it waited goes back into the heap. */
static sapq_status_t identify_all(greedy_t *greedy, const sapq_hash_t *numbers) {
    const sapq_pair_t *end = numbers->slots + (UINT64_C(1) << numbers->slot_bits);
    for (const sapq_pair_t *slot = numbers->slots; slot < end; slot++) {
        if (slot->value != 0 && borders_on_periodic(greedy->sampler, slot->key))
            identify(greedy, slot->value - 1);
    }
    greedy->heap = sapq_alloc(greedy->scratch, numbers->count, sizeof *greedy->heap);
    if (!greedy->heap) return SAPQ_ERR_MEMORY;
    for (uint32_t number = 0; number < numbers->count; number++)
        enqueue(greedy, number);
    while (greedy->heap_size > 0) {
        const queued_t top = dequeue(greedy);
        if (greedy->grams[top.gram].score >= (int64_t)top.score) identify(greedy, top.gram);
        enqueue(greedy, (uint32_t)top.gram);
    }
    return SAPQ_OK;
}

sapq_status_t sapq_greedy_identifiers(sapq_hash_t *identifiers, sapq_account_t *account,
                                      const sapq_text_t *text, const sapq_sampler_t *sampler,
                                      sapq_error_t *error) {
    greedy_t greedy = {.text = text,
                       .sampler = sampler,
                       .scratch = sapq_account_child(account, "scores"),
                       .tau = sampler->tau};
    greedy.block = cheapest_block(text, greedy.tau);
    greedy.width = greedy.block + 2 * greedy.tau;
    SAPQ_TRY(sapq_hash_init(identifiers, account));
    SAPQ_TRY(list_strips(&greedy));
    const uint64_t places = greedy.strip_count * greedy.width;
    if (places > UINT32_MAX)
        return SAPQ_FAIL(
            error, SAPQ_ERR_LIMIT,
            "the text has too many distinct stretches of 3 tau symbols for ids=greedy: lower tau");
    greedy.gram_at = sapq_alloc(greedy.scratch, places, sizeof *greedy.gram_at);
    if (!greedy.gram_at) return SAPQ_ERR_MEMORY;
    SAPQ_TRY(list_grams(&greedy, identifiers));
    greedy.places = sapq_alloc(greedy.scratch, places, sizeof *greedy.places);
    greedy.grams = sapq_alloc(greedy.scratch, identifiers->count, sizeof *greedy.grams);
    if (!greedy.places || !greedy.grams) return SAPQ_ERR_MEMORY;
    gather_places(&greedy, identifiers->count);
    SAPQ_TRY(identify_all(&greedy, identifiers));
    for (sapq_pair_t *slot = identifiers->slots;
         slot < identifiers->slots + (UINT64_C(1) << identifiers->slot_bits); slot++) {
        if (slot->value != 0) slot->value = greedy.grams[slot->value - 1].identifier;
    }
    sapq_account_destroy(greedy.scratch);
    return SAPQ_OK;
}

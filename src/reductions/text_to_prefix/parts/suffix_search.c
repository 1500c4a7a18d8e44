#include "reductions/text_to_prefix/parts/suffix_search.h"

#include "base/bisect.h"
#include "succinct/bitvector.h"

enum { SAMPLE_RATE = 24, MEMBERS_AHEAD = 24 };

static inline sapq_span_t suffix_at(sapq_suffixes_t part, uint64_t at) {
    return sapq_suffix_span(part.text, sapq_int(part.positions, at));
}

static inline sapq_span_t opening_of(sapq_span_t span) {
    return (sapq_span_t){span.words, span.begin, sapq_lesser(span.end, span.begin + SAPQ_CLUSTER_BITS)};
}

/* The bits that two spans share, given that they share `known`. */
static inline uint64_t common_from(sapq_span_t left, sapq_span_t right, uint64_t known) {
    left.begin += known;
    right.begin += known;
    return known + sapq_common_bits(left, right);
}

static bool open_alike(sapq_suffixes_t part, uint64_t left, uint64_t right) {
    return sapq_common_bits(opening_of(suffix_at(part, left)), suffix_at(part, right)) == SAPQ_CLUSTER_BITS;
}

/* Any stretch of twice the rate holds two neighbouring samples. */
sapq_status_t sapq_clusters_find(sapq_clusters_t *clusters, sapq_account_t *account, sapq_suffixes_t part,
                                 const uint8_t *shared) {
    uint64_t covered = part.begin;
    for (uint64_t at = part.begin; at + SAMPLE_RATE < part.end; at += SAMPLE_RATE) {
        if (at < covered || (shared && shared[at + 1] < UINT8_MAX) || !open_alike(part, at, at + SAMPLE_RATE))
            continue;
        sapq_cluster_t cluster = {at, at + SAMPLE_RATE, clusters->members};
        while (cluster.begin > covered && open_alike(part, at, cluster.begin - 1))
            cluster.begin--;
        while (cluster.end + SAMPLE_RATE < part.end && open_alike(part, at, cluster.end + SAMPLE_RATE))
            cluster.end += SAMPLE_RATE;
        while (cluster.end < part.end && open_alike(part, at, cluster.end))
            cluster.end++;
        clusters->items = sapq_grow(account, clusters->items, clusters->count, sizeof cluster);
        if (!clusters->items) return SAPQ_ERR_MEMORY;
        clusters->items[clusters->count++] = cluster;
        clusters->members += cluster.end - cluster.begin;
        covered = cluster.end;
    }
    return SAPQ_OK;
}

/* NULL if suffix number `at` is in none. */
static const sapq_cluster_t *cluster_of(const sapq_clusters_t *clusters, uint64_t at) {
    if (clusters->count == 0) return NULL;
    const sapq_cluster_t *cluster =
        SAPQ_LAST_WHERE(each, clusters->items, clusters->count, each->begin <= at);
    return cluster->begin <= at && at < cluster->end ? cluster : NULL;
}

/* The members of all clusters in text order. */
typedef struct members {
    sapq_bitvector_t marks;
    sapq_ints_t places; /* in the list */
} members_t;

static sapq_status_t list_members(members_t *members, sapq_account_t *scratch,
                                  const sapq_clusters_t *clusters, sapq_suffixes_t list) {
    const sapq_cluster_t *end = clusters->items + clusters->count;
    SAPQ_TRY(sapq_bitvector_init(&members->marks, scratch, list.text->length));
    for (const sapq_cluster_t *cluster = clusters->items; cluster < end; cluster++) {
        for (uint64_t at = cluster->begin; at < cluster->end; at++)
            sapq_bit_set(&members->marks, sapq_int(list.positions, at));
    }
    SAPQ_TRY(sapq_bitvector_index(&members->marks, scratch, 0));
    SAPQ_TRY(sapq_ints_init(&members->places, scratch, clusters->members, list.end));
    for (const sapq_cluster_t *cluster = clusters->items; cluster < end; cluster++) {
        for (uint64_t at = cluster->begin; at < cluster->end; at++)
            sapq_int_put(members->places, sapq_ones_before(&members->marks, sapq_int(list.positions, at)),
                         at);
    }
    return SAPQ_OK;
}

/* Asks for the slots of the member at place `at`, which lie far from those of the one before in the text. */
static inline void prefetch_member(const sapq_clusters_t *clusters, sapq_suffixes_t list, sapq_ints_t shared,
                                   uint64_t at) {
    const sapq_cluster_t *cluster = cluster_of(clusters, at);
    sapq_int_prefetch(list.positions, at);
    if (cluster) sapq_int_prefetch(shared, cluster->first + at - cluster->begin);
}

/* Writes what each member shares with the one before it, past SAPQ_CLUSTER_BITS, and returns the most. As in
 * the method of Kasai et al., the match that reaches furthest into the text vouches for the members within
 * it, here wherever their twins are members too. The samplers are consistent, so that fails only at its ends.
 */
static uint64_t compare_neighbours(const members_t *members, const sapq_clusters_t *clusters,
                                   sapq_suffixes_t list, sapq_ints_t shared) {
    uint64_t reach = 0, to_twin = 0, most = 0;
    for (uint64_t number = 0, position = 0; number < clusters->members; number++, position++) {
        const uint64_t later = sapq_lesser(number + MEMBERS_AHEAD, clusters->members - 1);
        prefetch_member(clusters, list, shared, sapq_int(members->places, later));

        position = sapq_next_bit(&members->marks, position, true);
        const uint64_t at = sapq_int(members->places, number), start = position * list.text->bits,
                       twin = position + to_twin;
        const sapq_cluster_t *cluster = cluster_of(clusters, at);
        if (!cluster || at == cluster->begin) continue;
        uint64_t common = SAPQ_CLUSTER_BITS;
        if (start + common < reach && sapq_bit(&members->marks, twin)) {
            const uint64_t twin_at = sapq_int(members->places, sapq_ones_before(&members->marks, twin));
            if (cluster->begin <= twin_at && twin_at < at) common = reach - start;
        }
        common = common_from(suffix_at(list, at), suffix_at(list, at - 1), common);
        if (start + common > reach) {
            reach = start + common;
            to_twin = sapq_int(list.positions, at - 1) - position;
        }
        sapq_int_put(shared, cluster->first + at - cluster->begin, common - SAPQ_CLUSTER_BITS);
        most = sapq_greater(most, common - SAPQ_CLUSTER_BITS);
    }
    return most;
}

/* Bounds count a cluster's members from 1. The two outside it share nothing more with any. Returns what the
 * bounds share. */
static uint64_t lay_probes(const sapq_clusters_t *clusters, const sapq_cluster_t *cluster,
                           sapq_ints_t neighbours, uint64_t left, uint64_t right) {
    if (right - left == 1)
        return left == cluster->end - cluster->begin ? 0 : sapq_int(neighbours, cluster->first + left);
    const uint64_t probe = (left + right) / 2,
                   with_left = lay_probes(clusters, cluster, neighbours, left, probe),
                   with_right = lay_probes(clusters, cluster, neighbours, probe, right);
    sapq_int_put(clusters->shared, cluster->first + probe - 1,
                 sapq_greater(with_left, with_right) << 1 | (with_left > with_right));
    return sapq_lesser(with_left, with_right);
}

sapq_status_t sapq_clusters_measure(sapq_clusters_t *clusters, sapq_account_t *account,
                                    sapq_account_t *scratch, const sapq_text_t *text, sapq_ints_t positions) {
    if (clusters->count == 0) return SAPQ_OK;
    const sapq_suffixes_t list = {text, positions, 0, clusters->items[clusters->count - 1].end};
    members_t members;
    sapq_ints_t neighbours;
    SAPQ_TRY(list_members(&members, scratch, clusters, list));
    SAPQ_TRY(sapq_ints_init(&neighbours, scratch, clusters->members, text->length * text->bits));
    const uint64_t most = compare_neighbours(&members, clusters, list, neighbours);
    sapq_bitvector_free(&members.marks);
    sapq_free(members.places.words);
    SAPQ_TRY(sapq_ints_init(&clusters->shared, account, clusters->members, most << 1 | 1));
    for (const sapq_cluster_t *cluster = clusters->items; cluster < clusters->items + clusters->count;
         cluster++)
        lay_probes(clusters, cluster, neighbours, 0, cluster->end - cluster->begin + 1);
    sapq_free(neighbours.words);
    return SAPQ_OK;
}

static inline bool is_passed(sapq_span_t suffix, sapq_span_t pattern, uint64_t common,
                             sapq_passing_t passing) {
    if (passing == SAPQ_PASS_BELOW_OR_MATCHING && pattern.begin + common == pattern.end) return true;
    return sapq_span_below_after(suffix, pattern, common) != (passing == SAPQ_PASS_NOT_BELOW);
}

/* Each comparison starts where the better of the two bounds' ended. Index 0 is the left bound, and 1 the
 * right. */
static uint64_t search_cluster(const sapq_clusters_t *clusters, const sapq_cluster_t *cluster,
                               sapq_suffixes_t list, sapq_span_t pattern, sapq_passing_t passing) {
    uint64_t bound[2] = {0, cluster->end - cluster->begin + 1}, matched[2] = {0, 0}, between = 0;
    while (bound[1] - bound[0] > 1) {
        sapq_tally_add(&clusters->steps, 1);
        const uint64_t probe = (bound[0] + bound[1]) / 2,
                       stored = sapq_int(clusters->shared, cluster->first + probe - 1);
        const uint64_t shared[2] = {stored & 1 ? stored >> 1 : between, stored & 1 ? between : stored >> 1};
        const bool better = matched[1] > matched[0];
        uint64_t common = sapq_lesser(shared[better], matched[better]);
        bool replaced = better == (shared[better] > matched[better]);
        if (shared[better] == matched[better]) {
            const sapq_span_t suffix = suffix_at(list, cluster->begin + probe - 1);
            common = common_from(suffix, pattern, SAPQ_CLUSTER_BITS + common) - SAPQ_CLUSTER_BITS;
            replaced = !is_passed(suffix, pattern, SAPQ_CLUSTER_BITS + common, passing);
        }
        bound[replaced] = probe;
        matched[replaced] = common;
        between = shared[!replaced];
    }
    return cluster->begin + bound[0];
}

uint64_t sapq_search_suffixes(const sapq_clusters_t *clusters, sapq_suffixes_t part, sapq_span_t pattern,
                              sapq_passing_t passing) {
    while (part.begin < part.end) {
        sapq_tally_add(&clusters->steps, 1);
        const uint64_t middle = (part.begin + part.end) / 2;
        const sapq_span_t suffix = suffix_at(part, middle);
        uint64_t common = sapq_common_bits(suffix, opening_of(pattern));
        if (common == SAPQ_CLUSTER_BITS) {
            const sapq_cluster_t *cluster = cluster_of(clusters, middle);
            if (cluster) return search_cluster(clusters, cluster, part, pattern, passing);
            common = common_from(suffix, pattern, common);
        }
        if (is_passed(suffix, pattern, common, passing)) {
            part.begin = middle + 1;
        } else {
            part.end = middle;
        }
    }
    return part.begin;
}

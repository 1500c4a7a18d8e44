/* Checks the arguments of text queries and settles their trivial cases, once for every index. */
#include <string.h>

#include "api/rank_range.h"
#include "api/structure.h"
#include "bits/stream.h"

/* A pattern is cut at its first foreign symbol, which becomes the next symbol that the text has. */
static sapq_status_t encode(const sapq_structure_t *index, const uint8_t *bytes, const uint16_t *symbols,
                            uint64_t length, uint64_t *words, sapq_pattern_t *out) {
    if (!index || !words || !out || (!bytes && !symbols && length > 0)) return SAPQ_ERR_ARGUMENT;
    if (!(index->queries & SAPQ_PATTERN_QUERIES)) return SAPQ_ERR_UNSUPPORTED;
    if (length > SAPQ_MAX_LENGTH) return SAPQ_ERR_LIMIT;
    const sapq_text_t *text = &index->text;
    memset(words, 0, SAPQ_WORDS(length * text->bits) * sizeof *words);
    *out = (sapq_pattern_t){{words, 0}, SAPQ_PATTERN_EXACT};
    for (uint64_t *used = &out->string.length; *used < length && out->form == SAPQ_PATTERN_EXACT;) {
        const uint32_t symbol = bytes ? bytes[*used] : symbols[*used];
        const uint32_t code = sapq_text_code(text, symbol);
        if (code == text->sigma) {
            out->form =
                sapq_string_advance(words, used, text->sigma) ? SAPQ_PATTERN_FOREIGN : SAPQ_PATTERN_ABOVE_ALL;
        } else {
            sapq_bits_put(words, (*used)++ * text->bits, text->bits, code);
            if (sapq_text_symbol(text, code) != symbol) out->form = SAPQ_PATTERN_FOREIGN;
        }
    }
    return SAPQ_OK;
}

sapq_status_t sapq_pattern_from_bytes(const sapq_structure_t *index, const uint8_t *bytes, uint64_t length,
                                      uint64_t *words, sapq_pattern_t *out) {
    return encode(index, bytes, NULL, length, words, out);
}

sapq_status_t sapq_pattern_from_symbols(const sapq_structure_t *index, const uint16_t *symbols,
                                        uint64_t length, uint64_t *words, sapq_pattern_t *out) {
    return encode(index, NULL, symbols, length, words, out);
}

static inline sapq_status_t look_up(const sapq_structure_t *index, sapq_query_t query, uint64_t number,
                                    uint64_t *answer) {
    SAPQ_TRY(sapq_admit(index, query, answer));
    if (number >= index->text.length) return SAPQ_ERR_RANGE;
    SAPQ_TAP(index, .query = query, .first = number);
    *answer = (query == SAPQ_SA ? index->ops.sa : index->ops.isa)(index->self, number);
    return SAPQ_OK;
}

sapq_status_t sapq_sa(const sapq_structure_t *index, uint64_t rank, uint64_t *position) {
    return look_up(index, SAPQ_SA, rank, position);
}

sapq_status_t sapq_isa(const sapq_structure_t *index, uint64_t position, uint64_t *rank) {
    return look_up(index, SAPQ_ISA, position, rank);
}

static sapq_status_t look_up_batch(const sapq_structure_t *index, sapq_query_t query, const uint64_t *numbers,
                                   uint64_t count, uint64_t *answers) {
    SAPQ_TRY(sapq_admit(index, query, count == 0 || (numbers && answers)));
    for (uint64_t at = 0; at < count; at++) {
        if (numbers[at] >= index->text.length) return SAPQ_ERR_RANGE;
    }
    const sapq_text_ops_t *ops = &index->ops;
    void (*batch)(const void *, const uint64_t *, uint64_t, uint64_t *) =
        query == SAPQ_SA ? ops->sa_batch : ops->isa_batch;
    if (batch && !index->tap) {
        batch(index->self, numbers, count, answers);
        return SAPQ_OK;
    }
    for (uint64_t at = 0; at < count; at++)
        SAPQ_TRY(look_up(index, query, numbers[at], &answers[at]));
    return SAPQ_OK;
}

sapq_status_t sapq_sa_batch(const sapq_structure_t *index, const uint64_t *ranks, uint64_t count,
                            uint64_t *positions) {
    return look_up_batch(index, SAPQ_SA, ranks, count, positions);
}

sapq_status_t sapq_isa_batch(const sapq_structure_t *index, const uint64_t *positions, uint64_t count,
                             uint64_t *ranks) {
    return look_up_batch(index, SAPQ_ISA, positions, count, ranks);
}

sapq_status_t sapq_rank(const sapq_structure_t *index, const sapq_pattern_t *pattern, uint64_t *rank) {
    SAPQ_TRY(sapq_admit(index, SAPQ_RANK, sapq_pattern_is_set(pattern) && rank));
    if (!sapq_pattern_string(pattern)) {
        *rank = index->text.length;
        return SAPQ_OK;
    }
    SAPQ_TAP(index, .query = SAPQ_RANK, .low = &pattern->string);
    return index->ops.rank(index->self, &pattern->string, rank);
}

sapq_status_t sapq_interval(const sapq_structure_t *index, const sapq_pattern_t *pattern, uint64_t *begin,
                            uint64_t *end) {
    SAPQ_TRY(sapq_admit(index, SAPQ_INTERVAL, sapq_pattern_is_set(pattern) && begin && end));
    if (sapq_pattern_string(pattern)) {
        SAPQ_TAP(index, .query = SAPQ_INTERVAL, .low = &pattern->string);
        SAPQ_TRY(index->ops.interval(index->self, &pattern->string, begin, end));
    } else {
        *begin = index->text.length;
    }
    if (pattern->form != SAPQ_PATTERN_EXACT) *end = *begin;
    return SAPQ_OK;
}

sapq_status_t sapq_count(const sapq_structure_t *index, const sapq_pattern_t *pattern, uint64_t *count) {
    SAPQ_TRY(sapq_admit(index, SAPQ_COUNT, sapq_pattern_is_set(pattern) && count));
    *count = 0;
    if (pattern->form != SAPQ_PATTERN_EXACT) return SAPQ_OK;
    if (sapq_is_too_short(index, pattern)) return SAPQ_ERR_UNSUPPORTED;
    SAPQ_TAP(index, .query = SAPQ_COUNT, .low = &pattern->string);
    if (index->direct & SAPQ_SET(SAPQ_COUNT)) return index->ops.count(index->self, &pattern->string, count);
    uint64_t begin = 0, end = 0;
    SAPQ_TRY(index->ops.interval(index->self, &pattern->string, &begin, &end));
    *count = end - begin;
    return SAPQ_OK;
}

sapq_status_t sapq_locate(const sapq_structure_t *index, const sapq_pattern_t *pattern, sapq_visit_t visit,
                          void *user) {
    SAPQ_TRY(sapq_admit(index, SAPQ_LOCATE, sapq_pattern_is_set(pattern) && visit));
    if (pattern->form != SAPQ_PATTERN_EXACT) return SAPQ_OK;
    if (sapq_is_too_short(index, pattern)) return SAPQ_ERR_UNSUPPORTED;
    SAPQ_TAP(index, .query = SAPQ_LOCATE, .low = &pattern->string);
    if (index->direct & SAPQ_SET(SAPQ_LOCATE))
        return index->ops.locate(index->self, &pattern->string, visit, user);
    uint64_t begin = 0, end = 0;
    SAPQ_TRY(index->ops.interval(index->self, &pattern->string, &begin, &end));
    return sapq_visit_ranks(index->ops.sa, index->ops.sa_batch, index->self, begin, end, visit, user);
}

/* Returns whether the range must go to the index, and then shows it to the tap. */
static bool enter_range(const sapq_structure_t *index, sapq_query_t query, const sapq_pattern_t *low,
                        const sapq_pattern_t *high) {
    const uint32_t bits = index->text.bits;
    if (!sapq_pattern_string(low)) return false;
    if (sapq_pattern_string(high) &&
        !sapq_span_below(sapq_string_span(&low->string, 0, bits), sapq_string_span(&high->string, 0, bits)))
        return false;
    SAPQ_TAP(index, .query = query, .low = &low->string, .high = sapq_pattern_string(high));
    return true;
}

sapq_status_t sapq_report(const sapq_structure_t *index, const sapq_pattern_t *low,
                          const sapq_pattern_t *high, sapq_visit_t visit, void *user) {
    SAPQ_TRY(sapq_admit(index, SAPQ_REPORT, sapq_pattern_is_set(low) && sapq_pattern_is_set(high) && visit));
    if (!enter_range(index, SAPQ_REPORT, low, high)) return SAPQ_OK;
    return index->ops.report(index->self, &low->string, sapq_pattern_string(high), visit, user);
}

sapq_status_t sapq_empty(const sapq_structure_t *index, const sapq_pattern_t *low, const sapq_pattern_t *high,
                         bool *empty) {
    SAPQ_TRY(sapq_admit(index, SAPQ_EMPTY, sapq_pattern_is_set(low) && sapq_pattern_is_set(high) && empty));
    *empty = true;
    if (!enter_range(index, SAPQ_EMPTY, low, high)) return SAPQ_OK;
    return index->ops.empty(index->self, &low->string, sapq_pattern_string(high), empty);
}

sapq_status_t sapq_min(const sapq_structure_t *index, const sapq_pattern_t *low, const sapq_pattern_t *high,
                       uint64_t *position) {
    SAPQ_TRY(sapq_admit(index, SAPQ_MIN, sapq_pattern_is_set(low) && sapq_pattern_is_set(high) && position));
    *position = SAPQ_NONE;
    if (!enter_range(index, SAPQ_MIN, low, high)) return SAPQ_OK;
    return index->ops.min(index->self, &low->string, sapq_pattern_string(high), position);
}

sapq_status_t sapq_extract(const sapq_structure_t *index, uint64_t position, uint64_t length,
                           uint64_t *words) {
    SAPQ_TRY(sapq_admit(index, SAPQ_EXTRACT, words));
    if (position > index->text.length || length > index->text.length - position) return SAPQ_ERR_RANGE;
    memset(words, 0, SAPQ_WORDS(length * index->text.bits) * sizeof *words);
    if (length == 0) return SAPQ_OK;
    SAPQ_TAP(index, .query = SAPQ_EXTRACT, .first = position, .second = length);
    return index->ops.extract(index->self, position, length, words);
}

const char *sapq_pattern_path(const sapq_structure_t *index, const sapq_pattern_t *pattern) {
    if (!index || !sapq_pattern_is_set(pattern) || !(index->queries & SAPQ_PATTERN_QUERIES) ||
        !index->ops.path)
        return NULL;
    return sapq_pattern_string(pattern) ? index->ops.path(index->self, &pattern->string) : "absent";
}

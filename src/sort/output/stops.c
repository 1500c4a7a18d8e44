#include "sort/output/stops.h"

sapq_stops_t *sapq_find_stops(const sapq_text_t *text, uint32_t separator_code, sapq_account_t *account) {
    const uint64_t block_count = text->length / 64 + 1;
    sapq_stops_t *stops = sapq_alloc(account, block_count, sizeof *stops);
    if (!stops) return NULL;

    uint64_t next = text->length;
    for (uint64_t block = block_count; block-- > 0;) {
        const uint64_t first = 64 * block;
        const uint64_t count = sapq_lesser(64, text->length - first);
        uint64_t marks = 0;
        for (uint64_t at = 0; at < count; at++)
            marks |= (uint64_t)(sapq_text_at(text, first + at) == separator_code) << at;

        stops[block] = (sapq_stops_t){.marks = marks, .next = next};
        if (marks != 0) next = first + sapq_lowest_bit(marks);
    }
    return stops;
}

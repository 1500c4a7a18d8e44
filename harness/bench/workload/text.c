#include "bench/workload/workload.h"

enum {
    MOST_NUMBERS = 1 << 20,
    MOST_PATTERNS = 1 << 18,
    FEWEST_LOCATED = 16,
    SHORT_UP_TO = 3,
    LONGEST_PERIOD = 3,
    LONGEST_RANGE_END = 4096,
    TRIES = 8
};

typedef struct maker {
    const data_t *data;
    const sapq_text_t *text;
    const reference_t *reference;
    const workload_request_t *request;
    workload_t *workload;
    uint64_t random;
} maker_t;

static uint64_t suffix_of_rank(const maker_t *maker, uint64_t rank) {
    return (uint64_t)maker->reference->suffixes[rank];
}

static void make_numbers(maker_t *maker) {
    workload_t *workload = maker->workload;
    for (uint64_t at = 0; at < workload->count; at++) {
        const uint64_t rank = workload->requests[at].first =
            random_below(&maker->random, maker->text->length);
        if (!maker->reference) continue;
        const uint64_t position = suffix_of_rank(maker, rank);
        workload->requests[at].first = workload->query == SAPQ_SA ? rank : position;
        workload->expected[at] = (digest_t){workload->query == SAPQ_SA ? position : rank, 0};
    }
}

static void make_stretches(maker_t *maker) {
    workload_t *workload = maker->workload;
    const sapq_text_t *text = maker->text;
    const uint64_t length = lesser(maker->request->pattern_length, text->length), bits = length * text->bits;
    g_autofree uint64_t *words = allocate(SAPQ_WORDS(bits), sizeof *words);
    workload->bits = text->bits;
    for (uint64_t at = 0; at < workload->count; at++) {
        const uint64_t position = random_below(&maker->random, text->length - length + 1);
        for (uint64_t done = 0; done < bits; done += 64) {
            const uint32_t width = (uint32_t)lesser(64, bits - done);
            words[done / 64] = sapq_bits_read(text->words, position * text->bits + done, width)
                               << (64 - width);
        }
        workload->requests[at] = (request_t){.first = position, .second = length};
        workload->expected[at] = (digest_t){sum_of_stretch(words, bits), 0};
    }
    if (length < maker->request->pattern_length)
        workload->warning = lasting_text("the text gives stretches of %" PRIu64 " symbols, not %" PRIu64,
                                         length, maker->request->pattern_length);
}

static uint64_t add_substring(maker_t *maker, uint64_t length) {
    const sapq_text_t *text = maker->text;
    length = lesser(length, text->length);
    return add_pattern(maker->workload, text->words, random_below(&maker->random, text->length - length + 1),
                       length, text->bits);
}

/* Random symbols, drawn again a few times if they occur. */
static uint64_t add_absent(maker_t *maker, uint64_t length) {
    const sapq_text_t *text = maker->text;
    g_autofree uint64_t *words = allocate(SAPQ_WORDS(length * text->bits), sizeof *words);
    const sapq_string_t pattern = {words, length};
    for (uint32_t tries = 0; tries < TRIES; tries++) {
        memset(words, 0, SAPQ_WORDS(length * text->bits) * sizeof *words);
        for (uint64_t at = 0; at < length; at++)
            sapq_bits_put(words, at * text->bits, text->bits, random_below(&maker->random, text->sigma));
        if (!maker->reference || reference_rank(maker->reference, &pattern, false) ==
                                     reference_rank(maker->reference, &pattern, true))
            break;
    }
    return add_pattern(maker->workload, words, 0, length, text->bits);
}

/* The longest run among a few places of the text, carried on for most of the length, and then followed by
 * what follows there. */
static uint64_t add_periodic(maker_t *maker, uint64_t length) {
    const sapq_text_t *text = maker->text;
    g_autofree uint64_t *words = allocate(SAPQ_WORDS(length * text->bits), sizeof *words);
    uint64_t start = 0, period = 1, longest = 0;
    for (uint32_t tries = 0; tries < TRIES; tries++) {
        const uint64_t place = random_below(&maker->random, text->length);
        for (uint64_t shift = 1; shift <= LONGEST_PERIOD && place + shift < text->length; shift++) {
            const uint64_t run = common_prefix(text, place, place + shift, length);
            if (run <= longest) continue;
            start = place;
            period = shift;
            longest = run;
        }
    }
    const uint64_t repeated = length - random_below(&maker->random, length / 4 + 1);
    for (uint64_t at = 0; at < length; at++)
        sapq_bits_put(words, at * text->bits, text->bits,
                      sapq_text_at(text, (start + (at < repeated ? at % period : at)) % text->length));
    return add_pattern(maker->workload, words, 0, length, text->bits);
}

static uint64_t add_of_kind(maker_t *maker) {
    const uint64_t length = maker->request->pattern_length;
    switch (maker->request->patterns) {
        case PATTERNS_SHORT:
            return add_substring(maker, 1 + random_below(&maker->random, SHORT_UP_TO));
        case PATTERNS_ABSENT:
            return add_absent(maker, length);
        case PATTERNS_PERIODIC:
            return add_periodic(maker, length);
        default:
            return add_substring(maker, length);
    }
}

static uint64_t rank_of_end(const maker_t *maker, uint64_t index) {
    const sapq_pattern_t *pattern = pattern_at(maker->workload, index);
    return pattern->form == SAPQ_PATTERN_ABOVE_ALL
               ? maker->text->length
               : reference_rank(maker->reference, &pattern->string, false);
}

static digest_t sum_of_items(const maker_t *maker, uint64_t begin, uint64_t end) {
    digest_t answer = {0, 0};
    for (uint64_t rank = begin; rank < end; rank++)
        add_item(&answer, suffix_of_rank(maker, rank));
    return answer;
}

/* Returns the pattern's occurrences. */
static uint64_t answer_pattern(const maker_t *maker, uint64_t at) {
    workload_t *workload = maker->workload;
    const sapq_pattern_t *pattern = pattern_at(workload, at);
    const uint64_t begin = rank_of_end(maker, at);
    uint64_t end = begin;
    /* Most patterns are rare, and then a second search is not needed. */
    while (pattern->form == SAPQ_PATTERN_EXACT && end < lesser(begin + 2, maker->text->length) &&
           compare_suffix(maker->text, suffix_of_rank(maker, end), &pattern->string) == 0)
        end++;
    if (end == begin + 2) end = reference_rank(maker->reference, &pattern->string, true);
    workload->expected[at] = workload->query == SAPQ_LOCATE ? sum_of_items(maker, begin, end)
                             : workload->query == SAPQ_COUNT
                                 ? (digest_t){end - begin, 0}
                                 : (digest_t){begin, workload->query == SAPQ_INTERVAL ? end : 0};
    return end - begin;
}

static void warn_of_patterns(const maker_t *maker, uint64_t occurring) {
    const workload_request_t *request = maker->request;
    workload_t *workload = maker->workload;
    if (request->patterns == PATTERNS_LONG && request->pattern_length > maker->text->length)
        workload->warning = lasting_text("the text gives patterns of %" PRIu64 " symbols, not %" PRIu64,
                                         maker->text->length, request->pattern_length);
    if (request->patterns == PATTERNS_ABSENT && occurring > workload->count / 10)
        workload->warning = lasting_text("at this length %.0f%% of the absent patterns occur in the text",
                                         100 * (double)occurring / (double)workload->count);
}

static sapq_status_t make_patterns(maker_t *maker, sapq_error_t *error) {
    workload_t *workload = maker->workload;
    const pattern_file_t *file = maker->request->file;
    if (file) SAPQ_TRY(add_file_patterns(workload, maker->data, file, error));
    for (uint64_t at = 0; !file && at < workload->count; at++)
        workload->requests[at].first = add_of_kind(maker);
    settle_patterns(workload, maker->text->bits);
    uint64_t occurring = 0;
    for (uint64_t at = 0; maker->reference && at < workload->count; at++) {
        const uint64_t occurrences = answer_pattern(maker, at);
        workload->items += occurrences;
        occurring += occurrences > 0;
        /* The occurrences are known only now. A few times the text is enough to locate. */
        if (workload->query == SAPQ_LOCATE && !file && at + 1 >= FEWEST_LOCATED &&
            workload_size(maker->text->length, MOST_PATTERNS, workload->items / (at + 1)) <= at + 1)
            workload->count = at + 1;
    }
    if (!file) warn_of_patterns(maker, occurring);
    return SAPQ_OK;
}

/* The length of the shortest prefix of the suffix of `rank` that is above the suffix before it. */
static uint64_t parting_length(const maker_t *maker, uint64_t rank) {
    if (rank == 0 || rank == maker->text->length) return 1;
    return 1 + common_prefix(maker->text, suffix_of_rank(maker, rank - 1), suffix_of_rank(maker, rank),
                             LONGEST_RANGE_END);
}

static uint64_t add_range_end(maker_t *maker, uint64_t rank, uint64_t extra) {
    const sapq_text_t *text = maker->text;
    if (rank == text->length) return add_pattern(maker->workload, NULL, 0, 0, text->bits);
    const uint64_t position = suffix_of_rank(maker, rank);
    return add_pattern(maker->workload, text->words, position,
                       lesser(parting_length(maker, rank) + extra, text->length - position), text->bits);
}

/* The upper end is a little longer than it need be, so that even an empty range has two different ends. In a
 * repeat too long to part, a range misses its size: the sizes reached are reported. */
static void add_range(maker_t *maker, request_t *request) {
    const uint64_t size = lesser(draw_range(maker->request, &maker->random), maker->text->length);
    uint64_t first = 0;
    for (uint32_t tries = 0; tries < TRIES; tries++) {
        first = random_below(&maker->random, maker->text->length - size + 1);
        if (greater(parting_length(maker, first), parting_length(maker, first + size)) <= LONGEST_RANGE_END)
            break;
    }
    request->first = add_range_end(maker, first, 0);
    request->second = add_range_end(maker, first + size, 2);
}

static void make_ranges(maker_t *maker) {
    workload_t *workload = maker->workload;
    for (uint64_t at = 0; at < workload->count; at++)
        add_range(maker, &workload->requests[at]);
    settle_patterns(workload, maker->text->bits);
    for (uint64_t at = 0; at < workload->count; at++) {
        const uint64_t begin = rank_of_end(maker, workload->requests[at].first),
                       end = greater(begin, rank_of_end(maker, workload->requests[at].second));
        digest_t answer = {0, 0};
        if (workload->query == SAPQ_EMPTY) answer.first = begin == end;
        if (workload->query == SAPQ_MIN) answer.first = reference_min(maker->reference, begin, end);
        if (workload->query == SAPQ_REPORT) answer = sum_of_items(maker, begin, end);
        workload->expected[at] = answer;
        workload->items += end - begin;
    }
}

sapq_status_t make_text_workload(const data_t *data, const reference_t *reference,
                                 const workload_request_t *request, workload_t *workload,
                                 sapq_error_t *error) {
    const sapq_text_t *text = data->text;
    const sapq_query_t query = request->query;
    *workload = (workload_t){0};
    if (text->length == 0)
        return SAPQ_FAIL(error, SAPQ_ERR_UNSUPPORTED, "the text is empty, so there is no query to time");
    if ((takes_range(query) || query == SAPQ_COUNT || query == SAPQ_LOCATE) && !reference)
        return SAPQ_FAIL(error, SAPQ_ERR_UNSUPPORTED,
                         "%s cannot be checked on a text too large for the reference",
                         sapq_query_name(query));
    uint64_t cost = takes_pattern(query) || query == SAPQ_EXTRACT ? request->pattern_length : 1;
    if (query == SAPQ_REPORT && request->range != SAPQ_NONE) cost = lesser(request->range, text->length);
    workload_init(workload, query,
                  request->file
                      ? request->file->count
                      : workload_size(text->length, query <= SAPQ_ISA ? MOST_NUMBERS : MOST_PATTERNS, cost));
    workload->has_reference = reference || query == SAPQ_EXTRACT;
    maker_t maker = {data, text, reference, request, workload, mix(request->seed)};
    if (takes_pattern(query) && !takes_range(query)) {
        SAPQ_TRY(make_patterns(&maker, error));
    } else if (query == SAPQ_EXTRACT) {
        make_stretches(&maker);
    } else {
        (takes_range(query) ? make_ranges : make_numbers)(&maker);
    }
    judge_workload(workload, request, text->length);
    if (request->file && !workload->wide) prepare_flushing(workload, request->file);
    return SAPQ_OK;
}

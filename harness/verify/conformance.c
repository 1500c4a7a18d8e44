#include "verify/conformance.h"

#include "query/ask.h"
#include "verify/questions.h"
#include "verify/reload.h"

#define EVERY_NUMBER_SECONDS 1.0

/* What the definitions say of one input. Every build on it gets the same questions in the same order, so each
 * reply is worked out once. */
typedef struct answer_key {
    const input_t *input;
    uint64_t *order;                 /* the sorted suffixes; NULL for a large text */
    bytes_t replies[SAPQ_QUERY_END]; /* each after its length */
} answer_key_t;

typedef struct exam {
    check_t *check;
    const input_t *input;
    const data_t *data;
    const sapq_structure_t *structure;
    answer_key_t *key;
    uint64_t key_read; /* the bytes of the present query's replies that are used */
    bytes_t expected, got;
} exam_t;

#define AUTO_ANSWER_KEY __attribute__((cleanup(answer_key_free))) answer_key_t

static answer_key_t answer_key_of(const input_t *input) {
    return (answer_key_t){.input = input, .order = input->suffixes ? NULL : naive_suffix_array(input)};
}

static void answer_key_free(answer_key_t *key) {
    free(key->order);
    for (size_t query = 0; query < G_N_ELEMENTS(key->replies); query++)
        bytes_free(&key->replies[query]);
}

static void expect_naive_reply(exam_t *exam, const query_line_t *question) {
    bytes_t *replies = &exam->key->replies[question->query], *expected = &exam->expected;
    uint64_t length = 0;
    if (exam->key_read == replies->length) {
        naive_reply(exam->input, exam->key->order, question, expected);
        bytes_append(replies, &expected->length, sizeof length);
        bytes_append(replies, expected->data, expected->length);
    } else {
        memcpy(&length, replies->data + exam->key_read, sizeof length);
        expected->length = 0;
        bytes_append(expected, replies->data + exam->key_read + sizeof length, length);
    }
    exam->key_read += sizeof length + expected->length;
}

static void note_question(finding_t *finding, const query_line_t *question, bool has_tokens) {
    AUTO_BYTES text = {0};
    append_query_line(&text, question, has_tokens);
    snprintf(finding->question, sizeof finding->question, "%s", text.data);
}

static void note_reply(char *to, size_t size, sapq_query_t query, const bytes_t *reply, const data_t *data) {
    AUTO_BYTES text = {0};
    append_reply(&text, query, reply, data->has_tokens);
    snprintf(to, size, "%s", text.length > 0 ? text.data : "(nothing)");
}

/* The library refuses it before the structure sees it. */
static bool is_too_short(const sapq_structure_t *structure, const query_line_t *question) {
    return (question->query == SAPQ_COUNT || question->query == SAPQ_LOCATE) &&
           question->strings[0].length < sapq_shortest_pattern(structure);
}

static bool ask_and_compare(void *user, const query_line_t *question) {
    exam_t *exam = user;
    finding_t *finding = &exam->check->finding;
    if (!exam->input->suffixes) {
        expect_naive_reply(exam, question);
    } else if (question->query == SAPQ_EXTRACT) {
        naive_reply(exam->input, NULL, question, &exam->expected);
    } else if (!sorted_reply(exam->input, question, &exam->expected)) {
        return true;
    }
    if (is_too_short(exam->structure, question)) return true;
    if (exam->check->narrates) {
        note_question(finding, question, exam->data->has_tokens);
        note_reply(finding->expected, sizeof finding->expected, question->query, &exam->expected, exam->data);
    }
    exam->check->tally.questions++;
    sapq_error_t error;
    const bool answered = reply_to(exam->structure, exam->data, question, &exam->got, &error) == SAPQ_OK;
    if (answered && exam->got.length == exam->expected.length &&
        memcmp(exam->got.data, exam->expected.data, exam->got.length) == 0)
        return true;
    note_question(finding, question, exam->data->has_tokens);
    note_reply(finding->expected, sizeof finding->expected, question->query, &exam->expected, exam->data);
    note_reply(finding->got, sizeof finding->got, question->query, &exam->got, exam->data);
    if (!answered) snprintf(finding->got, sizeof finding->got, "%s", error.message);
    return false;
}

static void begin_further_check(finding_t *finding, const char *what, const char *expected) {
    finding->beyond_queries = true;
    snprintf(finding->question, sizeof finding->question, "%s", what);
    snprintf(finding->expected, sizeof finding->expected, "%s", expected);
    snprintf(finding->got, sizeof finding->got, "something else");
}

/* The single queries are right by now, so they are what a batch must match. */
static bool batch_agrees(const exam_t *exam, const questions_t *questions) {
    const uint64_t count = questions->count;
    g_autofree uint64_t *batched = allocate(2 * count, sizeof *batched);
    g_autofree uint64_t *single = allocate(2 * count, sizeof *single);
    begin_further_check(&exam->check->finding, "a batch", "the answers of the single queries");

    const answers_t of_batch = {.firsts = batched, .seconds = batched + count};
    if (ask_batch(exam->structure, questions, &of_batch) != SAPQ_OK) return false;

    const answers_t of_singles = {.firsts = single, .seconds = single + count};
    for (uint64_t at = 0; at < count; at++)
        ask_one(exam->structure, questions, at, &of_singles, at);
    return memcmp(batched, single, 2 * count * sizeof *single) == 0;
}

/* Select is also asked for ranks that do not exist. */
static bool number_batch_agrees(const exam_t *exam, sapq_query_t query) {
    const uint64_t count = lesser(exam->input->count, LARGE_INPUT);
    const sapq_strings_t *strings = &exam->data->strings;
    g_autofree uint64_t *numbers = allocate(count, sizeof *numbers);
    g_autofree sapq_word_t *words = allocate(count, sizeof *words);
    for (uint64_t at = 0; at < count; at++) {
        numbers[at] = exam->input->count - 1 - at * (exam->input->count / count);
        if (query < SAPQ_PREFIX_SELECT) continue;
        words[at].length = (uint32_t)(at % (strings->length + 1));
        words[at].code = sapq_bits_read(strings->words, at * strings->length * strings->bits,
                                        words[at].length * strings->bits);
        numbers[at] >>= mix(at) % 12;
    }
    return batch_agrees(exam,
                        &(questions_t){.query = query, .count = count, .firsts = numbers, .words = words});
}

typedef struct gathering {
    const sapq_structure_t *structure;
    bytes_t patterns;
} gathering_t;

static bool gather_pattern(void *user, const query_line_t *question) {
    gathering_t *gathering = user;
    if (is_too_short(gathering->structure, question)) return true;
    const sapq_pattern_t pattern = packed_for(gathering->structure, question->strings[0]);
    bytes_append(&gathering->patterns, &pattern, sizeof pattern);
    return true;
}

/* Of one pattern: what a batch gave, and how many occurrences its visitor takes. */
typedef struct hits {
    uint64_t sum, count, wanted;
} hits_t;

static bool add_hit(void *user, uint64_t position) {
    hits_t *hits = user;
    hits->sum += mix(position);
    return ++hits->count < hits->wanted;
}

static bool add_batched_hit(void *user, uint64_t pattern, uint64_t position) {
    return add_hit((hits_t *)user + pattern, position);
}

/* Every third pattern is stopped early, which must leave the others whole. */
static bool locate_batch_agrees(const exam_t *exam, const questions_t *questions) {
    begin_further_check(&exam->check->finding, "a batch", "the answers of the single queries");
    g_autofree hits_t *hits = allocate(questions->count, sizeof *hits);
    for (uint64_t at = 0; at < questions->count; at++)
        hits[at].wanted = at % 3 == 0 ? 1 + at % 2 : LARGE_INPUT;
    if (ask_batch(exam->structure, questions, &(answers_t){.visit_hit = add_batched_hit, .user = hits}) !=
        SAPQ_OK)
        return false;

    for (uint64_t at = 0; at < questions->count; at++) {
        hits_t single = {.wanted = hits[at].wanted};
        const bool is_whole = sapq_locate(exam->structure, &questions->lows[at], add_hit, &single) == SAPQ_OK;
        if (single.count != hits[at].count || (is_whole && single.sum != hits[at].sum)) return false;
    }
    return true;
}

static bool pattern_batch_agrees(const exam_t *exam, sapq_query_t query) {
    gathering_t gathering = {.structure = exam->structure};
    visit_questions(exam->input, query, gather_pattern, &gathering);
    const sapq_pattern_t *patterns = (const sapq_pattern_t *)gathering.patterns.data;
    const uint64_t count = gathering.patterns.length / sizeof *patterns;
    const questions_t questions = {.query = query, .count = count, .lows = patterns};
    const bool agrees =
        query == SAPQ_LOCATE ? locate_batch_agrees(exam, &questions) : batch_agrees(exam, &questions);

    for (uint64_t at = 0; at < count; at++)
        free((void *)patterns[at].string.words);
    bytes_free(&gathering.patterns);
    return agrees;
}

static bool count_down(void *left, uint64_t item) {
    (void)item;
    return --*(int64_t *)left > 0;
}

static bool report_stops(const exam_t *exam, sapq_query_t query) {
    static const uint64_t nothing[2];
    const sapq_pattern_t lowest = {{nothing, 0}, SAPQ_PATTERN_EXACT},
                         highest = {.form = SAPQ_PATTERN_ABOVE_ALL};
    const uint64_t count = exam->input->count;
    if (query == SAPQ_LOCATE && sapq_shortest_pattern(exam->structure) > 0) return true;
    begin_further_check(&exam->check->finding, "a report of everything, stopped early",
                        "no visit after the visitor returns false, and SAPQ_STOPPED");
    for (uint64_t wanted = 1; wanted <= lesser(count, LARGE_INPUT);
         wanted += lesser(count, LARGE_INPUT) / 2 + 1) {
        int64_t left = (int64_t)wanted;
        const sapq_status_t status =
            query == SAPQ_REPORT ? sapq_report(exam->structure, &lowest, &highest, count_down, &left)
            : query == SAPQ_LOCATE
                ? sapq_locate(exam->structure, &lowest, count_down, &left)
                : sapq_prefix_report(exam->structure, (sapq_word_t){0, 0}, 0, count, count_down, &left);
        if (status != SAPQ_STOPPED || left != 0) return false;
    }
    return true;
}

/* One wrong entry of a large text would escape a sample, so all are asked, scattered, as far as time allows.
 */
static bool every_number_agrees(exam_t *exam, sapq_query_t query) {
    const uint64_t count = exam->input->count, prime_above_all = 2654435761;
    const double deadline = monotonic_seconds() + EVERY_NUMBER_SECONDS * (1 + (double)count / (1 << 20));
    for (uint64_t at = 0; at < count && (at % 64 != 0 || monotonic_seconds() < deadline); at++) {
        if (!ask_and_compare(exam,
                             &(query_line_t){.query = query, .numbers = {at * prime_above_all % count}}))
            return false;
    }
    return true;
}

static bool differs_in_numbers_only(const char *left, const char *right) {
    for (;; left++, right++) {
        left += strspn(left, "0123456789");
        right += strspn(right, "0123456789");
        if (*left != *right || !*left) return *left == *right;
    }
}

static void note_refusal(tally_t *tally, const char *message) {
    char cut[sizeof tally->reasons->message];
    snprintf(cut, sizeof cut, "%.*s", (int)sizeof cut - 1, message);
    tally->refused++;
    for (size_t at = 0; at < MOST_REASONS; at++) {
        if (tally->reasons[at].builds == 0) memcpy(tally->reasons[at].message, cut, sizeof cut);
        if (!differs_in_numbers_only(tally->reasons[at].message, cut)) continue;
        tally->reasons[at].builds++;
        return;
    }
}

static bool answers_rightly(exam_t *exam, sapq_query_t query) {
    exam->check->finding.beyond_queries = false;
    exam->key_read = 0;
    if (!visit_questions(exam->input, query, ask_and_compare, exam)) return false;
    if (exam->input->suffixes && query <= SAPQ_ISA && !every_number_agrees(exam, query)) return false;
    if (query == SAPQ_SA || query == SAPQ_ISA || query == SAPQ_PREFIX_SELECT || query == SAPQ_PREFIX_RANK)
        return number_batch_agrees(exam, query);
    if (visits_items(query) && !report_stops(exam, query)) return false;
    return !takes_pattern(query) || query == SAPQ_RANK || pattern_batch_agrees(exam, query);
}

static bool structure_agrees(check_t *check, answer_key_t *key, const data_t *data,
                             const sapq_structure_t *structure) {
    exam_t exam = {.check = check, .input = key->input, .data = data, .structure = structure, .key = key};
    bool right = true;
    for (sapq_query_t query = 0; right && query < SAPQ_QUERY_END; query++)
        right = !(sapq_structure_queries(structure) & SAPQ_SET(query)) || answers_rightly(&exam, query);
    bytes_free(&exam.expected);
    bytes_free(&exam.got);
    return right;
}

bool structure_conforms(check_t *check, const input_t *input, const data_t *data,
                        const sapq_structure_t *structure) {
    AUTO_ANSWER_KEY key = answer_key_of(input);
    return structure_agrees(check, &key, data, structure);
}

static bool build_agrees(check_t *check, answer_key_t *key, uint32_t queries) {
    AUTO_DATA data = {0}, doomed = {0};
    sapq_structure_t *structure = NULL;
    sapq_error_t error;
    check->finding = (finding_t){.queries = queries, .expected = "a structure"};
    sapq_status_t status = input_pack(key->input, &data, &error);
    if (status == SAPQ_OK) status = input_pack(key->input, &doomed, &error);
    if (status == SAPQ_OK) status = data_build(&doomed, check->spec, queries, NULL, &structure, &error);
    if (status != SAPQ_OK) {
        snprintf(check->finding.got, sizeof check->finding.got, "%s", error.message);
        note_refusal(&check->tally, error.message);
        return status == SAPQ_ERR_LIMIT || status == SAPQ_ERR_UNSUPPORTED;
    }
    /* A structure that kept a pointer into its input would not have it counted in S. Spoil that input. */
    memset((void *)doomed.text->words, 0x5a,
           SAPQ_WORDS(doomed.text->length * doomed.text->bits) * sizeof(uint64_t));
    if (doomed.strings.values)
        memset((void *)doomed.strings.values, 0x5a, doomed.strings.count * sizeof(uint64_t));
    g_autofree char *file = NULL;
    if (check->reloads && reload(&structure, &file, &error) != SAPQ_OK) {
        snprintf(check->finding.got, sizeof check->finding.got, "%s", error.message);
        return false;
    }
    const bool right = structure_agrees(check, key, &data, structure);
    sapq_structure_free(structure);
    return right;
}

bool conforms_for(check_t *check, const input_t *input, uint32_t queries) {
    AUTO_ANSWER_KEY key = answer_key_of(input);
    return build_agrees(check, &key, queries);
}

bool conforms(check_t *check, const input_t *input, uint32_t queries) {
    AUTO_ANSWER_KEY key = answer_key_of(input);
    check->tally.inputs++;
    for (uint32_t rest = queries; rest != 0; rest &= rest - 1) {
        if (!build_agrees(check, &key, rest & -rest)) return false;
    }
    return (queries & (queries - 1)) == 0 || build_agrees(check, &key, queries);
}

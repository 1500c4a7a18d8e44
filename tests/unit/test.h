/* cmocka, and the helpers that several tests share. */
#ifndef TESTS_UNIT_TEST_H
#define TESTS_UNIT_TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "input/generators.h"
#include "query/reply.h"

#define TEST(name) static void name(void **state __attribute__((unused)))

#define RUN_TESTS(...)                                    \
    int main(void) {                                      \
        const struct CMUnitTest tests[] = {__VA_ARGS__};  \
        return cmocka_run_group_tests(tests, NULL, NULL); \
    }

#define CASE cmocka_unit_test

/* cmocka's own assertions do not tell an analyser that they never return on failure. */
#define require(condition)              \
    do {                                \
        if (!(condition)) {             \
            fail_msg("%s", #condition); \
            abort();                    \
        }                               \
    } while (0)

#define assert_ok(call) require((call) == SAPQ_OK)

#define assert_contains(text, part)                                               \
    do {                                                                          \
        if (!strstr((text), (part))) fail_msg("'%s' lacks '%s'", (text), (part)); \
    } while (0)

static inline data_t generated(const char *spec, sapq_kind_t kind) {
    data_t data = {.kind = kind};
    assert_ok(generate(spec, kind, NULL, SAPQ_NONE, &data, NULL));
    return data;
}

static inline data_t text_data(const char *text) {
    data_t data = {.kind = SAPQ_TEXT_INDEX};
    assert_ok(sapq_text_from_bytes((const uint8_t *)text, strlen(text), &data.text, NULL));
    return data;
}

static inline sapq_structure_t *built(const data_t *data, const char *spec, uint32_t queries) {
    sapq_structure_t *structure = NULL;
    sapq_error_t error;
    if (data_build(data, spec, queries, NULL, &structure, &error) != SAPQ_OK)
        fail_msg("%s: %s", spec, error.message);
    require(structure);
    return structure;
}

static inline uint64_t space_bits(const sapq_structure_t *structure) {
    return sapq_account_size(sapq_structure_account(structure)).bits;
}

/* Builds `spec` for the query on `line` alone, and expects it to print `expected`. */
static inline void assert_answer(const data_t *data, const char *spec, const char *line,
                                 const char *expected) {
    query_line_t question;
    AUTO_BYTES reply = {0}, printed = {0};
    assert_ok(parse_query_line(&(bytes_t){(char *)line, strlen(line), 0}, data->kind, &question, NULL));
    sapq_structure_t *structure = built(data, spec, SAPQ_SET(question.query));
    assert_ok(reply_to(structure, data, &question, &reply, NULL));
    append_reply(&printed, question.query, &reply, false);
    if (strcmp(printed.data, expected) != 0)
        fail_msg("%s: %s gave '%s', not '%s'", spec, line, printed.data, expected);
    sapq_structure_free(structure);
    query_line_free(&question);
}

#endif

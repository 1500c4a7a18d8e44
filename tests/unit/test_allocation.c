/* The allocation layer, watched from below: the linker routes the library's calls to the wrappers here. */
#include <sys/mman.h>

#include "api/structure.h"
#include "test.h"
#include "verify/reload.h"

enum { HEADER_BYTES = 64, MOST_BLOCKS = 4096 };

static bool watching;
static int64_t until_failure, plain_blocks, mapped_bytes;
static struct {
    void *address;
    size_t bytes;
} counted[MOST_BLOCKS];

static bool fails_now(void) {
    return watching && until_failure-- == 0;
}

// NOLINTBEGIN(bugprone-reserved-identifier)
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
int __real_posix_memalign(void **block, size_t alignment, size_t size);
void __real_free(void *block);
void *__real_mmap(void *address, size_t length, int protection, int flags, int file, off_t offset);
int __real_munmap(void *address, size_t length);

void *__wrap_malloc(size_t size) {
    if (fails_now()) return NULL;
    plain_blocks += watching;
    return __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size) {
    if (fails_now()) return NULL;
    plain_blocks += watching;
    return __real_calloc(count, size);
}

int __wrap_posix_memalign(void **block, size_t alignment, size_t size) {
    const int status = fails_now() ? 1 : __real_posix_memalign(block, alignment, size);
    size_t at = 0;
    while (counted[at].address)
        at++;
    if (watching && status == 0) {
        counted[at].address = *block;
        counted[at].bytes = size - HEADER_BYTES;
    }
    return status;
}

void __wrap_free(void *block) {
    size_t at = 0;
    while (block && watching && at < MOST_BLOCKS && counted[at].address != block)
        at++;
    if (block && watching && at < MOST_BLOCKS) counted[at].address = NULL;
    if (at == MOST_BLOCKS) plain_blocks--;
    __real_free(block);
}

void *__wrap_mmap(void *address, size_t length, int protection, int flags, int file, off_t offset) {
    if (fails_now()) return MAP_FAILED;
    mapped_bytes += watching ? (int64_t)length : 0;
    return __real_mmap(address, length, protection, flags, file, offset);
}

int __wrap_munmap(void *address, size_t length) {
    mapped_bytes -= watching ? (int64_t)length : 0;
    return __real_munmap(address, length);
}
// NOLINTEND(bugprone-reserved-identifier)

static uint64_t counted_bytes(const sapq_structure_t *structure) {
    uint64_t sum = 0;
    for (size_t at = 0; at < MOST_BLOCKS; at++)
        sum += counted[at].address ? counted[at].bytes : 0;
    /* A structure's handle is aligned too, but is in no account. */
    for (; structure; structure = sapq_structure_inner(structure))
        sum -= sizeof *structure - HEADER_BYTES;
    return sum;
}

static void assert_nothing_left(void) {
    watching = false;
    for (size_t at = 0; at < MOST_BLOCKS; at++)
        assert_null(counted[at].address);
    assert_int_equal(plain_blocks, 0);
    assert_int_equal(mapped_bytes, 0);
}

static void assert_tree_adds_up(const sapq_account_t *account) {
    uint64_t children = 0;
    for (const sapq_account_t *child = sapq_account_size(account).children; child;
         child = sapq_account_size(child).next) {
        assert_string_not_equal(sapq_account_size(child).name, "scratch");
        assert_tree_adds_up(child);
        children += sapq_account_size(child).bits;
    }
    assert_true(children <= sapq_account_size(account).bits);
}

/* Fails each allocation of the build in turn, until there is none left to fail. */
static void fail_every_allocation(const char *spec, const data_t *data, uint32_t queries) {
    for (int64_t failing = 0;; failing++) {
        sapq_structure_t *structure = NULL;
        sapq_error_t error;
        until_failure = failing;
        watching = true;
        const sapq_status_t status =
            data_build(data, spec, queries, &(sapq_options_t){0}, &structure, &error);
        const bool failed = until_failure < 0;
        if (!failed && mapped_bytes == 0)
            assert_int_equal(space_bits(structure), 8 * counted_bytes(structure));
        if (!failed) assert_tree_adds_up(sapq_structure_account(structure));
        sapq_structure_free(structure);
        assert_nothing_left();
        assert_int_equal(status, failed ? SAPQ_ERR_MEMORY : SAPQ_OK);
        if (!failed) return;
        assert_null(structure);
        assert_contains(error.message, "out of memory");
    }
}

TEST(a_failed_allocation_anywhere_leaks_nothing_and_the_tree_is_exact) {
    AUTO_DATA text = generated("run-rich(n=3000,sigma=2,run=150)", SAPQ_TEXT_INDEX),
              list = generated("words(n=200,sigma=3,length=5)", SAPQ_PREFIX_STRUCTURE);
    for (uint32_t at = 0; sapq_registry_at(NULL, at); at++) {
        sapq_description_t description;
        assert_ok(sapq_registry_describe(NULL, sapq_registry_at(NULL, at)->name, &description, NULL));
        fail_every_allocation(description.outer->name, description.kind == SAPQ_TEXT_INDEX ? &text : &list,
                              description.queries);
    }
    AUTO_DATA repeats = generated("fibonacci(n=20000)", SAPQ_TEXT_INDEX),
              wide = generated("random(n=900,sigma=500)", SAPQ_TEXT_INDEX),
              large = generated("random(n=600k)", SAPQ_TEXT_INDEX);
    fail_every_allocation("minimizer(tau=12,prefix=via-text(inner=sync))", &repeats, SAPQ_SET(SAPQ_ISA));
    fail_every_allocation("sync(tau=20,prefix=lists)", &repeats, SAPQ_SET(SAPQ_SA));
    fail_every_allocation("sync(tau=4,ids=greedy)", &repeats, SAPQ_SET(SAPQ_RANK));
    AUTO_DATA copies = generated("repetitive(n=40000,copies=2,sigma=256)", SAPQ_TEXT_INDEX);
    fail_every_allocation("minimizer", &copies, SAPQ_SET(SAPQ_SA));
    AUTO_DATA few = generated("words(n=30,length=20)", SAPQ_PREFIX_STRUCTURE);
    fail_every_allocation("via-text", &few, SAPQ_SET(SAPQ_PREFIX_SELECT));
    fail_every_allocation("jump(stride=4)", &few, SAPQ_SET(SAPQ_PREFIX_SPECIAL_RANK));
    fail_every_allocation("minimizer(threads=2)", &text, SAPQ_ALL_TEXT_QUERIES);
    fail_every_allocation("packed(sorter=sync)", &text, SAPQ_SET(SAPQ_SA));
    fail_every_allocation("fm(sorter=minimizer(tau=1))", &copies, SAPQ_SET(SAPQ_MIN));
    fail_every_allocation("packed", &repeats, SAPQ_SET(SAPQ_SA));
    fail_every_allocation("packed", &copies, SAPQ_SET(SAPQ_SA));
    fail_every_allocation("plain", &wide, SAPQ_SET(SAPQ_SA));
    fail_every_allocation("sync(tau=1)", &large, SAPQ_SET(SAPQ_SA));
}

static sapq_status_t discard(void *user, uint64_t offset, const void *bytes, uint64_t count,
                             sapq_error_t *error) {
    (void)user, (void)offset, (void)bytes, (void)count, (void)error;
    return SAPQ_OK;
}

/* Each kind of array by both sorters to both kinds of sink, and then the calls on bytes and on integers. */
TEST(nor_does_one_in_a_sort) {
    AUTO_DATA data = generated("run-rich(n=3000,sigma=2,run=150)", SAPQ_TEXT_INDEX);
    uint32_t array[6], lcp[6];
    for (uint32_t call = 0; call <= 17; call++) {
        for (int64_t failing = 0, failed = true; failed; failing++) {
            until_failure = failing;
            watching = true;
            const sapq_status_t status =
                call == 17
                    ? sapq_sort_integers((const uint32_t[]){9, 1 << 30, 9, 7, 9, 7}, 6, array, lcp, 1, NULL)
                : call == 16 ? sapq_sort32((const uint8_t *)"banana", 6, array, lcp, 1, NULL)
                             : sapq_stream_array(data.text, (sapq_array_kind_t)(call % 4),
                                                 call & 4 ? "minimizer(tau=12,least=1)" : NULL, 1, NULL, 2,
                                                 &(sapq_sink_t){discard, NULL, call & 8}, NULL, NULL);
            failed = until_failure < 0;
            assert_nothing_left();
            assert_int_equal(status, failed ? SAPQ_ERR_MEMORY : SAPQ_OK);
        }
    }
}

TEST(nor_does_one_in_a_save_or_a_load) {
    AUTO_DATA data = generated("run-rich(n=3000,sigma=2,run=150)", SAPQ_TEXT_INDEX);
    for (const char *const *spec =
             (const char *const[]){"minimizer", "binary(inner=sync(prefix=jump))", NULL};
         *spec; spec++) {
        sapq_structure_t *structure = built(&data, *spec, SAPQ_INDEX_QUERIES);
        g_autofree char *file = NULL;
        uint64_t length = 0;
        assert_ok(save_to_memory(structure, NULL, &file, &length, NULL));
        for (uint32_t loads = 0; loads < 2; loads++) {
            for (int64_t failing = 0, failed = true; failed; failing++) {
                sapq_structure_t *loaded = NULL;
                until_failure = failing;
                watching = true;
                const sapq_status_t status =
                    loads ? sapq_load_bytes(file, length, NULL, 0, &loaded, NULL)
                          : sapq_save(structure, NULL, &(sapq_sink_t){discard, NULL, true}, NULL);
                failed = until_failure < 0;
                sapq_structure_free(loaded);
                assert_nothing_left();
                assert_int_equal(status, failed ? SAPQ_ERR_MEMORY : SAPQ_OK);
            }
        }
        sapq_structure_free(structure);
    }
}

TEST(a_text_that_cannot_be_packed_leaks_nothing) {
    sapq_text_t *text = NULL;
    for (int64_t failing = 0; !text; failing++) {
        until_failure = failing;
        watching = true;
        const sapq_status_t status = sapq_text_from_bytes((const uint8_t *)"banana", 6, &text, NULL);
        sapq_text_free(text);
        assert_nothing_left();
        assert_int_equal(status, text ? SAPQ_OK : SAPQ_ERR_MEMORY);
    }
}

TEST(a_long_pattern_that_cannot_be_copied_is_an_error) {
    AUTO_DATA data = generated("random(n=5000)", SAPQ_TEXT_INDEX);
    const sapq_pattern_t whole = {{data.text->words, 5000}, SAPQ_PATTERN_EXACT};
    for (const char *const *spec = (const char *const[]){"binary", "via-rank", NULL}; *spec; spec++) {
        sapq_structure_t *index = built(&data, *spec, SAPQ_SET(SAPQ_INTERVAL));
        uint64_t begin = 0, end = 0;
        until_failure = 0;
        watching = true;
        const sapq_status_t first = sapq_interval(index, &whole, &begin, &end),
                            second = sapq_interval(index, &whole, &begin, &end);
        assert_nothing_left();
        assert_int_equal(first, SAPQ_ERR_MEMORY);
        assert_int_equal(second, SAPQ_OK);
        assert_int_equal(end - begin, 1);
        sapq_structure_free(index);
    }
}

RUN_TESTS(CASE(a_failed_allocation_anywhere_leaks_nothing_and_the_tree_is_exact),
          CASE(nor_does_one_in_a_sort), CASE(nor_does_one_in_a_save_or_a_load),
          CASE(a_text_that_cannot_be_packed_leaks_nothing),
          CASE(a_long_pattern_that_cannot_be_copied_is_an_error))

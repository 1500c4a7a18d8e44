/* Saving and loading: every structure, the size of its file, the files of earlier releases, and damage. */
#include <glob.h>

#include "base/files.h"
#include "conforming.h"
#include "saved/store.h"
#include "verify/reload.h"

static const char *const nests[] = {"sync(tau=3,prefix=jump(levels=3))",
                                    "minimizer(tau=5,least=1,prefix=via-text(inner=fm(sample=3)))",
                                    "binary(inner=sync(tau=4,prefix=bitwise(inner=lists)))",
                                    "via-rank(inner=via-interval(inner=packed))",
                                    "wavelet(width=3)",
                                    "jump(levels=4)"};

/* Each class alone, and then the nests; NULL past the last. */
static const char *spec_number(uint32_t number) {
    uint32_t classes = 0;
    while (sapq_registry_at(NULL, classes))
        classes++;
    if (number < classes) return sapq_registry_at(NULL, number)->name;
    return number - classes < G_N_ELEMENTS(nests) ? nests[number - classes] : NULL;
}

TEST(each_structure_answers_rightly_once_it_is_loaded) {
    for (uint32_t at = 0; spec_number(at); at++) {
        check_t check = {.spec = spec_number(at), .reloads = true};
        const sapq_description_t description = described(check.spec);
        for (uint64_t number = 0, going = true; going; number += number == 0 ? 1 + at : 29) {
            AUTO_INPUT input = {0};
            going = standard_input(description.kind, number, &input);
            if (going) assert_conforms(&check, &input);
        }
        assert_true(check.tally.questions > 500);
    }
}

static void check_size(const data_t *data, const char *spec, uint32_t queries) {
    sapq_structure_t *structure = built(data, spec, queries), *loaded = NULL;
    g_autofree char *file = NULL;
    uint64_t length = 0;
    assert_ok(save_to_memory(structure, NULL, &file, &length, NULL));
    const uint64_t space = space_bits(structure) / 8;
    if (greater(length, space) - lesser(length, space) > space / 100 + 65536)
        fail_msg("%s for %#x takes %" PRIu64 " bytes, and its file %" PRIu64, spec, queries, space, length);
    assert_ok(sapq_load_bytes(file, length, NULL, 0, &loaded, NULL));
    assert_string_equal(sapq_structure_spec(loaded), sapq_structure_spec(structure));
    assert_int_equal(sapq_structure_queries(loaded), queries);
    assert_int_equal(sapq_structure_input_bits(loaded), sapq_structure_input_bits(structure));
    sapq_structure_free(structure);
    sapq_structure_free(loaded);
}

/* Every structure here takes several times 64 KiB, so an array that S or the file left out would show. */
TEST(each_file_is_within_a_hundredth_and_64_kib_of_s) {
    AUTO_DATA text = generated("run-rich(n=600k,run=60)", SAPQ_TEXT_INDEX),
              list = generated("words(n=100k,length=18)", SAPQ_PREFIX_STRUCTURE);
    for (uint32_t at = 0; sapq_registry_at(NULL, at); at++) {
        const char *spec = sapq_registry_at(NULL, at)->name;
        const sapq_description_t description = described(spec);
        const data_t *data = description.kind == SAPQ_TEXT_INDEX ? &text : &list;
        check_size(data, spec, description.queries);
        check_size(data, spec, description.queries & -description.queries);
    }
    AUTO_DATA widest = generated("words(n=50,length=64)", SAPQ_PREFIX_STRUCTURE),
              tokens = generated("random(n=300k,sigma=65536)", SAPQ_TEXT_INDEX);
    for (const char *const *spec = (const char *const[]){"lists", "trie", "wavelet(width=1)", NULL}; *spec;
         spec++)
        check_size(&widest, *spec, SAPQ_PREFIX_QUERIES);
    check_size(&tokens, "minimizer", SAPQ_INDEX_QUERIES);
}

/* Its names are in lower case, and its bases are not. */
static data_t text_of_the_fixtures(void) {
    AUTO_BYTES file = {0}, bases = {0};
    assert_ok(read_file("tests/fixtures/saved-1/text.fa", &file, NULL));
    for (uint64_t at = 0; at < file.length; at++)
        bytes_append(&bases, file.data + at, strchr("ACGT", file.data[at]) != NULL);
    return text_data(or_empty(bases.data));
}

TEST(the_files_of_version_1_open_and_answer_rightly) {
    AUTO_DATA data = text_of_the_fixtures();
    AUTO_INPUT input = {0};
    AUTO_BYTES specs = {0};
    glob_t files;
    assert_ok(input_from_data(&data, &input, NULL));
    require(glob("tests/fixtures/saved-*/*.sapq", 0, NULL, &files) == 0);
    for (size_t at = 0; at < files.gl_pathc; at++) {
        check_t check = {.spec = files.gl_pathv[at]};
        sapq_structure_t *structure = NULL;
        sapq_error_t error;
        if (sapq_load(check.spec, NULL, 0, &structure, &error) != SAPQ_OK) fail_msg("%s", error.message);
        if (!structure_conforms(&check, &input, &data, structure))
            fail_msg("%s: %s gave %s, not %s", check.spec, check.finding.question, check.finding.got,
                     check.finding.expected);
        assert_true(check.tally.questions > 100);
        const sapq_records_t records = sapq_structure_records(structure);
        assert_int_equal(records.segment_count, 2);
        assert_string_equal(records.names + records.segments[1].name, "second");
        for (const sapq_structure_t *level = structure; level; level = sapq_structure_inner(level))
            bytes_printf(&specs, " %.*s ", (int)strcspn(sapq_structure_spec(level), "("),
                         sapq_structure_spec(level));
        sapq_structure_free(structure);
    }
    globfree(&files);
    for (uint32_t at = 0; sapq_registry_at(NULL, at); at++) {
        g_autofree char *name = formatted(" %s ", sapq_registry_at(NULL, at)->name);
        assert_contains(or_empty(specs.data), name);
    }
}

static const sapq_segment_t segments[] = {{0, 4, 10, 0}, {5, 6, 0, 4}};
static const sapq_records_t records = {segments, 2, "one\0two", 8, SAPQ_READ_IN_UPPER_CASE};

static char *small_file(uint64_t *length) {
    AUTO_DATA data = text_data("MISSISSIPPI");
    sapq_structure_t *structure = built(&data, "sync(tau=2)", SAPQ_INDEX_QUERIES);
    char *file = NULL;
    assert_ok(save_to_memory(structure, &records, &file, length, NULL));
    sapq_structure_free(structure);
    return file;
}

static void assert_refused(const char *file, uint64_t length, uint32_t flags, const char *cause) {
    g_autofree char *copy = aligned_copy(file, length);
    sapq_structure_t *structure = NULL;
    sapq_error_t error;
    assert_int_not_equal(sapq_load_bytes(copy, length, NULL, flags, &structure, &error), SAPQ_OK);
    assert_null(structure);
    assert_contains(error.message, cause);
}

TEST(every_cut_and_every_changed_byte_is_refused) {
    uint64_t length = 0;
    g_autofree char *file = small_file(&length);
    const uint64_t header_bytes = ((const sapq_preamble_t *)file)->header_bytes;
    for (uint64_t kept = 0; kept < length; kept++)
        assert_refused(file, kept, 0, kept < 5 ? "not an index" : "cut short");
    for (uint64_t at = 0; at < length; at++) {
        const uint8_t flip = (uint8_t)(1 << at % 8);
        ((uint8_t *)file)[at] ^= flip;
        const char *cause = at / 8 == 1 && at > 8 ? "newer sapq" : "damaged";
        assert_refused(file, length, 0, cause);
        assert_refused(file, length, SAPQ_MAP_FILE | (at < header_bytes ? 0 : SAPQ_CHECK_EVERY_BYTE), cause);
        ((uint8_t *)file)[at] ^= flip;
    }
    AUTO_BYTES longer = {0};
    bytes_append(&longer, file, length);
    bytes_append(&longer, "\n", 1);
    assert_refused(longer.data, longer.length, 0, "damaged");
}

/* With a right checksum, so that the checks behind it are reached. The sanitizers watch the loads that pass.
 */
TEST(a_forged_header_does_the_loader_no_harm) {
    uint64_t length = 0, refused = 0;
    g_autofree char *file = small_file(&length);
    sapq_preamble_t *preamble = (sapq_preamble_t *)file;
    for (uint64_t *word = (uint64_t *)(preamble + 1); (char *)word < file + preamble->header_bytes; word++) {
        const uint64_t kept = *word,
                       forged[] = {0, kept + 1, kept + 64, UINT32_MAX, UINT64_MAX - 1, UINT64_MAX};
        for (size_t at = 0; at < G_N_ELEMENTS(forged); at++) {
            sapq_structure_t *structure = NULL;
            *word = forged[at];
            preamble->header_checksum = sapq_header_checksum(preamble);
            refused += sapq_load_bytes(file, length, NULL, SAPQ_MAP_FILE, &structure, NULL) != SAPQ_OK;
            sapq_structure_free(structure);
        }
        *word = kept;
    }
    assert_true(refused > preamble->header_bytes / 8);
}

TEST(records_come_back_and_place_a_stretch) {
    uint64_t length = 0;
    g_autofree char *file = small_file(&length), *again = NULL;
    sapq_structure_t *loaded = NULL;
    sapq_error_t error;
    assert_ok(sapq_load_bytes(file, length, NULL, 0, &loaded, NULL));
    const sapq_records_t found = sapq_structure_records(loaded);
    assert_int_equal(found.flags, SAPQ_READ_IN_UPPER_CASE);
    assert_int_equal(sapq_segment_holding(&found, 1, 3)->offset, 10);
    assert_string_equal(found.names + sapq_segment_holding(&found, 5, 6)->name, "two");
    assert_null(sapq_segment_holding(&found, 1, 4));
    assert_null(sapq_segment_holding(&found, 4, 1));
    assert_null(sapq_segment_holding(&found, 6, UINT64_MAX));
    assert_int_equal(save_to_memory(loaded, NULL, &again, &length, &error), SAPQ_ERR_UNSUPPORTED);
    sapq_structure_free(loaded);
    AUTO_DATA data = text_data("MISSISSIPP");
    sapq_structure_t *shorter = built(&data, "plain", SAPQ_SET(SAPQ_SA));
    assert_int_equal(save_to_memory(shorter, &records, &again, &length, &error), SAPQ_ERR_ARGUMENT);
    assert_contains(error.message, "pass the end of the text");
    sapq_structure_free(shorter);
}

RUN_TESTS(CASE(each_structure_answers_rightly_once_it_is_loaded),
          CASE(each_file_is_within_a_hundredth_and_64_kib_of_s),
          CASE(the_files_of_version_1_open_and_answer_rightly),
          CASE(every_cut_and_every_changed_byte_is_refused), CASE(a_forged_header_does_the_loader_no_harm),
          CASE(records_come_back_and_place_a_stretch))

#include "base/files.h"
#include "base/plugins.h"
#include "commands/held_index.h"
#include "input/foreign.h"
#include "input/members.h"
#include "locate/pipeline.h"

typedef struct job {
    locating_t locating;
    bool has_format;
    format_t format; /* of the reads, where FORMAT_RAW stands for lines */
} job_t;

static sapq_status_t read_flags(const arguments_t *arguments, job_t *job, sapq_error_t *error) {
    const char *most = flag_value(arguments, "max-hits"), *threads = flag_value(arguments, "threads"),
               *format = flag_value(arguments, "reads-format");
    uint64_t thread_count = 1;
    uint32_t choice = FORMAT_RAW;
    job->locating.search.most_hits = UINT64_MAX;
    if (most)
        SAPQ_TRY(
            sapq_size_parse(most, "--max-hits", 1, UINT64_MAX / 2, &job->locating.search.most_hits, error));
    if (threads) SAPQ_TRY(sapq_size_parse(threads, "--threads", 1, SAPQ_MAX_THREADS, &thread_count, error));
    if (format)
        SAPQ_TRY(sapq_choose_word(format, (const char *const[]){"lines", "fasta", "fastq", NULL},
                                  "format of reads", &choice, error));
    job->locating.threads = (uint32_t)thread_count;
    job->has_format = format;
    job->format = (format_t)choice;
    return SAPQ_OK;
}

static sapq_status_t hold_index(const arguments_t *arguments, held_index_t *held, sapq_error_t *error) {
    if (names_saved_index(arguments)) return load_held_index(arguments, held, error);
    index_request_t request;
    SAPQ_TRY(read_index_request(arguments, 0, &request, error));
    if (request.kind != SAPQ_TEXT_INDEX || !(request.offered & SAPQ_SET(SAPQ_LOCATE)))
        return SAPQ_FAIL(error, SAPQ_ERR_SPEC, "%.200s does not answer locate", request.spec);
    request.queries = SAPQ_SET(SAPQ_LOCATE);
    request.keeps_records = request.shows_phases = true;
    return build_held_index(arguments, &request, held, error);
}

/* A batch of no patterns shows whether it would be answered. */
static bool take_nothing(void *user, uint64_t pattern, uint64_t position) {
    (void)user, (void)pattern, (void)position;
    return false;
}

static sapq_status_t prepare_search(const arguments_t *arguments, held_index_t *held, search_t *search,
                                    sapq_error_t *error) {
    const sapq_text_t text = sapq_structure_text(held->structure);
    if (sapq_locate_batch(held->structure, NULL, 0, take_nothing, NULL) != SAPQ_OK)
        return SAPQ_FAIL(
            error, SAPQ_ERR_ARGUMENT,
            "%s was built for %s alone, and does not locate: index it again, with locate in --only",
            arguments->operands[0], query_set_text(sapq_structure_queries(held->structure)));
    /* A program may have saved it without records. */
    if (held->records.name_bytes == 0) {
        layout_begin_record(&held->layout, "text");
        layout_keep(&held->layout, 0, text.length);
        held->records = layout_records(&held->layout, held->records.flags);
    }
    search->index = held->structure;
    search->form = &held->data;
    search->records = held->records;
    return make_read_coder(&text, &held->data, flag_value(arguments, "both-strands"), &search->coder, error);
}

static sapq_status_t choose_format(source_t *source, const char *name, format_t *format,
                                   sapq_error_t *error) {
    enum { LONGEST_FIRST_READ = 1 << 22 };
    SAPQ_TRY(refuse_foreign(source, name, error));
    *format = format_of_path(name);
    const char *data = NULL;
    size_t length = 1;
    /* FASTQ shows only at the line after its first read. */
    for (size_t wanted = 4096; *format == FORMAT_RAW && wanted <= LONGEST_FIRST_READ; wanted *= 4) {
        SAPQ_TRY(source_peek(source, wanted, &data, &length, error));
        *format = format_of_start(data, length);
        if (length < wanted || !memchr(data, '@', 8)) break;
    }
    return SAPQ_OK;
}

static sapq_status_t locate_part(void *user, source_t *source, const char *name, sapq_error_t *error) {
    job_t *job = user;
    format_t format = job->format;
    if (!job->has_format) SAPQ_TRY(choose_format(source, name, &format, error));
    AUTO_PATTERNS reader = pattern_reader(source, format);
    return locate_reads(&job->locating, &reader, error);
}

static void sum_up(const locating_t *locating) {
    const read_counts_t *counts = &locating->counts;
    say("[%.1f s] %" PRIu64 " reads: %" PRIu64 " found, %" PRIu64 " not found; %" PRIu64 " hits%s",
        monotonic_seconds() - locating->began, counts->reads, counts->found,
        counts->reads - counts->found - counts->too_short, counts->hits,
        counts->cut > 0 ? lasting_text("; --max-hits cut those of %" PRIu64 " reads", counts->cut) : "");
}

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    const char *reads = arguments->operands[1];
    job_t job = {.locating = {.began = monotonic_seconds()}};
    locating_t *locating = &job.locating;
    AUTO_HELD held = {0};
    SAPQ_TRY(read_flags(arguments, &job, error));
    SAPQ_TRY(check_readable(reads, error));
    if (is_same_stream(arguments->operands[0], reads))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "one pipe, such as standard input, cannot hold both the data and the reads");
    SAPQ_TRY(hold_index(arguments, &held, error));
    SAPQ_TRY(prepare_search(arguments, &held, &locating->search, error));
    locating->spoke = monotonic_seconds();
    const sapq_status_t status = read_members(reads, &(member_reader_t){locate_part, &job, true}, error);
    if (status == SAPQ_OK || locating->counts.reads > 0) sum_up(locating);
    if (status != SAPQ_OK || locating->counts.too_short == 0) return status;
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                     "%" PRIu64 " reads were not searched, since the index " TAKES_LONG_PATTERNS,
                     locating->counts.too_short, sapq_shortest_pattern(held.structure));
}

static const flag_t flags[] = {
    {"both-strands", NULL, "also search each read's reverse complement", OPTIONAL},
    {"max-hits", "N", "print at most so many lines of a read (default: all)", OPTIONAL},
    {"threads", "N", "that search (default 1)", OPTIONAL},
    {"reads-format", "NAME", "fasta, fastq or lines (default: by the file's ending, or its start)", OPTIONAL},
    {"index", "SPEC", "the index to build, unless FILE is a saved one (default: " DEFAULT_INDEX ")",
     OPTIONAL},
    {0},
};

const command_t locate_command = {
    .name = "locate",
    .summary =
        "Finds each exact match of each read, and prints it as BED.\n"
        "FILE is a saved index, or DATA to build one of. READS is FASTA, FASTQ or a read a line.\n"
        "A line has the record, the start from 0, the end, the read's name, 0, and + or -.",
    .operands = {"FILE", "READS"},
    .flags = {flags, load_flags, data_flags, plugin_flags},
    .example = "echo abaababa | sapq locate 'fibonacci(n=40)' -",
    .run = run,
};

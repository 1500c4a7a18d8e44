#include "base/files.h"
#include "base/plugins.h"
#include "cli/held_index.h"
#include "input/reader.h"
#include "locate/pipeline.h"

typedef struct job {
    locating_t locating;
    format_t format; /* of the reads, as the user named it, where FORMAT_RAW stands for lines */
} job_t;

static void job_free(job_t *job) {
    read_names_free(&job->locating.names);
}

static sapq_status_t read_flags(const arguments_t *arguments, job_t *job, sapq_error_t *error) {
    const char *most = flag_value(arguments, "max-hits"), *threads = flag_value(arguments, "threads"),
               *format = flag_value(arguments, "reads-format");
    uint64_t thread_count = 1;
    uint32_t choice = 0;
    job->locating.search.most_hits = UINT64_MAX;
    if (most)
        SAPQ_TRY(
            sapq_size_parse(most, "--max-hits", 1, UINT64_MAX / 2, &job->locating.search.most_hits, error));
    if (threads) SAPQ_TRY(sapq_size_parse(threads, "--threads", 1, SAPQ_MAX_THREADS, &thread_count, error));
    if (format)
        SAPQ_TRY(sapq_choose_word(format, (const char *const[]){"lines", "fasta", "fastq", NULL},
                                  "format of reads", &choice, error));
    job->locating.threads = (uint32_t)thread_count;
    if (format) job->format = (const format_t[]){FORMAT_RAW, FORMAT_FASTA, FORMAT_FASTQ}[choice];
    return SAPQ_OK;
}

static sapq_status_t hold_index(const arguments_t *arguments, held_index_t *held, sapq_error_t *error) {
    if (names_saved_index(arguments)) {
        SAPQ_TRY(load_held_index(arguments, held, error));
        return check_record_names(arguments->operands[0], &held->records, error);
    }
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

/* BED keeps lines that begin so for comments and headings. */
static void tell_of_reserved_name(const sapq_records_t *records) {
    for (uint64_t at = 0; at < records->segment_count; at++) {
        const char *name = records->names + records->segments[at].name;
        if (name[0] != '#' && strncmp(name, "track", 5) != 0 && strncmp(name, "browser", 7) != 0) continue;
        say("warning: bedtools takes the lines of a record with a name such as '%.80s' for comments", name);
        return;
    }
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
    tell_of_reserved_name(&held->records);
    search->index = held->structure;
    search->form = &held->data;
    search->records = held->records;
    return make_read_coder(&text, &held->data, flag_value(arguments, "both-strands"), &search->coder, error);
}

static sapq_status_t locate_part(void *user, source_t *source, format_t format, sapq_error_t *error) {
    job_t *job = user;
    AUTO_PATTERNS reader = pattern_reader(source, format);
    reader.is_literal = job->format == FORMAT_RAW;
    return locate_reads(&job->locating, &reader, error);
}

static void sum_up(const locating_t *locating) {
    const read_counts_t *counts = &locating->counts;
    AUTO_BYTES line = {0};
    bytes_printf(&line, "%" PRIu64 " reads: %" PRIu64 " found, %" PRIu64 " not found; %" PRIu64 " hits",
                 counts->reads, counts->found, counts->reads - counts->found - counts->too_short,
                 counts->hits);
    if (counts->cut > 0) bytes_printf(&line, "; --max-hits cut those of %" PRIu64 " reads", counts->cut);
    if (counts->with_other_codes > 0)
        bytes_printf(&line, "; %" PRIu64 " reads held N or other codes, which match nothing",
                     counts->with_other_codes);
    if (counts->numbered > 0)
        bytes_printf(&line,
                     "; %" PRIu64 " reads had the name of an earlier one, and are told apart as NAME#NUMBER",
                     counts->numbered);
    say("[%.1f s] %s", monotonic_seconds() - locating->began, line.data);
}

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    const char *reads = arguments->operands[1];
    __attribute__((cleanup(job_free))) job_t job = {.locating = {.began = monotonic_seconds()}};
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
    const file_reader_t reader = {.read = locate_part,
                                  .user = &job,
                                  .format = job.format,
                                  .override = "--reads-format lines takes its lines"};
    const sapq_status_t status = read_input(reads, &reader, error);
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
    {"reads-format", "NAME", "fasta, fastq or lines (default: by the file's contents)", OPTIONAL},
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

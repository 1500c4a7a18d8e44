#include <errno.h>

#include "base/files.h"
#include "base/machine.h"
#include "base/output.h"
#include "bench/cell/settings.h"
#include "bench/plan/spec_axis.h"
#include "cli/command.h"
#include "verify/inversion.h"

/* The first four are the library's kinds of array. */
typedef enum thing {
    SA = SAPQ_SUFFIX_ARRAY,
    BWT = SAPQ_BWT,
    LCP = SAPQ_LCP_ARRAY,
    ISA = SAPQ_INVERSE_ARRAY,
    TEXT
} thing_t;

typedef struct job {
    const sapq_text_t *text;
    uint64_t separator; /* of its records, or SAPQ_NONE */
    thing_t thing;
    bool checks;
    const char *sorter; /* NULL unless it is given */
    const char *chosen; /* that, or else the default as far as it is known */
    uint64_t threads;   /* 0 unless it is given */
    uint64_t width;     /* 0 for the default */
    uint64_t primary;
    double began;
    uint64_t peak_bytes; /* of the sorter, with what it holds of the output */
} job_t;

/* A BWT that is to be checked is held whole, and takes no memory until it is written. */
static void show_phase(void *user, const sapq_phase_t *phase) {
    job_t *job = user;
    const bool writes = same_text(phase->name, "rows") || same_text(phase->name, "sort suffixes");
    job->peak_bytes =
        greater(job->peak_bytes, phase->peak_bytes + (writes && job->checks ? job->text->length : 0));
    say("[%.1f s] %s: done", monotonic_seconds() - job->began, phase->name);
}

/* Whether it sorts all suffixes at once, on one thread. */
static bool holds_array(const char *sorter) {
    sapq_spec_t *spec = NULL;
    if (sapq_spec_parse(sorter, &spec, NULL) != SAPQ_OK) return false;
    const bool holds = sapq_same_word(spec->name, "divsufsort") || sapq_same_word(spec->name, "induced");
    sapq_spec_free(spec);
    return holds;
}

/* Finds what is wrong with the sorter before the data is read, by trying it on no text. */
static sapq_status_t check_sorter(job_t job, sapq_error_t *error) {
    static const uint64_t nothing[SAPQ_WORDS(0)];
    if (job.sorter && job.threads && sets_key(job.sorter, "threads"))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "--threads is given, and --sorter sets threads too");
    return sapq_write_suffix_array(&(sapq_text_t){nothing, 0, 1, 1, NULL}, job.sorter, NULL, 1, NULL, error);
}

static sapq_status_t read_export(const arguments_t *arguments, job_t *job, sapq_error_t *error) {
    uint32_t kind = 0;
    SAPQ_TRY(sapq_choose_word(arguments->operands[0],
                              (const char *const[]){"sa", "bwt", "lcp", "isa", "text", NULL},
                              "thing to export", &kind, error));
    *job = (job_t){.thing = (thing_t)kind,
                   .checks = flag_value(arguments, "check"),
                   .sorter = flag_value(arguments, "sorter")};
    if (flag_value(arguments, "threads"))
        SAPQ_TRY(sapq_size_parse(flag_value(arguments, "threads"), "--threads", 1, SAPQ_MAX_THREADS,
                                 &job->threads, error));
    if (job->thing == TEXT && (job->sorter || job->threads))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "the text is not sorted, so it takes no --sorter and no --threads");
    if (flag_value(arguments, "width"))
        SAPQ_TRY(sapq_size_parse(flag_value(arguments, "width"), "--width", 1, 8, &job->width, error));
    if (is_same_file(arguments->operands[1], flag_value(arguments, "out")))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "--out names the data itself, which would be lost");
    return check_sorter(*job, error);
}

/* A whole array's needs are known. A sampler's depend on the text, so only a floor is asked for: half a byte
 * a symbol. */
static sapq_status_t check_memory(const job_t *job, sapq_error_t *error) {
    const bool is_whole = holds_array(job->chosen);
    const uint64_t length = job->text->length;
    const uint64_t array_bytes = length * (length < (is_whole ? INT32_MAX : UINT32_MAX) ? 4 : 8);
    uint64_t needed = is_whole ? length + array_bytes : length / 2;
    if (job->thing == ISA || (job->thing == LCP && !is_whole)) needed += array_bytes;
    if (job->checks) needed = greater(needed + length, length + inversion_bytes(job->text));
    const uint64_t left = spare_memory();
    if (needed <= left) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_MEMORY, "too little memory: sorting with %s needs at least %s",
                     job->chosen, shortage(needed, left));
}

static sapq_status_t settle_defaults(job_t *job, sapq_error_t *error) {
    const sapq_text_t *text = job->text;
    const bool has_bytes = sapq_text_symbol(text, text->sigma - 1) <= UINT8_MAX;
    const bool has_symbols = job->thing == BWT || job->thing == TEXT;
    if (job->width == 0) job->width = has_symbols ? 2 - has_bytes : text->length > UINT64_C(1) << 32 ? 8 : 4;
    if (job->thing == TEXT && job->width == 1 && !has_bytes)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the width is 1 byte, and the text's symbols need 2 to 8");
    if (job->checks && (job->thing != BWT || job->width != 1))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "--check takes only a BWT of one byte a symbol");

    /* With threads, the default also takes the anchors on texts where it otherwise would not. */
    job->chosen = job->sorter ? job->sorter : job->threads > 1 ? "auto" : sapq_default_sorter(text);
    if (job->threads > 1 && holds_array(job->chosen)) say("%s uses one thread", job->chosen);
    return SAPQ_OK;
}

static sapq_status_t write_text(const job_t *job, sapq_sink_t sink, sapq_error_t *error) {
    enum { SYMBOLS_AT_ONCE = 1 << 16 };
    const sapq_text_t *text = job->text;
    g_autofree uint8_t *bytes = allocate(SYMBOLS_AT_ONCE, job->width);
    for (uint64_t first = 0; first < text->length; first += SYMBOLS_AT_ONCE) {
        const uint64_t count = lesser(SYMBOLS_AT_ONCE, text->length - first);
        for (uint64_t at = 0; at < count; at++) {
            const uint32_t symbol = sapq_text_symbol(text, sapq_text_at(text, first + at));
            bytes[at * job->width] = (uint8_t)symbol;
            if (job->width > 1) bytes[at * job->width + 1] = (uint8_t)(symbol >> 8);
        }
        SAPQ_TRY(sink.write(sink.user, first * job->width, bytes, count * job->width, error));
    }
    return SAPQ_OK;
}

static sapq_status_t stream(job_t *job, sapq_sink_t sink, sapq_error_t *error) {
    const uint32_t threads = (uint32_t)greater(job->threads, 1);
    const uint32_t width = (uint32_t)job->width;
    const sapq_options_t options = {NULL, show_phase, job};
    if (job->thing == LCP && job->separator != SAPQ_NONE)
        return sapq_stream_parted_lcp(job->text, (uint32_t)job->separator, job->sorter, threads, &options,
                                      width, &sink, error);
    return sapq_stream_array(job->text, (sapq_array_kind_t)job->thing, job->sorter, threads, &options, width,
                             &sink, &job->primary, error);
}

static sapq_status_t hold(void *held, uint64_t offset, const void *bytes, uint64_t count,
                          sapq_error_t *error) {
    (void)error;
    memcpy((uint8_t *)held + offset, bytes, count);
    return SAPQ_OK;
}

static sapq_status_t write_checked_bwt(job_t *job, sapq_sink_t sink, sapq_error_t *error) {
    const sapq_text_t *text = job->text;
    g_autofree uint8_t *bwt = allocate(text->length + 1, 1);
    SAPQ_TRY(stream(job, (sapq_sink_t){hold, bwt, false}, error));
    if (!inverts_to(bwt, job->primary, text))
        return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "the BWT does not invert to the text, so it is not written");
    say("[%.1f s] inverting it gives the text", monotonic_seconds() - job->began);
    return sink.write(sink.user, 0, bwt, text->length, error);
}

/* A BWT is of no use without it, so it goes out before the file is replaced. */
static sapq_status_t print_primary(const job_t *job, FILE *stream, sapq_error_t *error) {
    if (fprintf(stream, "%" PRIu64 "\n", job->primary) > 0 && fflush(stream) == 0) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "cannot print the primary index: %s", strerror(errno));
}

static sapq_status_t sort_and_write(job_t *job, output_t *output, sapq_error_t *error) {
    const sapq_text_t *text = job->text;
    const char *sorter = job->chosen;
    say("sorting %" PRIu64 " suffixes with %s", text->length,
        job->threads && !holds_array(sorter)
            ? with_argument(sorter, "threads", lasting_text("%" PRIu64, job->threads))
            : sorter);
    job->began = monotonic_seconds();
    SAPQ_TRY(job->checks ? write_checked_bwt(job, output_sink(output), error)
                         : stream(job, output_sink(output), error));
    if (job->thing == BWT && !output->is_standard) SAPQ_TRY(print_primary(job, stdout, error));
    SAPQ_TRY(output_finish(output, error));
    say("[%.1f s] wrote %" PRIu64
        " bytes; the sort peaked at %.1f bits a symbol, with the text and what it held of the output",
        monotonic_seconds() - job->began, text->length * job->width,
        text->bits + 8 * (double)job->peak_bytes / (double)greater(text->length, 1));
    return job->thing == BWT && output->is_standard ? print_primary(job, stderr, error) : SAPQ_OK;
}

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    job_t job;
    cell_t cell = default_cell();
    AUTO_OUTPUT output = {0};
    AUTO_DATA data = {0};
    SAPQ_TRY(apply_flags(arguments, &cell, error));
    SAPQ_TRY(read_export(arguments, &job, error));
    SAPQ_TRY(output_open(&output, flag_value(arguments, "out"), error));
    cell.data.name = arguments->operands[1];
    cell.data.kind = SAPQ_TEXT_INDEX;
    SAPQ_TRY(data_load(&cell.data, &data, error));
    job.text = data.text;
    job.separator = data.is_parted ? data.separator : SAPQ_NONE;
    SAPQ_TRY(settle_defaults(&job, error));
    if (job.thing != TEXT) SAPQ_TRY(check_memory(&job, error));
    SAPQ_TRY(output_reserve(&output, data.text->length * job.width, error));
    stay_within_cgroup();
    if (job.thing != TEXT) return sort_and_write(&job, &output, error);
    SAPQ_TRY(write_text(&job, output_sink(&output), error));
    return output_finish(&output, error);
}

static const flag_t flags[] = {
    {"out", "FILE", "where to write it; - is standard output", REQUIRED},
    {"sorter", "SPEC", "induced, minimizer, sync or divsufsort (default auto: the faster of the first two)",
     OPTIONAL},
    {"threads", "N", "for all but induced and divsufsort (default 1)", OPTIONAL},
    {"width", "BYTES", "of each number, 1 to 8 (default: 4, or 8 past 2^32 symbols; for symbols, the least)",
     OPTIONAL},
    {"check", NULL, "invert the BWT, and write it only if that gives the text", OPTIONAL},
    {0},
};

const command_t export_command = {
    .name = "export",
    .summary =
        "Writes the whole suffix array, or what goes with it, as little-endian numbers.\n"
        "sa:   the n positions in the order of their suffixes, without a sentinel\n"
        "bwt:  the n bytes of libdivsufsort's divbwt; it prints the primary index\n"
        "lcp:  by rank, the symbols that each suffix shares with the one before, up to a separator\n"
        "isa:  by position, the rank of each suffix\n"
        "text: the n symbols that the others index",
    .operands = {"sa|bwt|lcp|isa|text", "DATA"},
    .flags = {flags, data_flags},
    .example = "sapq export bwt 'random(n=2^20)' --out random.bwt --check",
    .run = run,
};

#include <sys/mman.h>

#include "base/files.h"
#include "base/machine.h"
#include "base/output.h"
#include "commands/command.h"
#include "measure/settings.h"
#include "sweep/spec_axis.h"
#include "verify/inversion.h"

typedef struct job {
    const sapq_text_t *text;
    bool is_bwt, checks;
    const char *sorter, *threads; /* NULL unless they are given */
    uint64_t width;               /* 0 for the default */
    uint64_t primary;
    double began;
    uint64_t peak_bytes; /* of the sorter, with the output */
} job_t;

/* The output takes no memory until it is written. */
static void show_phase(void *user, const sapq_phase_t *phase) {
    job_t *job = user;
    const bool writes = same_text(phase->name, "rows") || same_text(phase->name, "sort suffixes");
    job->peak_bytes =
        greater(job->peak_bytes, phase->peak_bytes + (writes ? job->text->length * job->width : 0));
    say("[%.1f s] %s: done", monotonic_seconds() - job->began, phase->name);
}

static bool is_divsufsort(const char *sorter) {
    sapq_spec_t *spec = NULL;
    const bool found =
        sapq_spec_parse(sorter, &spec, NULL) == SAPQ_OK && sapq_same_word(spec->name, "divsufsort");
    sapq_spec_free(spec);
    return found;
}

static const char *with_threads(const job_t *job, const char *sorter) {
    return job->threads && !is_divsufsort(sorter) ? with_argument(sorter, "threads", job->threads) : sorter;
}

static sapq_status_t fill(job_t *job, const sapq_text_t *text, const sapq_options_t *options, void *out,
                          sapq_error_t *error) {
    const char *sorter = with_threads(job, job->sorter);
    const uint32_t width = (uint32_t)job->width;
    return job->is_bwt ? sapq_write_bwt(text, sorter, options, width, out, &job->primary, error)
                       : sapq_write_suffix_array(text, sorter, options, width, out, error);
}

/* Finds what is wrong with the sorter before the data is read, by trying it on no text. */
static sapq_status_t check_sorter(job_t job, sapq_error_t *error) {
    static const uint64_t nothing[SAPQ_WORDS(0)];
    if (job.sorter && job.threads && sets_key(job.sorter, "threads"))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "--threads is given, and --sorter sets threads too");
    job.sorter = job.sorter ? job.sorter : "minimizer";
    job.width = 1;
    return fill(&job, &(sapq_text_t){nothing, 0, 1, 1, NULL}, NULL, NULL, error);
}

static sapq_status_t read_export(const arguments_t *arguments, job_t *job, sapq_error_t *error) {
    uint32_t kind = 0;
    SAPQ_TRY(sapq_choose_word(arguments->operands[0], (const char *const[]){"sa", "bwt", NULL},
                              "thing to export", &kind, error));
    *job = (job_t){.is_bwt = kind == 1,
                   .checks = flag_value(arguments, "check"),
                   .sorter = flag_value(arguments, "sorter"),
                   .threads = flag_value(arguments, "threads")};
    if (job->threads)
        SAPQ_TRY(sapq_size_parse(job->threads, "--threads", 1, SAPQ_MAX_THREADS, &(uint64_t){0}, error));
    if (flag_value(arguments, "width"))
        SAPQ_TRY(sapq_size_parse(flag_value(arguments, "width"), "--width", 1, 8, &job->width, error));
    if (is_same_file(arguments->operands[1], flag_value(arguments, "out")))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "--out names the data itself, which would be lost");
    return check_sorter(*job, error);
}

/* libdivsufsort's needs are known. A sampler's depend on the text, so only a floor is asked for: a byte a
 * symbol. */
static sapq_status_t check_memory(const job_t *job, sapq_error_t *error) {
    const uint64_t length = job->text->length, slot_bytes = length < INT32_MAX ? 4 : 8;
    uint64_t needed =
        length * job->width + (job->checks ? greater(length, inversion_bytes(job->text)) : length);
    const bool is_plain = is_divsufsort(job->sorter);
    if (is_plain && job->is_bwt) needed += length * (slot_bytes - 1);
    if (is_plain && !job->is_bwt && job->width != slot_bytes && job->width != 8)
        needed += length * slot_bytes;
    if (needed <= spare_memory()) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_MEMORY,
                     "sorting with %s needs at least %.0f MB, and %.0f MB of memory are left", job->sorter,
                     (double)needed / 1e6, (double)spare_memory() / 1e6);
}

static sapq_status_t settle_defaults(job_t *job, sapq_error_t *error) {
    const sapq_text_t *text = job->text;
    const bool has_bytes = sapq_text_symbol(text, text->sigma - 1) <= UINT8_MAX;
    if (job->width == 0) job->width = job->is_bwt ? 2 - has_bytes : text->length > UINT64_C(1) << 32 ? 8 : 4;
    if (job->checks && (!job->is_bwt || job->width != 1))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "--check takes only a BWT of one byte a symbol");
    if (!job->sorter) job->sorter = sapq_default_sorter(text);
    if (job->threads && is_divsufsort(job->sorter)) say("libdivsufsort uses one thread");
    return SAPQ_OK;
}

static sapq_status_t sort_and_write(job_t *job, output_t *output, void *out, sapq_error_t *error) {
    const sapq_text_t *text = job->text;
    const uint64_t bytes = text->length * job->width;
    say("sorting %" PRIu64 " suffixes with %s", text->length, with_threads(job, job->sorter));
    job->began = monotonic_seconds();
    SAPQ_TRY(fill(job, text, &(sapq_options_t){NULL, show_phase, job}, out, error));
    if (job->checks) {
        if (!inverts_to(out, job->primary, text))
            return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM,
                             "the BWT does not invert to the text, so it is not written");
        say("[%.1f s] inverting it gives the text", monotonic_seconds() - job->began);
    }
    SAPQ_TRY(output_finish(output, out, bytes, error));
    say("[%.1f s] wrote %" PRIu64
        " bytes; the sort peaked at %.1f bits a symbol, the text and the output included",
        monotonic_seconds() - job->began, bytes,
        text->bits + 8 * (double)job->peak_bytes / (double)greater(text->length, 1));
    if (job->is_bwt) fprintf(output->is_standard ? stderr : stdout, "%" PRIu64 "\n", job->primary);
    return SAPQ_OK;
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
    SAPQ_TRY(settle_defaults(&job, error));
    const uint64_t bytes = data.text->length * job.width;
    SAPQ_TRY(check_memory(&job, error));
    SAPQ_TRY(output_reserve(&output, bytes, error));
    stay_within_cgroup();
    /* On huge pages, since rows land all over it. */
    void *out = mmap(NULL, bytes + 1, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (out == MAP_FAILED)
        return SAPQ_FAIL(error, SAPQ_ERR_MEMORY, "out of memory for the output's %" PRIu64 " bytes", bytes);
    madvise(out, bytes + 1, MADV_HUGEPAGE);
    const sapq_status_t status = sort_and_write(&job, &output, out, error);
    munmap(out, bytes + 1);
    return status;
}

static const flag_t flags[] = {
    {"out", "FILE", "where to write it; - is standard output", REQUIRED},
    {"sorter", "SPEC", "divsufsort, sync or minimizer (default: the one that suits the text)", OPTIONAL},
    {"threads", "N", "of sync or minimizer (default 1)", OPTIONAL},
    {"width", "BYTES", "of each number, 1 to 8 (default for sa: 4, or 8 past 2^32 symbols)", OPTIONAL},
    {"check", NULL, "invert the BWT, and write it only if that gives the text", OPTIONAL},
    {0},
};

const command_t export_command = {
    .name = "export",
    .summary =
        "Writes the whole suffix array, or the BWT.\n"
        "sa:  the n positions as little-endian numbers, without a sentinel\n"
        "bwt: the n bytes of libdivsufsort's divbwt; it prints the primary index",
    .operands = {"sa|bwt", "DATA"},
    .flags = {flags, data_flags},
    .example = "sapq export bwt 'random(n=2^20)' --out random.bwt --check",
    .run = run,
};

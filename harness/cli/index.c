#include "base/files.h"
#include "base/output.h"
#include "base/plugins.h"
#include "cli/held_index.h"

#define DEFAULT_QUERIES (SAPQ_SET(SAPQ_COUNT) | SAPQ_SET(SAPQ_LOCATE) | SAPQ_SET(SAPQ_EXTRACT))

typedef struct counted_sink {
    sapq_sink_t sink;
    uint64_t bytes;
} counted_sink_t;

static sapq_status_t write_counted(void *user, uint64_t offset, const void *bytes, uint64_t count,
                                   sapq_error_t *error) {
    counted_sink_t *counted = user;
    counted->bytes += count;
    return counted->sink.write(counted->sink.user, offset, bytes, count, error);
}

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    const double began = monotonic_seconds();
    const char *path = flag_value(arguments, "out");
    index_request_t request;
    SAPQ_TRY(read_index_request(arguments, DEFAULT_QUERIES, &request, error));
    if (request.kind != SAPQ_TEXT_INDEX)
        return SAPQ_FAIL(error, SAPQ_ERR_SPEC, "%.200s is a prefix structure, and only a text index is saved",
                         request.spec);
    SAPQ_TRY(sapq_check_savable(registry(), request.spec, error));
    if (is_same_file(arguments->operands[0], path))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "--out names the data itself, which would be lost");
    AUTO_OUTPUT output = {0};
    AUTO_HELD held = {0};
    SAPQ_TRY(output_open(&output, path, error));
    request.keeps_records = request.shows_phases = true;
    SAPQ_TRY(build_held_index(arguments, &request, &held, error));
    counted_sink_t counted = {output_sink(&output), 0};
    SAPQ_TRY(sapq_save(held.structure, &held.records, &(sapq_sink_t){write_counted, &counted, true}, error));
    SAPQ_TRY(output_finish(&output, error));
    const uint64_t length = sapq_structure_text(held.structure).length;
    say("[%.1f s] saved %s for %s: %" PRIu64 " symbols of %" PRIu64 " record%s in %" PRIu64
        " bytes, or %.2f bits a symbol",
        monotonic_seconds() - began, sapq_structure_spec(held.structure), query_set_text(request.queries),
        length, held.layout.records, held.layout.records == 1 ? "" : "s", counted.bytes,
        8 * (double)counted.bytes / (double)greater(length, 1));
    return SAPQ_OK;
}

static const flag_t flags[] = {
    {"out", "FILE", "where to save it", REQUIRED},
    {"index", "SPEC", "the text index (default: " DEFAULT_INDEX ")", OPTIONAL},
    {"only", "NAME,...", "build for these queries alone (default: count,locate,extract; with --index, all)",
     OPTIONAL},
    {0},
};

const command_t index_command = {
    .name = "index",
    .summary = "Builds a text index and saves it, for query and locate to load.",
    .operands = {"DATA"},
    .flags = {flags, data_flags, plugin_flags},
    .example = "sapq index 'random(n=2^20,sigma=4)' --out random.sapq",
    .run = run,
};

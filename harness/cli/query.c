#include "base/files.h"
#include "base/plugins.h"
#include "cli/held_index.h"
#include "input/compression.h"
#include "input/fields.h"
#include "input/lines.h"
#include "query/reply.h"

#define JOINED_NOTE                                                                                      \
    "the text of %s joins records or their parts, so a match can span two of them; a text that is read " \
    "with --separator '$' keeps them apart"

typedef struct answerer {
    const held_index_t *held;
    uint32_t left_out; /* the queries that the spec answers, and that the build was not for */
} answerer_t;

/* Tells a query that was left out of the build from one that the structure lacks. */
static sapq_status_t blame_only(const answerer_t *answerer, sapq_query_t query, sapq_status_t status,
                                sapq_error_t *error) {
    if (status != SAPQ_ERR_UNSUPPORTED || !(answerer->left_out & SAPQ_SET(query))) return status;
    return SAPQ_FAIL(error, status,
                     "this structure does not answer %s, since it was built for %s alone: name %s in --only",
                     sapq_query_name(query),
                     query_set_text(sapq_structure_queries(answerer->held->structure)),
                     sapq_query_name(query));
}

static sapq_status_t answer_line(const answerer_t *answerer, const bytes_t *line, bytes_t *out,
                                 sapq_error_t *error) {
    const data_t *data = &answerer->held->data;
    __attribute__((cleanup(query_line_free))) query_line_t question = {0};
    AUTO_BYTES reply = {0};
    SAPQ_TRY(parse_query_line(line, data->kind, &question, error));
    for (size_t at = 0; at < G_N_ELEMENTS(question.strings); at++)
        SAPQ_TRY(spell_for(data, question.strings + at, error));
    SAPQ_TRY(blame_only(answerer, question.query,
                        reply_to(answerer->held->structure, data, &question, &reply, error), error));
    if (question.query == SAPQ_PREFIX_SELECT && reply.length == 0) {
        return SAPQ_FAIL(error, SAPQ_ERR_RANGE, "out of range: there is no match number %" PRIu64,
                         question.numbers[0]);
    }
    append_reply(out, question.query, &reply, data->has_tokens);
    return SAPQ_OK;
}

/* No query begins as a record does, so each line of such a file would be an error. */
static sapq_status_t refuse_reads(const lines_t *lines, const char *path, const bytes_t *first,
                                  sapq_error_t *error) {
    if (first->data[0] != '>' && first->data[0] != '@') return SAPQ_OK;
    return SAPQ_FAIL(
        error, SAPQ_ERR_ARGUMENT,
        "%s begins like FASTA or FASTQ, and a query is a line such as `count ACGT`. For reads, use "
        "`sapq locate FILE %s`",
        source_name(lines->source), path);
}

static sapq_status_t answer_all(const answerer_t *answerer, const char *path, sapq_error_t *error) {
    AUTO_SOURCE *source = NULL;
    SAPQ_TRY(source_open_bare(path, &source, error));
    /* Unpacking looks ahead, which would keep whoever is at the other end of a pipe waiting. */
    if (source_file(source) >= 0) SAPQ_TRY(unpack_source(&source, error));
    AUTO_LINES lines = {.source = source};
    sapq_status_t worst = SAPQ_OK;
    bool is_first = true;
    for (bytes_t *line = NULL;;) {
        /* A program at the other end of a pipe may be waiting for the answers so far. */
        SAPQ_TRY(check_output(!line_is_ready(&lines), error));
        SAPQ_TRY(next_line(&lines, &line, error));
        if (!line) break;
        fields_t fields = fields_of(line);
        if (!has_field(&fields)) continue;
        if (is_first) SAPQ_TRY(refuse_reads(&lines, path, line, error));
        is_first = false;
        AUTO_BYTES out = {0};
        const sapq_status_t status = at_line(&lines, answer_line(answerer, line, &out, error), error);
        puts(status == SAPQ_OK ? out.data : "error");
        if (status == SAPQ_OK) continue;
        say("%s", error->message);
        worst = status;
    }
    return SAPQ_FAIL(error, worst, "%s", "");
}

static bool joins_stretches(const sapq_records_t *records) {
    for (uint64_t at = 1; at < records->segment_count; at++) {
        if (records->segments[at - 1].start + records->segments[at - 1].length == records->segments[at].start)
            return true;
    }
    return false;
}

static sapq_status_t load(const arguments_t *arguments, held_index_t *held, uint32_t *offered,
                          sapq_error_t *error) {
    SAPQ_TRY(load_held_index(arguments, held, error));
    sapq_description_t description = {0};
    sapq_registry_describe(registry(), sapq_structure_spec(held->structure), &description, NULL);
    *offered = description.queries;
    if (joins_stretches(&held->records)) say(JOINED_NOTE, arguments->operands[0]);
    return SAPQ_OK;
}

static sapq_status_t build(const arguments_t *arguments, const char *input, held_index_t *held,
                           uint32_t *offered, sapq_error_t *error) {
    const char *name = arguments->operands[0];
    if (!flag_value(arguments, "index"))
        return SAPQ_FAIL(
            error, SAPQ_ERR_ARGUMENT, "--index is missing, and %s; see sapq query --help",
            lasting_text(is_file(name) ? "%s is not an index that sapq saved" : "there is no saved index %s",
                         name));
    index_request_t request;
    SAPQ_TRY(read_index_request(arguments, 0, &request, error));
    *offered = request.offered;
    if (is_same_stream(name, input))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "%s cannot hold both the data and the queries: name the queries' file with --input",
                         is_same_stream(input, "-") ? "standard input" : input);
    SAPQ_TRY(build_held_index(arguments, &request, held, error));
    if (held->data.is_joined && !flag_value(arguments, "joined")) say(JOINED_NOTE, name);
    return SAPQ_OK;
}

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    const char *input = flag_value(arguments, "input") ? flag_value(arguments, "input") : "-";
    AUTO_HELD held = {0};
    uint32_t offered = 0;
    SAPQ_TRY(check_readable(input, error));
    SAPQ_TRY(names_saved_index(arguments) ? load(arguments, &held, &offered, error)
                                          : build(arguments, input, &held, &offered, error));
    return answer_all(&(answerer_t){&held, offered & ~sapq_structure_queries(held.structure)}, input, error);
}

static const flag_t flags[] = {
    {"index", "SPEC", "the structure to build, unless DATA is a saved index", OPTIONAL},
    {"input", "FILE", "read the queries from there (default: standard input)", OPTIONAL},
    {"only", "NAME,...", "build for these queries alone (default: all)", OPTIONAL},
    {0},
};

const command_t query_command = {
    .name = "query",
    .summary =
        "Answers one query a line.\n"
        "Text:   sa I | isa J | rank P | interval P | count P | locate P\n"
        "        report P1 P2 | empty P1 P2 | min P1 P2 | extract J LEN\n"
        "Prefix: select X R | special-rank I LEN | rank X I | report X B E | empty X B E | min X B E",
    .operands = {"DATA"},
    .flags = {flags, load_flags, data_flags, plugin_flags},
    .example = "echo 'interval abaab' | sapq query --index sync 'fibonacci(n=1000)'",
    .run = run,
};

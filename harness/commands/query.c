#include "base/files.h"
#include "base/machine.h"
#include "commands/command.h"
#include "input/compression.h"
#include "input/fields.h"
#include "input/lines.h"
#include "input/question.h"
#include "measure/preflight.h"
#include "measure/settings.h"

/* *oddly_quoted is set if a string of the line is so. */
static sapq_status_t answer_line(const sapq_structure_t *structure, const data_t *data, const bytes_t *line,
                                 bytes_t *out, bool *oddly_quoted, sapq_error_t *error) {
    __attribute__((cleanup(question_free))) question_t question = {0};
    AUTO_BYTES reply = {0};
    SAPQ_TRY(parse_question(line, data->kind, &question, error));
    *oddly_quoted = question.oddly_quoted;
    for (size_t at = 0; at < COUNT_OF(question.strings); at++)
        SAPQ_TRY(spell_for(data, question.strings + at, error));
    SAPQ_TRY(ask(structure, data, &question, &reply, error));
    if (question.query == SAPQ_PREFIX_SELECT && reply.length == 0) {
        return SAPQ_FAIL(error, SAPQ_ERR_RANGE, "out of range: there is no match number %" PRIu64,
                         question.numbers[0]);
    }
    append_reply(out, question.query, &reply, data->has_tokens);
    return SAPQ_OK;
}

static sapq_status_t answer_all(const sapq_structure_t *structure, const data_t *data, const char *path,
                                sapq_error_t *error) {
    AUTO_SOURCE *source = NULL;
    SAPQ_TRY(source_open(path, &source, error));
    AUTO_LINES lines = {.source = source};
    sapq_status_t worst = SAPQ_OK;
    bool warned = false;
    for (bytes_t *line = NULL;;) {
        /* A program at the other end of a pipe may be waiting for the answers so far. */
        SAPQ_TRY(check_output(!line_is_ready(&lines), error));
        SAPQ_TRY(next_line(&lines, &line, error));
        if (!line) break;
        fields_t fields = fields_of(line);
        if (!has_field(&fields)) continue;
        bool oddly_quoted = false;
        AUTO_BYTES out = {0};
        const sapq_status_t status =
            at_line(&lines, answer_line(structure, data, line, &out, &oddly_quoted, error), error);
        if (oddly_quoted && !warned)
            say("warning: %s, line %" PRIu64 ": " ODD_QUOTES, source_name(source), lines.number);
        warned = warned || oddly_quoted;
        puts(status == SAPQ_OK ? out.data : "error");
        if (status == SAPQ_OK) continue;
        say("%s", error->message);
        worst = status;
    }
    return SAPQ_FAIL(error, worst, "%s", "");
}

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    const char *spec = flag_value(arguments, "index"),
               *input = flag_value(arguments, "input") ? flag_value(arguments, "input") : "-";
    cell_t cell = default_cell();
    sapq_description_t description;
    SAPQ_TRY(apply_flags(arguments, &cell, error));
    SAPQ_TRY(check_spec(spec, &description, error));
    texts_t only = {0};
    SAPQ_TRY(flag_items(arguments, "only", &only, error));
    if (only.count > 0) SAPQ_TRY(parse_query_set(only, description.kind, &description.queries, error));
    cell.data.name = arguments->operands[0];
    cell.data.kind = description.kind;
    SAPQ_TRY(check_readable(input, error));
    if (is_same_stream(cell.data.name, input))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "%s cannot hold both the data and the queries: name the queries' file with --input",
                         is_same_stream(input, "-") ? "standard input" : input);
    AUTO_DATA data = {0};
    sapq_structure_t *structure = NULL;
    SAPQ_TRY(check_limits_early(&cell.data, spec, description.queries, error));
    SAPQ_TRY(data_load(&cell.data, &data, error));
    if (data.records > 1 && !cell.data.separator)
        say("the %" PRIu64
            " records of %s are joined, so a match can span two of them; --separator '#' keeps them apart",
            data.records, cell.data.name);
    stay_within_cgroup();
    SAPQ_TRY(data_build(&data, spec, description.queries, NULL, &structure, error));
    const sapq_status_t status = answer_all(structure, &data, input, error);
    sapq_structure_free(structure);
    return status;
}

static const flag_t flags[] = {
    {"index", "SPEC", "the structure", REQUIRED},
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
    .flags = {flags, data_flags, plugin_flags},
    .example = "echo 'interval abaab' | sapq query --index sync 'fibonacci(n=1000)'",
    .run = run,
};

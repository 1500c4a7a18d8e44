#include "base/escape.h"
#include "base/files.h"
#include "bench/cell/preflight.h"
#include "bench/cell/settings.h"
#include "cli/command.h"
#include "verify/search.h"

/* The reductions that a structure of each kind is also tried inside. */
static const char *const wrappers[2][6] = {
    [SAPQ_TEXT_INDEX] = {"binary(inner=", "via-text(inner=", "via-rank(inner=", "via-interval(inner="},
    [SAPQ_PREFIX_STRUCTURE] = {"bitwise(inner=", "sync(tau=2,prefix=", "sync(tau=3,prefix=",
                               "minimizer(tau=3,k=2,prefix=", "minimizer(prefix="},
};

/* A format for printf(1) that writes the input's file. */
static void append_file(bytes_t *out, const input_t *input) {
    const bool is_list = input->kind == SAPQ_PREFIX_STRUCTURE;
    for (uint64_t item = 0; item < input->count; item++) {
        bytes_append(out, "\"", is_list);
        for (const uint16_t *symbol = input->symbols + item * input->length;
             symbol < input->symbols + (item + 1) * input->length; symbol++) {
            bytes_printf(out,
                         (*symbol | 0x20) >= 'a' && (*symbol | 0x20) <= 'z' ? "%c"
                         : is_list                                          ? "\\\\x%02x"
                                                                            : "\\%03o",
                         *symbol);
        }
        if (is_list) bytes_printf(out, "\" %" PRIu64 "\\n", input->values[item]);
    }
}

static void append_command(bytes_t *out, const char *name, const char *spec) {
    bytes_printf(out, "sapq %s", name);
    const texts_t plugins = plugin_paths();
    EACH_OF(plugin, plugins) {
        bytes_printf(out, " --plugin ");
        append_shell(out, plugin);
    }
    bytes_printf(out, " --index ");
    append_shell(out, spec);
}

static void append_data_flags(bytes_t *out, const data_request_t *data) {
    if (data->format) bytes_printf(out, " --format %s", data->format);
    if (data->length != SAPQ_NONE) bytes_printf(out, " --length %" PRIu64, data->length);
    if (data->keep) {
        bytes_printf(out, " --keep=");
        append_shell(out, data->keep);
    }
    if (data->is_joined) bytes_printf(out, " --joined");
    if (data->separator) {
        bytes_printf(out, " --separator=");
        append_shell(out, data->separator);
    }
}

/* `data` names the input, or is NULL for a small one, which is spelled out. */
static sapq_status_t report_failure(const quarry_t *quarry, const input_t *input, const data_request_t *data,
                                    const finding_t *finding, sapq_error_t *error) {
    const char *spec = quarry->spec;
    const bool needs_verify = finding->beyond_queries || quarry->reloads;
    AUTO_BYTES file = {0}, command = {0};
    bytes_printf(&file, "%s", data ? data->name : "");
    if (!data) append_file(&file, input);
    printf("FAILED %s\n  input:    '%s' (%" PRIu64 " %s)\n", spec, file.data, input->count,
           input->kind == SAPQ_TEXT_INDEX ? "symbols" : "strings");
    printf("  query:    %s\n  expected: %s\n  got:      %s\n",
           finding->question[0] ? finding->question : "(the build)", finding->expected, finding->got);
    if (!needs_verify) {
        if (!data) bytes_printf(&command, "printf '%s' > failing.txt && ", file.data);
        bytes_printf(&command, "printf '%%s\\n' ");
        append_shell(&command, finding->question);
        bytes_printf(&command, " | ");
    }
    append_command(&command, needs_verify ? "verify" : "query", spec);
    bytes_printf(&command, " --%s %s", needs_verify ? "query" : "only", query_set_text(finding->queries));
    if (quarry->reloads) bytes_printf(&command, " --saved");
    if (data) {
        append_data_flags(&command, data);
        bytes_printf(&command, needs_verify ? " --data " : " ");
        append_shell(&command, data->name);
    } else if (!needs_verify) {
        bytes_printf(&command, " --format raw-as-is failing.txt");
    }
    printf("  reproduce: %s\n", command.data);
    return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "%s does not conform", spec);
}

static void print_tally(const char *spec, const tally_t *tally) {
    printf("%s %s: %" PRIu64 " inputs, %" PRIu64 " queries, %" PRIu64 " builds refused\n",
           tally->questions > 0 ? "ok" : "unchecked", spec, tally->inputs, tally->questions, tally->refused);
    check_output(true, NULL);
    uint64_t explained = 0;
    for (size_t at = 0; at < MOST_REASONS && tally->reasons[at].builds > 0; at++) {
        say("%s: %" PRIu64 " builds refused: %s", spec, tally->reasons[at].builds,
            tally->reasons[at].message);
        explained += tally->reasons[at].builds;
    }
    if (explained < tally->refused)
        say("%s: %" PRIu64 " builds refused for other reasons", spec, tally->refused - explained);
}

static sapq_status_t verify_small(const quarry_t *quarry, tally_t *tally, sapq_error_t *error) {
    AUTO_INPUT input = {0};
    finding_t finding;
    return find_failure(quarry, tally, &input, &finding)
               ? report_failure(quarry, &input, NULL, &finding, error)
               : SAPQ_OK;
}

static sapq_status_t verify_data(const quarry_t *quarry, const data_request_t *request, bool each_alone,
                                 tally_t *tally, sapq_error_t *error) {
    AUTO_DATA data = {0};
    AUTO_INPUT input = {0};
    finding_t finding;
    SAPQ_TRY(data_load(request, &data, error));
    SAPQ_TRY(input_from_data(&data, &input, error));
    return fails_on(quarry, &input, each_alone, tally, &finding)
               ? report_failure(quarry, &input, request, &finding, error)
               : SAPQ_OK;
}

static sapq_status_t verify_alone(const quarry_t *quarry, const data_request_t *given, sapq_error_t *error) {
    tally_t tally = {0};
    SAPQ_TRY(given->name ? verify_data(quarry, given, true, &tally, error)
                         : verify_small(quarry, &tally, error));
    for (const char *const *name = large_inputs(quarry->kind); !given->name && *name; name++)
        SAPQ_TRY(verify_data(quarry,
                             &(data_request_t){.name = *name, .kind = quarry->kind, .length = SAPQ_NONE},
                             false, &tally, error));
    print_tally(quarry->spec, &tally);
    if (tally.questions > 0) return check_output(false, error);
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                     tally.refused > 0 ? "%s refused every input, so nothing was checked"
                                       : "there was nothing to ask of %s",
                     quarry->spec);
}

/* Those of a reduction's own queries that ask its inner structure for one of `inner`. The others it gets
 * free. */
static uint32_t queries_reaching(const sapq_description_t *outer, uint32_t inner) {
    uint32_t reaching = 0;
    for (sapq_query_t query = 0; query < SAPQ_QUERY_END; query++) {
        if (!(outer->queries & SAPQ_SET(query)) || query == SAPQ_COUNT || query == SAPQ_LOCATE) continue;
        const sapq_query_t asked =
            outer->outer->inner.query_for ? outer->outer->inner.query_for(query) : query;
        if (inner & SAPQ_SET(asked)) reaching |= SAPQ_SET(query);
    }
    return reaching;
}

static sapq_status_t verify_nested(const quarry_t *inner, sapq_error_t *error) {
    for (const char *const *wrapper = wrappers[inner->kind]; *wrapper; wrapper++) {
        const char *spec = lasting_text("%s%s)", *wrapper, inner->spec);
        sapq_description_t outer;
        if (describe(spec, &outer, error) != SAPQ_OK) continue;
        const quarry_t quarry = {spec, outer.kind, queries_reaching(&outer, inner->queries), inner->seconds,
                                 inner->reloads};
        if (quarry.queries == 0) continue;
        tally_t tally = {0};
        SAPQ_TRY(verify_small(&quarry, &tally, error));
        print_tally(spec, &tally);
        SAPQ_TRY(check_output(false, error));
    }
    return SAPQ_OK;
}

static sapq_status_t choose_queries(const arguments_t *arguments, quarry_t *quarry, sapq_error_t *error) {
    const uint32_t offered = quarry->queries;
    texts_t names = {0};
    SAPQ_TRY(flag_items(arguments, "query", &names, error));
    if (names.count > 0) SAPQ_TRY(parse_query_set(names, quarry->kind, &quarry->queries, error));
    if (offered == 0 || (quarry->queries & ~offered))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s does not answer %s", quarry->spec,
                         quarry->queries == 0 ? "any query" : query_set_text(quarry->queries & ~offered));
    return SAPQ_OK;
}

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    const char *spec = flag_value(arguments, "index");
    sapq_description_t description;
    cell_t cell = default_cell();
    cell.settings.limits.seconds = 30;
    SAPQ_TRY(apply_flags(arguments, &cell, error));
    SAPQ_TRY(check_spec(spec, &description, error));
    cell.data.name = flag_value(arguments, "data");
    cell.data.kind = description.kind;
    if (!cell.data.name && (cell.data.format || cell.data.keep || cell.data.separator ||
                            cell.data.is_joined || cell.data.length != SAPQ_NONE))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "--format, --keep, --separator, --joined and --length go with --data");
    quarry_t quarry = {spec, description.kind, description.queries, cell.settings.limits.seconds,
                       flag_value(arguments, "saved")};
    if (quarry.reloads) SAPQ_TRY(sapq_check_savable(registry(), spec, error));
    SAPQ_TRY(choose_queries(arguments, &quarry, error));
    SAPQ_TRY(verify_alone(&quarry, &cell.data, error));
    return cell.data.name ? SAPQ_OK : verify_nested(&quarry, error);
}

static const flag_t flags[] = {
    {"index", "SPEC", "the structure", REQUIRED},
    {"data", "DATA", "check it alone on this input, in place of the standard ones", OPTIONAL},
    {"query", "NAME,...", "check only these queries (default: all that it answers)", REPEATABLE},
    {"saved", NULL, "save each structure and load it, and ask that one", OPTIONAL},
    {"time-limit", "SECONDS", "after which one small input counts as a hang (default 30)", OPTIONAL},
    {0},
};

const command_t verify_command = {
    .name = "verify",
    .summary =
        "Holds a structure against the definitions, alone and inside the reductions.\nOn a failure it prints "
        "a small input, and a command that shows it.",
    .flags = {flags, data_flags, plugin_flags},
    .example = "sapq verify --index 'jump(levels=3)'",
    .run = run,
};

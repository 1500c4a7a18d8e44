#include "base/escape.h"
#include "base/plugins.h"
#include "commands/command.h"
#include "measure/preflight.h"
#include "measure/settings.h"
#include "verify/shrink.h"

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
    FOR_EACH(plugin, plugin_paths()) {
        bytes_printf(out, " --plugin ");
        append_shell(out, json_string_value(plugin));
    }
    bytes_printf(out, " --index ");
    append_shell(out, spec);
}

static void print_failure(const char *spec, const input_t *input, const finding_t *finding) {
    AUTO_BYTES file = {0}, command = {0};
    bytes_append(&file, "", 0);
    append_file(&file, input);
    printf("FAILED %s\n  input:    '%s' (%" PRIu64 " %s)\n", spec, file.data, input->count,
           input->kind == SAPQ_TEXT_INDEX ? "symbols" : "strings");
    printf("  query:    %s\n  expected: %s\n  got:      %s\n",
           finding->question[0] ? finding->question : "(the build)", finding->expected, finding->got);
    if (finding->beyond_queries) {
        append_command(&command, "verify", spec);
    } else {
        bytes_printf(&command, "printf '%s' > failing.txt && printf '%%s\\n' ", file.data);
        append_shell(&command, finding->question);
        bytes_printf(&command, " | ");
        append_command(&command, "query", spec);
        bytes_printf(&command, " --only ");
        for (uint32_t rest = finding->queries; rest != 0; rest &= rest - 1)
            bytes_printf(&command, "%s%s", sapq_query_name((sapq_query_t)__builtin_ctz(rest)),
                         rest & (rest - 1) ? "," : "");
        bytes_printf(&command, " --format raw failing.txt");
    }
    printf("  reproduce: %s\n", command.data);
}

static sapq_status_t verify_spec(const char *spec, const sapq_description_t *description, double seconds,
                                 bool alone, sapq_error_t *error) {
    AUTO_INPUT input = {0};
    finding_t finding;
    tally_t tally;
    if (!find_failure(spec, description, seconds, &tally, &input, &finding)) {
        printf("ok %s: %" PRIu64 " inputs, %" PRIu64 " queries, %" PRIu64 " builds refused\n", spec,
               tally.inputs, tally.questions, tally.refused);
        if (tally.questions == 0 && alone)
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s refused every input, so nothing was checked",
                             spec);
        return SAPQ_OK;
    }
    print_failure(spec, &input, &finding);
    return SAPQ_FAIL(error, SAPQ_ERR_SYSTEM, "%s does not conform", spec);
}

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    const char *spec = flag_value(arguments, "index");
    sapq_description_t description;
    double seconds = 30;
    if (flag_value(arguments, "time-limit"))
        SAPQ_TRY(parse_positive(flag_value(arguments, "time-limit"), "--time-limit", &seconds, error));
    SAPQ_TRY(check_spec(spec, &description, error));
    SAPQ_TRY(verify_spec(spec, &description, seconds, true, error));
    for (const char *const *wrapper = wrappers[description.kind]; *wrapper; wrapper++) {
        AUTO_FREE char *nested = formatted("%s%s)", *wrapper, spec);
        sapq_description_t outer;
        if (describe(nested, &outer, error) == SAPQ_OK && outer.queries != 0)
            SAPQ_TRY(verify_spec(nested, &outer, seconds, false, error));
    }
    return SAPQ_OK;
}

static const flag_t flags[] = {
    {"index", "SPEC", "the structure", REQUIRED},
    {"time-limit", "SECONDS", "after which one small input counts as a hang (default 30)", OPTIONAL},
    {0},
};

const command_t verify_command = {
    .name = "verify",
    .summary =
        "Holds a structure against the definitions, alone and inside the reductions.\nOn a failure it prints "
        "a small input, and a command that shows it.",
    .flags = {flags, plugin_flags},
    .example = "sapq verify --index 'jump(levels=3)'",
    .run = run,
};

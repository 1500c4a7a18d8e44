#include <unistd.h>

#include "base/files.h"
#include "bench/record/result_file.h"
#include "cli/command.h"
#include "report/pages/first_page.h"

static sapq_status_t run(const arguments_t *arguments, sapq_error_t *error) {
    const char *results = arguments->operands[0], *out = flag_value(arguments, "out");
    records_t records = {0};
    texts_t problems = {0};
    if (out) SAPQ_TRY(check_folder(out, error));
    SAPQ_TRY(read_results(results, &records, &problems, error));
    if (!out && (is_file(results) || access(results, W_OK) != 0)) {
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "%s is not a folder that can be written: name one for the report with --out",
                         results);
    }
    const report_options_t options = {.writes_latex = flag_value(arguments, "latex"),
                                      .svg_only = flag_value(arguments, "svg-only")};
    SAPQ_TRY(write_report(records, problems, out ? out : results, options, error));
    printf("%s/report.html\n", out ? out : results);
    return problems.count == 0
               ? SAPQ_OK
               : SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the report leaves out %zu files", problems.count);
}

static const flag_t flags[] = {
    {"out", "DIR", "write there, and leave the results untouched", OPTIONAL},
    {"latex", NULL, "also write each table as tables/NAME.tex, for the package booktabs", OPTIONAL},
    {"svg-only", NULL, "draw no PDF and no PNG, which is much faster", OPTIONAL},
    {0}};

const command_t report_command = {
    .name = "report",
    .summary =
        "Makes report.html with pages/, summary.csv, ratios.csv, verdicts.csv, costs.csv and figures/.\n"
        "Each figure comes as SVG, PDF and PNG, with its data and its gnuplot script.",
    .operands = {"DIR"},
    .flags = {flags},
    .example = "sapq report results/quick",
    .run = run,
};

#include "cli/command.h"

#include "base/files.h"
#include "bench/cell/settings.h"
#include "bench/count/instructions.h"
#include "input/ini_file.h"

enum { MOST_FLAGS = 40 };

const flag_t plugin_flags[] = {{"plugin", "FILE.so", "load more structures", REPEATABLE}, {0}};

const flag_t data_flags[] = {
    {"format", "NAME",
     "fasta, fastq, raw or u16; raw-as-is and u16-as-is unpack nothing (default: by the file's contents)",
     OPTIONAL},
    {"keep", "SYMBOLS", "drop every other symbol", OPTIONAL},
    {"separator", "SYMBOL", "it parts the records, and stands for each stretch that is dropped (default $)",
     OPTIONAL},
    {"joined", NULL, "put nothing there, so that a match can span two records", OPTIONAL},
    {"length", "N", "take a prefix", OPTIONAL},
    {0},
};

const flag_t cell_flags[] = {
    {"repetitions", "N", "builds and timings of each cell (default 5; 1 a pass in profile)", OPTIONAL},
    {"extra-rounds", "N", "the most to add while a median is uncertain (default: twice the repetitions)",
     OPTIONAL},
    {"retakes", "N", "of a repetition that other programs have slowed (default 2)", OPTIONAL},
    {"core-wait", "N", "the most seconds to wait while a shared core runs slowly (default 0)", OPTIONAL},
    {"seed", "N", "of the queries (default 1)", OPTIONAL},
    {"workload", "NAME", "the patterns: long (default), short, absent, periodic", OPTIONAL},
    {"pattern-length", "N", "of those, and of what extract reads (default 100)", OPTIONAL},
    {"patterns", "FILE", "your own instead: one a line, FASTA, FASTQ or Pizza&Chili's format", OPTIONAL},
    {"build-for", "NAME,...", "build for these queries as well as the timed one", OPTIONAL},
    {"range", "N", "items in each range of report, empty and min (default: 0 to 16)", OPTIONAL},
    {"events", "A,B,...", "PAPI events to count", OPTIONAL},
    {"instructions", NULL, "also count instructions, exactly, with callgrind", OPTIONAL},
    {"min-time", "SECONDS", "of each timing (default 0.1)", OPTIONAL},
    {"pin", "yes|no", "keep each repetition on one CPU (default yes)", OPTIONAL},
    {"time-limit", "SECONDS", "of each cell (default 3600)", OPTIONAL},
    {"memory-limit", "BYTES", "of each cell (default: 90% of memory)", OPTIONAL},
    {"reference-limit", "N", "check longer texts by their neighbours (default 2^30 - 1)", OPTIONAL},
    {0},
};

/* A command's flags in one list, with --help last. */
typedef struct flag_list {
    const flag_t *flags[MOST_FLAGS];
    const char *names[MOST_FLAGS + 1]; /* with their dashes */
    uint32_t count;
} flag_list_t;

static flag_list_t list_flags(const command_t *command) {
    flag_list_t list = {0};
    for (const flag_t *const *group = command->flags;
         group < command->flags + G_N_ELEMENTS(command->flags) && *group; group++) {
        for (const flag_t *flag = *group; flag->name; flag++)
            list.flags[list.count++] = flag;
    }
    for (uint32_t at = 0; at < list.count; at++)
        list.names[at] = lasting_text("--%s", list.flags[at]->name);
    list.names[list.count] = "--help";
    return list;
}

static void print_help(const command_t *command, const flag_list_t *list) {
    printf("Usage: sapq %s", command->name);
    for (uint32_t at = 0; at < list->count; at++) {
        if (list->flags[at]->use & REQUIRED)
            printf(" --%s %s", list->flags[at]->name, list->flags[at]->value);
    }
    printf(" [OPTION...]");
    for (const char *const *operand = command->operands; *operand; operand++)
        printf(" %s", *operand);
    printf("\n%s\n\n", command->summary);
    for (uint32_t at = 0; at < list->count; at++) {
        const flag_t *flag = list->flags[at];
        g_autofree char *usage = formatted("--%s %s", flag->name, flag->value ? flag->value : "");
        printf("  %-24s %s%s\n", usage, flag->help, flag->use & REPEATABLE ? "; may be repeated" : "");
    }
    printf("\nExample:\n  %s\n", command->example);
}

/* Reads the flag at **next, and moves *next to the last word that it used. */
static sapq_status_t read_flag(const flag_list_t *list, char *const **next, arguments_t *arguments,
                               sapq_error_t *error) {
    const char *word = **next + strspn(**next, "-");
    const char *equals = strchr(word, '=');
    const char *value = equals ? equals + 1 : NULL;
    g_autofree char *name = formatted("--%.*s", (int)strcspn(word, "="), word);
    uint32_t index = 0;
    SAPQ_TRY(at_place(sapq_choose_word(name, list->names, "flag", &index, error), error, "argument %td",
                      *next - arguments->all + 1));

    const flag_t *flag = list->flags[index];
    if (!flag || (!flag->value && value))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s takes no value, and has two dashes",
                         list->names[index]);
    if (flag->value && !value && (*next)[1] && strncmp((*next)[1], "--", 2) != 0) value = *++*next;
    if (flag->value && !value)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "--%s needs a value: %s", flag->name, flag->value);
    if (flag_value(arguments, flag->name) && !(flag->use & REPEATABLE))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "--%s is given twice", flag->name);
    APPEND(arguments->flags, (named_t){flag->name, or_empty(value), NAN});
    return SAPQ_OK;
}

static sapq_status_t read_arguments(const command_t *command, const flag_list_t *list, arguments_t *arguments,
                                    sapq_error_t *error) {
    uint32_t operands = 0;
    bool flags_ended = false;
    for (char *const *next = arguments->all + 1; *next; next++) {
        if (!flags_ended && strcmp(*next, "--") == 0) {
            flags_ended = true;
        } else if (!flags_ended && (*next)[0] == '-' && (*next)[1]) {
            SAPQ_TRY(read_flag(list, &next, arguments, error));
        } else if (command->operands[operands]) {
            arguments->operands[operands++] = *next;
        } else {
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "unexpected argument '%.80s'; see sapq %s --help",
                             *next, command->name);
        }
    }
    for (uint32_t at = 0; at < list->count; at++) {
        if ((list->flags[at]->use & REQUIRED) && !flag_value(arguments, list->flags[at]->name)) {
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s is missing; see sapq %s --help", list->names[at],
                             command->name);
        }
    }
    if (!command->operands[operands]) return SAPQ_OK;
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s is missing; see sapq %s --help",
                     command->operands[operands], command->name);
}

sapq_status_t run_command(const command_t *command, char *const *all, sapq_error_t *error) {
    const flag_list_t list = list_flags(command);
    for (char *const *word = all; *word && strcmp(*word, "--") != 0; word++) {
        if (!sapq_same_word(*word, "--help") && strcmp(*word, "-h") != 0) continue;
        print_help(command, &list);
        return SAPQ_OK;
    }
    arguments_t arguments = {.all = all};
    SAPQ_TRY(read_arguments(command, &list, &arguments, error));
    const texts_t plugins = flag_values(&arguments, "plugin");
    EACH_OF(path, plugins)
        SAPQ_TRY(load_plugin(path, error));
    return command->run(&arguments, error);
}

const char *flag_value(const arguments_t *arguments, const char *name) {
    const named_t *flag = find_named(arguments->flags, name);
    return flag ? flag->text : NULL;
}

texts_t flag_values(const arguments_t *arguments, const char *name) {
    texts_t values = {0};
    EACH(flag, arguments->flags) {
        if (same_text(flag->name, name)) APPEND(values, flag->text);
    }
    return values;
}

sapq_status_t flag_items(const arguments_t *arguments, const char *name, texts_t *items,
                         sapq_error_t *error) {
    const texts_t lists = flag_values(arguments, name);
    EACH_OF(list, lists)
        SAPQ_TRY(split_list(list, items, error));
    return lists.count > 0 && items->count == 0
               ? SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "--%s names no query", name)
               : SAPQ_OK;
}

static sapq_status_t read_patterns(const arguments_t *arguments, cell_t *cell, sapq_error_t *error) {
    const char *path = flag_value(arguments, "patterns");
    if (flag_value(arguments, "workload") || flag_value(arguments, "pattern-length"))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "--workload and --pattern-length do not apply to --patterns");
    if (is_same_stream(path, flag_value(arguments, "data")))
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                         "one pipe, such as standard input, cannot hold both the data and the patterns");
    pattern_file_t *file = NULL;
    SAPQ_TRY(read_pattern_file(path, &file, error));
    cell->workload.file = file;
    return SAPQ_OK;
}

sapq_status_t apply_flags(const arguments_t *arguments, cell_t *cell, sapq_error_t *error) {
    for (const char *const *name = (const char *const[]){SETTING_NAMES, NULL}; *name; name++) {
        const char *value = flag_value(arguments, *name);
        const bool is_switch = same_text(*name, "instructions") || same_text(*name, "joined");
        if (value) SAPQ_TRY(apply_setting(cell, *name, is_switch ? "yes" : value, error));
    }
    if (cell->settings.counts_instructions) SAPQ_TRY(start_counting(1, error));
    return flag_value(arguments, "patterns") ? read_patterns(arguments, cell, error) : SAPQ_OK;
}

sapq_status_t check_patterns_used(const arguments_t *arguments, uint32_t queries, sapq_error_t *error) {
    for (sapq_query_t query = 0; query < SAPQ_QUERY_END; query++) {
        if ((queries & SAPQ_SET(query)) && takes_pattern(query)) return SAPQ_OK;
    }
    return flag_value(arguments, "patterns")
               ? SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT,
                           "--patterns needs one of the text queries rank, interval, count and locate")
               : SAPQ_OK;
}

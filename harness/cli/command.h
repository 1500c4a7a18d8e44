/* Subcommands and their flags. */
#ifndef HARNESS_CLI_COMMAND_H
#define HARNESS_CLI_COMMAND_H

#include "bench/cell/cell.h"

enum { OPTIONAL = 0, REQUIRED = 1, REPEATABLE = 2 };

typedef struct flag {
    const char *name;  /* without the dashes */
    const char *value; /* what it takes, for the help; NULL for a switch */
    const char *help;
    uint32_t use;
} flag_t;

typedef struct arguments {
    char *const *all;   /* as given, from the subcommand on; NULL-terminated */
    named_list_t flags; /* each as it was given, with its value as the text */
    const char *operands[2];
} arguments_t;

/* A command that has said all there is to say about a failure returns it with an empty message. */
typedef struct command {
    const char *name, *summary;
    const char *operands[3]; /* NULL-terminated; all are required */
    const flag_t *flags[4];  /* groups, each ended by a flag without a name */
    const char *example;
    sapq_status_t (*run)(const arguments_t *arguments, sapq_error_t *error);
} command_t;

extern const command_t list_command, query_command, bench_command, sweep_command, report_command,
    verify_command, profile_command, compare_command, export_command, index_command, locate_command;

/* Groups that several commands share. */
extern const flag_t plugin_flags[], data_flags[], cell_flags[];

/* Parses `all`, loads the plug-ins that it names and runs the command, or prints its help. */
sapq_status_t run_command(const command_t *command, char *const *all, sapq_error_t *error);

/* The flag's value, "" for a switch, or NULL if it was not given. */
const char *flag_value(const arguments_t *arguments, const char *name);

/* All the values of a flag that may be repeated. */
texts_t flag_values(const arguments_t *arguments, const char *name);

/* Appends the items of all its values, each of which is a list. */
sapq_status_t flag_items(const arguments_t *arguments, const char *name, texts_t *items, sapq_error_t *error);

/* Applies the flags of data_flags and cell_flags that were given. */
sapq_status_t apply_flags(const arguments_t *arguments, cell_t *cell, sapq_error_t *error);

/* Fails if a file of patterns is given, and none of `queries` takes a pattern. */
sapq_status_t check_patterns_used(const arguments_t *arguments, uint32_t queries, sapq_error_t *error);

#endif

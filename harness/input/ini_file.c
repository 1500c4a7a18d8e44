#include "input/ini_file.h"

#include <ini.h>

#include "input/compression.h"
#include "input/lines.h"

/* inih cuts a longer name short without a word. */
enum { LONGEST_SECTION = 48 };

typedef struct parse {
    lines_t lines;
    entries_t *entries;
    const char *value; /* of the current line, in full */
    bool has_key;      /* likewise */
    size_t key_indent; /* of the last line that had a key */
    sapq_status_t status;
    sapq_error_t *error;
} parse_t;

/* Outside quotes, a comment begins with ; or # after a blank, and a no-break space, as pasted from a page,
 * is a blank. */
static void tidy_line(char *line) {
    bool quoted = false;
    for (char *at = line; *at; at++) {
        quoted ^= *at == '"';
        if (!quoted && strncmp(at, "\xc2\xa0", 2) == 0) at[0] = at[1] = ' ';
        if (!quoted && (*at == ';' || *at == '#') && (at == line || is_blank(at[-1]))) {
            *at = '\0';
            return;
        }
    }
}

/* Whether the colon after the first word of a line is within a name that goes on a list, as in perf::CYCLES,
 * L2_RQSTS:MISS or the path a:b, and does not end a key. */
static bool is_part_of_name(const parse_t *parse, const char *colon, size_t indent) {
    if (indent == 0 || parse->entries->count == 0 || is_blank(colon[-1]) || !colon[1] || is_blank(colon[1]))
        return false;
    const entry_t *last = &parse->entries->items[parse->entries->count - 1];
    return colon[1] == ':' ||
           (indent > parse->key_indent && (same_text(last->key, "events") || ends_with(last->value, ",")));
}

/* Gives inih the line's shape without its value, which could overflow inih's buffer and is kept here. */
static sapq_status_t prepare_line(parse_t *parse, bytes_t *whole, char *buffer, size_t size) {
    if (strlen(whole->data) != whole->length)
        return SAPQ_FAIL(parse->error, SAPQ_ERR_ARGUMENT, "the line has a zero byte");
    tidy_line(whole->data);
    char *line = trimmed(whole->data);
    const size_t key = strspn(line, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_."),
                 sign = key + strspn(line + key, " \t");
    parse->has_key =
        key > 0 &&
        (line[sign] == '=' ||
         (line[sign] == ':' && !is_part_of_name(parse, line + sign, (size_t)(line - whole->data))));
    if (parse->has_key) parse->key_indent = (size_t)(line - whole->data);
    if (line[0] == '[') {
        if (strlen(line) > LONGEST_SECTION + 2)
            return SAPQ_FAIL(parse->error, SAPQ_ERR_LIMIT, "a section's name may have at most %d bytes",
                             LONGEST_SECTION);
        if (strcspn(line, "]") + 1 != strlen(line))
            return SAPQ_FAIL(parse->error, SAPQ_ERR_ARGUMENT, "expected [name] alone on its line");
        snprintf(buffer, size, "%s", line);
    } else if (parse->has_key) {
        if (key > LONGEST_SECTION)
            return SAPQ_FAIL(parse->error, SAPQ_ERR_LIMIT, "a key may have at most %d bytes",
                             LONGEST_SECTION);
        parse->value = trimmed(line + sign + 1);
        snprintf(buffer, size, "%.*s = value", (int)key, line);
    } else {
        parse->value = line;
        snprintf(buffer, size, "%s", !line[0] ? "" : line > whole->data ? " value" : "value");
    }
    return SAPQ_OK;
}

static char *feed_line(char *buffer, int size, void *user) {
    parse_t *parse = user;
    bytes_t *line = NULL;
    parse->status = next_line(&parse->lines, &line, parse->error);
    if (line)
        parse->status = at_line(&parse->lines, prepare_line(parse, line, buffer, (size_t)size), parse->error);
    return line && parse->status == SAPQ_OK ? buffer : NULL;
}

void fold_key(char *key) {
    for (; *key; key++)
        *key = (char)(*key == '_' ? '-' : *key >= 'A' && *key <= 'Z' ? *key - 'A' + 'a' : *key);
}

static int take_entry(void *user, const char *section, const char *key, const char *placeholder) {
    (void)placeholder;
    const parse_t *parse = user;
    AUTO_FREE char *name = formatted("%s", section);
    AUTO_FREE char *lower = formatted("%s", key);
    fold_key(lower);
    /* A value may be a path, whose bytes must stay as they are even if they are not UTF-8. */
    APPEND(*parse->entries, (entry_t){as_utf8(trimmed(name)), lasting_text("%s", parse->value),
                                      lasting_text("%s", lower), parse->lines.number, !parse->has_key});
    return 1;
}

sapq_status_t read_ini(const char *path, entries_t *entries, sapq_error_t *error) {
    AUTO_SOURCE *source = NULL;
    SAPQ_TRY(source_open(path, &source, error));
    parse_t parse = {.lines = {.source = source}, .entries = entries, .error = error};
    const int bad_line = ini_parse_stream(feed_line, &parse, take_entry, &parse);
    lines_free(&parse.lines);
    if (bad_line == 0) return parse.status;
    return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "%s, line %d: expected [section] or key = value",
                     source_name(source), bad_line);
}

sapq_status_t parse_answer(const char *text, bool *answer, sapq_error_t *error) {
    uint32_t choice = 0;
    SAPQ_TRY(sapq_choose_word(text, (const char *const[]){"no", "yes", "false", "true", NULL}, "answer",
                              &choice, error));
    *answer = choice % 2 == 1;
    return SAPQ_OK;
}

const char *unquoted(const char *value) {
    const size_t length = strlen(value), quotes = length >= 2 && value[0] == '"' && value[length - 1] == '"';
    return lasting_text("%.*s", (int)(length - 2 * quotes), value + quotes);
}

sapq_status_t split_list(const char *list, texts_t *items, sapq_error_t *error) {
    AUTO_FREE char *copy = formatted("%s", list);
    int64_t depth = 0;
    bool quoted = false;
    for (char *at = copy, *start = copy; start; at++) {
        quoted ^= *at == '"';
        depth += quoted ? 0 : (*at == '(') - (*at == ')');
        if (depth < 0 || (!*at && (depth > 0 || quoted)))
            return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "unbalanced %s in '%.200s'",
                             quoted ? "quotes" : "parentheses", list);
        if (*at && (*at != ',' || depth > 0 || quoted)) continue;
        char *next = *at ? at + 1 : NULL;
        *at = '\0';
        const char *item = trimmed(start);
        if (item[0]) APPEND(*items, unquoted(item));
        start = next;
    }
    return SAPQ_OK;
}

bool is_list(const char *text) {
    texts_t items = {0};
    return split_list(text, &items, NULL) == SAPQ_OK && items.count > 1;
}

#include "input/ini_file.h"

#include "input/compression.h"
#include "input/lines.h"

/* A section's name is part of the names of files. */
enum { LONGEST_SECTION = 48 };

#define KEY_LETTERS G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_."

typedef struct parser {
    entries_t *entries;
    const char *section;
    const char *key;   /* the section's last, or NULL before its first */
    size_t key_indent; /* of that key's line */
} parser_t;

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
static bool is_part_of_name(const parser_t *parser, const char *colon, size_t indent) {
    if (indent == 0 || parser->entries->count == 0) return false;
    if (is_blank(colon[-1]) || !colon[1] || is_blank(colon[1])) return false;
    if (colon[1] == ':') return true;

    const entry_t *last = &parser->entries->items[parser->entries->count - 1];
    const bool list_goes_on = same_text(last->key, "events") || ends_with(last->value, ",");
    return indent > parser->key_indent && list_goes_on;
}

const char *folded_key(const char *key) {
    g_autofree char *lower = g_ascii_strdown(key, -1);
    return lasting_text("%s", g_strdelimit(lower, "_", '-'));
}

static sapq_status_t begin_section(parser_t *parser, char *line, sapq_error_t *error) {
    const size_t length = strlen(line);
    if (length > LONGEST_SECTION + 2)
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT, "a section's name may have at most %d bytes",
                         LONGEST_SECTION);
    if (strchr(line, ']') != line + length - 1)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "expected [name] alone on its line");

    line[length - 1] = '\0';
    parser->section = as_utf8(g_strstrip(line + 1));
    parser->key = NULL;
    return SAPQ_OK;
}

static sapq_status_t parse_line(parser_t *parser, bytes_t *whole, uint64_t number, sapq_error_t *error) {
    if (strlen(whole->data) != whole->length)
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the line has a zero byte");
    tidy_line(whole->data);
    const size_t indent = strspn(whole->data, " \t");
    char *line = g_strstrip(whole->data);
    if (!line[0]) return SAPQ_OK;
    if (line[0] == '[') return begin_section(parser, line, error);

    const size_t key_length = strspn(line, KEY_LETTERS);
    char *sign = line + key_length + strspn(line + key_length, " \t");
    const bool has_key =
        key_length > 0 && (*sign == '=' || (*sign == ':' && !is_part_of_name(parser, sign, indent)));
    if (has_key) {
        line[key_length] = '\0';
        parser->key = folded_key(line);
        parser->key_indent = indent;
    } else if (indent == 0 || !parser->key) {
        return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "expected [section] or key = value");
    }

    /* A value may be a path, whose bytes must stay as they are even if they are not UTF-8. */
    const char *value = lasting_text("%s", has_key ? g_strchug(sign + 1) : line);
    APPEND(*parser->entries, (entry_t){.section = parser->section,
                                       .key = parser->key,
                                       .value = value,
                                       .line = number,
                                       .continues = !has_key});
    return SAPQ_OK;
}

sapq_status_t read_ini(const char *path, entries_t *entries, sapq_error_t *error) {
    AUTO_SOURCE *source = NULL;
    SAPQ_TRY(source_open(path, &source, error));
    AUTO_LINES lines = {.source = source};
    parser_t parser = {.entries = entries, .section = ""};
    for (;;) {
        bytes_t *line = NULL;
        SAPQ_TRY(next_line(&lines, &line, error));
        if (!line) return SAPQ_OK;
        SAPQ_TRY(at_line(&lines, parse_line(&parser, line, lines.number, error), error));
    }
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
    g_autofree char *copy = formatted("%s", list);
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
        const char *item = g_strstrip(start);
        if (item[0]) APPEND(*items, unquoted(item));
        start = next;
    }
    return SAPQ_OK;
}

bool is_list(const char *text) {
    texts_t items = {0};
    return split_list(text, &items, NULL) == SAPQ_OK && items.count > 1;
}

#include <sapq/spec.h>

#include <stdio.h>
#include <stdlib.h>

#include "base/ascii.h"

/* The nodes and their words share one block, which the root heads. */
typedef struct parser {
    const char *text, *at;
    sapq_spec_t *free_node;
    char *free_letter;
    sapq_error_t *error;
} parser_t;

static char peek(parser_t *parser) {
    parser->at += strspn(parser->at, " \t");
    return *parser->at;
}

static sapq_status_t expected(const parser_t *parser, const char *what) {
    return SAPQ_FAIL(parser->error, SAPQ_ERR_SPEC, "expected %s at column %td of '%.200s'", what,
                     parser->at - parser->text + 1, parser->text);
}

static sapq_status_t read_word(parser_t *parser, bool is_key, const char **word) {
    if (!sapq_is_name_letter(peek(parser))) return expected(parser, is_key ? "a key" : "a name or value");
    *word = parser->free_letter;
    for (; sapq_is_name_letter(*parser->at); parser->at++) {
        *parser->free_letter++ = (char)(is_key ? sapq_lower(*parser->at) : *parser->at);
    }
    *parser->free_letter++ = '\0';
    return SAPQ_OK;
}

static sapq_status_t read_spec(parser_t *parser, sapq_spec_t *spec, uint32_t depth) {
    SAPQ_TRY(read_word(parser, false, &spec->name));
    if (peek(parser) != '(') return SAPQ_OK;
    if (depth == SAPQ_MAX_SPEC_DEPTH) {
        return SAPQ_FAIL(parser->error, SAPQ_ERR_LIMIT, "the spec nests too deeply: the most is %d levels",
                         SAPQ_MAX_SPEC_DEPTH);
    }
    parser->at++;
    for (const sapq_spec_t **link = &spec->arguments; peek(parser) != ')';) {
        if (spec->arguments) {
            if (peek(parser) != ',') return expected(parser, "',' or ')'");
            parser->at++;
        }
        sapq_spec_t *argument = parser->free_node++;
        SAPQ_TRY(read_word(parser, true, &argument->key));
        if (sapq_spec_find(spec, argument->key)) {
            return SAPQ_FAIL(parser->error, SAPQ_ERR_SPEC, "key '%.80s' is given twice in '%.200s'",
                             argument->key, parser->text);
        }
        if (peek(parser) != '=') return expected(parser, "'='");
        parser->at++;
        SAPQ_TRY(read_spec(parser, argument, depth + 1));
        *link = argument;
        link = &argument->next;
    }
    parser->at++;
    return SAPQ_OK;
}

sapq_status_t sapq_spec_parse(const char *text, sapq_spec_t **out, sapq_error_t *error) {
    if (out) *out = NULL;
    if (!text || !out) return SAPQ_FAIL(error, SAPQ_ERR_ARGUMENT, "the spec or its output pointer is null");
    const size_t length = strnlen(text, SAPQ_MAX_SPEC_LENGTH + 1);
    if (length > SAPQ_MAX_SPEC_LENGTH) {
        return SAPQ_FAIL(error, SAPQ_ERR_LIMIT, "the spec is too long: the most is %d bytes",
                         SAPQ_MAX_SPEC_LENGTH);
    }
    const size_t nodes = length / 2 + 2;
    sapq_spec_t *root = calloc(1, nodes * sizeof *root + length + 1);
    if (!root) return SAPQ_FAIL(error, SAPQ_ERR_MEMORY, "out of memory for the spec");
    root->key = "";
    parser_t parser = {text, text, root + 1, (char *)(root + nodes), error};
    sapq_status_t status = read_spec(&parser, root, 0);
    if (status == SAPQ_OK && peek(&parser) != '\0') status = expected(&parser, "the end");
    if (status == SAPQ_OK) {
        *out = root;
    } else {
        free(root);
    }
    return status;
}

void sapq_spec_free(sapq_spec_t *spec) {
    free(spec);
}

const sapq_spec_t *sapq_spec_find(const sapq_spec_t *spec, const char *key) {
    const sapq_spec_t *argument = spec->arguments;
    while (argument && strcmp(argument->key, key) != 0)
        argument = argument->next;
    return argument;
}

sapq_status_t sapq_spec_check_keys(const sapq_spec_t *spec, const char *const *keys, sapq_error_t *error) {
    char what[96];
    snprintf(what, sizeof what, "%.64s key", spec->name);
    for (const sapq_spec_t *argument = spec->arguments; argument; argument = argument->next) {
        SAPQ_TRY(sapq_choose_word(argument->key, keys, what, NULL, error));
    }
    return SAPQ_OK;
}

sapq_status_t sapq_spec_size(const sapq_spec_t *spec, const char *key, uint64_t least, uint64_t most,
                             uint64_t *value, sapq_error_t *error) {
    const sapq_spec_t *argument = sapq_spec_find(spec, key);
    if (!argument) return SAPQ_OK;
    char what[160];
    snprintf(what, sizeof what, "%.64s of %.64s", key, spec->name);
    if (argument->arguments) return SAPQ_FAIL(error, SAPQ_ERR_SPEC, "%s must be a number, not a spec", what);
    return sapq_size_parse(argument->name, what, least, most, value, error);
}

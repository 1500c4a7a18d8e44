/* A query line that parses, once written out again, parses to the same. */
#include "fuzz.h"
#include "input/lines.h"
#include "query/line.h"

static bool rewrite(const bytes_t *line, sapq_kind_t kind, bytes_t *out) {
    query_line_t question;
    sapq_error_t error = {0};
    const bool parsed = parse_query_line(line, kind, &question, &error) == SAPQ_OK;
    insist(parsed || error.message[0]);
    if (parsed) append_query_line(out, &question, false);
    query_line_free(&question);
    return parsed;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    AUTO_SOURCE *source = source_from_memory("the input", data, size);
    AUTO_LINES lines = {.source = source};
    sapq_error_t error;
    for (bytes_t *line = NULL; next_line(&lines, &line, &error) == SAPQ_OK && line;) {
        for (sapq_kind_t kind = SAPQ_TEXT_INDEX; kind <= SAPQ_PREFIX_STRUCTURE; kind++) {
            AUTO_BYTES once = {0}, twice = {0};
            if (rewrite(line, kind, &once)) insist(rewrite(&once, kind, &twice) && same_bytes(&once, &twice));
        }
    }
    return 0;
}

/* A spec that parses, once written out again, parses to the same. A refusal has a message. */
#include "fuzz.h"

static void append_spec(bytes_t *out, const sapq_spec_t *spec) {
    uint64_t value = 0;
    insist(sapq_size_parse(spec->name, "value", 3, 1000, &value, NULL) == SAPQ_OK
               ? value >= 3 && value <= 1000
               : value == 0);
    bytes_printf(out, "%s", spec->name);
    for (const sapq_spec_t *argument = spec->arguments; argument; argument = argument->next) {
        bytes_printf(out, "%s%s=", argument == spec->arguments ? "(" : ",", argument->key);
        append_spec(out, argument);
        bytes_append(out, ")", !argument->next);
    }
}

static bool rewrite(const char *text, bytes_t *out) {
    sapq_spec_t *spec = NULL;
    sapq_error_t error = {0};
    const bool parsed = sapq_spec_parse(text, &spec, &error) == SAPQ_OK;
    insist(parsed ? spec != NULL : !spec && error.message[0]);
    if (parsed) append_spec(out, spec);
    sapq_spec_free(spec);
    return parsed;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    AUTO_BYTES text = {0}, once = {0}, twice = {0};
    bytes_append(&text, data, size);
    sapq_registry_describe(NULL, text.data, &(sapq_description_t){0}, &(sapq_error_t){0});
    if (rewrite(text.data, &once)) insist(rewrite(once.data, &twice) && same_bytes(&once, &twice));
    return 0;
}

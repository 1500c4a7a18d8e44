#include "base/spec_text.h"

const char *spec_text(const sapq_spec_t *spec, const sapq_spec_t *replaced, const char *replacement) {
    texts_t arguments = {0};
    for (const sapq_spec_t *argument = spec->arguments; argument; argument = argument->next) {
        const char *value = argument == replaced ? replacement : spec_text(argument, NULL, NULL);
        if (value) APPEND(arguments, lasting_text("%s=%s", argument->key, value));
    }
    return arguments.count > 0 ? lasting_text("%s(%s)", spec->name, joined(arguments, ","))
                               : lasting_text("%s", spec->name);
}

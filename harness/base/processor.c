#include "base/processor.h"

#include <math.h>

#include "base/files.h"

/* Zen 3 is the first with pdep and pext in hardware. */
enum { ZEN_3_FAMILY = 25 };

/* The first value of `field`, or "". */
static const char *field_in(const char *info, const char *field) {
    for (const char *line = info; line && *line; line = strchr(line, '\n') ? strchr(line, '\n') + 1 : NULL) {
        if (strncmp(line, field, strlen(field)) != 0) continue;
        const char *rest = line + strlen(field) + strspn(line + strlen(field), " \t");
        if (strncmp(rest, ": ", 2) == 0) return lasting_text("%.*s", (int)strcspn(rest + 2, "\n"), rest + 2);
    }
    return "";
}

processor_t processor_in(const char *info) {
    const char *name = field_in(info, "model name"), *signature = field_in(info, "vendor_id"),
               *clock = field_in(info, "cpu MHz"),
               *family = field_in(info, name[0] ? "cpu family" : "CPU implementer");
    const vendor_t vendor = same_text(signature, "GenuineIntel") ? MADE_BY_INTEL
                            : same_text(signature, "AuthenticAMD") || same_text(signature, "HygonGenuine")
                                ? MADE_BY_AMD
                            : field_in(info, "CPU implementer")[0] ? MADE_FOR_ARM
                                                                   : MADE_BY_OTHERS;
    return (processor_t){lasting_text("%s (family %s, model %s)", name[0] ? name : "unnamed", family,
                                      field_in(info, name[0] ? "model" : "CPU part")),
                         vendor, clock[0] ? strtod(clock, NULL) : NAN,
                         vendor == MADE_BY_AMD && strtod(family, NULL) < ZEN_3_FAMILY};
}

const processor_t *this_processor(void) {
    static processor_t known;
    if (!known.name) {
        AUTO_BYTES info = {0};
        read_file("/proc/cpuinfo", &info, NULL);
        known = processor_in(info.data);
    }
    return &known;
}

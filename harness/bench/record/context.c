#include "bench/record/context.h"

#include <time.h>
#include <unistd.h>

#include "base/files.h"
#include "base/processor.h"
#include "bench/record/result_file.h"

/* The Makefile defines both. */
const char build_commit[] = SAPQ_COMMIT;
const char build_flags[] = SAPQ_FLAGS;

#ifdef __clang__
const char build_compiler[] = "clang " __clang_version__;
#else
const char build_compiler[] = "gcc " __VERSION__;
#endif

json_t *current_context(void) {
    json_t *context = json_object();
    char text[32] = "";
    const time_t now = time(NULL);
    strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%S+00:00", gmtime(&now));
    set_text(context, "date", text);
    set_text(context, "executable", "sapq");
    set_count(context, "format_version", RESULT_FORMAT_VERSION);
    set_text(context, "sapq_version", SAPQ_VERSION);
    set_text(context, "commit", build_commit);
    set_text(context, "compiler", build_compiler);
    set_text(context, "flags", build_flags);
    set_text(context, "cpu", this_processor()->name);
    set_count(context, "num_cpus", (double)sysconf(_SC_NPROCESSORS_CONF));
    set_count(context, "mhz_per_cpu", floor(this_processor()->megahertz));
    AUTO_BYTES pages = {0};
    if (read_file("/sys/kernel/mm/transparent_hugepage/enabled", &pages, NULL) == SAPQ_OK) {
        pages.data[strcspn(pages.data, "\n")] = '\0';
        set_text(context, "huge_pages", pages.data);
    }
    return context;
}

void add_provenance(records_t records, const json_t *context) {
    EACH_OF(record, records) {
        record->commit = or_empty(text_of(json_object_get(context, "commit")));
        record->compiler = or_empty(text_of(json_object_get(context, "compiler")));
        record->flags = or_empty(text_of(json_object_get(context, "flags")));
        record->cpu = or_empty(text_of(json_object_get(context, "cpu")));
        record->machine =
            lasting_text("%s, %.0f CPUs", record->cpu, number_of(json_object_get(context, "num_cpus")));
    }
}

void add_current_provenance(records_t records) {
    json_auto_t *context = current_context();
    add_provenance(records, context);
}

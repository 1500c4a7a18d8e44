#include <sapq/status.h>

#include <stdarg.h>
#include <stdio.h>

const char *sapq_status_name(sapq_status_t status) {
    switch (status) {
        case SAPQ_OK:
            return "success";
        case SAPQ_STOPPED:
            return "stopped by the visitor";
        case SAPQ_ERR_ARGUMENT:
            return "invalid argument";
        case SAPQ_ERR_RANGE:
            return "out of range";
        case SAPQ_ERR_SPEC:
            return "invalid spec";
        case SAPQ_ERR_UNSUPPORTED:
            return "not supported";
        case SAPQ_ERR_LIMIT:
            return "past a limit";
        case SAPQ_ERR_MEMORY:
            return "out of memory";
        case SAPQ_ERR_PLUGIN:
            return "invalid plug-in";
        case SAPQ_ERR_SYSTEM:
            return "system failure";
    }
    return "unknown status";
}

void sapq_error_set(sapq_error_t *error, sapq_status_t status, const char *format, ...) {
    if (!error) return;
    sapq_error_t fresh = {.status = status};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *error = fresh;
}

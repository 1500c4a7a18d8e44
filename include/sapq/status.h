/* The version, status codes and error messages. */
#ifndef SAPQ_STATUS_H
#define SAPQ_STATUS_H

#define SAPQ_VERSION "0.2.0"

#ifdef __cplusplus
#define SAPQ_API extern "C" __attribute__((visibility("default")))
#else
#define SAPQ_API extern __attribute__((visibility("default")))
#endif

typedef enum sapq_status {
    SAPQ_OK = 0,
    SAPQ_STOPPED,         /* no failure: a visitor asked a report to stop */
    SAPQ_ERR_ARGUMENT,    /* a null pointer, or input that breaks its contract */
    SAPQ_ERR_RANGE,       /* a rank, position or length outside the input */
    SAPQ_ERR_SPEC,        /* a malformed spec, or an unknown name or key */
    SAPQ_ERR_UNSUPPORTED, /* the structure lacks the query, or cannot take this input */
    SAPQ_ERR_LIMIT,       /* a size past a stated limit */
    SAPQ_ERR_MEMORY,      /* an allocation failed */
    SAPQ_ERR_PLUGIN,      /* a plug-in is malformed, or of another version */
    SAPQ_ERR_SYSTEM       /* a failure outside the library, such as a file that cannot be written */
} sapq_status_t;

/* Caller-owned. Every function that takes one accepts NULL, and writes to it only when it fails. */
typedef struct sapq_error {
    sapq_status_t status;
    char message[1024];
} sapq_error_t;

/* Returns a static description of `status`. */
SAPQ_API const char *sapq_status_name(sapq_status_t status);

/* Writes `status` and the formatted message to `error`. An argument may be the old message. */
SAPQ_API void sapq_error_set(sapq_error_t *error, sapq_status_t status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Returns the static name of an instruction set that this build of the library uses and this processor lacks,
 * or NULL. Any other function may then die of SIGILL, so call it first in a program that moves between
 * machines. */
SAPQ_API const char *sapq_lacking_instructions(void);

/* sapq_error_set as an expression whose value is `status`, which it evaluates twice. */
#define SAPQ_FAIL(error, status, ...) (sapq_error_set((error), (status), __VA_ARGS__), (status))

/* Returns from the calling function unless `call` gives SAPQ_OK. */
#define SAPQ_TRY(call)                                \
    do {                                              \
        const sapq_status_t sapq_tried = (call);      \
        if (sapq_tried != SAPQ_OK) return sapq_tried; \
    } while (0)

#endif

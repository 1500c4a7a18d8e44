/* Formats that sapq cannot read, and would take for a text of bytes. */
#ifndef HARNESS_INPUT_FOREIGN_H
#define HARNESS_INPUT_FOREIGN_H

#include "input/source.h"

/* If the source begins as one does, warns with its name and a way to convert it. `name` has its ending. */
sapq_status_t warn_if_foreign(source_t *source, const char *name, bool *warned, sapq_error_t *error);

/* Fails for such a source, and for a saved index. */
sapq_status_t refuse_foreign(source_t *source, const char *name, sapq_error_t *error);

/* Fails if `source` begins as a saved index does. */
sapq_status_t refuse_saved(source_t *source, sapq_error_t *error);

#endif

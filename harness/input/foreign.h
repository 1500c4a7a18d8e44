/* Formats that sapq cannot read, and would take for a text of bytes. */
#ifndef HARNESS_INPUT_FOREIGN_H
#define HARNESS_INPUT_FOREIGN_H

#include "input/source.h"

/* If the source begins as one does, warns with its name and a way to convert it. `name` has its ending. */
sapq_status_t warn_if_foreign(source_t *source, const char *name, bool *warned, sapq_error_t *error);

#endif

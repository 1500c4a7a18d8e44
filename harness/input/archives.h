/* Goes through the files of a zip or a tar. One that is truncated or corrupt is an error. */
#ifndef HARNESS_INPUT_ARCHIVES_H
#define HARNESS_INPUT_ARCHIVES_H

#include "input/source.h"

/* Gets a file, and may replace its source with one that has taken it over. `name` lasts. */
typedef sapq_status_t (*file_visitor_t)(void *user, source_t **file, const char *name, sapq_error_t *error);

/* Visits each file in order, until a visit gives anything but SAPQ_OK. If the source is no archive, it clears
 * *is_archive and takes nothing from it. */
sapq_status_t visit_archive(source_t *source, file_visitor_t visit, void *user, bool *is_archive,
                            sapq_error_t *error);

#endif

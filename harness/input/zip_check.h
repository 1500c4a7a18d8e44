/* A zip names each member twice: in its central directory, and in a header before its data. libarchive goes
 * by the second name, and stops without a word at a directory that is damaged, so it could lose a member. */
#ifndef HARNESS_INPUT_ZIP_CHECK_H
#define HARNESS_INPUT_ZIP_CHECK_H

#include "input/source.h"

#define JOIN_ZIP "Join the parts with `zip -s 0 FILE.zip --out WHOLE.zip`"

/* Fails unless the directory is whole and agrees with the headers. `file` is that of `source`. */
sapq_status_t check_zip(const source_t *source, int file, uint64_t *members, sapq_error_t *error);

#endif

/* A zip names each member twice: in its directory, and in a header before its data. libarchive goes by the
 * second name, and stops without a word where the directory is damaged, so it could lose a member. */
#ifndef HARNESS_INPUT_ZIP_DIRECTORY_H
#define HARNESS_INPUT_ZIP_DIRECTORY_H

#include "input/source.h"

/* Whether the source is a regular file that ends as a zip does. */
bool ends_as_zip(const source_t *source);

/* The members of a zip in a regular file. SAPQ_NONE unless its directory is whole, and agrees with their
 * headers. */
uint64_t count_zip_members(const source_t *source);

#endif

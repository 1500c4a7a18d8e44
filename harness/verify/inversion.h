/* Checks a BWT by inverting it. It shares no code with the library's sorters. */
#ifndef HARNESS_VERIFY_INVERSION_H
#define HARNESS_VERIFY_INVERSION_H

#include "base/support.h"

/* Whether bwt[0, n), with the primary index of libdivsufsort's divbwt, inverts to `text`, whose symbols are
 * bytes. */
bool inverts_to(const uint8_t *bwt, uint64_t primary, const sapq_text_t *text);

/* About the memory that it takes. */
uint64_t inversion_bytes(const sapq_text_t *text);

#endif

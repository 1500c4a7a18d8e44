/* What the fuzz targets share. Each holds its parser to a property, beyond not crashing. */
#ifndef FUZZ_FUZZ_H
#define FUZZ_FUZZ_H

#include "base/support.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define insist(condition)                                                   \
    do {                                                                    \
        if (!(condition)) {                                                 \
            fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition); \
            abort();                                                        \
        }                                                                   \
    } while (0)

static inline bool same_bytes(const bytes_t *left, const bytes_t *right) {
    return left->length == right->length &&
           (left->length == 0 || memcmp(left->data, right->data, left->length) == 0);
}

#endif

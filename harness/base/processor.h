/* Which processor this is, and what follows from that. */
#ifndef HARNESS_BASE_PROCESSOR_H
#define HARNESS_BASE_PROCESSOR_H

#include "base/lists.h"

typedef enum vendor { MADE_BY_OTHERS, MADE_BY_INTEL, MADE_BY_AMD, MADE_FOR_ARM } vendor_t;

typedef struct processor {
    const char *name; /* with its family and model, since a virtual machine may hide the rest */
    vendor_t vendor;
    double megahertz; /* NaN if unknown */
    bool has_slow_pdep;
} processor_t;

/* From the text of /proc/cpuinfo, which may be NULL. */
processor_t processor_in(const char *info);

const processor_t *this_processor(void);

#endif

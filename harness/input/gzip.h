/* Unpacks gzip and bgzip, through zlib. */
#ifndef HARNESS_INPUT_GZIP_H
#define HARNESS_INPUT_GZIP_H

#include "input/source.h"

#define GZIP_MAGIC "\x1f\x8b"

/* A source of what `packed` holds. It takes `packed` over. */
source_t *gzip_source(source_t *packed);

#endif

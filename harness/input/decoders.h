/* Each makes a source of what `packed` holds, and takes `packed` over. */
#ifndef HARNESS_INPUT_DECODERS_H
#define HARNESS_INPUT_DECODERS_H

#include "input/source.h"

source_t *gzip_decoder(source_t *packed);
source_t *zstd_decoder(source_t *packed);
source_t *xz_decoder(source_t *packed);
source_t *lzma_decoder(source_t *packed);
source_t *bzip2_decoder(source_t *packed);
source_t *lz4_decoder(source_t *packed);

#endif

/* The vector intrinsics, where SAPQ_HAS_AVX2 is set. Their header takes longer to compile than most files do,
 * so only those that use them include this. */
#ifndef SAPQ_BASE_VECTOR_H
#define SAPQ_BASE_VECTOR_H

#include "base/word.h"

#ifdef SAPQ_HAS_AVX2
#include <immintrin.h>
#endif

#endif

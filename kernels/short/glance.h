/* few_bytes.h, under the path and the names that users' kernels may have. */
#ifndef K_GLANCE_H
#define K_GLANCE_H

#include "short/few_bytes.h"

#define K_GLANCE K_FEW_BYTES
#define k_glance k_filter_few

#endif

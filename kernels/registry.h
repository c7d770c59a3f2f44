/* The kernels linked into the program: each one's default variant, once for each instruction set
 * that it declares and the target architecture has. The build writes the array. */
#ifndef SL_REGISTRY_H
#define SL_REGISTRY_H

#include "interface.h"

typedef struct {
    const sl_kernel *kernel;
    const char *source; /* relative to the kernels folder */
    const char *isa;    /* NULL without that axis */
    const char *symbol; /* its name in the linked-*.so modules */
} sl_linked_kernel;

extern const sl_linked_kernel sl_linked_kernels[];
extern const size_t sl_linked_kernel_count;
extern const char sl_linked_compiler[]; /* "gcc" or "clang"; always at O2 for the base CPU */
extern const char sl_linked_compiler_version[];

#endif

/* Loads a built kernel, and tells what it takes. Every program that calls a kernel starts here. */
#ifndef SL_TOOLCHAIN_CODE_LOAD_H
#define SL_TOOLCHAIN_CODE_LOAD_H

#include "kernels/interface.h"
#include "system/error.h"

/* The kernel `symbol` of a shared object, which stays loaded. Its constructors run. */
const sl_kernel *sl_load_kernel(const char *object, const char *symbol, GError **error);

bool sl_kernel_takes_length(const sl_kernel *kernel, size_t m);

/* Why it cannot search with, or without, ignoring case; or NULL. */
const char *sl_case_objection(const sl_kernel *kernel, bool ignore_case);

/* A kernel that fills in its own sl_kernel may leave these two out. */
static inline size_t sl_kernel_symbol_bytes(const sl_kernel *kernel) {
    return MAX(kernel->symbol_bytes, 1);
}

static inline size_t sl_kernel_table_bytes(const sl_kernel *kernel, size_t m) {
    return kernel->table_bytes ? kernel->table_bytes(m) : 0;
}

#endif

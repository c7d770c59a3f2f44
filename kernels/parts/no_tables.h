/* The preparation of a kernel that needs none. */
#ifndef K_NO_TABLES
#define K_NO_TABLES

#include "kernel.h"

typedef struct {
    char unused;
} k_tables;

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)k, (void)p, (void)m, (void)hints;
}

#endif

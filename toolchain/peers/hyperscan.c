/* Hyperscan, or its fork Vectorscan: one literal in block mode. Its callback gets every overlap.
 * Preparing compiles a database and allocates scratch space, which takes about 100 microseconds. */
#include "kernel.h"

#include <hs.h>
#include <limits.h>
#include <stdlib.h>

#define K_ABOUT                                                                                    \
    .name = "hyperscan", .family = "peer", .reference = PEER_VERSION, .min_length = 1,             \
    .max_length = 16000 /* its own limit */, .worst_case = SL_QUADRATIC, .uncounted = 1,           \
    .letter_case = SL_CASE_AS_HINTED, .release = k_release

typedef struct {
    hs_database_t *database;
    hs_scratch_t *scratch;
} k_tables;

static void k_release(void *tables) {
    const k_tables *k = tables;
    hs_free_scratch(k->scratch);
    hs_free_database(k->database);
}

/* A kernel has no way to fail, and a crash is at least reported. */
K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    const unsigned flags = hints->ignore_case ? HS_FLAG_CASELESS : 0;
    hs_compile_error_t *error = NULL;
    *k = (k_tables){NULL, NULL};
    if (hs_compile_lit((const char *)p, flags, m, HS_MODE_BLOCK, NULL, &k->database, &error) ||
        hs_alloc_scratch(k->database, &k->scratch))
        abort();
}

typedef struct {
    sl_hits *hits;
    size_t to_start; /* added to where a match ends in the block, it gives its start in the text */
} k_scan;

static int k_on_match(unsigned id, unsigned long long from, unsigned long long to, unsigned flags,
                      void *context) {
    (void)id, (void)from, (void)flags;
    const k_scan *scan = context;
    return sl_found(scan->hits, (size_t)to + scan->to_start);
}

/* A block's length has 32 bits, so a longer text goes in overlapping blocks. */
K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    (void)p;
    for (size_t from = 0; from <= n - m; from += UINT_MAX - (m - 1)) {
        k_scan scan = {hits, from - m};
        const unsigned length = n - from < UINT_MAX ? (unsigned)(n - from) : UINT_MAX;
        if (hs_scan(k->database, (const char *)t + from, length, 0, k->scratch, k_on_match, &scan))
            return;
    }
}

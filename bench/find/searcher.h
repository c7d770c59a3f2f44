/* One pattern, prepared for the library's search or for a kernel. */
#ifndef SL_BENCH_FIND_SEARCHER_H
#define SL_BENCH_FIND_SEARCHER_H

#include "kernels/interface.h"
#include "system/error.h"

typedef struct sl_searcher sl_searcher;

/* `kernel` is NULL for the library; else it takes this length and mode. `wildcard` may be -1.
 * If the kernel cannot ignore case, that turns the text into capitals, which the pattern must be.
 */
sl_searcher *sl_searcher_new(const sl_kernel *kernel, GBytes *pattern, int wildcard,
                             bool ignore_case);

/* The number of matches, or SL_DECLINED. */
size_t sl_searcher_count(sl_searcher *self, const uint8_t *text, size_t n);

/* Calls `found` with each offset in turn until it returns false. False if the kernel declined. */
bool sl_searcher_each(sl_searcher *self, const uint8_t *text, size_t n, sl_mode mode,
                      bool (*found)(void *context, size_t offset), void *context);

void sl_searcher_free(sl_searcher *self);

#endif

/* Memory between two regions that fault when touched. */
#ifndef SL_BENCH_VERIFY_CHECKER_FENCE_H
#define SL_BENCH_VERIFY_CHECKER_FENCE_H

#include "system/error.h"

typedef struct {
    const char *name;
    size_t size;
    char *writable, *read_only; /* two views of the same bytes */
    const char *lent;           /* what the kernel was given, in either view */
    size_t lent_bytes, poisoned;
} sl_fence;

/* Makes room for `bytes`. What it held is lost if it has to grow. */
void sl_fence_reserve(sl_fence *fence, size_t bytes);

/* Notes what the kernel gets. Under AddressSanitizer, `margin` bytes on each side are poisoned
 * until the next sl_fence_reserve. */
void *sl_fence_lend(sl_fence *fence, size_t at, size_t bytes, bool writable, size_t margin);

/* If a fault at `address` concerns this fence, says how in `what`. Safe in a signal handler. */
bool sl_fence_explain(const sl_fence *fence, const char *address, char *what, size_t room);

/* Ends the process with a message: the checker itself cannot go on. */
G_GNUC_NORETURN void sl_checker_fails(const char *doing);

#endif

/* Asks for a size of page, and checks what the system gave. */
#ifndef SL_BENCH_WORKER_PAGES_H
#define SL_BENCH_WORKER_PAGES_H

#include <stdbool.h>
#include <stddef.h>

/* Gives a whole, untouched mapping pages of that size, to which it must be aligned. False if the
 * system does not confirm them for all of it. */
bool sl_obtain_pages(void *mapping, size_t bytes, size_t page_bytes);

#endif

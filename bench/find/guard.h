/* What lets `find -k` show a kernel's overrun, as `verify` saw it. */
#ifndef SL_BENCH_FIND_GUARD_H
#define SL_BENCH_FIND_GUARD_H

#include <stddef.h>
#include <stdint.h>

/* Memory that ends at a guard page. Starts as zeros. */
typedef struct {
    uint8_t *start;
    size_t size;
} sl_guarded;

/* Its last `bytes` bytes, after growing if it must. */
uint8_t *sl_guarded_end(sl_guarded *memory, size_t bytes);
void sl_guarded_clear(sl_guarded *memory);

/* From now on a fault ends the program with one line that blames `kernel`, and exit status 1. */
void sl_blame_faults_on(const char *kernel);

#endif

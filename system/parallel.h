/* Independent jobs on all the cores that this process may use. */
#ifndef SL_SYSTEM_PARALLEL_H
#define SL_SYSTEM_PARALLEL_H

#include <stddef.h>

/* Calls `work` for each index below `count`, and shows "DOING: 3 of 8" meanwhile. */
void sl_in_parallel(const char *doing, size_t count, void (*work)(size_t index, void *data),
                    void *data);

#endif

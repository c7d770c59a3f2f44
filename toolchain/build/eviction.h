/* Keeps a cache folder within a size, beside other runs that use it.
 *
 * A file's modification time is that of its last use. Each run holds a lease, dated by the same
 * clock, and no file goes that was used after the oldest live lease began. */
#ifndef SL_TOOLCHAIN_BUILD_EVICTION_H
#define SL_TOOLCHAIN_BUILD_EVICTION_H

#include "system/error.h"

typedef struct sl_lease sl_lease;

/* NULL, with errno set, if the folder cannot be written to. A lease ends with its process. */
sl_lease *sl_lease_take(const char *folder);
void sl_lease_end(sl_lease *lease);

/* Call before reading a file: if it is still there then, it stays while the caller's lease does. */
void sl_mark_used(const char *path);

/* Removes the files used longest ago, until the rest take at most `most_bytes` of disk. */
void sl_trim_cache(const char *folder, uint64_t most_bytes);

#endif

/* Describes the machine that measures. */
#ifndef SL_MACHINE_H
#define SL_MACHINE_H

#include "system/error.h"
#include "system/json.h"

/* Resolves --cpu (NULL: a performance core that this process may use). */
bool sl_choose_cpu(const char *requested, int *cpu, GError **error);

/* {"id" (a hash of what does not change between runs, the host included), "cpu" (the model),
 *  "architecture", "cores", "pinned_cpu", "core_type", "page_bytes", "kernel", "virtual",
 *  "caches": [{"level", "bytes", "ways", "line_bytes"}], "features": [name], ...}
 * What cannot be found out is null. */
json_t *sl_machine_describe(int cpu);

#endif

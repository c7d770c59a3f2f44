/* Describes the machine that measures. */
#ifndef SL_COUNTERS_MACHINE_MACHINE_H
#define SL_COUNTERS_MACHINE_MACHINE_H

#include "system/error.h"
#include "system/json.h"

/* Resolves --cpu (NULL: a performance core that this process may use). */
bool sl_choose_cpu(const char *requested, int *cpu, GError **error);

/* {"id" (a hash of what does not change between runs, the host included), "cpu" (the model),
 *  "architecture", "cores", "pinned_cpu", "core_type", "page_bytes", "kernel", "virtual",
 *  "caches": [{"level", "bytes", "ways", "line_bytes"}], "features": [name], "host", "vendor",
 *  "family", "model", "threads_per_core", "memory_bytes", "governor", "turbo", "huge_pages"}
 * "caches" are the data caches of `cpu`, nearest first. "core_type" is "performance",
 * "efficiency", or "uniform" where all cores are alike. What cannot be found out is null. */
json_t *sl_machine_describe(int cpu);

/* A file of /proc or /sys without its last newline, or NULL. */
char *sl_read_setting(const char *format, ...) G_GNUC_PRINTF(1, 2);

#endif

/* A thread on another core, which streams through memory while a worker measures. */
#ifndef SL_BENCH_LAUNCH_CORUNNER_H
#define SL_BENCH_LAUNCH_CORUNNER_H

#include "system/error.h"

typedef struct sl_corunner sl_corunner;

/* What it did. */
typedef struct {
    int cpu;
    uint64_t buffer_bytes;
    double gbps;
} sl_corunner_record;

/* Why none can run beside `cpu`, or NULL. */
const char *sl_corunner_lack(int cpu);

/* It is streaming when this returns. */
sl_corunner *sl_corunner_start(int beside_cpu, GError **error);

/* Also frees it. */
sl_corunner_record sl_corunner_stop(sl_corunner *corunner);

#endif

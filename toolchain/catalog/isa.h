/* The instruction sets that vector kernels are built for. */
#ifndef SL_TOOLCHAIN_CATALOG_ISA_H
#define SL_TOOLCHAIN_CATALOG_ISA_H

#include <stdbool.h>

/* Whether this CPU runs a value of the isa axis. */
bool sl_cpu_runs(const char *isa);

#endif

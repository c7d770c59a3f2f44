#include "analysis/explain/units.h"

#include <math.h>

double sl_rate(const sl_workload_info *workload, double total, double per_bytes) {
    return total / (workload->mode == SL_FIRST ? (double)workload->patterns
                                               : sl_searched_bytes(workload) / per_bytes);
}

const char *sl_rate_unit(const sl_workload_info *workload, double per_bytes) {
    return workload->mode == SL_FIRST ? "a pattern" : per_bytes == 1 ? "a byte" : "a KiB";
}

const char *sl_rounded(double value) {
    g_autofree char *text = g_strdup_printf(fabs(value) >= 100 ? "%.0f" : "%.3g", value);
    return g_intern_string(text);
}

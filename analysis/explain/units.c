#include "analysis/explain/units.h"

#include <math.h>

double sl_rate(const sl_workload_info *workload, double total, double per_bytes) {
    return total / (sl_is_timed_by_call(workload) ? sl_calls_in_pass(workload)
                    : workload->mode == SL_FIRST  ? (double)workload->patterns
                                                  : sl_searched_bytes(workload) / per_bytes);
}

const char *sl_rate_unit(const sl_workload_info *workload, double per_bytes) {
    return sl_is_timed_by_call(workload) ? "a call"
           : workload->mode == SL_FIRST  ? "a pattern"
           : per_bytes == 1              ? "a byte"
                                         : "a KiB";
}

const char *sl_rounded(double value) {
    g_autofree char *text =
        g_strdup_printf(fabs(value) >= 9.95 || value == 0 ? "%.0f" : "%#.2g", value);
    return g_intern_string(text);
}

/* What every stage does: show progress, remark, and build. */
#include "analysis/tuner/tuning_private.h"

#include "bench/verify/outside.h"
#include "system/console.h"
#include "toolchain/build/build.h"

double sl_tuning_deadline(const sl_tuning *tuning, double share) {
    return tuning->started + share * tuning->budget;
}

void sl_tuning_progress(const sl_tuning *tuning, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *doing = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    const double left = sl_tuning_deadline(tuning, 1) - sl_seconds();
    if (left >= 1)
        sl_progress("%.0f s left: %s", left, doing);
    else
        sl_progress("finishing: %s", doing);
}

bool sl_tuning_build(sl_tuning *tuning, sl_variant *const *variants, size_t count, double deadline,
                     GError **error) {
    const double start = sl_seconds();
    const bool built = sl_build(variants, count, deadline, error);
    tuning->compiled += sl_seconds() - start;
    return built && sl_examine_outside(variants, count, error);
}

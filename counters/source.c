#include "counters/source.h"

bool sl_counts_alone(const sl_counter_source *source, const json_t *counters) {
    return source->hardware || (source->times && source->times(counters));
}

bool sl_simulates_events(const char *const *metrics, const sl_counter_needs *needs,
                         GError **error) {
    for (const char *const *event = needs->events; *event; event++)
        if (!g_strv_contains(metrics, *event))
            return sl_fail(error, SL_EXIT_UNAVAILABLE,
                           "%s is not simulated; it needs hardware counters", *event);
    return true;
}

#include "counters/hardware/pmu.h"

#ifdef SL_WITH_PAPI

#include <papi.h>

typedef struct {
    sl_pmu pmu;
    int set;
    size_t count;
} papi_group;

bool sl_papi_begin(const char *forced_pmu, GError **error) {
    if (PAPI_is_initialized() == PAPI_NOT_INITED) {
        if (forced_pmu)
            g_setenv("LIBPFM_FORCE_PMU", forced_pmu, TRUE);
        const int version = PAPI_library_init(PAPI_VER_CURRENT);
        if (version != PAPI_VER_CURRENT)
            return sl_fail(error, SL_EXIT_UNAVAILABLE, "PAPI does not start (%s); rebuild skiploop",
                           version < 0 ? PAPI_strerror(version) : "another version");
    }
    const PAPI_component_info_t *core = PAPI_get_component_info(0);
    if (core && (core->disabled == PAPI_OK || core->disabled_reason[0] == '\0'))
        return true;
    return sl_fail(error, SL_EXIT_UNAVAILABLE, "PAPI is disabled (%s)",
                   core ? core->disabled_reason : "it has no component");
}

static bool read_group(sl_pmu *pmu, double *totals) {
    const papi_group *group = (papi_group *)pmu;
    long long values[SL_MOST_EVENTS];
    values[0] = -1; /* PAPI_read can succeed and write nothing */
    if (PAPI_read(group->set, values) != PAPI_OK || values[0] < 0)
        return false;
    for (size_t i = 0; i < group->count; i++)
        totals[i] = (double)values[i];
    return true;
}

static void close_group(sl_pmu *pmu) {
    papi_group *group = (papi_group *)pmu;
    long long values[SL_MOST_EVENTS];
    PAPI_stop(group->set, values);
    PAPI_cleanup_eventset(group->set);
    PAPI_destroy_eventset(&group->set);
    g_free(group);
}

static bool add_event(papi_group *group, const char *event, GError **error) {
    if (PAPI_query_named_event(event) != PAPI_OK) {
        int code = 0;
        /* A preset is a name that PAPI knows, even where this CPU lacks it. */
        if (PAPI_event_name_to_code(event, &code) != PAPI_OK)
            return sl_fail(error, SL_EXIT_BAD_INPUT, "PAPI knows no event %s on this CPU", event);
    }
    const int status = PAPI_add_named_event(group->set, event);
    return status == PAPI_OK ||
           sl_fail(error, SL_EXIT_UNAVAILABLE, "%s was refused (%s)", event, PAPI_strerror(status));
}

static bool start_group(papi_group *group, const char *const *events, GError **error) {
    int status = PAPI_create_eventset(&group->set);
    for (; status == PAPI_OK && events[group->count]; group->count++)
        if (!add_event(group, events[group->count], error))
            return false;
    if (status == PAPI_OK)
        status = PAPI_start(group->set);
    return status == PAPI_OK || sl_fail(error, SL_EXIT_UNAVAILABLE, "PAPI cannot start %s (%s)",
                                        events[0], PAPI_strerror(status));
}

sl_pmu *sl_papi_open(const char *const *events, GError **error) {
    papi_group *group = g_new(papi_group, 1);
    *group = (papi_group){{.read = read_group, .close = close_group}, PAPI_NULL, 0};
    if (start_group(group, events, error))
        return &group->pmu;
    close_group(&group->pmu);
    return NULL;
}

#else

bool sl_papi_begin(const char *forced_pmu, GError **error) {
    (void)forced_pmu;
    return sl_fail(error, SL_EXIT_UNAVAILABLE,
                   "this skiploop was built without PAPI; install libpapi-dev and build it again");
}

sl_pmu *sl_papi_open(const char *const *events, GError **error) {
    (void)events;
    sl_papi_begin(NULL, error);
    return NULL;
}

#endif

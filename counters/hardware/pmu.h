/* A group of hardware events that count together, whichever library reaches them. */
#ifndef SL_COUNTERS_HARDWARE_PMU_H
#define SL_COUNTERS_HARDWARE_PMU_H

#include "system/error.h"
#include "system/json.h"

#define SL_MOST_EVENTS 32 /* in one group */

typedef enum { SL_PAPI, SL_PERF, SL_LIKWID } sl_pmu_library;
extern const char *const sl_pmu_library_names[];

typedef struct sl_pmu {
    /* The running totals, in the order of the events. False if the group did not run throughout. */
    bool (*read)(struct sl_pmu *pmu, double *totals);
    /* What the library derives from the span between the last two reads, by name; or NULL. */
    json_t *(*derive)(struct sl_pmu *pmu);
    void (*close)(struct sl_pmu *pmu);
} sl_pmu;

/* Each starts counting this thread in user mode. `events` ends in NULL. A name that the library
 * does not know is SL_EXIT_BAD_INPUT; all else is SL_EXIT_UNAVAILABLE. */
sl_pmu *sl_papi_open(const char *const *events, GError **error);
/* Counts only while the thread is on `cpu`, by which Linux chooses among the PMUs of a hybrid CPU.
 */
sl_pmu *sl_perf_open(const char *const *events, int cpu, GError **error);

/* Starts PAPI. `forced_pmu` (or NULL) is libpfm's table to use on a CPU that it does not know. */
bool sl_papi_begin(const char *forced_pmu, GError **error);

/* Counts the group `name` on a whole CPU, through skiploop-likwid, and sets `events` to its own. */
sl_pmu *sl_likwid_open(const char *name, int cpu, GStrv *events, GError **error);

#endif

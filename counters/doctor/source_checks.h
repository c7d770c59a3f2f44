/* Tests a counter source on probes whose counts are known. */
#ifndef SL_COUNTERS_DOCTOR_SOURCE_CHECKS_H
#define SL_COUNTERS_DOCTOR_SOURCE_CHECKS_H

#include "counters/machine/machine.h"
#include "counters/source.h"

typedef struct {
    char probe[40];
    const char *metric;
    double expected, expected_most; /* they differ where a prefetcher may add to the count */
    double tolerance;               /* as a share, beyond either */
    double measured;                /* NaN if it gave no count, and then there is a reason */
    char *event, *reason;
} sl_probe_result;

bool sl_probe_agrees(const sl_probe_result *result);

typedef struct {
    const sl_counter_source *source;
    json_t *counters; /* what it would count with; NULL if it is not usable */
    char *reason;     /* why not */
    GArray *probes;   /* of sl_probe_result */
} sl_source_check;

sl_source_check sl_check_source(const sl_counter_source *source, const sl_machine_facts *machine);
void sl_source_check_clear(sl_source_check *check);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_source_check, sl_source_check_clear)

/* {"usable", "reason", "counters", "probes": [{"probe", "metric", "expected", "expected_most"?,
 *  "measured", "event"?, "tolerance", "agrees", "reason"?}]} */
json_t *sl_source_check_to_json(const sl_source_check *check);

/* One metric of one search, three ways. NaN where a way does not give it. */
typedef struct {
    char search[48];
    const char *metric;
    double hardware, traced, replayed;
} sl_count_comparison;

/* Of sl_count_comparison. Both sources must be usable. */
GArray *sl_compare_with_hardware(const sl_source_check *hardware, const sl_source_check *traced,
                                 int cpu);

#endif

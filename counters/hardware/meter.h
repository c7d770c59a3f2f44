/* Counts work on hardware: many runs between two reads, less what the reads themselves cost. */
#ifndef SL_COUNTERS_HARDWARE_METER_H
#define SL_COUNTERS_HARDWARE_METER_H

#include "counters/hardware/schedule.h"
#include "counters/work.h"

/* For one set: the median of nine repeats, and the second least and greatest of them, which hold
 * the true median between them 96 times in 100. */
typedef struct {
    double value, low, high;
} sl_event_reading;

/* One reading for each of the group's `count` events. `derived` may be NULL, and stays so where
 * the reads are too close together to mean anything. False if the group stopped counting. */
bool sl_meter_read(sl_pmu *pmu, size_t count, const sl_work *work, sl_event_reading *readings,
                   json_t **derived);

/* All the passes of a hardware source, as sl_schedule_events chose them. The caller is on `cpu`. */
typedef struct sl_meter sl_meter;

sl_meter *sl_meter_new(const json_t *counters, int cpu, GError **error);
void sl_meter_free(sl_meter *meter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_meter, sl_meter_free)

/* The counts of `work`. Sets details["likwid"] (unless NULL) to a group's own formulas. */
json_t *sl_meter_count(sl_meter *meter, const sl_work *work, json_t *details);

#endif

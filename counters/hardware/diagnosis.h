/* Why hardware counters do not work here, and what to do about it. Changes no setting. */
#ifndef SL_COUNTERS_HARDWARE_DIAGNOSIS_H
#define SL_COUNTERS_HARDWARE_DIAGNOSIS_H

#include "counters/hardware/events.h"

typedef struct {
    int refusal;  /* the errno of opening a plain instruction counter, or 0 */
    int paranoid; /* kernel.perf_event_paranoid */
    bool container, virtual_machine;
    sl_cpu_model cpu; /* it borrows from the machine's description */
} sl_pmu_facts;

sl_pmu_facts sl_pmu_facts_find(const json_t *machine, int cpu);

/* "cause; remedy" for a refusal. */
char *sl_pmu_diagnosis(const sl_pmu_facts *facts);

/* Adds the likely cause and a remedy to what a library's self-test found, where that has none. */
char *sl_self_test_diagnosis(const sl_pmu_facts *facts, sl_pmu_library library,
                             const char *finding);

/* Whether that finding is that PAPI has no table, or several, for this CPU. */
bool sl_is_unknown_cpu(const char *finding);

#endif

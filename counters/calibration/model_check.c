#include "counters/calibration/model_check.h"

#include "counters/machine/stopwatch.h"
#include "counters/machine/throttle.h"
#include "counters/probes/searches.h"
#include "counters/sim/geometry.h"
#include "counters/simulator/simulation.h"
#include "system/process.h"

#include <math.h>

enum { TRIES = 7 };

static const double rehearsal_seconds = 0.0005;

sl_simulator_setup sl_simulator_setup_for(const sl_machine_facts *machine, const sl_core *core) {
    g_autoptr(json_t) described = sl_machine_to_json(machine);
    g_autoptr(json_t) caches = sl_geometry_choose(described, NULL, NULL, NULL);
    const sl_hierarchy_setup memory = {.caches = {sl_geometry_at(caches, "l1"),
                                                  sl_geometry_at(caches, "l2"),
                                                  sl_geometry_at(caches, "ll")},
                                       .tlb_entries = (uint64_t)core->tlb_entries.value,
                                       .page_bytes = machine->page_bytes,
                                       .prefetch = true};
    return (sl_simulator_setup){.memory = memory, .sampling = sl_usual_sampling, .core = core};
}

static void run_once(void *work) {
    const sl_work *search = work;
    search->run(search->context, 0, 1);
}

/* Each try follows a rehearsal, as the simulated run does. */
static void time_searches(sl_work *works, sl_tries *tries, size_t count, double full_width,
                          double deadline) {
    sl_throttle throttle = {0};
    size_t fewest = 0;
    for (size_t round = 0; round < TRIES || (fewest < TRIES && sl_seconds() < deadline); round++) {
        fewest = TRIES;
        for (size_t i = 0; i < count; i++) {
            for (const double end = sl_seconds() + rehearsal_seconds; sl_seconds() < end;)
                works[i].warm(works[i].context);
            sl_lift_throttle(&throttle);
            sl_try_timing(&tries[i], full_width, run_once, &works[i]);
            fewest = MIN(fewest, tries[i].alone_count);
        }
    }
}

void sl_check_model(const sl_machine_facts *machine, double deadline, sl_core *core) {
    const size_t count = MIN(sl_probe_search_count(), SL_MOST_CHECKED_SEARCHES);
    g_autoptr(GPtrArray) searches = g_ptr_array_new_with_free_func(g_free);
    sl_work works[SL_MOST_CHECKED_SEARCHES];
    sl_model_check *check = &core->check;
    sl_simulator_setup setup = sl_simulator_setup_for(machine, core);
    setup.code_stays = true;
    for (size_t i = 0; i < count; i++) {
        g_ptr_array_add(searches, sl_probe_search_new(i));
        works[i] = sl_probe_search_work(searches->pdata[i]);
        g_autoptr(GError) error = NULL;
        sl_simulated_counts counts;
        if (!sl_simulate(&setup, &works[i], &counts, &error)) {
            g_strlcpy(check->reason, error->message, sizeof check->reason);
            return;
        }
        g_autofree char *name = sl_probe_search_name(i);
        g_strlcpy(check->searches[i].name, name, sizeof check->searches[i].name);
        check->searches[i].vector = sl_probe_search_is_vector(i);
        check->searches[i].modelled = round(sl_total_cycles(counts.cycles));
    }
    sl_tries tries[SL_MOST_CHECKED_SEARCHES] = {0};
    time_searches(works, tries, count, core->nop_width.value, deadline);
    for (size_t i = 0; i < count; i++) {
        const sl_timed_cycles timed = sl_summarise_tries(&tries[i]);
        check->searches[i].measured = round(timed.value);
        core->shared |= timed.shared;
    }
    check->count = count;
}

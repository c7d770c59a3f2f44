#include "counters/probes/prober.h"

#include "counters/count.h"
#include "counters/probes/probes.h"
#include "system/disk/paths.h"
#include "system/process.h"

#include <math.h>
#include <string.h>

enum { PATIENCE_SECONDS = 120, LOOP_STEPS = 100000 };

static json_t *read_answer(const sl_outcome *outcome, GError **error) {
    g_autoptr(json_t) answer = json_loads(outcome->out, 0, NULL);
    const char *refusal = sl_json_string_at(answer, "error");
    if (refusal)
        sl_fail(error, (sl_exit)sl_json_number_at(answer, "status"), "%s", refusal);
    else if (!answer)
        sl_fail(error, SL_EXIT_UNAVAILABLE, "its self-test %s: %.*s",
                outcome->signal ? "was ended" : "failed", (int)strcspn(outcome->err, "\n"),
                outcome->err);
    return json_incref(json_object_get(answer, "result"));
}

json_t *sl_prober_count(const sl_counter_source *source, const json_t *counters, int cpu,
                        const json_t *probes, GError **error) {
    g_autoptr(json_t) question =
        json_pack("{sO si sO*}", "counters", counters, "cpu", cpu, "probes", probes);
    g_autofree char *helper = sl_helper_path("skiploop-probe");
    g_autofree char *text = json_dumps(question, JSON_COMPACT);
    const char *program[] = {helper, text, NULL};
    g_auto(GStrv) argv = source->wrap_command ? source->wrap_command(counters, program)
                                              : g_strdupv((char **)program);
    sl_child child;
    g_auto(sl_outcome) outcome = {0};
    if (!sl_child_start(&child, (const char *const *)argv, NULL, 0, error))
        return NULL;
    if (!sl_child_wait(&child, PATIENCE_SECONDS, &outcome))
        sl_child_kill(&child, &outcome);
    return read_answer(&outcome, error);
}

bool sl_prober_counts_a_loop(const sl_counter_source *source, const json_t *counters, int cpu,
                             GError **error) {
    g_autoptr(json_t) probes = json_pack("[{si si}]", "kind", SL_PROBE_LOOP, "steps", LOOP_STEPS);
    g_autoptr(json_t) counts = sl_prober_count(source, counters, cpu, probes, error);
    if (!counts)
        return false;
    const double counted = sl_count_value(json_array_get(counts, 0), "instructions");
    return fabs(counted / (2 * LOOP_STEPS) - 1) < 0.01 ||
           sl_fail(error, SL_EXIT_UNAVAILABLE, "its self-test counted %.0f of %d instructions",
                   counted, 2 * LOOP_STEPS);
}

/* A question without probes asks for a plan. */
json_t *sl_prober_schedule(const sl_counter_source *source, const json_t *counters, int cpu,
                           GError **error) {
    return sl_prober_count(source, counters, cpu, NULL, error);
}

/* The task "count": {"counters", "line_bytes"}. Replies {"counts", "details"} or {"reason"}. */
#include "bench/worker/counting/searches.h"
#include "counters/hardware/meter.h"
#include "counters/model/model_count.h"
#include "counters/sim/sim.h"

#include <string.h>

static json_t *refusal(char *reason) {
    json_t *reply = json_pack("{so}", "reason", sl_json_text(reason));
    g_free(reason);
    return reply;
}

static json_t *count_model(sl_worker *worker, size_t cell, const json_t *counters) {
    sl_searches searches;
    char *reason = sl_searches_load_model(&searches, worker, cell);
    if (reason)
        return refusal(reason);
    g_autoptr(sl_locality) locality =
        json_is_true(json_object_get(counters, "locality"))
            ? sl_locality_new(sl_request_size(worker->task, "line_bytes"))
            : NULL;
    searches.locality = locality;
    const sl_work work = sl_searches_work(&searches);
    json_t *counts = sl_model_count(sl_searches_model(&searches), locality, &work);
    sl_searches_end(&searches);
    return json_pack("{so s{so* so*}}", "counts", counts, "details", "miss_ratio_curve",
                     locality ? sl_locality_curve(locality) : NULL, "reuse",
                     locality ? sl_locality_reuse(locality) : NULL);
}

/* Without a meter it simulates. */
static json_t *count_code(sl_worker *worker, size_t cell, const json_t *counters, sl_meter *meter) {
    sl_searches searches = {.caches = meter ? SL_CACHES_REAL : SL_CACHES_SIMULATED};
    char *reason = sl_runner_load(&searches.runner, worker, cell, 0);
    if (reason)
        return refusal(reason);
    const sl_work work = sl_searches_work(&searches);
    g_autoptr(GError) error = NULL;
    g_autoptr(json_t) details = json_object();
    json_t *counts =
        meter ? sl_meter_count(meter, &work, details) : sl_sim_count(counters, &work, &error);
    sl_searches_end(&searches);
    return error ? refusal(g_strdup(error->message))
                 : json_pack("{so sO}", "counts", counts, "details", details);
}

void sl_task_count(sl_worker *worker) {
    const json_t *counters = json_object_get(worker->task, "counters");
    const bool model = strcmp(sl_json_string_at(counters, "source"), "model") == 0;
    g_autoptr(GError) error = NULL;
    g_autoptr(sl_meter) meter =
        json_object_get(counters, "passes")
            ? sl_meter_new(counters, (int)sl_request_size(worker->task, "cpu"), &error)
            : NULL;
    if (error)
        sl_worker_fail(worker, "%s", error->message);
    for (size_t cell = 0; cell < json_array_size(worker->cells); cell++)
        sl_worker_reply(worker, (int64_t)cell,
                        model ? count_model(worker, cell, counters)
                              : count_code(worker, cell, counters, meter));
    sl_worker_blame(worker, SL_NO_CELL);
}

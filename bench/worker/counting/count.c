/* The task "count": {"counters", "line_bytes"}. Replies {"counts", "details"} or {"reason"}. */
#include "bench/worker/counting/searches.h"
#include "counters/model/model_count.h"
#include "counters/sources.h"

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

static json_t *count_code(sl_worker *worker, size_t cell, const json_t *counters, void *opened) {
    const sl_counter_source *source = sl_counter_source_of(counters);
    sl_searches searches = {.evict = source->evict};
    char *reason = sl_runner_load(&searches.runner, worker, cell, 0);
    if (reason)
        return refusal(reason);
    const sl_work work = sl_searches_work(&searches);
    g_autoptr(GError) error = NULL;
    g_autoptr(json_t) details = json_object();
    json_t *counts = source->count(counters, opened, &work, details, &error);
    sl_searches_end(&searches);
    return error ? refusal(g_strdup(error->message))
                 : json_pack("{so sO}", "counts", counts, "details", details);
}

void sl_task_count(sl_worker *worker) {
    const json_t *counters = json_object_get(worker->task, "counters");
    const sl_counter_source *source = sl_counter_source_of(counters);
    g_autoptr(GError) error = NULL;
    void *opened = source->open
                       ? source->open(counters, (int)sl_request_size(worker->task, "cpu"), &error)
                       : NULL;
    if (error)
        sl_worker_fail(worker, "%s", error->message);
    for (size_t cell = 0; cell < json_array_size(worker->cells); cell++)
        sl_worker_reply(worker, (int64_t)cell,
                        source->subject == SL_COUNTS_MODEL_BUILD
                            ? count_model(worker, cell, counters)
                            : count_code(worker, cell, counters, opened));
    sl_worker_blame(worker, SL_NO_CELL);
    if (opened)
        source->close(opened);
}

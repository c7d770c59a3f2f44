#include "bench/worker/counting/traced.h"

#include "bench/worker/counting/searches.h"
#include "counters/count.h"
#include "counters/traced/count.h"
#include "counters/traced/profile.h"
#include "counters/traced/trace_writer.h"

#include <dlfcn.h>
#include <link.h>
#include <math.h>

typedef json_t *(*follower)(const json_t *task, sl_traced_settings *settings, const sl_work *work,
                            GError **error);

static void follow(sl_worker *worker, follower reply_to) {
    sl_searches searches = {0};
    sl_traced_settings settings;
    g_autoptr(GError) error = NULL;
    g_autofree char *reason = sl_runner_load(&searches.runner, worker, 0, 0);
    if (reason)
        sl_worker_fail(worker, "%s", reason);
    const sl_work work = sl_searches_work(&searches);
    json_t *reply =
        sl_traced_settings_read(json_object_get(worker->task, "counters"), &settings, &error)
            ? reply_to(worker->task, &settings, &work, &error)
            : NULL;
    sl_searches_end(&searches);
    sl_worker_reply(worker, 0,
                    error ? json_pack("{so}", "reason", sl_json_text(error->message)) : reply);
}

static json_t *write_trace(const json_t *task, sl_traced_settings *settings, const sl_work *work,
                           GError **error) {
    g_autoptr(sl_trace_writer) writer = sl_trace_writer_new(
        (sl_trace_writer_setup){.format = (sl_trace_format)sl_request_size(task, "format"),
                                .output = (int)sl_request_size(task, "output"),
                                .line_bytes = settings->memory.caches[SL_FROM_L1].line_bytes,
                                .cold = work->cold});
    settings->no_core = "a trace needs no cycles";
    json_t *counts = sl_traced_observe(settings, work, sl_trace_writer_observer(writer), error);
    if (!counts)
        return NULL;
    uint64_t records = 0;
    const int failure = sl_trace_writer_finish(writer, &records);
    return json_pack("{so sI si}", "counts", counts, "records", (json_int_t)records, "errno",
                     failure);
}

void sl_task_export(sl_worker *worker) {
    follow(worker, write_trace);
}

static json_t *entry_json(const sl_profile_entry *entry) {
    Dl_info symbol;
    struct link_map *module = NULL;
    dladdr1((void *)entry->address, &symbol, (void **)&module, RTLD_DL_LINKMAP);
    /* A path need not be UTF-8. */
    g_autofree char *path = g_strescape(module ? module->l_name : "", NULL);
    json_t *counts = json_array();
    for (size_t i = 0; i < SL_PROFILE_METRICS; i++)
        json_array_append_new(counts, json_integer((json_int_t)entry->counts[i]));
    return json_pack("[sIo]", path, (json_int_t)(entry->address - (module ? module->l_addr : 0)),
                     counts);
}

static json_t *count_instructions(const json_t *task, sl_traced_settings *settings,
                                  const sl_work *work, GError **error) {
    (void)task;
    g_autoptr(sl_profile) profile = sl_profile_new();
    g_autoptr(json_t) counts =
        sl_traced_observe(settings, work, sl_profile_observer(profile), error);
    const double cycles = sl_count_value(counts, "modelled_cycles");
    g_autoptr(GArray) entries =
        counts ? sl_profile_entries(profile, isnan(cycles) ? 0 : (uint64_t)cycles, error) : NULL;
    if (!entries)
        return NULL;
    json_t *instructions = json_array();
    for (guint i = 0; i < entries->len; i++)
        json_array_append_new(instructions,
                              entry_json(&g_array_index(entries, sl_profile_entry, i)));
    return json_pack("{sO so}", "counts", counts, "instructions", instructions);
}

void sl_task_annotate(sl_worker *worker) {
    follow(worker, count_instructions);
}

#include "bench/counting/trace.h"

#include "bench/counting/batch_private.h"
#include "counters/count.h"
#include "system/console.h"
#include "toolchain/build/build.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <unistd.h>

/* The rows tell workloads apart by pattern length alone. */
static bool check_distinct(const GPtrArray *workloads, GError **error) {
    g_autoptr(GHashTable) lengths = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < workloads->len; i++) {
        const sl_workload *workload = workloads->pdata[i];
        if (!g_hash_table_add(
                lengths, GSIZE_TO_POINTER(g_array_index(workload->jobs, sl_job, 0).pattern.bytes)))
            return sl_fail(error, SL_EXIT_BAD_INPUT,
                           "trace takes one text, at one size, and one value of --cache, "
                           "--between, --pages and --beside");
    }
    return true;
}

/* Of sl_live_cell: the workloads that the kernel takes. It fails if it is wrong, or takes none. */
static GArray *check_cells(sl_session *session, const sl_variant *model, const GPtrArray *workloads,
                           GError **error) {
    g_autoptr(GPtrArray) cells = g_ptr_array_new();
    for (guint i = 0; i < workloads->len; i++)
        g_ptr_array_add(cells, sl_session_cell(session, model, workloads->pdata[i]));
    if (!sl_session_check(session, (sl_cell *const *)cells->pdata, cells->len, error))
        return NULL;
    g_autoptr(GArray) live_cells =
        sl_session_live_cells(session, (sl_cell *const *)cells->pdata, cells->len, SL_OK);
    for (guint i = 0; i < cells->len; i++) {
        const sl_cell *cell = cells->pdata[i];
        const bool skipped = cell->status == SL_SKIPPED;
        if (skipped && live_cells->len > 0) {
            sl_say("length %" PRIu64 " is left out: %s", cell->workload->length, cell->reason);
        } else if (cell->status != SL_OK) {
            sl_fail(error, skipped ? SL_EXIT_BAD_INPUT : SL_EXIT_NEGATIVE, "%s: %s",
                    model->source->name, cell->reason);
            return NULL;
        }
    }
    return g_steal_pointer(&live_cells);
}

static bool ended_well(const sl_launch *launch, const char *kernel, GError **error) {
    const json_t *reply = json_array_get(launch->replies, 0);
    const int failure = (int)json_integer_value(json_object_get(reply, "errno"));
    if (launch->outcome.signal == SIGPIPE || failure == EPIPE)
        return true; /* the reader has had enough */
    if (failure)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "cannot write the trace: %s", g_strerror(failure));
    if (reply)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: %s", kernel,
                       sl_json_string_at(reply, "reason"));
    return launch->status == SL_OK ||
           sl_fail(error, SL_EXIT_NEGATIVE, "%s: %s", kernel, launch->reason);
}

bool sl_trace(sl_session *session, sl_variant *variant, const GPtrArray *workloads,
              sl_trace_kind kind, bool json, int output, GError **error) {
    const char *name = variant->source->name;
    if (sl_lacks_model(variant))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: %s", name, sl_lacks_model(variant));
    variant->model = variant->named = true;
    if (!check_distinct(workloads, error) || !sl_build(&variant, 1, INFINITY, error))
        return false;
    g_autoptr(GArray) live_cells = check_cells(session, variant, workloads, error);
    if (!live_cells)
        return false;
    sl_progress_end();
    const int inherited = dup(output); /* a copy stays open across exec */
    g_autoptr(json_t) task =
        json_pack("{ss si sb si sI}", "name", "trace", "kind", (int)kind, "json", json, "output",
                  inherited, "line_bytes", sl_count_line_bytes(session));
    g_autoptr(sl_launch) launch =
        sl_launch_start(NULL, task, (sl_live_cell *)live_cells->data, live_cells->len,
                        sl_session_t_slow(session), error);
    close(inherited);
    /* It has been checked, and may wait for its reader as long as that likes. */
    return launch && sl_launch_wait(launch, INFINITY, INFINITY) && ended_well(launch, name, error);
}

bool sl_export_trace(const sl_traced_cell *traced, sl_trace_format format, int output,
                     GError **error) {
    sl_progress_end();
    const int inherited = dup(output);
    g_autoptr(json_t) reply = sl_traced_cell_follow(
        traced, traced->variant,
        json_pack("{ss si si}", "name", "export", "format", (int)format, "output", inherited),
        error);
    close(inherited);
    int failure = 0;
    json_int_t records = 0;
    json_t *counts = NULL;
    json_unpack(reply, "{si s?I s?o}", "errno", &failure, "records", &records, "counts", &counts);
    if (!reply || failure == EPIPE)
        return reply != NULL;
    if (failure)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "cannot write the trace: %s", g_strerror(failure));
    const sl_simulated_setting setting = sl_setting_of(traced->counters);
    g_autofree char *cache = sl_setting_text(&setting, SL_VARIES_L1 | SL_VARIES_PREFETCH);
    const bool repeatable = traced->workload->cache == SL_COLD && !setting.prefetch;
    sl_say(
        "wrote %" JSON_INTEGER_FORMAT " records; they have %.0f L1 misses in our simulator (%s)%s",
        records, sl_count_value(counts, "l1d_misses"), cache,
        repeatable ? "" : ". For misses that another can repeat, add --cache cold --prefetch off");
    return true;
}

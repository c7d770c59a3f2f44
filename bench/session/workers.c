/* Runs workers on the cells of one workload, and blames a failure on the right one. */
#include "bench/session/session_private.h"

#include <math.h>

static int by_workload(const void *left, const void *right) {
    const uint32_t a = ((const sl_live_cell *)left)->cell->workload_id;
    const uint32_t b = ((const sl_live_cell *)right)->cell->workload_id;
    return (a > b) - (a < b);
}

GArray *sl_grouped_live_cells(const sl_session *session, sl_cell *const *cells, size_t count,
                              sl_status status) {
    GArray *live_cells = sl_session_live_cells(session, cells, count, status);
    g_array_sort(live_cells, by_workload);
    sl_live_cell *all = (sl_live_cell *)live_cells->data;
    for (guint i = 1; i < live_cells->len; i++)
        if (by_workload(&all[i], &all[i - 1]) == 0)
            all[i].workload = all[i - 1].workload;
    return live_cells;
}

size_t sl_group_size(const GArray *live_cells, size_t from) {
    const sl_live_cell *all = (const sl_live_cell *)live_cells->data;
    size_t end = from + 1;
    while (end < live_cells->len && all[end].workload == all[from].workload)
        end++;
    return end - from;
}

/* Less than this is worth no row, however small the budget. */
static const double least_cell_seconds = 0.25;

/* Returns the cell that it stopped the worker for, or SL_NO_CELL. */
static int64_t watch(sl_launch *launch, sl_patience patience) {
    const double most = fmax(patience.for_a_cell, least_cell_seconds);
    const double nap = fmin(most / 4, 0.25);
    int64_t cell = SL_NO_CELL;
    double since = 0;
    while (!sl_launch_wait(launch, fmin(nap, patience.deadline - sl_seconds()),
                           patience.for_a_search)) {
        const double now = sl_launch_own_seconds(launch);
        if (launch->heartbeat->cell != cell) {
            cell = launch->heartbeat->cell;
            since = now;
        }
        const bool too_slow = cell != SL_NO_CELL && now - since > most;
        if (too_slow || sl_seconds() >= patience.deadline) {
            sl_launch_stop(launch);
            return too_slow ? cell : SL_NO_CELL;
        }
    }
    return SL_NO_CELL;
}

sl_launch *sl_session_work(sl_session *session, json_t *task, const sl_live_cell *live_cells,
                           size_t count, sl_patience patience, GError **error) {
    json_object_set_new(task, "cpu", json_integer(session->measure.cpu));
    g_autoptr(sl_launch) launch =
        sl_launch_start(NULL, task, live_cells, count, session->t_slow, error);
    json_decref(task);
    if (!launch)
        return NULL;
    const int64_t dropped = watch(launch, patience);
    if (dropped != SL_NO_CELL && (size_t)dropped < count)
        sl_cell_set_status(live_cells[dropped].cell, SL_SKIPPED,
                           g_strdup(SL_NO_TIME " for a search so slow on this data"));
    if (!launch->reason) /* it ended well, or was stopped here */
        return g_steal_pointer(&launch);
    if (launch->culprit < 0 || (size_t)launch->culprit >= count) {
        sl_fail(error, SL_EXIT_UNAVAILABLE, "the worker %s", launch->reason);
        return NULL;
    }
    sl_cell_set_status(live_cells[launch->culprit].cell, launch->status, g_strdup(launch->reason));
    return g_steal_pointer(&launch);
}

const sl_live_cell *sl_reply_subject(const json_t *reply, const sl_live_cell *live_cells,
                                     size_t count) {
    const size_t index = (size_t)json_integer_value(json_object_get(reply, "cell"));
    return index < count ? &live_cells[index] : NULL;
}

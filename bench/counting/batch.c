#include "bench/counting/batch_private.h"

#include "system/console.h"

#include <math.h>

enum {
    MOST_QUEUES = 8,
    /* A worker holds a copy of every text that it is given. */
    MOST_LAUNCH_BYTES = 48 << 20,
    /* A worker's cell is many searches, each far slower than when it is timed. */
    PATIENCE_FACTOR = 1000,
};

/* Its share is fixed beforehand, so that the same command gives the same simulated addresses. */
typedef struct {
    GArray *waiting; /* of size_t, indexes of cells; the launch has the first of them */
    size_t launched;
    sl_launch *launch;
} worker_queue;

typedef struct {
    const sl_session *session;
    const char *source;
    const sl_live_cell *live_cells;
    json_t *task, *replies;
    GStrv command; /* NULL for the plain worker */
    worker_queue queues[MOST_QUEUES];
    size_t queue_count, total, done;
} batch;

static void clear_batch(batch *work) {
    for (size_t i = 0; i < work->queue_count; i++) {
        sl_launch_free(work->queues[i].launch);
        g_array_unref(work->queues[i].waiting);
    }
    json_decref(work->task);
    json_decref(work->replies);
    g_strfreev(work->command);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(batch, clear_batch)

json_int_t sl_count_line_bytes(const sl_session *session) {
    const json_t *nearest =
        json_array_get(json_object_get(sl_session_run(session)->machine, "caches"), 0);
    const json_int_t bytes = json_integer_value(json_object_get(nearest, "line_bytes"));
    return bytes > 0 ? bytes : 64;
}

static size_t waiting_at(const worker_queue *queue, size_t position) {
    return g_array_index(queue->waiting, size_t, position);
}

static bool start(const batch *work, worker_queue *queue, GError **error) {
    g_autoptr(GArray) live_cells = g_array_new(FALSE, FALSE, sizeof(sl_live_cell));
    const sl_workload *previous = NULL;
    for (size_t bytes = 0; live_cells->len < queue->waiting->len;) {
        const sl_live_cell *next = &work->live_cells[waiting_at(queue, live_cells->len)];
        if (next->workload != previous)
            bytes += g_bytes_get_size(next->workload->text);
        if (previous && next->workload != previous && bytes > MOST_LAUNCH_BYTES)
            break;
        /* A co-runner lasts as long as its worker. */
        if (previous && next->workload->environment.beside != previous->environment.beside)
            break;
        previous = next->workload;
        g_array_append_vals(live_cells, next, 1);
    }
    queue->launched = live_cells->len;
    queue->launch = sl_launch_start((const char *const *)work->command, work->task,
                                    (sl_live_cell *)live_cells->data, live_cells->len,
                                    sl_session_t_slow(work->session), error);
    return queue->launch != NULL;
}

/* Replies come in order. After a failure, the cell at fault is dropped and the rest go on. */
static void collect(batch *work, worker_queue *queue) {
    g_autoptr(sl_launch) launch = g_steal_pointer(&queue->launch);
    size_t done = MIN(json_array_size(launch->replies), queue->launched);
    for (size_t i = 0; i < done; i++)
        json_array_set(work->replies, waiting_at(queue, i), json_array_get(launch->replies, i));
    if (launch->reason) {
        g_autofree char *reason =
            launch->status == SL_TIMEOUT
                ? g_strdup_printf("counting it took over %d times --timeout", PATIENCE_FACTOR)
                : g_strconcat("the counting worker failed: ", launch->reason, NULL);
        const size_t lost = launch->culprit == SL_NO_CELL && done == 0 ? queue->launched : done + 1;
        for (; done < MIN(lost, queue->launched); done++)
            json_array_set_new(work->replies, waiting_at(queue, done),
                               json_pack("{so}", "reason", sl_json_text(reason)));
    }
    g_array_remove_range(queue->waiting, 0, (guint)done);
    work->done += done;
}

static void show_progress(const batch *work) {
    size_t done = work->done;
    for (size_t i = 0; i < work->queue_count; i++)
        if (work->queues[i].launch)
            done += (size_t)MAX(work->queues[i].launch->heartbeat->cell, 0);
    sl_progress("counting with %s: %zu of %zu", work->source, done, work->total);
}

static bool run_queues(batch *work, double deadline, GError **error) {
    const double patience = (double)PATIENCE_FACTOR * sl_session_measure(work->session)->timeout;
    while (work->done < work->total && sl_seconds() < deadline) {
        for (worker_queue *queue = work->queues; queue < work->queues + work->queue_count; queue++)
            if (!queue->launch && queue->waiting->len > 0 && !start(work, queue, error))
                return false;
        for (worker_queue *queue = work->queues; queue < work->queues + work->queue_count; queue++)
            if (queue->launch &&
                sl_launch_wait(queue->launch, fmin(0.05, deadline - sl_seconds()), patience))
                collect(work, queue);
        show_progress(work);
    }
    for (worker_queue *queue = work->queues; queue < work->queues + work->queue_count; queue++) {
        if (queue->launch) {
            sl_launch_stop(queue->launch);
            collect(work, queue);
        }
    }
    return true;
}

/* Back and forth, so that builds which alternate between slow and fast do not pile up. */
static void deal(batch *work, size_t live) {
    const size_t turn = work->total++ % (2 * work->queue_count);
    g_array_append_val(work->queues[MIN(turn, 2 * work->queue_count - 1 - turn)].waiting, live);
}

/* For each cell, the first with the same variant and workload: builds share a model build. */
static size_t *first_alike(const sl_live_cell *live_cells, size_t count) {
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    size_t *firsts = g_new(size_t, count);
    for (size_t i = 0; i < count; i++) {
        char *key = g_strdup_printf("%p %p", (const void *)live_cells[i].variant,
                                    (const void *)live_cells[i].workload);
        const size_t *earlier = g_hash_table_lookup(seen, key);
        firsts[i] = earlier ? *earlier : i;
        g_hash_table_insert(seen, key, &firsts[i]);
    }
    return firsts;
}

json_t *sl_count_batch(const sl_session *session, const json_t *counters,
                       const sl_live_cell *live_cells, size_t count, double deadline,
                       GError **error) {
    const sl_counter_source *source = sl_counter_source_of(counters);
    const bool alone = sl_counts_alone(source, counters);
    g_autofree char *worker = sl_worker_path("count");
    g_auto(batch)
        work = {.session = session,
                .source = source->name,
                .live_cells = live_cells,
                .task = json_pack("{ss sO sI so*}", "name", "count", "counters", counters,
                                  "line_bytes", sl_count_line_bytes(session), "cpu",
                                  alone ? json_integer(sl_session_measure(session)->cpu) : NULL),
                .replies = json_array(),
                .command = source->wrap_command
                               ? source->wrap_command(counters, (const char *[]){worker, NULL})
                               : NULL,
                .queue_count = alone ? 1 : CLAMP(g_get_num_processors(), 1, MOST_QUEUES)};
    for (size_t i = 0; i < work.queue_count; i++)
        work.queues[i].waiting = g_array_new(FALSE, FALSE, sizeof(size_t));
    g_autofree size_t *firsts = first_alike(live_cells, count);
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(work.replies, json_null());
        if (firsts[i] == i)
            deal(&work, i);
    }
    if (!run_queues(&work, deadline, error))
        return NULL;
    for (size_t i = 0; i < count; i++)
        if (firsts[i] != i)
            json_array_set_new(work.replies, i,
                               json_deep_copy(json_array_get(work.replies, firsts[i])));
    return json_incref(work.replies);
}

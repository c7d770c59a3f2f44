/* Checks and rounds: what is asked of a worker, and what becomes of its replies. */
#include "bench/session/session_private.h"

#include "bench/verify/outside.h"
#include "system/console.h"
#include "system/order.h"
#include "system/random.h"

#include <math.h>
#include <string.h>

/* Long enough for the clock, short enough that rivals see the same machine. */
static const double sample_ns = 200e3;
/* Beyond this, one sample at each code offset is all that a round takes. */
static const double long_sample_ns = 2e6;

static int by_workload(const void *left, const void *right) {
    const uint32_t a = ((const sl_live_cell *)left)->cell->workload_id;
    const uint32_t b = ((const sl_live_cell *)right)->cell->workload_id;
    return (a > b) - (a < b);
}

/* The cells that have `status`, those of one workload together and under one pointer. */
static GArray *grouped_live_cells(const sl_session *session, sl_cell *const *cells, size_t count,
                                  sl_status status) {
    GArray *live_cells = sl_session_live_cells(session, cells, count, status);
    g_array_sort(live_cells, by_workload);
    sl_live_cell *all = (sl_live_cell *)live_cells->data;
    for (guint i = 1; i < live_cells->len; i++)
        if (by_workload(&all[i], &all[i - 1]) == 0)
            all[i].workload = all[i - 1].workload;
    return live_cells;
}

static size_t group_size(const GArray *live_cells, size_t from) {
    const sl_live_cell *all = (const sl_live_cell *)live_cells->data;
    size_t end = from + 1;
    while (end < live_cells->len && all[end].workload == all[from].workload)
        end++;
    return end - from;
}

/* Runs a worker to its end. If a kernel brings it down, that cell's status says so. */
static sl_launch *work(sl_session *session, json_t *task, const sl_live_cell *live_cells,
                       size_t count, double patience, GError **error) {
    json_object_set_new(task, "cpu", json_integer(session->measure.cpu));
    g_autoptr(sl_launch) launch =
        sl_launch_start(NULL, task, live_cells, count, session->t_slow, error);
    json_decref(task);
    if (!launch)
        return NULL;
    sl_launch_wait(launch, INFINITY, patience);
    if (launch->status == SL_OK)
        return g_steal_pointer(&launch);
    if (launch->culprit < 0 || (size_t)launch->culprit >= count) {
        sl_fail(error, SL_EXIT_UNAVAILABLE, "the worker %s", launch->reason);
        return NULL;
    }
    sl_cell_set_status(live_cells[launch->culprit].cell, launch->status, g_strdup(launch->reason));
    return g_steal_pointer(&launch);
}

static void size_samples(sl_cell *cell, size_t jobs, double pass_ns) {
    cell->parts = 1;
    while (cell->parts < SL_ROUND_STEPS && 2 * cell->parts <= jobs &&
           pass_ns >= 2 * cell->parts * sample_ns)
        cell->parts *= 2;
    cell->iterations = (uint32_t)CLAMP(round(sample_ns / pass_ns), 1, 1e6);
    const bool is_long = cell->parts <= SL_CODE_OFFSETS && pass_ns / cell->parts > long_sample_ns;
    cell->steps = is_long ? SL_CODE_OFFSETS : SL_ROUND_STEPS;
    cell->pass_ns = round(pass_ns);
    json_object_set_new(cell->details, "pass_ns", sl_json_number(cell->pass_ns));
}

static void take_verdict(const sl_live_cell *live, const json_t *reply) {
    sl_cell *cell = live->cell;
    const char *status = sl_json_string_at(reply, "status");
    if (g_strcmp0(status, "ok") != 0) {
        sl_cell_set_status(cell, g_strcmp0(status, "skipped") == 0 ? SL_SKIPPED : SL_WRONG,
                           g_strdup(sl_json_string_at(reply, "reason")));
        return;
    }
    cell->status = SL_OK;
    cell->matches = (uint64_t)json_integer_value(json_object_get(reply, "matches"));
    cell->checksum = (uint64_t)json_integer_value(json_object_get(reply, "checksum"));
    size_samples(cell, live->workload->jobs->len, fmax(sl_json_number_at(reply, "pass_ns"), 1));
    const double bytes = sl_json_number_at(reply, "table_bytes");
    sl_counts_put(cell->counts,
                  isnan(bytes)
                      ? sl_absent_count("table_bytes", "outside code does not declare its memory")
                      : sl_exact_count("table_bytes", bytes, "model"));
}

static void add_smallest_failure(const sl_live_cell *live) {
    sl_cell *cell = live->cell;
    g_autofree char *smallest =
        cell->status >= SL_WRONG ? sl_smallest_failure(live->variant, live->workload) : NULL;
    if (smallest)
        sl_cell_set_status(cell, cell->status, g_strdup_printf("%s; %s", cell->reason, smallest));
}

/* Outside code first meets guard pages, which a workload's own text does not have. */
static GArray *screen_live_cells(const sl_live_cell *live_cells, size_t count) {
    g_autofree const sl_variant **variants = g_new(const sl_variant *, count);
    for (size_t i = 0; i < count; i++)
        variants[i] = live_cells[i].variant;
    sl_screen_ahead(variants, count, live_cells->workload);
    GArray *passed = g_array_new(FALSE, FALSE, sizeof(sl_live_cell));
    for (size_t i = 0; i < count; i++) {
        char *reason = NULL;
        const sl_status status = sl_screen(live_cells[i].variant, live_cells[i].workload, &reason);
        if (status == SL_OK)
            g_array_append_val(passed, live_cells[i]);
        else
            sl_cell_set_status(live_cells[i].cell, status, reason);
    }
    return passed;
}

static bool check_group(sl_session *session, const sl_live_cell *group, size_t size,
                        GError **error) {
    g_autoptr(GArray) screened = screen_live_cells(group, size);
    const sl_live_cell *live_cells = (const sl_live_cell *)screened->data;
    const size_t count = screened->len;
    for (size_t done = 0; done < count;) {
        g_autoptr(sl_launch) launch =
            work(session, json_pack("{ss}", "name", "check"), live_cells + done, count - done,
                 session->measure.timeout, error);
        if (!launch)
            return false;
        for (size_t i = 0; i < json_array_size(launch->replies) && done + i < count; i++)
            if (live_cells[done + i].cell->status == SL_PENDING)
                take_verdict(&live_cells[done + i], json_array_get(launch->replies, i));
        for (; done < count && live_cells[done].cell->status != SL_PENDING; done++)
            add_smallest_failure(&live_cells[done]);
    }
    return sl_session_save(session, group, size, error);
}

bool sl_session_check(sl_session *session, sl_cell *const *cells, size_t count, GError **error) {
    enum { BATCH = 64 }; /* so that progress shows, and is kept */
    g_autoptr(GArray) pending = grouped_live_cells(session, cells, count, SL_PENDING);
    for (size_t i = 0, size = 0; i < pending->len; i += size) {
        if (!session->quiet)
            sl_progress("checking against the reference: %zu of %u cells", i, pending->len);
        size = MIN(group_size(pending, i), BATCH);
        if (!check_group(session, &g_array_index(pending, sl_live_cell, i), size, error))
            return false;
    }
    return true;
}

static double sampling_seconds(const sl_cell *cell) {
    const double warming = 1.15;
    const double per_sample_seconds = 40e-6;
    const double pass_ns = fmax(cell->pass_ns, 0);
    return cell->steps *
           (warming * pass_ns * 1e-9 * cell->iterations / cell->parts + per_sample_seconds);
}

/* The middle reading, which an interrupt cannot spoil. */
static double gauge(const json_t *readings, const char *name) {
    double values[SL_ROUND_STEPS] = {NAN};
    const size_t count = MIN(json_array_size(readings), SL_ROUND_STEPS);
    for (size_t i = 0; i < count; i++)
        values[i] = sl_json_number_at(json_array_get(readings, i), name);
    sl_sort_numbers(values, count);
    return values[count / 2];
}

static void take_samples(sl_cell *cell, uint32_t round, const json_t *reply) {
    size_t i = 0;
    json_t *values = NULL;
    json_array_foreach(json_object_get(reply, "samples"), i, values) {
        int position = 0;
        int step = 0;
        int offset = 0;
        sl_sample sample = {.round = round};
        json_unpack(values, "[iiiFF]", &position, &step, &offset, &sample.ns, &sample.lost_ns);
        sample.position = (uint32_t)position;
        sample.step = (uint8_t)step;
        sample.offset = (uint8_t)offset;
        g_array_append_val(cell->samples, sample);
    }
    const double prepare_ns = sl_json_number_at(reply, "prepare_ns");
    if (!isnan(prepare_ns))
        g_array_append_val(cell->preparations, prepare_ns);
}

static sl_cell *cell_of(const json_t *reply, const sl_live_cell *live_cells, size_t count) {
    const size_t index = (size_t)json_integer_value(json_object_get(reply, "cell"));
    return index < count ? live_cells[index].cell : NULL;
}

/* Every timed search is a test as well. */
static bool all_reproduced(const json_t *replies, const sl_live_cell *live_cells, size_t count) {
    bool reproduced = true;
    for (size_t i = 0; i < json_array_size(replies); i++) {
        const json_t *reply = json_array_get(replies, i);
        sl_cell *cell = cell_of(reply, live_cells, count);
        if (cell && (uint64_t)json_integer_value(json_object_get(reply, "checksum")) !=
                        cell->checksum * cell->iterations * (cell->steps / cell->parts)) {
            sl_cell_set_status(cell, SL_WRONG,
                               g_strdup("it passed the check, but answered otherwise when timed"));
            reproduced = false;
        }
    }
    return reproduced;
}

static bool take_round(sl_session *session, const json_t *replies, const sl_live_cell *live_cells,
                       size_t count, GError **error) {
    sl_round round = {.id = session->run->rounds->len,
                      .workload_id = live_cells[0].cell->workload_id};
    for (size_t i = 0; i < json_array_size(replies); i++) {
        const json_t *reply = json_array_get(replies, i);
        const json_t *readings = json_object_get(reply, "gauges");
        sl_cell *cell = cell_of(reply, live_cells, count);
        if (cell) {
            take_samples(cell, round.id, reply);
            continue;
        }
        round.latency_ns = gauge(readings, "latency_ns");
        round.throughput_ns = gauge(readings, "throughput_ns");
        round.floor_ns = gauge(readings, "floor_ns");
        round.load_ns = gauge(readings, "load_ns");
    }
    g_array_append_val(session->run->rounds, round);
    return sl_session_save_round(session, live_cells, count, error);
}

static size_t drop_failed(sl_live_cell *live_cells, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (live_cells[i].cell->status == SL_OK)
            live_cells[kept++] = live_cells[i];
    return kept;
}

/* A round in which a kernel fails is run again without it. */
static bool run_round(sl_session *session, sl_live_cell *live_cells, size_t count, GError **error) {
    for (; count > 0; count = drop_failed(live_cells, count)) {
        double expected = 0;
        double longest = 0;
        for (size_t i = 0; i < count; i++) {
            expected += sampling_seconds(live_cells[i].cell);
            longest = fmax(longest, sampling_seconds(live_cells[i].cell));
        }
        sl_random random = {live_cells[0].workload->seed << 32 ^ session->run->rounds->len};
        json_t *task = json_pack("{ss sI sI}", "name", "round", "seed",
                                 (json_int_t)(sl_random_next(&random) >> 1), "turn",
                                 (json_int_t)sl_cell_rounds(live_cells[0].cell));
        const double start = sl_seconds();
        g_autoptr(sl_launch) launch =
            work(session, task, live_cells, count, session->measure.timeout + 4 * longest, error);
        if (!launch)
            return false;
        if (launch->status == SL_OK && all_reproduced(launch->replies, live_cells, count)) {
            const bool stored = take_round(session, launch->replies, live_cells, count, error);
            session->launch_seconds +=
                (fmax(sl_seconds() - start - expected, 0) - session->launch_seconds) / 8;
            return stored;
        }
        if (!sl_session_save(session, live_cells, count, error))
            return false;
    }
    return true;
}

static double group_seconds(const sl_session *session, const sl_live_cell *live_cells,
                            size_t count) {
    double seconds = session->launch_seconds;
    for (size_t i = 0; i < count; i++)
        seconds += sampling_seconds(live_cells[i].cell);
    return seconds;
}

double sl_round_seconds(const sl_session *session, sl_cell *const *cells, size_t count) {
    g_autoptr(GArray) live_cells = grouped_live_cells(session, cells, count, SL_OK);
    double seconds = 0;
    for (size_t i = 0, size = 0; i < live_cells->len; i += size) {
        size = group_size(live_cells, i);
        seconds += group_seconds(session, &g_array_index(live_cells, sl_live_cell, i), size);
    }
    return seconds;
}

double sl_least_round_seconds(size_t count) {
    return (double)count * SL_ROUND_STEPS * sample_ns * 1e-9;
}

/* One round of each workload, as long as it would end before the deadline. */
static bool sweep(sl_session *session, sl_cell *const *cells, size_t count, double deadline,
                  size_t *rounds_run, GError **error) {
    g_autoptr(GArray) live_cells = grouped_live_cells(session, cells, count, SL_OK);
    for (size_t i = 0, size = 0; i < live_cells->len; i += size) {
        size = group_size(live_cells, i);
        sl_live_cell *group = &g_array_index(live_cells, sl_live_cell, i);
        if (sl_seconds() + group_seconds(session, group, size) > deadline)
            continue;
        if (!run_round(session, group, size, error))
            return false;
        ++*rounds_run;
    }
    return true;
}

bool sl_session_round(sl_session *session, sl_cell *const *cells, size_t count, GError **error) {
    size_t rounds_run = 0;
    return sl_session_check(session, cells, count, error) &&
           sweep(session, cells, count, INFINITY, &rounds_run, error);
}

bool sl_session_rounds(sl_session *session, sl_cell *const *cells, size_t count, size_t rounds,
                       double deadline, GError **error) {
    if (!sl_session_check(session, cells, count, error))
        return false;
    /* Workloads take turns too, so that each one's rounds spread over the whole run. */
    for (size_t goal = 1; goal <= rounds; goal++) {
        g_autoptr(GPtrArray) behind = g_ptr_array_new();
        for (size_t i = 0; i < count; i++)
            if (cells[i]->status == SL_OK && sl_cell_rounds(cells[i]) < goal)
                g_ptr_array_add(behind, cells[i]);
        sl_cell *const *next = (sl_cell *const *)behind->pdata;
        const double left =
            fmin(sl_round_seconds(session, next, behind->len) * (double)(rounds - goal + 1),
                 deadline - sl_seconds());
        if (behind->len > 0 && !session->quiet)
            sl_progress("timing: round %zu, about %.0f s left", goal, fmax(left, 0));
        size_t rounds_run = 0;
        if (!sweep(session, next, behind->len, deadline, &rounds_run, error))
            return false;
        if (behind->len > 0 && rounds_run == 0)
            break;
    }
    return true;
}

void sl_session_hide_progress(sl_session *session) {
    session->quiet = true;
}

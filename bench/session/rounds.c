/* Rounds: what is asked of a worker, and what becomes of its replies. */
#include "bench/session/session_private.h"

#include "system/console.h"
#include "system/order.h"
#include "system/random.h"

#include <math.h>
#include <string.h>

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
        json_unpack(values, "[iiiFFFF]", &position, &step, &offset, &sample.ns, &sample.lost_ns,
                    &sample.width, &sample.cycle_ns);
        sample.position = (uint32_t)position;
        sample.step = (uint8_t)step;
        sample.offset = (uint8_t)offset;
        g_array_append_val(cell->samples, sample);
    }
    const double prepare_ns = sl_json_number_at(reply, "prepare_ns");
    if (!isnan(prepare_ns))
        g_array_append_val(cell->preparations, prepare_ns);
}

/* Every timed search is a test as well. */
static bool all_reproduced(const json_t *replies, const sl_live_cell *live_cells, size_t count) {
    bool reproduced = true;
    for (size_t i = 0; i < json_array_size(replies); i++) {
        const json_t *reply = json_array_get(replies, i);
        const sl_live_cell *live = sl_reply_subject(reply, live_cells, count);
        sl_cell *cell = live ? live->cell : NULL;
        const char *skipped = sl_json_string_at(reply, "skipped");
        if (cell && skipped) {
            sl_cell_set_status(cell, SL_SKIPPED, g_strdup(skipped));
            reproduced = false;
        } else if (cell && (uint64_t)json_integer_value(json_object_get(reply, "checksum")) !=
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
        const sl_live_cell *live = sl_reply_subject(reply, live_cells, count);
        sl_cell *cell = live ? live->cell : NULL;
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

/* The co-runner's speed in each round shows that it ran. */
static bool take_corunner(sl_session *session, sl_corunner_record record,
                          const sl_live_cell *live_cells, size_t count, GError **error) {
    if (record.buffer_bytes == 0)
        return true;
    for (size_t i = 0; i < count; i++) {
        json_t *details = live_cells[i].cell->details;
        json_t *speeds = NULL;
        if (json_unpack(details, "{s{sO}}", "beside", "gbps", &speeds) != 0)
            speeds = json_array();
        json_array_append_new(speeds, sl_json_number(round(10 * record.gbps) / 10));
        json_object_set_new(details, "beside",
                            json_pack("{si sI so}", "cpu", record.cpu, "buffer_bytes",
                                      (json_int_t)record.buffer_bytes, "gbps", speeds));
    }
    return sl_session_save(session, live_cells, count, error);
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
        g_autoptr(sl_launch) launch = sl_session_work(
            session, task, live_cells, count,
            (sl_patience){session->measure.timeout + 4 * longest, INFINITY, INFINITY}, error);
        if (!launch)
            return false;
        if (launch->status == SL_OK && all_reproduced(launch->replies, live_cells, count)) {
            const bool stored = take_round(session, launch->replies, live_cells, count, error) &&
                                take_corunner(session, launch->beside, live_cells, count, error);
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
    g_autoptr(GArray) live_cells = sl_grouped_live_cells(session, cells, count, SL_OK);
    double seconds = 0;
    for (size_t i = 0, size = 0; i < live_cells->len; i += size) {
        size = sl_group_size(live_cells, i);
        seconds += group_seconds(session, &g_array_index(live_cells, sl_live_cell, i), size);
    }
    return seconds;
}

double sl_least_round_seconds(size_t count) {
    return (double)count * SL_ROUND_STEPS * SL_SAMPLE_NS * 1e-9;
}

/* One round of each workload, as long as it would end before the deadline. */
static bool sweep(sl_session *session, sl_cell *const *cells, size_t count, double deadline,
                  size_t *rounds_run, GError **error) {
    g_autoptr(GArray) live_cells = sl_grouped_live_cells(session, cells, count, SL_OK);
    for (size_t i = 0, size = 0; i < live_cells->len; i += size) {
        size = sl_group_size(live_cells, i);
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
    if (!sl_session_check_until(session, cells, count, deadline, error))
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

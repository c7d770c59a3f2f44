/* Checks: each cell against the reference, before it is timed. */
#include "bench/session/session_private.h"
#include "bench/verify/outside.h"
#include "system/console.h"

#include <math.h>

/* Beyond this, one sample at each code offset is all that a round takes. */
static const double long_sample_ns = 2e6;

/* Whatever the budget, a kernel that keeps this pace is not dropped. */
static const double tolerable_ns_a_byte = 20, tolerable_ns_a_search = 2000;

static void size_samples(sl_cell *cell, size_t jobs, double pass_ns) {
    cell->parts = 1;
    while (cell->parts < SL_ROUND_STEPS && 2 * cell->parts <= jobs &&
           pass_ns >= 2 * cell->parts * SL_SAMPLE_NS)
        cell->parts *= 2;
    cell->iterations = (uint32_t)CLAMP(round(SL_SAMPLE_NS / pass_ns), 1, 1e6);
    const bool is_long = cell->parts <= SL_CODE_OFFSETS && pass_ns / cell->parts > long_sample_ns;
    cell->steps = is_long ? SL_CODE_OFFSETS : SL_ROUND_STEPS;
    cell->pass_ns = round(pass_ns);
    json_object_set_new(cell->details, "pass_ns", sl_json_number(cell->pass_ns));
}

static void take_verdict(const sl_live_cell *live, const json_t *reply, const char *known_fault) {
    sl_cell *cell = live->cell;
    const char *status = sl_json_string_at(reply, "status");
    if (g_strcmp0(status, "ok") != 0) {
        sl_cell_set_status(cell, g_strcmp0(status, "skipped") == 0 ? SL_SKIPPED : SL_WRONG,
                           g_strdup(sl_json_string_at(reply, "reason")));
        return;
    }
    sl_cell_set_status(cell, SL_OK,
                       known_fault ? g_strconcat("right on this workload, but ", known_fault, NULL)
                                   : NULL);
    cell->matches = (uint64_t)json_integer_value(json_object_get(reply, "matches"));
    cell->checksum = (uint64_t)json_integer_value(json_object_get(reply, "checksum"));
    size_samples(cell, live->workload->jobs->len, fmax(sl_json_number_at(reply, "pass_ns"), 1));
    const double bytes = sl_json_number_at(reply, "table_bytes");
    sl_counts_put(cell->counts,
                  isnan(bytes)
                      ? sl_absent_count("table_bytes", "outside code does not declare its memory")
                      : sl_exact_count("table_bytes", bytes, "model"));
}

/* Not from a recorded program's text, which it would quote. */
static void add_smallest_failure(const sl_live_cell *live) {
    sl_cell *cell = live->cell;
    g_autofree char *smallest = cell->status >= SL_WRONG && !cell->workload->needle
                                    ? sl_smallest_failure(live->variant, live->workload)
                                    : NULL;
    if (smallest)
        sl_cell_set_status(cell, cell->status, g_strdup_printf("%s; %s", cell->reason, smallest));
}

/* Outside code first meets guard pages, which a workload's own text does not have. `faults` gets,
 * by cell, those of a kind that leaves it fit to be timed. */
static bool screen(const sl_live_cell *group, size_t size, GHashTable *faults, GError **error) {
    g_autofree const sl_variant **variants = g_new(const sl_variant *, size);
    g_autofree sl_screening *results = g_new0(sl_screening, size);
    for (size_t i = 0; i < size; i++)
        variants[i] = group[i].variant;
    if (!sl_screen_outside(variants, size, group->workload, results, error))
        return false;
    for (size_t i = 0; i < size; i++) {
        if (results[i].status == SL_OK)
            g_hash_table_insert(faults, group[i].cell, results[i].fault);
        else
            sl_cell_set_status(group[i].cell, results[i].status, results[i].fault);
    }
    return true;
}

static double longest_pass(const sl_session *session, const sl_workload_info *workload) {
    const double searches = (double)(workload->patterns * workload->spans);
    const double ns = sl_searched_bytes(workload) * tolerable_ns_a_byte +
                      searches * (tolerable_ns_a_search + (double)workload->environment.between);
    return fmax(session->longest_pass, (double)workload->rotation * ns * 1e-9);
}

static GArray *pending_among(const sl_live_cell *group, size_t size) {
    GArray *pending = g_array_new(FALSE, FALSE, sizeof(sl_live_cell));
    for (size_t i = 0; i < size; i++)
        if (group[i].cell->status == SL_PENDING)
            g_array_append_val(pending, group[i]);
    return pending;
}

/* After a kernel brings the worker down, another goes on with the rest. */
static bool check_group(sl_session *session, const sl_live_cell *group, size_t size,
                        double deadline, GError **error) {
    g_autoptr(GHashTable) faults = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    const char *lack = group->workload->environment.beside == SL_BESIDE_STREAM
                           ? sl_corunner_lack(session->measure.cpu)
                           : NULL;
    for (size_t i = 0; lack && i < size; i++)
        sl_cell_set_status(group[i].cell, SL_SKIPPED, g_strdup(lack));
    if (!lack && !screen(group, size, faults, error))
        return false;
    const sl_patience patience = {session->measure.timeout,
                                  longest_pass(session, group->cell->workload), deadline};
    while (sl_seconds() < deadline) {
        g_autoptr(GArray) pending = pending_among(group, size);
        const sl_live_cell *live = (const sl_live_cell *)pending->data;
        if (pending->len == 0)
            break;
        g_autoptr(sl_launch) launch = sl_session_work(session, json_pack("{ss}", "name", "check"),
                                                      live, pending->len, patience, error);
        if (!launch)
            return false;
        for (size_t i = 0; i < json_array_size(launch->replies); i++) {
            const json_t *reply = json_array_get(launch->replies, i);
            const sl_live_cell *one = sl_reply_subject(reply, live, pending->len);
            if (one && one->cell->status == SL_PENDING)
                take_verdict(one, reply, g_hash_table_lookup(faults, one->cell));
        }
        for (guint i = 0; i < pending->len; i++)
            add_smallest_failure(&live[i]);
    }
    return sl_session_save(session, group, size, error);
}

bool sl_session_check_until(sl_session *session, sl_cell *const *cells, size_t count,
                            double deadline, GError **error) {
    enum { BATCH = 64 }; /* so that progress shows, and is kept */
    g_autoptr(GArray) pending = sl_grouped_live_cells(session, cells, count, SL_PENDING);
    for (size_t i = 0, size = 0; i < pending->len && sl_seconds() < deadline; i += size) {
        if (!session->quiet)
            sl_progress("checking against the reference: %zu of %u cells", i, pending->len);
        size = MIN(sl_group_size(pending, i), BATCH);
        if (!check_group(session, &g_array_index(pending, sl_live_cell, i), size, deadline, error))
            return false;
    }
    return true;
}

bool sl_session_check(sl_session *session, sl_cell *const *cells, size_t count, GError **error) {
    return sl_session_check_until(session, cells, count, INFINITY, error);
}

void sl_session_limit_passes(sl_session *session, double seconds) {
    session->longest_pass = seconds;
}

bool sl_session_give_up(sl_session *session, sl_cell *const *cells, size_t count, GError **error) {
    g_autoptr(GArray) untimed = sl_session_live_cells(session, cells, count, SL_PENDING);
    g_autoptr(GArray) checked = sl_session_live_cells(session, cells, count, SL_OK);
    for (guint i = 0; i < checked->len; i++)
        if (!sl_cell_is_timed(g_array_index(checked, sl_live_cell, i).cell))
            g_array_append_vals(untimed, &g_array_index(checked, sl_live_cell, i), 1);
    for (guint i = 0; i < untimed->len; i++)
        sl_cell_set_status(g_array_index(untimed, sl_live_cell, i).cell, SL_SKIPPED,
                           g_strdup(SL_NO_TIME " to time it"));
    return sl_session_save(session, (const sl_live_cell *)untimed->data, untimed->len, error);
}

#include "bench/counting/traced_cell.h"

#include "bench/session/live_cells.h"
#include "bench/verify/outside.h"
#include "toolchain/build/build.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <string.h>

static bool make_variant(sl_traced_cell *traced, sl_traced_cell_request *request, GError **error) {
    request->matrix.kernels = (char *[]){(char *)request->kernel, NULL};
    request->matrix.ignore_case = request->workload.ignore_case;
    traced->variants = sl_matrix_expand(&request->matrix, error);
    request->matrix.kernels = NULL;
    if (!traced->variants)
        return false;
    if (traced->variants->len != 1)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s takes one variant, and this selects %u",
                       request->argv[0], traced->variants->len);
    sl_variant *variant = traced->variants->pdata[0];
    variant->named = true;
    traced->variant = variant;
    return sl_build(&variant, 1, INFINITY, error) && sl_examine_outside(&variant, 1, error);
}

static bool make_workload(sl_traced_cell *traced, sl_traced_cell_request *request, GError **error) {
    sl_workload_request *asked = &request->workload;
    if (!asked->patterns && !asked->hex_patterns && !asked->pattern_file && !asked->lengths &&
        !asked->calls)
        asked->lengths = "8";
    if (!(traced->workloads = sl_workloads_make(asked, error)))
        return false;
    if (traced->workloads->len != 1)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "%s takes one workload (one text, size, pattern length and state of the "
                       "caches), and these flags make %u",
                       request->argv[0], traced->workloads->len);
    traced->workload = traced->workloads->pdata[0];
    return true;
}

static bool open_session(sl_traced_cell *traced, sl_traced_cell_request *request, GError **error) {
    const char *command = request->argv[0], *source = request->measure.counters.source;
    if (source && strcmp(source, "traced") != 0 && strcmp(source, "auto") != 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s counts with --counters traced, not %s",
                       command, source);
    request->measure.counters.source = "traced";
    if (!(traced->session = sl_session_open(request->argv, NULL, &request->measure, NULL, error)))
        return false;
    traced->counters = sl_session_measure(traced->session)->counters;
    return !json_object_get(traced->counters, SL_OTHER_SETTINGS) ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "%s simulates one setting; `skiploop run` takes many",
                   command);
}

bool sl_traced_cell_open(sl_traced_cell *traced, sl_traced_cell_request request, GError **error) {
    *traced = (sl_traced_cell){0};
    if (!make_variant(traced, &request, error) || !make_workload(traced, &request, error) ||
        !open_session(traced, &request, error))
        return false;
    sl_cell *cell = sl_session_cell(traced->session, traced->variant, traced->workload);
    traced->cell = cell;
    return sl_session_check(traced->session, &cell, 1, error) &&
           (cell->status == SL_OK ||
            sl_fail(error, cell->status == SL_SKIPPED ? SL_EXIT_BAD_INPUT : SL_EXIT_NEGATIVE,
                    "%s: %s", cell->variant->label, cell->reason));
}

void sl_traced_cell_clear(sl_traced_cell *traced) {
    g_clear_pointer(&traced->session, sl_session_free);
    g_clear_pointer(&traced->variants, g_ptr_array_unref);
    g_clear_pointer(&traced->workloads, g_ptr_array_unref);
}

json_t *sl_traced_cell_follow(const sl_traced_cell *traced, const sl_variant *build, json_t *task,
                              GError **error) {
    const char *label = traced->cell->variant->label;
    json_object_set(task, "counters", (json_t *)traced->counters);
    g_autoptr(sl_launch) launch =
        sl_launch_start(NULL, task, &(sl_live_cell){NULL, build, traced->workload}, 1,
                        sl_session_t_slow(traced->session), error);
    json_decref(task);
    /* It has been checked, and may wait for its reader as long as that likes. */
    if (!launch || !sl_launch_wait(launch, INFINITY, INFINITY))
        return NULL;
    if (launch->outcome.signal == SIGPIPE)
        return json_pack("{si}", "errno", EPIPE);
    json_t *reply = json_array_get(launch->replies, 0);
    const char *reason = sl_json_string_at(reply, "reason");
    if (reply && !reason)
        return json_incref(reply);
    sl_fail(error, reason ? SL_EXIT_UNAVAILABLE : SL_EXIT_NEGATIVE, "%s: %s", label,
            reason ? reason : launch->reason);
    return NULL;
}

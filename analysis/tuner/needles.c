/* The points of a recorded program: one for each function and needle. */
#include "analysis/tuner/tuning_private.h"

#include "bench/workload/recorded.h"

/* Without --functions, one that the program hardly uses is not worth its code. */
static bool is_wanted(sl_tuning *tuning, const sl_recording *recording, sl_libc_function function) {
    const double least_share = 0.001;
    const sl_call_set *asked = &tuning->request->scope.calls;
    if (sl_count_calls(asked) > 0)
        return asked->has[sl_replacement_of(function)];
    double all_ns = 0, own_ns = 0;
    bool called = false;
    for (guint i = 0; i < recording->needles->len; i++) {
        const sl_needle *needle = &g_array_index(recording->needles, sl_needle, i);
        all_ns += needle->libc_ns;
        own_ns += needle->function == function ? needle->libc_ns : 0;
        called |= needle->function == function;
    }
    const bool is_slight = called && own_ns < least_share * all_ns;
    if (is_slight)
        sl_add_sentence(tuning->advice,
                        "%s took under %g%% of the search time, so tuned.c leaves it out; "
                        "--functions can ask for it.",
                        sl_libc_function_name(function), 100 * least_share);
    return !is_slight;
}

/* Of a call, as the program passed them. */
static size_t mean_bytes(const sl_workload *workload) {
    uint64_t bytes = 0;
    for (guint i = 0; i < workload->spans->len; i++)
        bytes += g_array_index(workload->spans, sl_span, i).bytes;
    return (size_t)(bytes / MAX(workload->spans->len, 1));
}

static void add_point(sl_tuning *tuning, sl_workload *const *workloads) {
    const sl_workload *race = workloads[1];
    sl_series *series = g_new(sl_series, 1);
    *series = (sl_series){.search_bytes = mean_bytes(race)};
    g_ptr_array_add(tuning->series, series);
    sl_tuning_point *point = g_new(sl_tuning_point, 1);
    /* A needle whose calls were too quick to time still counts for something. */
    *point = (sl_tuning_point){series, g_array_index(race->jobs, sl_job, 0).pattern.bytes,
                               .weight = MAX(race->recorded.libc_ns, 1)};
    g_ptr_array_add(tuning->points, point);
    sl_live_start(&point->screen, workloads[0]);
    sl_live_start(&point->race, workloads[1]);
    sl_live_start(&point->trial, workloads[2]);
    sl_live_start(&point->held_out, workloads[3]);
}

static void say_what_is_left_out(sl_tuning *tuning) {
    double libc_ns = 0;
    size_t whole = 0;
    const sl_recorded_calls *recorded = NULL;
    for (guint i = 0; i < tuning->points->len; i++) {
        recorded = &((const sl_tuning_point *)tuning->points->pdata[i])->race.workload->recorded;
        libc_ns += recorded->libc_ns;
        whole += recorded->whole;
    }
    if (recorded && recorded->all_needles > tuning->points->len &&
        libc_ns < 0.995 * recorded->all_libc_ns)
        sl_add_sentence(tuning->left_out,
                        "The figures cover %u of the %" G_GUINT64_FORMAT " recorded needles, which "
                        "took %.0f%% of the program's time in libc's searches.",
                        tuning->points->len, recorded->all_needles,
                        100 * libc_ns / recorded->all_libc_ns);
    if (whole > 0)
        tuning->caveat =
            g_strdup_printf("%zu needle%s only one sampled call, which serves both parts", whole,
                            whole == 1 ? " has" : "s have");
}

bool sl_make_needle_points(sl_tuning *tuning, GError **error) {
    static const char *const purposes[] = {"screen", "race", "libc or not", "held-out"};
    enum { CONTESTS = G_N_ELEMENTS(purposes) };
    g_autoptr(sl_recording) recording = sl_recording_read(tuning->request->workload->calls, error);
    if (!recording)
        return false;
    bool wanted[SL_LIBC_FUNCTIONS];
    for (sl_libc_function function = 0; function < SL_LIBC_FUNCTIONS; function++)
        wanted[function] = is_wanted(tuning, recording, function);
    for (guint i = 0; i < recording->needles->len; i++) {
        sl_needle *needle = &g_array_index(recording->needles, sl_needle, i);
        if (!wanted[needle->function])
            g_array_set_size(needle->sample, 0);
    }
    g_autoptr(GPtrArray) lists = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    for (size_t c = 0; c < CONTESTS; c++) {
        GPtrArray *list = sl_recorded_workloads(
            recording, &tuning->settings.conditions,
            c + 1 < CONTESTS ? SL_TRAINING_HALF : SL_HELD_OUT_HALF, SL_MOST_RACED_NEEDLES, error);
        if (!list && sl_count_calls(&tuning->request->scope.calls) > 0)
            g_prefix_error(error, "with those --functions, ");
        if (!list)
            return false;
        g_ptr_array_add(lists, list);
    }
    while (((const GPtrArray *)lists->pdata[0])->len > 0) {
        sl_workload *workloads[CONTESTS];
        for (size_t c = 0; c < CONTESTS; c++) {
            workloads[c] = g_ptr_array_steal_index(lists->pdata[c], 0);
            workloads[c]->purpose = g_strdup(purposes[c]);
        }
        add_point(tuning, workloads);
    }
    say_what_is_left_out(tuning);
    return true;
}

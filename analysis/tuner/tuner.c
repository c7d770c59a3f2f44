/* The order of the stages, their shares of the budget, and the files that come of them. */
#include "analysis/tuner/tuner.h"
#include "analysis/export/export.h"
#include "analysis/report/report.h"
#include "analysis/tuner/tuning_private.h"
#include "kernels/registry.h"
#include "system/console.h"
#include "system/disk/files.h"
#include "toolchain/amalgam/amalgam.h"
#include "toolchain/build/compiler.h"

#include <math.h>

static const double usual_budget = 60;
/* About what compiling tuned.c takes. It comes out of the third that compiling may use. */
static const double export_seconds = 7;

/* A kernel that cannot pass over a workload this often in its share of the budget is dropped. */
static const double passes_a_point = 50;

static void clear_tuning(sl_tuning *tuning) {
    sl_session_free(tuning->session);
    g_ptr_array_unref(tuning->points);
    g_ptr_array_unref(tuning->series);
    g_clear_pointer(&tuning->variants, g_ptr_array_unref);
    sl_workload_settings_clear(&tuning->settings);
    g_ptr_array_unref(tuning->untried);
    g_ptr_array_unref(tuning->advice);
    g_ptr_array_unref(tuning->left_out);
    g_free(tuning->caveat);
    json_decref(tuning->plan.choices);
    json_decref(tuning->plan.frequency);
    g_free(tuning->data);
    g_free(tuning->cost);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_tuning, clear_tuning)

static bool open_session(sl_tuning *tuning, GError **error) {
    const char *folder = tuning->request->folder;
    const sl_folder_file files[] = {sl_tuned_source_file, sl_tuned_header_file, sl_report_file()};
    if (!sl_check_folder(folder, files, G_N_ELEMENTS(files), error) ||
        !sl_make_folder(folder, error))
        return false;
    g_autoptr(GString) inputs = g_string_new(NULL);
    for (guint i = 0; i < tuning->points->len; i++)
        sl_workload_add_hashes(((sl_tuning_point *)tuning->points->pdata[i])->race.workload,
                               inputs);
    g_autofree char *path = g_build_filename(folder, "results.db", NULL);
    const sl_plan plan = {tuning->request->argv, inputs->str, tuning->variants};
    tuning->session = sl_session_open_plan(plan, tuning->request->measure, path, error);
    if (!tuning->session)
        return false;
    sl_session_hide_progress(tuning->session);
    sl_session_limit_passes(tuning->session, tuning->budget / tuning->points->len / passes_a_point);
    return true;
}

/* All that can refuse the input comes before anything is written. */
static bool set_up(sl_tuning *tuning, GError **error) {
    sl_measure measure;
    if (!sl_measure_parse(tuning->request->measure, &measure, error) ||
        !sl_check_prefix(tuning->request->prefix, error))
        return false;
    tuning->budget = measure.budget > 0 ? measure.budget : usual_budget;
    tuning->has_compiler = sl_has_compiler(sl_linked_compiler);
    return sl_make_candidates(tuning, error) && sl_make_points(tuning, error) &&
           sl_assign_calls(tuning, error) &&
           sl_tuning_build(tuning, (sl_variant **)tuning->variants->pdata, tuning->variants->len,
                           sl_seconds() + fmax(tuning->budget / 3 - export_seconds, 1), error) &&
           open_session(tuning, error);
}

/* Compiling all of tuned.c would take most of a short budget. */
static bool build_within_budget(sl_tuning *tuning, GError **error) {
    sl_export_plan part = tuning->plan;
    if (tuning->budget < 3 * export_seconds && sl_count_calls(&part.scope.calls) == 0 &&
        !part.scope.isa) {
        part.scope.calls = sl_timed_calls(tuning);
        sl_add_sentence(tuning->untried, "To keep within the budget, tuned.c was compiled, checked "
                                         "and timed without the calls that were not tuned.");
    }
    return sl_build_export(tuning, &part, error);
}

static bool export(sl_tuning *tuning, GError **error) {
    bool uses_libc = false;
    if (tuning->has_compiler)
        return build_within_budget(tuning, error) &&
               (!tuning->request->workload->calls ||
                sl_try_against_libc(tuning, &tuning->plan, &uses_libc, error)) &&
               (!uses_libc || build_within_budget(tuning, error));
    sl_add_sentence(tuning->untried, "With no compiler, tuned.c itself was not timed: the figures "
                                     "are those of the kernels that it holds.");
    return true;
}

static bool passed_check(sl_tuning *tuning, GError **error) {
    for (guint i = 0; i < 2 * tuning->points->len; i++) {
        sl_tuning_point *point = tuning->points->pdata[i / 2];
        const sl_variant *call = i % 2 ? tuning->lister : point->exported;
        const sl_cell *cell = call ? sl_live_enter(tuning, &point->held_out, call) : NULL;
        if (cell && cell->status >= SL_WRONG)
            return sl_fail(
                error, SL_EXIT_NEGATIVE,
                "tuned.c is not written, since it failed its check at length %zu (%s): %s",
                point->length, sl_status_name(cell->status), cell->reason);
    }
    return true;
}

/* The code is that which was timed; only the opening is new. */
static bool write_export(sl_tuning *tuning, const sl_tuning_result *answer, sl_tuned_files *files,
                         GError **error) {
    sl_export_plan plan = tuning->plan;
    g_autofree char *gain = sl_describe_gain(sl_session_run(tuning->session), answer);
    plan.gain = gain;
    return sl_amalgamate(&plan, &files->source, &files->header, error);
}

static bool conclude(sl_tuning *tuning, sl_tuned_files *files, GError **error) {
    g_auto(sl_tuning_result) answer = sl_tuning_answer(tuning); /* which adds to the sentences */
    if (!write_export(tuning, &answer, files, error))
        return false;
    json_t *source = sl_json_text(files->source);
    json_t *header = sl_json_text(files->header);
    g_autofree char *source_digest = sl_note_digest(source);
    g_autofree char *header_digest = sl_note_digest(header);
    g_autoptr(json_t) notes = json_pack(
        "{so so so s{ss ss} so so so so}", "tuning", sl_plan_json(&tuning->plan), "tuned.c", source,
        "tuned.h", header, "digests", "tuned.c", source_digest, "tuned.h", header_digest, "answer",
        sl_tuning_result_json(&answer, sl_session_run(tuning->session)), "advice",
        sl_sentences_json(tuning->advice), "untried", sl_sentences_json(tuning->untried),
        "left_out", sl_sentences_json(tuning->left_out));
    return sl_session_conclude(tuning->session, notes, error);
}

/* That share of the budget, or sooner if the last stages need the time. */
static double deadline_before_export(const sl_tuning *tuning, double share) {
    const double exporting = tuning->has_compiler ? export_seconds : 0;
    return fmin(sl_tuning_deadline(tuning, share),
                sl_tuning_deadline(tuning, 0.93) - exporting - sl_hold_out_seconds(tuning));
}

static bool run_stages(sl_tuning *tuning, sl_tuned_files *files, GError **error) {
    const double budget = tuning->budget;
    sl_start_plan(tuning);
    return sl_screen_candidates(tuning, deadline_before_export(tuning, 0.3), error) &&
           sl_race_contenders(tuning,
                              fmin(deadline_before_export(tuning, 0.42), sl_seconds() + budget / 8),
                              error) &&
           sl_vary_leaders(tuning, budget / 3 - export_seconds,
                           deadline_before_export(tuning, 0.75) - 0.15 * budget, error) &&
           sl_choose_table(tuning, deadline_before_export(tuning, 0.75), error) &&
           export(tuning, error) && sl_hold_out(tuning, sl_tuning_deadline(tuning, 0.9), error) &&
           passed_check(tuning, error) &&
           sl_count_leaders(
               tuning, fmin(sl_tuning_deadline(tuning, 0.97), sl_seconds() + budget / 4), error) &&
           conclude(tuning, files, error);
}

static bool write_files(const sl_tuning *tuning, const sl_tuned_files *tuned, GError **error) {
    g_autoptr(GString) report = sl_report_file_text(sl_session_run(tuning->session));
    sl_folder_file files[] = {sl_tuned_source_file, sl_tuned_header_file, sl_report_file()};
    files[0].text = tuned->source;
    files[1].text = tuned->header;
    files[2].text = report->str;
    return sl_write_folder(tuning->request->folder, files, G_N_ELEMENTS(files), error);
}

sl_session *sl_tune(const sl_tune_request *request, GError **error) {
    g_auto(sl_tuning) tuning = {.request = request,
                                .started = sl_seconds(),
                                .series = g_ptr_array_new_with_free_func(sl_series_free),
                                .points = g_ptr_array_new_with_free_func(sl_point_free),
                                .untried = sl_sentences_new(),
                                .advice = sl_sentences_new(),
                                .left_out = sl_sentences_new()};
    g_auto(sl_tuned_files) files = {0};
    if (!set_up(&tuning, error) || !run_stages(&tuning, &files, error) ||
        !write_files(&tuning, &files, error))
        return NULL;
    if (sl_seconds() > sl_tuning_deadline(&tuning, 1.25))
        sl_say("the least that a tuning needs took %.0f s, which is over the budget",
               sl_seconds() - tuning.started);
    return g_steal_pointer(&tuning.session);
}

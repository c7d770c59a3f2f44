/* The order of the stages, their shares of the budget, and the files that come of them. */
#include "analysis/tuner/tuner.h"
#include "analysis/report/report.h"
#include "analysis/tuner/tuning_private.h"
#include "system/console.h"
#include "system/quantity.h"
#include "toolchain/amalgam/amalgam.h"
#include "toolchain/build/compiler.h"

#include <errno.h>
#include <math.h>
#include <unistd.h>

static const double usual_budget = 60;
/* About what compiling tuned.c takes. It comes out of the third that compiling may use. */
static const double export_seconds = 5;

static void clear_tuning(sl_tuning *tuning) {
    sl_session_free(tuning->session);
    g_ptr_array_unref(tuning->points);
    g_ptr_array_unref(tuning->series);
    g_clear_pointer(&tuning->variants, g_ptr_array_unref);
    sl_workload_settings_clear(&tuning->settings);
    g_ptr_array_unref(tuning->untried);
    g_ptr_array_unref(tuning->advice);
    g_free(tuning->caveat);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_tuning, clear_tuning)

static char *path_of(const sl_tuning *tuning, const char *name) {
    return g_build_filename(tuning->request->folder, name, NULL);
}

static bool open_session(sl_tuning *tuning, GError **error) {
    const char *folder = tuning->request->folder;
    if (g_mkdir_with_parents(folder, 0777) != 0 || access(folder, W_OK) != 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "cannot write to the folder %s: %s", folder,
                       g_strerror(errno));
    g_autoptr(GString) inputs = g_string_new(NULL);
    for (guint i = 0; i < tuning->points->len; i++)
        sl_workload_add_hashes(((sl_tuning_point *)tuning->points->pdata[i])->race.workload,
                               inputs);
    g_autofree char *path = path_of(tuning, "results.db");
    tuning->session =
        sl_session_open(tuning->request->argv, inputs->str, tuning->request->measure, path, error);
    if (tuning->session)
        sl_session_hide_progress(tuning->session);
    return tuning->session != NULL;
}

/* All that can refuse the input comes before anything is written. */
static bool set_up(sl_tuning *tuning, GError **error) {
    sl_measure measure;
    if (!sl_measure_parse(tuning->request->measure, &measure, error) ||
        !sl_check_prefix(tuning->request->prefix, error))
        return false;
    tuning->budget = measure.budget > 0 ? measure.budget : usual_budget;
    return sl_make_candidates(tuning, error) && sl_make_points(tuning, error) &&
           sl_tuning_build(tuning, (sl_variant **)tuning->variants->pdata, tuning->variants->len,
                           sl_seconds() + fmax(tuning->budget / 3 - export_seconds, 1), error) &&
           open_session(tuning, error);
}

static char *describe_data(const sl_tuning *tuning) {
    GString *data = g_string_new(NULL);
    for (guint i = 0; i < tuning->series->len; i++) {
        const sl_series *series = tuning->series->pdata[i];
        g_autofree char *size = sl_format_size(series->search_bytes);
        const sl_series *previous = i > 0 ? tuning->series->pdata[i - 1] : NULL;
        if (previous && g_str_equal(previous->training->name, series->training->name))
            g_string_append_printf(data, ", %s", size);
        else
            g_string_append_printf(data, "%s%s in searches of %s", previous ? "; " : "",
                                   series->training->name, size);
    }
    size_t shortest = SIZE_MAX;
    size_t longest = 0;
    for (guint i = 0; i < tuning->points->len; i++) {
        shortest = MIN(shortest, ((sl_tuning_point *)tuning->points->pdata[i])->length);
        longest = MAX(longest, ((sl_tuning_point *)tuning->points->pdata[i])->length);
    }
    g_string_append_printf(data, "; patterns of %zu to %zu bytes", shortest, longest);
    return g_string_free(data, FALSE);
}

static json_t *describe_tuning(const sl_tuning *tuning, json_t *choices) {
    double weights = 0;
    double frequency[256] = {0};
    size_t shortest_text = SIZE_MAX;
    for (guint i = 0; i < tuning->series->len; i++) {
        const sl_series *series = tuning->series->pdata[i];
        shortest_text = MIN(shortest_text, series->search_bytes);
        weights += series->weight;
        for (size_t c = 0; c < G_N_ELEMENTS(frequency); c++)
            frequency[c] += series->weight * (double)series->training->frequency[c];
    }
    json_t *frequencies = json_array();
    for (size_t c = 0; c < G_N_ELEMENTS(frequency); c++)
        json_array_append_new(frequencies, json_real(frequency[c] / weights));
    g_autofree char *data = describe_data(tuning);
    return json_pack("{ss ss so so so sI}", "prefix", tuning->request->prefix, "machine",
                     sl_run_cpu(sl_session_run(tuning->session)), "data", sl_json_text(data),
                     "choices", choices, "frequency", frequencies, "shortest_text",
                     (json_int_t)shortest_text);
}

static bool keep_file(sl_tuning *tuning, const char *name, const char *text, GError **error) {
    g_autofree char *path = path_of(tuning, name);
    return g_file_set_contents(path, text, -1, error) &&
           sl_session_note(tuning->session, name, sl_json_text(text), error);
}

/* Writes the files and builds them; `exported` stays NULL without a compiler. */
static bool export(sl_tuning *tuning, json_t *choices, const sl_variant **exported,
                   GError **error) {
    json_t *description = describe_tuning(tuning, choices);
    g_autofree char *source = NULL;
    g_autofree char *header = NULL;
    if (!sl_session_note(tuning->session, "tuning", description, error) ||
        !sl_amalgamate(description, &source, &header, error) ||
        !keep_file(tuning, "tuned.h", header, error) ||
        !keep_file(tuning, "tuned.c", source, error))
        return false;
    if (!sl_has_compiler(tuning->baseline->cc)) {
        sl_add_sentence(tuning->untried,
                        "With no compiler, tuned.c itself was not timed: the figures "
                        "are those of the kernels that it holds.");
        return true;
    }
    sl_tuning_progress(tuning, "compiling tuned.c");
    g_autofree char *path = path_of(tuning, "tuned.c");
    const sl_kernel_source *file = sl_catalog_find(path, error);
    if (!file)
        return false;
    sl_variant *variant = sl_variant_of(file);
    variant->named = true;
    g_ptr_array_add(tuning->variants, variant);
    *exported = variant;
    return sl_tuning_build(tuning, &variant, 1, INFINITY, error);
}

static bool run_stages(sl_tuning *tuning, GError **error) {
    const double exporting = fmin(export_seconds, tuning->budget / 3);
    const sl_variant *exported = NULL;
    json_t *choices = NULL;
    return sl_screen_candidates(tuning, sl_tuning_deadline(tuning, 0.3), error) &&
           sl_race_contenders(
               tuning, fmin(sl_tuning_deadline(tuning, 0.42), sl_seconds() + tuning->budget / 8),
               error) &&
           sl_vary_leaders(tuning, tuning->budget / 3 - exporting,
                           sl_tuning_deadline(tuning, 0.68) - exporting, error) &&
           (choices =
                sl_choose_table(tuning, sl_tuning_deadline(tuning, 0.83) - exporting, error)) &&
           export(tuning, choices, &exported, error) &&
           sl_hold_out(tuning, exported, sl_tuning_deadline(tuning, 0.9), error) &&
           sl_count_leaders(
               tuning, fmin(sl_tuning_deadline(tuning, 0.97), sl_seconds() + tuning->budget / 4),
               error) &&
           sl_session_note(tuning->session, "answer", sl_tuning_answer(tuning, exported), error) &&
           sl_session_note(tuning->session, "advice", sl_sentences_json(tuning->advice), error) &&
           sl_session_note(tuning->session, "untried", sl_sentences_json(tuning->untried), error);
}

sl_session *sl_tune(const sl_tune_request *request, GError **error) {
    g_auto(sl_tuning) tuning = {.request = request,
                                .started = sl_seconds(),
                                .series = g_ptr_array_new_with_free_func(sl_series_free),
                                .points = g_ptr_array_new_with_free_func(sl_point_free),
                                .untried = sl_sentences_new(),
                                .advice = sl_sentences_new()};
    if (!set_up(&tuning, error) || !run_stages(&tuning, error) ||
        !sl_session_finish(tuning.session, error))
        return NULL;
    g_autoptr(GPtrArray) runs = g_ptr_array_new();
    g_ptr_array_add(runs, (void *)sl_session_run(tuning.session));
    g_autofree char *report = path_of(&tuning, "report.html");
    if (!sl_write_report(runs, SL_REPORT_HTML, NULL, report, error))
        return NULL;
    if (sl_seconds() > sl_tuning_deadline(&tuning, 1.25))
        sl_say("the least that a tuning needs took %.0f s, which is over the budget",
               sl_seconds() - tuning.started);
    return g_steal_pointer(&tuning.session);
}

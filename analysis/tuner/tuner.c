/* The order of the stages, their shares of the budget, and the files that come of them. */
#include "analysis/tuner/tuner.h"
#include "analysis/export/export.h"
#include "analysis/report/report.h"
#include "analysis/tuner/tuning_private.h"
#include "system/console.h"
#include "system/disk/files.h"
#include "system/quantity.h"
#include "toolchain/amalgam/amalgam.h"
#include "toolchain/amalgam/calls.h"
#include "toolchain/build/compiler.h"

#include <errno.h>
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
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_tuning, clear_tuning)

static char *path_of(const sl_tuning *tuning, const char *name) {
    return g_build_filename(tuning->request->folder, name, NULL);
}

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
    g_autofree char *path = path_of(tuning, "results.db");
    const sl_plan plan = {tuning->request->argv, inputs->str, tuning->variants};
    tuning->session = sl_session_open_plan(plan, tuning->request->measure, path, error);
    if (!tuning->session)
        return false;
    sl_session_hide_progress(tuning->session);
    sl_session_limit_passes(tuning->session, tuning->budget / tuning->points->len / passes_a_point);
    return true;
}

static const char *tuned_functions(const sl_tuning *tuning) {
    const sl_conditions *conditions = &tuning->settings.conditions;
    if (conditions->mode == SL_ALL)
        return conditions->ignore_case ? "memcasemem,finder_new_caseless,finder_find,finder_list"
                                       : "memmem,finder_new,finder_find,finder_list";
    return conditions->ignore_case        ? "memcasemem"
           : conditions->mode == SL_COUNT ? "count"
                                          : "memmem";
}

/* The answer is about calls that the file must have. */
static bool check_functions(const sl_tuning *tuning, GError **error) {
    sl_call_set asked, tuned;
    if (!tuning->request->functions)
        return true;
    if (!sl_parse_calls(tuning->request->functions, &asked, error) ||
        !sl_parse_calls(tuned_functions(tuning), &tuned, error))
        return false;
    for (size_t call = 0; call < SL_CALLS; call++)
        if (tuned.has[call] && !asked.has[call])
            return sl_fail(error, SL_EXIT_BAD_INPUT,
                           "--functions lacks %s, which --mode %s tunes and times; add it, or "
                           "choose another mode",
                           sl_call_names[call], sl_mode_words[tuning->settings.conditions.mode]);
    return true;
}

/* All that can refuse the input comes before anything is written. */
static bool set_up(sl_tuning *tuning, GError **error) {
    sl_measure measure;
    if (!sl_measure_parse(tuning->request->measure, &measure, error) ||
        !sl_check_prefix(tuning->request->prefix, error))
        return false;
    tuning->budget = measure.budget > 0 ? measure.budget : usual_budget;
    return sl_make_candidates(tuning, error) && sl_make_points(tuning, error) &&
           check_functions(tuning, error) &&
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

/* Adds a variant for each call that was tuned. */
static void add_calls(sl_tuning *tuning, const sl_kernel_source *file, GPtrArray *exported) {
    const sl_conditions *conditions = &tuning->settings.conditions;
    for (int finder = 0; finder <= (conditions->mode == SL_ALL); finder++) {
        sl_variant *variant = sl_variant_of(file);
        if (conditions->ignore_case)
            sl_put_axis(variant, "call", finder ? "finder_caseless" : "memcasemem");
        else if (finder)
            sl_put_axis(variant, "call", "finder");
        variant->named = true;
        g_ptr_array_add(tuning->variants, variant);
        g_ptr_array_add(exported, variant);
    }
}

/* tuned.c is built in a scratch folder, and reaches the user's only once it has been checked. */
static bool build_export(sl_tuning *tuning, const char *source, GPtrArray *exported,
                         GError **error) {
    sl_tuning_progress(tuning, "compiling tuned.c");
    g_autofree char *scratch = path_of(tuning, ".skiploop-XXXXXX");
    if (!g_mkdtemp(scratch))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "cannot write to the folder %s: %s",
                       tuning->request->folder, g_strerror(errno));
    g_autofree char *path = g_build_filename(scratch, sl_tuned_source_file.name, NULL);
    sl_kernel_source *file = sl_write_output(path, source, error)
                                 ? (sl_kernel_source *)sl_catalog_find(path, error)
                                 : NULL;
    if (file)
        add_calls(tuning, file, exported);
    const bool built = file && sl_tuning_build(tuning, (sl_variant *const *)exported->pdata,
                                               exported->len, INFINITY, error);
    sl_remove_folder(scratch);
    g_autofree char *destination = path_of(tuning, sl_tuned_source_file.name);
    if (built)
        file->path = g_canonicalize_filename(destination, NULL); /* which its rows name */
    return built;
}

/* Compiling all of tuned.c would take most of a short budget. */
static bool build_tuned_calls(sl_tuning *tuning, const json_t *description, GPtrArray *exported,
                              GError **error) {
    g_autoptr(json_t) part = json_copy((json_t *)description);
    sl_restrict_functions(part, tuned_functions(tuning));
    sl_add_sentence(tuning->untried, "To keep within the budget, tuned.c was compiled, checked and "
                                     "timed without the calls that were not tuned.");
    g_auto(sl_tuned_files) files = {0};
    return sl_amalgamate(part, &files.source, &files.header, error) &&
           build_export(tuning, files.source, exported, error);
}

/* `exported` stays empty without a compiler. */
static bool export(sl_tuning *tuning, json_t *choices, sl_tuned_files *files, GPtrArray *exported,
                   GError **error) {
    json_t *description = describe_tuning(tuning, choices);
    sl_restrict_functions(description, tuning->request->functions);
    if (!sl_session_note(tuning->session, "tuning", description, error) ||
        !sl_amalgamate(description, &files->source, &files->header, error))
        return false;
    if (sl_has_compiler(tuning->baseline->cc))
        return tuning->budget < 3 * export_seconds && !tuning->request->functions
                   ? build_tuned_calls(tuning, description, exported, error)
                   : build_export(tuning, files->source, exported, error);
    sl_add_sentence(tuning->untried, "With no compiler, tuned.c itself was not timed: the figures "
                                     "are those of the kernels that it holds.");
    return true;
}

static bool passed_check(sl_tuning *tuning, const GPtrArray *exported, GError **error) {
    for (guint i = 0; i < exported->len * tuning->points->len; i++) {
        sl_tuning_point *point = tuning->points->pdata[i / exported->len];
        const sl_cell *cell =
            sl_live_enter(tuning, &point->held_out, exported->pdata[i % exported->len]);
        if (cell->status >= SL_WRONG)
            return sl_fail(
                error, SL_EXIT_NEGATIVE,
                "tuned.c is not written, since it failed its check at length %zu (%s): %s",
                point->length, sl_status_name(cell->status), cell->reason);
    }
    return true;
}

static bool store_conclusions(sl_tuning *tuning, const sl_tuned_files *files,
                              const GPtrArray *exported, GError **error) {
    json_t *source = sl_json_text(files->source);
    json_t *header = sl_json_text(files->header);
    g_autofree char *source_digest = sl_note_digest(source);
    g_autofree char *header_digest = sl_note_digest(header);
    json_t *answer = sl_tuning_answer(tuning, exported); /* which adds to the sentences */
    g_autoptr(json_t) notes =
        json_pack("{so so s{ss ss} so so so so}", "tuned.c", source, "tuned.h", header, "digests",
                  "tuned.c", source_digest, "tuned.h", header_digest, "answer", answer, "advice",
                  sl_sentences_json(tuning->advice), "untried", sl_sentences_json(tuning->untried),
                  "left_out", sl_sentences_json(tuning->left_out));
    return sl_session_conclude(tuning->session, notes, error);
}

/* That share of the budget, or sooner if the last stages need the time. */
static double deadline_before_export(const sl_tuning *tuning, double share) {
    const double exporting = sl_has_compiler(tuning->baseline->cc) ? export_seconds : 0;
    return fmin(sl_tuning_deadline(tuning, share),
                sl_tuning_deadline(tuning, 0.93) - exporting - sl_hold_out_seconds(tuning));
}

static bool run_stages(sl_tuning *tuning, sl_tuned_files *files, GError **error) {
    const double budget = tuning->budget;
    g_autoptr(GPtrArray) exported = g_ptr_array_new();
    json_t *choices = NULL;
    return sl_screen_candidates(tuning, deadline_before_export(tuning, 0.3), error) &&
           sl_race_contenders(tuning,
                              fmin(deadline_before_export(tuning, 0.42), sl_seconds() + budget / 8),
                              error) &&
           sl_vary_leaders(tuning, budget / 3 - export_seconds,
                           deadline_before_export(tuning, 0.75) - 0.15 * budget, error) &&
           (choices = sl_choose_table(tuning, deadline_before_export(tuning, 0.75), error)) &&
           export(tuning, choices, files, exported, error) &&
           sl_hold_out(tuning, exported, sl_tuning_deadline(tuning, 0.9), error) &&
           passed_check(tuning, exported, error) &&
           sl_count_leaders(
               tuning, fmin(sl_tuning_deadline(tuning, 0.97), sl_seconds() + budget / 4), error) &&
           store_conclusions(tuning, files, exported, error);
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

#include "analysis/survey/run.h"

#include "analysis/explain/explain.h"
#include "analysis/report/html.h"
#include "analysis/report/report.h"
#include "analysis/survey/conclusions.h"
#include "analysis/survey/field.h"
#include "bench/counting/count.h"
#include "bench/verify/outside.h"
#include "counters/calibration/calibration.h"
#include "system/console.h"
#include "system/process.h"
#include "toolchain/build/build.h"

#include <math.h>

static const double longest_seconds = 160; /* without --budget or --rounds */
static const double closing_share = 0.03;  /* of the budget, for the conclusions and the reports */

/* By when each stage ends, as a share of the time that is left once the core has been measured. */
static const double builds_end = 0.34, screen_end = 0.55, leaders_end = 0.58, choices_end = 0.67,
                    undecided_end = 0.85, field_screen_end = 0.92, field_end = 0.94;

typedef struct {
    double start, end;
} span_of_time;

static double deadline(span_of_time span, double share) {
    return span.start + share * (span.end - span.start);
}

static span_of_time time_left(const sl_measure *measure, double started) {
    const double seconds = measure->budget > 0   ? measure->budget
                           : measure->rounds > 0 ? (double)INFINITY
                                                 : longest_seconds;
    return (span_of_time){sl_seconds(), started + seconds * (1 - closing_share)};
}

/* The first build shows whether the kernel's code has changed since an unfinished run. */
static sl_session *open_session(const sl_survey_request *request, const sl_survey_grid *grid,
                                GError **error) {
    sl_variant *first = ((const sl_entrant *)grid->entrants->pdata[0])->variant;
    first->named = true;
    if (!sl_build(&first, 1, INFINITY, error) || !sl_examine_outside(&first, 1, error) ||
        !sl_make_folder(request->folder, error))
        return NULL;
    g_autoptr(GPtrArray) built = g_ptr_array_new();
    g_ptr_array_add(built, first);
    g_autoptr(GString) inputs = g_string_new(NULL);
    for (guint i = 0; i < grid->workloads->len; i++)
        sl_workload_add_hashes(grid->workloads->pdata[i], inputs);
    g_autofree char *results = g_build_filename(request->folder, "results.db", NULL);
    return sl_session_open_plan((sl_plan){request->argv, inputs->str, built}, request->measure,
                                results, error);
}

/* First the pair that the report explains, and then `shown` and the recommended build. */
static bool count(const sl_build_race *race, const sl_counter_request *asked, GPtrArray *shown,
                  double end, GError **error) {
    const double least_seconds = 1;
    const double seconds = fmax((end - sl_seconds()) / 2, least_seconds);
    g_autoptr(GPtrArray) pair = sl_cells_to_explain(race);
    g_ptr_array_extend(shown, race->recommended->cells, NULL, NULL);
    return sl_session_count(race->session, (sl_cell *const *)pair->pdata, pair->len, NULL,
                            sl_seconds() + seconds, error) &&
           sl_count_for_reasons(race->session, asked, pair, seconds, error) &&
           sl_session_count(race->session, (sl_cell *const *)shown->pdata, shown->len, NULL, end,
                            error);
}

/* Where the probes cannot run, all is assumed, and the survey reports none of it. */
static sl_core measure_core(int cpu) {
    sl_core core;
    sl_progress("measuring the core");
    return sl_core_of(cpu, &core, NULL) ? core : sl_core_assumed();
}

static bool measure(sl_build_race *race, const sl_field *field, const sl_counter_request *asked,
                    double started, GError **error) {
    sl_session *session = race->session;
    sl_session_hide_progress(session);
    const span_of_time span = time_left(sl_session_measure(session), started);
    g_autoptr(GPtrArray) shown = g_ptr_array_new();
    return sl_screen_builds(race, deadline(span, builds_end), deadline(span, screen_end), error) &&
           sl_race_leading_builds(race, deadline(span, leaders_end), error) &&
           sl_decide_choices(race, deadline(span, choices_end), deadline(span, undecided_end),
                             error) &&
           sl_screen_field(field, session, deadline(span, field_screen_end), error) &&
           sl_race_field(field, session, race->recommended->variant, deadline(span, field_end),
                         shown, error) &&
           count(race, asked, shown, span.end, error);
}

static json_t *left_out(const sl_survey_grid *grid) {
    size_t builds = 0, untried = 0;
    for (guint i = 0; i < grid->entrants->len; i++) {
        const sl_entrant *entrant = grid->entrants->pdata[i];
        builds += !entrant->unoptimised;
        untried += !entrant->unoptimised && entrant->cells->len == 0;
    }
    return untried == 0
               ? json_array()
               : json_pack("[o]", json_sprintf("The budget left %zu of the %zu builds "
                                               "untried; a longer --budget tries them all.",
                                               untried, builds));
}

static bool conclude(const sl_build_race *race, const sl_field *field, const sl_core *core,
                     GError **error) {
    g_autoptr(sl_ranking) ranking = sl_ranking_new(sl_session_run(race->session), NULL);
    g_autoptr(sl_survey) survey = sl_conclude_survey(race, ranking, core);
    sl_describe_field(field, ranking, survey->fastest);
    g_autoptr(json_t) notes =
        json_pack("{so so}", "survey", sl_survey_json(survey), "left_out", left_out(race->grid));
    return sl_session_conclude(race->session, notes, error);
}

/* Without a run it only checks that they could be written. */
static bool write_reports(const sl_run *run, const char *folder, GError **error) {
    sl_folder_file files[] = {sl_report_file_in(SL_REPORT_MARKDOWN),
                              sl_report_file_in(SL_REPORT_HTML)};
    const size_t count = sl_has_html() ? 2 : 1;
    if (!run)
        return sl_check_folder(folder, files, count, error);
    g_autoptr(GString) markdown = sl_report_of(run, SL_REPORT_MARKDOWN);
    g_autoptr(GString) page = sl_has_html() ? sl_report_of(run, SL_REPORT_HTML) : NULL;
    files[0].text = markdown->str;
    files[1].text = page ? page->str : NULL;
    return sl_write_folder(folder, files, count, error);
}

sl_session *sl_carry_out_survey(const sl_survey_request *request, GError **error) {
    const double started = sl_seconds();
    sl_measure parsed;
    g_auto(sl_survey_grid) grid = {0};
    g_auto(sl_field) field = {0};
    if (!sl_measure_parse(request->measure, &parsed, error) ||
        !sl_survey_grid_make(&grid, request->matrix, request->texts, request->lengths, error) ||
        !write_reports(NULL, request->folder, error))
        return NULL;
    g_autoptr(sl_session) session = open_session(request, &grid, error);
    sl_build_race race = {.session = session, .grid = &grid};
    if (!session)
        return NULL;
    const sl_core core = measure_core(parsed.cpu);
    if (!sl_field_make(&field, grid.texts, error) ||
        !measure(&race, &field, &request->measure->counters, started, error) ||
        !conclude(&race, &field, &core, error) ||
        !write_reports(sl_session_run(session), request->folder, error))
        return NULL;
    return g_steal_pointer(&session);
}

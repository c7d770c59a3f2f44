#include "analysis/study/run.h"

#include "analysis/report/report.h"
#include "analysis/results/sentences.h"
#include "analysis/study/claims/claims.h"
#include "analysis/study/experiments/schedule.h"
#include "analysis/study/levels.h"
#include "analysis/study/load.h"
#include "analysis/study/repeat.h"
#include "counters/machine/machine.h"
#include "system/process.h"
#include "toolchain/build/build.h"
#include "toolchain/catalog/matrix.h"

#include <math.h>

static const double longest_seconds = 840; /* without --budget or --rounds */
static const double closing_share = 0.04;  /* of the budget, for the verdicts and the report */

/* The specs of the kernels that -k selects, which must build. */
static GStrv selected_kernels(char **selections, GError **error) {
    g_autoptr(GStrvBuilder) specs = g_strv_builder_new();
    if (!selections)
        return g_strv_builder_end(specs);
    g_autoptr(GPtrArray) variants =
        sl_matrix_expand(&(sl_matrix_request){.kernels = selections}, error);
    if (!variants ||
        !sl_build((sl_variant *const *)variants->pdata, variants->len, INFINITY, error))
        return NULL;
    for (guint i = 0; i < variants->len; i++) {
        g_autofree char *spec = sl_variant_spec(variants->pdata[i]);
        g_strv_builder_add(specs, spec);
    }
    return g_strv_builder_end(specs);
}

static GPtrArray *load_studies(const sl_study_request *request, GError **error) {
    g_auto(GStrv) kernels = selected_kernels(request->kernels, error);
    if (!kernels)
        return NULL;
    if (request->earlier)
        return sl_unpack_studies(request->earlier, (const char *const *)kernels, error);
    const char *const one[] = {request->study, NULL};
    g_autoptr(GPtrArray) studies = g_ptr_array_new_with_free_func((GDestroyNotify)sl_study_free);
    for (const char *const *name = g_str_equal(request->study, "all") ? sl_study_names : one; *name;
         name++) {
        sl_study *study = sl_study_load(*name, (const char *const *)kernels, error);
        if (!study)
            return NULL;
        g_ptr_array_add(studies, study);
    }
    return g_steal_pointer(&studies);
}

/* Every study's first experiment, then every study's second, and so on. */
static GPtrArray *make_executions(const GPtrArray *studies, GHashTable *variants, GError **error) {
    g_autoptr(GPtrArray) executions =
        g_ptr_array_new_with_free_func((GDestroyNotify)sl_execution_free);
    for (guint rank = 0, before = G_MAXUINT; before != executions->len; rank++) {
        before = executions->len;
        for (guint i = 0; i < studies->len; i++) {
            const sl_study *study = studies->pdata[i];
            if (rank >= study->experiments->len)
                continue;
            sl_execution *execution =
                sl_execution_new(study, study->experiments->pdata[rank], variants, error);
            if (!execution)
                return NULL;
            g_ptr_array_add(executions, execution);
        }
    }
    return g_steal_pointer(&executions);
}

static bool choose_simulations(const GPtrArray *executions, const sl_measure_request *request,
                               GError **error) {
    sl_measure measure;
    if (!sl_measure_parse(request, &measure, error))
        return false;
    g_autoptr(json_t) machine = NULL;
    for (guint i = 0; i < executions->len; i++) {
        const sl_execution *execution = executions->pdata[i];
        if (json_array_size(execution->simulated) == 0)
            continue;
        machine = machine ? machine : sl_machine_describe(measure.cpu);
        if (!sl_execution_choose_simulations(execution, machine, measure.cpu, error))
            return false;
    }
    return true;
}

/* A run is not resumed once its experiments have been edited. */
static char *experiments_digest(const GPtrArray *studies) {
    g_autoptr(json_t) all = json_array();
    for (guint i = 0; i < studies->len; i++)
        json_array_append(
            all, json_object_get(((const sl_study *)studies->pdata[i])->file, "experiments"));
    g_autofree char *text = json_dumps(all, JSON_COMPACT);
    return g_compute_checksum_for_string(G_CHECKSUM_SHA256, text, -1);
}

/* These may have been edited since an unfinished run. */
static GPtrArray *build_users_kernels(GHashTable *variants, GError **error) {
    g_autoptr(GPtrArray) own = g_ptr_array_new();
    GHashTableIter all;
    g_hash_table_iter_init(&all, variants);
    for (void *variant = NULL; g_hash_table_iter_next(&all, NULL, &variant);)
        if (((const sl_variant *)variant)->source->origin != SL_ORIGIN_SKIPLOOP)
            g_ptr_array_add(own, variant);
    return sl_build((sl_variant *const *)own->pdata, own->len, INFINITY, error)
               ? g_steal_pointer(&own)
               : NULL;
}

static bool measure(const GPtrArray *executions, sl_session *session, double start,
                    sl_study_cost *cost, GError **error) {
    const sl_measure *asked = sl_session_measure(session);
    const double seconds = asked->budget > 0   ? asked->budget
                           : asked->rounds > 0 ? INFINITY
                                               : longest_seconds;
    const size_t sweeps = asked->rounds > 0   ? asked->rounds
                          : asked->budget > 0 ? SL_MOST_SWEEPS
                                              : SL_USUAL_SWEEPS;
    const sl_allowance allowed = {sweeps, asked->rounds == 0,
                                  start + seconds * (1 - closing_share)};
    const double opening = sl_seconds() - start;
    if (!sl_carry_out(executions, session, allowed, cost, error))
        return false;
    *cost = (sl_study_cost){(opening + cost->preparation) / (1 - closing_share),
                            cost->sweep / (1 - closing_share), asked->budget};
    return true;
}

/* Returns the run's notes. */
static json_t *judge(const GPtrArray *studies, const sl_run *run, sl_study_cost cost,
                     char *const *kernels, GError **error) {
    g_autoptr(json_t) all = json_array();
    g_autoptr(json_t) findings = json_object();
    g_autoptr(json_t) packs = json_object();
    for (guint i = 0; i < studies->len; i++) {
        sl_study *study = studies->pdata[i];
        json_unpack(run->machine, "{s?o s?s}", "caches", &study->caches, "architecture",
                    &study->architecture);
        study->cost = cost;
        json_t *summary = NULL;
        g_autoptr(json_t) claims = sl_study_judge(study, &summary, error);
        if (!claims)
            return NULL;
        json_array_extend(all, claims);
        json_object_set_new(findings, study->name,
                            json_pack("{ss ss so}", "title", study->title, "paper", study->paper,
                                      "summary", summary));
        json_object_set_new(packs, study->name, sl_study_pack(study, kernels));
    }
    return json_pack("{sO sO sO}", "claims", all, "studies", findings, "study_files", packs);
}

static bool conclude(json_t *notes, const GPtrArray *executions, sl_session *session,
                     const char *folder, GError **error) {
    const sl_run *run = sl_session_run(session);
    g_autoptr(GPtrArray) left_out = sl_sentences_new();
    if (!sl_record_omissions(executions, session, left_out, error))
        return false;
    json_object_set_new(notes, "left_out", sl_sentences_json(left_out));
    if (!sl_session_conclude(session, notes, error))
        return false;
    g_autoptr(GString) text = sl_report_file_text(run);
    sl_folder_file report = sl_report_file();
    report.text = text->str;
    return sl_write_folder(folder, &report, 1, error);
}

sl_session *sl_run_studies(const sl_study_request *request, GError **error) {
    const double start = sl_seconds();
    g_autoptr(GPtrArray) studies = load_studies(request, error);
    g_autoptr(GHashTable) variants =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)sl_variant_free);
    g_autoptr(GPtrArray) executions = studies ? make_executions(studies, variants, error) : NULL;
    const sl_folder_file report = sl_report_file();
    if (!executions || !sl_check_folder(request->folder, &report, 1, error) ||
        !choose_simulations(executions, request->measure, error) ||
        !sl_make_folder(request->folder, error))
        return NULL;
    g_autofree char *results = g_build_filename(request->folder, "results.db", NULL);
    g_autofree char *digest = experiments_digest(studies);
    g_autoptr(GPtrArray) built = build_users_kernels(variants, error);
    g_autoptr(sl_session) session =
        built ? sl_session_open_plan((sl_plan){request->argv, digest, built}, request->measure,
                                     results, error)
              : NULL;
    sl_study_cost cost = {0};
    if (!session || !measure(executions, session, start, &cost, error))
        return NULL;
    /* The verdicts come first: a cell that is given up on still has its counts. */
    g_autoptr(json_t) notes =
        judge(studies, sl_session_run(session), cost, request->kernels, error);
    if (!notes || !conclude(notes, executions, session, request->folder, error))
        return NULL;
    return g_steal_pointer(&session);
}

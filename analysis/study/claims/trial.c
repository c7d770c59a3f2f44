#include "analysis/study/claims/trial.h"

#include "analysis/study/figures/plots.h"
#include "analysis/study/figures/query.h"

static sl_verdict verdict_of(const GPtrArray *checks) {
    bool seen[SL_MIXED + 1] = {false};
    for (guint i = 0; i < checks->len; i++) {
        const sl_check *check = checks->pdata[i];
        seen[check->verdict] |=
            !check->optional || check->awaited || check->verdict != SL_INCONCLUSIVE;
    }
    if (seen[SL_MIXED] || (seen[SL_HOLDS] && seen[SL_FAILS]))
        return SL_MIXED;
    if (seen[SL_INCONCLUSIVE])
        return SL_INCONCLUSIVE;
    return seen[SL_HOLDS] ? SL_HOLDS : seen[SL_FAILS] ? SL_FAILS : SL_INCONCLUSIVE;
}

static bool add_exhibit(const sl_study *study, const json_t *spec, json_t *plots, GError **error) {
    g_autoptr(GPtrArray) figures = sl_query((sl_scope){.study = study, .guests = true},
                                            json_object_get(spec, "figures"), error);
    if (!figures)
        return false;
    sl_figures_settle(figures, 1);
    g_autoptr(json_t) layout = json_copy((json_t *)spec);
    json_object_del(layout, "figures");
    json_object_del(layout, "first");
    g_autoptr(json_t) panels = json_array();
    if (!sl_add_plots(panels, layout, figures, error))
        return false;
    const size_t at = json_is_true(json_object_get(spec, "first")) ? 0 : json_array_size(plots);
    for (size_t i = 0; i < json_array_size(panels); i++)
        json_array_insert(plots, at + i, json_array_get(panels, i));
    return true;
}

static bool applies(const json_t *check, const char *architecture) {
    const char *on = sl_json_string_at(check, "on");
    return !architecture || ((!on || g_str_equal(on, architecture)) &&
                             g_strcmp0(sl_json_string_at(check, "not_on"), architecture) != 0);
}

static bool add_checks(sl_claim_trial *trial, const sl_study *study, const json_t *specs,
                       bool asides, GError **error) {
    for (size_t i = 0; i < sl_list_size(specs); i++) {
        if (!applies(sl_list_item(specs, i), study->architecture))
            continue;
        sl_check *check = sl_check_new(study, sl_list_item(specs, i), trial->plots, error);
        if (!check)
            return false;
        check->aside = asides;
        g_ptr_array_add(trial->checks, check);
    }
    return true;
}

sl_claim_trial *sl_claim_trial_new(const sl_study *study, const json_t *spec, GError **error) {
    g_autoptr(sl_claim_trial) trial = g_new(sl_claim_trial, 1);
    *trial =
        (sl_claim_trial){.spec = spec,
                         .paper = study->paper,
                         .checks = g_ptr_array_new_with_free_func((GDestroyNotify)sl_check_free),
                         .plots = study->imagined_sweeps > 0 ? NULL : json_array()};
    json_t *checks = NULL;
    json_t *asides = NULL;
    json_t *plots = NULL;
    if (!sl_unpack(spec, "it", error, "{ss ss ss s?s s?s s?s s?o so s?o s?o}", "id", &trial->id,
                   "claim", &trial->claim, "published", &trial->published, "paper", &trial->paper,
                   "note", &trial->note, "whether", &trial->whether, "answer", &trial->wording,
                   "checks", &checks, "asides", &asides, "plots", &plots) ||
        !add_checks(trial, study, checks, false, error))
        return NULL;
    trial->verdict = verdict_of(trial->checks);
    if (!trial->plots)
        return g_steal_pointer(&trial);
    if (!add_checks(trial, study, asides, true, error))
        return NULL;
    for (size_t i = 0; i < sl_list_size(plots); i++)
        if (!add_exhibit(study, sl_list_item(plots, i), trial->plots, error))
            return NULL;
    sl_mark_caches(trial->plots, study->caches);
    return g_steal_pointer(&trial);
}

void sl_claim_trial_free(sl_claim_trial *trial) {
    g_ptr_array_unref(trial->checks);
    json_decref(trial->plots);
    g_free(trial);
}

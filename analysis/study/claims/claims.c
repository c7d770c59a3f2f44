/* From a study's checks to its claims' verdicts. */
#include "analysis/study/claims/claims.h"
#include "analysis/study/claims/wording.h"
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

static json_t *describe_case(const sl_figure *figure) {
    static const char *const answers[SL_ANSWERS] = {"open", "yes", "no", "split"};
    json_t *description = sl_interval_json(figure->estimate);
    json_object_update_new(description,
                           json_pack("{sOssss*}", "at", figure->at, "answer",
                                     answers[figure->answer], "reason", figure->reason));
    return description;
}

static json_t *describe_check(const sl_check *check) {
    json_t *cases = json_array();
    for (guint i = 0; i < check->cases->len; i++)
        json_array_append_new(cases, describe_case(check->cases->pdata[i]));
    g_autofree char *measured = sl_check_measured(check);
    g_autofree char *detail = sl_check_detail(check);
    return json_pack("{ss ss so so ss? ss sb so}", "what", check->what, "rule", check->rule->str,
                     "measured", sl_json_text(measured), "detail", sl_json_text(detail), "source",
                     sl_figures_source(check->cases), "verdict", sl_verdict_name(check->verdict),
                     "optional", check->optional, "cases", cases);
}

/* One sentence for each check: what it looks at, `link`, then its member `key`. */
static json_t *sentences(const json_t *checks, const char *link, const char *key) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < json_array_size(checks); i++) {
        const json_t *check = json_array_get(checks, i);
        g_string_append_printf(text, "%s%s%s%s.", i > 0 ? " " : "",
                               sl_json_string_at(check, "what"), link,
                               sl_json_string_at(check, key));
    }
    return json_string(text->str);
}

static void add_findings(json_t *claim, const GPtrArray *checks) {
    json_t *described = json_array();
    g_autoptr(GPtrArray) cases = g_ptr_array_new();
    for (guint i = 0; i < checks->len; i++) {
        const sl_check *check = checks->pdata[i];
        json_array_append_new(described, describe_check(check));
        g_ptr_array_extend(cases, check->cases, NULL, NULL);
    }
    const char *source = sl_figures_source(cases);
    json_object_update_new(
        claim,
        json_pack("{so ss ss so so so}", "measured", sentences(described, ": ", "measured"),
                  "source", source ? source : "none", "verdict",
                  sl_verdict_name(verdict_of(checks)), "rule", sentences(described, " ", "rule"),
                  "detail", sentences(described, ": ", "detail"), "checks", described));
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

static json_t *judge(const sl_study *study, const json_t *spec, GError **error) {
    const char *id = NULL;
    const char *text = NULL;
    const char *published = NULL;
    const char *paper = study->paper;
    const char *note = NULL;
    json_t *check_specs = NULL;
    json_t *plot_specs = NULL;
    if (!sl_unpack(spec, "it", error, "{ss ss ss s?s s?s so s?o}", "id", &id, "claim", &text,
                   "published", &published, "paper", &paper, "note", &note, "checks", &check_specs,
                   "plots", &plot_specs))
        return NULL;
    g_autoptr(json_t) plots = json_array();
    g_autoptr(GPtrArray) checks = g_ptr_array_new_with_free_func((GDestroyNotify)sl_check_free);
    for (size_t i = 0; i < sl_list_size(check_specs); i++) {
        if (!applies(sl_list_item(check_specs, i), study->architecture))
            continue;
        sl_check *check = sl_check_new(study, sl_list_item(check_specs, i), plots, error);
        if (!check)
            return NULL;
        g_ptr_array_add(checks, check);
    }
    for (size_t i = 0; i < sl_list_size(plot_specs); i++)
        if (!add_exhibit(study, sl_list_item(plot_specs, i), plots, error))
            return NULL;
    json_t *claim = json_pack("{ss ss ss ss ss ss*}", "id", id, "study", study->name, "paper",
                              paper, "claim", text, "published", published, "note", note);
    add_findings(claim, checks);
    if (note)
        json_object_set_new(claim, "detail",
                            json_sprintf("%s %s", sl_json_string_at(claim, "detail"), note));
    json_object_set(claim, "plots", plots);
    return claim;
}

json_t *sl_study_judge(const sl_study *study, GError **error) {
    const json_t *specs = json_object_get(study->file, "claims");
    g_autoptr(json_t) claims = json_array();
    for (size_t i = 0; i < sl_list_size(specs); i++) {
        json_t *claim = judge(study, sl_list_item(specs, i), error);
        if (!claim) {
            const char *id = sl_json_string_at(sl_list_item(specs, i), "id");
            g_prefix_error(error, "claim '%s': ", id ? id : "");
            return NULL;
        }
        json_array_append_new(claims, claim);
    }
    return g_steal_pointer(&claims);
}

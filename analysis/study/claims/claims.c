#include "analysis/study/claims/claims.h"

#include "analysis/results/sentences.h"
#include "analysis/study/answers/answers.h"
#include "analysis/study/claims/wording.h"
#include "analysis/study/figures/plots.h"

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
    return json_pack("{ss ss so so ss? ss sb sb so}", "what", check->what, "rule", check->rule->str,
                     "measured", sl_json_text(measured), "detail", sl_json_text(detail), "source",
                     sl_figures_source(check->cases), "verdict", sl_verdict_name(check->verdict),
                     "optional", check->optional, "shares", check->shares, "cases", cases);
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

static json_t *describe_trial(const sl_study *study, const sl_claim_trial *trial) {
    json_t *checks = json_array();
    json_t *asides = json_array();
    g_autoptr(GPtrArray) cases = g_ptr_array_new();
    for (guint i = 0; i < trial->checks->len; i++) {
        const sl_check *check = trial->checks->pdata[i];
        json_array_append_new(check->aside ? asides : checks, describe_check(check));
        if (!check->aside)
            g_ptr_array_extend(cases, check->cases, NULL, NULL);
    }
    const char *source = sl_figures_source(cases);
    json_t *detail = sentences(checks, ": ", "detail");
    if (trial->note) {
        g_autoptr(json_t) bare = detail;
        detail = json_sprintf("%s %s", json_string_value(bare), trial->note);
    }
    return json_pack("{ss ss ss ss ss ss ss* so ss ss so so so so sO}", "id", trial->id, "study",
                     study->name, "answer", "", "paper", trial->paper, "claim", trial->claim,
                     "published", trial->published, "note", trial->note, "measured",
                     sentences(checks, ": ", "measured"), "source", source ? source : "none",
                     "verdict", sl_verdict_name(trial->verdict), "rule",
                     sentences(checks, " ", "rule"), "detail", detail, "checks", checks, "asides",
                     asides, "plots", trial->plots);
}

static void *name_in_error(const json_t *spec, GError **error) {
    const char *id = sl_json_string_at(spec, "id");
    g_prefix_error(error, "claim '%s': ", id ? id : "");
    return NULL;
}

static GPtrArray *try_claims(const sl_study *study, GError **error) {
    g_autoptr(GPtrArray) trials =
        g_ptr_array_new_with_free_func((GDestroyNotify)sl_claim_trial_free);
    for (size_t i = 0; i < sl_list_size(study->claims); i++) {
        sl_claim_trial *trial = sl_claim_trial_new(study, sl_list_item(study->claims, i), error);
        if (!trial)
            return name_in_error(sl_list_item(study->claims, i), error);
        g_ptr_array_add(trials, trial);
    }
    return g_steal_pointer(&trials);
}

json_t *sl_study_judge(const sl_study *study, json_t **summary, GError **error) {
    g_autoptr(GPtrArray) trials = try_claims(study, error);
    if (!trials)
        return NULL;
    g_autoptr(json_t) described = json_array();
    g_autoptr(GPtrArray) claims = g_ptr_array_new_with_free_func((GDestroyNotify)sl_claim_free);
    for (guint i = 0; i < trials->len; i++) {
        const sl_claim_trial *trial = trials->pdata[i];
        json_t *json = describe_trial(study, trial);
        json_array_append_new(described, json);
        g_ptr_array_add(claims, sl_claim_read(json));
        g_autofree char *answer =
            sl_word_answer(&(sl_evidence){study, trials, trial}, claims->pdata[i], error);
        if (!answer)
            return name_in_error(trial->spec, error);
        json_object_set_new(json, "answer", sl_json_text(answer));
    }
    g_autoptr(GPtrArray) opening =
        sl_word_summary(&(sl_evidence){study, trials, NULL}, claims, error);
    if (!opening) {
        g_prefix_error(error, "the summary: ");
        return NULL;
    }
    if (summary)
        *summary = sl_sentences_json(opening);
    return g_steal_pointer(&described);
}

#include "analysis/study/claims/findings.h"

#include "analysis/results/sentences.h"
#include "analysis/study/answers/plain.h"

#include <math.h>

const char *sl_verdict_name(sl_verdict verdict) {
    static const char *const names[SL_VERDICTS] = {"inconclusive", "holds", "fails", "mixed"};
    return names[verdict];
}

static const char *text_at(const json_t *json, const char *key) {
    const char *text = sl_json_string_at(json, key);
    return text ? text : "";
}

static sl_verdict read_verdict(const json_t *json) {
    sl_verdict verdict = SL_MIXED;
    while (verdict > SL_INCONCLUSIVE &&
           !g_str_equal(text_at(json, "verdict"), sl_verdict_name(verdict)))
        verdict--;
    return verdict;
}

static sl_claim_check read_check(const json_t *json, bool aside) {
    sl_claim_check check = {.what = text_at(json, "what"),
                            .rule = text_at(json, "rule"),
                            .measured = text_at(json, "measured"),
                            .detail = text_at(json, "detail"),
                            .source = text_at(json, "source"),
                            .verdict = read_verdict(json),
                            .aside = aside,
                            .least = NAN,
                            .most = NAN};
    int shares = g_str_has_prefix(check.measured, "share of levels"); /* all that 0.1.0 stored */
    json_t *cases = NULL;
    json_unpack((json_t *)json, "{s?b s?o}", "shares", &shares, "cases", &cases);
    check.shares = shares;
    for (size_t i = 0; i < json_array_size(cases); i++) {
        const double value = sl_json_number_at(json_array_get(cases, i), "value");
        check.least = fmin(check.least, value);
        check.most = fmax(check.most, value);
    }
    return check;
}

static void read_checks(GArray *checks, const json_t *list, bool asides) {
    for (size_t i = 0; i < json_array_size(list); i++) {
        const sl_claim_check check = read_check(json_array_get(list, i), asides);
        g_array_append_val(checks, check);
    }
}

sl_claim *sl_claim_read(json_t *json) {
    sl_claim *claim = g_new(sl_claim, 1);
    *claim = (sl_claim){.id = text_at(json, "id"),
                        .study = text_at(json, "study"),
                        .paper = text_at(json, "paper"),
                        .claim = text_at(json, "claim"),
                        .published = text_at(json, "published"),
                        .measured = text_at(json, "measured"),
                        .source = text_at(json, "source"),
                        .note = text_at(json, "note"),
                        .verdict = read_verdict(json),
                        .checks = g_array_new(FALSE, FALSE, sizeof(sl_claim_check)),
                        .json = json};
    json_t *checks = NULL;
    json_t *asides = NULL;
    json_unpack(json, "{s?o s?o}", "checks", &checks, "asides", &asides);
    read_checks(claim->checks, checks, false);
    read_checks(claim->checks, asides, true);
    const char *answer = text_at(json, "answer");
    const bool open = claim->verdict == SL_INCONCLUSIVE;
    claim->answer = *answer
                        ? g_strdup(answer)
                        : sl_plain_answer(claim, open ? "A larger --budget may decide it." : NULL);
    return claim;
}

void sl_claim_free(sl_claim *claim) {
    g_array_unref(claim->checks);
    g_free(claim->answer);
    g_free(claim);
}

static void free_finding(void *data) {
    sl_study_finding *finding = data;
    g_ptr_array_unref(finding->summary);
    g_ptr_array_unref(finding->claims);
    g_free(finding);
}

GPtrArray *sl_findings_new(void) {
    return g_ptr_array_new_with_free_func(free_finding);
}

static sl_study_finding *add_finding(GPtrArray *findings, const char *name, const json_t *studies) {
    sl_study_finding *finding = g_new(sl_study_finding, 1);
    *finding = (sl_study_finding){name, "", "", sl_sentences_new(),
                                  g_ptr_array_new_with_free_func((GDestroyNotify)sl_claim_free)};
    json_t *summary = NULL;
    json_unpack(json_object_get(studies, name), "{ss ss so}", "title", &finding->title, "paper",
                &finding->paper, "summary", &summary);
    for (size_t i = 0; json_is_string(json_array_get(summary, i)); i++)
        sl_add_sentence(finding->summary, "%s", json_string_value(json_array_get(summary, i)));
    g_ptr_array_add(findings, finding);
    return finding;
}

GPtrArray *sl_run_findings(const sl_run *run) {
    json_t *claims = NULL;
    json_t *studies = NULL;
    json_unpack(run->notes, "{s?o s?o}", "claims", &claims, "studies", &studies);
    GPtrArray *findings = sl_findings_new();
    sl_study_finding *last = NULL;
    for (size_t i = 0; i < json_array_size(claims); i++) {
        sl_claim *claim = sl_claim_read(json_array_get(claims, i));
        if (!last || !g_str_equal(last->name, claim->study))
            last = add_finding(findings, claim->study, studies);
        g_ptr_array_add(last->claims, claim);
    }
    for (guint i = 0; i < findings->len; i++) {
        const sl_study_finding *finding = findings->pdata[i];
        if (finding->summary->len == 0)
            sl_add_plain_summary(finding->summary, finding->claims);
    }
    return findings;
}

char *sl_finding_text(const sl_study_finding *finding) {
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < finding->summary->len; i++)
        g_string_append_printf(text, "%s%s", i > 0 ? " " : "",
                               (const char *)finding->summary->pdata[i]);
    return g_string_free(text, FALSE);
}

char *sl_finding_heading(const sl_study_finding *finding) {
    return *finding->title  ? g_strdup_printf("%s (%s)", finding->title, finding->paper)
           : *finding->name ? g_strdup_printf("Study: %s", finding->name)
                            : g_strdup("Verdicts");
}

const sl_claim *sl_findings_claim(const GPtrArray *findings, const char *study, const char *id) {
    for (guint f = 0; f < findings->len; f++) {
        const sl_study_finding *finding = findings->pdata[f];
        const GPtrArray *claims = finding->claims;
        for (guint i = 0; g_str_equal(finding->name, study) && i < claims->len; i++)
            if (g_str_equal(((const sl_claim *)claims->pdata[i])->id, id))
                return claims->pdata[i];
    }
    return NULL;
}

static bool overlap(const sl_study_finding *left, const sl_study_finding *right) {
    for (guint i = 0; i < left->claims->len; i++)
        for (guint j = 0; j < right->claims->len; j++)
            if (g_str_equal(((const sl_claim *)left->claims->pdata[i])->id,
                            ((const sl_claim *)right->claims->pdata[j])->id))
                return true;
    return *left->name && g_str_equal(left->name, right->name);
}

bool sl_findings_overlap(const GPtrArray *left, const GPtrArray *right) {
    for (guint i = 0; i < left->len; i++)
        for (guint j = 0; j < right->len; j++)
            if (overlap(left->pdata[i], right->pdata[j]))
                return true;
    return false;
}

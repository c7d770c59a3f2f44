#include "analysis/report/studies.h"

#include "analysis/study/claims/findings.h"

void sl_announce_findings(sl_summary *summary) {
    const GPtrArray *findings = summary->findings;
    if (findings->len == 0) {
        sl_summary_headline(summary, "The study has reached no verdict yet");
        return;
    }
    if (findings->len > 1) {
        sl_summary_headline(summary, "What %u studies found on this CPU", findings->len);
        return;
    }
    const GPtrArray *sentences = ((const sl_study_finding *)findings->pdata[0])->summary;
    const char *first = sentences->pdata[0];
    sl_summary_headline(summary, "%.*s", (int)strlen(first) - g_str_has_suffix(first, "."), first);
    for (guint i = 1; i < sentences->len; i++)
        sl_add_sentence(summary->details, "%s", (const char *)sentences->pdata[i]);
}

json_t *sl_findings_json(const GPtrArray *findings) {
    json_t *studies = json_array();
    json_t *claims = json_array();
    for (guint f = 0; f < findings->len; f++) {
        const sl_study_finding *finding = findings->pdata[f];
        g_autofree char *heading = sl_finding_heading(finding);
        g_autofree char *text = sl_finding_text(finding);
        json_array_append_new(studies, json_pack("{ss ss ss}", "name", finding->name, "heading",
                                                 heading, "summary", text));
        for (guint i = 0; i < finding->claims->len; i++) {
            const sl_claim *claim = finding->claims->pdata[i];
            json_t *answered = json_copy(claim->json);
            json_object_set_new(answered, "answer", json_string(claim->answer));
            json_array_append_new(claims, answered);
        }
    }
    return json_pack("{so so}", "studies", studies, "claims", claims);
}

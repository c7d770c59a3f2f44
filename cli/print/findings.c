#include "cli/print/findings.h"

#include "analysis/results/sentences.h"
#include "analysis/study/repeat.h"
#include "cli/print/paragraph.h"
#include "cli/print/table.h"

enum { VERDICT_WIDTH = 14, FIELD_WIDTH = 15 };

void sl_print_findings(const GPtrArray *findings) {
    for (guint f = 0; f < findings->len; f++) {
        const sl_study_finding *finding = findings->pdata[f];
        g_autofree char *heading = sl_finding_heading(finding);
        g_autofree char *summary = sl_finding_text(finding);
        sl_print_line("%s", heading);
        putchar('\n');
        sl_print_wrapped("", 0, summary);
        putchar('\n');
        for (guint i = 0; i < finding->claims->len; i++) {
            const sl_claim *claim = finding->claims->pdata[i];
            g_autofree char *text = g_strdup_printf("%s [%s]", claim->answer, claim->id);
            sl_print_wrapped(sl_verdict_name(claim->verdict), VERDICT_WIDTH, text);
            putchar('\n');
        }
    }
}

static void print_check(const sl_claim_check *check) {
    g_autofree char *rule = g_strconcat(check->what, " ", check->rule, NULL);
    g_autofree char *measured =
        g_strconcat(check->measured, *check->source ? "; source: " : "", check->source, NULL);
    sl_print_wrapped(check->aside ? "    aside" : "    rule", FIELD_WIDTH, rule);
    sl_print_wrapped("    measured", FIELD_WIDTH, measured);
    sl_print_wrapped("    cases", FIELD_WIDTH, check->detail);
}

static void print_rule(const sl_claim *claim) {
    sl_print_line("%s (%s): %s", claim->id, claim->paper, sl_verdict_name(claim->verdict));
    sl_print_wrapped("    claim", FIELD_WIDTH, claim->claim);
    sl_print_wrapped("    published", FIELD_WIDTH, claim->published);
    for (guint i = 0; i < claim->checks->len; i++)
        print_check(&g_array_index(claim->checks, sl_claim_check, i));
    sl_print_wrapped("    note", FIELD_WIDTH, claim->note);
    putchar('\n');
}

void sl_print_rules(const GPtrArray *findings) {
    for (guint f = 0; f < findings->len; f++) {
        const GPtrArray *claims = ((const sl_study_finding *)findings->pdata[f])->claims;
        for (guint i = 0; i < claims->len; i++)
            print_rule(claims->pdata[i]);
    }
    sl_print_line("Brackets hold intervals that are 95%% sure together. An aside decides nothing.");
}

typedef struct {
    GPtrArray *then, *now; /* findings */
    GPtrArray *changed;    /* the earlier claims whose verdict is now another */
    guint compared;
} verdict_changes;

static void clear_changes(verdict_changes *changes) {
    g_ptr_array_unref(changes->then);
    g_ptr_array_unref(changes->now);
    g_ptr_array_unref(changes->changed);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(verdict_changes, clear_changes)

static verdict_changes compare_verdicts(const sl_run *earlier, const sl_run *run) {
    verdict_changes changes = {sl_run_findings(earlier), sl_run_findings(run), g_ptr_array_new(),
                               0};
    for (guint f = 0; f < changes.then->len; f++) {
        const GPtrArray *claims = ((const sl_study_finding *)changes.then->pdata[f])->claims;
        for (guint i = 0; i < claims->len; i++) {
            const sl_claim *then = claims->pdata[i];
            const sl_claim *now = sl_findings_claim(changes.now, then->study, then->id);
            changes.compared += now != NULL;
            if (now && now->verdict != then->verdict)
                g_ptr_array_add(changes.changed, (void *)then);
        }
    }
    return changes;
}

static void print_side(const char *label, const sl_claim *claim) {
    g_autofree char *text =
        g_strdup_printf("%s: %s", sl_verdict_name(claim->verdict), claim->answer);
    sl_print_wrapped(label, FIELD_WIDTH, text);
}

void sl_print_changed_verdicts(const sl_run *earlier, const sl_run *run) {
    g_auto(verdict_changes) changes = compare_verdicts(earlier, run);
    g_autofree char *tally =
        g_strdup_printf("The verdict is the same for %u of %u claims as in the run of %.10s on %s.",
                        changes.compared - changes.changed->len, changes.compared, earlier->started,
                        sl_run_cpu(earlier));
    sl_print_wrapped("", 0, tally);
    g_autoptr(GPtrArray) texts = sl_changed_texts(earlier, run);
    for (guint i = 0; i < texts->len; i++)
        sl_print_line("The text %s is not the same as in that run.", (const char *)texts->pdata[i]);
    putchar('\n');
    for (guint i = 0; i < changes.changed->len; i++) {
        const sl_claim *then = changes.changed->pdata[i];
        sl_print_line("%s", then->id);
        print_side("    that run", then);
        print_side("    this run", sl_findings_claim(changes.now, then->study, then->id));
        putchar('\n');
    }
}

json_t *sl_changed_verdicts_json(const sl_run *earlier, const sl_run *run) {
    g_auto(verdict_changes) changes = compare_verdicts(earlier, run);
    g_autoptr(GPtrArray) texts = sl_changed_texts(earlier, run);
    json_t *changed = json_array();
    for (guint i = 0; i < changes.changed->len; i++) {
        const sl_claim *then = changes.changed->pdata[i];
        json_array_append_new(
            changed, json_pack("{ss ss ss ss}", "id", then->id, "study", then->study, "verdict",
                               sl_verdict_name(then->verdict), "answer", then->answer));
    }
    return json_pack("{sO ss si so so}", "machine", earlier->machine, "started", earlier->started,
                     "compared", (int)changes.compared, "changed", changed, "changed_texts",
                     sl_sentences_json(texts));
}

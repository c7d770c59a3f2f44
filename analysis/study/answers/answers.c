#include "analysis/study/answers/answers.h"

#include "analysis/results/sentences.h"
#include "analysis/study/answers/phrases.h"
#include "analysis/study/answers/plain.h"
#include "analysis/study/answers/template.h"

#include <math.h>

enum { LONGEST_REASON = 25 /* words */, MOST_SUMMARY_SENTENCES = 3 };

static char *budget_for(const sl_study *study, size_t sweeps) {
    const sl_study_cost cost = study->cost;
    return sl_say_budget(
        fmax(cost.preparation + (double)sweeps * cost.sweep, 1.5 * cost.budget_spent));
}

static char *promise(const sl_study *study) {
    g_autofree char *budget = budget_for(study, SL_USUAL_SWEEPS);
    return g_strdup_printf("A run with --budget %s should decide it.", budget);
}

/* Judges the claim again as if more sweeps had given the same means and spreads. They will
 * not quite, so it asks for half as many again. */
static char *say_what_would_decide(const sl_evidence *evidence) {
    sl_study imagined = *evidence->study;
    for (size_t sweeps = SL_USUAL_SWEEPS; sweeps <= SL_MOST_SWEEPS; sweeps += sweeps / 2) {
        imagined.imagined_sweeps = sweeps;
        g_autoptr(sl_claim_trial) trial = sl_claim_trial_new(&imagined, evidence->own->spec, NULL);
        if (trial && trial->verdict != SL_INCONCLUSIVE) {
            g_autofree char *budget =
                budget_for(evidence->study, MIN(sweeps + sweeps / 2, SL_MOST_SWEEPS));
            return g_strdup_printf("Not yet certain: --budget %s should decide it.", budget);
        }
    }
    g_autofree char *budget = budget_for(evidence->study, SL_MOST_SWEEPS);
    return g_strdup_printf("Too close to call, perhaps even with --budget %s.", budget);
}

/* Why no budget would decide the check, or NULL. What a machine lacks is in the way only if it
 * leaves a needed check no case. */
static const char *obstacle_to(const sl_check *check) {
    const bool needs_case = !check->optional && check->answers[SL_OPEN] == 0;
    for (guint i = 0; i < check->cases->len; i++) {
        const sl_figure *figure = check->cases->pdata[i];
        if (figure->state == SL_FIGURE_FAILED || (needs_case && figure->state == SL_FIGURE_ABSENT))
            return figure->reason;
    }
    return needs_case && check->cases->len == 0 ? check->inapplicable : NULL;
}

static const char *obstacle(const sl_claim_trial *trial) {
    bool checked = false;
    for (guint i = 0; i < trial->checks->len; i++) {
        const sl_check *check = trial->checks->pdata[i];
        checked |= !check->aside;
        if (!check->aside && check->verdict == SL_INCONCLUSIVE && obstacle_to(check))
            return obstacle_to(check);
    }
    return checked ? NULL : "none of its checks is for this architecture";
}

static bool is_awaited(const sl_claim_trial *trial) {
    for (guint i = 0; i < trial->checks->len; i++) {
        const sl_check *check = trial->checks->pdata[i];
        if (check->awaited && !check->aside)
            return trial->verdict == SL_INCONCLUSIVE;
    }
    return false;
}

static char *say_why(const char *reason) {
    return sl_count_words(reason) <= LONGEST_REASON
               ? g_strdup_printf("No budget would decide it here: %s.", reason)
               : g_strdup("No budget would decide it here; its cases say why.");
}

/* Where too little was measured for the claim's own wording to be filled. */
static char *leave_open(const sl_claim_trial *trial, const sl_claim *described, const char *lead,
                        const char *ending) {
    g_autoptr(GPtrArray) question = sl_sentences_new();
    if (trial->whether)
        sl_add_sentence(question, "%s whether %s.", lead, trial->whether);
    char *answer = sl_fit_answer(question, ending);
    return answer ? answer : sl_plain_answer(described, ending);
}

char *sl_word_answer(const sl_evidence *evidence, const sl_claim *described, GError **error) {
    const sl_claim_trial *trial = evidence->own;
    g_autoptr(GPtrArray) sentences = sl_sentences_new();
    if (!sl_fill_wording(evidence, trial->wording, sentences, error))
        return NULL;
    g_autofree char *ending = NULL;
    if (trial->verdict == SL_INCONCLUSIVE) {
        if (obstacle(trial))
            return leave_open(trial, described, "It is not known",
                              ending = say_why(obstacle(trial)));
        if (is_awaited(trial))
            return leave_open(trial, described, "Too little was measured to tell",
                              ending = promise(evidence->study));
        ending = say_what_would_decide(evidence);
    }
    char *answer = sl_fit_answer(sentences, ending);
    return answer ? answer : sl_plain_answer(described, ending);
}

GPtrArray *sl_word_summary(const sl_evidence *evidence, const GPtrArray *claims, GError **error) {
    g_autoptr(GPtrArray) sentences = sl_sentences_new();
    if (!sl_fill_wording(evidence, evidence->study->summary, sentences, error))
        return NULL;
    guint awaited = 0;
    for (guint i = 0; i < evidence->trials->len; i++) {
        const sl_claim_trial *trial = evidence->trials->pdata[i];
        awaited += is_awaited(trial) && !obstacle(trial);
    }
    if (sentences->len == 0 && awaited > 0 && (evidence->study->summary || awaited == claims->len))
        sl_add_sentence(sentences, "Too little was measured for a finding.");
    else if (sentences->len == 0 && claims->len > 0)
        sl_add_plain_summary(sentences, claims);
    const guint room = MOST_SUMMARY_SENTENCES - (awaited > 0);
    g_ptr_array_set_size(sentences, (gint)MIN(sentences->len, room));
    g_autofree char *budget = budget_for(evidence->study, SL_USUAL_SWEEPS);
    if (awaited > 0)
        sl_add_sentence(
            sentences,
            "The run was too short for %u of the %u claims; --budget %s should be enough.", awaited,
            claims->len, budget);
    return g_steal_pointer(&sentences);
}

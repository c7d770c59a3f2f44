/* Verdict rules. A rule turns figures into cases, each with an estimate and an answer. */
#ifndef SL_ANALYSIS_STUDY_RULES_RULES_H
#define SL_ANALYSIS_STUDY_RULES_RULES_H

#include "analysis/study/figures/figures.h"

typedef struct {
    GPtrArray *cases; /* of sl_figure */
    GString *rule;    /* says what a case must show: "is below 1" */
    json_t *plots;    /* a rule may add its own, unless it is NULL */
    bool singly;      /* each interval is 95% sure alone, as when only a share must agree */
    double low, high; /* the values that agree with the claim */
} sl_rule_result;

/* `rule` is the object in the study file. `figures` is NULL if the check gives none. */
typedef bool sl_rule(const json_t *rule, const GPtrArray *figures, sl_rule_result *result,
                     GError **error);

sl_rule sl_rule_below, sl_rule_above, sl_rule_between;
sl_rule sl_rule_crossover, sl_rule_predictor, sl_rule_attribution, sl_rule_scout_finds;

/* Yes if the interval lies from `low` to `high`, no if it lies outside, and else open. */
sl_answer sl_answer_between(sl_estimate estimate, double low, double high);

#endif

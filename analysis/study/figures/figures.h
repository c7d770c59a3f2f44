/* Figures: numbers that have factor levels, a source and an interval. Lists of them are GPtrArrays.
 */
#ifndef SL_ANALYSIS_STUDY_FIGURES_FIGURES_H
#define SL_ANALYSIS_STUDY_FIGURES_FIGURES_H

#include "analysis/stats/statistics.h"
#include "analysis/study/levels.h"

#define SL_LEAST_STUDY_ROUNDS 3 /* with fewer, a time has no interval and decides nothing */

/* A figure that is made of others takes the last of their states. */
typedef enum {
    SL_FIGURE_MEASURED,
    SL_FIGURE_AWAITED,      /* not reached in the budget */
    SL_FIGURE_FAILED,       /* no budget would give it, as when its kernel crashed */
    SL_FIGURE_ABSENT,       /* this machine cannot measure it */
    SL_FIGURE_INAPPLICABLE, /* its kernel does not take that pattern */
} sl_figure_state;

/* What a figure says to a rule. SL_SPLIT: processes disagree. */
typedef enum { SL_OPEN, SL_YES, SL_NO, SL_SPLIT, SL_ANSWERS } sl_answer;

/* Its strings live as long as the process. */
typedef struct {
    json_t *at;
    sl_figure_state state;
    const char *reason; /* unless measured */
    const char *source;
    bool inexact; /* a simulated or measured count is in it, so a small difference means nothing */
    const char *code; /* the hash of the machine code that was measured, or NULL */
    /* It is a count times a timed part, both as logarithms; that part has one for each round. */
    sl_estimate count;
    GArray *rounds; /* of double, or NULL */

    sl_estimate estimate; /* from sl_figures_settle */
    sl_answer answer;     /* from a rule */
    /* Of a crossover: where its ratio first falls below 1. 0 if it starts there; infinite if never.
     */
    double reach;
} sl_figure;

GPtrArray *sl_figures_new(void);

/* Adds an exact 1 at a copy of `at`. */
sl_figure *sl_figures_add(GPtrArray *figures, const json_t *at);
sl_figure *sl_figures_add_copy(GPtrArray *figures, const sl_figure *figure);

void sl_figure_set_count(sl_figure *figure, sl_estimate count, const char *source);
void sl_figure_set_missing(sl_figure *figure, sl_figure_state state, const char *reason);

/* Takes on the state and the source of a figure that it is made from. */
void sl_figure_inherit(sl_figure *figure, const sl_figure *part);

/* Multiplies by `part` to the given power, round by round. */
void sl_figure_multiply(sl_figure *figure, const sl_figure *part, double power);

/* With an interval that is 95% sure for `comparisons` of them together. */
sl_estimate sl_figure_estimate(const sl_figure *figure, size_t comparisons);
void sl_figures_settle(GPtrArray *figures, size_t comparisons);

/* Its value in one round. */
double sl_figure_round(const sl_figure *figure, size_t round);
size_t sl_figure_rounds(const sl_figure *figure);

/* Whether any of them is awaited, has failed, or has too few rounds to decide anything. */
bool sl_figures_lack_rounds(const GPtrArray *figures);

/* Errors unless some figure has each of the factors. */
bool sl_figures_have(const GPtrArray *figures, const json_t *factors, GError **error);

/* Copies of those that match. A level that no figure has is an error: it is probably misspelt. */
GPtrArray *sl_figures_select(const GPtrArray *figures, const json_t *selector, GError **error);

/* The factors that are at one level throughout, and so tell no figure from another. */
json_t *sl_figures_constants(const GPtrArray *figures);

typedef struct {
    json_t *at;
    GPtrArray *members; /* borrowed */
} sl_group;

/* Of sl_group, in order of appearance: the figures that differ in `factors` alone. */
GPtrArray *sl_figures_across(const GPtrArray *figures, const json_t *factors);

/* Likewise, those that agree in `factors`. */
GPtrArray *sl_figures_by(const GPtrArray *figures, const json_t *factors);

/* The first that has this level, or NULL. */
const sl_figure *sl_figures_find(const GPtrArray *figures, const char *factor, const char *level);

#endif

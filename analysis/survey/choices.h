/* From the samples of a kernel's builds to a recommendation, and to what each choice is worth. */
#ifndef SL_SURVEY_CHOICES_H
#define SL_SURVEY_CHOICES_H

#include "analysis/survey/findings.h"

/* One build of the surveyed kernel. Lists of them are GPtrArray. */
typedef struct {
    sl_build_point point;
    sl_variant *variant;
    bool unoptimised; /* at O0, beside other levels: it is timed, but is never a choice */
    GPtrArray *cells; /* one for each workload, once it has entered the race */
} sl_entrant;

/* NULL if the grid has no such point. */
sl_entrant *sl_entrant_at(const GPtrArray *entrants, sl_build_point point);

/* The fewest on any workload; 0 if it failed on one. */
size_t sl_entrant_rounds(const sl_entrant *entrant);

/* Its time over the other's: the geometric mean over the workloads, paired by round. NaN if either
 * was not timed, or if they did not run together. */
sl_estimate sl_entrant_ratio(const sl_entrant *entrant, const sl_entrant *other);

/* Those that ran with `anchor`, fastest first. */
GPtrArray *sl_fastest_entrants(const GPtrArray *entrants, const sl_entrant *anchor);

/* Of those within 1% of the fastest, the one that departs least from `usual`, so that a choice
 * which does not matter keeps its default. `anchor` is one of them, and has been timed. */
sl_entrant *sl_recommend(const GPtrArray *entrants, const sl_entrant *anchor, sl_build_point usual);

/* Those that differ from it in one choice, O0 included. */
GPtrArray *sl_neighbours(const GPtrArray *entrants, const sl_entrant *entrant);

/* Follows neighbours that are shown to be faster, for as long as there is one. */
sl_entrant *sl_improve_on(const GPtrArray *entrants, sl_entrant *entrant);

/* Replaces what `finding` holds. */
void sl_judge_choice(const GPtrArray *entrants, const sl_entrant *recommended,
                     sl_build_choice choice, sl_choice_finding *finding);

#endif

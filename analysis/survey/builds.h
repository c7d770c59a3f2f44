/* The builds that a survey races, and the workloads on which it races them. */
#ifndef SL_SURVEY_BUILDS_H
#define SL_SURVEY_BUILDS_H

#include "analysis/survey/choices.h"
#include "bench/text/text.h"
#include "toolchain/catalog/matrix.h"

/* Enough to outlast a branch predictor with 16 patterns, and little enough for an L2. */
#define SL_SURVEY_TEXT_BYTES (256 * 1024)

typedef struct {
    GPtrArray *entrants;  /* which it owns: the nearest to `usual` first, and O0 last */
    sl_build_point usual; /* the kernel's defaults and the default build; it may be no entrant */
    GPtrArray *texts, *workloads;
} sl_survey_grid;

/* `matrix` selects one kernel, and may narrow the four choices. `texts` ends in NULL, and `lengths`
 * is as typed, or NULL. Clear the grid whatever this returns. */
bool sl_survey_grid_make(sl_survey_grid *grid, const sl_matrix_request *matrix,
                         const char *const *texts, const char *lengths, GError **error);
void sl_survey_grid_clear(sl_survey_grid *grid);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_survey_grid, sl_survey_grid_clear)

/* A sample of that size. */
sl_text *sl_survey_text(const char *name, bool lines, GError **error);

#endif

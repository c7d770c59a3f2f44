/* The state that the tuner's stages share. */
#ifndef SL_ANALYSIS_TUNER_TUNING_PRIVATE_H
#define SL_ANALYSIS_TUNER_TUNING_PRIVATE_H

#include "analysis/results/sentences.h"
#include "analysis/stats/timing.h"
#include "analysis/tuner/request.h"
#include "system/process.h"

/* One text at one size, in two parts: the choice never sees the second. */
typedef struct {
    sl_text *training, *held_out;
    size_t search_bytes; /* of one search: the text, or its mean record */
    double weight;
} sl_series;

typedef struct {
    const sl_variant *variant;
    sl_cell *cell;
} sl_entry;

/* A workload and its entries. */
typedef struct {
    sl_workload *workload;
    GArray *entries; /* of sl_entry */
} sl_live_contest;

/* One series at one pattern length. */
typedef struct {
    const sl_series *series;
    size_t length;
    double weight; /* those of all points add up to 1 */
    sl_live_contest screen, race, held_out;
    const sl_variant *choice; /* NULL: the library's built-in strategy */
} sl_tuning_point;

typedef struct {
    const sl_tune_request *request;
    sl_session *session;
    sl_workload_settings settings;
    GPtrArray *series, *points;
    GPtrArray *variants; /* all that were made; the first `candidates` are screened */
    size_t candidates;
    const sl_variant *baseline;
    double started, budget;
    double compiled; /* seconds so far */
    char *caveat;    /* why the last round is not on wholly fresh data; or NULL */
    GPtrArray *untried, *advice, *left_out; /* sentences */
} sl_tuning;

/* ---- points.c ---- */

/* Reads the texts, and makes the series and the points with their workloads. */
bool sl_make_points(sl_tuning *tuning, GError **error);
void sl_series_free(void *data);
void sl_point_free(void *data);

/* Training work at any length, with patterns cut from the text. */
sl_workload *sl_training_workload(const sl_tuning *tuning, const sl_series *series, size_t length,
                                  const char *purpose, GError **error);

/* ---- live_contest.c ---- */

void sl_live_start(sl_live_contest *contest, sl_workload *workload); /* takes it */
void sl_live_clear(sl_live_contest *contest);

/* Its cell there, which is made if need be. */
sl_cell *sl_live_enter(sl_tuning *tuning, sl_live_contest *contest, const sl_variant *variant);

/* NULL unless it has been timed there. */
sl_cell *sl_live_timed(const sl_live_contest *contest, const sl_variant *variant);

/* Appends the cells of all its entries. */
void sl_live_add_cells(const sl_live_contest *contest, GPtrArray *cells);

/* Of sl_entry: the timed ones, fastest first. */
GArray *sl_live_standings(const sl_tuning *tuning, const sl_live_contest *contest,
                          bool only_exportable);

/* The first of those; its members are NULL if there is none. */
sl_entry sl_live_leader(const sl_tuning *tuning, const sl_live_contest *contest,
                        bool only_exportable);

bool sl_is_exportable(const sl_tuning *tuning, const sl_variant *variant);

/* ---- the stages; each stops near `deadline`, but does the least that the next one needs ---- */

bool sl_make_candidates(sl_tuning *tuning, GError **error);
/* Whether the user gave an axis its values, so that the tuner must leave it alone. */
bool sl_axis_is_pinned(const sl_tuning *tuning, const char *axis);

bool sl_screen_candidates(sl_tuning *tuning, double deadline, GError **error);
bool sl_race_contenders(sl_tuning *tuning, double deadline, GError **error);
bool sl_vary_leaders(sl_tuning *tuning, double compile_seconds, double deadline, GError **error);

/* Sets each point's choice, and returns the CHOICEs of sl_amalgamate. */
json_t *sl_choose_table(sl_tuning *tuning, double deadline, GError **error);

/* Times tuned.c on held-out data. `exported` holds a variant for each of its calls that was tuned,
 * the usual one first; none if it could not be built. */
bool sl_hold_out(sl_tuning *tuning, const GPtrArray *exported, double deadline, GError **error);

/* About the least that it needs. */
double sl_hold_out_seconds(const sl_tuning *tuning);
bool sl_count_leaders(sl_tuning *tuning, double deadline, GError **error);

/* The "answer" note. Adds to the advice. */
json_t *sl_tuning_answer(sl_tuning *tuning, const GPtrArray *calls);

/* ---- tuning.c ---- */

/* When that share of the budget is spent, in sl_seconds(). */
double sl_tuning_deadline(const sl_tuning *tuning, double share);

/* Builds, and adds the time to `compiled`. */
bool sl_tuning_build(sl_tuning *tuning, sl_variant *const *variants, size_t count, double deadline,
                     GError **error);

void sl_tuning_progress(const sl_tuning *tuning, const char *format, ...) G_GNUC_PRINTF(2, 3);

#endif

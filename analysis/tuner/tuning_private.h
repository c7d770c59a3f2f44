/* The state that the tuner's stages share. */
#ifndef SL_ANALYSIS_TUNER_TUNING_PRIVATE_H
#define SL_ANALYSIS_TUNER_TUNING_PRIVATE_H

#include "analysis/results/notes.h"
#include "analysis/results/sentences.h"
#include "analysis/stats/timing.h"
#include "analysis/tuner/request.h"
#include "system/process.h"

/* One text at one size, in two parts: the choice never sees the second. A recorded
 * needle has a series of its own, without texts. */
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

/* A call of tuned.c that the tuner can time. */
typedef struct {
    sl_public_call function;
    sl_libc_function libc; /* what it is set against */
    const char *entry;     /* the value of tuned.c's axis `call` that makes it */
} sl_tuned_call;

/* One series at one pattern length. */
typedef struct {
    const sl_series *series;
    size_t length;
    double weight; /* those of all points add up to 1 */
    sl_live_contest screen, race, held_out;
    sl_live_contest trial; /* of a recorded needle: tuned.c against libc, on the training half */
    const sl_tuned_call *call;
    const sl_variant *baseline;
    const sl_variant *choice;   /* NULL: the library's built-in strategy */
    const sl_variant *exported; /* that call of tuned.c, once it is built */
    bool left_to_libc;
} sl_tuning_point;

typedef struct {
    const sl_tune_request *request;
    sl_session *session;
    sl_workload_settings settings;
    GPtrArray *series, *points;
    GPtrArray *variants; /* all that were made; the first `candidates` are screened */
    size_t candidates;
    const sl_variant *lister; /* tuned.c's finder, in mode all, once it is built */
    sl_export_plan plan;      /* whose JSON, `data` and `cost` are the tuning's to free */
    char *data, *cost;
    bool has_compiler;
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

/* ---- needles.c ---- */

/* Reads the recording, and makes a point for each needle. */
bool sl_make_needle_points(sl_tuning *tuning, GError **error);

/* ---- tuned_calls.c ---- */

/* Gives each point its call and its baseline. */
bool sl_assign_calls(sl_tuning *tuning, GError **error);

/* tuned.c's call of the same name. */
sl_public_call sl_replacement_of(sl_libc_function function);

/* As sl_tuned_call.entry, for the finder that lists every match; NULL in the other modes. */
const char *sl_listing_entry(const sl_tuning *tuning);

sl_call_set sl_timed_calls(const sl_tuning *tuning);

/* A needle that took too little of the program's time to be raced. tuned.c is still timed on it. */
bool sl_is_minor(const sl_tuning_point *point);

/* What tuned.c uses whatever its table says, for one byte and for short C strings; or NULL. */
const char *sl_search_before_table(const sl_tuning_point *point);

/* Whether it is neither of those. */
bool sl_shapes_table(const sl_tuning_point *point);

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

/* All of the plan but its choices. */
void sl_start_plan(sl_tuning *tuning);

/* Sets each point's choice, and the plan's. */
bool sl_choose_table(sl_tuning *tuning, double deadline, GError **error);

/* Sets each point's `exported`, and the `lister`. */
bool sl_build_export(sl_tuning *tuning, const sl_export_plan *plan, GError **error);

/* For recorded needles: sets what the plan leaves to libc, and *changed if that is anything. */
bool sl_try_against_libc(sl_tuning *tuning, sl_export_plan *plan, bool *changed, GError **error);

/* Times tuned.c on held-out data; or if it was not built, the kernels that it holds. */
bool sl_hold_out(sl_tuning *tuning, double deadline, GError **error);

/* About the least that it needs. */
double sl_hold_out_seconds(const sl_tuning *tuning);
bool sl_count_leaders(sl_tuning *tuning, double deadline, GError **error);

/* Adds to the advice too. */
sl_tuning_result sl_tuning_answer(sl_tuning *tuning);

/* ---- tuning.c ---- */

/* When that share of the budget is spent, in sl_seconds(). */
double sl_tuning_deadline(const sl_tuning *tuning, double share);

/* Builds, and adds the time to `compiled`. */
bool sl_tuning_build(sl_tuning *tuning, sl_variant *const *variants, size_t count, double deadline,
                     GError **error);

void sl_tuning_progress(const sl_tuning *tuning, const char *format, ...) G_GNUC_PRINTF(2, 3);

#endif

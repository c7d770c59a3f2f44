/* Runs a command with libc's searches and with skiploop's, by turns, and compares the runs. */
#ifndef SL_BENCH_TRY_TRIAL_H
#define SL_BENCH_TRY_TRIAL_H

#include "bench/try/rerun.h"
#include "bench/try/search_library.h"

typedef enum {
    SL_EFFECT_SAME,
    SL_EFFECT_VARIES,           /* between runs with libc alone, so the search is not the cause */
    SL_EFFECT_CHANGED,          /* in every run with the search, and in none without */
    SL_EFFECT_SOMETIMES_CHANGED /* in some runs with the search, and in none without */
} sl_effect_verdict;

typedef struct {
    GArray *libc_ns, *search_ns; /* of double: the time by the clock in each round */
    sl_effect_verdict verdicts[SL_EFFECTS];
    bool changed;                   /* some effect is, at least sometimes */
    int libc_status, search_status; /* as wait() gave them: the first, and the first that differs */
    char *message; /* the last line of standard error in libc's first run; or NULL */
    /* From one more run, which compared each answer with libc's. */
    uint64_t taken[SL_LIBC_FUNCTIONS];   /* calls that the search answered */
    uint64_t lacking[SL_LIBC_FUNCTIONS]; /* calls of a function that it does not have */
    uint64_t other_locale, wrong;
    char *why_no_calls; /* or NULL */
} sl_preload_trial;

/* With 0 `rounds`, as many as fit in a few seconds. */
bool sl_run_trial(const char *const *command, const sl_search_library *library, size_t rounds,
                  sl_preload_trial *trial, GError **error);

uint64_t sl_trial_calls(const sl_preload_trial *trial); /* all that were taken */

/* Whether the runs all had the same output and exit status, and no answer was wrong. A standard
 * error that varies by itself, as a log with times does, is not held against them. */
bool sl_trial_agrees(const sl_preload_trial *trial);

void sl_trial_clear(sl_preload_trial *trial);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_preload_trial, sl_trial_clear)

#endif

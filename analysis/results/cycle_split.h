/* A cell's modelled cycles by cause, beside the cycles that were timed. */
#ifndef SL_RESULTS_CYCLE_SPLIT_H
#define SL_RESULTS_CYCLE_SPLIT_H

#include "analysis/results/contest.h"

/* In the order that the model adds them, on which their shares depend. */
typedef enum {
    SL_BY_INSTRUCTIONS,
    SL_BY_DEPENDENCIES,
    SL_BY_MISPREDICTIONS,
    SL_BY_MISSES,
    SL_CAUSES
} sl_cause;

extern const char *const sl_cause_keys[SL_CAUSES];  /* in JSON */
extern const char *const sl_cause_words[SL_CAUSES]; /* for people */

typedef struct {
    double parts[SL_CAUSES];
    double modelled;    /* their sum */
    double timed;       /* with the core alone; NaN if it never was, and for a what-if */
    double model_error; /* the model's median error on this machine's check, as a share; or NaN */
    double worst_error;
    const char *unchecked; /* why there is no error, or NULL */
    const char *what_if;   /* the core's name, if flags described the machine; else NULL */
} sl_row_cycles;

/* False if the row was not traced. */
bool sl_split_cycles(const sl_row *row, sl_row_cycles *split);

/* Of sl_metric: what tracing gave the cell. They are kept apart where a PMU counted it too. */
GArray *sl_traced_counts(const sl_cell *cell);

/* How far off the model was on this machine, or why that is not known. It has no full stop. */
char *sl_describe_model_error(const sl_row_cycles *split);

#endif

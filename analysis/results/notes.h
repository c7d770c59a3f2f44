/* What a command concluded, read back from its run's notes. Strings are borrowed from the run. */
#ifndef SL_RESULTS_NOTES_H
#define SL_RESULTS_NOTES_H

#include "analysis/stats/statistics.h"
#include "bench/results/results.h"
#include "toolchain/amalgam/calls.h"

#define SL_NO_ROW (-1)

/* What a tuning found on held-out data, for one text, size and pattern length, or for one needle.
 */
typedef struct {
    uint32_t workload_id;
    double weight;
    sl_public_call function;   /* of tuned.c, that was timed */
    const char *choice, *best; /* labels, or NULL: what tuned.c uses, and its fastest rival */
    double gbps, call_ns, libc_call_ns;
    sl_estimate speedup; /* over libc */
    sl_estimate regret;  /* time over that rival's */
    /* Cell ids, or SL_NO_ROW. The last two are of the screen, where events are counted. */
    int64_t choice_row, tuned_row, counted_row, counted_baseline_row;
} sl_tuned_case;

typedef struct {
    bool only_libc;     /* every call of tuned.c just calls the C library's */
    bool timed;         /* tuned.c itself, and not only the kernels that it holds */
    const char *caveat; /* why not all the data was held out; or NULL */
    const char *prefix;
    sl_call_set calls; /* that tuned.c has */
    sl_estimate speedup, regret;
    /* Of a recorded program, and otherwise NaN: what tuned.c should save it, and its run time. */
    sl_estimate saving_ns;
    double run_ns;
    GArray *cases; /* of sl_tuned_case */
} sl_tuning_result;

/* False if the run has none. Clear it either way. */
bool sl_run_tuning_result(const sl_run *run, sl_tuning_result *result);
void sl_tuning_result_clear(sl_tuning_result *result);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_tuning_result, sl_tuning_result_clear)

/* The words on either side of the speed-up: "sl_tuned_count counts matches", then "as fast as", and
 * then "a loop of libc's memmem". */
char *sl_tuning_subject(const sl_run *run, const sl_tuning_result *result);
char *sl_tuning_rival(const sl_run *run, const sl_tuning_result *result);

/* That whole sentence, for tuned.c; NULL unless the file itself was timed. */
char *sl_describe_gain(const sl_run *run, const sl_tuning_result *result);

/* A sentence on `saving_ns`; NULL if there is none. */
char *sl_describe_saving(const sl_run *run, const sl_tuning_result *result);

/* The "answer" note. */
json_t *sl_tuning_result_json(const sl_tuning_result *result, const sl_run *run);

/* Of text: a note that is a list of sentences, such as "advice" or "untried". */
GPtrArray *sl_run_sentences(const sl_run *run, const char *name);

#endif

/* Runs a command again and again on the same standard input, and keeps its output to itself. */
#ifndef SL_BENCH_TRY_RERUN_H
#define SL_BENCH_TRY_RERUN_H

#include "bench/record/preloading.h"

/* What a run leaves that can be compared. */
typedef enum { SL_STANDARD_OUTPUT, SL_EXIT_STATUS, SL_STANDARD_ERROR } sl_effect;
#define SL_EFFECTS 3

typedef struct {
    sl_ending ending;
    uint64_t hashes[SL_EFFECTS];
} sl_rerun;

typedef struct sl_rerunner sl_rerunner;

/* Runs it once. That warms the caches, and saves what it reads from a pipe. A terminal is not
 * read. Sets *wall_ns to the time that this took. */
sl_rerunner *sl_rerunner_new(const char *const *command, const sl_preloading *preloading,
                             double *wall_ns, GError **error);

bool sl_run_again(sl_rerunner *rerunner, const sl_preloading *preloading, sl_rerun *run,
                  GError **error);

/* The last line of the latest run's standard error; NULL if that was empty. */
char *sl_last_message(const sl_rerunner *rerunner);

void sl_rerunner_free(sl_rerunner *rerunner);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_rerunner, sl_rerunner_free)

#endif

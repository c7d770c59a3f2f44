/* What the counting benchmarks share: building rivals, and timing them in interleaved rounds. */
#ifndef SL_RIVALS_H
#define SL_RIVALS_H

#include "system/random.h"
#include "toolchain/catalog/matrix.h"

#define SL_MOST_PATTERNS 20

typedef struct {
    const char *cc, *opt, *march, *cflags;
} sl_rival_build;

typedef struct {
    const char *name;
    const sl_kernel *kernel;
    bool prepares_untimed;
    bool peer; /* only the fastest of these matters */
} sl_rival;

/* Every overlapping match of each pattern is to be counted. */
typedef struct {
    const uint8_t *text, *patterns[SL_MOST_PATTERNS];
    size_t n, m, pattern_count;
    size_t expected[SL_MOST_PATTERNS];
} sl_counting_task;

/* Builds a KERNEL or a path, and loads it for the life of the process. */
bool sl_rival_load(sl_rival *rival, const char *name, const char *spec, sl_rival_build recipe,
                   GError **error);

/* Sets `expected` from the rest. */
void sl_counting_task_solve(sl_counting_task *task);

/* Sets each rival's best time for the task, in seconds, over `rounds` rounds in random order;
 * INFINITY if it does not take the length. A peer far behind the best peer gets fewer rounds.
 * A wrong count is an error, except from a rival without a name: a yardstick, and no search. */
bool sl_race(const sl_rival *rivals, size_t count, const sl_counting_task *task, size_t rounds,
             double *seconds, GError **error);

/* Fills `order` with the numbers below `count`, in a new random order each time. */
void sl_shuffle(size_t *order, size_t count);

void sl_stay_on_this_cpu(void);

/* Keeps a time from depending on how busy the rival before kept the core. */
void sl_before_timing(void);

/* The exit status, after printing the error if there is one. */
int sl_finish(const char *program, const GError *error);

#endif

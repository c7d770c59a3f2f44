/* Times a piece of work in the core's own cycles, and keeps the tries that had the core alone. */
#ifndef SL_COUNTERS_MACHINE_STOPWATCH_H
#define SL_COUNTERS_MACHINE_STOPWATCH_H

#include <stdbool.h>
#include <stddef.h>

enum { SL_MOST_TRIES = 31 };

/* Starts as zeros. */
typedef struct {
    double alone[SL_MOST_TRIES], others[SL_MOST_TRIES]; /* cycles */
    size_t alone_count, other_count;
} sl_tries;

/* Times `run` once, between readings of the clock rate and of the core's width, which take about
 * 16 microseconds. Both may change within a millisecond, so `run` should be shorter than that. */
void sl_try_timing(sl_tries *tries, double full_width, void (*run)(void *context), void *context);

typedef struct {
    double value, margin; /* the median, and half its 95% interval; NaN without a try */
    bool shared;          /* too few tries were alone, so it is of the others */
} sl_timed_cycles;

sl_timed_cycles sl_summarise_tries(const sl_tries *tries);

#endif

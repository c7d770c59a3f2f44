/* Tells whether a core is running this thread alone. A busy sibling hyperthread, which a virtual
 * machine cannot see, takes turns to fetch and dispatch: the core then gets through fewer NOPs in a
 * cycle. */
#ifndef SL_COUNTERS_MACHINE_WIDTH_H
#define SL_COUNTERS_MACHINE_WIDTH_H

#include <stdbool.h>
#include <stddef.h>

/* Alone, readings lie within a few percent of each other; shared, anywhere down to a half. */
#define SL_ALONE_SHARE_OF_WIDTH 0.94

typedef struct {
    double width;    /* instructions dispatched in a cycle */
    double cycle_ns; /* by a chain of adds on each side */
} sl_width_reading;

/* Takes about 4 microseconds, and touches no data. */
sl_width_reading sl_read_width(void);

typedef struct {
    double full_width;   /* what the core reads when alone; NaN if the readings do not tell */
    double threshold;    /* a reading at or above this was taken alone; NaN likewise */
    double shared_share; /* of the readings, how many lie below it: 0 to 1; NaN likewise */
    bool two_states;     /* false if interrupts would account for those */
} sl_core_states;

/* Finds the full width as the highest cluster among `widths`; NaNs are passed over. Readings of a
 * core that was never alone cannot show it, so pass any earlier finding as `known_width`, or 0. */
sl_core_states sl_find_core_states(const double *widths, size_t count, double known_width);

/* Reads the width for `seconds`, and finds the states from that. */
sl_core_states sl_watch_core(double seconds, double known_width);

#endif

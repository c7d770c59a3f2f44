/* AMD's Zen 3 limits how busy a core may be to a little more than it lately was. After some 10 ms
 * of quiet code, such as Horspool's, a busy loop runs at half its speed until it has run for 3 ms.
 * The clock rate and the width probe show none of it, so a time would depend on what ran before. */
#ifndef SL_COUNTERS_MACHINE_THROTTLE_H
#define SL_COUNTERS_MACHINE_THROTTLE_H

#include <stdint.h>

/* How a very busy loop runs just now. */
typedef struct {
    double lap_cycles;
    double width; /* as sl_read_width() gives it */
} sl_busy_reading;

/* Start with zeros. */
typedef struct {
    sl_busy_reading free; /* after a whole run-up */
    int64_t started_ns, spent_ns;
} sl_throttle;

/* Call it before each timing. If the busy loop is held back, it runs until that ends. The first
 * call takes 4 ms, to learn its full speed; on a core with no such limit the others take 7
 * microseconds. It does nothing on other makers' CPUs. */
void sl_lift_throttle(sl_throttle *throttle);

#endif

/* The one constant of Hume and Sunday's least-cost model that depends on the machine. */
#ifndef SL_BENCH_SESSION_T_SLOW_H
#define SL_BENCH_SESSION_T_SLOW_H

/* What it costs to leave a skip loop, match, shift and come back, in steps of that loop: the time
 * of {ufast, fwd, inc} with a skip table of all 0, over its time with a table of all 1.
 * Both runs are perfectly predictable, so no mispredicted exit is in it. Takes about 2 ms. */
float sl_calibrate_t_slow(void);

#endif

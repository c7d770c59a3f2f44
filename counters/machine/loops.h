/* Fixed loops that read or set the state of the machine itself. */
#ifndef SL_COUNTERS_MACHINE_LOOPS_H
#define SL_COUNTERS_MACHINE_LOOPS_H

#include <stddef.h>
#include <stdint.h>

/* `steps` (a multiple of 8) dependent register adds: a cycle each. */
void sl_add_chain(size_t steps);

/* Likewise with multiplies, which take SL_MULTIPLY_CYCLES each where that is defined. */
void sl_multiply_chain(size_t steps);
#if defined(__x86_64__)
#define SL_MULTIPLY_CYCLES 3
#endif

/* Laps of NOPs, which only the core's width holds back. Each fills this many dispatch slots. */
#define SL_NOP_LAP_SLOTS 240
void sl_nop_laps(size_t laps);

/* Monotonic time, read once all earlier instructions are done and before any later one starts. */
int64_t sl_clock_ns(void);

/* Loads whole blocks from a 64-byte boundary, with the widest vectors that this CPU has. */
#define SL_BLOCK_BYTES 256
void sl_load_blocks(const uint8_t *at, size_t blocks);

/* Takes a range out of every real cache. It has left once sl_await_flushes returns. */
void sl_flush(uintptr_t start, size_t bytes);
void sl_await_flushes(void);

/* Nothing after it starts until all before it is done. */
void sl_await_instructions(void);

#endif

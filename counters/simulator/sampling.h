/* Which parts of a long stream the predictor and the core model see. A period is a window that is
 * modelled, a gap that it stands for, and a stretch that only trains the predictor for the next. */
#ifndef SL_COUNTERS_SIMULATOR_SAMPLING_H
#define SL_COUNTERS_SIMULATOR_SAMPLING_H

#include <stdint.h>

/* In instructions. Zeros model everything. */
typedef struct {
    uint64_t whole; /* the start of the stream is modelled throughout, up to this */
    uint64_t window, training;
    /* At first, and at most: the gap grows in proportion to the stream. */
    uint64_t least_gap, most_gap;
} sl_sampling_plan;

/* What `traced` uses. */
extern const sl_sampling_plan sl_usual_sampling;

typedef enum { SL_MODELLING, SL_SKIPPING, SL_TRAINING } sl_sampling_phase;

typedef struct {
    sl_sampling_plan plan;
    sl_sampling_phase phase;
    uint64_t seen, modelled; /* instructions in all, and in the whole start and the windows */
    uint64_t phase_end;      /* in terms of `seen` */
    uint64_t windows;        /* begun so far */
} sl_sampling;

sl_sampling sl_sampling_begin(sl_sampling_plan plan);

/* Before it starts. A stream that is expected to be many times the whole start does without that,
 * and spreads its windows evenly. */
void sl_sampling_expect(sl_sampling *sampling, uint64_t instructions);

/* After so many more instructions, all in the current phase. */
void sl_sampling_advance(sl_sampling *sampling, uint64_t instructions);

#endif

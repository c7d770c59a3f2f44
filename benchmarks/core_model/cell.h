/* One kernel on one workload: timed with the core alone, modelled, and replayed. */
#ifndef SL_BENCHMARKS_CORE_MODEL_CELL_H
#define SL_BENCHMARKS_CORE_MODEL_CELL_H

#include "bench/text/text.h"
#include "counters/core/core.h"
#include "counters/machine/stopwatch.h"
#include "counters/simulator/simulator.h"
#include "kernels/interface.h"
#include "toolchain/code/code.h"

enum { LONG_TEXT_BYTES = 256 << 10, LONG_PATTERNS = 16, REPLAYS = 2 };

typedef struct {
    const uint8_t *pattern, *text;
} search;

/* A long text is counted with a few patterns. Short ones are searched to the first match, and there
 * are so many that the predictor cannot learn them. Every search prepares its pattern. */
typedef struct {
    const char *text_name;
    size_t n, m;
    size_t pieces, sets; /* as in sl_work */
    search *searches;
    sl_hints hints;
} workload;

workload *workload_new(const sl_text *text, size_t n, size_t m);

typedef struct {
    const char *spec;
    bool vector;
    const sl_kernel *kernels[SL_CODE_OFFSETS];
    const workload *load;
    sl_tries (*tries)[SL_CODE_OFFSETS]; /* of each stretch that is timed by itself */

    double timed; /* cycles, as the mean of the code offsets; NaN if the core was never alone */
    sl_simulated_counts modelled;

    /* Of the branches that were logged, which in a long run are not all. */
    double logged_branches, predictor_misses;
    double replayed[REPLAYS]; /* NaN if the core was never alone */
} cell;

/* Times the cell once more at each code offset that still lacks tries. False if none does. */
bool cell_time(cell *one, const sl_core *core);

bool cell_model(cell *one, const sl_simulator_setup *setup, bool replay, GError **error);

#endif

/* A branch predictor: TAGE (Seznec and Michaud, 2006) for conditional branches, and a table of
 * targets for indirect ones. Direct jumps, calls and returns are taken to be always predicted. */
#ifndef SL_COUNTERS_SIMULATOR_PREDICTOR_H
#define SL_COUNTERS_SIMULATOR_PREDICTOR_H

#include "counters/stream/block.h"

typedef struct sl_predictor sl_predictor;

/* To match a core's predictor_capacity, predictor_history and predictor_trusts_new. */
sl_predictor *sl_predictor_new(double capacity, double history, bool trusts_new);
void sl_predictor_free(sl_predictor *predictor);

/* Predicts the block's branch, and learns where it really went. True if it was wrong. */
bool sl_predictor_misses(sl_predictor *predictor, const sl_block *block, bool taken,
                         uintptr_t next);

#endif

/* Runs the work of a model build, and gives what its accessors counted. */
#ifndef SL_COUNTERS_MODEL_MODEL_COUNT_H
#define SL_COUNTERS_MODEL_MODEL_COUNT_H

#include "counters/model/locality.h"
#include "counters/work.h"

/* Counts the first set. `model` has the ranges, and may have an observer, which then sees the
 * counted lookups alone. With `locality` instead, the uncounted ones fill its caches, and the
 * counts include the lines touched. */
json_t *sl_model_count(sl_model model, sl_locality *locality, const sl_work *work);

#endif
